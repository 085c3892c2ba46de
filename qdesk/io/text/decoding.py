"""Tells text from other files, and decodes it."""

import codecs
import re
from pathlib import Path

from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.limits import MOST_LINE_LETTERS, MOST_LINES, MOST_TEXT_BYTES
from qdesk.io.notes import Notes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_CODE_PAGES = ["cp1251", "cp866", "koi8_r", "cp1253", "cp1256", "gb18030", "cp932", "cp949"]


def is_text(head: bytes) -> bool:
    """Whether a file that starts with these few thousand bytes is text. SEG-Y and SU hold many zeros."""
    if encoding := _wide_encoding(head):
        return "\0" not in head.decode(encoding, "ignore").rstrip("\0")
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19]", head))
    # Text may be padded with zeros at its end, but a SEG-Y text header has no line ends before its padding.
    zeros = (head.rstrip(b"\0") if b"\n" in head else head).count(0)
    return zeros <= 4 and controls <= len(head) // 50


def read_lines(path: Path, encoding: str | None, notes: Notes) -> list[str]:
    """The file's lines without their ends, whichever those are."""
    if (size := path.stat().st_size) > MOST_TEXT_BYTES:
        raise InputError(f"It holds {size:,} bytes of text, and the limit is {MOST_TEXT_BYTES:,}. Split it.")
    text = _decode(path.read_bytes(), encoding, notes).replace("\0", "").replace("\ufeff", "").rstrip("\x1a")
    if max(text.count("\n"), text.count("\r")) > MOST_LINES:
        raise InputError(f"It has more than the limit of {MOST_LINES:,} lines. Split it.")
    lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if max(map(len, lines)) > MOST_LINE_LETTERS:
        raise InputError(
            f"It has a line of more than {MOST_LINE_LETTERS:,} letters, so it is not a table or log."
        )
    return lines


def lines_of_start(raw: bytes, encoding: str | None) -> list[str]:
    """The first bytes of a file as lines to show, even if `encoding` is wrong."""
    try:
        return _decode(raw, encoding, Notes()).splitlines()
    except InputError:
        return _decode(raw, None, Notes()).splitlines()


def _wide_encoding(head: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS if head.startswith(mark)), None):
        return marked
    for name, letters, zeros in (("utf-16-le", head[::2], head[1::2]), ("utf-16-be", head[1::2], head[::2])):
        if zeros.count(0) > 0.6 * len(zeros) and letters.count(0) < 0.02 * len(letters):
            return name
    return None


def _decode(raw: bytes, encoding: str | None, notes: Notes) -> str:
    if wide := _wide_encoding(raw[:4096]):
        notes.guess("encoding", f"The text is in {wide.upper()}.")
        return raw.decode(wide, "replace")
    if encoding:
        try:
            return raw.decode(encoding)
        except (LookupError, ValueError):
            raise InputError(
                "It cannot be read with ",
                Override("--encoding"),
                f" {encoding}. Give another, such as utf-8 or cp1252.",
            ) from None
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        mended = raw.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f\ufffd]", mended)) > 2 * mended.count("\ufffd"):
        notes.warn("encoding", "A few bytes are not UTF-8 like the rest, and are shown as “\ufffd”.")
        return mended
    encoding = _code_page(raw)
    note = notes.guess if encoding == "cp1252" else notes.warn
    note(
        "encoding",
        Message(
            f"The text is not UTF-8, and is read as {encoding}. If names look wrong, give ",
            Override("--encoding"),
            ".",
        ),
    )
    return raw.removeprefix(codecs.BOM_UTF8).decode(encoding, "replace")


def _code_page(raw: bytes) -> str:
    """Western text has a few accents among plain letters; other scripts have whole words of high bytes."""
    words = re.findall(rb"[\x80-\xff]+", raw[:1_000_000])
    if sum(len(word) >= 3 for word in words) <= 0.2 * len(words):
        return "cp1252"
    if sum(re.fullmatch(rb"[\xc0-\xff][\xe0-\xff]*", word) is not None for word in words) > len(words) / 2:
        return "cp1251"  # Capitalised Cyrillic words, of which there may be too few for statistics.

    import charset_normalizer

    lines = [line for line in raw[:1_000_000].splitlines() if not line.isascii()]
    best = charset_normalizer.from_bytes(b"\n".join(lines[:200]), cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
