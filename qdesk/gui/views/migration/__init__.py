"""Figures of a depth migration."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import ArraySeismic
from qdesk.gui.views.gathers.parts import place_name
from qdesk.gui.views.plots.figure import Axis, Figure, Image, Layer, Line, Marker, Panel
from qdesk.workflows.migration.migrate import Migration

WITH_Q, WITHOUT_Q = "With Q", "Without Q"
_OFFSET_TICKS = 5
# The half-height of the window in which a reflector is followed, in samples.
_GATE = 8


def gathers_figure(result: Migration, trace: int) -> Figure:
    """The image gather nearest a trace."""
    gathers = result.gathers
    fold = int(np.sum(gathers.geometry.cdp == gathers.geometry.cdp[0]))
    under = np.flatnonzero(np.isin(result.geometry.cdp, gathers.geometry.cdp))
    assert result.geometry.x_m is not None and gathers.geometry.offset_m is not None
    points = result.geometry.x_m + 1j * (0 if result.geometry.y_m is None else result.geometry.y_m)
    nearest = int(np.abs(points[under] - points[trace]).argmin())
    samples, offset_m = (
        gathers.samples[nearest * fold : (nearest + 1) * fold],
        gathers.geometry.offset_m[:fold],
    )
    ticks = [(float(n), f"{offset_m[n]:.0f}") for n in range(0, fold, 1 + fold // _OFFSET_TICKS)]
    return Figure(
        [
            Panel(
                [_picture(samples, np.arange(fold), result)],
                Axis("Offset (m)", ticks=ticks),
                _depth_axis(result),
            )
        ],
        headline=f"Image gather at {place_name(result.geometry, int(under[nearest]))}",
        note="Click the image to choose a gather. Events that curve up need a higher velocity.",
    )


def amplitude_figure(result: Migration, trace: int, depth_m: float | None) -> Figure:
    """The amplitude of the reflector at the cursor, followed along the line on each image."""
    traces, numbers, name = result.geometry.line_through(trace)
    start, samples = int(np.searchsorted(traces, trace)), result.samples[traces]
    if depth_m is None:
        lower = result.axis.count // 4
        at = lower + int(np.abs(samples[:, lower:]).mean(axis=0).argmax())
    else:
        at = round((depth_m - result.axis.start) / result.axis.step)
    path = _follow(samples, start, int(np.clip(at, 0, result.axis.count - 1)))
    gates = np.clip(path[:, None] + np.arange(-_GATE, _GATE + 1), 0, result.axis.count - 1)
    layers: list[Layer] = [Marker(float(numbers[start]))]
    for colour, (label, image) in zip(("c0", "c1"), _images(result), strict=False):
        layers.append(Line(numbers, np.abs(image.samples[traces[:, None], gates]).max(axis=1), colour, label))
    top = 1.3 * float(np.abs(samples[np.arange(len(traces))[:, None], gates]).max()) + 1e-30
    return Figure(
        [Panel(layers, Axis(name), Axis("Amplitude", (0, top)))],
        headline=f"The reflector at {result.axis.values()[path[start]]:.0f} m; click another on the image",
    )


def images_figure(result: Migration, trace: int) -> Figure:
    traces, numbers, name = result.geometry.line_through(trace)
    return Figure(
        [
            Panel([_picture(image.samples[traces], numbers, result)], Axis(name), _depth_axis(result), label)
            for label, image in _images(result)
        ],
        headline="Kirchhoff prestack depth migration",
        note="Each image has its own gain.",
    )


def _images(result: Migration) -> list[tuple[str, ArraySeismic]]:
    own = (WITH_Q if result.compensated else WITHOUT_Q, result)
    return [own] if result.without_q is None else [own, (WITHOUT_Q, result.without_q)]


def _follow(samples: Floats, start: int, at: int) -> Ints:
    """The sample of one peak or trough in each trace, outwards from the strongest near (`start`, `at`)."""

    def near(centre: int, reach: int) -> Ints:
        return np.arange(max(centre - reach, 0), min(centre + reach + 1, samples.shape[1]))

    path = np.full(len(samples), near(at, _GATE)[np.abs(samples[start, near(at, _GATE)]).argmax()])
    sign = np.sign(samples[start, path[start]])
    for step, end in ((1, len(samples)), (-1, -1)):
        for trace in range(start + step, end, step):
            candidates = near(path[trace - step], 3)
            path[trace] = candidates[(sign * samples[trace, candidates]).argmax()]
    return path


def _picture(samples: Floats, across: Ints, result: Migration) -> Image:
    clip = float(np.percentile(np.abs(samples), 99.5)) + 1e-30
    return Image(samples, across, result.axis.values(), "seismic", (-clip, clip))


def _depth_axis(result: Migration) -> Axis:
    return Axis("Depth (m)", (result.axis.start, float(result.axis.values()[-1])), down=True)
