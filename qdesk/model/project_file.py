"""The `.qdesk` file. It holds picks, results and small inputs, and refers to seismic files by path."""

import dataclasses
import graphlib
import importlib
import os
import pkgutil
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qdesk import model
from qdesk.core.data.seismic import ArraySeismic, Seismic
from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import check_settings
from qdesk.core.stored import stored
from qdesk.io.limits import MOST_PROJECT_ITEMS
from qdesk.io.overrides import ReadOverrides
from qdesk.model import display  # noqa: F401  (It registers a stored class.)
from qdesk.model.items import Basis, Item, Recipe, Source
from qdesk.model.joining import with_owners_worked_out
from qdesk.model.project import Project
from qdesk.model.project_archive import is_archive, read_archive, write_archive
from qdesk.model.sources import linked, same_file_among
from qdesk.workflows.catalogue import load_workflows
from qdesk.workflows.workflow import WORKFLOWS

SUFFIX = ".qdesk"
_ID = re.compile(r"[\w-]{1,64}", re.ASCII)


@stored("project")
@dataclass(frozen=True)
class Contents:
    """A project at one moment. It never changes, so another thread can write it."""

    items: tuple[Item, ...]
    views: dict[str, Any]
    selected_id: str | None
    knows_owners: bool = True
    """False for a project of format 1, until its items have been put under their wells and surveys."""


def contents_of(project: Project) -> Contents:
    return Contents(tuple(project), dict(project.views), project.selected_id.value)


def restore(project: Project, contents: Contents, path: Path | None) -> None:
    """Make `project` hold `contents`; without a path it counts as unsaved."""
    project.reset(contents.items, contents.views)
    project.selected_id.set(contents.selected_id)
    project.mark_saved(path, contents.items if path else ())


def is_project(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX or (path.is_file() and is_archive(path))


def write_project(contents: Contents, path: Path) -> None:
    folder = path.resolve().parent
    write_archive(
        dataclasses.replace(contents, items=tuple(_detached(item, folder) for item in contents.items)), path
    )


def read_project(path: Path, progress: Progress = SILENT) -> tuple[Contents, list[str]]:
    """The project, and a warning for each input that is missing or has changed."""
    _load_stored_classes()
    contents = read_archive(path, _check)
    items, warnings = [], []
    for number, item in enumerate(contents.items):
        if item.source:
            share = progress.part(number / len(contents.items), (number + 1) / len(contents.items), item.name)
            share.report(0)
            item, warning = _attached(item, item.source, path.resolve().parent, share)
            warnings += [warning] if warning else []
        items.append(item)
    owned = items if contents.knows_owners else with_owners_worked_out(items)
    return dataclasses.replace(contents, items=tuple(owned), knows_owners=True), warnings


def _load_stored_classes() -> None:
    load_workflows()
    for module in pkgutil.walk_packages(model.__path__, f"{model.__name__}."):
        importlib.import_module(module.name)


def summarise_project(path: Path) -> dict[str, Any]:
    """What `qdesk info` tells of a project."""
    contents, warnings = read_project(path)
    items = {
        f"{number} {item.name}": item.source.path
        if item.source
        else item.recipe.workflow
        if item.recipe
        else "made in the project"
        for number, item in enumerate(contents.items, 1)
    }
    return {"kind": "project", "items": items, "warnings": warnings}


def _detached(item: Item, folder: Path) -> Item:
    if item.source is None:
        return item
    path = Path(item.source.path)
    try:
        relative = Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # Another drive.
        relative = path.as_posix()
    last_path = "" if path.is_relative_to(folder) else path.as_posix()
    on_disk = isinstance(item.value, Seismic) and not isinstance(item.value, ArraySeismic)
    source = dataclasses.replace(item.source, path=relative, last_path=last_path)
    return dataclasses.replace(item, source=source, value=None if on_disk else item.value)


def _attached(item: Item, source: Source, folder: Path, progress: Progress) -> tuple[Item, str]:
    """The unchanged file wherever it may be; failing that, whatever now has its place."""
    expected = Path(os.path.normpath(folder / source.path))
    places = [expected, *([Path(source.last_path)] if source.last_path else [])]
    path = same_file_among(source, [*places, folder / expected.name]) or next(
        filter(os.path.isfile, places), None
    )
    if path:
        try:
            return linked(item, path, progress)
        except InputError as error:
            problem: str = error.message
    else:
        problem = f"{places[-1]} is missing."
    kept = "" if item.value is None else " The copy in the project is used."
    unlinked = dataclasses.replace(item, source=dataclasses.replace(source, path=str(path or places[-1])))
    return (
        unlinked,
        problem + f"{kept} To find the file of “{item.name}”, select it and choose File ▸ Relink.",
    )


def _check(contents: Any) -> None:
    """Refuse what the window could not work with: wrong types, repeated ids, or circles of items."""
    _require(isinstance(contents, Contents) and isinstance(contents.views, dict))
    _require(isinstance(contents.items, tuple) and isinstance(contents.selected_id, str | None))
    if len(contents.items) > MOST_PROJECT_ITEMS:
        raise InputError(f"it has {len(contents.items):,} items, and the limit is {MOST_PROJECT_ITEMS:,}")
    for item in contents.items:
        _check_item(item)
    _require(len({item.id for item in contents.items}) == len(contents.items))
    parents = {item.id: [item.parent] for item in contents.items}
    inputs = {item.id: item.recipe.input_ids() for item in contents.items if item.recipe}
    for links in (parents, inputs):
        graphlib.TopologicalSorter(links).prepare()


def _check_item(item: Any) -> None:
    _require(isinstance(item, Item) and isinstance(item.name, str) and isinstance(item.parent, str | None))
    _require(isinstance(item.joined, str) and isinstance(item.time_depth_id, str | None))
    _require(bool(_ID.fullmatch(item.id) and _ID.fullmatch(item.revision)))
    _require(isinstance(item.source, Source | None) and isinstance(item.basis, Basis | None))
    if source := item.source:
        _require(isinstance(source.overrides, ReadOverrides) and isinstance(source.read_as, str | None))
        _require("\0" not in source.path + source.last_path + source.fingerprint)
        check_settings(source.overrides)
    if item.recipe is not None:
        _require(isinstance(item.recipe, Recipe))
        if item.recipe.workflow not in WORKFLOWS:
            raise InputError(f"it uses “{item.recipe.workflow}”, which this Qdesk lacks. Update Qdesk")
        _require(isinstance(item.recipe.settings, WORKFLOWS[item.recipe.workflow].settings))


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError("its items are not what a project holds")
