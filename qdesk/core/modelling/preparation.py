"""From a well's logs to layers: spikes, gaps, missing logs, the overburden and an empirical Q."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override, Weight
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.time_depth import PLAUSIBLE_VELOCITY_M_S, overburden_velocity

PLAUSIBLE_DENSITY_KG_M3 = (900.0, 5000.0)
PLAUSIBLE_SHEAR_M_S = (50.0, 5500.0)
SHORT_GAP_M = 3.0
OVERBURDEN_STEP_M = 2.0
GARDNER_FACTOR, GARDNER_POWER = 310.0, 0.25
_FEWEST_TO_REGRESS = 100
_TIE_REACH_M = 50.0
_SHARE_WORTH_A_CAUTION = 0.05


@dataclass(frozen=True, eq=False)
class LoggedEarth:
    """One layer a log sample, beneath a smooth overburden, with the empirical Q."""

    layers: Layers
    top_m: float
    base_m: float
    """The logged range."""
    measured: Bools
    """For each layer, whether its velocity comes from the sonic."""
    logged: Bools
    """Whether it comes from either log."""
    warnings: tuple[str, ...]

    def coverage(self, top_m: Floats, base_m: Floats, sonic_only: bool = False) -> Floats:
        """The share of each interval that the logs describe."""
        logged = self.measured if sonic_only else self.logged
        ends_m = np.minimum([top_m, base_m], self.base_m)
        return np.diff(self.layers.integral(logged.astype(float), ends_m), axis=0)[0] / (base_m - top_m)

    def check_covers(self, receiver_depth_m: Floats) -> tuple[str, ...]:
        """Refuse receivers beneath the logs or all above them; the warning for some above them."""
        shallowest_m, deepest_m = receiver_depth_m.min(), receiver_depth_m.max()
        if deepest_m > self.base_m + SHORT_GAP_M or deepest_m < self.top_m:
            raise InputError(
                f"The logs cover {self.top_m:.0f} to {self.base_m:.0f} m, but the receivers lie from "
                f"{shallowest_m:.0f} to {deepest_m:.0f} m. Keep the receivers within the logs."
            )
        if shallowest_m < self.top_m - SHORT_GAP_M:
            return (
                f"Above {self.top_m:.0f} m the earth is a guess. The logs do not cover the receivers there.",
            )
        return ()


def logged_earth(
    well: Well, despike: bool = True, overburden_m_s: float | None = None, shear: bool = False
) -> LoggedEarth:
    """Clean and complete the logs. The overburden is a gradient unless its velocity is given."""
    rows = np.flatnonzero((well.depth_m >= 0) & (np.diff(well.depth_m, prepend=-np.inf) > 0))
    vp = _plausible(well, "vp", rows, PLAUSIBLE_VELOCITY_M_S)
    density = _plausible(well, "density", rows, PLAUSIBLE_DENSITY_KG_M3)
    logged = np.flatnonzero(np.isfinite(vp) | np.isfinite(density))
    if len(logged) < 2:
        raise InputError(
            f"The well {well.name} has neither a usable sonic nor a density log, and modelling needs "
            "one of them. Name the curve (",
            Override("--curve"),
            " sonic=DT), check its unit, or predict both with `qdesk logs`.",
        )
    span = slice(logged[0], logged[-1] + 1)
    rows, vp, density = rows[span], vp[span], density[span]
    depth_m = well.depth_m[rows]
    warnings: list[str] = []
    if despike:
        spiky_vp, spiky_density = find_spikes(vp, 0.3), find_spikes(density, 0.2)
        vp[spiky_vp], density[spiky_density] = np.nan, np.nan
        if count := int((spiky_vp | spiky_density).sum()):
            spikes = f"Log spikes were removed. They were at {count} of {len(depth_m)} depths."
            warnings.append(Message(spikes, weight=Weight.NOTE))
    vp, density = fill_gaps(depth_m, vp, SHORT_GAP_M), fill_gaps(depth_m, density, SHORT_GAP_M)
    measured, either = np.isfinite(vp), np.isfinite(vp) | np.isfinite(density)
    warnings += _describe_gaps(depth_m, measured, np.isfinite(density))
    vp, density = _complete(depth_m, vp, density)

    half_step_m = np.diff(depth_m) / 2
    top_m = np.r_[max(depth_m[0] - half_step_m[0], 0), depth_m[:-1] + half_step_m]
    above_m = np.linspace(0, top_m[0], int(np.ceil(top_m[0] / OVERBURDEN_STEP_M)), endpoint=False)
    above_vp, above_density = _overburden(above_m, top_m, vp, density, overburden_m_s)
    vp, density = np.r_[above_vp, vp], np.r_[above_density, density]
    inv_q, vs = empirical_inv_q(vp, density), None
    if shear:
        logged_vs = np.r_[np.full(len(above_m), np.nan), _plausible(well, "vs", rows, PLAUSIBLE_SHEAR_M_S)]
        if despike:
            logged_vs[find_spikes(logged_vs, 0.3)] = np.nan
        vs = _complete_shear(vp, logged_vs)
        if not np.isfinite(logged_vs).any():
            warnings.append("The well has no shear log. Vs follows the mudrock line.")
    layers = Layers(np.r_[above_m, top_m], vp, density, inv_q, vs, inv_q if shear else None)
    measured, either = (np.r_[np.zeros(len(above_m), bool), each] for each in (measured, either))
    return LoggedEarth(layers, float(top_m[0]), float(depth_m[-1]), measured, either, tuple(warnings))


def find_spikes(values: Floats, least_jump: float) -> Bools:
    """Runs of one or two samples that leave their neighbours by `least_jump` (as a logarithm) and by six
    times the local scatter, so that a log which is rough everywhere keeps its beds."""
    known = np.isfinite(values)
    spikes = np.zeros(len(values), bool)
    if known.sum() >= 5:
        level = np.log(values[known])
        jump = np.abs(level - scipy.ndimage.median_filter(level, 5, mode="mirror"))
        scatter = scipy.ndimage.percentile_filter(jump, 85, 101, mode="mirror")
        spikes[known] = jump > np.maximum(6 * scatter, least_jump)
    return spikes


def fill_gaps(depth_m: Floats, values: Floats, longest_m: float = np.inf) -> Floats:
    """Draw straight lines across nulls that span no more than `longest_m`."""
    known = np.isfinite(values)
    if not known.any():
        return values
    known_m = depth_m[known]
    beneath = np.searchsorted(known_m, depth_m)
    span_m = np.r_[known_m, depth_m[-1]][beneath] - np.r_[depth_m[0], known_m][beneath]
    return np.where(known | (span_m <= longest_m), np.interp(depth_m, known_m, values[known]), np.nan)


def empirical_inv_q(vp_m_s: Floats, density_kg_m3: Floats) -> Floats:
    """The mean of two guesses, in which Q rises from 20 to 200 with velocity (1,500 to 4,500 m/s) and with
    density (1,800 to 3,000 kg/m³). It is plausible, not measured."""
    by_velocity = np.interp(vp_m_s, [1500, 4500], [20, 200])
    by_density = np.interp(density_kg_m3, [1800, 3000], [20, 200])
    return (1 / by_velocity + 1 / by_density) / 2


def _plausible(well: Well, role: str, rows: Floats, limits: tuple[float, float]) -> Floats:
    values = well.log(role)
    if values is None:
        return np.full(len(rows), np.nan)
    return np.where((values[rows] >= limits[0]) & (values[rows] <= limits[1]), values[rows], np.nan)


def _describe_gaps(depth_m: Floats, has_vp: Bools, has_density: Bools) -> list[str]:
    step_m = np.gradient(depth_m)
    remedies = (
        (~has_vp & has_density, "The sonic is missing over {:.0f} m. It was made from density there."),
        (has_vp & ~has_density, "Density is missing over {:.0f} m. It was made from the sonic there."),
        (
            ~has_vp & ~has_density,
            "Both logs are missing over {:.0f} m. That is modelled without beds.",
        ),
    )
    is_long = step_m[~has_vp].sum() > _SHARE_WORTH_A_CAUTION * step_m.sum()
    return [
        Message(
            words.format(step_m[where].sum()),
            weight=Weight.CAUTION if is_long and not has_vp[where].any() else Weight.NOTE,
        )
        for where, words in remedies
        if where.any()
    ]


def _complete(depth_m: Floats, vp: Floats, density: Floats) -> tuple[Floats, Floats]:
    gardner_vp = np.clip((density / GARDNER_FACTOR) ** (1 / GARDNER_POWER), 1400, 7000)
    gardner_density = GARDNER_FACTOR * vp**GARDNER_POWER
    return _predicted(depth_m, vp, density, gardner_vp), _predicted(depth_m, density, vp, gardner_density)


def _predicted(depth_m: Floats, wanted: Floats, other: Floats, by_rule: Floats) -> Floats:
    """`wanted`, with its nulls predicted from the other log and tied to the samples beside them."""
    both = np.isfinite(wanted + other)
    if np.isfinite(wanted).all():
        return wanted
    # Inverting Gardner's rule multiplies the density log's noise by four; a regression does not.
    if both.sum() >= _FEWEST_TO_REGRESS and np.ptp(other[both]) > 0:
        power = np.polynomial.Polynomial.fit(np.log(other[both]), np.log(wanted[both]), 1).convert().coef[-1]
        by_rule = other ** np.clip(power, 0, 1 / GARDNER_POWER)
    if both.any():
        misfit, known_m = np.log(wanted / by_rule)[both], depth_m[both]
        local = np.interp(depth_m, known_m, scipy.ndimage.uniform_filter1d(misfit, _FEWEST_TO_REGRESS))
        # A log's first samples are often bad, so the tie to them fades with distance.
        beneath = np.searchsorted(known_m, depth_m)
        away_m = np.minimum(
            np.r_[known_m, np.inf][beneath] - depth_m, depth_m - np.r_[-np.inf, known_m][beneath]
        )
        usual = np.median(misfit)
        by_rule = by_rule * np.exp(usual + (local - usual) * np.exp(-away_m / _TIE_REACH_M))
    return fill_gaps(depth_m, np.where(np.isfinite(wanted), wanted, by_rule))


def _overburden(
    above_m: Floats, top_m: Floats, vp: Floats, density: Floats, given_m_s: float | None
) -> tuple[Floats, Floats]:
    first = top_m <= top_m[0] + 30
    top_vp, top_density = float(np.median(vp[first])), np.median(density[first])
    above_vp = (
        np.full(len(above_m), given_m_s) if given_m_s else overburden_velocity(above_m, top_m[0], top_vp)
    )
    return above_vp, top_density * (above_vp / top_vp) ** GARDNER_POWER


def _complete_shear(vp: Floats, vs: Floats) -> Floats:
    """Castagna's mudrock line where there is no log, kept within what a solid can be."""
    mudrock = np.maximum((vp - 1360) / 1.16, vp / 4)
    return np.minimum(np.where(np.isfinite(vs), vs, mudrock), vp / 1.35)
