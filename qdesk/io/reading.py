"""Opens any data file, whatever its name."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import check_settings
from qdesk.io import workbooks
from qdesk.io.dlis import is_dlis, read_dlis
from qdesk.io.fibre import HDF5_MARK, TDMS_MARK, read_fibre
from qdesk.io.grids import is_grid, read_grid_file
from qdesk.io.las import is_las, read_las
from qdesk.io.limits import MOST_PARTS
from qdesk.io.notes import Guess, Notes, prefixed
from qdesk.io.overrides import NO_OVERRIDES, ReadOverrides
from qdesk.io.parts import named_parts
from qdesk.io.seg2 import is_seg2, read_record, read_seg2, records_in
from qdesk.io.segy import SegyFile
from qdesk.io.segy.fields import TEXT_BYTES
from qdesk.io.segy.structure import label_bytes
from qdesk.io.segy.text_header import cards_of
from qdesk.io.text.decoding import is_text, lines_of_start, read_lines
from qdesk.io.text.grid import columns_of
from qdesk.io.text.plain import read_plain_csv
from qdesk.io.text.reading import data_of_columns, read_text_table
from qdesk.io.traces import TraceFile

READ_AS = {
    "horizon": "Horizon",
    "well": "Well logs",
    "check_shots": "Check shots",
    "deviation": "Deviation survey",
    "vrms": "RMS velocities",
    "velocity": "Velocities",
    "q_model": "Q table",
    "layers": "Layers",
    "tops": "Tops",
    "first_breaks": "First breaks",
    "table": "Other table",
}
"""What a table of text may be wanted for. That settles what vague or missing headings mean."""

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "It is an old Excel or Word file. Save the table as .xlsx or CSV.",
    b"\x1f\x8b\x08": "It is compressed with gzip. Unpack it first.",
    b"%PDF-": "It is a PDF document, not a data file.",
    b"\x89PNG": "It is a picture, not a data file.",
    b"LASF": "It is a LiDAR point cloud, not a well log.",
    b"version https://git-lfs": "It is a Git LFS pointer, not the data. Fetch the file itself.",
}
_HEAD_BYTES, _PEEKED_BYTES, _SHOWN_LINES = 1 << 14, 1 << 18, 300
# Opening checks this many samples. Those beyond are mended, and counted, as a workflow reads them.
_CHECKED_SAMPLES = 4_000_000


class Format(StrEnum):
    SEGY = "segy"
    SEG2 = "seg2"
    FIBRE = "fibre"
    LAS = "las"
    DLIS = "dlis"
    WORKBOOK = "workbook"
    GRID = "grid"
    TABLE = "table"


@dataclass(frozen=True)
class Reading:
    """A file's data, and the `Notes` that were made of it."""

    data: Any
    guesses: tuple[Guess, ...]
    columns: tuple[tuple[str, str], ...] = ()
    has_other_unit: bool = False
    part: str = ""
    """Which of the file's `parts` this is."""
    parts: Mapping[str, Callable[[], tuple[Any, Notes]]] = field(default_factory=dict)
    """Empty unless the file holds several things."""

    @staticmethod
    def of(data: Any, notes: Notes) -> "Reading":
        guesses = list(notes.guesses)
        if isinstance(data, TraceFile):
            guesses += [
                Guess("", each, doubtful=True) for each in data.check_samples(_CHECKED_SAMPLES).warnings
            ]
        return Reading(
            data,
            tuple(dict.fromkeys(guesses)),
            tuple(notes.columns),
            notes.has_other_unit,
            notes.part,
            notes.parts,
        )

    def each_part(self, overrides: ReadOverrides) -> tuple[list["Reading"], list[str]]:
        """The parts that the user named, or else all, and why any cannot be read; or itself alone."""
        names = named_parts(self.parts, overrides) or list(self.parts)
        if not 1 < len(names) <= MOST_PARTS:
            return [self], []
        readings, problems = [], []
        for name in names:
            try:
                with _naming(f"“{name}” is left out", overrides):
                    readings.append(replace(Reading.of(*self.parts[name]()), part=name))
            except InputError as error:
                problems.append(error.message)
        return readings, problems


def read_file(
    path: Path,
    overrides: ReadOverrides = NO_OVERRIDES,
    read_as: str | None = None,
    progress: Progress = SILENT,
) -> Any:
    """The `Seismic`, `Well`, `Horizon` or `Table` in a file. `read_as` is a key of `READ_AS`."""
    return examine_file(path, overrides, read_as, progress).data


def examine_file(
    path: Path,
    overrides: ReadOverrides = NO_OVERRIDES,
    read_as: str | None = None,
    progress: Progress = SILENT,
) -> Reading:
    """As `read_file`, with every guess that was made."""
    with _naming(path, overrides):
        return _examine(Path(path), overrides, read_as, progress)


def read_columns(
    columns: Mapping[str, ArrayLike],
    name: str,
    overrides: ReadOverrides = NO_OVERRIDES,
    read_as: str | None = None,
) -> Reading:
    """As `examine_file` for a CSV file with these headings. `name` names a well, and starts any message."""
    notes = Notes()
    with _naming(name, overrides):
        data = data_of_columns(columns_of(columns, overrides.decimal_mark), name, read_as, overrides, notes)
    return Reading.of(data, notes)


@contextmanager
def _naming(source: Path | str, overrides: ReadOverrides) -> Iterator[None]:
    """Says which input an error is about."""
    check_settings(overrides)
    try:
        # Damaged numbers overflow on their way to being refused or read as missing.
        with np.errstate(all="ignore"):
            yield
    except InputError as error:
        raise prefixed(f"{source}: ", error) from error
    except OSError as error:
        raise InputError(
            f"{source} cannot be read: {error.strerror or error}. Check its name and folder."
        ) from error


def peek(path: Path, encoding: str | None = None) -> tuple[Format | None, tuple[str, ...]]:
    """The format, and the text header or the first lines."""
    try:
        found = _format_of(path, head := _head(path))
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
            lines = workbooks.first_lines(path, 50)
        elif is_text(head):
            with path.open("rb") as stream:
                lines = lines_of_start(stream.read(_PEEKED_BYTES), encoding)
    return Format.LAS if found is Format.TABLE and is_las(lines) else found, tuple(lines[:_SHOWN_LINES])


def _head(path: Path) -> bytes:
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


def _format_of(path: Path, head: bytes) -> Format:
    """LAS counts as a table here, since only its lines tell."""
    if path.is_dir() or is_seg2(head):
        return Format.SEG2
    if head.startswith((HDF5_MARK, TDMS_MARK)):
        return Format.FIBRE
    if head.startswith(workbooks.ZIP_MARK):
        return Format.WORKBOOK
    if is_dlis(head):
        return Format.DLIS
    if is_grid(head[:8192]):
        return Format.GRID
    return Format.TABLE if is_text(head[:8192]) else Format.SEGY


def _examine(path: Path, overrides: ReadOverrides, read_as: str | None, progress: Progress) -> Reading:
    notes, head = Notes(), _head(path)
    data: Any
    match _format_of(path, head):
        case Format.SEGY:
            data = SegyFile(path, overrides, progress)
            notes.guesses += data.guesses
        case Format.SEG2:
            data = read_seg2(path, overrides, notes, progress)
        case Format.FIBRE:
            data = read_fibre(path, head, overrides, notes)
        case Format.WORKBOOK:
            data = workbooks.read_workbook(path, read_as, overrides, notes)
        case Format.DLIS:
            data = read_dlis(path, read_as, overrides, notes)
        case Format.GRID:
            data = read_grid_file(path, head[:8192], overrides, notes)
        case _:
            data = _read_text(path, overrides, read_as, notes)
    return Reading.of(data, notes)


def _read_text(path: Path, overrides: ReadOverrides, read_as: str | None, notes: Notes) -> Any:
    if not overrides.encoding and overrides.decimal_mark != "comma" and (columns := read_plain_csv(path)):
        notes.guess("", "Columns are separated by commas.")
        return data_of_columns(columns, path.stem, read_as, overrides, notes)
    lines = read_lines(path, overrides.encoding, notes)
    return (read_las if is_las(lines) else read_text_table)(lines, path.stem, read_as, overrides, notes)
