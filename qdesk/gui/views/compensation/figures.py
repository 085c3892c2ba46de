"""What a compensation does to two windows."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.compensation.remaining import BANDWIDTH_DB, Remaining, band_of_hz
from qdesk.gui.views.plots.figure import Axis, Figure, Image, Layer, Line, Marker, Panel, Span

WINDOW_NAMES = ("Upper window", "Lower window")
WINDOW_COLOURS = ("c0", "c1")
_RANGE_DB = 60

Spectrum = tuple[Floats, Floats]


def spectra_figure(before: Sequence[Spectrum], after: Sequence[Spectrum], max_gain_db: float) -> Figure:
    """Each is the upper window's frequencies and dB, then the lower one's.

    The axes follow only the input and the limit, so that they hold still under the Q slider.
    """
    peak_db = max(level_db.max() for _, level_db in before)
    frequency_hz, upper_db = before[0]
    highest_hz = min(1.5 * frequency_hz[upper_db > upper_db.max() - 40][-1], frequency_hz[-1])
    x = Axis("Frequency (Hz)", (0, float(highest_hz)))
    y = Axis("Amplitude (dB)", (-_RANGE_DB, 10 * float(np.ceil(min(max_gain_db, 60) / 10)) + 3))
    panels = [
        Panel(
            [
                Line(old[0], old[1] - peak_db, "muted", "Before"),
                Line(new[0], new[1] - peak_db, colour, f"{name}, after", width=2),
            ],
            x,
            y,
            name,
        )
        for name, colour, old, new in zip(WINDOW_NAMES, WINDOW_COLOURS, before, after, strict=True)
    ]
    old_band, new_band = ("{:.0f}–{:.0f} Hz".format(*band_of_hz(*each[1])) for each in (before, after))
    return Figure(
        panels,
        headline=f"Lower window, within {BANDWIDTH_DB:g} dB of its peak: {old_band} → {new_band}",
        note="The windows are the boxes on the traces; drag them.",
    )


def remaining_figure(remaining: Remaining) -> Figure:
    low_hz, high_hz = remaining.before.band_hz
    layers: list[Layer] = [Span(low_hz, high_hz), Marker(0, "y")]
    reach = 1.0
    for found, colour, label in ((remaining.before, "muted", "Before"), (remaining.after, "c1", "After")):
        band = np.isfinite(found.line)
        start = found.line[band][0]
        reach = max(reach, 1.2 * float(np.abs(found.log_ratio[band] - start).max()))
        layers += [
            Line(found.frequency_hz, found.log_ratio - start, colour, label),
            Line(found.frequency_hz, found.line - start, colour, width=2.5, dashed=True),
        ]
    after = remaining.after
    headline = f"{remaining.summary} Before: {remaining.before.summary}"
    notes = []
    if remaining.restored_hz < high_hz:
        layers.append(Marker(remaining.restored_hz, text="the limit acts from here"))
        notes.append("Measured without the gain limit.")
    notes.append(f"Doubtful: {remaining.before.flag}." if remaining.before.flag else "")
    x = Axis("Frequency (Hz)", (0, min(1.6 * high_hz, float(after.frequency_hz[-1]))))
    panel = Panel(layers, x, Axis("ln(lower / upper)", (-reach, reach)))
    return Figure([panel], headline=headline, note=" ".join(notes).strip())


def gain_figure(
    gain_db: Floats, position: Floats, header: str, times_s: Floats, frequency_hz: float
) -> Figure:
    """`gain_db` is traces × times, NaN in holes; `position` is evenly spaced."""
    usual_db = np.nanmedian(gain_db, axis=0)
    excess_db, time_ms = gain_db - usual_db, 1e3 * times_s
    most_db = float(np.nanmax(np.abs(excess_db)))

    def readout(i: int, j: int) -> str:
        return f"Gain {gain_db[i, j]:.1f} dB, {excess_db[i, j]:+.1f} dB from the line's usual"

    levels = min(float(np.nanmin(gain_db)), 0), max(float(np.nanmax(gain_db)), 1)
    reach_db = max(most_db, 3)
    images = [Image(gain_db, position, time_ms, "loss", levels, "Gain (dB)", readout=readout)]
    if most_db > 0.05:
        images.append(
            Image(
                excess_db,
                position,
                time_ms,
                "seismic",
                (-reach_db, reach_db),
                "Less the usual (dB)",
                readout=readout,
            )
        )
    sideways = (
        f"differs from the line's usual by up to {most_db:.1f} dB"
        if most_db > 0.05
        else "is the same on every trace"
    )
    return Figure(
        [
            Panel(
                [image],
                Axis(header, (position[0], position[-1])),
                Axis("Time (ms)", (time_ms[0], time_ms[-1]), down=True),
            )
            for image in images
        ],
        headline=f"The gain at {frequency_hz:g} Hz {sideways}.",
        note="Any pattern here will be printed on the amplitudes." if most_db > 0.05 else "",
    )


def scan_figure(
    titles: Sequence[str],
    verdicts: Sequence[str],
    windows: Sequence[Floats],
    times_s: Floats,
    colour_map: str,
) -> Figure:
    """The input and then one window for each title, each panel scaled to its own amplitudes."""
    panels = []
    for title, samples in zip(["Before", *titles], windows, strict=True):
        level = float(np.percentile(np.abs(samples), 99)) or 1.0
        image = Image(samples, np.arange(len(samples)), 1e3 * times_s, colour_map, (-level, level))
        x = Axis("", (-0.5, len(samples) - 0.5), ticks=[(-1, "")])
        panels.append(
            Panel([image], x, Axis("Time (ms)", (1e3 * times_s[0], 1e3 * times_s[-1]), down=True), title)
        )
    groups = groupby(zip(verdicts, titles, strict=True), key=lambda pair: pair[0])
    headline = " · ".join(
        f"{verdict.capitalize()}: {', '.join(title for _, title in group)}" for verdict, group in groups
    )
    return Figure(
        panels,
        headline=headline,
        note="The lower window, each panel at its own gain. Click one to take its Q.",
    )
