"""Writes SEG-Y in blocks, with the headers of the traces' source."""

import dataclasses
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.io.atomic import explaining_write_errors, publish, replacing, reserve
from qdesk.io.overrides import ReadOverrides
from qdesk.io.segy import composing, fields
from qdesk.io.segy.file import SegyFile
from qdesk.io.segy.samples import IEEE
from qdesk.io.segy.sampling import shift_rows
from qdesk.io.segy.structure import Structure
from qdesk.io.segy.text_header import new_header, with_note

_PIECE_BYTES = 1 << 20


@dataclass(frozen=True, eq=False)
class SegyWriter:
    """Fills a partial file with IEEE samples, in any order, from any thread or process.

    A file source gives its headers byte for byte, apart from the note and the format code. An SU source
    gains the two file headers and becomes big-endian. Any other source gets headers from its geometry.
    """

    partial: Path
    structure: Structure
    source: SegyFile | tuple[SampleAxis, Geometry]
    resumed: bool = False
    """The partial file was there already, and its traces are kept."""

    @staticmethod
    def create(source: Seismic, partial: Path, note: str = "", resume: bool = False) -> "SegyWriter":
        """Set the whole file aside, so that a full disk shows now. With `resume`, keep one that fits."""
        if source.trace_count == 0 or source.axis.count == 0:
            raise InputError("There are no traces to write.")
        head, structure = _plan(source, note)
        size = structure.position(structure.trace_count)
        partial = partial.absolute()
        with explaining_write_errors(partial):
            resumed = resume and _starts_with(partial, head) and partial.stat().st_size == size
            if not resumed:
                reserve(partial, head, size)
        kept = source if isinstance(source, SegyFile) else (source.axis, source.geometry)
        return SegyWriter(partial, structure, kept, resumed)

    def write(self, first: int, samples: Floats) -> None:
        """Store traces × samples, on the source's axis, as the traces from number `first` (from 0)."""
        structure, source = self.structure, self.source
        axis = source.axis if isinstance(source, SegyFile) else source[0]
        if samples.shape[1] != axis.count or not 0 <= first <= structure.trace_count - len(samples):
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
            publish(self.partial, path)
        overrides = self.source.overrides if isinstance(self.source, SegyFile) else ReadOverrides()
        return SegyFile(path, dataclasses.replace(overrides, sample_format=None))

    def _headers(self, traces: slice) -> Ints:
        if not isinstance(self.source, SegyFile):
            axis, geometry = self.source
            return composing.trace_headers(axis, geometry.take(traces), traces.start)
        headers = self.source.trace_headers(traces)
        if self.source.structure.order != self.structure.order:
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


def write_segy(seismic: Seismic, path: Path, note: str = "") -> None:
    """Write traces in time or depth, so that they read back with the same axis, layout and geometry."""
    with replacing(path) as scratch:
        writer = SegyWriter.create(seismic, scratch, note)
        step = max(1, 16 * _PIECE_BYTES // writer.structure.record_bytes)
        for first in range(0, seismic.trace_count, step):
            writer.write(first, seismic.read(slice(first, first + step)))


def _plan(source: Seismic, note: str) -> tuple[bytes, Structure]:
    if not isinstance(source, SegyFile):
        head = composing.file_header(source.axis, source.geometry, note)
        return head, Structure(">", IEEE, len(head), source.axis.count, source.trace_count)
    structure = dataclasses.replace(source.structure, format_code=IEEE)
    if structure.is_su:
        axis = dataclasses.replace(source.axis, count=structure.sample_count)
        head = composing.binary_header(axis, new_header(["Converted from SU by Qdesk."], note))
        return head, dataclasses.replace(structure, order=">", first_byte=len(head))
    copied = bytearray(source.file_header())
    copied[: fields.TEXT_BYTES] = with_note(bytes(copied[: fields.TEXT_BYTES]), note)
    fields.FILE_FORMAT.view(np.frombuffer(copied, np.uint8)[None], structure.order)[:] = IEEE
    return bytes(copied), structure


def _starts_with(path: Path, head: bytes) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.read(len(head)) == head
