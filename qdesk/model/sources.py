"""Items that come from files, and what happens when those files move or change."""

import dataclasses
import hashlib
from collections.abc import Iterable
from pathlib import Path

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.io.overrides import NO_OVERRIDES, ReadOverrides
from qdesk.io.reading import read_file
from qdesk.io.seg2.records import records_in
from qdesk.io.traces import TraceFile
from qdesk.model.items import Item, Source
from qdesk.workflows.kinds import HORIZON, SEISMIC, WELL, Kind

_PROBES = 64
_PROBE_BYTES = 256 << 10
_KINDS = (SEISMIC, WELL, HORIZON, Kind("a table", lambda value: isinstance(value, Table)))


def fingerprint(path: Path) -> str:
    """The size and a digest: of the whole file up to 16 MB, and of evenly spaced pieces of a larger one.

    It is the same after a copy, and empty if there is no such file. A folder's is that of its SEG-2 records.
    """
    digest = hashlib.sha256()
    try:
        if path.is_dir() and (records := records_in(path)):
            digest.update(" ".join(map(fingerprint, records)).encode())
            return f"{len(records)}:{digest.hexdigest()[:32]}"
        if not path.is_file():
            return ""
        size = path.stat().st_size
        with path.open("rb") as stream:
            for probe in range(_PROBES):
                stream.seek(max(probe * _PROBE_BYTES, (size - _PROBE_BYTES) * probe // (_PROBES - 1)))
                digest.update(stream.read(_PROBE_BYTES))
    except (OSError, ValueError):
        return ""
    return f"{size}:{digest.hexdigest()[:32]}"


def source_of(path: Path, overrides: ReadOverrides = NO_OVERRIDES, read_as: str | None = None) -> Source:
    return Source(str(path.resolve()), overrides, fingerprint(path), read_as)


def item_from_file(path: Path, overrides: ReadOverrides = NO_OVERRIDES) -> Item:
    return Item(path.stem, read_file(path, overrides), source=source_of(path, overrides))


def linked(item: Item, path: Path, progress: Progress = SILENT) -> tuple[Item, str]:
    """The item with its data from `path`, and a warning if that is not the file which it had before.

    Other contents give it a new revision, so that what was computed from it shows as stale.
    """
    assert item.source is not None
    source = source_of(path, item.source.overrides, item.source.read_as)
    is_same = source.fingerprint == item.source.fingerprint != ""
    if is_same and item.value is not None and not isinstance(item.value, TraceFile):
        return dataclasses.replace(item, source=source), ""
    value = read_file(path, source.overrides, source.read_as, progress)
    if is_same:
        return dataclasses.replace(item, source=source, value=value), ""
    _check_same_kind(item, value, path)
    warning = (
        f"{path.name} has changed since “{item.name}” was read from it. "
        "It has been read again, and what was computed from it is out of date."
    )
    return item.with_value(value, source=source, basis=None), warning


def _check_same_kind(item: Item, value: object, path: Path) -> None:
    """What was built on an item can take other data, but not another kind of data."""
    # A project keeps a copy of everything but traces, so only those can be absent.
    before = SEISMIC.noun if item.value is None else _kind_of(item.value)
    if before and _kind_of(value) != before:
        raise InputError(
            f"{path.name} holds {_kind_of(value)}, but “{item.name}” needs {before}. "
            "To add the file as a new item, open it."
        )


def _kind_of(value: object) -> str:
    return next((kind.noun for kind in _KINDS if kind.accepts(value)), "")


def is_missing(item: Item) -> bool:
    return item.source is not None and not Path(item.source.path).exists()


def reloaded(items: Iterable[Item], progress: Progress = SILENT) -> tuple[list[Item], list[str]]:
    """New items for those whose files have changed or come back, and what to tell the user."""
    fresh, warnings = [], []
    for item in items:
        if item.source is None or is_missing(item):
            continue
        path = Path(item.source.path)
        is_usable = item.value.is_current if isinstance(item.value, TraceFile) else item.value is not None
        if is_usable and fingerprint(path) == item.source.fingerprint:
            continue
        try:
            new, warning = linked(item, path, progress)
            fresh.append(new)
        except InputError as error:
            warning = f"The file of “{item.name}” has changed, and cannot be read now. " + error.message
        warnings += [warning] if warning else []
    return fresh, warnings


def relinked(
    item: Item, path: Path, others: Iterable[Item], progress: Progress = SILENT
) -> tuple[list[Item], list[str]]:
    """The item at its new place, and those missing `others` whose unchanged files have moved with it."""
    assert item.source is not None
    found, warning = linked(item, path, progress)
    fresh = [found]
    # Each folder above the old place may be the one that was moved or renamed.
    moves = list(zip(Path(item.source.path).parents, path.resolve().parents, strict=False))
    for other in others:
        if other.source and other.id != item.id and is_missing(other):
            old = Path(other.source.path)
            places = [new / old.relative_to(folder) for folder, new in moves if old.is_relative_to(folder)]
            if place := same_file_among(other.source, [*places, path.parent / old.name]):
                fresh.append(linked(other, place, progress)[0])
    return fresh, [warning] if warning else []


def same_file_among(source: Source, places: Iterable[Path]) -> Path | None:
    return next((place for place in places if fingerprint(place) == source.fingerprint != ""), None)
