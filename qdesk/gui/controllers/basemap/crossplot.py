"""The crossplot of two maps, whose lasso lights up the map and the section."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np

from qdesk.core.arrays import Bools
from qdesk.core.data.seismic import Geometry
from qdesk.core.errors import InputError
from qdesk.core.maps.map import Map
from qdesk.core.rock.polygons import simplified
from qdesk.gui.controllers.basemap.values import MANUAL_PAGE, chosen_map, is_mappable, survey_under
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.basemap.controls import CrossplotPanel
from qdesk.gui.views.basemap.figures import crossplot_panel, lasso_layers
from qdesk.gui.views.plots.figure import Band, Figure, Gesture, Layer, Mouse, Panel
from qdesk.model.items import Item, is_result_of
from qdesk.model.ownership import belongings
from qdesk.model.project import Cursor
from qdesk.model.section import Section
from qdesk.workflows.maps.crossplot import MAP_CROSSPLOT, CrossplotSettings, MapCrossplot, in_lasso

_LASSO_TOLERANCE = 0.005
_MOST_CORNERS = 40


class MapCrossplots:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self._drawing: tuple[float, ...] = ()
        """The lasso while the button is down."""
        self._panel = CrossplotPanel()
        bench.recipes.offer(
            Offer(
                MAP_CROSSPLOT,
                "Seismic",
                "Seismic",
                MANUAL_PAGE,
                True,
                start=self._start,
                follows=self._follows,
            )
        )
        bench.pages.add(MapCrossplot, Page("Crossplot", self._figure, on_gesture=self._gesture))
        bench.editing.give_box(MapCrossplot, with_colour=True)
        bench.viewer.add_overlay(Overlay(self._layers))
        bench.refreshing.connect(self._follow_inputs)
        bench.inspector.add_panel(self._panel, self._show_panel)
        for field, choice in self._panel.choices.items():
            choice.chosen.connect(bench.guarded(partial(self._choose, field)))

    def lit(self, item: Item, survey: Item) -> Bools | None:
        """The survey's traces that are in the item's lasso, if it has one."""
        if not (isinstance(item.value, MapCrossplot) and self._lasso(item)):
            return None
        return self._bench.memo.now(
            "lit traces", _on_traces, item.value.x, self._inside(item), survey.value.geometry
        )

    def _mapped(self, item: Item | None) -> list[Item]:
        """Newest first, and results before horizons."""
        own = [
            each
            for each in belongings(self._project, item)
            if is_mappable(each) and not is_result_of(each, MAP_CROSSPLOT)
        ]
        return sorted(own, key=lambda each: each.recipe is not None)[::-1]

    def _follows(self, item: Item) -> bool:
        return item.recipe is not None and is_mappable(item) and item in self._mapped(item)

    def _start(self) -> None:
        """The selected map goes up, against the newest other one."""
        selected = self._project.selected
        if not (mapped := self._mapped(selected)):
            raise InputError("Select a map, a horizon or a result on a stack first.")
        up = selected if selected and selected in mapped else mapped[0]
        across = next((each for each in mapped if each is not up), up)
        y_map, x_maps = chosen_map(self._bench, up)[0], chosen_map(self._bench, across)
        x_map = x_maps[0] if across is not up else next((each for each in x_maps[1] if each != y_map), None)
        if x_map is None:
            raise InputError("A crossplot needs a second map of this survey. Make one along a horizon.")
        settings = CrossplotSettings(x_map, y_map)
        self._bench.recipes.create(MAP_CROSSPLOT, settings, "Crossplot of maps", x=across.id, y=up.id)

    def _lasso(self, item: Item) -> tuple[float, ...]:
        return self._drawing or item.settings.lasso

    def _inside(self, item: Item) -> Bools:
        return self._bench.memo.now("in lasso", in_lasso, item.value.x, item.value.y, self._lasso(item))

    def _axes(self, item: Item) -> Panel:
        return self._bench.memo.now("map crossplot", crossplot_panel, item.value)

    def _figure(self, item: Item) -> Figure:
        panel = self._axes(item)
        layers = [*panel.layers, *lasso_layers(item.value, self._lasso(item), self._inside(item))]
        return Figure(
            [dataclasses.replace(panel, layers=layers)],
            headline=next(item.value.describe()),
            note="Drag a lasso to light up the map. Click a point to go there; Ctrl+click clears the lasso.",
        )

    def _gesture(self, item: Item, gesture: Gesture) -> None:
        panel, result = self._axes(item), item.value
        sizes = np.ptp([panel.x.limits or (0, 1), panel.y.limits or (0, 1)], axis=1)
        if gesture.handle is Mouse.DRAG:
            corners = simplified(np.array(gesture.value), _LASSO_TOLERANCE * sizes, _MOST_CORNERS)
            lasso = tuple(float(f"{each:.7g}") for each in corners.ravel()) if len(corners) > 2 else ()
            self._drawing = lasso if gesture.ongoing else ()
            if not gesture.ongoing:
                self._bench.recipes.change(item, "Lasso", lasso=lasso)
        elif gesture.handle is Mouse.CLICK and gesture.ctrl:
            self._bench.recipes.change(item, "Clear the lasso", lasso=())
        elif gesture.handle is Mouse.CLICK and (survey := survey_under(self._project, item)):
            apart = np.hypot(*((np.c_[result.x.values, result.y.values] - gesture.value) / sizes).T)
            traces = np.flatnonzero(_on_traces(result.x, apart == np.nanmin(apart), survey.value.geometry))
            if len(traces):
                self._project.cursor.set(Cursor(survey.id, int(traces[0])))

    def _layers(self, section: Section) -> list[Layer]:
        item = self._project.selected
        survey = survey_under(self._project, item) if item and self._project.is_shown(item) else None
        if not (item and survey and survey.id == section.item_id) or (lit := self.lit(item, survey)) is None:
            return []
        inside = np.r_[False, np.append(lit, False)[section.traces], False]
        first, end = np.flatnonzero(np.diff(inside)).reshape(-1, 2).T - 0.5
        x = np.c_[first, end, np.full(len(first), np.nan)].ravel()
        top, bottom = section.seismic.axis.values()[[0, -1]] * section.y_per_unit
        return [Band(x, top, bottom, colour=self._project.colour_of(item, "c4"), opacity=0.25)]

    def _show_panel(self, item: Item) -> bool:
        if not is_result_of(item, MAP_CROSSPLOT):
            return False
        for field, choice in self._panel.choices.items():
            maps = self._maps_for(item, field)
            choice.offer([(each.label, name) for name, each in maps.items()])
            choice.choose(getattr(item.settings, field) or next(iter(maps), None))
        return True

    def _maps_for(self, item: Item, field: str) -> dict[str, Map]:
        sources = [each for each in self._project.inputs(item, field[0]) if is_mappable(each)]
        return chosen_map(self._bench, sources[0])[1] if sources else {}

    def _follow_inputs(self) -> None:
        """If an input has lost the chosen map, its first takes over, within the same step of undo."""
        for item in [each for each in self._project if is_result_of(each, MAP_CROSSPLOT)]:
            settings = item.settings
            for field in self._panel.choices:
                maps = self._maps_for(item, field)
                if maps and getattr(settings, field) not in (None, *maps):
                    settings = _with_map(settings, field, next(iter(maps)))
            if settings != item.settings:
                self._project.amend(item.with_recipe(settings=settings))

    def _choose(self, field: str, name: str) -> None:
        if is_result_of(item := self._project.selected, MAP_CROSSPLOT):
            self._bench.recipes.set_settings(item, _with_map(item.settings, field, name), "Choose a map")


def _with_map(settings: CrossplotSettings, field: str, name: str) -> CrossplotSettings:
    """The lasso goes, since it was drawn on other axes."""
    changes: dict[str, Any] = {field: name, "lasso": ()}
    return dataclasses.replace(settings, **changes)


def _on_traces(placed: Map, chosen: Bools, geometry: Geometry) -> Bools:
    return dataclasses.replace(placed, values=chosen.astype(np.float32)).values_on(geometry) > 0.5
