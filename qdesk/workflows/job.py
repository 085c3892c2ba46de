"""One run of a workflow from options to output files, as the command line and Python both ask for it."""

import dataclasses
import difflib
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Override
from qdesk.core.progress import Progress
from qdesk.core.settings import Option, options_of, variant_name
from qdesk.io.atomic import check_output
from qdesk.io.overrides import ReadOverrides
from qdesk.io.reading import examine_file
from qdesk.workflows.workflow import Extra, Input, Workflow


def offered(defaults: Any) -> dict[str, tuple[Option, Any]]:
    """Each option of a settings object with its default, by flag: groups opened, and every variant's."""
    found: dict[str, tuple[Option, Any]] = {}
    for each in options_of(defaults.__class__):
        default = getattr(defaults, each.name)
        inner = [default] if each.is_group else [variant() for variant in (each.variants or {}).values()]
        if not each.is_group:
            found.setdefault(each.flag, (each, default))
        for settings in inner:
            found |= {flag: pair for flag, pair in offered(settings).items() if flag not in found}
    return found


def settings_from(defaults: Any, given: Mapping[str, Any]) -> Any:
    """`defaults`, changed by what is given for each flag: text, a list of texts, a bool, or None."""
    changes = {}
    for each in options_of(defaults.__class__):
        value, typed = getattr(defaults, each.name), given.get(each.flag)
        if each.variants:
            if typed is not None and typed not in each.variants:
                hint = nearest(typed, each.variants) or f" Use one of {', '.join(each.variants)}."
                raise InputError(each.label, Flag(each.flag), f" cannot be “{typed}”.{hint}")
            value = value if typed is None else each.variants[typed]()
            _refuse_foreign_options(given, each, value)
        if each.is_group or each.variants:
            changes[each.name] = settings_from(value, given)
        elif typed is not None:
            text = ",".join(typed) if isinstance(typed, list) else typed
            changes[each.name] = typed if each.type is bool else each.parse(text)
    return dataclasses.replace(defaults, **changes)


def nearest(word: str, names: Iterable[str]) -> str:
    """A sentence, led by a space, that suggests the likeliest name; empty if none is like it."""
    names = list(names)
    like = difflib.get_close_matches(word, names, 1, 0.65) or [name for name in names if word in name]
    return f" Did you mean “{like[0]}”?" if like else ""


def read_input(
    path: Path, overrides: ReadOverrides, wanted: Input, unit_is_meant: bool
) -> list[tuple[Any, ReadOverrides]]:
    """The file's data, with the overrides that give them. A list input takes every part that suits it.

    A depth unit given for all inputs is most likely meant for the main one, and not for a well that
    states its own.
    """
    reading = examine_file(path, overrides, wanted.kind.read_as)
    if reading.has_other_unit and not unit_is_meant:
        return read_input(path, dataclasses.replace(overrides, depth_unit=None), wanted, True)
    parts, problems = reading.each_part(overrides) if wanted.many else ([reading], [])
    if problems:
        raise InputError(f"{path}: ", problems[0], " Name the parts to use with ", Override("--part"), ".")
    if not (suited := [each for each in parts if wanted.kind.accepts(each.data)]):
        raise InputError(f"{path} does not hold {wanted.kind.noun}. `qdesk info` shows how it is read.")
    if len(parts) == 1:
        return [(reading.data, overrides)]
    return [(each.data, dataclasses.replace(overrides, part=(each.part,))) for each in suited]


@contextmanager
def quiet_arithmetic() -> Iterator[None]:
    """NumPy's warnings name lines of source. What they would mean is said by a result's flags."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        yield


@dataclass(frozen=True)
class Job:
    workflow: Workflow
    settings: Any
    input_paths: Sequence[Path]
    output: Path | None
    extras: Sequence[tuple[Extra, Path]]

    @classmethod
    def checked(
        cls,
        workflow: Workflow,
        given: Mapping[str, Any],
        inputs: Collection[str],
        input_paths: Sequence[Path],
        output: Path | None,
    ) -> "Job":
        """Refuses bad options and outputs before anything is read. `inputs` names those that are given."""
        settings = settings_from(workflow.settings(), given)
        asked = (
            (
                extra,
                given.get(extra.flag) if extra.flag else output and extra.beside(settings, inputs, output),
            )
            for extra in workflow.extras
        )
        extras = [(extra, Path(path)) for extra, path in asked if path]
        outputs = [*filter(None, [output]), *(path for _, path in extras)]
        for count, path in enumerate(outputs):
            check_output(path, input_paths)
            if path.resolve() in [each.resolve() for each in outputs[:count]]:
                raise InputError(f"{path} is named for two outputs. Give each its own file.")
        return cls(workflow, settings, input_paths, output, extras)

    def run(self, data: Mapping[str, Any], progress: Progress, about: Path | None) -> Any:
        """`about` is the file of the main input, which an error names if it names no other."""
        try:
            with quiet_arithmetic():
                return self.workflow.run(data, self.settings, progress, self.output)
        except InputError as error:
            files = (*self.input_paths, *filter(None, [self.output]))
            if about is None or any(path.name in str(error) for path in files):
                raise
            raise InputError(f"{about}: ", error.message) from error

    def write(self, result: Any) -> tuple[str, ...]:
        """Returns what the writer warns of."""
        with quiet_arithmetic():
            said = (
                self.workflow.export(result, self.output) if self.output and not self.workflow.streams else ()
            )
            for extra, path in self.extras:
                extra.write(result, path)
        return said


def _refuse_foreign_options(given: Mapping[str, Any], choice: Option, chosen: Any) -> None:
    own = offered(chosen)
    for variant in (choice.variants or {}).values():
        for flag in offered(variant()):
            if flag not in own and given.get(flag) is not None:
                raise InputError(f"{flag} does not apply to {choice.flag} {variant_name(choice, chosen)}.")
