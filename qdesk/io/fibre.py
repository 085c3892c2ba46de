"""Fibre interrogators' own files, HDF5 and TDMS, through DASCore."""

import struct
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Geometry, Layout, SampleAxis
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io import limits
from qdesk.io.formats import TDMS_MARK
from qdesk.io.isolation import read_apart
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.parts import read_part
from qdesk.io.traces import LoadedFile

_SUFFIXES = {"h5", "hdf5", "tdms"}
# It opens files with PyTables, which runs any pickle in them.
_UNSAFE_FORMATS = ("H5SIMPLE",)
_TDMS_GAUGE = b"\x0b\0\0\0GaugeLength\x0a\0\0\0"


class _Record(NamedTuple):
    samples: Floats
    times_s: Floats
    distance_m: Floats | None
    gauge_m: float
    quantity: str


def read_fibre(path: Path, head: bytes, overrides: ReadOverrides, notes: Notes) -> LoadedFile:
    """A VSP whose depths are distances along the fibre, unless the user gives them."""
    if find_spec("dascore") is None:
        raise InputError(
            "It is an HDF5 or TDMS file, and fibre data need DASCore. Install it with: "
            'pip install "qdesk[fibre]"'
        )
    name, records = read_apart("a fibre file", _load, path, _tdms_gauge_m(head), limits.MOST_LOADED_SAMPLES)
    notes.guess("", f"It is fibre data in the format {name}.")
    readers = {
        f"Record {n}": partial(_traces, record, path, overrides) for n, record in enumerate(records, 1)
    }
    return read_part(readers, "records", None, overrides, notes)


def _load(path: Path, usual_gauge_m: float, most_samples: int) -> tuple[str, list[_Record]]:
    import dascore

    name, version = _format_of(path)
    scanned = dascore.scan(path, name, version, progress=None)
    limits.check_loaded_size(sum(_sample_count(each.coords) for each in scanned), most_samples)
    records = [_record(patch, usual_gauge_m) for patch in dascore.read(path, name, version)]
    if not records:
        raise InputError("It is a fibre file with no samples in it.")
    return f"{name} {version}", records


def _format_of(path: Path) -> tuple[str, str]:
    """DASCore's own search would also try the file as a pickle."""
    from dascore.io import FiberIO

    for each in FiberIO.manager.yield_fiberio():
        if _SUFFIXES & set(each.preferred_extensions) and each.name.upper() not in _UNSAFE_FORMATS:
            try:
                if found := each.get_format(path):
                    return found
            except Exception:  # Each raises whatever its first look at another's file leads to.
                continue
    raise InputError(
        "It is HDF5 or TDMS, but damaged or of no fibre format that DASCore knows. Export it as SEG-Y."
    )


def _sample_count(coords: Any) -> float:
    return float(
        np.prod([abs((each.max - each.min) / each.step) + 1 for each in coords.values() if each.step])
    )


def _record(patch: Any, usual_gauge_m: float) -> _Record:
    if len(patch.dims) != 2 or "time" not in patch.dims or min(patch.shape) < 2:
        raise InputError("It holds no traces against time and distance.")
    along = next(name for name in patch.dims if name != "time")
    samples, times, said = (
        np.asarray(patch.transpose(along, "time").data),
        patch.get_array("time"),
        patch.attrs.model_dump(),
    )
    if samples.dtype.kind not in "iuf":
        raise InputError("Its samples are not real numbers.")
    gauge_m = float(_metres(said.get("gauge_length") or np.nan, said.get("gauge_length_units")))
    return _Record(
        samples,
        (times - times[0]) / (np.timedelta64(1, "s") if times.dtype.kind in "mM" else 1),
        _metres(patch.get_array(along), patch.get_coord(along).units) if along == "distance" else None,
        gauge_m if gauge_m > 0 else usual_gauge_m,
        str(said.get("data_type") or "").replace("_", " "),
    )


def _traces(record: _Record, path: Path, overrides: ReadOverrides, notes: Notes) -> LoadedFile:
    count, length = record.samples.shape
    axis = SampleAxis(0.0, _interval_s(record.times_s, overrides, notes), length)
    if record.quantity:
        notes.guess("", f"The samples are {record.quantity}.")
    is_vsp = overrides.layout in (None, Layout.VSP)
    geometry = Geometry(
        Layout.VSP if is_vsp else Layout.LINE,
        np.arange(1, count + 1, dtype=np.int32),
        receiver_depth_m=_depths_m(record.distance_m, count, overrides, notes) if is_vsp else None,
        gauge_length_m=record.gauge_m if 0 < record.gauge_m < 1000 else None,
    )
    coding = (record.samples.dtype.name, None)
    return LoadedFile(path, overrides, record.samples, axis, geometry, notes.warnings, coding)


def _metres(values: Any, unit: Any) -> Floats:
    from dascore.units import convert_units

    values = np.asarray(values, float)
    return np.asarray(convert_units(values, "m", unit)) if unit else values


def _tdms_gauge_m(head: bytes) -> float:
    """Silixa gives it as a property of the file, which DASCore leaves out."""
    value = head.partition(_TDMS_GAUGE)[2][:8]
    return struct.unpack("<d", value)[0] if head.startswith(TDMS_MARK) and len(value) == 8 else np.nan


def _interval_s(times_s: Floats, overrides: ReadOverrides, notes: Notes) -> float:
    if overrides.sample_interval:
        return overrides.sample_interval / 1000
    step_s = float(f"{times_s[-1] / (len(times_s) - 1):.9g}")
    if not 1e-9 < step_s < 1e3 or np.abs(np.diff(times_s) - step_s).max() > 0.5 * step_s:
        raise InputError(
            "Its samples are not evenly spaced in time. To take them as even, give ",
            Override("--sample-interval"),
            ".",
        )
    notes.guess("sample_interval", f"Samples are {1000 * step_s:g} ms apart, and time zero is the first.")
    return step_s


def _depths_m(distance_m: Floats | None, count: int, overrides: ReadOverrides, notes: Notes) -> Floats:
    if overrides.channels:
        notes.guess("channels", "Receiver depths are counted along the channels.")
        return overrides.channel_depths_m(np.arange(count))
    if distance_m is None or not np.abs(distance_m).max() < 1e6:
        raise InputError(
            "It gives no distances along the fibre. Give ", Override("--channels"), " FIRST_M:SPACING_M."
        )
    spacing_m = (distance_m[-1] - distance_m[0]) / (count - 1)
    notes.warn(
        "channels",
        Message(
            f"Depths are distances along the fibre, from {distance_m[0]:,.1f} m. If the first channel is at "
            "another depth, give ",
            Override("--channels"),
            f" FIRST_M:{spacing_m:.6g}.",
        ),
    )
    return distance_m
