"""One SEG-2 file: a block of keywords, pointers, and then keywords and samples for each trace."""

import re
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.io.limits import MOST_RECORDS, MOST_SAMPLES_PER_TRACE, check_loaded_size

_ORDER_OF_MARK = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_TRACE_MARK, _FIXED_BYTES, _PACKED = 0x4422, 32, 3
_FORMATS = {
    1: ("int16", "i2", 2),
    2: ("int32", "i4", 4),
    _PACKED: ("float20", "i2", 2.5),
    4: ("ieee", "f4", 4),
    5: ("ieee64", "f8", 8),
}


@dataclass(frozen=True, eq=False)
class Trace:
    keywords: dict[str, str]
    """Its own, over those of its file."""
    samples: Floats

    def numbers(self, keyword: str) -> list[float]:
        """The finite numbers that start the keyword's value."""
        words = self.keywords.get(keyword, "").replace(",", ".").split()
        found = []
        for word in words[:3]:
            if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", word[:40], re.ASCII):
                break
            found.append(float(word[:40]))
        return found

    def number(self, keyword: str, otherwise: float) -> float:
        return next(iter(self.numbers(keyword)), otherwise)


@dataclass(frozen=True, eq=False)
class Record:
    traces: list[Trace]
    sample_format: str
    byte_order: str
    lost: int
    """How many of the traces that it points to are damaged or cut off."""


def is_seg2(head: bytes) -> bool:
    """Its mark also spells “U:”, so the revision must follow."""
    order = _ORDER_OF_MARK.get(head[:2])
    return order is not None and len(head) >= 4 and struct.unpack_from(f"{order}H", head, 2)[0] < 16


def records_in(folder: Path) -> list[Path]:
    """The SEG-2 files in a folder, in the order of the numbers in their names."""
    paths = []
    for count, path in enumerate(folder.iterdir()):
        if count >= MOST_RECORDS:
            raise InputError(f"It holds more than the limit of {MOST_RECORDS:,} files. Split it.")
        if path.is_file():
            with path.open("rb") as stream:
                paths += [path] if is_seg2(stream.read(4)) else []
    return sorted(paths, key=lambda path: re.sub(r"\d+", lambda found: found[0].zfill(20), path.name.lower()))


def read_record(path: Path) -> Record:
    check_loaded_size(path.stat().st_size / 2)
    data = path.read_bytes()
    order = _ORDER_OF_MARK.get(data[:2], "<")
    pointer_bytes, count = struct.unpack_from(f"{order}HH", data.ljust(_FIXED_BYTES), 4)
    if not 0 < 4 * count <= min(pointer_bytes, len(data) - _FIXED_BYTES):
        raise InputError("It starts as SEG-2, but its list of traces is damaged. Copy it again.")
    pointers = struct.unpack_from(f"{order}{count}I", data, _FIXED_BYTES)
    shared = _keywords(data[_FIXED_BYTES + pointer_bytes : min(pointers)], order)
    traces, name, room = [], "", len(data)
    for pointer in pointers:
        fixed = data[pointer : pointer + _FIXED_BYTES].ljust(_FIXED_BYTES, b"\0")
        mark, block_bytes, _, length, code = struct.unpack_from(f"{order}HHIIB", fixed)
        if mark != _TRACE_MARK or code not in _FORMATS or not 0 < length <= MOST_SAMPLES_PER_TRACE:
            continue
        start = pointer + block_bytes
        size = 10 * -(-length // 4) if code == _PACKED else length * int(_FORMATS[code][2])
        # Pointers that share their samples could fill any memory from a small file.
        if start + size > len(data) or (room := room - size - block_bytes) < 0:
            continue
        name, kind, _ = _FORMATS[code]
        words = np.frombuffer(data[start : start + size], order + kind)
        samples = _unpacked(words)[:length] if code == _PACKED else words
        traces.append(Trace(shared | _keywords(data[pointer + _FIXED_BYTES : start], order), samples))
    if not traces:
        raise InputError("It starts as SEG-2, but holds no whole trace. Copy it again.")
    return Record(traces, name, "little" if order == "<" else "big", count - len(traces))


def _keywords(block: bytes, order: str) -> dict[str, str]:
    """Each string is its length, a keyword and its value."""
    found: dict[str, str] = {}
    at = 0
    while (
        at + 2 < len(block)
        and len(found) < 200
        and (size := struct.unpack_from(f"{order}H", block, at)[0]) > 2
    ):
        keyword, *words = block[at + 2 : at + size].split(b"\0")[0].decode("latin-1").split() or [""]
        found[keyword.upper()] = " ".join(words)
        at += size
    return found


def _unpacked(words: Floats) -> Floats:
    """Five words are four exponents of four bits, and four mantissas in ones' complement."""
    groups = words.reshape(-1, 5).astype(np.int64)
    exponents = (groups[:, :1] >> 4 * np.arange(4)) & 15
    return ((groups[:, 1:] + (groups[:, 1:] < 0)) << exponents).ravel()
