"""Logs in DLIS, through dlisio. Each frame is a part."""

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.io.foreign import refusing_damage
from qdesk.io.limits import MOST_PARTS, check_loaded_size, check_table_size
from qdesk.io.log_roles import likely_role
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.parts import PartReader, distinct_name, read_part
from qdesk.io.units import find_unit
from qdesk.io.wells import make_well, metres_per_unit, with_header

_STORAGE_LABEL = re.compile(rb"[ \d]{4}V1\.\d\dRECORD")
_NULL = -999.25
_KIND = "DLIS"


def is_dlis(head: bytes) -> bool:
    """A copy of a tape has a few bytes before its label."""
    return _STORAGE_LABEL.search(head[:200]) is not None


@dataclass(frozen=True)
class _Owner:
    name: str
    uwi: str
    lengths: dict[str, tuple[float, str]]


def read_dlis(path: Path, read_as: str | None, overrides: ReadOverrides, notes: Notes) -> Well | Table:
    """The frame with the most logs of rock comes first."""
    frames = []
    with refusing_damage(_KIND), _load(path) as files:
        for number, file in enumerate(files):
            for place, frame in enumerate(file.frames):
                roles = sum(bool(likely_role(*_words(each))) for each in frame.channels if each)
                frames.append((-roles, number, place, _text(frame.name)))
    if not frames:
        raise InputError("It is DLIS, but holds no frames of logs.")
    readers: dict[str, PartReader] = {}
    for _, number, place, name in sorted(frames)[:MOST_PARTS]:
        readers[distinct_name(name, readers)] = partial(_read_frame, path, number, place, overrides)
    return read_part(readers, "frames", read_as, overrides, notes)


def _load(path: Path) -> Any:
    from dlisio import common, dlis

    common.set_encodings(["cp1252", "latin-1"])
    return dlis.load(str(path))


def _read_frame(path: Path, number: int, place: int, overrides: ReadOverrides, notes: Notes) -> Well | Table:
    with refusing_damage(_KIND), _load(path) as files:
        file = files[number]
        frame, owner = file.frames[place], _owner(file, path.stem)
        rows = len(file.fdata_index.get(frame.fingerprint, ()))
        check_table_size(1, len(frame.channels))
        check_loaded_size(rows * sum(np.prod(each.dimension, dtype=float) for each in frame.channels))
        data, curves, others = frame.curves(strict=False), [], []
        for channel, field in zip(frame.channels, data.dtype.names[1:], strict=True):
            mnemonic, unit, description = _words(channel)
            if data[field].ndim == 1 and data[field].dtype.kind in "biuf":
                values = data[field].astype(float)
                curves.append(
                    Curve(mnemonic, np.where(values == _NULL, np.nan, values), unit, description=description)
                )
            else:
                others.append(mnemonic)
        index_type = _text(frame.index_type).upper()
    if others:
        notes.guess("", f"Waveforms, images and text are left out: {', '.join(others[:8])}.")
    if not curves or len(data) == 0:
        raise InputError("It has no logs with one number a depth.")
    index = curves[0]
    if "DEPTH" not in index_type and not find_unit(index.unit, "length"):
        notes.warn("", f"Its rows run by {index.mnemonic}, not by depth, so it is a table and not a well.")
        columns: dict[str, Any] = {}
        for curve in curves:
            columns[distinct_name(curve.mnemonic + (f" ({curve.unit})" if curve.unit else ""), columns)] = (
                curve.values
            )
        return Table(columns, notes.warnings)
    depth_m = index.values * metres_per_unit(index.unit, "depths", overrides, notes)
    well = make_well(owner.name, depth_m, curves[1:], overrides, notes)
    return with_header(well, owner.uwi, owner.lengths, "")


def _words(channel: Any) -> tuple[str, str, str]:
    """Its mnemonic, unit and description."""
    return _text(channel.name), _text(channel.units), _text(channel.long_name)


def _owner(file: Any, fallback_name: str) -> _Owner:
    said = {_text(each.name).upper(): each for each in file.parameters if np.size(each.values) == 1}
    lengths = {
        name: (float(value), _text(each.attic["VALUES"].units))
        for name, each in said.items()
        if isinstance(value := np.ravel(each.values)[0], np.number) and value != _NULL
    }
    texts = {name: _text(np.ravel(each.values)[0]) for name, each in said.items()}
    origin = next(iter(file.origins), None)
    name, uwi = (_text(origin.well_name), _text(origin.well_id)) if origin else ("", "")
    return _Owner(name or texts.get("WN") or fallback_name, uwi or texts.get("UWI", ""), lengths)


def _text(value: Any) -> str:
    return " ".join(value.split()) if isinstance(value, str) else ""
