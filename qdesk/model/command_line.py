"""A result's recipe as the command that repeats it."""

import dataclasses
import os
import shlex
from pathlib import Path
from typing import Any

from qdesk.core.data.time_depth import GivesTimeDepth
from qdesk.core.errors import InputError
from qdesk.core.settings import options_of, spell, variant_name
from qdesk.io.overrides import ReadOverrides
from qdesk.model.items import Item
from qdesk.model.project import Project
from qdesk.model.recipes import workflow_of, writers_of
from qdesk.workflows.kinds import CHECK_SHOTS
from qdesk.workflows.saving import file_stem


def command_words(project: Project, item: Item, folder: Path | None) -> list[str]:
    """Inputs that exist only in the project, such as picks, are written to `folder`, or only named."""
    assert item.recipe is not None
    workflow = workflow_of(item)
    words = ["qdesk", workflow.name]
    read: dict[str, ReadOverrides] = {}
    for wanted in workflow.inputs:
        paths = []
        for each in project.inputs(item, wanted.name):
            paths.append(
                path := str(_file_of(_as_check_shots(each) if wanted.kind is CHECK_SHOTS else each, folder))
            )
            own = each.source.overrides if each.source and not each.is_corrected else ReadOverrides()
            # Several parts of one file, such as two horizons, name the file once.
            read[path] = dataclasses.replace(own, part=(*read.get(path, ReadOverrides()).part, *own.part))
        words += [word for path in dict.fromkeys(paths) for word in (wanted.flag, path) if word]
    words += option_words(project.basis_of(item.recipe).recipe.settings, workflow.settings())
    words += ["-o", file_stem(item.name) + next(iter(workflow.exports), ".sgy")]
    for path, overrides in read.items():
        given = option_words(overrides, ReadOverrides())
        words += ["--for", path, *given] if given and len(read) > 1 else given
    return words


def option_words(settings: Any, defaults: Any) -> list[str]:
    """The options that turn `defaults` into `settings`."""
    words = []
    for each in options_of(settings.__class__):
        value, default = getattr(settings, each.name), getattr(defaults, each.name)
        if each.variants and type(value) is not type(default):
            words += [each.flag, variant_name(each, value), *option_words(value, type(value)())]
        elif each.variants or each.is_group:
            words += option_words(value, default)
        elif value == default and not each.required:
            continue
        elif each.type is bool:
            words.append(each.flag if value else each.flag.replace("--", "--no-", 1))
        else:
            text = "auto" if value is None else spell(value)
            words += [f"{each.flag}={text}"] if text.startswith("-") else [each.flag, text]
    return words


def as_typed(words: list[str]) -> str:
    """The words, quoted for this system's shell."""
    if os.name != "nt":
        return shlex.join(words)
    # PowerShell expands nothing between single quotes.
    return " ".join(
        word if shlex.quote(word) == word and "," not in word else "'" + word.replace("'", "''") + "'"
        for word in words
    )


def _as_check_shots(item: Item) -> Item:
    if not isinstance(item.value, GivesTimeDepth):
        return item
    return Item(f"{item.name} time-depth", item.value.time_depth(), revision=item.revision)


def _file_of(item: Item, folder: Path | None) -> Path:
    if item.source and not item.is_corrected:
        return Path(item.source.path)
    writers = writers_of(item)
    if folder is None:
        return Path(file_stem(item.name) + next(iter(writers), ".sgy"))
    if not writers:
        raise InputError(f"“{item.name}” cannot be written to a file, so no command can read it.")
    suffix, write = next(iter(writers.items()))
    path = folder / f"{file_stem(item.name)}-{item.revision}{suffix}"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        write(item.value, path)
    return path
