"""Modelled logs over depth intervals: zones, and the intervals in which a VSP measured Q."""

from collections.abc import Sequence

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table
from qdesk.workflows.rock.curves import INVERSE_RATIO, RockLogs
from qdesk.workflows.rock.surveys import INTRINSIC, flag_texts, intrinsic_part, q_bounds

MEASURED_COLUMNS = ("top_m", "base_m", "inv_q", "inv_q_low", "inv_q_high")
MEASURED_CURVES = {
    "INVQP": "inv_qp",
    "INVQS": "inv_qs",
    "QRATIO": "inv_qp_over_inv_qs",
    INVERSE_RATIO: "qp_qs",
    "VPVS": "vp_vs",
}
"""The column of `compare_with_measured` that measures each curve."""
LEAST_COVERAGE = 0.5


def interval_means(
    logs: RockLogs, top_m: Sequence[float] | Floats, base_m: Sequence[float] | Floats
) -> Table:
    """What a wave that crosses each interval would meet: each 1/Q weighted by its own travel time.

    `coverage` is the part of the interval with sound logs; the means are of that part.
    """
    depth_m = logs.well.depth_m
    vp, vs, inv_qp, inv_qs = (logs.values(name) for name in ("VP", "VS", "INVQP", "INVQS"))
    step_m = np.gradient(depth_m) if len(depth_m) > 1 else np.zeros(1)
    # A sample beside a missing stretch of depths must not stand for it.
    step_m = np.minimum(step_m, 10 * np.median(step_m))
    sound = np.isfinite(vp + vs + inv_qp + inv_qs) & (logs.values("FLAG") == 0)
    first, last = np.searchsorted(depth_m, top_m), np.searchsorted(depth_m, base_m, "right")

    def total(values: Floats | float) -> Floats:
        running = np.concatenate([[0.0], np.cumsum(np.where(sound, values * step_m, 0))])
        return np.where(running[last] > running[first], running[last] - running[first], np.nan)

    p_time_s, s_time_s = total(1 / vp), total(1 / vs)
    mean_p, mean_s = total(inv_qp / vp) / p_time_s, total(inv_qs / vs) / s_time_s
    coverage = np.minimum(np.nan_to_num(total(1.0) / np.subtract(base_m, top_m)), 1)
    return Table(
        {
            "vp_vs": s_time_s / p_time_s,
            "inv_qp": mean_p,
            "inv_qs": mean_s,
            "inv_qp_over_inv_qs": mean_p / mean_s,
            "coverage": coverage,
        }
    )


def compare_with_measured(logs: RockLogs, measured: Table) -> Table:
    """Measured interval Q beside the model's, and its place on the fluid crossplot where it has Qs too.

    1/Qp is the intrinsic part if that has been split off. The ratio is of the totals, as 1/Qs is not split.
    """
    top_m, base_m = measured.numbers("top_m"), measured.numbers("base_m")
    model = interval_means(logs, top_m, base_m)
    covered = model.numbers("coverage") >= LEAST_COVERAGE
    modelled, logged_vp_vs = (np.where(covered, model.numbers(name), np.nan) for name in ("inv_qp", "vp_vs"))
    is_split = measured.has(INTRINSIC)
    inv_qp, low, high = q_bounds(intrinsic_part(measured) if is_split else measured)
    verdict = np.select(
        [~covered, np.isnan(low + high), low <= 0, modelled < low, modelled > high],
        [
            "the logs cover too little of it",
            "not measured",
            "Q not resolved",
            "more loss than modelled",
            "less loss than modelled",
        ],
        "agrees",
    )
    columns = {"top_m": top_m, "base_m": base_m, "inv_qp": inv_qp, "inv_qp_modelled": modelled}
    columns |= {"verdict": verdict, "inv_qp_low": low, "inv_qp_high": high}
    columns["inv_qp_is"] = np.full(len(measured), "intrinsic" if is_split else "total")
    if measured.has("inv_qs", "inv_qs_low", "inv_qs_high"):
        shear = {name: measured.numbers(name) for name in ("inv_qs", "inv_qs_low", "inv_qs_high")}
        ratio = ratio_with_bounds(q_bounds(measured), tuple(shear.values()))
        vp_vs = measured.numbers("vp_vs") if measured.has("vp_vs") else logged_vp_vs
        names = (f"inv_qp_over_inv_qs{end}" for end in ("", "_low", "_high"))
        columns |= shear | dict(zip(names, ratio, strict=True)) | {"vp_vs": vp_vs}
        with np.errstate(divide="ignore"):
            columns |= {"qp_qs": 1 / ratio[0], "qp_qs_low": 1 / ratio[2], "qp_qs_high": 1 / ratio[1]}
    flags = zip(flag_texts(measured).tolist(), flag_texts(measured, "qs_flag").tolist(), strict=True)
    words = ["; ".join(filter(None, (of_p, of_s and f"Qs: {of_s}"))) for of_p, of_s in flags]
    return Table(columns | {"flag": np.array(words, dtype=str)})


def ratio_with_bounds(above: Sequence[Floats], below: Sequence[Floats]) -> tuple[Floats, Floats, Floats]:
    """The ratio of two independent (value, low, high), with Fieller's interval; NaN unless both are positive.

    The interval holds every r for which `a − r b` is within its error of zero. It runs from 0 where the
    numerator is not resolved, and to infinity where the denominator is not.
    """
    (a, a_low, a_high), (b, b_low, b_high) = above, below
    a = np.where((a > 0) & (b > 0), a, np.nan)

    def least(top: Floats, top_error: Floats, bottom: Floats, bottom_error: Floats) -> Floats:
        spare = np.maximum(top**2 - top_error**2, 0)
        return spare / (top * bottom + np.sqrt((top * bottom) ** 2 - spare * (bottom**2 - bottom_error**2)))

    with np.errstate(divide="ignore", invalid="ignore"):
        return a / b, least(a, a - a_low, b, b_high - b), 1 / least(b, b - b_low, a, a_high - a)
