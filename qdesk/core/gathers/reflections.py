"""All that is measured on the reflections of a supergather, and on those of a survey."""

import dataclasses
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.gathers.event_spectra import EventSpectra, Supergather, event_spectra
from qdesk.core.gathers.interfaces import Interfaces
from qdesk.core.gathers.loss_fit import fit_loss
from qdesk.core.gathers.pfvo import fit_peak_line, peak_frequencies_hz, ricker_gradient_hz_s
from qdesk.core.stored import stored

# Gf is too small if it is surely under this share of what the loss with time predicts…
_LEAST_GRADIENT = 0.25
# …and the shortfall, over the whole spread, is more than this share of Pf.
_NOTABLE_SHIFT = 0.01


@stored("cmp-reflections")
@dataclass(frozen=True, eq=False)
class Reflections:
    """One value an event, NaN where it was not measured. For a survey, a first axis runs over positions."""

    time_s: Floats
    period_s: Floats
    dip_s: Floats
    window_s: Floats
    farthest_m: Floats
    t_star_s: Floats
    """Differences are far better known than the values."""
    difference_error_s: Floats
    """Events × events: the standard error of the difference of two t*."""
    sideways_s: Floats
    """How much the t* above the event changes within the reach of its offsets."""
    ripple: Floats
    """The size of the tuning ripple in the log spectrum, in nepers."""
    pf_hz: Floats
    pf_error_hz: Floats
    gf_hz_s: Floats
    gf_error_hz_s: Floats
    gf_too_small: Bools
    source_peak_hz: Floats
    """Of the Ricker wavelet that fits: the same for every event of a position."""

    @classmethod
    def unmeasured(cls, *shape: int) -> "Reflections":
        extra = {"dip_s": (2,), "difference_error_s": shape[-1:]}
        names = [each.name for each in dataclasses.fields(cls)]
        arrays = {name: np.full(shape + extra.get(name, ()), np.nan, np.float32) for name in names}
        return cls(**arrays | {"gf_too_small": np.zeros(shape, bool)})

    @classmethod
    def joined(cls, positions: Sequence["Reflections"]) -> "Reflections":
        survey = cls.unmeasured(len(positions), max(len(each.time_s) for each in positions))
        for number, each in enumerate(positions):
            for name, values in vars(each).items():
                getattr(survey, name)[(number, *map(slice, values.shape))] = values
        return survey

    def interfaces(self, position: int) -> Interfaces:
        arrays = (self.time_s, self.period_s, self.dip_s)
        return Interfaces(*(each[position].astype(float) for each in arrays))


def measure_reflections(
    gather: Supergather,
    interfaces: Interfaces,
    most_stretch: float,
    band_hz: tuple[float, float] | None,
    source_hz: float | None,
    beside: Reflections | None = None,
) -> Reflections:
    """The fit starts from the tuning of those `beside` them, whose supergather shares most of its traces."""
    found = Reflections.unmeasured(len(interfaces))
    found.time_s[:], found.period_s[:], found.dip_s[:] = (
        interfaces.time_s,
        interfaces.period_s,
        interfaces.dip_s,
    )
    events = event_spectra(gather, interfaces, most_stretch)
    if len(events) == 0:
        return found
    numbers = events.number
    fit = fit_loss(
        events,
        np.interp(events.time_s, gather.axis.values(), gather.rms_m_s),
        band_hz,
        _tuning_of(beside, events),
    )
    variance_s2 = np.diag(fit.covariance_s2)
    differences_s2 = variance_s2[:, None] + variance_s2 - 2 * fit.covariance_s2
    found.difference_error_s[np.ix_(numbers, numbers)] = np.sqrt(np.maximum(differences_s2, 0))
    found.t_star_s[numbers], found.ripple[numbers] = fit.t_star_s, fit.tuning
    found.window_s[numbers], found.farthest_m[numbers] = events.window_s, events.farthest_m
    if (good := np.isfinite(fit.t_star_s)).any():
        events, t_star_s = events.take(good), fit.t_star_s[good]
        found.source_peak_hz[:] = source_hz = source_hz or _source_peak_hz(events, t_star_s)
        _fit_lines(found, events, t_star_s, source_hz)
    return found


def _tuning_of(beside: Reflections | None, events: EventSpectra) -> Floats:
    if beside is None or len(beside.time_s) == 0:
        return np.full(len(events), np.nan)
    apart = np.nan_to_num(np.abs(events.time_s[:, None] - beside.time_s) / beside.period_s, nan=np.inf)
    return np.where(apart.min(axis=1) < 0.5, beside.ripple[apart.argmin(axis=1)], np.nan).astype(float)


def _source_peak_hz(events: EventSpectra, t_star_s: Floats) -> float:
    """From the least attenuated events: `fm² = fp² / (1 − π t* fp / 2)`."""
    first = np.argsort(t_star_s)[:3]
    nearest = events.take(first)
    nearest = dataclasses.replace(nearest, amplitude=nearest.amplitude[:, :1], noise=nearest.noise[:, :1])
    source_hz = None
    for _ in range(2):
        peak_hz = peak_frequencies_hz(nearest, source_hz)[:, 0]
        each_hz = peak_hz / np.sqrt(np.clip(1 - np.pi / 2 * t_star_s[first] * peak_hz, 0.2, 1))
        source_hz = statistics.median(np.where(each_hz > 0, each_hz, 1 / events.window_s[0]).tolist())
    return source_hz or np.nan


def _fit_lines(found: Reflections, events: EventSpectra, t_star_s: Floats, source_hz: float) -> None:
    line, numbers = fit_peak_line(events.delay_s, peak_frequencies_hz(events, source_hz)), events.number
    found.pf_hz[numbers], found.pf_error_hz[numbers] = line.pf_hz, line.pf_error_hz
    found.gf_hz_s[numbers], found.gf_error_hz_s[numbers] = line.gf_hz_s, line.gf_error_hz_s
    inv_q = np.maximum(t_star_s / np.maximum(events.time_s, events.window_s), 0)
    shortfall = _LEAST_GRADIENT * ricker_gradient_hz_s(line.pf_hz, source_hz, inv_q) - line.gf_hz_s
    margin = (
        scipy.special.stdtrit(np.maximum(np.count_nonzero(events.fold, axis=1) - 2, 1), 0.975)
        * line.gf_error_hz_s
    )
    spread_s = events.delay_s.max(axis=1) - events.delay_s[:, 0]
    found.gf_too_small[numbers] = (shortfall > margin) & (shortfall * spread_s > _NOTABLE_SHIFT * line.pf_hz)
