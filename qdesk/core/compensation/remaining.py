"""Judges a compensation by two windows: their spectra before and after, and the Q that remains."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.compensation.lazy import CompensatedSeismic
from qdesk.core.compensation.response import restored_below_hz
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.errors import InputError
from qdesk.core.estimators.comparison import Comparison
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.spectra.windows import taper
from qdesk.core.stack.rectangles import Rectangle, compare_rectangles
from qdesk.core.stored import stored

SPECTRUM_TRACES = 24
SMOOTHING_HZ = 1.5
BANDWIDTH_DB = 12.0
LIFTED_DB = range(20, 121, 10)
LONGEST_RANGE_S = 4.0
VSP_WINDOW_S = 0.3

Corners = tuple[float, float, float, float]
"""The first column, the top in seconds, the last column and the base."""


_VERDICTS = {
    "too little": "some loss is left",
    "too much": "over-compensated",
    "within error": "no loss is seen",
}


@stored("remaining-q")
@dataclass(frozen=True, eq=False)
class Remaining(Tabular):
    """The same two windows and the same band, before and after."""

    before: Comparison
    after: Comparison
    restored_hz: float
    """Above this, the gain limit holds the lower window's amplitudes down."""
    windows: tuple[tuple[float, ...], ...] = ()
    """The upper and the lower, as the settings spell them."""
    warnings: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        if self.after.inv_q_low > 0:
            return "too little"
        return "too much" if self.after.inv_q_high < 0 else "within error"

    @property
    def summary(self) -> str:
        after = self.after
        return (
            f"Remaining 1/Q = {after.inv_q:.4f} (95%: {after.inv_q_low:.4f} to {after.inv_q_high:.4f}): "
            f"{_VERDICTS[self.verdict]}."
        )

    def table(self) -> Table:
        """The Q that remains. The flag is that of the windows before, since no loss left is the aim."""
        before = self.before
        added = {
            "verdict": _VERDICTS[self.verdict],
            "inv_q_before": before.inv_q,
            "inv_q_before_low": before.inv_q_low,
            "inv_q_before_high": before.inv_q_high,
            "flag": before.flag,
        }
        return Table(self.after.table().columns | {name: np.array([each]) for name, each in added.items()})

    def spectra(self) -> Table:
        columns = {"frequency_hz": self.before.frequency_hz}
        for when, found in (("before", self.before), ("after", self.after)):
            for name in ("upper", "lower", "log_ratio", "line"):
                columns[f"{name}_{when}"] = np.interp(
                    columns["frequency_hz"], found.frequency_hz, getattr(found, name)
                )
        return Table(columns)


def remaining_q(traces: CompensatedSeismic, upper: Rectangle, lower: Rectangle) -> Remaining:
    """What the gain limit leaves undone would read as loss, so the limit is lifted clear of the band."""
    before = compare_rectangles(traces.source, upper, lower)
    q_filter, restored_hz = traces.q_filter, np.inf
    if q_filter.mode != "phase" and not q_filter.forward:
        deeper = max(upper, lower, key=lambda each: each.top_s + each.base_s)
        some = _spread(deeper.traces, 3)
        sample = int(np.searchsorted(traces.times_s[:-1], (deeper.top_s + deeper.base_s) / 2))
        rows = traces.paths.t_star_s(some)
        limit_db = np.broadcast_to(traces.limit_db(some, rows), (len(some), traces.axis.count))
        t_star_s = float(rows[:, sample].mean())
        restored_hz = restored_below_hz(t_star_s, float(limit_db[:, sample].mean()))
        enough_db = next(
            (each for each in LIFTED_DB if restored_below_hz(t_star_s, each) > before.band_hz[1]), None
        )
        if enough_db is None:
            raise InputError(
                "This Q asks for more gain than can be measured. Raise it, or move the window up."
            )
        lifted = dataclasses.replace(q_filter, max_gain_db=enough_db)
        traces = dataclasses.replace(traces, q_filter=lifted, noise_floor=None)
    after, warnings = compare_rectangles(traces, upper, lower, band_hz=before.band_hz), []
    if before.flag:
        warnings.append(Message(f"The windows' own Q is doubtful: {before.flag}. {before.advice}".strip()))
    if restored_hz < before.band_hz[1]:
        limited = f" acts from {restored_hz:.0f} Hz. The remaining Q is measured without it."
        warnings.append(Message("The gain limit", Flag("--max-gain"), limited, weight=Weight.NOTE))
    return Remaining(before, after, restored_hz, warnings=tuple(warnings))


def window_samples(seismic: Seismic, window: Rectangle, most_traces: int) -> tuple[Floats, Floats]:
    """Evenly spread traces × the samples inside the window, and their times."""
    inside = (seismic.times_s >= window.top_s) & (seismic.times_s <= window.base_s)
    if len(window.traces) == 0 or inside.sum() < 4:
        raise InputError("A window lies off the traces, or is too short. Move it, or enlarge it.")
    return seismic.read(_spread(window.traces, most_traces))[:, inside], seismic.times_s[inside]


def window_spectrum(seismic: Seismic, window: Rectangle) -> tuple[Floats, Floats]:
    """Frequencies, and the window's smoothed RMS amplitude in dB; windows of any length compare."""
    samples, times_s = window_samples(seismic, window, SPECTRUM_TRACES)
    shape = taper((np.arange(len(times_s)) + 0.5) / len(times_s), 0.25, 0.25)
    size = 2 * scipy.fft.next_fast_len(len(times_s), real=True)
    power = np.mean(np.abs(scipy.fft.rfft(samples * shape, size)) ** 2, axis=0) / np.sum(shape**2)
    if not power.any():
        raise InputError("A window holds only dead or muted traces. Move it onto live data.")
    frequency_hz = np.fft.rfftfreq(size, seismic.dt_s)
    smooth = scipy.ndimage.gaussian_filter1d(power, SMOOTHING_HZ / frequency_hz[1])
    return frequency_hz, 10 * np.log10(smooth + 1e-14 * smooth.max())


def band_of_hz(frequency_hz: Floats, level_db: Floats) -> tuple[float, float]:
    """The outermost frequencies within 12 dB of the peak."""
    strong_hz = frequency_hz[level_db >= level_db.max() - BANDWIDTH_DB]
    return float(strong_hz[0]), float(strong_hz[-1])


def usual_windows(seismic: Seismic, traces: Ints) -> tuple[Corners, Corners]:
    """A shallow and a deep window on live data, or on a VSP's first arrivals. `traces` are the columns."""
    columns, times_s = np.flatnonzero(traces >= 0), seismic.times_s

    def at(share: float) -> int:
        return int(share * (len(columns) - 1))

    if seismic.geometry.layout is Layout.VSP:
        found = []
        for first in (at(0.1), at(0.8)):
            some = columns[first : first + 3]
            peak_s = float(np.median(times_s[np.abs(seismic.read(traces[some])).argmax(axis=1)]))
            half_s = min(VSP_WINDOW_S / 2, max(peak_s - times_s[0], VSP_WINDOW_S / 6))
            found.append((some[0] - 0.5, peak_s - half_s, some[-1] + 0.5, peak_s + half_s))
        return found[0], found[1]
    some = columns[at(0.55) : at(0.9) + 1]
    live = np.flatnonzero((seismic.read(_spread(traces[some], 16)) != 0).mean(axis=0) > 0.7)
    first_s, last_s = times_s[live[[0, -1]]] if len(live) > 1 else times_s[[0, -1]]
    span_s = min(last_s - first_s, LONGEST_RANGE_S)
    left, right = some[0] - 0.5, some[-1] + 0.5
    return (
        (left, first_s + 0.10 * span_s, right, first_s + 0.32 * span_s),
        (left, first_s + 0.48 * span_s, right, first_s + 0.70 * span_s),
    )


def _spread(traces: Ints, most: int) -> Ints:
    return traces[evenly_spread(len(traces), most)]
