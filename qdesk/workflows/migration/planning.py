"""From gathers, models and settings to a migration that is ready to run."""

from typing import cast

import numpy as np

from qdesk.core.arrays import Bools
from qdesk.core.compensation.response import Mode, QFilter
from qdesk.core.data.seismic import Geometry, SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.core.gathers.sorting import Midpoints
from qdesk.core.messages import Flag
from qdesk.core.migration.filters import TraceFilters, highest_useful_hz
from qdesk.core.migration.kirchhoff import Kirchhoff, Limits
from qdesk.core.migration.survey import ImageGeometry, gather_columns, lay_out
from qdesk.core.migration.tables import build_earth
from qdesk.core.qmodel.coverage import check_times
from qdesk.core.qmodel.model import QModel
from qdesk.core.velocity.model import VelocityModel
from qdesk.workflows.migration.settings import MigrationSettings

_TRACES_TRIED = 300
_GATHER_BYTES = 20e6
_MOST_OUTPUT_BYTES = 4e9
_MOST_DEPTHS = 30_000


def plan_migration(
    gathers: Seismic,
    midpoints: Midpoints,
    velocity: VelocityModel,
    q_model: QModel | None,
    settings: MigrationSettings,
) -> tuple[Kirchhoff, tuple[str, ...]]:
    """The migration, and its warnings."""
    axis = gathers.time_axis
    survey = lay_out(gathers.geometry, midpoints, settings.offset_classes, settings.cmp_spacing_m)
    warnings = survey.warnings + velocity.check_covers(survey.places, axis.values()[-1])
    warnings += _check_q_model(q_model, survey.places, axis)
    highest_hz = min(settings.max_frequency_hz or _highest_hz(gathers), 0.5 / axis.step)
    depth, notes = _depth_axis(survey.places, velocity, axis, highest_hz, settings)
    aperture_m = settings.aperture_m or max(0.6 * depth.step * depth.count, 4 * survey.spacing_m.max())
    if aperture_m < 2 * survey.spacing_m.max():
        raise InputError(
            f"An aperture of {aperture_m:g} m barely reaches the next CMP, "
            f"{survey.spacing_m.max():.4g} m away. Give a wider one",
            Flag("--aperture"),
            ".",
        )
    has_gather = _choose_gathers(survey, depth, settings.gather_step)
    earth = build_earth(survey, velocity, q_model, depth, settings.table_step_m, aperture_m)
    filters = TraceFilters(
        axis,
        highest_hz,
        survey.frame.is_line,
        min(
            2 * settings.anti_alias * survey.spacing_m.max() * float(earth.slowness_s_m.max()),
            20 / highest_hz,
        ),
        QFilter(axis.step, cast(Mode, settings.mode), settings.max_gain_db, settings.reference_hz),
    )
    limits = Limits(aperture_m, settings.max_dip_deg, settings.max_angle_deg, settings.anti_alias)
    also_plain = settings.compare and q_model is not None
    return Kirchhoff(survey, earth, filters, limits, depth, has_gather, also_plain), warnings + notes


def _highest_hz(gathers: Seismic) -> float:
    # At random, because an even stride could take the same offset from every gather.
    numbers = np.unique(np.random.default_rng(0).integers(gathers.trace_count, size=_TRACES_TRIED))
    return highest_useful_hz(gathers.read(numbers), gathers.axis)


def _depth_axis(
    places: Geometry,
    velocity: VelocityModel,
    axis: SampleAxis,
    highest_hz: float,
    settings: MigrationSettings,
) -> tuple[SampleAxis, tuple[str, ...]]:
    times_s = np.linspace(0, max(axis.values()[-1], axis.step), 41)
    depths_m = velocity.depths_m(places.take(slice(None, None, 1 + len(places) // 200)), times_s)
    slowest_m_s = np.percentile(2 * np.diff(depths_m) / times_s[1], 5)
    coarsest_m = slowest_m_s / (4 * 0.8 * highest_hz)
    round_steps_m = np.outer(10.0 ** np.arange(-3, 2), (1, 2, 2.5, 4, 5)).ravel()
    step_m = settings.depth_step_m or float(round_steps_m[round_steps_m <= max(coarsest_m, 1e-3)].max())
    count = int((settings.max_depth_m or depths_m.max()) / step_m) + 1
    if not 2 <= count <= _MOST_DEPTHS:
        raise InputError(
            f"Steps of {step_m:g} m give an image of {count:,} depths, and it needs from 2 to "
            f"{_MOST_DEPTHS:,}. Change the depth step",
            Flag("--depth-step"),
            " or the deepest depth",
            Flag("--max-depth"),
            ".",
        )
    aliased = (
        f"A depth step of {step_m:g} m aliases frequencies above {slowest_m_s / 4 / step_m:.0f} Hz in the "
        f"slowest layers; {coarsest_m:.2g} m or less would keep them."
    )
    return SampleAxis(0.0, step_m, count, "depth"), (aliased,) if step_m > 1.5 * coarsest_m else ()


def _choose_gathers(survey: ImageGeometry, depth: SampleAxis, step: int | None) -> Bools:
    image_bytes = 4.0 * len(survey.places) * depth.count
    excess = image_bytes * len(survey.class_share) / _GATHER_BYTES
    columns = gather_columns(survey, step or int(np.ceil(excess if survey.frame.is_line else excess**0.5)))
    total_bytes = image_bytes * (1 + len(survey.class_share) * len(columns) / len(survey.places))
    if total_bytes > _MOST_OUTPUT_BYTES:
        raise InputError(
            f"The image and its gathers would take {total_bytes / 1000000000.0:.1f} GB of memory, and "
            f"the limit is {_MOST_OUTPUT_BYTES / 1000000000.0:.0f}. Keep fewer gathers",
            Flag("--gather-step"),
            ", raise the depth step",
            Flag("--depth-step"),
            ", or lessen the deepest depth",
            Flag("--max-depth"),
            ".",
        )
    return np.isin(np.arange(len(survey.places)), columns)


def _check_q_model(q_model: QModel | None, places: Geometry, axis: SampleAxis) -> tuple[str, ...]:
    if q_model is None:
        return ()
    outside = 0.0 if q_model.positions is None else 1 - q_model.positions.place(places).covered.mean()
    if outside > 0.5:
        raise InputError(
            f"The Q model does not cover the gathers: {outside:.0%} of the CMPs lie beyond it. Give a model "
            "of this survey, in its coordinates."
        )
    beyond = f"{outside:.1%} of the CMPs lie beyond the Q model, whose edge is used there."
    return q_model.warnings + ((beyond,) if outside else ()) + check_times(q_model, axis, extend=True)
