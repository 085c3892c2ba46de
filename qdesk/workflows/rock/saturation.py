"""Water saturation from measured 1/Q, in one survey or over several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints, Texts
from qdesk.core.data.table import Table, Tabular
from qdesk.core.errors import InputError
from qdesk.core.estimators.advice import joined
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rock.saturation import SaturationCurve
from qdesk.core.stored import stored
from qdesk.workflows.kinds import Kind, table_of
from qdesk.workflows.rock import surveys
from qdesk.workflows.rock.reservoir import SaturationSettings
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow

_MOST_DESCRIBED = 3


@stored("saturation")
@dataclass(frozen=True, eq=False)
class Saturation(Tabular):
    rows: Table
    """A row a position, survey and interval. Its `flag` holds indices of `flag_words`."""
    means: Table
    """The same for each survey's mean 1/Q in each interval."""
    flag_words: tuple[str, ...]
    settings: SaturationSettings
    warnings: tuple[str, ...]

    def table(self) -> Table:
        return self.spelled(self.means if self.settings.means else self.rows)

    def spelled(self, table: Table) -> Table:
        """`rows` or `means`, with its flags in words."""
        return Table(table.columns | {"flag": np.array(self.flag_words, dtype=object)[table.columns["flag"]]})


def compute_saturation(
    q: Sequence[Table], settings: SaturationSettings, progress: Progress = SILENT, means: Sequence[Table] = ()
) -> Saturation:
    """The first table is the base survey. `means` replaces the means that would be taken of the tables."""
    curve = settings.curve()
    if not all(len(table) for table in q):
        raise InputError("The Q table has no rows.")
    rows = surveys.join_surveys(q)
    rows = surveys.intrinsic_part(rows) if settings.intrinsic else rows
    averaged = surveys.join_surveys(means) if means else surveys.survey_means(rows)
    if settings.interval is not None:
        rows, averaged = (surveys.one_interval(each, settings.interval) for each in (rows, averaged))
    progress.report(0.3, "Saturation")
    words: dict[str, int] = {}
    rows, averaged = (_with_saturation(each, curve, settings, words) for each in (rows, averaged))
    warnings = tuple(_warnings(averaged if settings.means else rows, curve, settings))
    if rows.has(surveys.INTRINSIC):
        advice = Message(
            "This is the total loss. Only its intrinsic part",
            Flag("--intrinsic"),
            " tells of fluids.",
            remedy=Remedy("Use the intrinsic loss", {"--intrinsic": "true"}),
        )
        warnings = (advice, *warnings)
    return Saturation(rows, averaged, tuple(words), settings, warnings)


def _with_saturation(
    table: Table, curve: SaturationCurve, settings: SaturationSettings, words: dict[str, int]
) -> Table:
    measured = surveys.q_bounds(table)
    inv_q, low, high = (each - settings.other_loss for each in measured)
    sw, sw_other = curve.saturations(inv_q)
    bounds = np.array([low, high])
    sw_low, sw_high, other_low, other_high = curve.ranges(
        *(bounds if curve.patches is None else np.where(np.isnan(bounds), inv_q, bounds))
    )
    added = {"sw": sw, "sw_other": sw_other, "flag": _flags(table, inv_q, low, high, curve, settings, words)}
    if table.has("inv_q_low", "inv_q_high") or curve.patches:
        added |= {
            "sw_low": sw_low,
            "sw_high": sw_high,
            "sw_other_low": other_low,
            "sw_other_high": other_high,
        }
    if surveys.survey_numbers(table).any() and (base := surveys.base_rows(table)) is not None:
        added |= _change("inv_q", base, *measured)
        added |= _change("sw", base, sw, sw_low, sw_high)
        added |= _change("sw_other", base, sw_other, other_low, other_high)
    if settings.sensitivity:
        added |= {f"sw_{name}": each.saturations(inv_q)[0] for name, each in curve.weakened().items()}
        added["sw_no_scattering"] = curve.saturations(inv_q + settings.scattering.inv_q)[0]
    kept = {
        f"{name}_input" if name in added else name: c for name, c in table.columns.items() if name != "flag"
    }
    return Table(kept | added)


def _change(name: str, base: Ints, value: Floats, low: Floats, high: Floats) -> dict[str, Floats]:
    """The change from the base survey. The two surveys' errors add in quadrature, on each side."""
    base_value, base_low, base_high = (np.append(each, np.nan)[base] for each in (value, low, high))
    change, is_monitor = value - base_value, base != np.arange(len(base))
    return {
        f"{name}_change": change,
        f"{name}_change_low": change - is_monitor * np.hypot(value - low, base_high - base_value),
        f"{name}_change_high": change + is_monitor * np.hypot(high - value, base_value - base_low),
    }


def _flags(
    table: Table,
    inv_q: Floats,
    low: Floats,
    high: Floats,
    curve: SaturationCurve,
    settings: SaturationSettings,
    words: dict[str, int],
) -> Ints:
    """The input's flag and then ours, as an index of `words`, which grows. A cube's rows share a few."""
    peak = curve.peak[1]
    floor = "the background and scattering" if settings.other_loss else "zero"
    reasons = {
        "no 1/Q, so no saturation": np.isnan(inv_q),
        f"1/Q is above the model's peak of {peak + settings.other_loss:.3g}: no saturation": inv_q > peak,
        f"1/Q is below {floor}: no saturation": inv_q < 0,
        "the 95% interval reaches the peak, where the two branches meet": high >= peak,
        f"the 95% interval reaches {floor}: the rock may hold brine alone": low <= 0,
    }
    ours: Texts = np.select(list(reasons.values()), np.array(list(reasons), dtype=object), "")
    pairs = list(zip(surveys.flag_texts(table).tolist(), ours.tolist(), strict=True))
    index = {pair: words.setdefault(joined(*pair), len(words)) for pair in dict.fromkeys(pairs)}
    return np.array([index[pair] for pair in pairs], dtype=np.int32)


def _warnings(table: Table, curve: SaturationCurve, settings: SaturationSettings) -> Iterator[str]:
    peak_sw, peak = curve.peak
    inv_q = table.numbers("inv_q") - settings.other_loss
    if above := np.count_nonzero(inv_q > peak):
        yield (
            Message(
                f"No Sw in {above} of {len(table)} rows. They have a 1/Q above the model's peak of "
                f"{peak + settings.other_loss:.3g}. Check the rock, or take off "
                "other loss",
                Flag("--background, --bed-variance"),
                ".",
            )
        )
    if below := np.count_nonzero(inv_q < 0):
        yield (
            Message(
                f"Too little loss in {below} of {len(table)} rows. Their 1/Q is below "
                f"{settings.other_loss:.3g}, "
                "so they have no saturation. A mean of the other rows' Sw is biased: average 1/Q instead",
                Flag("--means"),
                ".",
            )
        )
    if table.has("inv_q_change"):
        if lost := np.count_nonzero(np.isnan(table.numbers("inv_q_change")) & ~np.isnan(inv_q)):
            yield f"{lost} rows have no 1/Q at their place in the base survey, and so no change."
    elif surveys.survey_numbers(table).any():
        yield (
            "The surveys' rows cannot be matched, so there are no changes. Each needs its own position (cdp, "
            "inline and crossline, or x_m and y_m) or interval (interval or top_m)."
        )
    if settings.is_example:
        yield "The rock is the thesis' example. The saturations hold for that loose gas sand alone."
    if not table.has("sw_low"):
        yield "Sw has no error bars. The table gives no 95% interval of 1/Q."
    size = "a size within the spread given" if curve.patches else "the critical size"
    yield Message(
        f"Each 1/Q has two saturations. One lies below {peak_sw:.2f} and the other above; attenuation alone "
        f"cannot choose. Both assume patches of {size}, and the rock as given.",
        weight=Weight.NOTE,
    )


def _describe(result: Saturation) -> Iterator[str]:
    means = result.means if len(result.rows) > _MOST_DESCRIBED else result.rows
    found = np.flatnonzero(np.isfinite(means.numbers("sw")))
    if len(found) != 1:
        yield f"{len(found)} of {len(means)} {'rows' if means is result.rows else 'means'} give a saturation."
    for row in found if len(found) <= _MOST_DESCRIBED else ():
        branches = []
        for name in ("sw", "sw_other"):
            text = f"{means.numbers(name)[row]:.2f}"
            if means.has("sw_low"):
                text += (
                    f" ({means.numbers(name + '_low')[row]:.2f} to {means.numbers(name + '_high')[row]:.2f})"
                )
            branches.append(text)
        yield f"1/Q {means.numbers('inv_q')[row]:.3f} gives Sw {' or '.join(branches)}."


def _chosen(result: Saturation) -> dict[str, float]:
    curve = result.settings.curve()
    return {"--patch-size": float(f"{curve.size_m:.2g}")} if curve.patches else {}


# The window asks at every refresh, and a cube's table is slow to make.
_CLASS_HOLDS_Q: dict[type, bool] = {Saturation: False}


def _holds_q(value: Any) -> bool:
    if isinstance(value, Table):
        return value.has("inv_q")
    if type(value) not in _CLASS_HOLDS_Q:
        table = table_of(value)
        _CLASS_HOLDS_Q[type(value)] = table is not None and table.has("inv_q")
    return _CLASS_HOLDS_Q[type(value)]


MEASURED_Q = Kind("a Q result, or a table with the column inv_q", _holds_q, table_of, "table")

SATURATION = Workflow(
    "saturation",
    "Saturation from Q",
    "Read water saturation off the patchy-loss curve, for one survey or for several after a base survey.",
    (Input("q", "Q, base survey first", MEASURED_Q, many=True),),
    SaturationSettings,
    compute_saturation,
    RESULT_TABLE,
    describe=_describe,
    evidence={"means": lambda result: result.spelled(result.means)},
    chosen=_chosen,
)
