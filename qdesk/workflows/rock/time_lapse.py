"""Saturation from repeated surveys: Q between horizons in the base, and each later survey's change of t*.

The surveys share their beds, and so their tuning. A change is thus known far better than either Q.
"""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Texts
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table, q_columns
from qdesk.core.errors import InputError
from qdesk.core.estimators.advice import joined
from qdesk.core.messages import Flag
from qdesk.core.progress import SILENT, Progress
from qdesk.core.repeats.result import flag_texts
from qdesk.core.settings import option
from qdesk.core.stack.result import StackQ
from qdesk.core.stored import stored
from qdesk.workflows.kinds import HORIZON, STACK
from qdesk.workflows.repeats.intervals import IntervalChange, interval_change
from qdesk.workflows.repeats.settings import RepeatSettings
from qdesk.workflows.rock.reservoir import SaturationSettings
from qdesk.workflows.rock.saturation import Saturation, compute_saturation
from qdesk.workflows.rock.surveys import Q_COLUMNS, q_bounds, survey_means
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.stack.settings import StackQSettings
from qdesk.workflows.stack.stack_q import stack_q
from qdesk.workflows.workflow import Input, Workflow


@stored("stack-saturation-settings")
@dataclass(frozen=True)
class StackSaturationSettings(SaturationSettings):
    """Stacks give only the total 1/Q, so the form does not offer its intrinsic part."""

    intrinsic: bool = option(False, "Intrinsic loss alone", "Not for stacks.", in_form=False)


@stored("time-lapse-settings")
@dataclass(frozen=True)
class TimeLapseSettings:
    saturation: SaturationSettings = option(StackSaturationSettings(), "Rock", "The reservoir rock.")
    max_shift: float = option(
        50.0,
        "Largest time shift",
        "How far a horizon may move from the base survey to a later one; 0 keeps its times.",
        unit="ms",
        minimum=0,
        maximum=200,
        section="Measurement",
    )
    q: StackQSettings = option(StackQSettings(), "Q", "How Q is measured in the base survey.", advanced=True)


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
    q, count = settings.q, len(surveys)
    repeat = RepeatSettings(None, q.average, settings.max_shift, q.band, q.execution)
    changes: list[IntervalChange] = []
    number = 1
    try:
        base = stack_q(surveys[0], horizons, q, progress.part(0, 1 / count))
        for number, monitor in enumerate(surveys[1:], 2):
            part = progress.part((number - 1) / count, number / count)
            changes.append(interval_change(surveys[0], monitor, base, repeat, part))
    except InputError as error:
        raise InputError(f"Survey {number}: ", error.message) from error
    first = base.table()
    bounds = (base.mean_inv_q + side * base.mean_margin for side in (0, -1, 1))
    first_means = Table(survey_means(first).columns | dict(zip(Q_COLUMNS, bounds, strict=True)))
    tables = [first, *(_later(first, base, each) for each in changes)]
    means = [first_means] + [
        Table(survey_means(table).columns | dict(zip(Q_COLUMNS, _sum(first_means, each.mean), strict=True)))
        for table, each in zip(tables[1:], changes, strict=True)
    ]
    result = compute_saturation(tables, settings.saturation, means=means)
    notes = [
        f"Survey {n}: " + warning
        for n, warnings in enumerate((base.warnings, *(each.warnings for each in changes)), 1)
        for warning in warnings
    ]
    rock, intervals = settings.saturation, len(base.inv_q)
    return dataclasses.replace(
        result,
        rows=_with_changes(result.rows, [_as_rows(each.inv_q) for each in changes], intervals, rock),
        means=_with_changes(result.means, [each.mean for each in changes], intervals, rock),
        warnings=(*result.warnings, *notes),
    )


def _as_rows(values: Floats) -> Floats:
    """From anything × intervals × traces to anything × the rows of a table."""
    return np.swapaxes(values, -1, -2).reshape(*values.shape[:-2], -1)


def _sum(base: Table, change: Floats) -> tuple[Floats, Floats, Floats]:
    """The base's 1/Q and a change, each with its bounds."""
    inv_q, low, high = q_bounds(base)
    total = inv_q + change[0]
    return (
        total,
        total - np.hypot(inv_q - low, change[0] - change[1]),
        total + np.hypot(high - inv_q, change[2] - change[0]),
    )


def _later(first: Table, base: StackQ, change: IntervalChange) -> Table:
    """The base's rows, as they are in a later survey. Doubts about the base's Q are doubts about this too."""
    inv_q, low, high = _sum(first, _as_rows(change.inv_q))
    pairs = list(
        zip(first.columns["flag"].tolist(), flag_texts(_as_rows(change.flags)).tolist(), strict=True)
    )
    spelt = {pair: joined(*pair) for pair in set(pairs)}
    flags: Texts = np.array([spelt[pair] for pair in pairs], dtype=object)
    base_ms = np.round(first.numbers("base_ms") + 1e3 * _as_rows(np.cumsum(change.stretch_s, axis=0)), 3)
    top_ms = np.round(base_ms - 1e3 * _as_rows(np.diff(base.time_s, axis=0) + change.stretch_s), 3)
    times = {"top_ms": top_ms, "base_ms": base_ms}
    return Table(first.columns | times | q_columns(base.method, inv_q, low, high, ()) | {"flag": flags})


def _with_changes(table: Table, changes: list[Floats], intervals: int, rock: SaturationSettings) -> Table:
    """The measured changes and their bounds, in place of those that would take the surveys as independent."""
    if not changes:
        return table
    kept = slice(None) if rock.interval is None else slice(rock.interval - 1, None, intervals)
    change = np.hstack([np.zeros_like(changes[0][:, kept]), *(each[:, kept] for each in changes)])
    per_survey = len(table) // (len(changes) + 1)
    curve, base = rock.curve(), np.tile(np.array(q_bounds(table))[:, :per_survey], len(changes) + 1)
    columns = dict(zip(("inv_q_change", "inv_q_change_low", "inv_q_change_high"), change, strict=True))

    def sw_changes(before: Floats, by: Floats) -> Floats:
        """On both branches. A bound that leaves the curve stops at its end."""
        start, end = (
            np.array(curve.saturations(np.clip(each - rock.other_loss, 0, curve.peak[1] * (1 - 1e-9))))
            for each in (before, before + by)
        )
        return end - start

    middle = sw_changes(base[0], change[0])
    by_change, by_base = (
        np.array([middle, *ends]) - middle
        for ends in (
            [sw_changes(base[0], each) for each in change[1:]],
            [sw_changes(each, change[0]) for each in base[1:]],
        )
    )
    down, up = (np.hypot(side(by_change, axis=0), side(by_base, axis=0)) for side in (np.min, np.max))
    for branch, name in enumerate(("sw_change", "sw_other_change")):
        columns[f"{name}_low"] = middle[branch] - down[branch]
        columns[f"{name}_high"] = middle[branch] + up[branch]
    return Table(table.columns | columns)


def _describe(result: Saturation) -> list[str]:
    means = result.means
    if not means.has("inv_q_change"):
        return []
    names = ("survey", "interval", "inv_q_change", "inv_q_change_low", "inv_q_change_high", "sw_change")
    return [
        f"Survey {survey:g}, interval {interval:g}: mean 1/Q changes by {change:+.4f} (95%: {low:.4f} to "
        f"{high:.4f})" + (f", Sw by {sw:+.2f} on the lower branch." if np.isfinite(sw) else ".")
        for survey, interval, change, low, high, sw in zip(*map(means.numbers, names), strict=True)
        if survey > 1
    ]


TIME_LAPSE = Workflow(
    "time-lapse",
    "Time-lapse saturation",
    "Measure Q between horizons and its change in repeated surveys, and read the saturation and its change.",
    (
        Input("surveys", "Surveys, base first", STACK, many=True),
        Input("horizons", "Horizons", HORIZON, "--horizon", many=True),
    ),
    TimeLapseSettings,
    time_lapse,
    RESULT_TABLE,
    describe=_describe,
    evidence={"means": lambda result: result.spelled(result.means)},
)
