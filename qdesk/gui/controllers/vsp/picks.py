"""Edits a VSP's first breaks by mouse and key."""

import contextlib
from dataclasses import dataclass
from functools import partial

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.errors import InputError
from qdesk.core.horizons.snapping import nearest_extremum, period_near
from qdesk.core.settings import option
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.snapping import snapped, snapped_like_others
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.tools import Overlay, Point, Tool
from qdesk.gui.controllers.vsp.pick_store import PickStore
from qdesk.gui.controllers.vsp.steps import FLATTENED, flattening_ms, is_flattened
from qdesk.gui.controllers.vsp.survey import column_depths_m, shows_levels
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.form import SettingsForm
from qdesk.gui.views.plots.figure import Layer, Points
from qdesk.model.items import Item
from qdesk.model.section import Section

_SNAP = "first-break snapping"
_NUDGE_S = 0.0005


@dataclass(frozen=True)
class _Choices:
    snap: str = option(
        "lobe",
        "Snap picks to",
        "Pick every level on the same feature: the differences between picks are the travel times.",
        choices=("lobe", "peak", "trough", "onset", "none"),
        choice_labels={
            "lobe": "The others' lobe",
            "peak": "Peak",
            "trough": "Trough",
            "onset": "Onset",
            "none": "Nothing",
        },
    )
    flatten: bool = option(False, "Flatten on the picks", "Line the traces up on their picks (Shift+F).")


class PickTool(Tool):
    id = "pick-first-breaks"
    label = "Picks"
    hint = "Click or drag to pick · Ctrl leaves out · ↑ ↓ nudge · ← → change level · Shift+F flattens."
    key = "F"
    drags = True

    def __init__(self, bench: Workbench, store: PickStore) -> None:
        self._bench, self._project, self._store = bench, bench.project, store
        self.overlay = Overlay(self._chosen_layers)
        self._last: Point | None = None
        self._shown_id, self._chosen = "", np.empty(0, int)
        """The columns that the keys act on: those of the last click or drag."""
        self._form = SettingsForm(_Choices())
        self._form.changed.connect(lambda choices, ongoing: self._choose(choices))
        bench.inspector.add_panel(self._form, self._show_form)

    def commands(self) -> list[Command]:
        def in_hand() -> str:
            return "" if self._bench.viewer.tool is self else "Take the Picks tool first."

        def on_levels() -> str:
            return (
                ""
                if self._bench.viewer.section and self.suits(self._bench.viewer.section)
                else "Needs a VSP."
            )

        keys = (
            ("nudge-earlier", "Move the picks half a millisecond earlier.", partial(self._nudge, -1), "Up"),
            ("nudge-later", "Move the picks half a millisecond later.", partial(self._nudge, 1), "Down"),
            ("level-above", "Go to the pick of the level above.", partial(self._step, -1), "Left"),
            ("level-below", "Go to the pick of the level below.", partial(self._step, 1), "Right"),
        )
        return [
            *(Command(name, "", tip, tip, run, key, in_hand) for name, tip, run, key in keys),
            Command(
                "flatten-on-picks",
                "VSP",
                "Flatten on the picks",
                "Line the traces up on their first breaks, so that a wrong one stands out.",
                lambda: self._flatten(not is_flattened(self._project)),
                "Shift+F",
                on_levels,
                checked=lambda: is_flattened(self._project),
            ),
        ]

    def suits(self, section: Section) -> bool:
        return shows_levels(section)

    def click(self, section: Section, at: Point, ctrl: bool) -> None:
        self._chosen = self._edit(section, at, at, ctrl, ongoing=False)

    def drag(self, section: Section, start: Point, now: Point, ongoing: bool, ctrl: bool) -> None:
        previous, self._last, self._store.is_held = self._last or start, now if ongoing else None, True
        try:
            self._edit(section, previous, now, ctrl, ongoing)
        finally:
            self._store.is_held = ongoing
        first, last = sorted(section.nearest_column(each[0]) for each in (start, now))
        self._chosen = np.arange(first, last + 1)

    def leave(self) -> None:
        self._last, self._store.is_held, self._chosen = None, False, np.empty(0, int)

    def _flatten(self, wanted: bool) -> None:
        self._bench.viewer.comparison.choose(FLATTENED if wanted else "", "alone")

    def _choose(self, choices: _Choices) -> None:
        self._project.set_view(_SNAP, choices.snap)
        if choices.flatten != is_flattened(self._project):
            self._flatten(choices.flatten)

    def _show_form(self, item: Item) -> bool:
        choices = _Choices(self._project.view(_SNAP, "lobe"), is_flattened(self._project))
        if self._form.settings != choices:
            self._form.show_settings(choices)
        return self._bench.viewer.tool is self

    def _chosen_picks(self, section: Section) -> tuple[Ints, Floats]:
        columns, picks = self._chosen[self._chosen < len(section.traces)], self._store.picks(section.item_id)
        if picks is None or len(columns) == 0:
            return columns[:0], np.zeros(0)
        return columns, picks.nearest_s(column_depths_m(section)[columns])

    def _chosen_layers(self, section: Section) -> list[Layer]:
        if self._shown_id != section.item_id:
            self._shown_id, self._chosen = section.item_id, np.empty(0, int)
        if self._bench.viewer.tool is not self:
            return []
        columns, time_s = self._chosen_picks(section)
        time_ms = 1000 * time_s + flattening_ms(self._bench, section)[columns]
        ends = slice(None, None, max(len(columns) - 1, 1))
        return [Points(columns[ends], time_ms[ends], "accent", size=12, hollow=True, highlight=True)]

    def _nudge(self, way: int) -> None:
        section = self._bench.viewer.section
        assert section is not None
        columns, time_s = self._chosen_picks(section)
        if len(columns) == 0:
            raise InputError("Click a pick first, or step to one with the left and right arrows.")
        self._store.set_times(section.item_id, column_depths_m(section)[columns], time_s + way * _NUDGE_S)

    def _step(self, way: int) -> None:
        section = self._bench.viewer.section
        assert section is not None
        column = self._chosen[0 if way < 0 else -1] + way if len(self._chosen) else 0
        self._chosen = np.array([section.nearest_column(column)])
        self._bench.refresh_soon()

    def _edit(self, section: Section, start: Point, end: Point, remove: bool, ongoing: bool) -> Ints:
        (left, left_ms), (right, right_ms) = sorted((start, end))
        columns = np.arange(section.nearest_column(left), section.nearest_column(right) + 1)
        if (picks := self._store.picks(section.item_id)) is None:
            return columns
        depth_m = column_depths_m(section)[columns]
        time_s = (
            np.interp(columns, [left, right], [left_ms, right_ms])
            - flattening_ms(self._bench, section)[columns]
        ) / 1000
        # A stroke across good picks is to leave them where they are.
        present_s = picks.nearest_s(depth_m) if start == end and not self._store.is_held else np.nan * time_s
        time_s = np.nan * time_s if remove else self._snapped_s(section, columns, time_s, present_s)
        self._store.set_times(section.item_id, depth_m, time_s, ongoing)
        return columns

    def _snapped_s(self, section: Section, columns: Ints, time_s: Floats, present_s: Floats) -> Floats:
        prepared, to = None, self._project.view(_SNAP, "lobe")
        with contextlib.suppress(InputError):  # The picker has failed, so picking starts from the raw traces.
            prepared = self._store.prepared(section.item_id)
        axis = prepared.levels.axis if prepared else section.seismic.axis
        position, present = ((each - axis.start) / axis.step for each in (time_s, present_s))
        position, lead = np.clip(position, 0, axis.count - 1), np.zeros(len(columns))
        if prepared is None:
            traces = section.seismic.read(section.traces[columns])
            period = period_near(traces, position, axis.step)
            lobe = nearest_extremum(traces[0], position[0], period / 2)
        else:
            traces, lead = _prepared_traces(prepared, column_depths_m(section)[columns])
            period = prepared.period_s / axis.step
            lobe = "peak" if prepared.reference.trace[prepared.window.centre] > 0 else "trough"
            if to != "lobe" and prepared.channels is None and not prepared.levels.was_swept:
                # The traces on screen, since a reversed level has been turned over in the prepared ones.
                shown = self._bench.viewer.comparison.shown_alone
                traces = traces if shown else section.seismic.read(section.traces[columns])
        if to == "lobe":
            found = snapped_like_others(traces, position - lead, lobe, period, present - lead)
        else:
            found = snapped(traces, position - lead, to, period)
        return axis.start + axis.step * (found + lead)


def _prepared_traces(prepared: PreparedVsp, depth_m: Floats) -> tuple[Floats, Floats]:
    """The level of each depth; and for a fibre, how many samples its channel lies behind that stack."""
    level = prepared.levels.nearest(depth_m)
    if prepared.channels is None:
        return prepared.traces[level], np.zeros(len(level))
    lead = np.interp(depth_m, prepared.depth_m, prepared.position) - prepared.position[level]
    return prepared.traces[level], np.nan_to_num(lead)
