"""Decides which column holds what: by the user's word, by heading, or by the look of the values."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.notes import NeedsOverride, Notes
from qdesk.io.overrides import ReadOverrides, assignments
from qdesk.io.text.grid import Column
from qdesk.io.text.headings import meanings, standard_names
from qdesk.io.text.numbers import without_nulls
from qdesk.io.units import find_unit, split_heading

POSITIONS = ("cdp", "inline", "crossline", "x_m", "y_m")
_LAYERS = ("thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3", "qp", "qs")
# What the columns of a table with no headings are, by what it is wanted for and how many it has.
_USUAL_ORDER: dict[str, dict[int, tuple[str, ...]]] = {
    "check_shots": {2: ("depth_m", "time_ms")},
    "deviation": {2: ("depth_m", "tvd_m"), 3: ("depth_m", "inclination_deg", "azimuth_deg")},
    "vrms": {
        2: ("time_ms", "vrms_m_s"),
        3: ("cdp", "time_ms", "vrms_m_s"),
        4: ("inline", "crossline", "time_ms", "vrms_m_s"),
    },
    "q_model": {2: ("top_ms", "q")},
    "layers": {4: _LAYERS[:4], 6: _LAYERS},
}


def name_columns(
    columns: list[Column], read_as: str | None, overrides: ReadOverrides, notes: Notes
) -> dict[str, int]:
    """The place of each standard column that the table has."""
    chosen = _chosen(columns, overrides)
    has_headings = any(column.heading for column in columns)
    places = _by_heading(columns, overrides) if has_headings else {}
    if not places and not chosen and (places := _by_values(columns, read_as)):
        listing = ", ".join(f"{place + 1} is {name}" for name, place in places.items())
        notes.warn(
            "column",
            Message(
                f"No headings name the columns, so by their values {listing}. If that is wrong, give ",
                Override("--column"),
                " NAME=NUMBER.",
            ),
        )
        return places
    places = {name: place for name, place in places.items() if place not in chosen.values()} | chosen
    places = {name: place for name, place in places.items() if place >= 0}
    _settle_vague_names(places, columns, read_as, set(chosen), overrides, notes)
    if places:
        ordered = sorted(places.items(), key=lambda each: each[1])
        notes.guess(
            "column", "Columns: " + ", ".join(f"{place + 1} is {name}" for name, place in ordered) + "."
        )
    return places


def _chosen(columns: list[Column], overrides: ReadOverrides) -> dict[str, int]:
    """The user's places; −1 for a name that no column is to have."""
    headings = [column.heading.lower() for column in columns]
    places = {}
    for name, text in assignments(overrides.column, "--column", standard_names()).items():
        if text.lower() in headings:
            places[name] = headings.index(text.lower())
        elif text.lower() == "none":
            places[name] = -1
        elif text.isdecimal() and len(text) < 6 and 1 <= int(text) <= len(columns):
            places[name] = int(text) - 1
        else:
            raise InputError(
                Override("--column"),
                f" {name}={text} names no column. Give a heading, or a number from 1 to {len(columns)}.",
            )
    return places


def _by_heading(columns: list[Column], overrides: ReadOverrides) -> dict[str, int]:
    claims = []
    for place, column in enumerate(columns):
        found = meanings(column.heading)
        if column.is_text and any(each.word == "top" and not each.unit for each in found):
            claims.append((50, place, "name"))
            continue
        if len(found) > 1:
            # A bare “Top” or “Base” is a time unless the user gives a depth unit; tops are settled later.
            found = found[1:] if overrides.depth_unit and not overrides.time_unit else found[:1]
        claims += [
            (-1 if column.heading.lower() == each.name else each.rank, place, each.name) for each in found
        ]
    places: dict[str, int] = {}
    for _, place, name in sorted(claims):
        places.setdefault(name, place)
    return places


def _settle_vague_names(
    places: dict[str, int],
    columns: list[Column],
    read_as: str | None,
    chosen: set[str],
    overrides: ReadOverrides,
    notes: Notes,
) -> None:
    """Headings such as Z, Top and Velocity take their meaning from the columns beside them."""

    def has(*names: str) -> bool:
        return any(name in places for name in names)

    def rename(old: str, new: str) -> None:
        if old in places and not {old, new} & chosen and new not in places:
            places[new] = places.pop(old)

    def word(name: str) -> str:
        found = meanings(columns[places[name]].heading) if name in places and name not in chosen else ()
        return found[0].word if found else ""

    def is_bare(name: str) -> bool:
        return name in places and name not in chosen and not split_heading(columns[places[name]].heading)[1]

    if word("cdp").startswith("tr"):
        notes.warn("column", "Trace numbers are read as CDP numbers, which is right only if the two agree.")
    has_q = has("q", "inv_q")
    has_values = has_q or has("velocity_m_s", "vrms_m_s", "vp_m_s")
    if "z" in places and not has("time_ms", "depth_m", "tvd_m"):
        is_length = find_unit(split_heading(columns[places["z"]].heading)[1], "length")
        rename("z", "depth_m" if is_length or has_values or not has(*POSITIONS) else "time_ms")
    if "z" in places and has("time_ms") and not has("depth_m", *POSITIONS):
        rename("z", "depth_m")
    places.pop("z", None)
    texts = [n for n, column in enumerate(columns) if column.is_text and n not in places.values()]
    if (
        texts
        and "name" not in chosen
        and not has("name", "time_ms", "inclination_deg")
        and not has_values
        and len(columns) <= 6
    ):
        varied = max(texts, key=lambda n: len(set(columns[n].cells)))
        if len(set(columns[varied].cells)) > 0.5 * len(columns[varied].cells):
            places["name"] = varied
    if has("name") and not has_values and not has("depth_m"):
        rename("top_m", "depth_m")
        if is_bare("top_ms") and word("top_ms") == "top":
            rename("top_ms", "depth_m")
    if has_q and word("top_ms") == "top" and is_bare("top_ms") and not overrides.time_unit:
        notes.warn(
            "column",
            Message(
                "“Top” has no unit, and is read as a time. If it is a depth, give ",
                Override("--depth-unit"),
                ".",
            ),
        )
    if read_as == "q_model" and has("q") and not has("inv_q", "top_ms", "top_m"):
        rename("time_ms", "top_ms")
        rename("depth_m", "top_m")
    if read_as in ("vrms", "velocity") and not has("velocity_m_s", "vrms_m_s"):
        rename("vp_m_s", "velocity_m_s")
    is_vague = (
        word("velocity_m_s") in ("velocity", "vel", "v")
        and columns[places["velocity_m_s"]].heading.lower() != "velocity_m_s"
    )
    if is_vague and has("time_ms") and not has("depth_m", "vrms_m_s"):
        rename("velocity_m_s", "vrms_m_s")
        notes.warn(
            "column",
            Message(
                "The velocities are read as RMS. If they are interval velocities, give ",
                Override("--column"),
                " velocity_m_s=NUMBER.",
            ),
        )
    if not has("depth_m", "top_m", "top_ms") and (
        source := next((n for n in ("tvd_m", "tvdss_m") if n in places), "")
    ):
        rename(source, "depth_m")
        notes.warn(
            "column",
            f"It has no measured depths, so {source.removesuffix('_m').upper()} is used as the depth.",
        )


def _by_values(columns: list[Column], read_as: str | None) -> dict[str, int]:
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
    if read_as in _USUAL_ORDER:
        names = _USUAL_ORDER[read_as].get(len(numeric), ())
    elif read_as in (None, "horizon") and len(numeric) >= 2:
        names = _horizon_names(values, sure=read_as == "horizon")
    places = dict(zip(names, numeric, strict=False))
    return places | ({"name": varied} if places and varied is not None else {})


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
