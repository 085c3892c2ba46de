"""Sample formats: decoding them, and telling IBM floats from IEEE."""

from typing import NamedTuple

import numpy as np

from qdesk.core.arrays import Floats, Ints


class SampleFormat(NamedTuple):
    name: str
    kind: str
    width: int


IBM, IEEE, FIXED_POINT = 1, 5, 4
FORMATS = {
    IBM: SampleFormat("ibm", "u", 4),
    2: SampleFormat("int32", "i", 4),
    3: SampleFormat("int16", "i", 2),
    IEEE: SampleFormat("ieee", "f", 4),
    6: SampleFormat("ieee64", "f", 8),
    7: SampleFormat("int24", "i", 3),
    8: SampleFormat("int8", "i", 1),
    9: SampleFormat("int64", "i", 8),
    10: SampleFormat("uint32", "u", 4),
    11: SampleFormat("uint16", "u", 2),
    12: SampleFormat("uint64", "u", 8),
    15: SampleFormat("uint24", "u", 3),
    16: SampleFormat("uint8", "u", 1),
}
_FIRST_DIGIT = np.array(0x00F00000, ">u4").view(np.uint32)
CODE_OF_NAME = {each.name: code for code, each in FORMATS.items()}


def decode(data: Ints, code: int, order: str) -> Floats:
    """Rows of sample bytes as a new float32 array. What float32 cannot hold becomes infinite."""
    _, kind, width = FORMATS[code]
    if code == IBM:
        return _from_ibm(data.view(f"{order}u4"))
    if width == 3:
        triples = data.reshape(len(data), data.shape[1] // 3, 3)
        words = np.zeros((*triples.shape[:2], 4), np.uint8)
        words[..., :3] = triples if order == ">" else triples[..., ::-1]
        return (words.view(f">{kind}4")[..., 0] >> 8).astype(np.float32)
    with np.errstate(over="ignore", invalid="ignore"):
        return data.view(f"{order}{kind}{width}").astype(np.float32)


def decode_into(block: Floats, data: Ints, code: int, order: str) -> None:
    """`decode`, into contiguous rows. segyio converts IBM floats in place, with no scratch arrays."""
    if code == IBM:
        words = block.view(">u4")
        words[:] = data.view(f"{order}u4")
        # It misreads a word whose fraction starts with four zero bits: 0x42000000, a zero, becomes 8.
        bits = block.view(np.uint32)
        if np.count_nonzero(bits & _FIRST_DIGIT) == np.count_nonzero(bits):
            from segyio import _segyio, tools  # noqa: F401  (`tools` needs the first, and does not load it)

            tools.native(block, IBM, copy=False)
            return
    block[:] = decode(data, code, order)


def _from_ibm(words: Ints) -> Floats:
    """`± fraction · 2^(4e − 280)`."""
    bits = words.astype(np.uint32)
    values = (bits & 0xFFFFFF).view(np.int32).astype(np.float32)
    # The scale may be beyond float32, so it is applied as its root twice, made from the exponent's bits.
    root = (bits & 0x7F000000).view(np.int32)
    root -= 13 << 23
    np.maximum(root, 0, out=root)
    bits &= 0x80000000
    bits |= root.view(np.uint32)
    with np.errstate(over="ignore", under="ignore"):
        values *= root.view(np.float32)
        values *= bits.view(np.float32)
    return values


def float_format_of(words: Ints) -> int | None:
    """`IBM` or `IEEE`, whichever these 32-bit words are; None if they cannot tell.

    An IBM fraction is normalised, so that bits 20–23 are never all zero. In IEEE words those bits are
    the last of the exponent and the first three of the fraction, and are zero in about 8%.
    """
    words = np.unique(words)
    exponents = (words >> 24) & 0x7F
    # Zeros, and the underflowing tails of synthetic wavelets, follow neither rule.
    telling = (words & 0xFFFFFF != 0) & (exponents > 0x22)
    words, exponents = words[telling], exponents[telling]
    unnormalised = np.count_nonzero(words & 0xF00000 == 0)
    if unnormalised:
        # Some recorders write IBM words with a fixed exponent, of which most are then unnormalised.
        return IEEE if 0.01 * len(words) < unnormalised < 0.3 * len(words) + 3 else None
    # IEEE values in a narrow range, such as velocities, can avoid those bits too.
    oscillates = len(np.unique(words >> 31)) == 2 and len(np.unique(exponents)) >= 2
    return IBM if len(words) >= 150 and oscillates else None
