"""Traces as Python users hold them, and as the workflows do."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.io.overrides import NO_OVERRIDES, ReadOverrides
from qdesk.workflows.job import nearest

HEADERS = tuple(each.name for each in dataclasses.fields(Geometry) if each.name != "layout")
_SAMPLES_READ_AT_ONCE = 2**22


class _Samples:
    """An array, which may stay in its file until it is first asked for."""

    def __get__(self, traces: "Traces | None", owner: type) -> np.ndarray:
        if traces is None:
            raise AttributeError("samples")  # So the field has no default.
        if isinstance(held := vars(traces)["samples"], Seismic):
            held = vars(traces)["samples"] = held.read(slice(None))
        return held

    def __set__(self, traces: "Traces", samples: ArrayLike | Seismic) -> None:
        vars(traces)["samples"] = samples


@dataclass(frozen=True, eq=False, repr=False)
class Traces:
    """Traces × samples. `step` and `start` are in ms, or in metres if `domain` is "depth".

    `headers` holds one value a trace under names such as cdp, inline, x_m, offset_m, receiver_depth_m,
    shot and component. Receiver depths make it a VSP, offsets with repeated CDPs gathers, and inlines with
    crosslines a cube. A volume stays in its file until `samples` is used; `traces[100:200]` reads a part.
    """

    samples: _Samples = _Samples()
    step: float  # type: ignore[misc]  # `samples` has no default.
    start: float = 0.0
    headers: Mapping[str, ArrayLike] = field(default_factory=dict)
    domain: str = "time"

    @property
    def shape(self) -> tuple[int, ...]:
        held = vars(self)["samples"]
        return (held.trace_count, held.axis.count) if isinstance(held, Seismic) else np.shape(held)

    def __getitem__(self, which: Any) -> "Traces":
        """Some traces with their headers: by a number, a slice, numbers or a mask."""
        numbers, held = np.atleast_1d(np.arange(self.shape[0])[which]), vars(self)["samples"]
        samples = held.read(numbers) if isinstance(held, Seismic) else np.asarray(held)[numbers]
        headers = {name: np.asarray(values)[numbers] for name, values in self.headers.items()}
        return Traces(samples, self.step, self.start, headers, self.domain)

    def __repr__(self) -> str:
        size, unit = " × ".join(map(str, self.shape)), "ms" if self.domain == "time" else "m"
        return f"Traces({size} at {self.step:g} {unit}; headers {', '.join(self.headers) or 'none'})"


def traces_of(seismic: Seismic) -> Traces:
    axis, scale = seismic.axis, 1000 if seismic.axis.domain == "time" else 1
    traces = Traces(seismic, axis.step * scale, axis.start * scale, _headers(seismic.geometry), axis.domain)
    vars(traces)["_origin"] = seismic
    if seismic.trace_count * axis.count <= _SAMPLES_READ_AT_ONCE:
        vars(traces)["samples"] = seismic.read(slice(None))
    return traces


def origin_of(traces: Traces) -> Seismic | None:
    """What the traces were made from, with all its header bytes, unless the user has changed them since."""
    origin, held = vars(traces).get("_origin"), vars(traces)["samples"]
    if origin is None:
        return None
    headers = _headers(origin.geometry)
    if headers.keys() != traces.headers.keys() or not all(
        np.array_equal(values, traces.headers[name], equal_nan=True) for name, values in headers.items()
    ):
        return None
    step = max(_SAMPLES_READ_AT_ONCE // origin.axis.count, 1)
    blocks = (slice(first, first + step) for first in range(0, origin.trace_count, step))
    try:
        return (
            origin
            if held is origin or all(np.array_equal(held[at], origin.read(at)) for at in blocks)
            else None
        )
    except InputError:  # Its file has gone, but the samples are here.
        return None


def seismic_of(traces: Traces, overrides: ReadOverrides = NO_OVERRIDES) -> Seismic:
    samples = np.atleast_2d(np.asarray(traces.samples, dtype=np.float32))
    if samples.ndim != 2 or not samples.size or not traces.step > 0 or traces.domain not in ("time", "depth"):
        raise InputError(
            "Traces need samples as traces × samples, a positive step, and a time or depth domain."
        )
    headers: dict[str, Any] = {"cdp": np.arange(1, len(samples) + 1)}
    for name, values in traces.headers.items():
        if name not in HEADERS or np.shape(values) != (len(samples),):
            hint = "" if name in HEADERS else nearest(name, HEADERS)
            raise InputError(
                f"The header “{name}” must be one of {', '.join(HEADERS)}, with a value a trace.{hint}"
            )
        headers[name] = _header(name, values, overrides.metres_per_unit or 1.0)
    if "gauge_length_m" in headers:
        headers["gauge_length_m"] = float(headers["gauge_length_m"][0])
    layout = Layout(overrides.layout or _layout(headers))
    if layout is Layout.GATHERS:
        headers.setdefault("gather", headers["cdp"])
    domain: Any = overrides.domain or traces.domain
    scale = 1000 if domain == "time" else 1
    axis = SampleAxis(
        traces.start / scale, (overrides.sample_interval or traces.step) / scale, samples.shape[1], domain
    )
    return ArraySeismic(samples, axis, Geometry(layout, **headers))


def _header(name: str, values: ArrayLike, metres_per_unit: float) -> np.ndarray:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"The header “{name}” holds text where numbers are needed.") from None
    if name.endswith(("_m", "_s")):
        return numbers * (metres_per_unit if name.endswith("_m") else 1)
    return np.rint(np.nan_to_num(numbers)).astype(bool if name == "dead" else int)


def _headers(geometry: Geometry) -> dict[str, np.ndarray]:
    held = ((name, getattr(geometry, name)) for name in HEADERS)
    return {name: np.array(np.broadcast_to(each, len(geometry))) for name, each in held if each is not None}


def _layout(headers: Mapping[str, Any]) -> Layout:
    varied = {
        name for name, values in headers.items() if name != "dead" and np.ptp(np.nan_to_num(values)) > 0
    }
    if "gather" in headers:
        return Layout.GATHERS
    if "receiver_depth_m" in varied:
        return Layout.VSP
    if "offset_m" in varied and len(np.unique(headers["cdp"])) < len(headers["cdp"]):
        return Layout.GATHERS
    return Layout.CUBE if {"inline", "crossline"} <= varied else Layout.LINE
