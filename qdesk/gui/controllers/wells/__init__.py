"""The well's panel: its position, its datum, its time–depth table and its place on each survey."""

import numpy as np

from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.settings import options_of, spell
from qdesk.gui.controllers.basemap.wells import place_well
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.units import in_user_units
from qdesk.gui.views.well_panel import Place, WellPanel
from qdesk.model.items import Item
from qdesk.model.moving import use_time_depth
from qdesk.model.ownership import (
    NEAR_A_SURVEY_M,
    Sort,
    distance_m,
    full_name,
    owners,
    time_depth_choices,
    time_depth_of,
)
from qdesk.model.well_head import WellHead
from qdesk.workflows.horizons.well_tie import WellTieSettings
from qdesk.workflows.kinds import CHECK_SHOTS, STACK

_PLACE = next(each for each in options_of(WellTieSettings) if each.name == "at")


def install(bench: Workbench) -> None:
    WellHeads(bench)


class WellHeads:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self._panel = panel = WellPanel()
        panel.form.changed.connect(bench.guarded(self._change_head))
        panel.time_depth.chosen.connect(bench.guarded(self._choose_times))
        panel.placed.connect(bench.guarded(self._place))
        bench.inspector.add_panel(panel, self._show)

    def _well(self) -> Item | None:
        item = self._project.selected
        return item if item and item.parent is None and isinstance(item.value, Well) else None

    def _show(self, item: Item) -> bool:
        project, panel, well = self._project, self._panel, self._well()
        if well is None:
            return False
        panel.form.show_settings(self._bench.memo.now("well head", WellHead.of, well.value))
        choices, table = time_depth_choices(project, well), time_depth_of(project, well)
        entries: list[tuple[str, str | None]] = [
            (full_name(project, each, well), each.id) for each in choices
        ]
        has_shots = any(each.recipe is None for each in choices)
        panel.time_depth.offer(entries if has_shots else [("Sonic log", None), *entries])
        panel.time_depth.choose(table and table.id)
        panel.times.say(in_user_units(self._bench.memo.now("well times", _describe_times, well, table)))
        stacks = [each for each in owners(project, Sort.SURVEY) if STACK.fits(each.value)]
        panel.show_places([self._place_on(well, each) for each in stacks])
        return True

    def _place_on(self, well: Item, survey: Item) -> Place:
        apart_m = self._bench.memo.now(f"well distance {survey.id}", distance_m, well.value, survey.value)
        otherwise = "not placed"
        if apart_m is not None:
            otherwise = (
                f"{apart_m:.0f} m from a trace"
                if apart_m <= NEAR_A_SURVEY_M
                else f"{apart_m / 1e3:,.0f} km away"
            )
        return Place(survey.id, survey.name, spell(self._project.place_of(well, survey)), otherwise)

    def _change_head(self, head: WellHead, ongoing: bool) -> None:
        if (well := self._well()) and head != WellHead.of(well.value):
            self._project.edit("Change position or datum", [well.corrected(head.on(well.value))])

    def _choose_times(self, table_id: str | None) -> None:
        if well := self._well():
            use_time_depth(self._project, well, self._project.get(table_id))

    def _place(self, survey_id: str, text: str) -> None:
        project, well, survey = self._project, self._well(), self._project.get(survey_id)
        if well is None or survey is None:
            return
        at = _PLACE.parse(text)
        if placing := project.placing_of(well, survey):
            self._bench.recipes.change(placing, "Move the well", at=at)
        elif at:
            place_well(self._bench, well, survey, at)
            project.selected_id.set(well.id)


def _describe_times(well: Item, table: Item | None) -> str:
    if table is None:
        has_sonic = well.value.log("vp") is not None
        return (
            "Open check shots for surer times." if has_sonic else "It has no sonic either. Open check shots."
        )
    try:
        rows = CHECK_SHOTS.convert(table.value)
        depth_m, time_ms = rows.numbers("depth_m"), rows.numbers("time_ms")
    except InputError as error:
        return error.message
    known = np.isfinite(depth_m + time_ms)
    if not known.any():
        return "It has no level with both a depth and a time."
    deepest_m, latest_ms = depth_m[known].max(), time_ms[known].max()
    return f"{known.sum():,} levels, down to {deepest_m:.0f} m at {latest_ms:.0f} ms two-way."
