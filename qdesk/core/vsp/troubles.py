"""What the source and the receivers may still have done to each level's t*, after all that was treated."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.estimators.advice import joined
from qdesk.core.spectra.peaks import centroid_and_variance
from qdesk.core.stored import stored
from qdesk.core.vsp.fibre import crossing_samples
from qdesk.core.vsp.joint import JointFit
from qdesk.core.vsp.prepared import PreparedVsp, flattened
from qdesk.core.vsp.slopes import typical_inv_q
from qdesk.core.vsp.stretch import seen_drift

SUPPOSED_DRIFT = 0.05
SUPPOSED_GAUGE_M = 20.0
PARALLEL_SD, PARALLEL_PERIODS = 0.028, 5.0
"""The t* that parallel shear waves pass for, and how long it lasts, in periods; from elastic waves."""
TUBE_WAVE_SD, MONITOR_SD = 0.04, 0.02
"""What the subtraction of tube waves, and shaping by monitors, leave: shares of 1/Q, from full waves."""


@stored("vsp-troubles")
@dataclass(frozen=True, eq=False)
class Troubles:
    """The arrays have one row a good level."""

    offset_s: Floats
    """The t* that was put down to changes of source or coupling, and taken off."""
    spread_s: Floats
    """Times its transpose, the covariance of the errors that the treatments leave."""
    between_shots: bool
    step_m: tuple[float, ...]
    drift_s: Floats | None
    """What a drift of `SUPPOSED_DRIFT` in the source's frequencies would add; None if that is ruled out."""
    gauge_s: Floats | None
    """What a gauge of `SUPPOSED_GAUGE_M` would add; None unless this is a fibre of unknown gauge length."""
    doubt: str = ""
    drift: float = 0.0
    """Of the source's frequencies, as a share, where the spectra's shapes show one."""

    def allow_for(
        self, gain: Floats, used: Bools, sd: Floats, top_m: Floats, base_m: Floats
    ) -> tuple[Floats, list[str]]:
        """The wider standard deviation, and the flag, of intervals whose `1/Q = gain @ t*[used]`."""
        shared = np.linalg.norm(gain @ self.spread_s[used], axis=1)
        gauge = np.zeros(len(sd)) if self.gauge_s is None else np.abs(gain @ self.gauge_s[used])
        flags = [
            joined(
                self.doubt,
                "the source changes between shots" * bool(self.between_shots and shared[k] > 0.5 * sd[k]),
                *(
                    f"the wavelet changes abruptly at {z:.0f} m"
                    for z in self.step_m
                    if top_m[k] < z <= base_m[k]
                ),
                "depends on the gauge length, which is not given" * bool(gauge[k] > 0.7 * sd[k]),
            )
            for k in range(len(sd))
        ]
        return np.hypot(sd, shared), flags


def troubles_of(prepared: PreparedVsp, joint: JointFit) -> Troubles:
    offsets, shots, depth_m = prepared.offsets, prepared.levels.shots, prepared.depth_m[prepared.good]
    frequency_hz = prepared.good_wavelets.frequency_hz
    drift_s = gauge_s = None
    drift, spread_s = 0.0, offsets.spread_s
    if not (
        shots.is_single or shots.is_monitored or (prepared.channels is not None and not shots.last.any())
    ):
        order = shots.first[prepared.good] if shots.last.any() else depth_m
        along = (order - order.min()) / max(np.ptp(order), 1e-9)
        drift_s = _drift_s(prepared, joint) * along
        drift = 0.0 if offsets.patterns.size else seen_drift(prepared, joint, along)
        if drift:
            spread_s = (drift_s * drift / SUPPOSED_DRIFT / 1.5)[:, None]
    if prepared.channels is not None and prepared.gauge_m is None:
        gauge_m = min(SUPPOSED_GAUGE_M, np.ptp(depth_m) / 2)
        crossing_s = crossing_samples(depth_m, prepared.first_break_s[prepared.good], depth_m, gauge_m)
        # The slope of ln sinc(f τ) ≈ −(π f τ)² / 6, at the middle of each level's band.
        middle_hz = np.nan_to_num(centroid_and_variance(frequency_hz, joint.weight)[0])
        gauge_s = np.pi / 3 * middle_hz * crossing_s**2
    if prepared.tube_waves is not None:
        spread_s = np.c_[spread_s, _tube_wave_error_s(prepared, prepared.tube_waves, joint)]
    if shots.is_monitored:
        spread_s = np.c_[spread_s, MONITOR_SD * _smooth_t_star_s(prepared, joint)]
    if prepared.is_shear:
        spread_s = np.c_[spread_s, _parallel_wave_error_s(prepared)]
    return Troubles(
        offsets.of(joint.t_star_s),
        spread_s,
        offsets.between_shots,
        tuple(float(depth_m[level]) for level in offsets.step_levels),
        drift_s,
        gauge_s,
        joined(prepared.doubt, "the source seems to drift" * bool(drift)),
        drift,
    )


def _smooth_t_star_s(prepared: PreparedVsp, joint: JointFit) -> Floats:
    """From the source, at the well's mean Q."""
    time_s = prepared.rays.time_s[prepared.good]
    return typical_inv_q(time_s, joint.t_star_s, joint.sd_s) * time_s


def _tube_wave_error_s(prepared: PreparedVsp, tube_waves: Floats, joint: JointFit) -> Floats:
    """It grows over the levels whose windows a tube wave crossed."""
    good, window = prepared.good, prepared.window
    crossed = np.abs(window.cut(flattened(tube_waves[good], prepared.position[good], window))).max(axis=1)
    matters = crossed > 0.1 * np.abs(window.cut(prepared.good_flat)).max(axis=1)
    return TUBE_WAVE_SD * np.cumsum(np.gradient(_smooth_t_star_s(prepared, joint)) * matters)


def _parallel_wave_error_s(prepared: PreparedVsp) -> Floats:
    """Other shear waves run almost beside this one, and change it too slowly to show as scatter."""
    periods = prepared.rays.time_s[prepared.good] / prepared.period_s
    centres = np.arange(
        periods.min() - PARALLEL_PERIODS, periods.max() + PARALLEL_PERIODS, PARALLEL_PERIODS / 2
    )
    bumps = np.exp(-(((periods[:, None] - centres) / PARALLEL_PERIODS) ** 2))
    return PARALLEL_SD * prepared.period_s * bumps / np.linalg.norm(bumps, axis=1, keepdims=True)


def _drift_s(prepared: PreparedVsp, joint: JointFit) -> float:
    """The t* that moves the first arrivals' centroid as far as the drift would.

    They have lost some t* to the overburden, and that part of their shape does not drift.
    """
    wavelets = prepared.good_wavelets
    first = wavelets.amplitude[:3].mean(axis=0) * joint.band
    centroid_hz, variance = centroid_and_variance(wavelets.frequency_hz, first)
    whole_s = float(np.nan_to_num(centroid_hz / (np.pi * variance)))
    overburden_s = float(_smooth_t_star_s(prepared, joint)[0])
    return SUPPOSED_DRIFT * max(whole_s - overburden_s, whole_s / 2)
