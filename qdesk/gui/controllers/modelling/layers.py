"""The P-SV gather, and the editing of its layers."""

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING

from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.views.modelling.synthetics import amplitude_figure, components_figure, layers_figure
from qdesk.gui.views.plots.figure import Figure, Gesture, Mouse
from qdesk.model.items import Item
from qdesk.workflows.modelling import layer_table
from qdesk.workflows.modelling.gather_model import GATHER_MODEL, ModelledGather
from qdesk.workflows.modelling.layer_table import LAYER_COLUMNS, holds_layers

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


class LayerEditor:
    """Edits go to the gather's table. One made from logs gets a table of its blocks at the first edit."""

    def __init__(self, bench: "Workbench") -> None:
        self._bench, self._project = bench, bench.project
        bench.recipes.offer(Offer(GATHER_MODEL, "", "Seismic", "modelling.md", live=True))
        table_page = Page("Layers", self._layers, "spectrum", editable=LAYER_COLUMNS, on_edit=self._type)
        bench.pages.add(
            ModelledGather,
            Page("Amplitude against offset", lambda item: amplitude_figure(item.value.amplitudes)),
            Page("Earth", self._earth, on_gesture=self._gesture),
            table_page,
            Page("Both components", lambda item: components_figure(item.value), "spectrum", in_report=False),
        )
        bench.pages.add(
            Table, dataclasses.replace(table_page, title="Table", dock="results", applies=_is_layers)
        )
        bench.actions.add(
            Command(
                GATHER_MODEL.name,
                "Model",
                GATHER_MODEL.title,
                GATHER_MODEL.summary,
                self._start,
                follows=_is_layers,
            )
        )
        self._add_row_command("split-layer", "Split layer", "Make two of", layer_table.with_layer_halved)
        self._add_row_command("delete-layer", "Delete layer", "Remove", layer_table.without_layer)

    def _start(self) -> None:
        """From the selected table or well, or else from a small model to edit."""
        item = self._project.selected
        if item is None or not (holds_layers(item.value) or isinstance(item.value, Well)):
            item = self._project.add(Item(self._project.unused_name("Layers"), layer_table.starter_table()))
        self._bench.recipes.create(GATHER_MODEL, layers=item.id)

    def _add_row_command(self, name: str, text: str, verb: str, edit: Callable[[Table, int], Table]) -> None:
        def has_layers(item: Item | None) -> bool:
            return item is not None and (holds_layers(item.value) or isinstance(item.value, ModelledGather))

        def need() -> str:
            item = self._project.selected
            row = self._bench.pages.chosen_row(item) if item and has_layers(item) else None
            return (
                ""
                if item and row is not None and row < len(self._layers(item))
                else "Click a row of layers first."
            )

        def run() -> None:
            item = self._project.selected
            assert item is not None
            self._store(item, edit(self._layers(item), self._bench.pages.chosen_row(item) or 0), text)

        tip = f"{verb} the layer that is chosen in the table."
        self._bench.actions.add(
            Command(name, "Model", text, tip, run, needs=need, follows=has_layers, rank=2)
        )

    def _table_item(self, item: Item) -> Item | None:
        return next(
            (each for each in (item, *self._project.inputs(item, "layers")) if holds_layers(each.value)), None
        )

    def _layers(self, item: Item) -> Table:
        own = self._table_item(item)
        return own.value if own else item.value.layers

    def _store(self, item: Item, table: Table, label: str, ongoing: bool = False) -> None:
        if own := self._table_item(item):
            self._project.edit(label, [own.with_value(table)], ongoing=ongoing)
            return
        assert item.recipe is not None
        own = Item(self._project.unused_name("Layers"), table, parent=item.parent)
        # The table's velocities are the sonic's, and must hold at its frequency still.
        settings = dataclasses.replace(item.settings, reference=item.value.reference_hz)
        moved = item.with_recipe(inputs=item.recipe.inputs | {"layers": (own.id,)}, settings=settings)
        self._project.edit(label, [own, moved], ongoing=ongoing)

    def _type(self, item: Item, row: int, column: str, text: str) -> None:
        self._store(item, layer_table.with_cell(self._layers(item), row, column, text), "Edit layer")

    def _earth(self, item: Item) -> Figure:
        layers = layer_table.table_of_layers(layer_table.layers_of_table(self._layers(item), 1.0))
        return layers_figure(layers, item.value.amplitudes.numbers("depth_m")[0])

    def _gesture(self, item: Item, gesture: Gesture) -> None:
        if gesture.handle is Mouse.CLICK:
            self._bench.recipes.change(
                item, "Choose reflector", reflector=max(float(round(gesture.value[1])), 1.0)
            )
            return
        moved = layer_table.with_base_at(self._layers(item), gesture.index, gesture.value)
        self._store(item, moved, "Move interface", gesture.ongoing)


def _is_layers(item: Item) -> bool:
    return holds_layers(item.value)
