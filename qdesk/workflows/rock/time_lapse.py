"""Saturation from repeated seismic surveys: Q between the same horizons in each, read off the curve."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.horizons.editing import horizon_on
from qdesk.core.messages import Flag
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rock.time_shifts import times_in_monitor
from qdesk.core.settings import option
from qdesk.core.stack.result import StackQ
from qdesk.core.stored import stored
from qdesk.workflows.kinds import HORIZON, STACK
from qdesk.workflows.rock.reservoir import SaturationSettings
from qdesk.workflows.rock.saturation import Saturation, compute_saturation
from qdesk.workflows.rock.surveys import survey_means
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.stack.settings import StackQSettings
from qdesk.workflows.stack.stack_q import stack_q
from qdesk.workflows.workflow import Input, Workflow


@stored("time-lapse-settings")
@dataclass(frozen=True)
class TimeLapseSettings:
    saturation: SaturationSettings = option(SaturationSettings(), "Rock", "The reservoir rock.")
    max_shift: float = option(
        16.0,
        "Largest time shift",
        "How far a horizon may move from the base survey to a later one; 0 keeps its times.",
        unit="ms",
        minimum=0,
        maximum=200,
    )
    q: StackQSettings = option(StackQSettings(), "Q", "How Q is measured in each survey.", advanced=True)


def time_lapse(
    surveys: Sequence[Seismic],
    horizons: Sequence[Horizon],
    settings: TimeLapseSettings,
    progress: Progress = SILENT,
) -> Saturation:
    """The horizons are those of the first survey, which is the base."""
    settings.saturation.curve()
    if settings.saturation.intrinsic:
        raise InputError(
            "Stacks give only the total 1/Q, so its intrinsic part", Flag("--intrinsic"), " cannot be used."
        )
    base = surveys[0]
    for number, survey in enumerate(surveys[1:], 2):
        if not _is_repeat(base, survey):
            raise InputError(
                f"Survey {number} does not have the base survey's traces and sample interval. Measure each "
                "survey with `qdesk stack-q`, and give the tables to `qdesk saturation`."
            )
    measured: list[StackQ] = []
    for index, survey in enumerate(surveys):
        part = progress.part(index / len(surveys), (index + 1) / len(surveys))
        if index:
            time_s = measured[0].time_s
            if settings.max_shift:
                time_s = times_in_monitor(base, survey, time_s, settings.max_shift / 1e3, part.part(0, 0.3))
            horizons = [horizon_on(survey.geometry, times_s) for times_s in time_s]
        try:
            measured.append(stack_q(survey, horizons, settings.q, part.part(0.3, 1)))
        except InputError as error:
            raise InputError(f"Survey {index + 1}: ", error.message) from error
    tables = [each.table() for each in measured]
    result = compute_saturation(tables, settings.saturation, means=_means(measured, tables))
    notes = [f"Survey {n}: " + warning for n, each in enumerate(measured, 1) for warning in each.warnings]
    return dataclasses.replace(result, warnings=(*result.warnings, *notes))


def _is_repeat(base: Seismic, survey: Seismic) -> bool:
    places = (
        (getattr(base.geometry, name), getattr(survey.geometry, name))
        for name in ("cdp", "inline", "crossline")
    )
    return survey.dt_s == base.dt_s and all(np.array_equal(*pair) for pair in places)


def _means(measured: Sequence[StackQ], tables: Sequence[Table]) -> list[Table]:
    """Each survey's means, with the error that its measurement found its traces to share."""
    means = []
    for each, table in zip(measured, tables, strict=True):
        mean, margin = each.mean_inv_q, each.mean_margin
        bounds = {"inv_q": mean, "inv_q_low": mean - margin, "inv_q_high": mean + margin}
        means.append(Table(survey_means(table).columns | bounds))
    return means


TIME_LAPSE = Workflow(
    "time-lapse",
    "Time-lapse saturation",
    "Measure Q between the same horizons in repeated surveys, and read the saturation and its change.",
    (
        Input("surveys", "Surveys, base first", STACK, many=True),
        Input("horizons", "Horizons", HORIZON, "--horizon", many=True),
    ),
    TimeLapseSettings,
    time_lapse,
    RESULT_TABLE,
)
