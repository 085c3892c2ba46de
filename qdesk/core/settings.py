"""Settings classes: one declaration gives the form, the command options and the checks.

A settings class is a frozen dataclass whose fields are made by `option`. A field may be a bool, int, float
or str, a tuple of those, or `Steps`; any of these `| None` (automatic); another settings class (a group);
or one of several settings classes (`variants`), as an estimator is.
"""

import dataclasses
import math
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.stored import stored

MOST_STEPS = 1_000_000

Applies: TypeAlias = Callable[[Any, Mapping[str, Any]], bool]
"""Whether the form shows a field: from the settings object that holds it, and the data of each input."""


def always(settings: Any, data: Mapping[str, Any]) -> bool:
    return True


@stored("steps")
@dataclass(frozen=True)
class Steps:
    """Evenly spaced values, written FIRST:LAST:STEP."""

    first: float
    last: float
    step: float

    def __post_init__(self) -> None:
        if not (self.step > 0 and 0 <= (self.last - self.first) / self.step <= MOST_STEPS):
            raise InputError(
                "FIRST:LAST:STEP needs a positive STEP, LAST no less than FIRST, and at most a million steps."
            )

    def values(self) -> Floats:
        return self.first + self.step * np.arange(int((self.last - self.first) / self.step + 1e-9) + 1)


@dataclass(frozen=True)
class Option:
    """How one field of a settings class is offered."""

    label: str
    help: str
    unit: str = ""
    flag: str = ""
    """The command option; by default the field's name with dashes. A true bool also gets `--no-…`."""
    choices: Sequence[str] = ()
    variants: Mapping[str, type] | None = None
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    infinite: bool = False
    """Whether `inf` is a valid value."""
    slider: tuple[float, float] | None = None
    """The form adds a slider over this range, logarithmic if it starts above zero and spans a decade."""
    unset: str = "automatic"
    """What None, or an empty tuple, means."""
    advanced: bool = False
    """The form folds it away under More."""
    section: str = ""
    """The heading under which the form groups it."""
    applies: Applies = always
    choice_labels: Mapping[str, str] | None = None
    """The window's words for `choices` or `variants`, where the code name will not do."""
    in_form: bool = True
    """False for what the window edits by mouse alone."""
    required: bool = False
    """The command line must give it; the default then only fills the form."""
    name: str = ""
    type: Any = None
    optional: bool = False

    @property
    def is_group(self) -> bool:
        return self.variants is None and self.type is not Steps and dataclasses.is_dataclass(self.type)

    @property
    def repeats(self) -> bool:
        """Whether the command option may be given several times."""
        return self.type == tuple[str, ...]

    def parse(self, text: str) -> Any:
        """The value that `text` spells, checked."""
        text = text.strip()
        if self.optional and text.lower() in ("", "auto", self.unset):
            return None
        try:
            value = _parse(self.type, text)
        except InputError:
            raise
        except ValueError:
            raise InputError(
                self.label, Flag(self.flag), f" needs {_expected(self.type)}, not “{text}”."
            ) from None
        self.check(value)
        return value

    def check(self, value: Any) -> None:
        for one in value if isinstance(value, tuple) else (value,):
            if need := self._unmet_need(one):
                raise InputError(self.label, Flag(self.flag), f" must be {need}, not {spell(one)}.")

    def _unmet_need(self, value: Any) -> str:
        if isinstance(value, str) and self.choices and value not in self.choices:
            return "one of " + ", ".join(self.choices)
        if not isinstance(value, int | float):
            return ""
        if math.isnan(value) or (math.isinf(value) and not self.infinite):
            return "a finite number"
        if self.above is not None and value <= self.above:
            return f"above {self.above:g}"
        if self.minimum is not None and value < self.minimum:
            return f"at least {self.minimum:g}"
        if self.maximum is not None and value > self.maximum:
            return f"at most {self.maximum:g}"
        return ""


def option(default: Any, label: str, help: str, **details: Any) -> Any:
    """A field of a settings class; `details` are the other attributes of `Option`."""
    return dataclasses.field(default=default, metadata={"option": Option(label, help, **details)})


@cache
def options_of(settings_class: type) -> tuple[Option, ...]:
    hints = typing.get_type_hints(settings_class)
    found = []
    for field in dataclasses.fields(settings_class):
        declared: Option = field.metadata["option"]
        hint = hints[field.name]
        members = typing.get_args(hint) if isinstance(hint, types.UnionType) else (hint,)
        found.append(
            dataclasses.replace(
                declared,
                name=field.name,
                flag=declared.flag or "--" + field.name.replace("_", "-"),
                type=members[0],
                optional=type(None) in members,
            )
        )
    return tuple(found)


def variant_name(choice: Option, value: Any) -> str:
    """The name under which `choice` offers the class of `value`."""
    return next(name for name, cls in (choice.variants or {}).items() if type(value) is cls)


def check_settings(settings: Any) -> None:
    """Raise `InputError` for the first value outside its declared range."""
    for each in options_of(settings.__class__):
        value = getattr(settings, each.name)
        if each.is_group or each.variants:
            check_settings(value)
        else:
            each.check(value)


def with_options(settings: Any, options: Mapping[str, str]) -> Any:
    """A copy with each of these command options set as it would be typed; others are passed over."""
    changes = {}
    for each in options_of(settings.__class__):
        value, text = getattr(settings, each.name), options.get(each.flag)
        if each.variants and text and text in each.variants and text != variant_name(each, value):
            value = each.variants[text]()
        if each.is_group or each.variants:
            changes[each.name] = with_options(value, options)
        elif text is not None:
            changes[each.name] = text == "true" if each.type is bool else each.parse(text)
    return dataclasses.replace(settings, **changes)


def spell(value: Any) -> str:
    """A setting's value as the text that `Option.parse` reads back."""
    if value is None:
        return ""
    if isinstance(value, Steps):
        return ":".join(spell(part) for part in dataclasses.astuple(value))
    if isinstance(value, tuple):
        return ",".join(spell(part) for part in value)
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _parse(hint: Any, text: str) -> Any:
    if hint is Steps:
        first, last, step = (float(part) for part in text.split(":"))
        return Steps(first, last, step)
    if typing.get_origin(hint) is tuple:
        members = typing.get_args(hint)
        parts = [part.strip() for part in text.split(",")] if text else []
        if members[-1] is Ellipsis:
            members = members[:1] * len(parts)
        return tuple(member(part) for member, part in zip(members, parts, strict=True))
    return hint(text)


def _expected(hint: Any) -> str:
    if hint is Steps:
        return "FIRST:LAST:STEP"
    if typing.get_origin(hint) is tuple:
        members = typing.get_args(hint)
        count = "" if members[-1] is Ellipsis else f"{len(members)} "
        return f"{count}numbers separated by commas"
    return "a whole number" if hint is int else "a number"
