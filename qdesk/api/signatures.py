"""A Python function for each workflow, and the stub from which editors complete them."""

import inspect
import textwrap
import types
import typing
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from qdesk.api.calling import call, input_keyword, positional_inputs
from qdesk.api.data import Result
from qdesk.api.inputs import keyword_of
from qdesk.core.messages import Message
from qdesk.core.settings import Option, Steps, variant_name
from qdesk.workflows.catalogue import MODULES, workflow_named
from qdesk.workflows.job import offered
from qdesk.workflows.workflow import Input, Workflow

STUB = Path(__file__).parent.parent / "__init__.pyi"
_Parameter = inspect.Parameter
_STUB_HEAD = """\
# Written by `python -m qdesk.api.signatures`, from the workflows' declarations.
# ruff: noqa
# fmt: off
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

from qdesk.api.calling import run as run
from qdesk.api.data import Data as Data, Result as Result
from qdesk.api.inputs import read as read
from qdesk.api.traces import Traces as Traces
from qdesk.core.errors import InputError as InputError

_Path: TypeAlias = str | PathLike[str]
_Input: TypeAlias = _Path | Data | Traces | Mapping[str, Any]
__version__: str
"""


def function_of(workflow: Workflow) -> Callable[..., Result]:
    def function(*arguments: Any, **keywords: Any) -> Result:
        return call(workflow, arguments, keywords)

    described = list(_parameters(workflow))
    parameters = [each.replace(annotation=each.empty) for each, _ in described]
    function.__name__ = function.__qualname__ = keyword_of(workflow.name)
    function.__module__, function.__doc__ = "qdesk", _docstring(workflow, described)
    vars(function)["__signature__"] = inspect.Signature(parameters, return_annotation=Result)
    return function


def stub() -> str:
    lines = [_STUB_HEAD]
    for name in sorted(MODULES):
        workflow = workflow_named(name)
        assert workflow is not None
        described, spelt, is_named_only = list(_parameters(workflow)), [], False
        for each, _ in described:
            spelt += ["*"] * (each.kind is each.KEYWORD_ONLY and not is_named_only)
            is_named_only = each.kind is not each.POSITIONAL_OR_KEYWORD
            stars = "*" * (each.kind is each.VAR_POSITIONAL) + "**" * (each.kind is each.VAR_KEYWORD)
            default = "" if each.default is each.empty else f" = {each.default!r}".replace("= inf", "= ...")
            spelt.append(f"{stars}{each.name}: {each.annotation}{default}")
        docstring = _docstring(workflow, described).replace("\\", "\\\\")
        lines += [
            f"def {keyword_of(name)}({', '.join(spelt)}) -> Result:",
            textwrap.indent(f'"""{docstring}\n"""\n', "    "),
        ]
    return "\n".join(lines)


def _parameters(workflow: Workflow) -> Iterator[tuple[inspect.Parameter, str]]:
    """Each with its type as text, and a description."""
    first, is_named_only = positional_inputs(workflow), False
    for wanted in (*first, *(each for each in workflow.inputs if each not in first)):
        yield _input(wanted, is_named_only or wanted not in first), f"{wanted.label}: {wanted.kind.noun}."
        is_named_only |= wanted.many and not wanted.flag
    for flag, (each, default) in offered(workflow.settings()).items():
        shown = variant_name(each, default) if each.variants else default
        shown = (shown.first, shown.last, shown.step) if isinstance(shown, Steps) else shown
        words = Message(each.help).without_options(keyword_of) + (f" Unit: {each.unit}." if each.unit else "")
        choices = list(each.variants or each.choices)
        words += f" One of {', '.join(choices)}." if choices else ""
        words += f" Default: {each.unset}." if shown in (None, ()) and not each.required else ""
        yield _named(keyword_of(flag), _type_of(each), _Parameter.empty if each.required else shown), words
    suffixes = " or ".join(workflow.exports) or ".sgy"
    yield _named("output", "_Path | None", None), f"Also write the result to this file: {suffixes}."
    for extra in (each for each in workflow.extras if each.flag):
        yield _named(extra.name, "_Path | None", None), extra.help
    yield _Parameter("reading", _Parameter.VAR_KEYWORD, annotation="Any"), "The options of `read`."


def _input(wanted: Input, is_named_only: bool) -> inspect.Parameter:
    name, hint = input_keyword(wanted), "Sequence[_Input]" if wanted.many else "_Input"
    if wanted.many and not wanted.flag:
        return _Parameter(name, _Parameter.VAR_POSITIONAL, annotation="_Input")
    if wanted.optional:
        return _named(name, f"{hint} | None", None)
    return _Parameter(
        name, _Parameter.KEYWORD_ONLY if is_named_only else _Parameter.POSITIONAL_OR_KEYWORD, annotation=hint
    )


def _named(name: str, hint: str, default: Any) -> inspect.Parameter:
    return _Parameter(name, _Parameter.KEYWORD_ONLY, default=default, annotation=hint)


def _type_of(option: Option) -> str:
    if choices := list(option.variants or option.choices):
        hint = f"Literal{choices}"
    elif option.type is Steps:
        hint = "Sequence[float]"
    elif isinstance(option.type, types.GenericAlias):
        hint = typing.get_args(option.type)[0].__name__
        hint = f"Sequence[{hint}]"
    else:
        hint = option.type.__name__
    if choices and isinstance(option.type, types.GenericAlias):
        hint = f"Sequence[{hint}]"
    return f"{hint} | None" if option.optional else hint


def _docstring(workflow: Workflow, described: list[tuple[inspect.Parameter, str]]) -> str:
    lines = [workflow.summary, "", "Parameters", "----------"]
    lines += [f"{each.name}\n    {words}" for each, words in described]
    evidence = f" Its evidence: {', '.join(workflow.evidence)}." if workflow.evidence else ""
    lines += ["", "Returns", "-------", "Result", f"    What `qdesk {workflow.name}` writes.{evidence}"]
    return "\n".join(lines)


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
