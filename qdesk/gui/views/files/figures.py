"""A file's data as it was read, for the import preview."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.well import ROLE_UNITS, Well
from qdesk.gui.views.plots.figure import Axis, Figure, Image, Line, Panel, Points, series_colour
from qdesk.model.imports import FirstTraces

_MOST_TRACKS, _MOST_POINTS = 6, 5000
_AS_VELOCITY = {"sonic": "vp", "shear_sonic": "vs"}


def traces_figure(traces: FirstTraces, seismic: Seismic | None) -> Figure:
    """Without `seismic`, whose interval may be the very thing in doubt, samples are only counted."""
    count, length = traces.samples.shape
    peaks = np.abs(traces.samples).max(axis=1, keepdims=True)
    balanced = traces.samples / np.where(peaks > 0, peaks, 1)
    clip = max(float(np.percentile(np.abs(balanced[:, :: max(1, length // 500)]), 99)), 0.05)
    down, label = np.arange(1.0, length + 1), "Sample"
    if seismic is not None:
        is_time = seismic.axis.domain == "time"
        down, label = (
            seismic.axis.values() * (1000 if is_time else 1),
            "Time (ms)" if is_time else "Depth (m)",
        )
    picture = Image(balanced, np.arange(1, count + 1), down, "grey", (-clip, clip))
    note = f"The first {count:,} traces in the file's order, each scaled to its peak."
    return Figure([Panel([picture], Axis("Trace"), Axis(label, down=True))], note=note)


def header_figure(values: Ints, byte: int) -> Figure:
    numbers = np.arange(1, len(values) + 1)
    panel = Panel([Points(numbers, values, size=4)], Axis("Trace"), Axis(f"Byte {byte}, unscaled"))
    return Figure([panel], note=f"{values.min():,} to {values.max():,} in the first {len(values):,} traces.")


def well_figure(well: Well) -> Figure:
    """Logs with a role are shown in the unit that Qdesk will use, where a wrong unit is plain to see."""
    tracks = []
    for role in ROLE_UNITS:
        shown = _AS_VELOCITY.get(role, role)
        if curve := well.curve(role):
            tracks.append((curve.mnemonic, f"{shown} ({ROLE_UNITS[shown]})", well.log(shown)))
    tracks = tracks or [(curve.mnemonic, curve.unit, curve.values) for curve in well.curves]
    depth = Axis("Depth (m)", down=True)
    panels = [
        Panel(
            [Line(values, well.depth_m, series_colour(number), width=1)],
            _track_axis(label, values),
            depth,
            name,
        )
        for number, (name, label, values) in enumerate(tracks[:_MOST_TRACKS])
        if values is not None
    ]
    return Figure(panels, note="Each log is shown in the unit that Qdesk will work in.")


def _track_axis(label: str, values: Floats) -> Axis:
    """A narrow track has room for two numbers."""
    known = values[np.isfinite(values)]
    if len(known) == 0:
        return Axis(label)
    ticks = [float(f"{known.min() + share * np.ptp(known):.2g}") for share in (0.2, 0.8)]
    return Axis(label, ticks=[(tick, f"{tick:g}") for tick in ticks]) if ticks[0] < ticks[1] else Axis(label)


def horizon_figure(horizon: Horizon) -> Figure:
    labels = {"inline": "Inline", "crossline": "Crossline", "cdp": "CDP", "x_m": "X (m)", "y_m": "Y (m)"}
    some = np.random.default_rng(0).permutation(len(horizon.time_s))[:_MOST_POINTS]
    places = [
        (label, values[some])
        for name, label in labels.items()
        if (values := getattr(horizon, name)) is not None
    ]
    varying = [place for place in places if np.ptp(place[1])][:2] or places[:1]
    time = Axis("Time (ms)", down=True)
    panels = [
        Panel([Points(values, 1000 * horizon.time_s[some], size=3)], Axis(label), time)
        for label, values in varying
    ]
    return Figure(panels)
