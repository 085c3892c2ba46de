"""Tells the columns of a table with no headings by the look of their values."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.messages import Message, Override
from qdesk.io.notes import NeedsOverride
from qdesk.io.text.grid import Column
from qdesk.io.text.numbers import without_nulls

_LAYERS = ("thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3", "qp", "qs")
# What the columns of a table with no headings are, by what it is wanted for and how many it has.
_USUAL_ORDER: dict[str, dict[int, tuple[str, ...]]] = {
    "check_shots": {2: ("depth_m", "time_ms")},
    "first_breaks": {2: ("depth_m", "first_break_ms")},
    "deviation": {2: ("depth_m", "tvd_m"), 3: ("depth_m", "inclination_deg", "azimuth_deg")},
    "vrms": {
        2: ("time_ms", "vrms_m_s"),
        3: ("cdp", "time_ms", "vrms_m_s"),
        4: ("inline", "crossline", "time_ms", "vrms_m_s"),
    },
    "q_model": {2: ("top_ms", "q")},
    "layers": {4: _LAYERS[:4], 6: _LAYERS},
}


def names_by_values(columns: list[Column], read_as: str | None) -> dict[str, int]:
    numeric = [place for place, column in enumerate(columns) if not column.is_text]
    texts = [place for place, column in enumerate(columns) if column.is_text]
    values = [without_nulls(columns[place].values)[0] for place in numeric]
    names: tuple[str, ...] = ()
    varied = max(texts, key=lambda place: len(set(columns[place].cells)), default=None)
    is_tops = varied is not None and (
        len(numeric) < 3 or len(set(columns[varied].cells)) > len(values[0]) / 2
    )
    if varied is not None and numeric and is_tops and read_as != "horizon":
        return {"name": varied, "depth_m": numeric[0]}
    if read_as == "velocity" and len(numeric) == 2:
        if not np.nanmax(np.abs(values[0]), initial=0) < 20:
            raise NeedsOverride(
                Message(
                    "It has no headings, so its first column may be times or depths. Give ",
                    Override("--column"),
                    " time_ms=1 ",
                    Override("--column"),
                    " vrms_m_s=2, or ",
                    Override("--column"),
                    " depth_m=1 ",
                    Override("--column"),
                    " velocity_m_s=2.",
                ),
                "column",
            )
        read_as = "vrms"
    if read_as in (None, "deviation") and len(numeric) in (3, 4) and _is_track(values):
        names = ("x_m", "y_m", "tvdss_m", "depth_m")
    elif read_as is None and len(numeric) == 2 and _are_check_shots(*values):
        names = ("depth_m", "time_ms")
    elif read_as in _USUAL_ORDER:
        names = _USUAL_ORDER[read_as].get(len(numeric), ())
    elif read_as in (None, "horizon") and len(numeric) >= 2:
        names = _horizon_names(values, sure=read_as == "horizon")
    places = dict(zip(names, numeric, strict=False))
    return places | ({"name": varied} if places and varied is not None else {})


def _is_track(values: list[Floats]) -> bool:
    """OpendTect's X, Y, depth below sea level and measured depth: the last is the length of the path."""
    steps = np.diff(np.column_stack(values), axis=0)
    if len(steps) == 0:
        return False
    if len(values) == 3:
        return _are_far(*values[:2]) and bool(
            np.abs(steps[0, 2]) > 2 * np.hypot(*steps[0, :2]) and (steps[:, 2] * steps[0, 2] > 0).mean() > 0.8
        )
    return bool(
        (steps[:, 3] > 0).all() and np.allclose(np.linalg.norm(steps[:, :3], axis=1), steps[:, 3], 0.05, 0.1)
    )


def _are_check_shots(depth: Floats, time: Floats) -> bool:
    """Both grow from near zero, at the speed of rock."""
    if len(depth) < 3 or not (
        (np.diff(depth) >= 0).all() and (np.diff(time) >= 0).mean() > 0.9 and np.ptp(time) > 0
    ):
        return False
    two_way_s = time if time.max() < 20 else time / 1000
    speeds_m_s = 2 * np.array([np.ptp(depth) / np.ptp(two_way_s), depth[-1] / two_way_s[-1]])
    return bool(
        (speeds_m_s > 1400).all()
        and speeds_m_s[1] < 7000
        and speeds_m_s[0] < 2 * speeds_m_s[1]
        and depth[0] < 0.5 * depth[-1]
    )


def _horizon_names(values: list[Floats], sure: bool) -> tuple[str, ...]:
    """A horizon has one time at each place; a velocity table, a log or a survey does not look so."""
    if len(values) == 2:
        steps = np.diff(values[1])
        rises = (steps > 0).all() and np.ptp(values[1]) > 0.3 * np.abs(values[1]).max()
        return ("cdp", "time_ms") if _are_counts(values[0]) and (sure or not rises) else ()
    if len(values) >= 4 and _are_counts(values[0]) and not _are_counts(values[1]) and _are_far(*values[1:3]):
        return ("cdp", "x_m", "y_m", "time_ms")
    are_bins = _are_counts(values[0]) and _are_counts(values[1]) and values[1].any()
    if not (sure or are_bins or _are_far(*values[:2]) or not values[1].any()):
        return ()
    if len(values) >= 5 and _follow(values[:2], values[2:4]):
        if are_bins and not (
            _are_counts(values[2])
            and _are_counts(values[3])
            and np.ptp(values[2]) + np.ptp(values[3]) < np.ptp(values[0]) + np.ptp(values[1])
        ):
            return ("inline", "crossline", "x_m", "y_m", "time_ms")
        if _are_counts(values[2]) and _are_counts(values[3]):
            return ("x_m", "y_m", "inline", "crossline", "time_ms")
    return ("inline", "crossline", "time_ms") if are_bins else ("x_m", "y_m", "time_ms")


def _are_counts(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return len(values) > 0 and bool(
        (values == np.round(values)).all() and 0 <= values.min() <= values.max() < 100_000
    )


def _are_far(x: Floats, y: Floats) -> bool:
    return bool((np.abs(x) > 20_000).any() and (np.abs(y) > 20_000).any())


def _follow(first: list[Floats], second: list[Floats]) -> bool:
    """Whether one pair of columns is a linear map of the other, as coordinates are of bins."""
    rows = np.column_stack([*first, *second])[:: max(1, len(first[0]) // 2000)]
    rows = rows[np.isfinite(rows).all(axis=1)]
    if len(rows) < 4:
        return _are_far(*first) != _are_far(*second)
    rows -= rows.mean(axis=0)
    misfit = rows[:, 2:] - rows[:, :2] @ np.linalg.lstsq(rows[:, :2], rows[:, 2:])[0]
    return bool(np.abs(misfit).max() < 0.01 * np.abs(rows[:, 2:]).max() and np.abs(misfit).max() < 5)
