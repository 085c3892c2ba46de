"""The evidence for one body, and the chart of the smallest shadow."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.shadows.limits import Limits
from qdesk.core.shadows.planting import PlantedBody
from qdesk.core.shadows.result import Z_95, Evidence, Shadow, Shadows
from qdesk.gui.views.plots.figure import (
    Axis,
    Band,
    Figure,
    Layer,
    Line,
    Marker,
    Panel,
    Points,
    Span,
    series_colour,
)

BODY_COLOUR, FLANK_COLOUR = "c1", "c0"
_WEIGHT_IN_BAND = 0.3
_RANGE_DB = 45
_EXCESS = "Excess t* (ms)"


def evidence_figure(result: Shadows, index: int, planted: PlantedBody | None = None) -> Figure:
    body = result.bodies[index]
    frequency = Axis("Frequency (Hz)", (0, float(body.evidence.frequency_hz[-1])))
    panels = [
        _spectra(body.evidence, body.evidence.above_db, "Above it", frequency),
        _spectra(body.evidence, body.evidence.below_db, "Beneath it", frequency),
        _loss(body, planted),
    ]
    note = "Loss takes high frequencies beneath a body only, and persists downwards."
    return Figure(
        panels,
        headline=f"Shadow {index + 1} at {result.place(body)}: {body.describe()}  ·  {body.describe_q()}",
        note=f"Doubtful: {body.flag}." if body.flag else note,
    )


def _spectra(evidence: Evidence, decibels: Floats, title: str, frequency: Axis) -> Panel:
    if not np.isfinite(decibels).any():
        return Panel([], frequency, Axis("Amplitude (dB)", (-_RANGE_DB, 3)), f"{title}: no data")
    used_hz = evidence.frequency_hz[evidence.weight >= _WEIGHT_IN_BAND]
    body_db, flank_db = decibels - np.nanmax(decibels[1])
    lowest_db = max(np.nanmin([body_db[1:], flank_db[1:]]), -_RANGE_DB)
    layers: list[Layer] = [
        Span(float(used_hz[0]), float(used_hz[-1]), "x", "faint"),
        Line(evidence.frequency_hz, flank_db, FLANK_COLOUR, "Flanks", 2),
        Line(evidence.frequency_hz, body_db, BODY_COLOUR, "Body", 2),
    ]
    limits = 5 * np.floor(lowest_db / 5), max(np.nanmax(body_db), 0) + 3
    return Panel(layers, frequency, Axis("Amplitude (dB)", limits), title)


def _loss(body: Shadow, planted: PlantedBody | None) -> Panel:
    evidence = body.evidence
    time_ms, loss_ms = 1e3 * evidence.time_s, 1e3 * evidence.t_star_s
    margin_ms = 1e3 * Z_95 * evidence.error_s
    layers: list[Layer] = [
        Marker(0, "x"),
        Band(time_ms, loss_ms - margin_ms, loss_ms + margin_ms, "y", BODY_COLOUR, opacity=0.15),
        Points(loss_ms, time_ms, BODY_COLOUR, size=4),
        Line(1e3 * evidence.fitted_s, time_ms, "ink", "Fit", 2),
    ]
    if planted:
        built_ms = 1e3 * planted.inv_q * np.clip(evidence.time_s - planted.top_s, 0, planted.thickness_s)
        layers.append(Line(built_ms, time_ms, "good", "Planted", 2, dashed=True))
    size_ms = 1e3 * body.t_star_s
    low_ms, high_ms = np.percentile(loss_ms, [3, 97])
    limits = min(low_ms, 0) - 0.3 * size_ms, max(high_ms, size_ms) + 0.3 * size_ms
    return Panel(layers, Axis(_EXCESS, limits), Axis("Time (ms)", down=True), "Body less flanks")


def limits_figure(limits: Limits) -> Figure:
    top_ms, smallest_ms = 1e3 * limits.top_s, 1e3 * limits.smallest_s()
    layers: list[Layer] = []
    for index, (width, sizes_ms) in enumerate(zip(limits.width_traces, smallest_ms.T, strict=True)):
        colour = series_colour(index)
        layers += [
            Line(sizes_ms, top_ms, colour, f"{width:.0f} traces wide", 2),
            Points(sizes_ms, top_ms, colour),
        ]
    known_ms = smallest_ms[np.isfinite(smallest_ms)]
    headline = "No shadow is found 9 times in 10"
    if len(known_ms):
        usual_ms = float(np.median(known_ms))
        headline = (
            f"Shadows from about {usual_ms:.1f} ms are found: Q {100 / usual_ms:.0f} in a body 100 ms thick"
        )
    margin_ms = 0.08 * max(np.ptp(top_ms), 500)
    return Figure(
        [
            Panel(
                layers,
                Axis("Smallest excess t* (ms)", (0, 1.25 * known_ms.max(initial=1))),
                Axis("Top of the body (ms)", (top_ms[0] - margin_ms, top_ms[-1] + margin_ms), down=True),
            )
        ],
        headline=headline,
        note="A body to the right of its curve is found 9 times in 10. A gap means that none is.",
    )
