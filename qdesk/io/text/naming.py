"""Decides which column holds what: by the user's word, by heading, or by the look of the values."""

from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides, assignments
from qdesk.io.text.grid import Column
from qdesk.io.text.headings import meanings, standard_names
from qdesk.io.text.unheaded import names_by_values
from qdesk.io.units import find_unit, split_heading

POSITIONS = ("cdp", "inline", "crossline", "x_m", "y_m")


def name_columns(
    columns: list[Column], read_as: str | None, overrides: ReadOverrides, notes: Notes
) -> dict[str, int]:
    """The place of each standard column that the table has."""
    chosen = _chosen(columns, overrides)
    has_headings = any(column.heading for column in columns)
    places = _by_heading(columns, overrides) if has_headings else {}
    if not places and not chosen and (places := names_by_values(columns, read_as)):
        listing = ", ".join(f"{place + 1} is {name}" for name, place in places.items())
        cause = "Its headings are not known" if has_headings else "No headings name the columns"
        notes.warn(
            "column",
            Message(
                f"{cause}, so by their values {listing}. If that is wrong, give ",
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

    if word("cdp").startswith("tr") and read_as != "first_breaks":
        notes.warn("column", "Trace numbers are read as CDP numbers, which is right only if the two agree.")
    if has("inclination_deg") and not has("vp_m_s") and "vs_m_s" not in chosen:
        places.pop("vs_m_s", None)
    has_q = has("q", "inv_q")
    has_values = has_q or has("velocity_m_s", "vrms_m_s", "vp_m_s")
    is_path = read_as == "deviation" or (
        read_as is None and has("east_m") and has("north_m") and not has_values
    )
    if is_path or (has("depth_m") and has("x_m") and not has("time_ms", "name") and not has_values):
        rename("z", "tvdss_m")
    if read_as == "first_breaks":
        rename("time_ms", "first_break_ms")
        if "name" in places and not columns[places["name"]].is_text:
            rename("name", "first_break_ms")
    elif read_as in ("check_shots", "horizon"):
        rename("first_break_ms", "time_ms")
    if "z" in places and not has("time_ms", "depth_m", "tvd_m", "tvdss_m"):
        is_length = find_unit(split_heading(columns[places["z"]].heading)[1], "length")
        rename("z", "depth_m" if is_length or has_values or not has(*POSITIONS) else "time_ms")
    if "z" in places and has("time_ms") and not has("depth_m", *POSITIONS):
        rename("z", "depth_m")
    places.pop("z", None)
    texts = [n for n, column in enumerate(columns) if column.is_text and n not in places.values()]
    if (
        texts
        and "name" not in chosen
        and not has("name", "time_ms", "first_break_ms", "inclination_deg")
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
    is_traced = is_path and has("x_m", "east_m") and not has("inclination_deg")
    if (
        not is_traced
        and not has("depth_m", "top_m", "top_ms")
        and (source := next((n for n in ("tvd_m", "tvdss_m") if n in places), ""))
    ):
        rename(source, "depth_m")
        notes.warn(
            "column",
            f"It has no measured depths, so {source.removesuffix('_m').upper()} is used as the depth.",
        )
