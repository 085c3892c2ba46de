"""One smooth 1/Q against time for a whole stack, with no horizons.

The mean spectra of overlapping windows k are fitted all at once by `ln A_k(f) = ln S(f) + g_k − π f t*_k`.
1/Q is the local slope of t* against time.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, is_live
from qdesk.core.data.seismic import Geometry, SampleAxis
from qdesk.core.data.table import Table, Tabular, describe_q, q_columns
from qdesk.core.errors import InputError
from qdesk.core.estimators.advice import doubt
from qdesk.core.messages import Flag
from qdesk.core.stack.noise import unbroken
from qdesk.core.stack.rectangles import MeanSpectrum, mean_spectrum
from qdesk.core.stack.tuning import PACKET_SLOPE, WINDOW_BIAS
from qdesk.core.stack.volume import LayerVolume
from qdesk.core.stack.windows import leakage
from qdesk.core.stored import stored

STEPS_A_WINDOW = 3
OVERLAP = 2.2
"""How many successive windows hold as much as one independent window."""
LEAST_WINDOWS = 3
MOST_FREQUENCIES = 150
RIPPLE_VARIANCE = 0.03
LEAST_LIVE_SHARE = 0.2


@stored("loss-curve")
@dataclass(frozen=True, eq=False)
class LossCurve:
    """The t* of each window, from an arbitrary zero, with its variance."""

    time_s: Floats
    t_star_s: Floats
    variance: Floats

    def part(self, windows: slice) -> "LossCurve":
        return LossCurve(self.time_s[windows], self.t_star_s[windows], self.variance[windows])


@stored("smooth-q")
@dataclass(frozen=True, eq=False)
class SmoothQ(Tabular):
    """Thin layers between `edges_s`. Margins are half the 95% interval."""

    edges_s: Floats
    inv_q: Floats
    margin: Floats
    mean_inv_q: float
    mean_margin: float
    smoothing_s: float
    curve: LossCurve
    axis: SampleAxis
    geometry: Geometry
    warnings: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        mean, margin = self.mean_inv_q, self.mean_margin
        top_ms, base_ms = 1e3 * self.edges_s[[0, -1]]
        return f"{top_ms:.0f} to {base_ms:.0f} ms: {describe_q(mean, mean - margin, mean + margin)}"

    def table(self) -> Table:
        values = self.inv_q, self.inv_q - self.margin, self.inv_q + self.margin
        edges_ms = np.round(1e3 * self.edges_s, 3)
        flags = [doubt(*each) for each in zip(*values, strict=True)]
        return Table(
            {"top_ms": edges_ms[:-1], "base_ms": edges_ms[1:]} | q_columns("spectral-ratio", *values, flags)
        )

    def volume(self) -> LayerVolume:
        edges_s, inv_q = (
            np.broadcast_to(each[:, None], (len(each), len(self.geometry)))
            for each in (self.edges_s, self.inv_q)
        )
        return LayerVolume(self.axis, self.geometry, edges_s, inv_q)


def sliding_spectra(
    traces: Floats, axis: SampleAxis, first: int, last: int, count: int
) -> list[MeanSpectrum]:
    """Of windows of `count` samples between two samples, where they hold whole, coherent reflections."""
    silent = np.cumsum(np.pad(traces == 0, ((0, 0), (1, 0))), axis=1)
    enough = max(LEAST_LIVE_SHARE * np.count_nonzero(is_live(traces)), 1)
    spectra = []
    for start in range(first, last - count + 2, max(count // STEPS_A_WINDOW, 1)):
        # The edge of a mute has every frequency.
        live = silent[:, start + count] - silent[:, start] < 0.2 * count
        if live.sum() >= enough:
            windows = traces[live, start : start + count]
            start_s = axis.start + start * axis.step
            spectra.append(mean_spectrum(windows, start_s, axis.step, 0, count, 2 * count))
    energy = np.array([each.power.sum() for each in spectra] or [0.0])
    heard = energy > 1e-3 * scipy.ndimage.maximum_filter1d(energy, 2 * STEPS_A_WINDOW + 1)
    return [
        each
        for each, loud in zip(spectra, heard, strict=False)
        if loud and each.coherent and not each.cut_off
    ]


def loss_curve(spectra: list[MeanSpectrum], band_hz: tuple[float, float] | None) -> LossCurve:
    weight = np.array([_weight(each, band_hz) for each in spectra]).reshape(
        len(spectra), -1 if spectra else 0
    )
    weight = weight * (np.count_nonzero(weight, axis=0) > 1)
    kept = np.count_nonzero(weight, axis=1) >= 10
    if kept.sum() < LEAST_WINDOWS:
        raise InputError(
            "Too few windows hold coherent reflections above the noise to follow Q with time. Widen "
            "the times",
            Flag("--times"),
            " or the band",
            Flag("--band"),
            ", or shorten the window",
            Flag("--window"),
            ".",
        )
    spectra = [each for each, keep in zip(spectra, kept, strict=True) if keep]
    used = np.flatnonzero(weight[kept].any(axis=0))
    stride = -(-len(used) // MOST_FREQUENCIES)
    weight, frequency_hz = weight[kept][:, used[::stride]], spectra[0].frequency_hz[used[::stride]]
    logs = np.log([each.signal().amplitude[used[::stride]] + 1e-300 for each in spectra])
    t_star_s, residual, spread = _joint_fit(frequency_hz, logs, weight)
    # Frequencies are sampled 2.6 times as finely as the taper resolves, and the line takes two of them.
    repeats = max(2.6 / stride, 1)
    misfit = (weight * residual**2).sum(axis=1) / np.maximum(
        np.count_nonzero(weight, axis=1) - 2 * repeats, 1
    )
    variance = (PACKET_SLOPE / np.pi) ** 2 * repeats * (misfit + misfit.mean() + 1e-6) / 2 / spread
    return LossCurve(np.array([each.time_s for each in spectra]), t_star_s, variance)


def local_slopes(curve: LossCurve, times_s: Floats, smoothing_s: float) -> tuple[Floats, Floats]:
    """1/Q at each time and half its 95% interval, from lines under a Gaussian this wide at half height."""

    def operators(at_s: Floats) -> tuple[Floats, Floats]:
        apart_s = curve.time_s - at_s[:, None]
        weight = (np.exp2(-((2 * apart_s / smoothing_s) ** 2)) + 1e-9) / curve.variance
        weight /= weight.sum(axis=1, keepdims=True)
        centre_s = (weight * apart_s).sum(axis=1, keepdims=True)
        slope = weight * (apart_s - centre_s)
        slope /= (slope * apart_s).sum(axis=1, keepdims=True) + 1e-30
        return weight - centre_s * slope, slope

    hat = operators(curve.time_s)[0]
    freedom = max(len(hat) - OVERLAP * np.trace(hat), 1)
    # Scatter about the smooth curve shows what one spectrum cannot: changes in the reflectivity's colour.
    scatter = max(np.sum((curve.t_star_s - hat @ curve.t_star_s) ** 2 / curve.variance) / freedom, 1)
    slope = operators(times_s)[1]
    inv_q, error = slope @ curve.t_star_s, np.sqrt(scatter * OVERLAP * (slope**2 @ curve.variance))
    return inv_q, np.hypot(scipy.special.stdtrit(freedom / OVERLAP + 4, 0.975) * error, WINDOW_BIAS * inv_q)


def before_reversal(curve: LossCurve) -> LossCurve:
    """The curve down to its greatest t*, if it clearly falls below that, as where multiples or noise rule."""
    peak = int(np.argmax(scipy.ndimage.median_filter(curve.t_star_s, 2 * STEPS_A_WINDOW + 1, mode="nearest")))
    if min(peak, len(curve.time_s) - peak) < 2 * STEPS_A_WINDOW:
        return curve
    inv_q, margin = local_slopes(curve.part(slice(peak, None)), curve.time_s[:1], np.inf)
    return curve.part(slice(peak + STEPS_A_WINDOW)) if inv_q[0] < -margin[0] else curve


def resolving_smoothing_s(curve: LossCurve, times_s: Floats, window_s: float) -> float:
    """The shortest smoothing with which the loss is well resolved at every time, or else a very long one."""
    smoothing_s, mean = 1.5 * window_s, local_slopes(curve, times_s[:1], np.inf)[0]
    while smoothing_s < 2 * np.ptp(curve.time_s):
        inv_q, margin = local_slopes(curve, times_s, smoothing_s)
        if np.all((margin < 0.75 * np.maximum(inv_q, mean)) & (inv_q > 0)):
            break
        smoothing_s *= 1.25
    return smoothing_s


def _weight(spectrum: MeanSpectrum, band_hz: tuple[float, float] | None) -> Floats:
    """The inverse variance of the log amplitude, from a smoothed spectrum, so that no ripple counts."""
    frequency_hz, power, shape = spectrum.frequency_hz, spectrum.power + 1e-300, spectrum.shape

    def above(floor: Floats) -> Floats:
        return np.exp(scipy.ndimage.gaussian_filter1d(np.log(power / (floor + 1e-300)), 4)) - 1

    ratio = np.maximum(above(spectrum.noise + 1e-12 * power), 1e-6)
    trust = np.minimum(ratio - 1, above(4 * leakage(power, shape[None], len(shape)) + 1e-6 * power.max()))
    trust = unbroken(np.clip(trust, 0, 1), power)
    low_hz, high_hz = band_hz or (0, np.inf)
    trust *= (frequency_hz >= max(low_hz, frequency_hz[4])) & (
        frequency_hz <= min(high_hz, 0.9 * frequency_hz[-1])
    )
    return trust / (RIPPLE_VARIANCE + 0.5 / (ratio * spectrum.count) + (0.1 / ratio) ** 2)


def _joint_fit(frequency_hz: Floats, logs: Floats, weight: Floats) -> tuple[Floats, Floats, Floats]:
    """Each window's t*, the residuals, and each window's `Σ w (f − f̄)²`.

    Each window's own line is eliminated first, which leaves one small system for the source.
    """
    total = weight.sum(axis=1, keepdims=True)
    offset_hz = frequency_hz - weight @ frequency_hz[:, None] / total
    lever = weight * offset_hz
    spread = (lever * offset_hz).sum(axis=1, keepdims=True)

    def off_line(values: Floats) -> tuple[Floats, Floats]:
        slope = (lever * values).sum(axis=1, keepdims=True) / spread
        return values - (weight * values).sum(axis=1, keepdims=True) / total - slope * offset_hz, slope[:, 0]

    normal = np.diag(weight.sum(axis=0)) - (weight / total).T @ weight - (lever / spread).T @ lever
    source = np.linalg.lstsq(normal, (weight * off_line(logs)[0]).sum(axis=0), rcond=1e-9)[0]
    residual, slope = off_line(logs - source)
    return (slope[0] - slope) / np.pi, residual, spread[:, 0]
