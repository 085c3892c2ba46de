"""Q models: making them, drawing them on the traces, and editing them by mouse."""

import dataclasses

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.estimators.comparison import Comparison
from qdesk.core.qmodel import editing
from qdesk.core.qmodel.model import QModel
from qdesk.gui.controllers.compensation.preview import (
    USUAL_Q,
    gives_q,
    is_compensation,
    is_recorded,
    shadows_on,
)
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.compensation.models import (
    LAYER_Q,
    LEAST_Q,
    LOSSLESS_Q,
    MOST_EDITABLE_LAYERS,
    model_layers,
    profile_figure,
    y_per_unit,
)
from qdesk.gui.views.plots.figure import Figure, Gesture, Layer, Mouse
from qdesk.model.items import Item, is_result_of
from qdesk.model.section import TIME_SLICE, Section
from qdesk.workflows.compensation.kinds import as_q_model
from qdesk.workflows.compensation.q_model import BUILD_Q_MODEL, QModelSettings

EDIT = "Edit Q model"
OVERLAY_COLUMNS = 400
USUAL_END = {"time": 3.0, "depth": 1000.0}


class Models:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self._held_end: float | None = None
        """Keeps the axis still while a boundary is dragged."""
        bench.recipes.offer(
            Offer(
                BUILD_Q_MODEL,
                "Compensate",
                "Seismic",
                "compensation.md",
                live=True,
                start=self._start,
                follows=lambda item: gives_q(item) and not isinstance(item.value, QModel),
            )
        )
        bench.inspector.describe(QModel, lambda model: model.summary)
        bench.editing.give_box(QModel, with_colour=True)
        page = Page("Q model", self._profile, applies=self._has_model, on_gesture=self._edit, previews=True)
        bench.pages.add(object, page)
        bench.pages.add(QModel, Page("Table", self._table, editable=("q", "top_ms"), on_edit=self._type))
        bench.viewer.add_overlay(Overlay(self._overlay))
        self._project.items_changed.connect(self._follow_horizons)

    def _start(self) -> None:
        selected, shown = self._project.selected, self._bench.viewer.item
        seismic = [shown.id] if shown and is_recorded(shown) else []
        if selected and gives_q(selected):
            self._bench.recipes.create(
                BUILD_Q_MODEL, source=selected.id, seismic=seismic, shadows=shadows_on(self._project, shown)
            )
            return
        item = self._bench.recipes.create(BUILD_Q_MODEL, QModelSettings((USUAL_Q,), (0.0,)), seismic=seismic)
        if selected and is_compensation(selected):
            self._bench.recipes.set_input(selected, "q_model", (item.id,))
            self._project.selected_id.set(selected.id)

    def _follow_horizons(self, changed: set[str]) -> None:
        """When horizons are ticked or a result is chosen, the typed layers make way."""
        for item in filter(None, map(self._project.get, changed)):
            if not is_result_of(item, BUILD_Q_MODEL) or item.recipe is None or item.basis is None:
                continue
            inputs, q = item.recipe.inputs, item.settings.q
            if inputs == item.basis.recipe.inputs or item.settings != item.basis.recipe.settings:
                continue
            count = 0 if inputs.get("source") else len(inputs.get("horizons", ())) + 1
            if inputs.get("source") or inputs.get("horizons") or not item.settings.tops:
                q = (*q, *[q[-1] if q else USUAL_Q] * count)[:count]
                if (settings := dataclasses.replace(item.settings, q=q, tops=())) != item.settings:
                    self._project.amend(item.with_recipe(settings=settings))

    def _holder(self, item: Item) -> Item | None:
        """The item whose model is drawn while this one is selected."""
        if is_compensation(item):
            return next(
                (each for each in self._project.inputs(item, "q_model") if each.value is not None), None
            )
        is_typed = isinstance(item.value, Table) and item.recipe is None and gives_q(item)
        return item if isinstance(item.value, QModel) or is_typed else None

    def _has_model(self, item: Item) -> bool:
        holder = self._holder(item)
        return holder is not None and not isinstance(holder.value, Comparison)  # One Q needs no profile.

    def _model(self, holder: Item) -> QModel:
        return self._bench.memo.now("q model", as_q_model, holder.value)

    def _profile_number(self, model: QModel) -> int:
        """The profile under the cursor, or in the middle of the section."""
        section, cursor = self._bench.viewer.section, self._project.cursor.value
        if model.positions is None or section is None or len(section.traces) == 0:
            return 0
        here = cursor.seismic_id == section.item_id and cursor.trace is not None
        trace = cursor.trace if here else section.traces[len(section.traces) // 2]
        try:
            placement = model.positions.place(section.seismic.geometry.take(np.array([trace])))
        except InputError:
            return 0
        return int(placement.profiles[0, np.argmax(placement.weights[0])])

    def _end(self, model: QModel) -> float:
        domain, section = "depth" if model.top_s is None else "time", self._bench.viewer.section
        end = USUAL_END[domain]
        if section and section.seismic.axis.domain == domain:
            end = float(section.seismic.axis.values()[-1])
        deepest = float(editing.tops_of(model).max())
        return self._held_end or (end if deepest < end else 1.15 * deepest)

    def _profile(self, item: Item) -> Figure:
        holder = self._holder(item)
        assert holder is not None
        model = self._model(holder)
        return profile_figure(
            model, self._profile_number(model), self._end(model), not _follows_horizons(holder)
        )

    def _edit(self, item: Item, gesture: Gesture) -> None:
        if (holder := self._holder(item)) is None:
            return
        model = self._model(holder)
        profile, scale = self._profile_number(model), y_per_unit(model)
        tops = editing.tops_of(model)
        self._held_end = self._end(model) if gesture.ongoing else None
        if gesture.is_on(LAYER_Q):
            layer, q, _ = gesture.value
            q = np.inf if q > 0.85 * LOSSLESS_Q else float(f"{max(q, LEAST_Q):.3g}")
            changed = editing.with_layer_q(model, layer, q, profile)
        elif gesture.handle is not Mouse.CLICK:
            changed = editing.with_top_at(model, gesture.index, round(gesture.value) / scale, profile)
        elif _follows_horizons(holder) or tops.shape[1] > MOST_EDITABLE_LAYERS:
            return
        elif gesture.ctrl:
            distance = np.abs(tops[profile % len(tops)] - gesture.value[1] / scale)
            changed = editing.without_top(model, int(np.argmin(np.r_[np.inf, distance[1:]])))
        else:
            changed = editing.split_at(model, round(gesture.value[1]) / scale, profile)
        if changed is not model:
            self._store(item, holder, changed, gesture.ongoing)

    def _table(self, item: Item) -> Table:
        return self._bench.memo.now("q model table", QModel.table, item.value)

    def _type(self, item: Item, row: int, column: str, text: str) -> None:
        try:
            number = float(text)
        except ValueError:
            raise InputError(
                f"“{text}” is not a number. Type a Q, or inf for no loss; or a time in ms."
            ) from None
        profile, layer = divmod(row, item.value.inv_q.shape[1])
        if column == "q":
            self._store(item, item, editing.with_layer_q(item.value, layer, number, profile))
        elif _follows_horizons(item) or not np.isfinite(number):
            raise InputError("A top is a finite time, and one that follows a horizon moves only with it.")
        else:
            self._store(item, item, editing.with_top_at(item.value, layer, 1e-3 * number, profile))

    def _store(self, item: Item, holder: Item, model: QModel, ongoing: bool = False) -> None:
        """Typed layers take the change as settings. A result or a file is left as it is, and gets a copy."""
        if _is_typed(holder):
            with np.errstate(divide="ignore"):
                q = tuple(float(f"{each:.4g}") for each in np.maximum(1 / model.inv_q[0], 1))
            tops = () if _follows_horizons(holder) else tuple(np.round(1e3 * model.times_s[0], 1).tolist())
            self._bench.recipes.change(holder, EDIT, ongoing, q=q, tops=tops)
        elif holder.recipe is None and isinstance(holder.value, QModel):
            self._project.edit(EDIT, [holder.with_value(model)], ongoing=ongoing)
        else:
            copy = Item(self._project.unused_name(f"{holder.name} edited"), model, holder.parent)
            changed = [copy]
            if item.recipe and is_compensation(item):
                changed.append(item.with_recipe(inputs=item.recipe.inputs | {"q_model": (copy.id,)}))
            self._project.edit(EDIT, changed, ongoing=ongoing)
            if not is_compensation(item):
                self._project.selected_id.set(copy.id)

    def _overlay(self, section: Section) -> list[Layer]:
        item = self._project.selected
        if item is None or is_compensation(item) or not self._has_model(item):
            return []
        if not self._project.is_shown(item):
            return []
        if section.direction == TIME_SLICE or not section.seismic.geometry.layout.is_stack:
            return []
        return self._bench.memo.now("q model overlay", _on_section, self._model(item), section)


def _on_section(model: QModel, section: Section) -> list[Layer]:
    columns = np.arange(0, len(section.traces), -(-len(section.traces) // OVERLAY_COLUMNS))
    if len(columns) < 2:
        return []
    return model_layers(model.at(section.geometry.take(columns)), columns, section.seismic.times_s)


def _is_typed(item: Item) -> bool:
    if not is_result_of(item, BUILD_Q_MODEL):
        return False
    has_shadows = bool(item.recipe and item.recipe.inputs.get("shadows"))
    return bool(item.settings.q) and item.settings.smooth_time == 0 and not has_shadows


def _follows_horizons(item: Item) -> bool:
    return _is_typed(item) and bool(item.recipe and item.recipe.inputs.get("horizons"))
