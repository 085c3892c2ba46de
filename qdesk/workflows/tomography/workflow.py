"""The tomography job: picks, rays, inversion, anomalies and checks."""

import dataclasses
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from threadpoolctl import threadpool_limits

from qdesk.core.arrays import Bools
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rays.grid import Grid
from qdesk.core.tomography.anomalies import background_loss, find_anomalies
from qdesk.core.tomography.cells import column_places, vertical_times_s, water_cells
from qdesk.core.tomography.checkerboard import run_checkerboard
from qdesk.core.tomography.inversion import Problem, invert
from qdesk.core.tomography.misfit import Sharing, numbered
from qdesk.core.tomography.paths import cell_times, place_facets
from qdesk.core.tomography.picks import check_enough, outliers
from qdesk.core.tomography.survey import RayGeometry
from qdesk.core.velocity.model import VelocityModel
from qdesk.io.segy import write_segy
from qdesk.io.tables import write_table
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.kinds import GATHERS, HORIZON
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.tomography.doubts import doubts
from qdesk.workflows.tomography.exclusions import Exclusion
from qdesk.workflows.tomography.picking import Picked, pick_gathers
from qdesk.workflows.tomography.result import StationStack, Tomography
from qdesk.workflows.tomography.settings import TomographySettings
from qdesk.workflows.workflow import Extra, Input, Workflow

PATCH_WAVELENGTHS = 4


def run_tomography(
    gathers: Seismic,
    velocity: VelocityModel,
    seabed: Horizon | None = None,
    settings: TomographySettings = TomographySettings(),  # noqa: B008
    progress: Progress = SILENT,
) -> Tomography:
    """Gridded 1/Q from prestack gathers, with no hint of where the anomalies are."""
    exclusions = [Exclusion.parse(text) for text in settings.exclude]
    if seabed is not None and settings.water_depth is not None:
        raise InputError(
            "Give a seabed", Flag("--seabed"), " or a water depth", Flag("--water-depth"), ", not both."
        )
    survey = RayGeometry.of(gathers, velocity, settings.picking.cmp_spacing)
    picked = pick_gathers(gathers, survey, settings.picking, settings.execution, progress.part(0, 0.45))
    events, picks = picked.events, picked.picks
    kept = ~outliers(picks, events, settings.outlier_limit)
    for exclusion in exclusions:
        kept &= ~exclusion.holds(picked.centres_m[events.station], events.time_s)[picks.event]
    check_enough(kept)

    progress.report(0.45, "Tracing rays")
    migrated = picked.kind in ("migrated", "destretched")
    medium = survey.medium(picked.cells)
    facets = place_facets(medium, picked.centres_m[events.station], events.time_s, events.slope_s_m, migrated)
    cells = _down_to(picked.cells, facets.point_m[picks.event, 2].max())
    times_s = cell_times(medium, cells, facets, picks, migrated, progress.part(0.45, 0.52, "Tracing rays"))
    places, time_s = column_places(survey, cells), vertical_times_s(medium, cells)
    water = water_cells(survey, medium, cells, time_s, seabed, settings.water_depth)
    problem = _problem(picked, cells, times_s[kept], kept, water)
    coverage = np.bincount(problem.times_s.indices, minlength=cells.size).reshape(cells.shape)
    if not (coverage * ~water).any():
        raise InputError(
            "Every reflection lies in the water. Check the water depth", Flag("--water-depth"), "."
        )

    # Vectors this short run slower on several threads.
    with threadpool_limits(1):
        inverting = progress.part(0.52, 0.76 if settings.checkerboard else 0.98, "Inverting")
        solution = invert(problem, picks.t_star_s[kept], settings.regularisation, inverting)
        anomalies, numbers = find_anomalies(problem, solution, coverage > 0, settings.min_contrast)
        background = background_loss(problem, solution, ~scipy.ndimage.binary_dilation(numbers > 0))
        checkerboard = None
        if settings.checkerboard:
            testing = progress.part(0.76, 0.98, "Checkerboard test")
            checkerboard = run_checkerboard(
                problem, solution, background.inv_q, settings.checkerboard_size, testing
            )

    source_s = solution.misfit.constant_s(solution.residual_s)
    inv_q = np.where((coverage > 0) | water, solution.inv_q, solution.background).astype(np.float32)
    picks = dataclasses.replace(
        picks, t_star_s=picks.t_star_s - source_s, time_s=times_s.sum(axis=1), kept=kept
    )
    result = Tomography(
        survey.frame,
        cells,
        places,
        settings.picking.cmp_spacing is not None,
        inv_q,
        coverage.astype(np.int32),
        time_s.astype(np.float32),
        water,
        background,
        anomalies,
        numbers,
        StationStack(picked.stack, survey.axis, picked.columns, events, facets),
        picks,
        picks.t_star_s - times_s @ inv_q.ravel(),
        float(picked.calibration.peak_hz(np.array([source_s]))[0]),
        problem.period_s,
        picked.kind,
        solution.regularisation,
        checkerboard,
        survey.warnings,
    )
    return dataclasses.replace(result, warnings=survey.warnings + doubts(result, picked, solution))


def _down_to(cells: Grid, depth_m: float) -> Grid:
    layers = int(np.clip(depth_m // cells.step_m[2] + 2, 2, cells.shape[2]))
    return dataclasses.replace(cells, shape=(*cells.shape[:2], layers))


def _problem(picked: Picked, cells: Grid, times_s: Any, kept: Bools, water: Bools) -> Problem:
    events, picks = picked.events, picked.picks.take(kept)
    reflector = events.reflector[picks.event]
    blocks = picks.midpoint_m // (PATCH_WAVELENGTHS * picked.wavelength_m)
    ray_s = times_s.sum(axis=1).astype(float)
    squeeze = np.clip(1 - events.time_s[picks.event] / ray_s, 0, 1)
    groups = numbered(reflector), numbered(reflector, blocks), numbered(picks.event)
    return Problem(
        cells,
        times_s,
        picks.error_s,
        Sharing(*groups, picks.spread_class, ray_s, squeeze),
        ~water,
        picked.calibration.window.band.period_s,
        picked.wavelength_m,
    )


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
    evidence={"anomalies": Tomography.anomaly_table, "picks": Tomography.pick_table},
)
