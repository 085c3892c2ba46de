"""Trace header columns, gathered in one pass over a file and cached for the next time."""

import hashlib
import mmap
import os
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Ints
from qdesk.core.errors import InputError
from qdesk.core.progress import Progress
from qdesk.io.atomic import replacing
from qdesk.io.folders import user_folder
from qdesk.io.segy.fields import TRACE_HEADER_BYTES, Field
from qdesk.io.segy.structure import Structure

SMALLEST_CACHED_BYTES = 64 << 20
MOST_CACHE_BYTES = 2 << 30
_WINDOW_BYTES = 16 << 20


def header_columns(
    path: Path, structure: Structure, wanted: Iterable[Field], progress: Progress
) -> dict[Field, Ints]:
    """The value of each field in every trace. A constant column takes no memory."""
    wanted = sorted(set(wanted))
    cache = _cache_path(path, structure, wanted)
    columns = _load(cache, wanted, structure.trace_count) if cache else None
    if columns is None:
        columns = _scan(path, structure, wanted, progress)
        if cache:
            _save(cache, columns)
    return {field: np.broadcast_to(values, structure.trace_count) for field, values in columns.items()}


def _scan(path: Path, structure: Structure, wanted: list[Field], progress: Progress) -> dict[Field, Ints]:
    count = structure.trace_count
    step = max(1, _WINDOW_BYTES // structure.record_bytes)
    columns: dict[Field, Ints] = {}
    with path.open("rb") as stream:
        edges = sorted({*range(0, count, step), *(trace for trace, _ in structure.breaks), count})
        for first, end in pairwise(edges):
            progress.report(first / count, "Reading trace headers")
            headers = _mapped_headers(stream.fileno(), structure, first, end - first)
            for field in wanted:
                values = field.view(headers, structure.order).astype(float if field.width == 8 else np.int32)
                column = columns.setdefault(field, values[:1].copy())
                if len(column) < count and (values != column[0]).any():
                    column = columns[field] = np.full(count, column[0])
                if len(column) == count:
                    column[first : first + len(values)] = values
    return columns


def _mapped_headers(descriptor: int, structure: Structure, first: int, count: int) -> Ints:
    """Mapped pages count as the process's memory, so only a short stretch is mapped at a time."""
    skip = structure.position(first) % mmap.ALLOCATIONGRANULARITY
    length, offset = skip + count * structure.record_bytes, structure.position(first) - skip
    with mmap.mmap(descriptor, length, access=mmap.ACCESS_READ, offset=offset) as window:
        shape, strides = (
            (count, min(structure.header_bytes, 2 * TRACE_HEADER_BYTES)),
            (structure.record_bytes, 1),
        )
        return np.ndarray(shape, np.uint8, window, skip, strides).copy()


def _cache_path(path: Path, structure: Structure, wanted: list[Field]) -> Path | None:
    status = path.stat()
    if status.st_size < SMALLEST_CACHED_BYTES:
        return None
    # The change time catches a header editor that puts the modification time back.
    identity = (os.fspath(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    records = (structure.order, structure.first_byte, structure.record_bytes, structure.breaks)
    key = hashlib.sha256(ascii((identity, records, wanted)).encode()).hexdigest()[:32]
    return user_folder("cache") / "headers" / f"{key}.npz"


def _load(cache: Path, wanted: list[Field], count: int) -> dict[Field, Ints] | None:
    try:
        with np.load(cache) as archive:
            columns = {field: archive[f"{field.byte}_{field.width}"] for field in wanted}
        cache.touch()
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None
    return columns if all(values.shape in ((1,), (count,)) for values in columns.values()) else None


def _save(cache: Path, columns: dict[Field, Ints]) -> None:
    # A cache that cannot be written only costs time.
    with suppress(OSError, InputError):
        cache.parent.mkdir(parents=True, exist_ok=True)
        with replacing(cache) as scratch, scratch.open("wb") as stream:
            named = {f"{field.byte}_{field.width}": values for field, values in columns.items()}
            np.savez(stream, **named)  # type: ignore[arg-type]
        room = MOST_CACHE_BYTES
        for entry in sorted(cache.parent.glob("*.npz"), key=lambda each: -each.stat().st_mtime):
            room -= entry.stat().st_size
            if room < 0 and entry != cache:
                entry.unlink()
