"""The pages of a Q profile, and what the mouse does on them."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.progress import Progress
from qdesk.gui.controllers.band import change_band
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.vsp.survey import Surveys, column_depths_m, columns_at
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Figure, Gesture, Layer, Marker, Mouse
from qdesk.gui.views.vsp import fit, methods, parts
from qdesk.gui.views.vsp import profile as figures
from qdesk.model.items import Basis, Item
from qdesk.model.ownership import belongings
from qdesk.model.project import Cursor
from qdesk.model.section import Section
from qdesk.workflows.kinds import TOPS, WELL
from qdesk.workflows.vsp.profile import measure_vsp_q
from qdesk.workflows.vsp.recent import RECENT
from qdesk.workflows.vsp.result import VspProfile
from qdesk.workflows.vsp.settings import VspQSettings

FIT_PAGE, SHEAR_PAGE, SHEAR_FIT_PAGE = "Interval fit", "Qp and Qs", "Qs fit"
RATIO_PAGE, METHODS_TABLE = "Spectral ratio", "Q by method"
_NEAR_SHARE = 0.015
"""Of the well's length: a Ctrl+click this near a boundary removes it."""
Q_RATIO = "q ratio"


def only_intervals_changed(old: Basis, new: Basis) -> bool:
    """Then the levels need not be measured again."""
    same = dataclasses.replace(old.recipe.settings, intervals=new.recipe.settings.intervals)
    if new.recipe.inputs.get("logs"):
        return False
    return bool(same.intervals) and same == new.recipe.settings and old.revisions == new.revisions


class ProfilePages:
    def __init__(self, bench: Workbench, surveys: Surveys) -> None:
        self._bench, self._project, self._surveys = bench, bench.project, surveys
        self.overlay = Overlay(self._boundary_lines, self._move_on_traces)

        def of_row(figure: Callable[[VspProfile, int], Figure]) -> Callable[[Item], Figure]:
            return lambda item: figure(item.value, self._row(item))

        def has_shear(item: Item) -> bool:
            return item.value.shear is not None

        on_intervals, on_band = self._on_intervals, partial(change_band, self._bench)
        in_window = (
            Page("Beside the logs", self._beside_logs, on_gesture=on_intervals),
            Page("All methods", partial(self._by_method, methods.methods_figure), on_gesture=on_intervals),
            Page("Band and window", of_row(figures.sensitivity_figure), on_gesture=on_intervals),
            Page(
                FIT_PAGE,
                of_row(lambda profile, row: fit.fit_figure(profile.measurement, profile.rows, row)),
                "spectrum",
                on_gesture=on_band,
            ),
            Page(
                RATIO_PAGE,
                of_row(lambda profile, row: fit.ratio_figure(profile.measurement, profile.rows, row)),
                "spectrum",
                on_gesture=on_band,
            ),
            Page(
                METHODS_TABLE,
                partial(self._by_method, lambda profile, row: methods.methods_table(profile)),
                "spectrum",
            ),
            Page(SHEAR_FIT_PAGE, self._shear_fit, "spectrum", has_shear),
        )
        self.pages = [
            Page("Q profile", of_row(figures.profile_figure), on_gesture=on_intervals),
            Page(SHEAR_PAGE, self._shear, applies=has_shear, on_gesture=self._on_shear),
            *(dataclasses.replace(page, in_report=False) for page in in_window),
        ]

    def _row(self, item: Item) -> int:
        return min(self._bench.pages.chosen_row(item) or 0, len(item.value.rows.top_m) - 1)

    def _shear_fit(self, item: Item) -> Figure:
        return fit.fit_figure(item.value.converted, item.value.shear, self._row(item), shear=True)

    def _beside_logs(self, item: Item) -> Figure:
        first_m, last_m = item.value.measurement.depth_m[[0, -1]]
        wells = [
            each.value
            for each in (*self._project.inputs(item, "logs"), *belongings(self._project, item, WELL))
        ]
        beside = (
            well
            for well in wells
            if isinstance(well, Well) and well.depth_m[0] < last_m and well.depth_m[-1] > first_m
        )
        tops = (
            each.value
            for each in (*self._project.inputs(item, "tops"), *belongings(self._project, item, TOPS))
            if TOPS.accepts(each.value)
        )
        return figures.logs_figure(item.value, self._row(item), next(beside, None), next(tops, None))

    def _by_method(
        self, show: Callable[[VspProfile, int], Figure | Table], item: Item
    ) -> Figure | Table | None:
        profile = item.value
        if len(profile.methods) == 1:
            data = self._bench.recipes.data_of(item)
            inputs = {name: data[name] for name in ("vsp", "first_breaks", "deviation", "monitor", "tops")}
            profile = self._bench.memo.later("Every method", _by_every_method, inputs, item.settings)
        return show(profile, min(self._row(item), len(profile.rows.top_m) - 1)) if profile else None

    def _shear(self, item: Item) -> Figure:
        return figures.shear_figure(item.value, self._row(item), self._project.view(Q_RATIO, "qs/qp"))

    def _on_shear(self, item: Item, gesture: Gesture) -> None:
        if gesture.handle is Mouse.CLICK and gesture.ctrl and gesture.panel == 1:
            self._project.set_view(
                Q_RATIO, "qp/qs" if self._project.view(Q_RATIO, "qs/qp") == "qs/qp" else "qs/qp"
            )
        else:
            self._on_intervals(item, gesture)

    def _on_intervals(self, item: Item, gesture: Gesture) -> None:
        if gesture.handle is not Mouse.CLICK:
            self._move_boundary(item, gesture.index, gesture.value, gesture.ongoing)
        elif gesture.panel == 1 and self._project.view(f"page results {item.id}") == "All methods":
            self._bench.pages.turn_to(item, METHODS_TABLE, "spectrum")
        elif gesture.ctrl:
            self._add_or_remove_boundary(item, gesture.value[1])
        else:
            depth_m = float(gesture.value[1])
            self._bench.pages.choose_row(item, item.value.rows.row_at(depth_m))
            self._project.cursor.set(Cursor(depth_m=depth_m))
            if self._project.view(f"page spectrum {item.id}") not in (
                SHEAR_FIT_PAGE,
                RATIO_PAGE,
                METHODS_TABLE,
            ):
                self._bench.pages.turn_to(item, FIT_PAGE, "spectrum")

    def _boundaries_m(self, item: Item) -> list[float]:
        shown_m = item.value.boundary_m
        return [] if shown_m is None else list(item.settings.intervals or np.round(shown_m, 2).tolist())

    def _move_boundary(self, item: Item, at: int, depth_m: float, ongoing: bool) -> None:
        """It stays a level's spacing from its neighbours, and among the receivers."""
        boundary_m, measurement = self._boundaries_m(item), item.value.measurement
        if at < len(boundary_m):
            ends_m, spacing_m = measurement.rays.depth_m[[0, -1]], measurement.spacing_m
            above_m = boundary_m[at - 1] + spacing_m if at > 0 else ends_m[0]
            below_m = boundary_m[at + 1] - spacing_m if at + 1 < len(boundary_m) else ends_m[1]
            boundary_m[at] = (
                round(float(np.clip(depth_m, above_m, below_m)), 1) if above_m < below_m else boundary_m[at]
            )
            self._bench.recipes.change(item, "Move a boundary", ongoing, intervals=tuple(boundary_m))
            if self._row(item) not in (at - 1, at):
                self._bench.pages.choose_row(item, max(at - 1, 0))

    def _add_or_remove_boundary(self, item: Item, depth_m: float) -> None:
        if not (boundary_m := self._boundaries_m(item)):
            return
        nearest_m = min(boundary_m, key=lambda each: abs(each - depth_m))
        if abs(nearest_m - depth_m) > _NEAR_SHARE * np.ptp(item.value.measurement.depth_m):
            self._bench.recipes.change(
                item, "Add a boundary", intervals=tuple(sorted([*boundary_m, round(depth_m, 1)]))
            )
        elif len(boundary_m) > 2:
            boundary_m.remove(nearest_m)
            self._bench.recipes.change(item, "Remove a boundary", intervals=tuple(boundary_m))

    def _boundary_lines(self, section: Section) -> list[Layer]:
        item = self._surveys.profile_on(section)
        if item is None or self._bench.viewer.tool is not None:
            return []
        columns = columns_at(section, np.array(self._boundaries_m(item)))
        return [
            Marker(x, "x", self._project.colour_of(item, "muted"), handle=parts.BOUNDARY.at(at))
            for at, x in enumerate(columns)
        ]

    def _move_on_traces(self, section: Section, gesture: Gesture) -> None:
        if item := self._surveys.profile_on(section):
            depth_m = float(np.interp(gesture.value, section.columns, column_depths_m(section)))
            self._move_boundary(item, gesture.index, depth_m, gesture.ongoing)


def _by_every_method(inputs: dict[str, Any], settings: VspQSettings, progress: Progress) -> VspProfile:
    settings = dataclasses.replace(settings, all_methods=True, converted=None)
    return measure_vsp_q(settings=settings, progress=progress, recent=RECENT, **inputs)
