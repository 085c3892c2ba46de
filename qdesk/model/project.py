"""The project: its items, their undo history, the selection, and how they are being viewed."""

import dataclasses
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qdesk.model.events import Event, Watched
from qdesk.model.items import Basis, Item, Recipe

Items = dict[str, Item]

# The workflow that puts a well on a survey, and the name of any workflow's setting for the well's trace.
_PLACING, _PLACE = "well-tie", "at"


@dataclass(frozen=True)
class Cursor:
    """The one place that all views point at. A view fills in what it knows."""

    seismic_id: str | None = None
    trace: int | None = None
    """An index into the file."""
    time_s: float | None = None
    depth_m: float | None = None


class Project:
    def __init__(self) -> None:
        self.path: Path | None = None
        self.views: dict[str, Any] = {}
        """How things are shown. Saved with the project, but not undone."""
        self.selected_id: Watched[str | None] = Watched(None)
        self.cursor = Watched(Cursor())
        self.items_changed: Event[[set[str]]] = Event()
        self.view_changed: Event[[str]] = Event()
        self._items: Items = {}
        self._saved = self._items
        self._undo: list[tuple[str, Items]] = []
        self._redo: list[tuple[str, Items]] = []
        self._gesture: str | None = None

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items.values())

    def __len__(self) -> int:
        return len(self._items)

    def get(self, item_id: str | None) -> Item | None:
        return self._items.get(item_id or "")

    @property
    def selected(self) -> Item | None:
        return self.get(self.selected_id.value)

    def holding(self, value_type: type) -> list[Item]:
        return [item for item in self if isinstance(item.value, value_type)]

    def children(self, item_id: str) -> list[Item]:
        return [item for item in self if item.parent == item_id]

    def lineage(self, item: Item | None) -> Iterator[Item]:
        """The item, then its parent, and so on."""
        while item is not None:
            yield item
            item = self.get(item.parent)

    def root_of(self, item: Item | None) -> Item | None:
        """The top of the item's lineage, as the project now holds it."""
        item = self.get(item.id) or item if item else None
        while item is not None and item.parent in self._items:
            item = self._items[item.parent]
        return item

    def owners_used_by(self, item: Item) -> list[Item]:
        return self._roots_of(item.recipe) if item.recipe else []

    def placing_of(self, well: Item, survey: Item) -> Item | None:
        """The newest result that draws this well on this survey."""
        pair = {self.root_of(well), self.root_of(survey)}
        newest_first = reversed(self._items.values())
        placings = (each for each in newest_first if each.recipe and each.recipe.workflow == _PLACING)
        return next((each for each in placings if self._places(each, pair)), None)

    def place_of(self, well: Item, survey: Item) -> tuple[float, ...]:
        """The CDP, or the inline and crossline, where the user has put the well; empty if nowhere."""
        placing = self.placing_of(well, survey)
        return getattr(placing.settings, _PLACE) if placing else ()

    def place_taken_by(self, recipe: Recipe) -> tuple[int, ...]:
        """For a job on a well and a survey, other than the one that places the well."""
        roots = self._roots_of(recipe) if recipe.workflow != _PLACING else []
        return tuple(map(round, self.place_of(*roots))) if len(roots) == 2 else ()

    def inputs(self, item: Item, name: str) -> list[Item]:
        """The items, still in the project, that fill one input of a result."""
        ids = item.recipe.inputs.get(name, ()) if item.recipe else ()
        return [self._items[item_id] for item_id in ids if item_id in self._items]

    def unused_name(self, name: str) -> str:
        taken = {item.name for item in self}
        candidates = (name if number == 1 else f"{name} {number}" for number in range(1, len(taken) + 2))
        return next(candidate for candidate in candidates if candidate not in taken)

    def basis_of(self, recipe: Recipe) -> Basis:
        """A well's position that the recipe leaves open is taken from where the user has put the well."""
        if getattr(recipe.settings, _PLACE, None) == () and (place := self.place_taken_by(recipe)):
            recipe = dataclasses.replace(
                recipe, settings=dataclasses.replace(recipe.settings, **{_PLACE: place})
            )
        inputs = (self.get(item_id) for item_id in recipe.input_ids())
        return Basis(recipe, tuple(item.revision if item else "" for item in inputs))

    def is_stale(self, item: Item) -> bool:
        """Whether the settings or inputs of a result, or of a result that it uses, have changed."""
        if item.recipe is None:
            return False
        inputs = filter(None, map(self.get, item.recipe.input_ids()))
        return item.basis != self.basis_of(item.recipe) or any(map(self.is_stale, inputs))

    def depends_on(self, item: Item, other_id: str) -> bool:
        inputs = filter(None, map(self.get, item.recipe.input_ids() if item.recipe else ()))
        return item.id == other_id or any(self.depends_on(each, other_id) for each in inputs)

    def edit(
        self, label: str, put: Iterable[Item] = (), remove: Iterable[str] = (), ongoing: bool = False
    ) -> None:
        """Add or replace items, and remove others with their children, as one step of undo.

        After an `ongoing` edit, the next one with the same label joins its step: so a drag is one step.
        """
        items = self._items | {item.id: item for item in put}
        gone = set(remove)
        items = {
            item_id: item
            for item_id, item in items.items()
            if not (gone and gone.intersection(each.id for each in self.lineage(item)))
        }
        joins, self._gesture = self._gesture == label, label if ongoing else None
        if items == self._items:
            self._gesture = self._gesture if joins else None
            return
        if not joins:
            self._undo.append((label, self._items))
        self._redo.clear()
        self._show(items)

    def add(self, item: Item, label: str = "", ongoing: bool = False) -> Item:
        """Add an item and select it."""
        self.edit(label or f"Add {item.name}", [item], ongoing=ongoing)
        self.selected_id.set(item.id)
        return item

    def amend(self, *items: Item) -> None:
        """Replace items within the present step of undo: a result belongs to the edit that caused it."""
        if items:
            self._show(self._items | {item.id: item for item in items})

    @property
    def undo_label(self) -> str | None:
        return self._undo[-1][0] if self._undo else None

    @property
    def redo_label(self) -> str | None:
        return self._redo[-1][0] if self._redo else None

    def undo(self) -> None:
        self._travel(self._undo, self._redo)

    def redo(self) -> None:
        self._travel(self._redo, self._undo)

    def view(self, key: str, default: Any = None) -> Any:
        return self.views.get(key, default)

    def is_shown(self, item: Item) -> bool:
        """Whether the item's box in the tree is ticked. What draws it over traces or a map asks first."""
        return not self.view(f"hidden {item.id}", False)

    def colour_of(self, item: Item, usual: str) -> str:
        """The colour that the user has given the item in the tree, as a role of the theme."""
        return self.view(f"colour {item.id}") or usual

    def set_view(self, key: str, value: Any) -> None:
        """`value` must be storable and comparable: a number, text, a tuple, or a settings object."""
        if self.views.get(key) != value:
            self.views[key] = value
            self.view_changed.emit(key)

    @property
    def is_modified(self) -> bool:
        return self._items != self._saved

    def mark_saved(self, path: Path | None, items: Iterable[Item]) -> None:
        """Record what `path` now holds; edits made while it was being written stay unsaved."""
        self.path, self._saved = path, {item.id: item for item in items}
        self.items_changed.emit(set())

    def reset(self, items: Iterable[Item] = (), views: dict[str, Any] | None = None) -> None:
        """Become another project, with no history and no file."""
        self.selected_id.set(None)
        self.cursor.set(Cursor())
        self._undo, self._redo, self._gesture = [], [], None
        self.path, self.views = None, dict(views or {})
        self._saved = {}
        self._show({item.id: item for item in items})

    def _roots_of(self, recipe: Recipe) -> list[Item]:
        return list(
            dict.fromkeys(filter(None, (self.root_of(self.get(each)) for each in recipe.input_ids())))
        )

    def _places(self, item: Item, pair: set[Item | None]) -> bool:
        inputs = (*self.inputs(item, "well"), *self.inputs(item, "seismic"))
        return set(map(self.root_of, inputs)) == pair

    def _travel(self, source: list[tuple[str, Items]], destination: list[tuple[str, Items]]) -> None:
        if source:
            label, items = source.pop()
            destination.append((label, self._items))
            self._gesture = None
            self._show(items)

    def _show(self, items: Items) -> None:
        before, self._items = self._items, items
        changed = {key for key in before.keys() | items.keys() if before.get(key) is not items.get(key)}
        lost = before.get(self.selected_id.value or "") if self.selected is None else None
        self.items_changed.emit(changed)
        if lost is not None and self.selected is None:
            self.selected_id.set(lost.parent if lost.parent in items else next(reversed(items), None))
