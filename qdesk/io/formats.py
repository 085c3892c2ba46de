"""Tells a file's format from its first bytes, whatever its name."""

import re
from contextlib import suppress
from enum import StrEnum
from pathlib import Path

from qdesk.core.errors import InputError
from qdesk.io.grids import is_grid
from qdesk.io.las.sections import is_las
from qdesk.io.seg2.records import is_seg2, read_record, records_in
from qdesk.io.segy.fields import TEXT_BYTES
from qdesk.io.segy.structure import label_bytes
from qdesk.io.segy.text_header import cards_of
from qdesk.io.text.decoding import is_text, lines_of_start

TDMS_MARK, _HDF5_MARK, _ZIP_MARK = b"TDSm", b"\x89HDF\r\n\x1a\n", b"PK\3\4"
_DLIS_LABEL = re.compile(rb"[ \d]{4}V1\.\d\dRECORD")
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "It is an old Excel or Word file. Save the table as .xlsx or CSV.",
    b"\x1f\x8b\x08": "It is compressed with gzip. Unpack it first.",
    b"%PDF-": "It is a PDF document, not a data file.",
    b"\x89PNG": "It is a picture, not a data file.",
    b"LASF": "It is a LiDAR point cloud, not a well log.",
    b"version https://git-lfs": "It is a Git LFS pointer, not the data. Fetch the file itself.",
}
_HEAD_BYTES, _PEEKED_BYTES, _SHOWN_LINES = 8192, 1 << 18, 300


class Format(StrEnum):
    SEGY = "segy"
    SEG2 = "seg2"
    FIBRE = "fibre"
    LAS = "las"
    DLIS = "dlis"
    WORKBOOK = "workbook"
    GRID = "grid"
    TABLE = "table"


def peek(path: Path, encoding: str | None = None) -> tuple[Format | None, tuple[str, ...]]:
    """The format, and the text header or the first lines."""
    try:
        found = format_of(path, head := head_of(path))
    except (OSError, InputError):
        return None, ()
    lines: list[str] = []
    with suppress(OSError, InputError):
        if found is Format.SEGY:
            lines = cards_of(head[label_bytes(head) :][:TEXT_BYTES])
        elif found is Format.SEG2:
            record = read_record(next(iter(records_in(path)), path) if path.is_dir() else path)
            lines = [f"{keyword} {value}" for keyword, value in record.traces[0].keywords.items()]
        elif found is Format.WORKBOOK:
            from qdesk.io.workbooks import first_lines

            lines = first_lines(path, 50)
        elif is_text(head):
            with path.open("rb") as stream:
                lines = lines_of_start(stream.read(_PEEKED_BYTES), encoding)
    return Format.LAS if found is Format.TABLE and is_las(lines) else found, tuple(lines[:_SHOWN_LINES])


def head_of(path: Path) -> bytes:
    if path.is_dir():
        return b""
    if path.exists() and not path.is_file():
        raise InputError("It is a device or a stream. Give the name of a file.")
    with path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
    if not head:
        raise InputError("It is empty, so there is no data to read.")
    if refusal := next((why for start, why in _FOREIGN.items() if head.startswith(start)), ""):
        raise InputError(refusal)
    return head


def format_of(path: Path, head: bytes) -> Format:
    """LAS counts as a table here, since only its lines tell."""
    if path.is_dir() or is_seg2(head):
        return Format.SEG2
    if head.startswith((_HDF5_MARK, TDMS_MARK)):
        return Format.FIBRE
    if head.startswith(_ZIP_MARK):
        return Format.WORKBOOK
    if _DLIS_LABEL.search(head[:200]):  # A copy of a tape has a few bytes before its label.
        return Format.DLIS
    if is_grid(head):
        return Format.GRID
    return Format.TABLE if is_text(head) else Format.SEGY
