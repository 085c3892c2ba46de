"""The main figures of a file's data, for `qdesk info` and the import preview."""

from typing import Any

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Layout
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.io.traces import TraceFile

_HEADER_VALUES = (
    "cdp",
    "inline",
    "crossline",
    "x_m",
    "y_m",
    "offset_m",
    "shot",
    "component",
    "source_elevation_m",
    "water_depth_m",
)
_RMS_TRACES = 1000
_SAMPLES_A_BLOCK = 2_000_000


def summarise(data: TraceFile | Well | Horizon | Table) -> dict[str, Any]:
    """Plain values, fit for JSON; None stands for what is not known."""
    if isinstance(data, TraceFile):
        return _seismic(data)
    if isinstance(data, Well):
        return _well(data)
    if isinstance(data, Horizon):
        placed_by = [
            name for name in ("cdp", "inline", "crossline", "x_m", "y_m") if getattr(data, name) is not None
        ]
        ranges = {name: _range(getattr(data, name)) for name in placed_by}
        return {
            "kind": "horizon",
            "points": len(data.time_s),
            "time_ms": _range(1000 * data.time_s),
            **ranges,
        }
    columns = {
        name: None if values.dtype.kind in "UO" else _range(values) for name, values in data.columns.items()
    }
    return {"kind": "table", "rows": len(data), "columns": columns}


def summary_lines(summary: dict[str, Any]) -> list[tuple[str, str]]:
    """The summary as labels and values to show."""
    lines = []
    for key, value in summary.items():
        if key == "curves":
            for mnemonic, curve in value.items():
                role = f"; used as {curve['role']}" if curve["role"] else ""
                mean = f", mean {_spelled(curve['mean'])} {curve['unit']}".rstrip() if curve["count"] else ""
                lines.append((f"curve {mnemonic}", f"{curve['count']} values{mean}{role}"))
        elif key == "parts":
            lines.append((key, ", ".join(value)))
        elif isinstance(value, dict):
            lines += [
                (f"{key[:-1]} {name}", _spelled(each) if each else "no numbers")
                for name, each in value.items()
            ]
        else:
            lines.append((key, _spelled(value)))
    return lines


def _spelled(value: Any) -> str:
    if isinstance(value, list):
        return " to ".join(map(_spelled, value))
    return "not known" if value is None else f"{value:.8g}" if isinstance(value, float) else str(value)


def _seismic(seismic: TraceFile) -> dict[str, Any]:
    axis, geometry = seismic.axis, seismic.geometry
    summary: dict[str, Any] = {
        "kind": "seismic",
        "layout": geometry.layout,
        "traces": seismic.trace_count,
        "samples": axis.count,
    }
    if axis.domain == "time":
        summary |= {"dt_ms": _plain(1000 * axis.step), "start_ms": _plain(1000 * axis.start)}
    else:
        summary |= {"dt_ms": None, "start_ms": None, "dz_m": _plain(axis.step), "start_m": _plain(axis.start)}
    summary |= {
        "domain": axis.domain,
        "sample_format": seismic.sample_format,
        "byte_order": seismic.byte_order,
    }
    summary["rms"] = _rms(seismic)
    main = ~geometry.is_auxiliary
    if geometry.layout is Layout.VSP and geometry.receiver_depth_m is not None:
        levels_m = np.unique(geometry.receiver_depth_m[main])
        summary |= {"depth_m": _range(levels_m), "levels": len(levels_m)}
        summary |= {"spacing_m": _plain(np.median(np.diff(levels_m)).round(6))} if len(levels_m) > 1 else {}
    for name in _HEADER_VALUES:
        if (values := getattr(geometry, name)) is not None:
            summary[name] = _range(values if main.all() else values[main])
    if geometry.gauge_length_m:
        summary["gauge_length_m"] = _plain(geometry.gauge_length_m)
    if not main.all():
        summary["auxiliary_traces"] = int(np.count_nonzero(~main))
    if seismic.census:
        summary |= {name: count for name, count in vars(seismic.census).items() if name != "warnings"}
    return summary


def _rms(seismic: TraceFile) -> float | None:
    traces = (
        np.linspace(0, seismic.trace_count - 1, min(seismic.trace_count, _RMS_TRACES)).round().astype(int)
    )
    step = max(1, _SAMPLES_A_BLOCK // seismic.axis.count)
    blocks = (seismic.read(traces[first : first + step]) for first in range(0, len(traces), step))
    energy = sum(np.square(block, dtype=float).sum() for block in blocks)
    length = seismic.read_as_stored(traces[:1]).shape[1]
    return _plain(np.sqrt(energy / (len(traces) * length)))


def _well(well: Well) -> dict[str, Any]:
    curves = {}
    for curve in well.curves:
        values = curve.values[np.isfinite(curve.values)]
        mean = _plain(values.mean()) if len(values) else None
        curves[curve.mnemonic] = {
            "role": curve.role or None,
            "unit": curve.unit,
            "count": len(values),
            "mean": mean,
        }
    return {
        "kind": "well",
        "name": well.name,
        **{
            name: value
            for name in ("uwi", "x_m", "y_m", "kb_m", "ground_m")
            if (value := getattr(well, name)) not in (None, "")
        },
        "samples": len(well.depth_m),
        "depth_m": _range(well.depth_m),
        "curves": curves,
    }


def _range(values: Floats) -> list[float | None] | None:
    values = values[np.isfinite(values)]
    return [_plain(values.min()), _plain(values.max())] if len(values) else None


def _plain(value: Any) -> float | None:
    if isinstance(value, np.integer):
        return int(value)
    return float(f"{value:.12g}") + 0.0 if np.isfinite(value) else None
