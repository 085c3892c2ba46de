"""Lengths in the user's unit. Only what is shown and typed is converted: projects and files keep metres."""

import re

from qdesk.io.overrides import METRES_PER_FOOT

_IN_FEET = {"m": "ft", "m/s": "ft/s"}
_NUMBER = r"\d(?:[\d,]*\d)?(?:\.\d+)?"
_RANGE = rf"{_NUMBER}(?:(?:–| to | and | by | × ){_NUMBER})*"
_LIST = rf"(?<=\b[aA]t ){_RANGE}(?:, {_RANGE})+"
_LENGTHS = re.compile(rf"(?<![\w.,])(?<!\b[xyXY] )(?:{_LIST}|{_RANGE}) (m/s|m)(?![\w/²³^·]|\.\w)")
_LABEL = re.compile(r"(.*)\((m|m/s)\)")
_MAP_LABELS = ("x", "y", "easting", "northing")
_uses_feet = False


def use_feet(wanted: bool) -> None:
    global _uses_feet
    _uses_feet = wanted


def uses_feet() -> bool:
    return _uses_feet


def shown_unit(unit: str) -> tuple[str, float]:
    """The user's unit for this one, and the factor that takes a value to it."""
    return (_IN_FEET[unit], 1 / METRES_PER_FOOT) if _uses_feet and unit in _IN_FEET else (unit, 1.0)


def shown_label(label: str) -> tuple[str, float]:
    """As `shown_unit`, for a label such as “Depth (m)”. Map coordinates keep the unit of their grid."""
    found = _LABEL.fullmatch(label)
    if not found or found[1].strip().lower() in _MAP_LABELS:
        return label, 1.0
    unit, factor = shown_unit(found[2])
    return f"{found[1]}({unit})", factor


def in_user_units(text: str) -> str:
    """A sentence with its lengths, such as “300 to 600 m”, in the user's unit. “x 450745 m” stays."""
    return _LENGTHS.sub(_in_feet, text) if _uses_feet else text


def _in_feet(lengths: re.Match[str]) -> str:
    def converted(number: re.Match[str]) -> str:
        feet = float(number[0].replace(",", "")) / METRES_PER_FOOT
        # A depth that was round in feet has since been rounded to a metre.
        if "." not in number[0] and feet >= 100 and abs(feet - 5 * round(feet / 5)) <= 0.5 / METRES_PER_FOOT:
            feet = 5 * round(feet / 5)
        return f"{feet:.0f}" if feet >= 100 else f"{feet:.3g}"

    return re.sub(_NUMBER, converted, lengths[0]).removesuffix(lengths[1]) + _IN_FEET[lengths[1]]
