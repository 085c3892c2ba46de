"""Opens any data file, whatever its name."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import check_settings
from qdesk.io.las import is_las, read_las
from qdesk.io.notes import Guess, NeedsOverride, Notes
from qdesk.io.overrides import NO_OVERRIDES, ReadOverrides
from qdesk.io.segy import SegyFile
from qdesk.io.segy.fields import TEXT_BYTES
from qdesk.io.segy.text_header import cards_of
from qdesk.io.text.decoding import is_text, lines_of_start, read_lines
from qdesk.io.text.grid import columns_of
from qdesk.io.text.plain import read_plain_csv
from qdesk.io.text.reading import data_of_columns, read_text_table

READ_AS = {
    "horizon": "Horizon",
    "well": "Well logs",
    "check_shots": "Check shots",
    "deviation": "Deviation survey",
    "vrms": "RMS velocities",
    "velocity": "Velocities",
    "q_model": "Q table",
    "layers": "Layers",
    "table": "Tops or other table",
}
"""What a table of text may be wanted for. That settles what vague or missing headings mean."""

_FOREIGN = {
    b"PK\3\4": "It is a zip archive, a project or an Excel workbook. Unpack it, or save the sheet as CSV.",
    b"\xd0\xcf\x11\xe0": "It is an Excel or Word file. Save the table as CSV.",
    b"\x1f\x8b\x08": "It is compressed with gzip. Unpack it first.",
    b"%PDF-": "It is a PDF document, not a data file.",
    b"\x89PNG": "It is a picture, not a data file.",
    b"LASF": "It is a LiDAR point cloud, not a well log.",
    b"   1V1.00RECORD": "It is a DLIS file. Export its logs as LAS.",
    b"version https://git-lfs": "It is a Git LFS pointer, not the data. Fetch the file itself.",
}
_PEEKED_BYTES, _SHOWN_LINES = 1 << 18, 300


@dataclass(frozen=True)
class Reading:
    """A file's data, and the `Notes` that were made of it."""

    data: Any
    guesses: tuple[Guess, ...]
    columns: tuple[tuple[str, str], ...] = ()
    has_other_unit: bool = False

    @staticmethod
    def of(data: Any, notes: Notes) -> "Reading":
        return Reading(data, tuple(dict.fromkeys(notes.guesses)), tuple(notes.columns), notes.has_other_unit)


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
    except NeedsOverride as error:
        raise NeedsOverride(f"{source}: " + error.message, error.override, error.candidates) from error
    except InputError as error:
        raise InputError(f"{source}: ", error.message) from error
    except OSError as error:
        raise InputError(
            f"{source} cannot be read: {error.strerror or error}. Check its name and folder."
        ) from error


def peek(path: Path, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The format ("segy", "las", "table", or empty), and the text header or the first lines."""
    try:
        head = _head(path)
        if not is_text(head):
            return "segy", tuple(cards_of(head[:TEXT_BYTES]))
        with path.open("rb") as stream:
            lines = lines_of_start(stream.read(_PEEKED_BYTES), encoding)
    except (OSError, InputError):
        return "", ()
    return "las" if is_las(lines) else "table", tuple(lines[:_SHOWN_LINES])


def _head(path: Path) -> bytes:
    if path.exists() and not path.is_file():
        raise InputError("It is a folder or a stream. Give the name of a file.")
    with path.open("rb") as stream:
        head = stream.read(8192)
    if not head:
        raise InputError("It is empty, so there is no data to read.")
    if refusal := next((why for start, why in _FOREIGN.items() if head.startswith(start)), ""):
        raise InputError(refusal)
    return head


def _examine(path: Path, overrides: ReadOverrides, read_as: str | None, progress: Progress) -> Reading:
    if not is_text(_head(path)):
        seismic = SegyFile(path, overrides, progress)
        seismic.check_samples(4_000_000)
        return Reading(seismic, seismic.guesses)
    notes = Notes()
    if not overrides.encoding and overrides.decimal_mark != "comma" and (columns := read_plain_csv(path)):
        notes.guess("", "Columns are separated by commas.")
        return Reading.of(data_of_columns(columns, path.stem, read_as, overrides, notes), notes)
    lines = read_lines(path, overrides.encoding, notes)
    if is_las(lines):
        data: Any = read_las(lines, path.stem, overrides, notes)
    else:
        data = read_text_table(lines, path.stem, read_as, overrides, notes)
    return Reading.of(data, notes)
