"""What each log is for and which unit it is in, from the table in the resources."""

import dataclasses
import math
import re
from functools import cache

import numpy as np

from qdesk.core.data.well import ROLE_UNITS, Curve
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides, assignments
from qdesk.io.units import Unit, find_unit, resource_table

_EDITION = re.compile(r"([_:.-]?\d+|_(ED|EDIT|EDITED|COR|CORR|FINAL|RAW|LOG|MERGED?|DESPIKED?|OLD|[A-Z]))$")
_NO_LOG = re.compile(r"vert(ical)? ?sect|\b(date|clock|tool|cable|logging) (time|speed|velocity)")
_NOT_OF_ROCK = re.compile(
    r"\b(correction|corr|drho|error|uncertainty|quality|flag|fluid|mud|matrix|grain|dry|stoneley|dtst|irreducible|"
    r"ratio|average|rms|oil|gas|hydrocarbon|flushed|micro\w*|shallow|count\w*|bit|q|modulus)\b"
)
_BY_DESCRIPTION, _BY_UNIT = 200, 300
_P_ROLE_OF = {"shear_sonic": "sonic", "vs": "vp"}


def role_of(mnemonic: str) -> tuple[str, int] | None:
    """The role, and a rank that is lower the more surely the mnemonic means it."""
    name = re.sub(r"[\s-]+", "_", mnemonic.strip().rstrip(".").upper()[:100])
    if name in _roles():
        return _roles()[name]
    # DT1 and DT2 are a dipole tool's shear logs, and DT_S is no edition of DT.
    found = None if re.fullmatch(r"DT(\d|_S)", name) else _roles().get(_EDITION.sub("", name))
    return found and (found[0], found[1] + 100)


def likely_role(mnemonic: str, unit: str, description: str) -> tuple[str, int] | None:
    """As `role_of`, unless the description or unit says otherwise; failing that, by those two."""
    words = re.sub(r"[\W_]+", " ", f"{description[:200]} / {mnemonic[:100]}").lower()
    if found := role_of(mnemonic):
        is_length = _rules(found[0])["dimension"] == "velocity" and find_unit(unit, "length")
        return None if is_length or _NO_LOG.search(words) else found
    if _NOT_OF_ROCK.search(words) or _NO_LOG.search(words):
        return None
    rules = resource_table("log_roles")
    fitting = [role for role in rules if find_unit(unit, rules[role]["dimension"]) and unit.lower() != "ms"]
    # Later roles are the more special, as shear is of sonic and neutron of porosity.
    for role in reversed(fitting or ([] if unit else list(rules))):
        if re.search(rules[role]["words"], words):
            return role, _BY_DESCRIPTION
    return next(((role, _BY_UNIT) for role in fitting if rules[role].get("by_unit")), None)


def with_roles(curves: list[Curve], overrides: ReadOverrides, notes: Notes) -> tuple[Curve, ...]:
    """The curves, with a role and a scale on the one that serves each role best."""
    curves = list(curves)
    units = assignments(overrides.curve_unit, "--curve-unit")
    for mnemonic in units:
        _place_of(mnemonic, curves, "--curve-unit")
    overruled: dict[str, tuple[str, Unit]] = {}
    unlabelled = []
    for role, place in _places(curves, overrides, notes).items():
        curve = curves[place]
        if given := units.get(curve.mnemonic.lower()):
            unit: Unit | None = _given_unit(given, curve, role)
        else:
            label, like = overruled.get(_P_ROLE_OF.get(role, ""), (None, None))
            unit = _unit(curve, role, like if label == curve.unit else None, notes)
        if unit is None:
            continue
        is_as_stated = unit == find_unit(curve.unit, _rules(role)["dimension"])
        if not is_as_stated:
            overruled[role] = (curve.unit, unit)
        if not (curve.unit or given) and "range" in _rules(role) and np.isfinite(curve.values).any():
            unlabelled.append(f"{curve.mnemonic} in {unit.name}")
        spelling = curve.unit if is_as_stated else unit.name
        curves[place] = dataclasses.replace(curve, role=role, scale=unit.size, unit=spelling)
        notes.guess("curve", f"{curve.mnemonic} is the {role.replace('_', ' ')} log, in {unit.name}.")
    if unlabelled:
        notes.warn(
            "curve_unit",
            Message(
                f"Logs with no unit are read by their values: {', '.join(unlabelled)}. If one is wrong, "
                "give ",
                Override("--curve-unit"),
                " MNEMONIC=UNIT.",
            ),
        )
    return tuple(curves)


def _rules(role: str) -> dict:
    return resource_table("log_roles")[role]


@cache
def _roles() -> dict[str, tuple[str, int]]:
    return {
        mnemonic: (role, rank)
        for role, rules in resource_table("log_roles").items()
        for rank, mnemonic in enumerate(rules["mnemonics"].split())
    }


def _place_of(mnemonic: str, curves: list[Curve], flag: str) -> int:
    names = [curve.mnemonic.lower() for curve in curves]
    for name in (mnemonic.lower(), f"{mnemonic.lower()}:1"):
        if name in names:
            return names.index(name)
    listing = ", ".join(curve.mnemonic for curve in curves[:40])
    raise InputError(f"{flag} names “{mnemonic}”, but the curves are {listing}.")


def _places(curves: list[Curve], overrides: ReadOverrides, notes: Notes) -> dict[str, int]:
    """Which curve serves each role, in the order of `ROLE_UNITS`."""
    chosen = assignments(overrides.curve, "--curve", ROLE_UNITS)
    places = {
        role: _place_of(name, curves, "--curve") for role, name in chosen.items() if name.lower() != "none"
    }
    # A velocity and a slowness stand in for each other, so choosing one sets the other aside.
    pairs = ({"vp", "sonic"}, {"vs", "shear_sonic"})
    settled = set(chosen).union(*(pair for pair in pairs if pair & set(places)))
    candidates: dict[str, list[tuple[int, int, int]]] = {}
    # Some writers give every curve the depth's unit, which then says nothing.
    is_one_unit = len(curves) > 1 and len({curve.unit for curve in curves}) == 1
    for place, curve in enumerate(curves):
        unit = "" if is_one_unit and find_unit(curve.unit, "length") else curve.unit
        found = likely_role(curve.mnemonic, unit, curve.description)
        if found and found[1] >= _BY_DESCRIPTION and not _fits(curve, found[0]):
            continue
        if found and found[0] not in settled and place not in places.values():
            candidates.setdefault(found[0], []).append(
                (found[1], place, int(np.isfinite(curve.values).sum()))
            )
    ranks = {}
    for role, rivals in candidates.items():
        # A guess never displaces a log that has its proper name.
        rivals = [rival for rival in rivals if rival[0] < _BY_DESCRIPTION and rival[2]] or rivals
        most = max(count for _, _, count in rivals)
        ranks[role], places[role], _ = min(rival for rival in rivals if rival[2] >= most / 2)
    for role, rank in ranks.items():
        others = next((pair - {role} for pair in pairs if role in pair), set())
        if rank >= _BY_DESCRIPTION and any(ranks.get(other, rank) < rank for other in others):
            del places[role]
        elif rank == _BY_UNIT:
            notes.warn(
                "curve",
                Message(
                    f"{curves[places[role]].mnemonic} is taken for the {role} log by its unit alone. If that "
                    "is wrong, give ",
                    Override("--curve"),
                    f" {role}=none.",
                ),
            )
    return {role: places[role] for role in ROLE_UNITS if role in places}


def _fits(curve: Curve, role: str) -> bool:
    """Whether its values are those of the role, in some usual unit."""
    doubts = Notes()
    unit = _unit(curve, role, None, doubts)
    return unit is not None and not doubts.warnings


def _given_unit(spelling: str, curve: Curve, role: str) -> Unit:
    dimension = _rules(role)["dimension"]
    if unit := find_unit(spelling, dimension):
        return unit
    listing = ", ".join(resource_table("units")[dimension])
    raise InputError(
        Override("--curve-unit"), f" gives “{spelling}” for {curve.mnemonic}. Use one of {listing}."
    )


def _unit(curve: Curve, role: str, like: Unit | None, notes: Notes) -> Unit | None:
    """The stated unit where it fits the values, or else the likeliest that does.

    `like` is the unit that the P-wave log with the same label turned out to have.
    """
    rules = _rules(role)
    stated = find_unit(curve.unit, rules["dimension"])
    likely = [unit for name in rules["likely"] if (unit := find_unit(name, rules["dimension"]))]
    values = curve.values[np.isfinite(curve.values) & (curve.values > 0)]
    says = f"{curve.mnemonic} is labelled “{curve.unit}”" if curve.unit else f"{curve.mnemonic} has no unit"
    way_out = Message("If that is wrong, give ", Override("--curve-unit"), f" {curve.mnemonic}=UNIT.")
    if "range" not in rules or len(values) == 0:
        if curve.unit and not stated and len(values):
            notes.warn("curve_unit", f"{says}, and is read in {likely[0].name}. " + way_out)
        return stated or likely[0]
    level = float(np.percentile(values, rules.get("percentile", 50)))
    low, high = rules["range"]
    fitting = [unit for unit in (like, stated, *likely) if unit and low <= level * unit.size <= high]
    if not fitting:
        fate = f"It is read in {stated.name}." if stated else "It is not used."
        notes.warn("curve_unit", f"{says}, and values near {level:.4g} fit no usual unit. {fate} " + way_out)
        return stated
    unit = fitting[0]
    if unit not in (like, stated):
        unit = min(fitting, key=lambda each: abs(math.log(level * each.size / rules["typical"])))
    if unit != stated and curve.unit:
        notes.warn(
            "curve_unit", f"{says}; by its values, near {level:.4g}, it is read in {unit.name}. " + way_out
        )
    return unit
