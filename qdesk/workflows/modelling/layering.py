"""The part of `vsp-q` that splits the measured loss with the well's logs."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Texts
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.estimators.advice import joined
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.modelling.matching import Arrivals, better_shift_m
from qdesk.core.modelling.preparation import SHORT_GAP_M, LoggedEarth
from qdesk.core.modelling.separation import LogErrors, MeasuredVsp, Reading, Split, split_loss
from qdesk.core.modelling.thin_layers import thin_layer_inv_q
from qdesk.core.modelling.upscaling import backus_blocks
from qdesk.core.progress import Progress
from qdesk.core.settings import option
from qdesk.core.spectra.lines import robust_scale
from qdesk.core.stored import stored
from qdesk.core.vsp.intervals import fit_rows
from qdesk.core.vsp.joint import fit_jointly
from qdesk.core.vsp.losses import Losses
from qdesk.core.vsp.repeating import SameProcessing
from qdesk.core.vsp.scatter import calibrated_sd
from qdesk.core.vsp.stretch import seen_drift
from qdesk.core.vsp.troubles import Troubles
from qdesk.workflows.kinds import WELL
from qdesk.workflows.modelling.logs import LogPreparation, block_option, preparation_option
from qdesk.workflows.workflow import Input

LOGS_INPUT = Input("logs", "Logs", WELL, "--logs", optional=True)
LEAST_COVERAGE, FULL_COVERAGE = 0.5, 0.9
ENOUGH_EXPLAINED = 0.6
LARGEST_USUAL_DRIFT = 0.12
USUAL_LOG_NOISE = (0.01, 0.06)
_SAMPLES_A_PERIOD = 8


@stored("layering-settings")
@dataclass(frozen=True)
class LayeringSettings:
    split: str = option(
        "iterate",
        "Split",
        Message(
            "With logs",
            Flag("--logs"),
            ": repeat the model until it matches the VSP, or subtract a lossless model's loss.",
        ),
        choices=("iterate", "subtract"),
        choice_labels={"iterate": "Match the VSP", "subtract": "Subtract a lossless model"},
        advanced=True,
    )
    block: float | None = block_option(advanced=True)
    log_shift: float = option(
        0.0,
        "Log shift",
        "Added to the logs' depths, to bring them to the VSP's datum.",
        unit="m",
        minimum=-15_000,
        maximum=15_000,
        advanced=True,
    )
    log_noise: float | None = option(
        None,
        "Log noise",
        "The random error of each log sample that the intrinsic error bars allow for; by default as much as "
        "the sonic's roughness could hide.",
        unit="%",
        minimum=0,
        maximum=30,
        advanced=True,
    )
    log_depth_error: float = option(
        1.0,
        "Log depth error",
        "The error in the logs' depths that the intrinsic error bars allow for.",
        unit="m",
        minimum=0,
        maximum=100,
        advanced=True,
    )
    logs: LogPreparation = preparation_option()


@stored("layering")
@dataclass(frozen=True, eq=False)
class Layering:
    """One value an interval, NaN where the logs do not reach; t* and traces are those of the good levels."""

    intrinsic: Floats
    low: Floats
    high: Floats
    thin_layer: Floats
    flag: Texts
    intrinsic_t_star_s: Floats
    stratigraphic_t_star_s: Floats
    field: Floats
    synthetic: Floats
    axis: SampleAxis
    """Of the traces, which are thinned to the band and scaled by the field's peak at each level."""
    warnings: tuple[str, ...] = ()

    def columns(self, inv_q: Floats, flag: Texts) -> dict[str, Floats | Texts]:
        """What the split adds to the rows of this total 1/Q."""
        return {
            "flag": np.array([joined(*pair) for pair in zip(flag, self.flag, strict=True)]),
            "inv_q_stratigraphic": inv_q - self.intrinsic,
            "inv_q_intrinsic": self.intrinsic,
            "inv_q_intrinsic_low": self.low,
            "inv_q_intrinsic_high": self.high,
            "q_intrinsic": 1 / np.where(self.intrinsic > 0, self.intrinsic, np.nan),
            "inv_q_thin_layer": self.thin_layer,
        }


def separate_layering(
    same: SameProcessing, well: Well, settings: LayeringSettings, progress: Progress
) -> Layering:
    rows = same.rows
    well, depth_m = (
        dataclasses.replace(well, depth_m=well.depth_m + settings.log_shift),
        same.measurement.depth_m,
    )
    if settings.log_shift and not (well.depth_m.min() < depth_m[-1] and well.depth_m.max() > depth_m[0]):
        raise InputError(
            f"After their shift of {settings.log_shift:+g} m",
            Flag("--log-shift"),
            f" the logs cover {well.depth_m.min():.0f} to {well.depth_m.max():.0f} m, and the receivers lie "
            f"from {depth_m[0]:.0f} to {depth_m[-1]:.0f} m.",
        )
    earth = settings.logs.earth(well)
    survey = _survey(same)
    ends_m = np.clip([rows.top_m, rows.base_m], *survey.field.depth_m[[0, -1]] + [-1e-6, 1e-6])
    coverage = earth.coverage(ends_m[0], np.maximum(ends_m[1], ends_m[0] + 1e-6))
    covered = (coverage >= LEAST_COVERAGE) & np.isfinite(rows.inv_q)
    uncovered = _describe_cover(earth, survey.field.depth_m)
    if not covered.any():
        raise InputError(
            f"{uncovered} No interval lies within them: choose others",
            Flag("--intervals"),
            ", or other logs.",
        )

    errors = LogErrors(
        _roughness(earth) if settings.log_noise is None else settings.log_noise / 100,
        settings.log_depth_error,
    )
    layers, iterate = backus_blocks(earth.layers, settings.block), settings.split == "iterate"
    split = split_loss(layers, earth.top_m, survey, iterate, errors, progress)
    stratigraphic = rows.inv_q - split.unbounded
    unexplained = float(np.clip(1 - np.nan_to_num(split.explained, nan=1) / ENOUGH_EXPLAINED, 0, 1))
    # Unlogged rock may be as layered as the logged rock is.
    usual = np.sqrt(np.mean(stratigraphic[covered] ** 2))
    guessed = (1 - coverage) * 2 * usual + unexplained * np.maximum(np.abs(stratigraphic), usual)
    margin = np.sqrt(_half_width_without_layering(same, split) ** 2 + split.log_margin**2 + guessed**2)

    sonic = earth.coverage(ends_m[0], np.maximum(ends_m[1], ends_m[0] + 1e-6), sonic_only=True)
    flags = [
        joined(
            f"the logs cover only {coverage[k]:.0%} of it" * bool(coverage[k] < FULL_COVERAGE),
            "its sonic was made from density" * bool(sonic[k] < 0.5 * coverage[k]),
            "layering alone explains more than the measured loss" * bool(split.unbounded[k] < 0),
            "intrinsic 1/Q not resolved" * bool(0 <= split.unbounded[k] <= margin[k]),
            "the synthetic does not match the VSP" * (unexplained > 0.5),
        )
        if covered[k]
        else "not split: the logs do not cover it" * bool(np.isfinite(rows.inv_q[k]))
        for k in range(len(covered))
    ]
    blank = np.where(covered, 0, np.nan)
    bands_hz = np.c_[rows.low_hz, rows.high_hz]
    logged = np.where(
        (survey.field.depth_m >= earth.top_m) & (survey.field.depth_m <= earth.base_m + SHORT_GAP_M),
        0,
        np.nan,
    )
    return Layering(
        split.intrinsic + blank,
        np.minimum(split.unbounded, split.intrinsic) - margin + blank,
        np.maximum(split.unbounded, split.intrinsic) + margin + blank,
        np.array([thin_layer_inv_q(earth, *each) for each in zip(*ends_m, bands_hz, strict=True)]) + blank,
        np.array(flags),
        split.intrinsic_t_star_s + logged,
        split.stratigraphic_t_star_s + logged,
        *_for_display(survey.field, split.synthetic),
        earth.warnings
        + (f"The logs miss part of the VSP. {uncovered}",) * bool(coverage.min() < FULL_COVERAGE)
        + _doubts(earth, same, split, unexplained, settings.log_shift),
    )


def _survey(same: SameProcessing) -> MeasuredVsp:
    prepared, rows, losses = same.prepared, same.rows, same.measurement.methods[0]
    good = prepared.good
    depth_m = prepared.depth_m[good]
    field = Arrivals(
        depth_m,
        prepared.traces[good],
        prepared.levels.axis,
        prepared.first_break_s[good],
        prepared.rays.vertical_time_s(depth_m) + (prepared.first_break_s - prepared.rays.time_s)[good],
        1 / prepared.period_s,
        float(np.nanmax(same.measurement.high_hz)),
    )

    def measure(traces: Floats) -> Reading:
        return Reading(*same.remeasure(_on_all_levels(same, traces)))

    spread = same.gain * np.minimum(losses.sd_s, 1)
    spread *= (rows.half_width / np.linalg.norm(spread, axis=1))[:, None]
    reading = Reading(rows.inv_q, losses.t_star_s)
    return MeasuredVsp(field, rows.top_m, rows.base_m, reading, spread @ spread.T, same.gain, measure)


def _on_all_levels(same: SameProcessing, good_traces: Floats) -> Floats:
    traces = np.zeros_like(same.prepared.traces)
    traces[same.prepared.good] = good_traces
    return traces


def _half_width_without_layering(same: SameProcessing, split: Split) -> Floats:
    """The field's own error bar, from the scatter, and the drift with band and window, that the synthetic
    does not share."""
    measurement, losses = same.measurement, same.measurement.methods[0]
    t_star_s = losses.t_star_s - split.stratigraphic_t_star_s
    sd_s = calibrated_sd(measurement.first_break_s[measurement.good], t_star_s, losses.sd_s)
    changes_s = same.variant_changes_s(_on_all_levels(same, split.synthetic))
    variants = tuple(
        dataclasses.replace(variant, t_star_s=variant.t_star_s - change_s)
        for variant, change_s in zip(measurement.variants, changes_s, strict=True)
    )
    measurement = dataclasses.replace(measurement, variants=variants, troubles=_troubles_left(same, split))
    rows = fit_rows(measurement, Losses(losses.name, t_star_s, sd_s), same.rows.top_m, same.rows.base_m)
    return np.hypot(rows.half_width, rows.inv_q - split.unbounded)


def _troubles_left(same: SameProcessing, split: Split) -> Troubles | None:
    """Beds can pass for a drift of the source. What the synthetic shows too is theirs, and is no error."""
    troubles, field = same.measurement.troubles, same.prepared.joint
    if troubles is None or troubles.drift_s is None or not troubles.drift:
        return troubles
    other = same.prepared.with_traces(_on_all_levels(same, split.synthetic))
    fit = fit_jointly(other.good_wavelets, other.reference, field.band, like=field)
    modelled = seen_drift(other, fit, np.abs(troubles.drift_s) / np.abs(troubles.drift_s).max())
    spread_s = troubles.spread_s.copy()
    spread_s[:, 0] *= min(abs(1 - modelled / troubles.drift), 1)
    return dataclasses.replace(troubles, spread_s=spread_s)


def _roughness(earth: LoggedEarth) -> float:
    """The white noise that would alone give the sonic its steps from sample to sample."""
    steps = np.diff(np.log(earth.layers.vp_m_s[earth.logged]))
    return float(np.clip(robust_scale(steps) / np.sqrt(2), *USUAL_LOG_NOISE))


def _describe_cover(earth: LoggedEarth, depth_m: Floats) -> str:
    gaps = " with gaps" * bool(earth.coverage(np.array([earth.top_m]), np.array([earth.base_m]))[0] < 0.98)
    return (
        f"The logs cover {earth.top_m:.0f} to {earth.base_m:.0f} m{gaps}, "
        f"and the receivers lie from {depth_m[0]:.0f} to {depth_m[-1]:.0f} m."
    )


def _doubts(
    earth: LoggedEarth, same: SameProcessing, split: Split, unexplained: float, log_shift_m: float
) -> tuple[str, ...]:
    rays = same.prepared.rays
    depth_m = same.measurement.depth_m
    ends_m = np.clip([earth.top_m, earth.base_m], depth_m[0], depth_m[-1])
    vertical_share = np.ptp(np.interp(ends_m, rays.depth_m, rays.below_source_m)) / max(np.ptp(ends_m), 1e-6)
    drift = (
        np.ptp(rays.vertical_time_s(ends_m)) / max(vertical_share * np.ptp(earth.layers.time_s(ends_m)), 1e-9)
        - 1
    )
    sine = np.median(rays.parameter_s_m * rays.local_velocity_m_s)
    shift_m = (
        better_shift_m(split.match, split.layers) if unexplained or not split.match.upgoing_sign else None
    )
    doubts = {
        f"Sonic and VSP times differ by {drift:+.0%}. Check that the logs are this well's.": (
            abs(drift) > LARGEST_USUAL_DRIFT
        ),
        Message(
            "The logs do not match the VSP. It lacks the reflections that the logged beds would give it, so "
            "the split is doubtful. Check the logs' datum",
            Flag("--log-shift"),
            " and their quality.",
            weight=Weight.SERIOUS,
        ): unexplained > 0.5 and shift_m is None,
        Message(
            f"The logs' datum may be off. They match the VSP better if {shift_m or 0:+g} m is added to their "
            "depths",
            Flag("--log-shift"),
            ".",
            remedy=Remedy("Shift the logs", {"--log-shift": f"{log_shift_m + (shift_m or 0):g}"}),
        ): (shift_m is not None),
        f"The rays are about {np.degrees(np.arcsin(min(sine, 1))):.0f}° from the vertical. The synthetic "
        "is vertical, so the stratigraphic loss is only approximate.": sine > 0.35,
        "The model did not settle. It misses the measured loss; use thicker intervals.": not split.settled,
    }
    return tuple(words for words, holds in doubts.items() if holds)


def _for_display(field: Arrivals, synthetic: Floats) -> tuple[Floats, Floats, SampleAxis]:
    axis = field.axis
    step = max(int(1 / (_SAMPLES_A_PERIOD * field.dominant_hz * axis.step)), 1)
    first = max(int((field.picks_s.min() - 0.1 - axis.start) / axis.step), 0)
    kept = slice(
        first, int((field.picks_s.max() + 0.5 * np.ptp(field.picks_s) + 0.2 - axis.start) / axis.step), step
    )
    peak = np.abs(field.traces[:, kept]).max(axis=1, keepdims=True) + 1e-30
    traces = [(each[:, kept] / peak).astype(np.float32) for each in (field.traces, synthetic)]
    return (
        traces[0],
        traces[1],
        SampleAxis(axis.start + first * axis.step, step * axis.step, traces[0].shape[1]),
    )
