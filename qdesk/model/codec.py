"""Stored data classes as JSON, with their arrays set aside."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Override, Part, Remedy, Weight
from qdesk.core.stored import CLASS_OF_TAG, TAG_OF_CLASS

# Dask runs what a scheduler sends it, so a project that came from someone else may not name one.
_NEVER_LOADED = {("execution", "scheduler")}
_PART_KEYS = {Flag: "flag", Override: "override"}


def encode(value: Any, keep_array: Callable[[np.ndarray], str]) -> Any:
    """Plain JSON for `value`. `keep_array` stores an array and returns its name."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": str(value)}
    if isinstance(value, Message):
        parts = [
            part if isinstance(part, str) else {_PART_KEYS[type(part)]: part.option} for part in value.parts
        ]
        remedy = value.remedy and dataclasses.asdict(value.remedy)
        return {"message": parts, "weight": int(value.weight), "remedy": remedy}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, np.ndarray):
        return {"array": keep_array(value.astype(str) if value.dtype == object else value)}
    if isinstance(value, tuple | list):
        return [encode(member, keep_array) for member in value]
    if isinstance(value, dict):
        return {"dict": {key: encode(member, keep_array) for key, member in value.items()}}
    if type(value) not in TAG_OF_CLASS:
        raise TypeError(f"{type(value).__name__} is not a stored class")
    fields = {
        field.name: encode(getattr(value, field.name), keep_array) for field in dataclasses.fields(value)
    }
    return {"class": TAG_OF_CLASS[type(value)], "fields": fields}


def decode(plain: Any, load_array: Callable[[str], np.ndarray]) -> Any:
    """The reverse of `encode`. A field that the file lacks takes its default."""
    if isinstance(plain, list):
        return tuple(decode(member, load_array) for member in plain)
    if not isinstance(plain, dict):
        return plain
    if "float" in plain:
        return float(plain["float"])
    if "message" in plain:
        remedy = Remedy(**plain["remedy"]) if plain["remedy"] else None
        return Message(*map(_part, plain["message"]), weight=Weight(plain["weight"]), remedy=remedy)
    if "array" in plain:
        return load_array(plain["array"])
    if "dict" in plain:
        return {key: decode(member, load_array) for key, member in plain["dict"].items()}
    if plain["class"] not in CLASS_OF_TAG:
        raise InputError(f"it holds “{plain['class']:.40}”, which this Qdesk does not know. Update Qdesk")
    fields = {
        name: decode(member, load_array)
        for name, member in plain["fields"].items()
        if (plain["class"], name) not in _NEVER_LOADED
    }
    return CLASS_OF_TAG[plain["class"]](**fields)


def _part(plain: str | dict[str, str]) -> Part:
    if isinstance(plain, str):
        return plain
    return Flag(str(plain["flag"])) if "flag" in plain else Override(str(plain["override"]))
