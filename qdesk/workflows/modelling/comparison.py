"""Q from logs, VSP and surface seismic on the same depth intervals, with the ratios between them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Texts
from qdesk.core.data.table import Table, Tabular, q_columns
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.modelling.comparison import Profile, ratio_of, upscaled
from qdesk.core.modelling.drift import USUAL_FREQUENCY_HZ, Drift, sonic_drift
from qdesk.core.modelling.preparation import SHORT_GAP_M, logged_earth
from qdesk.core.modelling.time_depth import TimeDepth, from_check_shots, from_sonic, is_tie, time_depth
from qdesk.core.progress import Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.kinds import Kind, heading_of, table_of
from qdesk.workflows.modelling.logs import CHECK_SHOTS_INPUT, attenuation_log, boundaries_of
from qdesk.workflows.modelling.position import position_option, rows_at_well
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.rock.logs import compute_logs
from qdesk.workflows.rock.settings import LogsSettings
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow

SOURCES = ("logs", "vsp", "seismic")
SOURCE_NAMES = {"logs": "Logs", "vsp": "VSP", "seismic": "Seismic", "drift": "Sonic drift"}
WHOLE = "all"
"""Names the row that spans every interval which a source shares with the reference."""


_LOGS = Kind(
    "a well, or its attenuation logs",
    lambda value: isinstance(value, Well | RockLogs),
    lambda value: value.well if isinstance(value, RockLogs) else value,
    "well",
)


def _q_result(noun: str, *columns: str, has_cdp: bool) -> Kind:
    def accepts(value: object) -> bool:
        table = None if isinstance(value, Well) else heading_of(value)
        return table is not None and table.has("inv_q", *columns)

    def suits(value: object) -> bool:
        table = heading_of(value)
        return table is not None and table.has("cdp") == has_cdp and not table.has("ratio")

    return Kind(f"{noun} (columns {', '.join(columns)}, inv_q)", accepts, table_of, "table", suits)


@stored("compare-q-settings")
@dataclass(frozen=True)
class ComparisonSettings:
    intervals: tuple[float, ...] = option(
        (),
        "Boundaries",
        "The depths that bound the intervals.",
        unit="m",
        minimum=0,
        unset="of the coarser source",
    )
    reference: str = option(
        "logs",
        "Ratio to",
        "The source that the others are divided by.",
        choices=SOURCES,
        choice_labels={name: SOURCE_NAMES[name] for name in SOURCES},
    )
    intrinsic: bool = option(
        True, "Intrinsic loss", "Where a source has been split, compare its intrinsic part, as the logs hold."
    )
    at: tuple[int, ...] = position_option(lambda settings, data: data.get("seismic") is not None)


@stored("q-comparison")
@dataclass(frozen=True, eq=False)
class QComparison(Tabular):
    rows: Table
    """One for each source and interval, and then one for each source over all of them."""
    log_depth_m: Floats
    log_inv_q: Floats
    reference: str
    warnings: tuple[str, ...] = ()

    def table(self) -> Table:
        return self.rows

    def describe(self) -> list[str]:
        columns = self.rows.columns
        wholes = (columns["interval"] == WHOLE) & (columns["source"] != self.reference)
        return [
            f"{SOURCE_NAMES[columns['source'][row]]} ÷ {SOURCE_NAMES[self.reference]} = "
            f"{columns['ratio'][row]:.2f} "
            f"({columns['ratio_low'][row]:.2f} to {columns['ratio_high'][row]:.2f})"
            for row in np.flatnonzero(wholes & np.isfinite(columns["ratio"]))
        ]

    def boundaries_m(self) -> tuple[float, ...]:
        ends_m = np.r_[self.rows.numbers("top_m"), self.rows.numbers("base_m")]
        return tuple(np.unique(ends_m[np.isfinite(ends_m)].round()).tolist())


def compare_q(
    well: Well,
    vsp: Table | None,
    seismic: Table | None,
    check_shots: Table | None,
    settings: ComparisonSettings,
    progress: Progress,
) -> QComparison:
    if vsp is None and seismic is None:
        raise InputError(
            "Choose a Q result from a VSP",
            Flag("--vsp"),
            ", from seismic",
            Flag("--seismic"),
            ", or both, to compare.",
        )
    times = time_depth(well, check_shots or _times_of(vsp))
    log_inv_q, warnings = _log_of(well, progress)
    profiles, names = {"logs": _log_profile(well.depth_m, log_inv_q, times)}, {"logs": "logs"}
    for source, table in (("vsp", vsp), ("seismic", seismic)):
        if table is None:
            continue
        if source == "seismic":
            table = rows_at_well(table, well, settings.at)
        if table.has("top_m", "base_m"):
            ends_s = times.time_at(table.numbers("top_m")), times.time_at(table.numbers("base_m"))
        else:
            ends_s = table.numbers("top_ms") / 1e3, table.numbers("base_ms") / 1e3
            warnings += times.warnings
        column = "inv_q_intrinsic" if settings.intrinsic and table.has("inv_q_intrinsic") else "inv_q"
        names[source] = f"{source} {'total' if column == 'inv_q' else 'intrinsic'}"
        profiles[source] = Profile(*ends_s, table.numbers(column), _margin(table, column)).measured()
        if not len(profiles[source].inv_q):
            raise InputError(f"The {source} result holds no measured interval at the well.")
        if not table.has(f"{column}_low", f"{column}_high"):
            warnings += (f"{SOURCE_NAMES[source]} Q has no error bars. So its ratios have none.",)
    if settings.reference not in profiles:
        raise InputError(
            f"The ratio is to {settings.reference}", Flag("--reference"), ", and no such result is given."
        )

    top_s, base_s = _common_intervals(profiles, settings.intervals, times)
    reference = profiles[settings.reference]
    parts = [
        _rows(name, names[name], profile, top_s, base_s, reference, times)
        for name, profile in profiles.items()
    ]
    if drift := _drift_of(well, vsp, check_shots):
        parts += _drift_rows(drift, top_s, base_s, reference, times)
    rows = Table({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
    if not np.isfinite(rows.numbers("ratio")[rows.columns["source"] != settings.reference]).any():
        warnings += (
            Message(
                "There is no ratio. No interval is covered by the reference and by another source.",
                weight=Weight.SERIOUS,
            ),
        )
    return QComparison(rows, well.depth_m, log_inv_q, settings.reference, warnings)


def _times_of(vsp: Table | None) -> Table | None:
    """A VSP's result holds its own check shots."""
    if vsp is None or not vsp.has("top_ms", "base_ms"):
        return None
    pairs = {"depth_m": ("top_m", "base_m"), "time_ms": ("top_ms", "base_ms")}
    return Table({name: np.concatenate([vsp.numbers(end) for end in ends]) for name, ends in pairs.items()})


def _drift_of(well: Well, vsp: Table | None, check_shots: Table | None) -> Drift | None:
    """From times that were measured in the well: its check shots, or else the VSP's first breaks."""
    shots, frequency_hz = check_shots, USUAL_FREQUENCY_HZ
    if shots is None or is_tie(shots):
        shots = _times_of(vsp)
        if vsp is not None and vsp.has("f_low_hz", "f_high_hz"):
            middle_hz = np.sqrt(vsp.numbers("f_low_hz") * vsp.numbers("f_high_hz"))
            frequency_hz = (
                float(np.median(middle_hz[middle_hz > 0])) if (middle_hz > 0).any() else frequency_hz
            )
    if shots is None or from_sonic(well) is None:
        return None
    return sonic_drift(logged_earth(well), from_check_shots(shots), frequency_hz)


def _drift_rows(
    drift: Drift, top_s: Floats, base_s: Floats, reference: Profile, times: TimeDepth
) -> list[dict[str, Floats | Texts]]:
    """Measured between the levels that are nearest to the common boundaries."""
    level_s = times.time_at(drift.depth_m)
    edges = np.unique(np.abs(level_s - np.r_[top_s, base_s][:, None]).argmin(axis=1))
    own = drift.inv_q(drift.time_s[edges[:-1]], drift.time_s[edges[1:]])
    profile = Profile(level_s[edges[:-1]], level_s[edges[1:]], own.inv_q, own.margin).measured()
    if not len(profile.inv_q):
        return []
    return [_rows("drift", "drift", profile, top_s, base_s, reference, times, drift.with_shared_errors)]


def _log_of(well: Well, progress: Progress) -> tuple[Floats, tuple[str, ...]]:
    if (logged := attenuation_log(well)) is not None:
        return logged, ()
    modelled = compute_logs(well, LogsSettings(), progress).values("INVQP")
    return modelled, (
        Message(
            "The logs' Q is by default rock. The well has no INVQP curve, so one was modelled.",
            weight=Weight.NOTE,
        ),
    )


def _log_profile(depth_m: Floats, inv_q: Floats, times: TimeDepth) -> Profile:
    half_m = np.diff(depth_m) / 2
    half_m = np.minimum(half_m, max(SHORT_GAP_M, float(np.median(half_m))))
    top_m, base_m = depth_m - np.r_[0, half_m], depth_m + np.r_[half_m, 0]
    return Profile(times.time_at(top_m), times.time_at(base_m), inv_q, np.zeros(len(inv_q)))


def _margin(table: Table, column: str) -> Floats:
    if not table.has(f"{column}_low", f"{column}_high"):
        return np.zeros(len(table))
    return (table.numbers(f"{column}_high") - table.numbers(f"{column}_low")) / 2


def _common_intervals(
    profiles: dict[str, Profile], boundaries_m: tuple[float, ...], times: TimeDepth
) -> tuple[Floats, Floats]:
    if boundaries_m:
        edges_s = times.time_at(boundaries_of(boundaries_m))
        return edges_s[:-1], edges_s[1:]
    coarsest = max(profiles.values(), key=lambda each: np.median(each.base_s - each.top_s))
    return coarsest.top_s, coarsest.base_s


def _rows(
    source: str,
    method: str,
    profile: Profile,
    top_s: Floats,
    base_s: Floats,
    whole_reference: Profile,
    times: TimeDepth,
    widened: Callable[[Profile], Profile] = lambda profile: profile,
) -> dict[str, Floats | Texts]:
    own, reference = upscaled(profile, top_s, base_s), upscaled(whole_reference, top_s, base_s)
    shared = np.isfinite(own.inv_q + reference.inv_q)
    own = widened(own.then(profile.mean_over(top_s[shared], base_s[shared])))
    reference = reference.then(whole_reference.mean_over(top_s[shared], base_s[shared]))
    ratio, low, high = ratio_of(own, reference)
    if profile is whole_reference:
        low = high = ratio
    finer = own.base_s - own.top_s < 0.7 * np.median(profile.base_s - profile.top_s)
    flags = np.select(
        [np.isnan(own.inv_q), finer, np.full(len(ratio), source == "logs"), own.inv_q <= own.margin],
        [
            "this source does not cover the interval",
            "measured over a thicker interval than this",
            "modelled, not measured: no error bar",
            "not resolved",
        ],
        "",
    )
    margin = np.where(own.margin > 0, own.margin, np.nan)
    return {
        "source": np.full(len(ratio), source),
        "interval": np.array([*map(str, range(1, len(ratio))), WHOLE]),
        "top_m": times.depth_at(own.top_s),
        "base_m": times.depth_at(own.base_s),
        **q_columns(method, own.inv_q, own.inv_q - margin, own.inv_q + margin, flags),
        "ratio": ratio,
        "ratio_low": low,
        "ratio_high": high,
    }


COMPARE_Q = Workflow(
    "compare-q",
    "Compare Q from logs, VSP and seismic",
    "Bring Q from logs, a VSP and surface seismic to the same intervals, with their ratios.",
    (
        Input("well", "Logs", _LOGS),
        Input("vsp", "Q from a VSP", _q_result("a VSP's Q", "top_m", "base_m", has_cdp=False), "--vsp", True),
        Input(
            "seismic",
            "Q from seismic",
            _q_result("a Q result from seismic", "top_ms", "base_ms", has_cdp=True),
            "--seismic",
            True,
        ),
        CHECK_SHOTS_INPUT,
    ),
    ComparisonSettings,
    compare_q,
    RESULT_TABLE,
    describe=QComparison.describe,
    evidence={"log": lambda result: Table({"depth_m": result.log_depth_m, "inv_q": result.log_inv_q})},
    chosen=lambda result: {"--intervals": result.boundaries_m()},
)
