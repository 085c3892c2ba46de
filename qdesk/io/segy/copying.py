"""Writes SEG-Y or SU in blocks, with the headers of the traces' source."""

import dataclasses
import os
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.io.atomic import explaining_write_errors, publish, replacing, reserve
from qdesk.io.overrides import ReadOverrides
from qdesk.io.segy import composing, fields
from qdesk.io.segy.checking import check_written, interval_doubts
from qdesk.io.segy.columns import is_junk
from qdesk.io.segy.file import SegyFile
from qdesk.io.segy.samples import IEEE
from qdesk.io.segy.sampling import interval_word, shift_rows
from qdesk.io.segy.structure import Structure
from qdesk.io.segy.text_header import new_header, with_note

_PIECE_BYTES = 1 << 20


class _Described(NamedTuple):
    axis: SampleAxis
    geometry: Geometry
    datum_m: float


@dataclass(frozen=True, eq=False)
class SegyWriter:
    """Fills a partial file with IEEE samples, in any order, from any thread or process.

    A file source gives its headers byte for byte, apart from the note and what says how samples are
    stored. Any other source gets headers from its geometry.
    """

    partial: Path
    structure: Structure
    source: SegyFile | _Described
    resumed: bool = False
    """The partial file was there already, and its traces are kept."""

    @staticmethod
    def create(
        source: Seismic, partial: Path, note: str = "", resume: bool = False, suffix: str = ""
    ) -> "SegyWriter":
        """Set the whole file aside, so that a full disk shows now. With `resume`, keep one that fits.

        `suffix` is that of the finished file, which is SU if it is “.su”.
        """
        if source.trace_count == 0 or source.axis.count == 0:
            raise InputError("There are no traces to write.")
        head, structure = _plan(source, note, suffix.lower() == ".su")
        size = structure.position(structure.trace_count)
        partial = partial.absolute()
        with explaining_write_errors(partial):
            resumed = resume and _starts_with(partial, head) and partial.stat().st_size == size
            if not resumed:
                reserve(partial, head, size)
        kept = (
            source
            if isinstance(source, SegyFile)
            else _Described(source.axis, source.geometry, composing.datum_m(source.geometry))
        )
        return SegyWriter(partial, structure, kept, resumed)

    def write(self, first: int, samples: Floats) -> None:
        """Store traces × samples, on the source's axis, as the traces from number `first` (from 0)."""
        structure = self.structure
        if samples.shape[1] != self.source.axis.count or not 0 <= first <= structure.trace_count - len(
            samples
        ):
            raise ValueError(f"a block of {samples.shape} does not fit at trace {first}")
        step = max(1, _PIECE_BYTES // structure.record_bytes)
        records = np.empty((min(step, len(samples)), structure.record_bytes), np.uint8)
        with explaining_write_errors(self.partial), self.partial.open("rb+") as stream:
            stream.seek(structure.position(first))
            for start in range(0, len(samples), step):
                piece = samples[start : start + step]
                traces = slice(first + start, first + start + len(piece))
                used = records[: len(piece)]
                used[:, : structure.header_bytes] = self._headers(traces)
                used[:, structure.header_bytes :].view(f"{structure.order}f4")[:] = self._stored(
                    traces, piece
                )
                stream.write(used.data)

    def sync(self) -> None:
        """Return once every block written so far would survive a power cut."""
        with explaining_write_errors(self.partial), self.partial.open("rb+") as stream:
            os.fsync(stream.fileno())

    def finish(self, path: Path) -> SegyFile:
        """Put the file in its place, and open it as its source was opened."""
        with explaining_write_errors(path):
            self.check(path)
            publish(self.partial, path)
        overrides = self.source.overrides if isinstance(self.source, SegyFile) else ReadOverrides()
        if not isinstance(self.source, SegyFile) and self.structure.is_su:
            overrides = ReadOverrides(layout=self.source.geometry.layout.value)
        return SegyFile(path, dataclasses.replace(overrides, sample_format=None))

    def check(self, path: Path) -> None:
        check_written(self.partial, self.structure, _header_axis(self.source), path)

    def _headers(self, traces: slice) -> Ints:
        source, structure = self.source, self.structure
        if isinstance(source, SegyFile):
            headers, order = source.trace_headers(traces), source.structure.order
            _mend(headers, source)
            headers, is_su = headers[:, : structure.header_bytes], source.structure.is_su
        else:
            headers = composing.trace_headers(
                source.axis, source.geometry.take(traces), traces.start, source.datum_m
            )
            order, is_su = ">", False
        if is_su != structure.is_su:
            _convert(headers, order, source, structure.is_su)
        if order != structure.order:
            swap = [byte + width - 2 - n for byte, width in fields.standard_fields() for n in range(width)]
            return headers[:, swap]
        return headers

    def _stored(self, traces: slice, samples: Floats) -> Floats:
        """The samples as the file holds them: at their own delays, and with dead traces as they were."""
        source = self.source
        if not isinstance(source, SegyFile):
            return samples
        if source.shifts is not None:
            samples = shift_rows(samples, -source.shifts[traces], self.structure.sample_count)
        if source.geometry.dead is not None and len(dead := np.flatnonzero(source.geometry.dead[traces])):
            samples = samples.copy()
            samples[dead] = source.read_as_stored(traces.start + dead)
        return samples


def write_segy(seismic: Seismic, path: Path, note: str = "") -> tuple[str, ...]:
    """Write traces in time or depth, so that they read back with the same axis, layout and geometry.

    Returns warnings of what other programs will read differently. A name that ends in “.su” gives SU.
    """
    with replacing(path) as scratch:
        writer = SegyWriter.create(seismic, scratch, note, suffix=path.suffix)
        step = max(1, 16 * _PIECE_BYTES // writer.structure.record_bytes)
        for first in range(0, seismic.trace_count, step):
            writer.write(first, seismic.read(slice(first, first + step)))
        writer.check(path)
    return interval_doubts(seismic.axis)


def _plan(source: Seismic, note: str, as_su: bool) -> tuple[bytes, Structure]:
    """The file's headers, and its structure."""
    own = source.structure if isinstance(source, SegyFile) else None
    plain = Structure(">", IEEE, 0, own.sample_count if own else source.axis.count, source.trace_count)
    if as_su:
        if plain.sample_count > 0xFFFF or source.axis.domain != "time" or interval_doubts(source.axis):
            raise InputError(
                "SU holds up to 65,535 time samples, whole microseconds apart. Write a .sgy file."
            )
        return b"", dataclasses.replace(plain, order=own.order if own and own.is_su else "<")
    if not isinstance(source, SegyFile):
        head = composing.file_header(source.axis, source.geometry, note)
    elif source.structure.is_su:
        head = composing.binary_header(source.geometry, new_header(["Converted from SU by Qdesk."], note))
    else:
        head = source.file_header()
        head = with_note(head[: fields.TEXT_BYTES], note) + head[fields.TEXT_BYTES :]
        plain = dataclasses.replace(
            plain, order=source.structure.order, header_bytes=source.structure.header_bytes
        )
    if isinstance(source, SegyFile) and source.overrides.depth_unit:
        unit_code = 1 if source.metres_per_unit == 1 else 2
        head = composing.with_values(head, {fields.FILE_LENGTH_UNIT: unit_code}, plain.order)
    structure = dataclasses.replace(plain, first_byte=len(head))
    return composing.with_sampling(head, structure, _header_axis(source)), structure


def _header_axis(source: Seismic | _Described) -> SampleAxis:
    """The axis in the unit of the source's own headers, which may be feet."""
    if not isinstance(source, SegyFile) or source.axis.domain == "time":
        return source.axis
    return dataclasses.replace(source.axis, step=source.axis.step / source.metres_per_unit)


def _mend(headers: Ints, source: SegyFile) -> None:
    """Make copied trace headers say how the samples are stored, where they did not or no longer do."""
    order, count = source.structure.order, source.structure.sample_count
    headers[is_junk(lambda field: field.view(headers, order), source.structure)] = 0
    fields.SAMPLE_COUNT.view(headers, order)[:] = np.array([count if count <= 0xFFFF else 0])
    fields.INTERVAL.view(headers, order)[:] = np.array([interval_word(_header_axis(source))])
    if source.weights is not None:
        (source.chosen.get("weighting") or fields.WEIGHTING).view(headers, order)[:] = 0
    if not source.structure.is_su:
        scalars = fields.TIME_SCALAR.view(headers, order)
        scalars[~np.isin(scalars, fields.TIME_SCALARS) & (fields.DELAY.view(headers, order) != 0)] = 0


def _convert(headers: Ints, order: str, source: SegyFile | _Described, to_su: bool) -> None:
    """From byte 181, SU and SEG-Y keep different things. Only bins, and what the user named, stay there."""
    kept = [*filter(None, source.chosen.values())] if isinstance(source, SegyFile) else []
    kept += [] if source.geometry.inline is None else [fields.INLINE, fields.CROSSLINE]
    if to_su:
        delays, scalars = fields.DELAY.view(headers, order), fields.TIME_SCALAR.view(headers, order)
        exact = fields.scaled(delays, scalars)
        if (exact != exact.round().clip(-0x7FFF, 0x7FFF)).any():
            raise InputError("SU holds delays in whole milliseconds only. Write a .sgy file.")
        delays[:] = exact
        # A stack's position would be lost, so it goes where SU's own programs look for one.
        ends = headers[:, fields.SOURCE_X.byte - 1 : sum(fields.RECEIVER_Y) - 1]
        unplaced = ~ends.any(axis=1)
        ends[unplaced] = np.tile(headers[unplaced, fields.CDP_X.byte - 1 : sum(fields.CDP_Y) - 1], 2)
    spare = set(range(fields.CDP_X.byte, fields.TRACE_HEADER_BYTES + 1))
    spare -= {byte for field in kept for byte in range(field.byte, sum(field))}
    headers[:, np.array(sorted(spare), int) - 1] = 0


def _starts_with(path: Path, head: bytes) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.read(len(head)) == head
