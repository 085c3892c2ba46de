"""Logs in DLIS, through dlisio. Each frame is a part."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.io import limits
from qdesk.io.isolation import read_apart
from qdesk.io.log_roles import likely_role
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.parts import PartReader, distinct_name, read_part
from qdesk.io.units import find_unit
from qdesk.io.wells import make_well, metres_per_unit, with_header

_NULL = -999.25


@dataclass(frozen=True)
class _Owner:
    name: str
    uwi: str
    lengths: dict[str, tuple[float, str]]


@dataclass(frozen=True)
class _Frame:
    name: str
    owner: _Owner
    is_by_depth: bool
    curves: list[Curve]
    """The index, and then each channel that has one number a row."""
    others: list[str]


def read_dlis(path: Path, read_as: str | None, overrides: ReadOverrides, notes: Notes) -> Well | Table:
    """The frame with the most logs of rock comes first."""

    def roles(frame: _Frame) -> int:
        return sum(bool(likely_role(each.mnemonic, each.unit, each.description)) for each in frame.curves)

    readers: dict[str, PartReader] = {}
    for frame in sorted(read_apart("DLIS", _load, path, limits.MOST_LOADED_SAMPLES), key=roles, reverse=True):
        readers[distinct_name(frame.name, readers)] = partial(_logs, frame, overrides)
    if not readers:
        raise InputError("It is DLIS, but holds no frames of logs.")
    return read_part(readers, "frames", read_as, overrides, notes)


def _logs(frame: _Frame, overrides: ReadOverrides, notes: Notes) -> Well | Table:
    if frame.others:
        notes.guess("", f"Waveforms, images and text are left out: {', '.join(frame.others[:8])}.")
    index, *logs = frame.curves
    if not frame.is_by_depth and not find_unit(index.unit, "length"):
        notes.warn("", f"Its rows run by {index.mnemonic}, not by depth, so it is a table and not a well.")
        columns: dict[str, Any] = {}
        for curve in frame.curves:
            heading = curve.mnemonic + (f" ({curve.unit})" if curve.unit else "")
            columns[distinct_name(heading, columns)] = curve.values
        return Table(columns, notes.warnings)
    depth_m = index.values * metres_per_unit(index.unit, "depths", overrides, notes)
    well = make_well(frame.owner.name, depth_m, logs, overrides, notes)
    return with_header(well, frame.owner.uwi, frame.owner.lengths, "")


def _load(path: Path, most_samples: int) -> list[_Frame]:
    from dlisio import common, dlis

    common.set_encodings(["cp1252", "latin-1"])
    frames, kept = [], 0
    with dlis.load(str(path)) as files:
        for file, frame in [(each, own) for each in files for own in each.frames][: limits.MOST_PARTS]:
            limits.check_table_size(1, len(frame.channels))
            rows = len(file.fdata_index.get(frame.fingerprint, ()))
            width = sum(np.prod(each.dimension, dtype=float) for each in frame.channels)
            limits.check_loaded_size(kept + rows * width, most_samples)
            curves, others = _curves(frame)
            if curves and rows:
                is_by_depth = "DEPTH" in _text(frame.index_type).upper()
                frames.append(_Frame(_text(frame.name), _owner(file, path.stem), is_by_depth, curves, others))
                kept += rows * len(curves)
    return frames


def _curves(frame: Any) -> tuple[list[Curve], list[str]]:
    data, curves, others = frame.curves(strict=False), [], []
    for channel, field in zip(frame.channels, data.dtype.names[1:], strict=True):
        mnemonic, unit, description = map(_text, (channel.name, channel.units, channel.long_name))
        if data[field].ndim == 1 and data[field].dtype.kind in "biuf":
            values = np.where(data[field] == _NULL, np.nan, data[field].astype(float))
            curves.append(Curve(mnemonic, values, unit, description=description))
        else:
            others.append(mnemonic)
    return curves, others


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
