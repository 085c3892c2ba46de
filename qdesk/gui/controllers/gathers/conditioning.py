"""Previews conditioning, edits its mutes, and hands its settings to the other work on the same gathers."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from qdesk.core.conditioning.lazy import ConditionedGathers
from qdesk.core.conditioning.mutes import Mute
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Weight, worst_first
from qdesk.core.settings import options_of
from qdesk.gui.controllers.gathers.focus import midpoints_of
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tools import Overlay, Point, Tool, Version
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.gathers.conditioning import (
    INNER_MUTE,
    TOP_MUTE,
    edit_layers,
    mute_layers,
    stations_figure,
)
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.plots.figure import Figure, Gesture, Handle, Layer
from qdesk.gui.views.text import PlainLabel
from qdesk.model.items import Item, is_result_of
from qdesk.model.section import Section
from qdesk.workflows.gathers.condition import CONDITION, ConditionSettings, conditioned_gathers
from qdesk.workflows.gathers.conditioning import with_kills
from qdesk.workflows.gathers.conditioning_notes import edit_table, steps_taken
from qdesk.workflows.gathers.conditioning_settings import ConditioningSettings, parse_mute, spell_mute
from qdesk.workflows.gathers.result import CmpQ
from qdesk.workflows.gathers.stack import STACK_GATHERS
from qdesk.workflows.kinds import GATHERS


class Conditioner:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self._latest: dict[str, ConditionedGathers] = {}
        """By the id of the gathers: shown until the job for newer settings ends."""
        self._handed_on: dict[str, ConditioningSettings] = {}
        self._is_dragging = False
        bench.recipes.offer(Offer(CONDITION, "Seismic", "Seismic", "conditioning.md", start=self._start))
        bench.recipes.offer(
            Offer(STACK_GATHERS, "Seismic", "Seismic", "conditioning.md", follows=self._stacks, rank=1)
        )
        self._steps = PlainLabel()
        bench.inspector.add_panel(self._steps, self._show_steps)
        bench.viewer.comparison.add_versions(self._versions)
        bench.viewer.add_overlay(Overlay(self._layers, self._drag))
        for tool in (_MuteTool(self, TOP_MUTE), _MuteTool(self, INNER_MUTE), _KillTool(self)):
            bench.viewer.add_tool(tool, "Seismic")
            bench.workspaces.open_with(tool.id, "results")
        page = partial(Page, applies=lambda item: is_result_of(item, CONDITION), previews=True)
        bench.pages.add(
            object,
            page("Sources and receivers", self._stations),
            page("Edited traces", self._edits, in_report=False),
        )
        self._project.items_changed.connect(self._hand_on)

    def settings_of(self, gathers: Item) -> ConditionSettings:
        item = self._item_of(gathers)
        return item.settings if item else ConditionSettings()

    def traces(self, gathers: Item) -> ConditionedGathers | None:
        """None until a job has looked at them. Mutes and kills follow the settings at once."""
        settings, memo = self.settings_of(gathers), self._bench.memo
        if not self._is_dragging and (
            done := memo.later(f"Conditioning {gathers.name}", conditioned_gathers, gathers.value, settings)
        ):
            self._latest[gathers.id] = done
            return done
        latest = self._latest.get(gathers.id)
        if latest is None or latest.source is not gathers.value:
            return None
        return memo.now("conditioning preview", _with_edits, latest, settings.conditioning)

    def change(self, section: Section, label: str, ongoing: bool = False, **fields: Any) -> None:
        gathers = self._project.get(section.item_id)
        assert gathers is not None
        settings = self.settings_of(gathers)
        settings = replace(settings, conditioning=replace(settings.conditioning, **fields))
        if item := self._item_of(gathers):
            self._bench.recipes.set_settings(item, settings, label, ongoing)
            self._project.selected_id.set(item.id)
        else:
            self._bench.recipes.create(CONDITION, settings, "Conditioned", gathers=gathers.id)

    def settings_in(self, section: Section) -> ConditioningSettings:
        gathers = self._project.get(section.item_id)
        return self.settings_of(gathers).conditioning if gathers else ConditioningSettings()

    def mute_in(self, section: Section, handle: Handle) -> Mute | None:
        if (text := getattr(self.settings_in(section), handle.name)) is not None:
            return parse_mute(text, handle.name)
        latest = self._latest.get(section.item_id)
        return getattr(latest.conditioning, handle.name) if latest else None

    def point_at(self, section: Section, at: Point) -> Point:
        """The offset and time under the mouse."""
        return float(self._offsets_m(section)[section.nearest_column(at[0])]), max(at[1] / 1e3, 0)

    def _start(self) -> None:
        gathers = next(
            (each for each in self._project.lineage(self._project.selected) if GATHERS.fits(each.value)), None
        )
        if item := gathers and self._item_of(gathers):
            self._project.selected_id.set(item.id)
        else:
            self._bench.recipes.create(CONDITION, name="Conditioned")
        if (section := self._bench.viewer.section) and _is_gather(section):
            # Raw and conditioned amplitudes differ too much to share one scale.
            self._bench.viewer.change_display(agc=True)

    def _stacks(self, item: Item) -> bool:
        is_velocity = isinstance(item.value, Table) and STACK_GATHERS.inputs[1].kind.fits(item.value)
        return GATHERS.fits(item.value) or is_result_of(item, CONDITION) or is_velocity

    def _item_of(self, gathers: Item) -> Item | None:
        """The selected conditioning of these gathers, or else their latest."""
        own = [each for each in self._project.children(gathers.id) if is_result_of(each, CONDITION)]
        return next((each for each in own if each is self._project.selected), own[-1] if own else None)

    def _gathers(self, item: Item | None) -> Item | None:
        found = self._project.inputs(item, "gathers") if item and item.recipe else []
        return found[0] if found and found[0].value is not None else None

    def _previewed(self, item: Item | None) -> ConditionedGathers | None:
        gathers = self._gathers(item) if is_result_of(item, CONDITION) else None
        return self.traces(gathers) if gathers else None

    def _versions(self, item: Item) -> list[Version]:
        if (
            (gathers := self._gathers(item))
            and isinstance(item.value, CmpQ)
            and (plan := item.value.conditioning)
        ):
            if item.basis is None or gathers.revision not in item.basis.revisions:
                return []
            return [
                Version(
                    "Conditioned",
                    self._bench.memo.now("as analysed", ConditionedGathers, gathers.value, plan),
                )
            ]
        traces = self._previewed(item)
        return [Version("Conditioned", traces, "alone")] if traces else []

    def _show_steps(self, item: Item) -> bool:
        try:
            traces = self._previewed(item)
        except InputError:  # Its page says why.
            return False
        if traces:
            cautions = [
                without_flags(each) for each in worst_first(traces.warnings) if each.weight > Weight.NOTE
            ]
            steps = [f"• {each[0].upper()}{each[1:]}" for each in steps_taken(traces.conditioning)]
            self._steps.setText("\n".join([*steps, *cautions]) or "These gathers need no conditioning.")
        return traces is not None

    def _stations(self, item: Item) -> Figure | None:
        traces = self._previewed(item)
        return stations_figure(traces.conditioning) if traces else None

    def _edits(self, item: Item) -> Table | None:
        traces = self._previewed(item)
        return (
            self._bench.memo.now("trace edits", edit_table, traces.conditioning, traces.geometry)
            if traces
            else None
        )

    def _offsets_m(self, section: Section) -> np.ndarray:
        gathers = self._project.get(section.item_id)
        assert gathers is not None
        return midpoints_of(self._bench, gathers).offset_m[section.traces]

    def _layers(self, section: Section) -> list[Layer]:
        gathers = self._gathers(self._project.selected)
        if not (gathers and gathers.id == section.item_id and _is_gather(section)):
            return []
        try:
            traces = self._previewed(self._project.selected)
        except InputError:  # The page says why; the mutes stay, to be dragged back.
            traces = self._latest.get(gathers.id)
        if traces is None:
            return []
        axis, edits = traces.axis, traces.conditioning.edits
        layers = [] if edits is None else edit_layers(edits[section.traces], axis)
        for handle in (TOP_MUTE, INNER_MUTE):
            if self.settings_in(section).enabled and (mute := self.mute_in(section, handle)):
                layers += mute_layers(mute, handle, self._offsets_m(section), axis)
        return layers

    def _drag(self, section: Section, gesture: Gesture) -> None:
        handle = TOP_MUTE if gesture.is_on(TOP_MUTE) else INNER_MUTE
        index, *at = gesture.value
        if (mute := self.mute_in(section, handle)) is None or index >= len(mute.offset_m):
            return
        offset_m, time_s = self.point_at(section, (at[0], at[1]))
        # A dragged point keeps its place in the order, by which the drag knows it.
        bounds_m = [-1, *mute.offset_m, np.inf]
        points = np.array([mute.offset_m, mute.time_s])
        points[:, index] = np.clip(offset_m, bounds_m[index] + 1, bounds_m[index + 2] - 1), time_s
        self._is_dragging = gesture.ongoing
        self.change(
            section, "Move a mute", gesture.ongoing, **{handle.name: spell_mute(Mute.through(*points))}
        )

    def _hand_on(self, changed: set[str]) -> None:
        """New work on conditioned gathers takes their settings, and follows them until it gets its own."""
        for item in filter(None, map(self._project.get, changed)):
            gathers = self._gathers(item)
            if gathers is None or not _conditions(item):
                continue
            own, before = item.settings.conditioning, self._handed_on.get(item.id)
            self._handed_on[item.id] = own
            if is_result_of(item, CONDITION):
                before = ConditioningSettings() if before is None and item.basis is None else before
                for other in self._project.children(gathers.id):
                    follows = _conditions(other) and other.settings.conditioning == before != own
                    if follows and not is_result_of(other, CONDITION):
                        self._give(other, own)
            elif before is None and item.basis is None and own == ConditioningSettings():
                self._give(item, self.settings_of(gathers).conditioning)

    def _give(self, item: Item, conditioning: ConditioningSettings) -> None:
        if item.settings.conditioning != conditioning:
            self._project.amend(item.with_recipe(settings=replace(item.settings, conditioning=conditioning)))


class _GatherTool(Tool):
    def __init__(self, conditioner: Conditioner) -> None:
        self._conditioner = conditioner

    def suits(self, section: Section) -> bool:
        return _is_gather(section)


class _MuteTool(_GatherTool):
    hint = "Click to add a point to the mute, drag to move one, Ctrl+click to remove one."

    def __init__(self, conditioner: Conditioner, handle: Handle) -> None:
        super().__init__(conditioner)
        self._handle, self.id = handle, handle.name.replace("_", "-")
        self.label = "Top mute" if handle is TOP_MUTE else "Inner mute"

    def click(self, section: Section, at: Point, ctrl: bool) -> None:
        mute, point = (
            self._conditioner.mute_in(section, self._handle),
            self._conditioner.point_at(section, at),
        )
        # A new mute starts at the shot, as the waves that it is for do.
        points = list(zip(mute.offset_m, mute.time_s, strict=True)) if mute else [] if ctrl else [(0.0, 0.0)]
        points = sorted(points, key=lambda each: abs(each[0] - point[0]))[1:] if ctrl else [*points, point]
        text = spell_mute(Mute.through(*np.transpose(points)) if len(points) > 1 else None)
        self._conditioner.change(
            section, f"Edit the {self.label.lower()}", False, **{self._handle.name: text}
        )


class _KillTool(_GatherTool):
    id, label, hint = "kill-traces", "Kill traces", "Click a trace to leave it out, and again to use it."

    def click(self, section: Section, at: Point, ctrl: bool) -> None:
        if (trace := section.trace_at(*at)) is not None:
            kill = set(self._conditioner.settings_in(section).kill) ^ {trace + 1}
            self._conditioner.change(section, "Kill a trace", kill=tuple(sorted(kill)))


def _is_gather(section: Section) -> bool:
    return section.direction == "Gather" and GATHERS.fits(section.seismic)


def _with_edits(latest: ConditionedGathers, settings: ConditioningSettings) -> ConditionedGathers:
    plan = with_kills(latest.conditioning, settings.kill, latest.trace_count)
    texts = {handle.name: getattr(settings, handle.name) for handle in (TOP_MUTE, INNER_MUTE)}
    mutes: dict[str, Any] = {name: parse_mute(text, name) for name, text in texts.items() if text is not None}
    return ConditionedGathers(latest.source, replace(plan, **mutes))


def _conditions(item: Item) -> bool:
    return item.recipe is not None and any(
        each.name == "conditioning" for each in options_of(item.settings.__class__)
    )
