"""Interval Q from a raw VSP."""

import dataclasses
from functools import partial

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.estimators.advice import joined
from qdesk.core.estimators.estimator import Estimator
from qdesk.core.messages import Flag
from qdesk.core.progress import SILENT, Progress
from qdesk.core.vsp.boundaries import automatic_boundaries
from qdesk.core.vsp.converted import prepare_converted
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.core.vsp.intervals import IntervalQ, fit_rows, judge, levels_within
from qdesk.core.vsp.losses import METHODS, Method
from qdesk.core.vsp.measurement import Measurement, measure_levels
from qdesk.core.vsp.preparation import prepare_vsp
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.repeating import SameProcessing
from qdesk.core.vsp.two_depths import compare_depths
from qdesk.io.las import write_q_las
from qdesk.io.tables import write_table
from qdesk.workflows.kinds import TOPS
from qdesk.workflows.modelling.layering import LOGS_INPUT, separate_layering
from qdesk.workflows.vsp.evidence import EVIDENCE, level_table
from qdesk.workflows.vsp.inputs import SURVEY_INPUTS
from qdesk.workflows.vsp.recent import NOTHING_KEPT, RECENT, Recent
from qdesk.workflows.vsp.result import VspProfile, fit_shear_rows
from qdesk.workflows.vsp.settings import VspQSettings
from qdesk.workflows.vsp.source_notes import source_warnings
from qdesk.workflows.workflow import Extra, Input, Workflow

MOST_ROWS = 200
_DEFAULTS = VspQSettings()


def measure_vsp_q(
    vsp: Seismic,
    settings: VspQSettings = _DEFAULTS,
    first_breaks: FirstBreaks | None = None,
    deviation: Table | None = None,
    tops: Table | None = None,
    progress: Progress = SILENT,
    recent: Recent = NOTHING_KEPT,
    logs: Well | None = None,
    monitor: Seismic | None = None,
) -> VspProfile:
    """Interval Q with 95% intervals. First breaks, band and intervals are automatic unless given.

    With `logs`, the loss is also split into its intrinsic and stratigraphic parts.
    """
    if logs is not None and settings.uncorrected:
        raise InputError(
            "The split by the logs",
            Flag("--logs"),
            " removes the formula's bias, so it cannot be uncorrected",
            Flag("--uncorrected"),
            ".",
        )
    measuring, splitting, shearing = _shares(progress, logs is not None, settings.converted is not None)
    prepared = recent.of(
        prepare_vsp,
        vsp,
        settings.preparation,
        first_breaks,
        deviation,
        monitor,
        progress=measuring.part(0, 0.4),
    )
    others = (
        each() for each in METHODS.values() if settings.all_methods and each is not type(settings.method)
    )
    methods, corrected = (settings.method, *others), not settings.uncorrected
    measurement = recent.of(
        measure_levels, prepared, methods, settings.band, corrected, progress=measuring.part(0.4, 0.8)
    )
    measuring.report(0.8, "Fitting the intervals")
    top_m, base_m, formations, placed_sd_s = _choose_intervals(measurement, settings, tops)
    results: list[IntervalQ] = []
    for method, losses in zip(methods, measurement.methods, strict=True):
        measuring.report(0.8 + 0.2 * len(results) / len(methods))
        rows = fit_rows(measurement, losses, top_m, base_m, placed_sd_s)
        if isinstance(method, Estimator) and settings.uncorrected:
            rows = _by_closed_form(prepared, measurement, method, rows)
        results.append(rows)
    if not np.isfinite(results[0].inv_q).any():
        raise InputError(
            f"No interval holds two levels with signal. The usable levels lie between "
            f"{measurement.depth_m[0]:.0f} and {measurement.depth_m[-1]:.0f} m, "
            f"{measurement.spacing_m:.0f} m apart."
        )
    warnings = prepared.warnings + source_warnings(measurement, results[0])
    profile = VspProfile(measurement, tuple(results), formations=formations, warnings=warnings)
    if logs is not None:
        same = SameProcessing(prepared, measurement, settings.method, results[0])
        layering = separate_layering(same, logs, settings.layering, splitting)
        warnings = profile.warnings + layering.warnings
        profile = dataclasses.replace(profile, layering=layering, warnings=warnings)
    if settings.converted is None:
        return profile
    shearing.report(0, "Following the shear wave")
    converted = recent.of(
        _measure_converted,
        prepared,
        settings.converted,
        settings.method,
        corrected,
        progress=shearing,
    )
    return dataclasses.replace(profile, converted=converted, shear=fit_shear_rows(converted, top_m, base_m))


def _shares(progress: Progress, has_logs: bool, has_shear: bool) -> tuple[Progress, Progress, Progress]:
    """Of measuring, of the split by the logs, and of the shear wave, which run in that order."""
    ends = np.cumsum([1, 3 * has_logs, has_shear]) / (1 + 3 * has_logs + has_shear)
    return progress.part(0, ends[0]), progress.part(ends[0], ends[1]), progress.part(ends[1], 1)


def _measure_converted(
    prepared: PreparedVsp, seed: tuple[float, float], method: Method, corrected: bool, progress: Progress
) -> Measurement:
    event = prepare_converted(prepared, seed[0], seed[1] / 1000)
    return measure_levels(event, (method,), None, corrected, progress)


def _choose_intervals(
    measurement: Measurement, settings: VspQSettings, tops: Table | None
) -> tuple[Floats, Floats, tuple[str, ...], Floats | None]:
    """Tops, bases, names, and the doubt in the times of automatic boundaries.

    Given boundaries take precedence over tops, and limit a sliding window's range.
    """
    first_m, last_m = measurement.depth_m[[0, -1]]
    boundary_m = np.array(settings.intervals, float)
    names: list[str] = []
    if len(boundary_m):
        if not 2 <= len(boundary_m) <= MOST_ROWS or np.any(np.diff(boundary_m) <= 0):
            raise InputError(
                "Boundaries",
                Flag("--intervals"),
                f" must be 2 to {MOST_ROWS} depths, each deeper than the last.",
            )
        first_m, last_m = boundary_m[[0, -1]]
    if settings.sliding is not None:
        return *_sliding(first_m, last_m, settings.sliding, measurement.spacing_m), (), None
    if len(boundary_m) == 0 and tops is not None:
        boundary_m, names = _between_tops(tops, first_m, last_m, measurement.spacing_m)
    elif len(boundary_m) == 0:
        boundary_m, placed_sd_s = automatic_boundaries(measurement)
        return boundary_m[:-1], boundary_m[1:], (), placed_sd_s
    return boundary_m[:-1], boundary_m[1:], tuple(names), None


def _sliding(first_m: float, last_m: float, thickness_m: float, spacing_m: float) -> tuple[Floats, Floats]:
    room_m = last_m - first_m - thickness_m
    if room_m < 0 or thickness_m < spacing_m:
        raise InputError(
            "The sliding window",
            Flag("--sliding"),
            f" must be {spacing_m:.0f} to {last_m - first_m:.0f} m thick.",
        )
    steps = min(int(np.ceil(room_m / max(thickness_m / 6, spacing_m))), MOST_ROWS - 1)
    top_m = np.linspace(first_m, first_m + room_m, steps + 1)
    return top_m, top_m + thickness_m


def _between_tops(tops: Table, first_m: float, last_m: float, spacing_m: float) -> tuple[Floats, list[str]]:
    known = np.flatnonzero(np.isfinite(tops.numbers("depth_m")))
    depth_m, first_at = np.unique(tops.numbers("depth_m")[known], return_index=True)
    inner_m = depth_m[(depth_m > first_m + spacing_m / 2) & (depth_m < last_m - spacing_m / 2)]
    if not 0 < len(inner_m) < MOST_ROWS:
        raise InputError(
            f"{len(inner_m)} of the tops lie among the receivers, between {first_m:.0f} and {last_m:.0f} m; "
            f"1 to {MOST_ROWS - 1} are needed. Check their depth unit."
        )
    boundary_m = np.r_[first_m, inner_m, last_m]
    names = ["", *map(str, tops.columns["name"][known][first_at])]
    return boundary_m, [names[at] for at in np.searchsorted(depth_m, (boundary_m[:-1] + boundary_m[1:]) / 2)]


def _by_closed_form(
    prepared: PreparedVsp, measurement: Measurement, estimator: Estimator, rows: IntervalQ
) -> IntervalQ:
    inv_q, half_width = np.full((2, len(rows.top_m)), np.nan)
    for at in np.flatnonzero(np.isfinite(rows.inv_q)):
        depth_m = measurement.depth_m[levels_within(measurement, rows.top_m[at], rows.base_m[at])]
        try:
            pair = compare_depths(prepared, depth_m[0], depth_m[-1], estimator, measurement.band_hz, False, 0)
        except InputError:
            continue  # The row's flag says that it was not measured.
        inv_q[at], half_width[at] = pair.inv_q, pair.inv_q_high - pair.inv_q
    flags, advice = zip(
        *(judge(measurement, *row) for row in zip(rows.top_m, rows.base_m, inv_q, half_width, strict=True)),
        strict=True,
    )
    flag = np.array(
        [joined(each, "uncorrected: the interval leaves out the formula's bias") for each in flags]
    )
    varied = rows.varied_inv_q + (inv_q - rows.inv_q)[:, None]
    return dataclasses.replace(
        rows, inv_q=inv_q, half_width=half_width, flag=flag, advice=np.array(advice), varied_inv_q=varied
    )


VSP_Q = Workflow(
    "vsp-q",
    "Q profile",
    "Interval Q from a VSP. First breaks, band and intervals are automatic unless given.",
    (
        *SURVEY_INPUTS,
        Input("tops", "Tops", TOPS, "--tops", optional=True),
        LOGS_INPUT,
    ),
    VspQSettings,
    partial(measure_vsp_q, recent=RECENT),
    {
        ".csv": lambda profile, path: write_table(profile.written(), path),
        ".las": lambda profile, path: write_q_las(profile.table(), path),
    },
    extras=(
        Extra(
            "levels",
            "Also write each level's pick, signal-to-noise ratio and t*, or why it was left out.",
            lambda profile, path: write_table(level_table(profile.measurement), path),
            "--levels",
        ),
    ),
    describe=VspProfile.describe,
    evidence=EVIDENCE,
    chosen=VspProfile.chosen,
)
