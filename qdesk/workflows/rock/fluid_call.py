"""From a measured Q to the probabilities of brine, oil and gas."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table, Tabular
from qdesk.core.errors import InputError
from qdesk.core.estimators.advice import joined
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rock import fluid_call as bayes
from qdesk.core.rock.fluid_call import CANNOT_TELL, NO_FIT, Prior
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.lithology import Lithology
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.kinds import Kind, heading_of, table_of
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.rock.intervals import LEAST_COVERAGE
from qdesk.workflows.rock.surveys import INTRINSIC, Q_COLUMNS, flag_texts, intrinsic_part, q_bounds
from qdesk.workflows.rock.typical import (
    ROCK_LOGS,
    TypedRock,
    by_flag,
    dry_rock,
    fluids_of,
    reservoir_samples,
    typical_rock,
)
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow

NOT_MEASURED, NO_RESERVOIR = "not measured", "no reservoir"
_UNLOGGED = "the logs cover too little of it, so the rock is that of the whole well"
_PLACES = ("shadow", "top_m", "base_m", "cdp", "inline", "crossline", "x_m", "y_m", "interval", "top_ms")
_MOST_ROWS, _MOST_DESCRIBED = 300, 3
_VP_VS_ERROR, _FLAGGED_ERRORS, _LEAST_NET = 0.03, 2.0, 0.05
_DRY_K_OVER_G = {False: 1.25, True: 1.8}
"""Of sands, and of carbonates."""
_SHEAR_SPREADS = {"measured": 0.15, "predicted": 0.3, "unknown": 0.6}
_CALIBRATION_EDGES = np.array([0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.001])


@stored("fluid-call-settings")
@dataclass(frozen=True)
class FluidCallSettings:
    background: float | None = option(
        None,
        "Background 1/Q",
        "The likeliest loss of an interval full of brine, which may be 2.7 times more or less. Automatic "
        "follows the VSP's other intervals, or is 0.0125.",
        minimum=1e-4,
        maximum=0.5,
    )
    patch_spread: float = option(
        5.0,
        "Patch size spread",
        "Patches may be up to this many times larger or smaller than those that lose most.",
        minimum=1,
        maximum=100,
    )
    net: float | None = option(
        None,
        "Net to gross",
        "The share of the interval that is reservoir; automatic is the well's, or else 1.",
        minimum=_LEAST_NET,
        maximum=1,
    )
    rock: TypedRock = option(TypedRock(), "Rock", "The reservoir rock.", advanced=True)


@stored("fluid-call")
@dataclass(frozen=True, eq=False)
class FluidCall(Tabular):
    rows: Table
    calibration: Table
    """Probabilities stated for simulated rocks like those of the likeliest gas, and how often they held."""
    warnings: tuple[str, ...]

    def table(self) -> Table:
        return self.rows

    @property
    def titles(self) -> list[str]:
        rows = self.rows
        if rows.has("top_m", "base_m"):
            return [
                f"{a:.0f}–{b:.0f} m"
                for a, b in zip(rows.numbers("top_m"), rows.numbers("base_m"), strict=True)
            ]
        if rows.has("shadow"):
            return [f"Shadow {number:g}" for number in rows.numbers("shadow")]
        return [f"Row {number + 1}" for number in range(len(rows))]


def call_fluids(
    q: Table, settings: FluidCallSettings, progress: Progress = SILENT, logs: RockLogs | None = None
) -> FluidCall:
    if not 0 < len(q) <= _MOST_ROWS:
        raise InputError(
            f"The Q table has {len(q):,} rows, and a fluid call takes 1 to {_MOST_ROWS}. Give it a VSP's "
            "intervals, or a list of shadows."
        )
    measured, errors, flags = _measurements(q)
    chances, (net, background) = np.full((len(q), len(FLUID_NAMES)), np.nan), np.full((2, len(q)), np.nan)
    verdicts, needs, priors = [NOT_MEASURED] * len(q), [""] * len(q), {}
    for row in np.flatnonzero(np.isfinite(errors[:, 0])):
        progress.report(0.8 * row / len(q), "Weighing the fluids")
        depths_m = (q.numbers("top_m")[row], q.numbers("base_m")[row]) if q.has("top_m", "base_m") else None
        prior, doubt = _prior(settings, logs, depths_m, is_excess=q.has("excess_tstar_ms"))
        others = np.delete(measured[:, 0], row) if depths_m else np.empty(0)
        background[row] = settings.background or bayes.usual_background(others)
        prior = dataclasses.replace(prior, background=background[row])
        net[row], flags[row] = prior.net, joined(flags[row], doubt)
        if prior.net < _LEAST_NET:
            verdicts[row] = NO_RESERVOIR
            continue
        rocks, priors[row] = bayes.draw_rocks(prior), prior
        chances[row] = bayes.probabilities(rocks, measured[row, None], errors[row])[0]
        verdicts[row] = bayes.verdict(chances[row])
        if verdicts[row] == CANNOT_TELL:
            needs[row] = _what_would_tell(rocks, measured[row], errors[row], prior.is_excess)
    progress.report(0.8, "Checking on simulated rocks")
    best = max(priors, key=lambda row: np.nan_to_num(chances[row, -1]), default=None)
    columns = {name: q.columns[name] for name in _PLACES if q.has(name)} | {"verdict": np.array(verdicts)}
    columns |= {f"p_{name}": each for name, each in zip(FLUID_NAMES, chances.T, strict=True)}
    columns |= {"what_would_tell": np.array(needs), "net_to_gross": net, "background_inv_q": background}
    for name, values, error in zip(("inv_qp", "inv_qs", "vp_vs"), measured.T, errors.T, strict=True):
        columns |= {name: values, f"{name}_low": values - 1.96 * error, f"{name}_high": values + 1.96 * error}
    return FluidCall(
        Table(columns | {"flag": np.array(flags)}),
        Table({}) if best is None else _calibration(priors[best], errors[best]),
        tuple(_warnings(q, settings, logs, verdicts, flags)),
    )


def _measurements(q: Table) -> tuple[Floats, Floats, list[str]]:
    """Rows of (1/Qp, 1/Qs, Vp/Vs), their standard errors, and each row's doubts."""
    measured, errors = np.full((2, len(q), 3), np.nan)
    waves = [(q_bounds(intrinsic_part(q) if q.has(INTRINSIC) else q), flag_texts(q))]
    if q.has(*(shear := ("inv_qs", "inv_qs_low", "inv_qs_high"))):
        waves.append(
            ((q.numbers(shear[0]), q.numbers(shear[1]), q.numbers(shear[2])), flag_texts(q, "qs_flag"))
        )
    for kind, ((value, low, high), flag) in enumerate(waves):
        measured[:, kind] = value
        errors[:, kind] = np.maximum(np.abs(high - low) / (2 * 1.96), 1e-4) * np.where(
            flag != "", _FLAGGED_ERRORS, 1
        )
    if q.has("vp_vs"):
        measured[:, 2] = np.where(q.numbers("vp_vs") > 1, q.numbers("vp_vs"), np.nan)
        errors[:, 2] = _VP_VS_ERROR * measured[:, 2]
    is_known = np.isfinite(measured + errors)
    flags = [text and f"its error is doubled, as Q is in doubt: {text}" for text in flag_texts(q).tolist()]
    return np.where(is_known, measured, np.nan), np.where(is_known, errors, np.nan), flags


def _prior(
    settings: FluidCallSettings, logs: RockLogs | None, depths_m: tuple[float, float] | None, is_excess: bool
) -> tuple[Prior, str]:
    """The interval's rock, and a doubt about it.

    The logs' dry bulk modulus is not used. It was found with the fluid that was put in, and would return it.
    """
    typed, samples, doubt = settings.rock, None, ""
    details: dict[str, Any] = {}
    shear, is_carbonate = "unknown" if typed.g_dry is None else "measured", False
    if logs is not None:
        details = _mixture(logs, depths_m) if depths_m else {}
        if depths_m and not details:
            doubt = _UNLOGGED
        samples = reservoir_samples(logs, depths_m if details else None)
        if samples.any():
            is_carbonate = bool(np.mean(logs.values("LITH")[samples] >= Lithology.LIMESTONE) > 0.5)
        if samples.any() and details and typed.g_dry is None:
            shear = "measured" if logs.origin("VS") == "measured" else "predicted"
    rock = typical_rock(typed, logs, samples)
    if typed.k_dry is None:
        stiffest = 0.9 * (1 - rock["porosity"]) * rock["k_mineral"]
        rock["k_dry"] = min(_DRY_K_OVER_G[is_carbonate] * rock["g_dry"], stiffest)
    else:
        details["bulk_spread"] = 0.1
    prior = Prior(
        dry_rock(rock),
        fluids_of(logs, typed),
        rock["swirr"],
        _SHEAR_SPREADS[shear],
        patch_spread=settings.patch_spread,
        is_excess=is_excess,
        **details,
    )
    return dataclasses.replace(prior, net=settings.net or prior.net), doubt


def _mixture(logs: RockLogs, depths_m: tuple[float, float]) -> dict[str, float]:
    """The interval's share of reservoir and the Vp/Vs of the rest; nothing if the logs cover too little."""
    depth_m, vp, vs = logs.well.depth_m, logs.as_logged("VP"), logs.as_logged("VS")
    inside = (depth_m >= depths_m[0]) & (depth_m <= depths_m[1]) & np.isfinite(vp + vs + logs.values("PHI"))
    count = np.count_nonzero(inside)
    if count < 2 or count * np.median(np.diff(depth_m[inside])) < LEAST_COVERAGE * np.ptp(depths_m):
        return {}
    other = inside & (logs.values("RES") == 0)
    found = {"net": float(1 - np.sum(1 / vp[other]) / np.sum(1 / vp[inside]))}
    if other.any():
        found["other_vp_vs"] = float(np.sum(1 / vs[other]) / np.sum(1 / vp[other]))
        found["other_spread"] = 0.04 if logs.origin("VS") == "measured" else 0.1
    return found


def _what_would_tell(rocks: Floats, measured: Floats, errors: Floats, is_excess: bool) -> str:
    """The least gain in precision that would more likely than not give a verdict."""

    def tells(better: Floats) -> bool:
        return bayes.chance_of_a_call(rocks, measured, errors, better) >= 0.5

    finest = min(errors[0] / 2, 2e-4)
    steps = np.geomspace(errors[0] / 2, finest, 5)
    if tells(np.r_[finest, errors[1:]]):
        error = next((each for each in steps if tells(np.r_[each, errors[1:]])), finest)
        return f"1/Qp to ±{1.96 * error:.2g}, where it is now ±{1.96 * errors[0]:.2g}"
    shear = min(np.nan_to_num(errors[1], nan=1), 1e-3)
    if not is_excess and tells(np.array([min(errors[0], 1e-3), shear, 0.02])):
        return "1/Qp and 1/Qs to ±0.002, with Vp/Vs to ±0.04"
    return "no precision is enough: gas would change this rock by less than is unknown of it"


def _calibration(prior: Prior, errors: Floats) -> Table:
    stated, held = bayes.calibration(prior, errors)
    known = np.isfinite(stated)
    bins = np.digitize(stated[known], _CALIBRATION_EDGES)
    counts = np.bincount(bins)
    stated, held = (
        np.bincount(bins, each[known])[counts > 0] / counts[counts > 0] for each in (stated, held)
    )
    return Table({"stated": stated, "right": held, "cases": counts[counts > 0]})


def _warnings(
    q: Table, settings: FluidCallSettings, logs: RockLogs | None, verdicts: list[str], flags: list[str]
) -> Iterator[str]:
    if logs is None and None in (settings.rock.porosity, settings.rock.g_dry):
        yield Message(
            "The rock is a guess: a usual sand. Give the well's logs",
            Flag("--logs"),
            ", or type its porosity and shear modulus",
            Flag("--porosity, --g-dry"),
            ".",
        )
    if unlogged := sum(_UNLOGGED in flag for flag in flags):
        yield f"{unlogged} of {len(q)} intervals lack logs. Each is taken to be the well's usual reservoir."
    if unexplained := verdicts.count(NO_FIT):
        yield f"No fluid explains {unexplained} of {len(q)} rows. Check their Q and the rock."
    is_pay = bool({"oil", "gas"} & set(verdicts))
    if is_pay and settings.background is None and (len(q) <= bayes.LEAST_OTHERS or not q.has("top_m")):
        yield Message(
            "Lossy wet rock could pass for gas. Q with brine is taken as 30 to 200; if it is lower here, "
            "give "
            "the background",
            Flag("--background"),
            ".",
        )
    if is_pay and not q.has(INTRINSIC):
        yield "Scattering could pass for gas. This is the total loss, and thin beds add to it."
    yield Message(
        "The three fluids start equally likely. Oil and gas lose by White's patches, in 30 to 100% of the "
        "reservoir. No logged or modelled saturation is used.",
        weight=Weight.NOTE,
    )


def describe_call(result: FluidCall) -> Iterator[str]:
    """The rows most likely to hold gas come first."""
    rows, titles = result.rows, result.titles
    order = np.argsort(-np.nan_to_num(rows.numbers("p_gas"), nan=-1), kind="stable")
    weighed = [row for row in order if np.isfinite(rows.numbers("p_gas")[row])] or list(order)
    for row in weighed[:_MOST_DESCRIBED]:
        shares = ", ".join(f"{name} {_percent(rows.numbers(f'p_{name}')[row])}" for name in FLUID_NAMES)
        yield f"{titles[row]}: {rows.columns['verdict'][row]}" + (
            f" ({shares})." if np.isfinite(rows.numbers("p_gas")[row]) else "."
        )


def _chosen(result: FluidCall) -> dict[str, float]:
    background = result.rows.numbers("background_inv_q")
    return by_flag({"background": float(np.nanmedian(background))}) if np.isfinite(background).any() else {}


def _percent(chance: float) -> str:
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"


def _is_measured(value: Any) -> bool:
    heading = heading_of(value)
    # A comparison of Q from several sources has a `ratio`, and rows modelled from logs.
    return heading is not None and heading.has(*Q_COLUMNS) and not heading.has("ratio")


def _is_few_intervals(value: Any) -> bool:
    heading = heading_of(value)
    if heading is None or heading.has("sw"):
        return False
    of_vsp = heading.has("top_m", "base_m") and (isinstance(value, Table) or heading.has("f_low_hz"))
    return of_vsp or heading.has("excess_tstar_ms")


BOUNDED_Q = Kind(
    "a measured Q with its 95% interval: a VSP's Q or shadows (columns inv_q, inv_q_low, inv_q_high)",
    lambda value: not isinstance(value, RockLogs) and _is_measured(value),
    table_of,
    "table",
    _is_few_intervals,
)

FLUID_CALL = Workflow(
    "fluid-call",
    "Fluid call from Q",
    "Give the probabilities of brine, oil and gas for each interval of a VSP's Q, or for each shadow.",
    (
        Input("q", "Measured Q", BOUNDED_Q),
        Input("logs", "Logs", ROCK_LOGS, "--logs", optional=True, filled=True),
    ),
    FluidCallSettings,
    call_fluids,
    RESULT_TABLE,
    describe=describe_call,
    chosen=_chosen,
    evidence={"calibration": lambda result: result.calibration},
)
