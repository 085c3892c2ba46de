"""A SEG-Y or SU file, read on demand."""

import dataclasses
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.io.notes import NeedsOverride, Notes
from qdesk.io.overrides import NO_OVERRIDES, ReadOverrides
from qdesk.io.segy import fields, statements
from qdesk.io.segy.bins import SEARCHED_TRACES, find_bins
from qdesk.io.segy.columns import extended_values, floats_in_words, placed_padding, without_junk
from qdesk.io.segy.fields import Field
from qdesk.io.segy.geometry import find_geometry
from qdesk.io.segy.headers import INDEXED_FIELDS, Headers, varies
from qdesk.io.segy.index import header_columns
from qdesk.io.segy.records import count_true_traces, warn_of_spare_bytes, with_breaks
from qdesk.io.segy.samples import FORMATS, decode_into
from qdesk.io.segy.sampling import find_axis, shift_rows
from qdesk.io.segy.structure import find_structure, unsigned
from qdesk.io.segy.text_header import Stamp, cards_of
from qdesk.io.segy.vsp import Samples
from qdesk.io.traces import TraceFile

# Traces are decoded in pieces that stay in the processor's cache.
_PIECE_BYTES = 1 << 20
_EXTENSION_NAMES = (b"SEG00001", "SEG00001".encode("cp037"), bytes(8))


class SegyFile(TraceFile):
    """Holds no open file and no samples, so any number of threads can read at once.

    It pickles as its path and overrides, and the receiving process opens it once.
    """

    def __init__(
        self, path: Path, overrides: ReadOverrides = NO_OVERRIDES, progress: Progress = SILENT
    ) -> None:
        super().__init__(path, overrides)
        notes = Notes()
        with self._opened() as stream:
            found = find_structure(stream, self.version[0], overrides.sample_format, notes)
            self.structure = with_breaks(stream, self.version[0] - found.trailer_bytes, found, notes)
        self.sample_format = FORMATS[found.format_code].name
        self.byte_order = "big" if found.order == ">" else "little"
        head = self.file_header()[: fields.FILE_HEADER_BYTES]
        self.text_header = cards_of(head[: fields.TEXT_BYTES])
        unit_code = unsigned(head, fields.FILE_LENGTH_UNIT, found.order)
        self.metres_per_unit = statements.metres_per_unit(unit_code, self.text_header, overrides, notes)
        self.weights: Floats | None = None
        """What each trace's integers are multiplied by."""
        self.chosen = fields.chosen_fields(overrides.byte)
        headers = self._index(notes, progress)
        self.weights = _weights(headers, found.format_code, notes)
        self.axis, self.shifts = find_axis(head, self.structure, headers, overrides, notes)
        if not (overrides.domain or headers.stamp.domain):
            statements.warn_of_depth(self.text_header, notes)
        self._codes = headers.columns[fields.KIND]
        geometry = self._find_geometry(headers, notes, progress)
        gauge_length_m = statements.gauge_length_m(self.text_header, notes)
        self.geometry = dataclasses.replace(geometry, gauge_length_m=gauge_length_m)
        self.guesses, self.warnings = tuple(dict.fromkeys(notes.guesses)), notes.warnings

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen, (self.path, self.overrides, self.version)

    @property
    def trace_count(self) -> int:
        return self.structure.trace_count

    def read(self, traces: Ints | slice) -> Floats:
        numbers = self._numbers(traces)
        block = self._mended(numbers, self._codes)
        return block if self.shifts is None else shift_rows(block, self.shifts[numbers], self.axis.count)

    def read_as_stored(self, numbers: Ints) -> Floats:
        """Each at its own delay, too."""
        structure = self.structure
        block = np.empty((len(numbers), structure.sample_count), np.float32)
        step = max(1, _PIECE_BYTES // structure.record_bytes)
        with self._opened() as stream:
            for first in range(0, len(numbers), step):
                records = structure.read_records(stream, numbers[first : first + step])
                data = records[:, structure.header_bytes :]
                decode_into(block[first : first + step], data, structure.format_code, structure.order)
        if self.weights is not None:
            block *= self.weights[numbers, None]
        return block

    def trace_headers(self, traces: Ints | slice) -> Ints:
        """The header bytes of these traces, a row each."""
        with self._opened() as stream:
            return self.structure.read_records(stream, self._numbers(traces), self.structure.header_bytes)

    def file_header(self) -> bytes:
        """The text, binary and extended text headers."""
        start, end = self.structure.head_span
        with self._opened() as stream:
            stream.seek(start)
            return stream.read(end - start)

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        try:
            with self.path.open("rb", buffering=0) as stream:
                status = os.fstat(stream.fileno())
                if (status.st_size, status.st_mtime_ns) != self.version:
                    raise InputError(f"{self.path} has changed since it was opened. Open it again.")
                yield stream
        except OSError as error:
            raise InputError(f"{self.path} cannot be read: {error.strerror or error}.") from error

    def _index(self, notes: Notes, progress: Progress) -> Headers:
        stamp = Stamp.find(self.text_header)
        wanted = [*INDEXED_FIELDS, *filter(None, self.chosen.values())]
        wanted += [fields.OFFSET_MM, fields.FIRST_BREAK_US] if stamp.layout else []
        if self.trace_headers(slice(1))[0, 472:480].tobytes() in _EXTENSION_NAMES:
            wanted += [fields.EXTENDED_RECEIVER_DEPTH, *(exact for exact, _ in fields.EXTENDED.values())]
        columns = header_columns(self.path, self.structure, wanted, progress)
        count = count_true_traces(self.structure, columns)
        structure = self.structure = dataclasses.replace(self.structure, trace_count=count)
        warn_of_spare_bytes(structure, self.version[0] - structure.trailer_bytes, notes)
        columns = without_junk({field: values[:count] for field, values in columns.items()}, structure, notes)
        # From byte 181 SU keeps floats of its own.
        unused: dict[str, Field | None] = {"x": None, "y": None} if structure.is_su else {}
        headers = Headers(columns, unused | self.chosen, stamp, self.metres_per_unit)
        if not stamp.layout:
            columns |= floats_in_words(headers, structure, notes)
            columns |= extended_values(headers, notes)
            columns |= placed_padding(headers, self.read_as_stored, notes)
        return headers

    def _find_geometry(self, headers: Headers, notes: Notes, progress: Progress) -> Geometry:
        """By the usual bytes or, if those give a line or gathers with no offsets, by any that hold bins."""
        samples, layout = Samples(self.read, self.axis.values()), self.overrides.layout
        usual, geometry = Notes(), None
        is_open = (
            not headers.stamp.layout
            and layout in (None, Layout.CUBE)
            and not {"inline", "crossline"} & set(self.chosen)
        )
        if not is_open:
            return find_geometry(headers, samples, self.overrides, notes)
        with suppress(*([NeedsOverride] if layout else [])):
            geometry = find_geometry(headers, samples, self.overrides, usual)
        bins = {}
        if geometry is None or (
            geometry.layout in (Layout.LINE, Layout.GATHERS) and not varies(geometry.offset_m)
        ):
            first = slice(SEARCHED_TRACES)
            place_m = (
                None
                if geometry is None or geometry.x_m is None or geometry.y_m is None
                else np.c_[geometry.x_m[first], geometry.y_m[first]]
            )
            bins = find_bins(
                self.trace_headers(first),
                self.structure.order,
                self.text_header,
                place_m,
                bool(layout),
                notes,
            )
        if geometry is not None and not bins:
            notes.guesses += usual.guesses
            return geometry
        self.chosen |= bins
        as_cube = dataclasses.replace(self.overrides, layout=Layout.CUBE.value)
        return find_geometry(self._index(Notes(), progress), samples, as_cube, notes)


def _weights(headers: Headers, format_code: int, notes: Notes) -> Floats | None:
    """Byte 169 gives the worth of an integer's last bit, as 2 to the minus its value."""
    powers = headers.raw("weighting")
    is_integer = not FORMATS[format_code].name.startswith(("ibm", "ieee"))
    if not (powers.any() and np.abs(powers).max() <= 60 and (is_integer or "weighting" in headers.chosen)):
        return None
    notes.guess("byte", "Each trace is scaled by its weighting factor (byte 169).")
    return np.exp2(-powers.astype(np.float32))


@lru_cache(maxsize=4)
def _reopen(path: Path, overrides: ReadOverrides, version: tuple[int, int]) -> SegyFile:
    try:
        # Shared file systems round times differently on each machine, so only the size is compared.
        if path.stat().st_size == version[0]:
            return SegyFile(path, overrides)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read by a worker: {error.strerror}. Put it where every machine sees it."
        ) from error
    raise InputError(f"{path} has changed since it was opened. Open it again.")
