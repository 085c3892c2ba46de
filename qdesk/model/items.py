"""What a project holds. Items never change: an edit puts a new one in the old one's place."""

import dataclasses
import uuid
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, TypeGuard, runtime_checkable

from qdesk.core.messages import Message, worst_first
from qdesk.core.stored import stored
from qdesk.io.overrides import ReadOverrides
from qdesk.workflows.workflow import Workflow


@runtime_checkable
class Warned(Protocol):
    """Data as a reader gives it, or the result of a workflow."""

    @property
    def warnings(self) -> tuple[str, ...]: ...


def new_id() -> str:
    return uuid.uuid4().hex[:12]


@stored("source")
@dataclass(frozen=True)
class Source:
    """The file that an item's value was read from."""

    path: str
    """Absolute in memory; relative to the project in its file."""
    overrides: ReadOverrides = field(default_factory=ReadOverrides)
    fingerprint: str = ""
    read_as: str | None = None
    """What the user said that a table of text holds."""
    last_path: str = ""
    """In a project's file, for an input outside its folder: where it was, should the project move alone."""


@stored("recipe")
@dataclass(frozen=True)
class Recipe:
    """How a result is made: a workflow's name, the ids of the items for each input, and its settings."""

    workflow: str
    inputs: dict[str, tuple[str, ...]]
    settings: Any

    def input_ids(self) -> tuple[str, ...]:
        return tuple(item_id for ids in self.inputs.values() for item_id in ids)


@stored("basis")
@dataclass(frozen=True)
class Basis:
    """A recipe and the revision of each of its inputs: all that decides a result."""

    recipe: Recipe
    revisions: tuple[str, ...]


@stored("item")
@dataclass(frozen=True, eq=False)
class Item:
    name: str
    value: Any = None
    """None until a recipe has run, or while a source file is missing."""
    parent: str | None = None
    source: Source | None = None
    recipe: Recipe | None = None
    basis: Basis | None = None
    """What the value was computed from. Where it differs from the present, the result is stale."""
    id: str = field(default_factory=new_id)
    revision: str = field(default_factory=new_id)
    joined: str = ""
    """The evidence that put it under its parent, to follow “because”; empty if the user put it there."""
    time_depth_id: str | None = None
    """Of a well: the check shots or the tie that the user has chosen for its times."""
    is_corrected: bool = False
    """Its value is that of its file with the user's corrections, so a command needs a copy."""

    def corrected(self, value: Any) -> "Item":
        return self.with_value(value, source=self.source, is_corrected=True)

    def with_value(self, value: Any, **changes: Any) -> "Item":
        """This item with a new value, which no longer is that of its file."""
        changes = {"source": None, "is_corrected": False} | changes
        return dataclasses.replace(self, value=value, revision=new_id(), **changes)

    def with_recipe(self, **changes: Any) -> "Item":
        assert self.recipe is not None
        return dataclasses.replace(self, recipe=dataclasses.replace(self.recipe, **changes))

    @property
    def warnings(self) -> list[Message]:
        """Those of its value, worst first."""
        return worst_first(self.value.warnings) if self._is_warned else []

    @cached_property
    def _is_warned(self) -> bool:
        return isinstance(self.value, Warned)

    @property
    def settings(self) -> Any:
        return self.recipe.settings if self.recipe else None


def is_result_of(item: Item | None, workflow: Workflow) -> TypeGuard[Item]:
    return item is not None and item.recipe is not None and item.recipe.workflow == workflow.name
