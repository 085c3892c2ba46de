"""Opens any data file, whatever its name."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import check_settings
from qdesk.io.formats import Format, format_of, head_of
from qdesk.io.grids import read_grid_file
from qdesk.io.limits import MOST_PARTS
from qdesk.io.notes import Guess, Notes, prefixed
from qdesk.io.overrides import NO_OVERRIDES, ReadOverrides
from qdesk.io.parts import named_parts
from qdesk.io.segy import SegyFile
from qdesk.io.text.decoding import read_lines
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

# Opening checks every sample of a small file, and a few traces of a larger one. The others are mended, and
# counted, as a workflow reads them.
_CHECKED_SAMPLES, _PROBED_SAMPLES = 2_000_000, 100_000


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
            is_small = data.trace_count * data.axis.count <= _CHECKED_SAMPLES
            census = data.check_samples(_CHECKED_SAMPLES if is_small else _PROBED_SAMPLES)
            guesses += [Guess("", each, doubtful=True) for each in census.warnings]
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
        readings = []
        problems: list[str] = []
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
    from qdesk.io.text.grid import columns_of
    from qdesk.io.text.reading import data_of_columns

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


def _examine(path: Path, overrides: ReadOverrides, read_as: str | None, progress: Progress) -> Reading:
    """Readers load on use, to keep start-up quick."""
    notes, head = Notes(), head_of(path)
    data: Any
    match format_of(path, head):
        case Format.SEGY:
            data = SegyFile(path, overrides, progress)
            notes.guesses += data.guesses
        case Format.SEG2:
            from qdesk.io.seg2.survey import read_seg2

            data = read_seg2(path, overrides, notes, progress)
        case Format.FIBRE:
            from qdesk.io.fibre import read_fibre

            data = read_fibre(path, head, overrides, notes)
        case Format.WORKBOOK:
            from qdesk.io.workbooks import read_workbook

            data = read_workbook(path, read_as, overrides, notes)
        case Format.DLIS:
            from qdesk.io.dlis import read_dlis

            data = read_dlis(path, read_as, overrides, notes)
        case Format.GRID:
            data = read_grid_file(path, head, overrides, notes)
        case _:
            data = _read_text(path, overrides, read_as, notes)
    return Reading.of(data, notes)


def _read_text(path: Path, overrides: ReadOverrides, read_as: str | None, notes: Notes) -> Any:
    from qdesk.io.las.reading import read_las
    from qdesk.io.las.sections import is_las
    from qdesk.io.text.plain import read_plain_csv
    from qdesk.io.text.reading import data_of_columns, read_text_table

    if not overrides.encoding and overrides.decimal_mark != "comma" and (columns := read_plain_csv(path)):
        notes.guess("", "Columns are separated by commas.")
        return data_of_columns(columns, path.stem, read_as, overrides, notes)
    lines = read_lines(path, overrides.encoding, notes)
    return (read_las if is_las(lines) else read_text_table)(lines, path.stem, read_as, overrides, notes)
