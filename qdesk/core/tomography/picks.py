"""Dense picks of t* over position, time and offset, with their errors, and the editing of outliers."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.errors import InputError
from qdesk.core.stored import stored
from qdesk.core.tomography.calibration import Calibration, lobe_frequency_hz
from qdesk.core.tomography.dips import Events
from qdesk.core.tomography.measuring import AZIMUTH_SECTORS, EventWindow, Measurements, freedom

LEAST_SNR = 2.5
"""A pick's shared power must stand this many standard errors above zero."""
WANTED_SNR = 4.0
FEWEST_PICKS = 30
NEIGHBOURS = 7
LEAST_ERROR_PERIODS = 0.008
"""No pick is trusted beyond this, however strong: cells and windows are not exact."""
MAD_TO_DEVIATION = 1.4826


@stored("dense-picks")
@dataclass(frozen=True, eq=False)
class Picks:
    """One entry for each event, station, and class of offset and azimuth. Vectors are in local x and y."""

    event: Ints
    spread_class: Ints
    midpoint_m: Floats
    half_offset_m: Floats
    half_offset_spread_m: Floats
    time_s: Floats
    """When the reflection arrives at this offset."""
    peak_hz: Floats
    t_star_s: Floats
    """Beyond the reference spectrum's own loss until the inversion has found that; from the source after."""
    error_s: Floats
    """The standard error that noise causes. It falls as the event's amplitude rises."""
    kept: Bools

    def __len__(self) -> int:
        return len(self.event)

    @property
    def offset_m(self) -> Floats:
        return 2 * np.hypot(*self.half_offset_m.T)

    @property
    def effective_inv_q(self) -> Floats:
        """The mean 1/Q along each ray."""
        return self.t_star_s / self.time_s

    def take(self, rows: Bools | Ints) -> "Picks":
        return Picks(*(getattr(self, field.name)[rows] for field in dataclasses.fields(self)))


def make_picks(
    measured: Measurements, centres_m: Floats, events: Events, window: EventWindow
) -> tuple[Picks, Calibration, float]:
    """Picks of the measurements that stand above their noise, the curve that they were read from, and the
    share of measurements that did not. `centres_m` holds the place of each event's station.
    """
    measured = measured.pooled(_classes_to_suit_noise(measured, events, window))
    midpoint_m = centres_m[measured.event] + measured.shift_m
    # A weight that followed its own pick's noise would favour picks that read too little loss.
    around = neighbours(midpoint_m, events.reflector[measured.event], measured.spread_class)
    ratio = _noise_over_signal(measured)
    scatter = _scatter(np.maximum(median_around(ratio, around), ratio / 3), measured.pairs, window)
    lobe_hz = lobe_frequency_hz(measured.power, window)
    clear = (scatter < 1 / LEAST_SNR) & np.isfinite(lobe_hz)
    check_enough(clear)
    calibration = Calibration.from_picks(
        measured.power[clear], measured.time_s[clear], 1 / (scatter[clear] ** 2 + 0.05**2), window
    )
    t_star_s = calibration.t_star_s(lobe_hz)
    error_s = scatter / np.sqrt(np.pi * calibration.fall_hz_s(median_around(t_star_s, around)))
    picks = Picks(
        measured.event,
        measured.spread_class,
        midpoint_m,
        measured.half_offset_m,
        measured.half_offset_spread_m,
        measured.time_s,
        calibration.peak_hz(t_star_s),
        t_star_s,
        np.hypot(error_s, LEAST_ERROR_PERIODS * window.band.period_s),
        clear & np.isfinite(t_star_s),
    )
    check_enough(picks.kept)
    return picks.take(picks.kept), calibration, float(1 - picks.kept.mean())


def _noise_over_signal(measured: Measurements) -> Floats:
    """With the mean noise of each event's classes, which is steadier than one class's own."""
    event = np.unique(measured.event, return_inverse=True)[1]
    noise = np.bincount(event, measured.noise.sum(axis=1) * measured.pairs) / np.bincount(
        event, measured.pairs
    )
    return np.clip(noise[event] / np.maximum(measured.power.sum(axis=1, dtype=float), 1e-200), 1e-9, 1e9)


def _scatter(noise_over_signal: Floats, pairs: Ints, window: EventWindow) -> Floats:
    """The relative standard error of a cross-power."""
    return np.sqrt(noise_over_signal * (2 + noise_over_signal) / (2 * freedom(window) * pairs))


def _classes_to_suit_noise(measured: Measurements, events: Events, window: EventWindow) -> Ints:
    """Wider classes of offset on a weak reflector, so that its shadowed parts are not lost."""
    scatter = _scatter(_noise_over_signal(measured), measured.pairs, window)
    reflector = events.reflector[measured.event]
    rings, sectors = np.divmod(measured.spread_class, AZIMUTH_SECTORS)
    typical = scipy.ndimage.median(scatter, reflector, np.arange(reflector.max() + 1))
    # Shadows are about twice as noisy as the rest.
    merged = np.clip(np.rint((2 * WANTED_SNR * typical) ** 2), 1, rings.max() // 2 + 1).astype(int)
    return rings // merged[reflector] * AZIMUTH_SECTORS + sectors


def check_enough(usable: Bools) -> None:
    if usable.sum() < FEWEST_PICKS:
        raise too_few_picks()


def too_few_picks() -> InputError:
    return InputError(
        "Too few picks can be used for a tomography. It needs reflections that stand above the noise "
        "over many CMPs and offsets; check the velocities and the gather type."
    )


def outliers(picks: Picks, events: Events, most_deviations: float) -> Bools:
    """Picks far from the median of their neighbours on the same reflector and in the same class.

    A median follows the step at a shadow's edge, so shadows are not edited away.
    """
    around = neighbours(picks.midpoint_m, events.reflector[picks.event], picks.spread_class)
    deviation = np.abs(picks.t_star_s - median_around(picks.t_star_s, around)) / picks.error_s
    return deviation > most_deviations * max(MAD_TO_DEVIATION * float(np.median(deviation)), 1.0)


def neighbours(midpoint_m: Floats, reflector: Ints, spread_class: Ints) -> Ints:
    """Each pick and the nearest of the same reflector and class; −1 where there are too few."""
    apart_m = 10 * (np.ptp(midpoint_m, axis=0).max() + 1)
    keys = np.c_[midpoint_m, apart_m * reflector, apart_m * spread_class]
    distance_m, nearest = scipy.spatial.KDTree(keys).query(
        keys, k=NEIGHBOURS, distance_upper_bound=apart_m / 2
    )
    return np.where(np.isfinite(distance_m), nearest, -1)


def median_around(values: Floats, around: Ints) -> Floats:
    ranked = np.sort(np.append(values, np.nan)[around], axis=1)
    count, rows = np.isfinite(ranked).sum(axis=1), np.arange(len(values))
    return (ranked[rows, (count - 1) // 2] + ranked[rows, count // 2]) / 2
