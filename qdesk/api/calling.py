"""Runs a workflow on what Python users pass."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from qdesk.api.data import Data, Result, data_of
from qdesk.api.inputs import items_for, keyword_of, path_of, typed
from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT
from qdesk.io.overrides import NO_OVERRIDES
from qdesk.model.items import Basis, Item, Recipe
from qdesk.workflows.catalogue import MODULES, workflow_named
from qdesk.workflows.job import Job, nearest, offered
from qdesk.workflows.workflow import Input, Workflow


def input_keyword(wanted: Input) -> str:
    """An input takes its option's name. A list of them, or one with no option, has its own."""
    return keyword_of(wanted.flag) if wanted.flag and not wanted.many else wanted.name


def positional_inputs(workflow: Workflow) -> list[Input]:
    """As on the command line, and then the other inputs that must be given."""
    return sorted(
        (each for each in workflow.inputs if not (each.flag and each.optional)),
        key=lambda each: bool(each.flag),
    )


def call(workflow: Workflow, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> Result:
    keywords = dict(keywords)
    output = keywords.pop("output", None)
    inputs, given = _bind(workflow, arguments, keywords)
    paths = {name: [path_of(each) for each in values] for name, values in inputs.items()}
    files = [path for some in paths.values() for path in some if path]
    job = Job.checked(workflow, given, inputs, files, None if output is None else Path(output))
    items: dict[str, Item] = {}
    chosen: dict[str, list[Item]] = {each.name: [] for each in workflow.inputs}
    for wanted in workflow.inputs:
        for each_given in inputs.get(wanted.name, ()):
            filling, earlier = items_for(each_given, wanted, given, is_main=not items)
            items |= {each.id: each for each in (*earlier, *filling)}
            chosen[wanted.name] += filling
    values = {name: [each.value for each in some] for name, some in chosen.items()}
    data = {
        each.name: values[each.name] if each.many else next(iter(values[each.name]), None)
        for each in workflow.inputs
    }
    value = job.run(data, SILENT, next(iter(paths.get(workflow.inputs[0].name, ())), None))
    of_writing = job.write(value)
    used = [each for some in chosen.values() for each in some]
    recipe = Recipe(
        workflow.name, {name: tuple(each.id for each in some) for name, some in chosen.items()}, job.settings
    )
    basis = Basis(recipe, tuple(each.revision for each in used))
    item = Item(workflow.title, value, used[0].id if used else None, recipe=recipe, basis=basis)
    result = data_of([*items.values(), item])
    of_inputs = [
        f"{Path(each.source.path).name if each.source else each.name}: " + sentence
        for each in used
        if not each.recipe
        for sentence in each.value.warnings
    ]
    vars(result)["warnings"] = (*of_inputs, *result.warnings, *of_writing)
    assert isinstance(result, Result)
    return result


def run(command: str, /, *inputs: Any, output: str | PathLike[str] | None = None, **options: Any) -> Data:
    """Run a command by its name. The function of that name gives more: a summary, plots and evidence.

    Options are the command's, with underscores for dashes. With `output`, the result is written there
    and only the warnings are returned.
    """
    if (workflow := workflow_named(command)) is None:
        hint = nearest(command, MODULES) or " `qdesk --help` lists the commands."
        raise InputError(f"“{command}” is not a command that computes.{hint}")
    renamed = {keyword_of(each.flag): each.name for each in workflow.extras if each.flag}
    result = call(
        workflow,
        inputs,
        {renamed.get(name, name): each for name, each in options.items()} | {"output": output},
    )
    if output:
        return Data(warnings=result.warnings)
    if next(iter(workflow.exports), ".sgy") == ".sgy":
        return Data(traces=result.traces, warnings=result.warnings)
    columns = {
        name: each.astype(float if each.dtype.kind in "biuf" else str)
        for name, each in result.columns.items()
    }
    return Data(columns, warnings=result.warnings)


def _bind(
    workflow: Workflow, arguments: Sequence[Any], keywords: Mapping[str, Any]
) -> tuple[dict[str, list[Any]], dict[str, Any]]:
    """The values of each input that is given, and what would be typed for each flag."""
    inputs = _by_position(workflow, list(arguments))
    options = {
        flag: each for flag, (each, _) in (offered(NO_OVERRIDES) | offered(workflow.settings())).items()
    }
    named: dict[str, Any] = {keyword_of(each.flag): each for each in workflow.inputs if each.flag}
    named |= {input_keyword(each): each for each in workflow.inputs}
    named |= {keyword_of(flag): each for flag, each in options.items()}
    extras = {each.name: each.flag for each in workflow.extras if each.flag}
    given: dict[str, Any] = {}
    for name, value in keywords.items():
        target = named.get(keyword_of(name))
        if name in extras:
            given[extras[name]] = value
        elif target is None:
            raise InputError(f"There is no option “{name}”.{nearest(name, [*named, *extras, 'output'])}")
        elif not isinstance(target, Input):
            given[target.flag] = typed(target, value)
        elif value is not None:
            if target.name in inputs:
                raise InputError(f"“{name}” is given twice.")
            inputs[target.name] = _listed(value)
    inputs = {name: values for name, values in inputs.items() if values}
    for wanted in workflow.inputs:
        count = len(inputs.get(wanted.name, ()))
        if (not count and not wanted.optional) or (count > 1 and not wanted.many):
            spelt = " or ".join(filter(None, (input_keyword(wanted), wanted.flag)))
            raise InputError(
                f"{wanted.label} ({spelt}) needs {wanted.kind.noun}{', and only one' * bool(count)}."
            )
    if lacking := [flag for flag, each in options.items() if each.required and given.get(flag) is None]:
        raise InputError(
            "These must be given: " + ", ".join(f"{keyword_of(each)} ({each})" for each in lacking) + "."
        )
    return inputs, given


def _by_position(workflow: Workflow, arguments: list[Any]) -> dict[str, list[Any]]:
    inputs = {}
    for wanted in positional_inputs(workflow):
        if arguments:
            count = len(arguments) if wanted.many and not wanted.flag else 1
            inputs[wanted.name] = [value for each in arguments[:count] for value in _listed(each)]
            arguments = arguments[count:]
    if arguments:
        names = ", ".join(map(input_keyword, positional_inputs(workflow)))
        raise InputError(f"Too many inputs: only {names} can be given by position. Name the others.")
    return inputs


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]
