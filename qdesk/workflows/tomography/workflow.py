"""The tomography job: pockets from the beds' contrasts, and the background from single events."""

import dataclasses
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rays.grid import Grid
from qdesk.core.tomography.anomalies import Z_95, Anomaly, Pocket
from qdesk.core.tomography.background import Background, fit_background
from qdesk.core.tomography.cells import column_places, vertical_times_s, water_cells
from qdesk.core.tomography.checkerboard import Checkerboard, squares
from qdesk.core.tomography.inversion import Problem
from qdesk.core.tomography.misfit import Sharing
from qdesk.core.tomography.paths import place_facets, trace_rays
from qdesk.core.tomography.picks import check_enough, outliers
from qdesk.core.tomography.probes import PROBE_WAVELENGTHS
from qdesk.core.velocity.model import VelocityModel
from qdesk.io.segy import write_segy
from qdesk.io.tables import write_table
from qdesk.workflows.gathers.conditioning_notes import chosen_conditioning
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.kinds import GATHERS, HORIZON
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.tomography.doubts import doubts
from qdesk.workflows.tomography.exclusions import Exclusion, are_kept
from qdesk.workflows.tomography.picking import WINDOW_PERIODS, pick_events
from qdesk.workflows.tomography.result import StationStack, Tomography
from qdesk.workflows.tomography.settings import TomographySettings
from qdesk.workflows.tomography.stacking import Stacked, stack_gathers
from qdesk.workflows.tomography.stretches import StretchInverter, invert_stretches
from qdesk.workflows.workflow import Extra, Input, Workflow

LEAST_BACKGROUND = 0.008
"""Contrasts may fall at least this far below zero, however lossless the background reads."""


def run_tomography(
    gathers: Seismic,
    velocity: VelocityModel,
    seabed: Horizon | None = None,
    settings: TomographySettings = TomographySettings(),  # noqa: B008
    progress: Progress = SILENT,
) -> Tomography:
    """Gridded 1/Q from prestack gathers, with no hint of where the anomalies are."""
    exclusions = [Exclusion.parse(text) for text in settings.exclude]
    if seabed is not None and settings.given_water_depth is not None:
        raise InputError(
            "Give a seabed", Flag("--seabed"), " or a water depth", Flag("--water-depth"), ", not both."
        )
    # Vectors this short run slower on several threads.
    with threadpool_limits(1):
        stacked = stack_gathers(gathers, velocity, settings, progress.part(0, 0.25))
        return _invert(stacked, seabed, exclusions, settings, progress)


def _invert(
    stacked: Stacked,
    seabed: Horizon | None,
    exclusions: list[Exclusion],
    settings: TomographySettings,
    progress: Progress,
) -> Tomography:
    survey, cells = stacked.survey, stacked.cells
    picked = pick_events(
        stacked, settings.picking, settings.execution, progress.part(0.25, 0.4, "Picking peak frequencies")
    )
    events, picks = picked.events, picked.picks
    kept = ~outliers(picks, events, settings.outlier_limit) & are_kept(
        exclusions, stacked.centres_m, events, picks
    )
    check_enough(kept)

    progress.report(0.4, "Tracing rays")
    medium = survey.medium(cells)
    facets = place_facets(
        medium, stacked.centres_m[events.station], events.time_s, events.slope_s_m, stacked.is_migrated
    )
    rays = trace_rays(medium, cells, facets, picks, stacked.is_migrated, progress=progress.part(0.4, 0.43))
    time_s, ray_s = vertical_times_s(medium, cells), rays.forward(np.ones(cells.shape))
    depth_m = (
        np.zeros(len(survey.places)) if settings.given_water_depth == 0 else stacked.gathers.water_depth_m
    )
    water = water_cells(survey, medium, cells, time_s, seabed, depth_m)
    sharing = Sharing.of(picks.take(kept), events, ray_s[kept], stacked.wavelength_m)
    problem = Problem(
        rays.take(kept), picks.error_s[kept], sharing, ~water, stacked.band.period_s, stacked.wavelength_m
    )
    if not problem.shadow_s(np.ones(cells.shape)).any():
        raise InputError(
            "Every reflection lies in the water. Check the water depth", Flag("--water-depth"), "."
        )

    least_excess = -max(fit_background(problem, picks.t_star_s[kept]).mean.inv_q, LEAST_BACKGROUND)
    pattern, square_m = squares(cells, stacked.wavelength_m, settings.checkerboard_size)
    inverter = StretchInverter(
        stacked, settings, exclusions, ~water, least_excess, pattern if settings.checkerboard else None
    )
    found = invert_stretches(inverter, progress.part(0.45, 0.97))
    background = fit_background(problem, picks.t_star_s[kept] - problem.shadow_s(found.excess))

    def model(excess: Floats) -> Floats:
        return (np.maximum(background.inv_q + excess, 0) * ~water).astype(np.float32)

    coverage = found.coverage + problem.rays.coverage()
    inv_q, source_s = model(found.excess), background.misfit.constant_s(background.residual_s)
    picks = dataclasses.replace(picks, t_star_s=picks.t_star_s - source_s, time_s=ray_s, kept=kept)
    anomalies, numbers = _anomalies(found.pockets, cells, time_s, background, ~water)
    layers = min(np.flatnonzero(coverage.any(axis=(0, 1)))[-1] + 2, cells.shape[2])
    above = np.s_[..., :layers]
    checkerboard = None
    if settings.checkerboard:
        checkerboard = Checkerboard(model(pattern)[above], model(found.pattern)[above], square_m)
    length_m, thickness_m = (stacked.wavelength_m * each for each in PROBE_WAVELENGTHS)
    result = Tomography(
        survey.frame,
        dataclasses.replace(cells, shape=(*cells.shape[:2], int(layers))),
        column_places(survey, cells),
        settings.picking.cmp_spacing is not None,
        inv_q[above],
        coverage[above].astype(np.int32),
        time_s[above].astype(np.float32),
        water[above],
        background.mean,
        anomalies,
        numbers[above],
        StationStack(stacked.stack, survey.axis, stacked.columns, events, facets),
        picks,
        picks.t_star_s - rays.forward(inv_q),
        float(picked.calibration.peak_hz(np.array([source_s]))[0]),
        stacked.band.period_s,
        stacked.kind,
        found.regularisation,
        checkerboard,
        (),
        found.contrasts,
        (found.faintest_m * np.gradient(time_s, cells.step_m[2], axis=2))[above].astype(np.float32),
        (length_m, thickness_m),
        stacked.gathers.conditioning,
    )
    warnings = (*survey.warnings, *doubts(result, stacked, picked, background), *stacked.gathers.warnings)
    return dataclasses.replace(result, warnings=warnings)


def _anomalies(
    pockets: list[Pocket], cells: Grid, time_s: Floats, background: Background, rock: Bools
) -> tuple[tuple[Anomaly, ...], Ints]:
    """In order of x, with each cell's anomaly number from 1, or 0."""
    pockets, numbers = (
        sorted(pockets, key=lambda each: each.fit.lens.centre_m),
        np.zeros(cells.shape, np.int32),
    )
    for number, pocket in enumerate(pockets, 1):
        numbers[pocket.cells_inside(cells) & rock] = number
    error = (background.mean.high - background.mean.inv_q) / Z_95
    return tuple(each.described(cells, time_s, background.inv_q, error) for each in pockets), numbers


def _chosen(result: Tomography) -> dict[str, Any]:
    return chosen_conditioning(result.conditioning) | {
        "--gather-type": result.gather_type,
        "--cell-width": round(result.cells.step_m[0], 1),
        "--cell-height": round(result.cells.step_m[2], 1),
        "--window": round(1e3 * WINDOW_PERIODS * result.period_s),
        "--regularisation": round(result.regularisation, 2),
    }


def _write_volume(result: Tomography, path: Path) -> None:
    write_segy(result.volume(), path, "1/Q from tomography. Cells without rays hold the background.")


TOMOGRAPHY = Workflow(
    "tomography",
    "Q tomography",
    "Gridded 1/Q from prestack gathers and a velocity model, with its anomalies listed.",
    (
        Input(
            "gathers",
            "Gathers",
            dataclasses.replace(GATHERS, suits=lambda s: s.geometry.layout is Layout.GATHERS),
        ),
        Input("velocity", "Velocity", VELOCITY, "--velocity"),
        Input("seabed", "Seabed", HORIZON, "--seabed", optional=True),
    ),
    TomographySettings,
    run_tomography,
    {**RESULT_TABLE, ".sgy": _write_volume},
    extras=(
        Extra(
            "anomalies",
            "Also write the anomalies to this CSV file.",
            lambda result, path: write_table(result.anomaly_table(), path),
            "--anomalies",
        ),
        Extra(
            "picks",
            "Also write the picks and their residuals to this CSV file.",
            lambda result, path: write_table(result.pick_table(), path),
            "--picks",
        ),
    ),
    describe=Tomography.summary,
    evidence={
        "anomalies": Tomography.anomaly_table,
        "contrasts": Tomography.contrast_table,
        "picks": Tomography.pick_table,
    },
    chosen=_chosen,
)
