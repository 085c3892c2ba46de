"""The analysis at one CMP: its intervals, its reflectors, and the fit of one event."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.data.table import describe_q
from qdesk.core.gathers.intervals import describe_event
from qdesk.core.gathers.moveout import reflection_times_s
from qdesk.core.gathers.pfvo import peak_frequencies_hz
from qdesk.gui.views.gathers.parts import event_colours, place_name, time_axis
from qdesk.gui.views.gathers.sections import EDIT_HINT, describe_interval
from qdesk.gui.views.plots.figure import (
    Axis,
    Band,
    Figure,
    Image,
    Layer,
    Line,
    Marker,
    Panel,
    Points,
    segments,
    steps,
)
from qdesk.workflows.gathers.inspection import Inspection
from qdesk.workflows.gathers.result import CmpQ

_COLOUR_KEY = "Green events are sound, orange ones tuned, grey ones not used."


def profile_figure(result: CmpQ, position: int, time_s: float) -> Figure:
    rows, events, own = result.intervals, result.events, result.rows_at(position)
    top_ms, base_ms, inv_q, margin = (
        1e3 * rows.top_s[own],
        1e3 * rows.base_s[own],
        rows.inv_q[own],
        rows.margin[own],
    )
    time_ms, value = steps(top_ms, base_ms, inv_q)
    half = np.repeat(margin, 2)
    loss: list[Layer] = [
        Band(time_ms, value - half, value + half, "y"),
        Line(value, time_ms, width=2),
        Marker(0),
    ]
    event_ms, t_star_ms = 1e3 * events.time_s[position], 1e3 * events.t_star_s[position]
    colours, used = event_colours(result)[position], result.used[position] & np.isfinite(t_star_ms)
    t_star_ms = t_star_ms - t_star_ms[np.argmax(used)] if len(used) else t_star_ms
    gathered: list[Layer] = [Points(t_star_ms, event_ms, list(colours), size=9)]
    note = f"{_COLOUR_KEY} {EDIT_HINT}"
    trend, trend_margin = result.trend[position]
    if np.isfinite(trend):
        line_ms = np.median((t_star_ms - trend * event_ms)[used]) + trend * event_ms[used]
        gathered.insert(0, Line(line_ms, event_ms[used], "muted", dashed=True))
        overall = describe_q(trend, trend - trend_margin, trend + trend_margin)
        note = f"The line through all events: {overall}. {note}"
    down = time_axis(result.axis)
    return Figure(
        [Panel(loss, Axis("1/Q"), down), Panel(gathered, Axis("t* below the first (ms)"), down)],
        headline=describe_interval(result, position, time_s),
        note=note,
    )


def reflectors_figure(result: CmpQ, position: int, seen: Inspection) -> Figure:
    times_ms, event_ms = 1e3 * result.axis.values(), 1e3 * result.events.time_s[position]
    colours, scale = list(event_colours(result)[position]), np.abs(seen.stack).max() + 1e-60
    spikes = np.flatnonzero(np.abs(seen.reflectivity) > 0.02 * scale)
    trace: list[Layer] = [
        Line(seen.stack / scale, times_ms, "muted", width=1),
        Line(
            *segments(0, times_ms[spikes], seen.reflectivity[spikes] / scale, times_ms[spikes]), "c0", width=2
        ),
        Points(np.full(len(event_ms), -1.15), event_ms, colours, symbol="d", size=9),
    ]
    # Deep events are far weaker than shallow ones, and their spectra matter as much.
    strongest = seen.time_frequency.max(axis=0)
    gain = scipy.ndimage.maximum_filter1d(strongest, int(8 / seen.frequency_hz[-1] / result.axis.step) | 1)
    balanced = seen.time_frequency / np.maximum(gain, 0.15 * strongest.max() + 1e-60)
    spectra: list[Layer] = [
        Image(balanced, seen.frequency_hz, times_ms, "viridis", (0, 1)),
        Points(result.events.pf_hz[position], event_ms, "bad", symbol="+", size=11),
    ]
    down = time_axis(result.axis)
    return Figure(
        [
            Panel(trace, Axis("Stack and reflectivity", (-1.3, 1.2)), down),
            Panel(spectra, Axis("Frequency (Hz)", (0, float(seen.frequency_hz[-1]))), down, weight=1.1),
        ],
        headline=f"{place_name(result.places, position)}: {np.isfinite(event_ms).sum()} reflectors",
        note=f"Crosses are Pf, on the stack's wavelet transform. {EDIT_HINT}",
    )


def event_figure(result: CmpQ, position: int, event: int | None, seen: Inspection) -> Figure:
    place = place_name(result.places, position)
    if event is None:
        return Figure(headline=f"{place}: no reflector was found")
    at, events = (position, event), result.events
    headline, doubt = f"{place}, event at {1e3 * events.time_s[at]:.0f} ms", describe_event(events, at)
    if event not in seen.spectra.number or np.isnan(events.pf_hz[at]):
        return Figure(headline=f"{headline} {doubt}")
    spectra, pf_hz, gf_hz_s = (
        seen.spectra.take(seen.spectra.number == event),
        events.pf_hz[at],
        events.gf_hz_s[at],
    )
    groups = spectra.fold > 0
    peak_hz, group_m = (
        peak_frequencies_hz(spectra, float(events.source_peak_hz[at]))[groups],
        spectra.offset_m[groups],
    )
    offset_m = np.linspace(0, 1.05 * group_m[-1], 40)
    line_hz = pf_hz - gf_hz_s * (arrivals_s(result, position, seen, offset_m)[:, event] - events.time_s[at])
    colour = event_colours(result)[at]
    against_offset: list[Layer] = [
        Line(offset_m, line_hz, "ink", width=1),
        Points(group_m, peak_hz, colour, size=9),
    ]
    scale = spectra.amplitude[groups].max(axis=1, keepdims=True) + 1e-60
    shown = spectra.frequency_hz <= 1.3 * spectra.highest_hz[0]
    frequency_hz, amplitude = spectra.frequency_hz[shown], (spectra.amplitude[groups] / scale)[:, shown]
    curves: list[Layer] = [Line(frequency_hz, each, "faint", width=1) for each in amplitude[1:-1]]
    for group, role in ((0, "c0"), (-1, "c3")):
        curves.append(Line(frequency_hz, amplitude[group], role, f"{group_m[group]:.0f} m", 2))
    curves.append(
        Line(frequency_hz, (spectra.noise[groups] / scale)[0, shown], "muted", "Noise", 1, dashed=True)
    )
    error = events.gf_error_hz_s[at]
    gradient = f", Gf = {gf_hz_s:.1f} ± {error:.1f} Hz/s" if np.isfinite(error) else ""
    return Figure(
        [
            Panel(against_offset, Axis("Offset (m)"), Axis("Peak (Hz)")),
            Panel(curves, Axis("Frequency (Hz)"), Axis("Amplitude", (0, 1.05))),
        ],
        headline=f"{headline}: Pf = {pf_hz:.1f} Hz{gradient}" + (f"; it {doubt}" if doubt else ""),
    )


def events_on_gather(
    result: CmpQ, position: int, event: int | None, seen: Inspection, offset_m: Floats
) -> list[Layer]:
    """The moveout of each event over the viewer's columns, which have these offsets, as far as it is used."""
    times_ms = 1e3 * arrivals_s(result, position, seen, offset_m * (not result.nmo_applied))
    for n, farthest_m in zip(seen.spectra.number, seen.spectra.farthest_m, strict=True):
        times_ms[offset_m > farthest_m, n] = np.nan
    return [
        Line(
            np.arange(len(offset_m)),
            times_ms[:, n],
            colour,
            width=2.5 if n == event else 1.2,
            dashed=n != event,
        )
        for n, colour in enumerate(event_colours(result)[position])
        if np.isfinite(times_ms[:, n]).any()
    ]


def arrivals_s(result: CmpQ, position: int, seen: Inspection, offset_m: Floats) -> Floats:
    """Offsets × events."""
    time_s = result.events.time_s[position]
    return reflection_times_s(time_s, offset_m, np.interp(time_s, result.axis.values(), seen.rms_m_s))
