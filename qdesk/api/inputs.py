"""Turns what Python users pass into options and data."""

import keyword
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from qdesk.api.data import Data, data_of, items_of
from qdesk.api.traces import Traces, origin_of, seismic_of
from qdesk.core.errors import InputError
from qdesk.core.settings import Option, Steps, spell
from qdesk.io.overrides import NO_OVERRIDES, ReadOverrides
from qdesk.io.reading import READ_AS, examine_file, read_columns
from qdesk.io.traces import TraceFile
from qdesk.model.items import Item, Source
from qdesk.model.project import Project
from qdesk.model.project_file import is_project, read_project
from qdesk.model.sources import fingerprint
from qdesk.workflows.job import nearest, offered, read_input, settings_from
from qdesk.workflows.workflow import Input


def keyword_of(flag: str) -> str:
    name = flag.removeprefix("--").replace("-", "_")
    return name + "_" * keyword.iskeyword(name)


def typed(option: Option, value: Any) -> Any:
    """A Python value as the command line would have it."""
    if value is None or option.type is bool:
        return None if value is None else bool(value)
    if isinstance(value, Mapping):
        value = [f"{name}={each}" for name, each in value.items()]
    values = np.asarray(value).tolist() if isinstance(value, np.ndarray | np.generic | range) else value
    parts = values if isinstance(values, list | tuple) else [values]
    return (":" if option.type is Steps else ",").join(spell(part) for part in parts)


def read(path: str | PathLike[str], *, read_as: str | None = None, **overrides: Any) -> Data:
    """A data file or a saved project.

    `overrides` are the reading options of the commands, such as `depth_unit="ft"` or `byte={"depth": 41}`.
    `read_as` says what a table without headings holds. A volume stays in its file until it is used.
    """
    options = {keyword_of(flag): each for flag, (each, _) in offered(NO_OVERRIDES).items()}
    for name in overrides.keys() - options.keys():
        raise InputError(f"There is no option “{name}”.{nearest(name, [*options, 'read_as'])}")
    if read_as not in (None, *READ_AS):
        raise InputError(f"read_as must be one of {', '.join(READ_AS)}, not “{read_as}”.")
    if is_project(Path(path)):
        return _project(Path(path))
    given = {options[name].flag: typed(options[name], value) for name, value in overrides.items()}
    settings = settings_from(NO_OVERRIDES, given)
    return data_of(
        [_file_item(Path(path), examine_file(Path(path), settings, read_as).data, settings, read_as)]
    )


def path_of(given: Any) -> Path | None:
    """The file that an input is, or was read from."""
    if isinstance(given, str | PathLike):
        return Path(given)
    traces = given.traces if isinstance(given, Data) else given
    if isinstance(traces, Traces) and isinstance(origin := vars(traces).get("_origin"), TraceFile):
        return origin.path
    items = vars(given).get("_items") if isinstance(given, Data) else None
    return Path(items[-1].source.path) if items and items[-1].source else None


def items_for(
    given: Any, wanted: Input, options: Mapping[str, Any], is_main: bool
) -> tuple[list[Item], list[Item]]:
    """The items that fill an input, and any that they were made from."""

    def from_file(path: Path, own: ReadOverrides) -> tuple[list[Item], list[Item]]:
        found = read_input(path, settings_from(own, options), wanted, is_main or bool(own.depth_unit))
        return [_file_item(path, value, used, wanted.kind.read_as) for value, used in found], []

    if isinstance(given, str | PathLike):
        return from_file(Path(given), NO_OVERRIDES)
    overrides = settings_from(NO_OVERRIDES, options)
    if isinstance(given, Data) and (items := items_of(given)):
        *earlier, item = items
        # What a table is wanted for settles what its vague headings mean, unless the user has said.
        source, is_open = item.source, overrides != NO_OVERRIDES or not given.traces
        if source and is_open and not (item.recipe or source.read_as) and _is_unchanged(source):
            return from_file(Path(source.path), source.overrides)
        if wanted.kind.accepts(item.value) and (overrides == NO_OVERRIDES or not given.traces):
            return [item], earlier
    value = _value_of(given, wanted, overrides)
    if not wanted.kind.accepts(value):
        raise InputError(f"What is given as “{wanted.label}” does not hold {wanted.kind.noun}.")
    return [Item(wanted.label, value)], []


def _value_of(given: Any, wanted: Input, overrides: ReadOverrides) -> Any:
    if isinstance(given, Data):
        given = given.traces or given.columns
    if isinstance(given, Traces):
        return (overrides == NO_OVERRIDES and origin_of(given)) or seismic_of(given, overrides)
    if not callable(getattr(given, "keys", None)):  # A data frame is no Mapping.
        raise InputError(
            f"An input is a path, Traces, Data, a dictionary or a data frame, not {type(given).__name__}."
        )
    columns = {str(name): np.atleast_1d(given[name]) for name in given}
    if len({values.shape for values in columns.values()}) != 1:
        raise InputError("A table needs columns of one length.")
    return read_columns(columns, wanted.label, overrides, wanted.kind.read_as).data


def _file_item(path: Path, value: Any, overrides: ReadOverrides, read_as: str | None) -> Item:
    return Item(path.stem, value, source=Source(str(path.absolute()), overrides, fingerprint(path), read_as))


def _is_unchanged(source: Source) -> bool:
    return Path(source.path).exists() and fingerprint(Path(source.path)) == source.fingerprint


def _project(path: Path) -> Data:
    contents, warnings = read_project(path)
    project, items = Project(), {}
    project.reset(contents.items, contents.views)
    for item in contents.items:
        names = (f"{item.name} ({number})" for number in range(2, len(contents.items) + 2))
        name = item.name if item.name not in items else next(each for each in names if each not in items)
        items[name] = data_of([*(each for each in contents.items if each is not item), item])
        if item.value is not None and project.is_stale(item):
            stale = "It is out of date: its settings or inputs have changed since it was computed."
            vars(items[name])["warnings"] = (stale, *items[name].warnings)
    return Data(warnings=tuple(warnings), items=items)
