"""A SEG-Y or SU file, read on demand."""

import dataclasses
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.core.progress import SILENT, Progress
from qdesk.io.notes import Notes
from qdesk.io.overrides import METRES_PER_FOOT, NO_OVERRIDES, ReadOverrides
from qdesk.io.segy import fields
from qdesk.io.segy.geometry import find_geometry
from qdesk.io.segy.headers import INDEXED_FIELDS, Headers
from qdesk.io.segy.index import header_columns
from qdesk.io.segy.samples import FORMATS, decode
from qdesk.io.segy.sampling import find_axis, shift_rows
from qdesk.io.segy.structure import Structure, find_structure, unsigned
from qdesk.io.segy.text_header import Stamp, cards_of, gauge_length_m
from qdesk.io.segy.vsp import Samples

# Traces are decoded in pieces that stay in the processor's cache.
_PIECE_BYTES = 1 << 20
_SAYS_FEET = re.compile(r"\bfeet\b|(?<![a-z])ft\b", re.IGNORECASE)
_SAYS_DEPTH = re.compile(r"domain\s*[:=]\s*depth|depth[ -](domain|volume|cube)", re.IGNORECASE)


class SegyFile(Seismic):
    """Holds no open file and no samples, so any number of threads can read at once.

    It pickles as its path and overrides, and the receiving process opens it once.
    """

    def __init__(
        self, path: Path, overrides: ReadOverrides = NO_OVERRIDES, progress: Progress = SILENT
    ) -> None:
        self.path, self.overrides = Path(path).absolute(), overrides
        self._version = _version_of(self.path.stat())
        notes = Notes()
        with self._opened() as stream:
            self.structure = find_structure(stream, self._version[0], overrides.sample_format, notes)
        head = self.file_header()[: fields.FILE_HEADER_BYTES]
        self.text_header = cards_of(head[: fields.TEXT_BYTES])
        headers = self._index(head, notes, progress)
        self.axis, self.shifts = find_axis(head, self.structure, headers, overrides, notes)
        self._dead = np.isin(headers.columns[fields.KIND], fields.DEAD_KINDS)
        geometry = find_geometry(headers, Samples(self.read, self.axis.values()), overrides, notes)
        self.geometry = dataclasses.replace(geometry, gauge_length_m=gauge_length_m(self.text_header, notes))
        self.guesses, self.warnings = tuple(notes.guesses), notes.warnings

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen, (self.path, self.overrides, self._version)

    @property
    def is_current(self) -> bool:
        """False once the file has been written to or removed; it must then be opened anew."""
        try:
            return _version_of(self.path.stat()) == self._version
        except OSError:
            return False

    @property
    def sample_format(self) -> str:
        return FORMATS[self.structure.format_code].name

    @property
    def byte_order(self) -> str:
        return "big" if self.structure.order == ">" else "little"

    def read(self, traces: Ints | slice) -> Floats:
        numbers = self._numbers(traces)
        block = self.read_as_stored(numbers)
        # A row's sum is finite only if its samples are; the few that overflow get a second look.
        with np.errstate(over="ignore", invalid="ignore"):
            suspects = np.flatnonzero(~np.isfinite(np.einsum("ij->i", block)))
        block[suspects[~np.isfinite(block[suspects]).all(axis=1)]] = 0
        block[self._dead[numbers]] = 0
        return block if self.shifts is None else shift_rows(block, self.shifts[numbers], self.axis.count)

    def read_as_stored(self, numbers: Ints) -> Floats:
        """The samples in the file: not aligned, and with dead traces and NaNs as they are."""
        structure = self.structure
        block = np.empty((len(numbers), structure.sample_count), np.float32)
        step = max(1, _PIECE_BYTES // structure.record_bytes)
        with self._opened() as stream:
            for first in range(0, len(numbers), step):
                records = structure.read_records(stream, numbers[first : first + step])
                data = records[:, structure.header_bytes :]
                block[first : first + step] = decode(data, structure.format_code, structure.order)
        return block

    def trace_headers(self, traces: Ints | slice) -> Ints:
        """The header bytes of these traces, a row each."""
        with self._opened() as stream:
            return self.structure.read_records(stream, self._numbers(traces), self.structure.header_bytes)

    def file_header(self) -> bytes:
        """Every byte before the first trace."""
        with self._opened() as stream:
            return stream.read(self.structure.first_byte)

    def _numbers(self, traces: Ints | slice) -> Ints:
        count = self.structure.trace_count
        if isinstance(traces, slice):
            return np.arange(*traces.indices(count))
        numbers = np.asarray(traces)
        numbers = np.flatnonzero(numbers) if numbers.dtype == bool else numbers.astype(np.int64).ravel()
        if len(numbers) and not -count <= numbers.min() <= numbers.max() < count:
            raise IndexError(f"traces {numbers.min()} to {numbers.max()} of {count}")
        return numbers % count

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        try:
            with self.path.open("rb", buffering=0) as stream:
                if _version_of(os.fstat(stream.fileno())) != self._version:
                    raise InputError(f"{self.path} has changed since it was opened. Open it again.")
                yield stream
        except OSError as error:
            raise InputError(f"{self.path} cannot be read: {error.strerror or error}.") from error

    def _index(self, head: bytes, notes: Notes, progress: Progress) -> Headers:
        chosen = fields.chosen_fields(self.overrides.byte)
        stamp = Stamp.find(self.text_header)
        wanted = [*INDEXED_FIELDS, *filter(None, chosen.values())]
        wanted += [fields.OFFSET_MM, fields.FIRST_BREAK_US] if stamp.layout else []
        columns = header_columns(self.path, self.structure, wanted, progress)
        if self.structure.is_su:
            # From byte 181 SU keeps floats of its own.
            chosen = {"x": None, "y": None} | chosen
        count = _count_true_traces(self.structure, columns, notes)
        self.structure = dataclasses.replace(self.structure, trace_count=count)
        columns = _without_junk(
            {field: values[:count] for field, values in columns.items()}, self.structure, notes
        )
        metres_per_unit = self._metres_per_unit(head, notes)
        if not (self.overrides.domain or stamp.domain) and _SAYS_DEPTH.search(" ".join(self.text_header)):
            notes.warn(
                "domain",
                Message(
                    "The text header speaks of depth, but the samples are read as times. For a depth volume, "
                    "give ",
                    Override("--domain"),
                    " depth.",
                ),
            )
        return Headers(columns, chosen, stamp, metres_per_unit)

    def _metres_per_unit(self, head: bytes, notes: Notes) -> float:
        code = unsigned(head, fields.FILE_LENGTH_UNIT, self.structure.order)
        size_m = self.overrides.metres_per_unit or (METRES_PER_FOOT if code == 2 else 1.0)
        notes.guess("depth_unit", f"Lengths in the headers are in {'metres' if size_m == 1 else 'feet'}.")
        if (
            not self.overrides.depth_unit
            and code not in (1, 2)
            and _SAYS_FEET.search(" ".join(self.text_header))
        ):
            notes.warn(
                "depth_unit",
                Message(
                    "The binary header gives no unit of length, so metres are assumed, but the text header "
                    "mentions feet. For feet, give ",
                    Override("--depth-unit"),
                    " ft.",
                ),
            )
        return size_m


def _count_true_traces(structure: Structure, columns: dict[fields.Field, Ints], notes: Notes) -> int:
    """Leaves out a trailer that is longer than a trace, and refuses traces of several lengths."""
    counts, intervals = columns[fields.SAMPLE_COUNT] & 0xFFFF, columns[fields.INTERVAL]
    sound = counts == structure.sample_count
    if sound.all() or not sound[0]:
        return structure.trace_count
    odd = int(np.argmin(sound))
    rest = slice(odd + 1, None)
    if sound[rest].any() and sound[rest].mean() > 0.5:
        return structure.trace_count
    if counts[odd] and intervals[odd] == intervals[0] != 0:
        if len(intervals[rest]) and (intervals[rest] == intervals[0]).all():
            return structure.trace_count
        raise InputError(
            f"Its traces differ in length: trace 1 has {counts[0]} samples, and trace {odd + 1} has "
            f"{counts[odd]}. Export it with traces of one length."
        )
    if odd == 1 and not counts[rest].any():
        return structure.trace_count
    notes.warn("", f"What follows trace {odd:,} has no trace headers, and is left out.")
    return odd


def _without_junk(
    columns: dict[fields.Field, Ints], structure: Structure, notes: Notes
) -> dict[fields.Field, Ints]:
    """Zeros in place of trace headers whose sample count, interval and trace code are all absurd."""
    counts, intervals = (columns[field] & 0xFFFF for field in (fields.SAMPLE_COUNT, fields.INTERVAL))
    junk = (counts != structure.sample_count) & (intervals % 25 != 0) & (np.abs(columns[fields.KIND]) > 100)
    if not junk.any():
        return columns
    notes.warn("", f"{junk.sum():,} of {len(junk):,} trace headers hold junk, and are taken as empty.")
    return {field: np.where(junk, 0, values) for field, values in columns.items()}


def _version_of(status: os.stat_result) -> tuple[int, int]:
    return status.st_size, status.st_mtime_ns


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
