"""The map of any horizon or result, its export, and maps along horizons."""

import dataclasses
from collections.abc import Callable

import numpy as np

from qdesk.core.arrays import Bools
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.maps.choosing import has_maps, maps_of
from qdesk.core.maps.map import Map, Mappable
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.basemap.maps import Maps
from qdesk.gui.controllers.horizons import is_picked
from qdesk.gui.controllers.horizons.lines import horizons_of, times_on
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer, while_small
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.basemap.controls import MapBar
from qdesk.gui.views.basemap.figures import profile_figure
from qdesk.gui.views.basemap.ground import has_map
from qdesk.gui.views.plots.figure import Figure, Gesture, Mouse
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Item
from qdesk.model.project import Cursor, Project
from qdesk.workflows.maps.crossplot import MapCrossplot
from qdesk.workflows.maps.export import EXPORT, ExportSettings, export_map
from qdesk.workflows.maps.horizon_map import HORIZON_MAP, ISOCHRON, MapSettings

MANUAL_PAGE = "maps.md"
_MOST_LIVE_SAMPLES = 200_000_000
_CONTOURED_UNASKED = ("time_ms", "isochron_ms")


def survey_under(project: Project, item: Item) -> Item | None:
    """The nearest traces above an item in the tree."""
    return next(
        (each for each in project.lineage(project.get(item.parent)) if isinstance(each.value, Seismic)), None
    )


def chosen_map(bench: Workbench, item: Item) -> tuple[str, dict[str, Map]]:
    """The name of the map that the user last looked at, and all the item's maps."""
    maps = bench.memo.now(f"maps {item.id}", maps_of, item.value)
    if not maps:
        raise InputError("It has no values to map.")
    name = bench.project.view(f"map {item.id}")
    return name if name in maps else next(iter(maps)), maps


class ValueMaps:
    def __init__(self, bench: Workbench, maps: Maps, lit: Callable[[Item, Item], Bools | None]) -> None:
        """`lit` says which of a survey's traces an item lights up."""
        self._bench, self._project, self._maps, self._lit = bench, bench.project, maps, lit
        self._page = Page("Map", self._map, "map", self._is_mapped, self._click_map)
        bench.pages.add(Horizon, self._page)
        bench.pages.add(Mappable, self._page)
        bench.pages.add(
            Map, Page("Profile", self._profile, "spectrum", self._has_profile, self._click_profile)
        )
        bench.pages.add(Map, Page("Table", self._table, "map", self._is_mapped, in_report=False))
        self._dock, self._bar = bench.pages.docks["map"], MapBar()
        self._dock.view.figure.layout().addWidget(self._bar)  # type: ignore[union-attr]
        self._dock.view.figure.plot.drawn.connect(self._show_bar)
        self._bar.which.chosen.connect(lambda name: self._set("map", name))
        self._bar.contours.clicked.connect(lambda on: self._set("contours", on))
        bench.recipes.offer(
            Offer(
                HORIZON_MAP,
                "Seismic",
                "Seismic",
                MANUAL_PAGE,
                while_small(bench.project, _MOST_LIVE_SAMPLES),
                start=self._start,
                follows=is_picked,
            )
        )
        between = Command(
            "interval-map",
            "Seismic",
            "Map between horizons",
            "Isochron, RMS or an attribute, between the selected horizon and the next.",
            lambda: self._start(between=True),
            needs=bench.actions.commands[HORIZON_MAP.name].needs,
            follows=lambda item: (
                is_picked(item) and sum(map(is_picked, self._project.children(item.parent or ""))) > 1
            ),
        )
        export = Command(
            "export-map",
            "File",
            "Export for mapping…",
            "Write the selected horizon, or the map on screen, as XYZ, ZMAP+, Irap or Charisma.",
            self._export,
            needs=lambda: "" if is_mappable(self._project.selected) else "Select a horizon or a map first.",
            follows=is_mappable,
            rank=1,
        )
        for command in (between, export):
            bench.actions.add(command)

    def _start(self, between: bool = False) -> None:
        project, selected = self._project, self._project.selected
        given = {"horizon": selected.id} if selected and is_picked(selected) else {}
        chosen = choose_inputs(project, HORIZON_MAP, given)
        survey, horizon = (project.get(next(iter(chosen[name]), None)) for name in ("seismic", "horizon"))
        if survey is None or horizon is None:
            raise InputError("A map needs a horizon on this survey. Press H, and click a reflection.")
        inputs, name = {"seismic": survey.id, "horizon": horizon.id}, f"Map of {horizon.name}"
        if between:
            top, base = self._pair(survey, horizon)
            inputs, name = inputs | {"horizon": top.id, "base": base.id}, f"{top.name} to {base.name}"
        self._bench.viewer.take(None)
        self._bench.recipes.create(
            HORIZON_MAP, MapSettings(ISOCHRON) if between else None, name, False, **inputs
        )

    def _pair(self, survey: Item, horizon: Item) -> tuple[Item, Item]:
        """The horizon and the next below it or, if it is the deepest, the next above."""
        own_s, apart_s = times_on(self._bench, horizon, survey.value), {}
        for other in horizons_of(self._bench, survey.id):
            below_s = times_on(self._bench, other, survey.value) - own_s
            if other is not horizon and np.isfinite(below_s).any():
                apart_s[other] = np.nanmedian(below_s)
        if not apart_s:
            raise InputError(
                "This needs a second horizon over the same traces. Press H, and click another reflection."
            )
        other = min(apart_s, key=lambda each: (apart_s[each] < 0, abs(apart_s[each])))
        return (horizon, other) if apart_s[other] >= 0 else (other, horizon)

    def _is_mapped(self, item: Item) -> bool:
        """A line's traces need the room, so it gets a map only where one was asked for."""
        survey = survey_under(self._project, item)
        if survey is None or not has_map(survey.value.geometry):
            return False
        return survey.value.geometry.layout is Layout.CUBE or isinstance(item.value, Map | MapCrossplot)

    def _has_profile(self, item: Item) -> bool:
        section, survey = self._bench.viewer.section, survey_under(self._project, item)
        return bool(
            section
            and survey
            and section.item_id == survey.id
            and survey.value.geometry.layout is Layout.LINE
        )

    def _on_traces(self, item: Item) -> tuple[Item, Map]:
        survey, (name, maps) = survey_under(self._project, item), chosen_map(self._bench, item)
        assert survey is not None
        return survey, self._bench.memo.now("map on traces", Map.moved_to, maps[name], survey.value.geometry)

    def _map(self, item: Item) -> Figure:
        survey, shown = self._on_traces(item)
        return self._maps.draw(survey, shown, self._has_contours(item, shown), self._lit(item, survey))

    def _table(self, item: Item) -> Table:
        """Beside the map, so that it takes no panel of its own."""
        return self._bench.memo.now("map table", Map.table, item.value)

    def _has_contours(self, item: Item, shown: Map) -> bool:
        return self._project.view(f"contours {item.id}", shown.column in _CONTOURED_UNASKED)

    def _click_map(self, item: Item, gesture: Gesture) -> None:
        if gesture.handle is Mouse.CLICK and (survey := survey_under(self._project, item)):
            self._maps.go_to(survey.id, survey.value.geometry, gesture.value)

    def _profile(self, item: Item) -> Figure:
        section, cursor = self._bench.viewer.section, self._project.cursor.value
        assert section is not None
        figure = profile_figure(
            self._on_traces(item)[1], section, cursor.trace if cursor.seismic_id == section.item_id else None
        )
        return dataclasses.replace(figure, headline=item.value.describe())

    def _click_profile(self, item: Item, gesture: Gesture) -> None:
        if gesture.handle is Mouse.CLICK and (section := self._bench.viewer.section):
            column = np.nanargmin(np.abs(section.header_values(section.header) - gesture.value[0]))
            self._project.cursor.set(Cursor(section.item_id, int(section.traces[column])))

    def _show_bar(self) -> None:
        item = self._dock.item
        has_values = (
            item is not None and self._dock.page is self._page and bool(self._dock.view.figure.plot.panels)
        )
        self._bar.setVisible(has_values)
        if item and has_values and (survey := survey_under(self._project, item)):
            name, maps = chosen_map(self._bench, item)
            contours = self._has_contours(item, maps[name]) if self._maps.ground(survey).bins else None
            self._bar.show_state([(each.label, key) for key, each in maps.items()], name, contours)

    def _set(self, key: str, value: object) -> None:
        if item := self._dock.item:
            self._project.set_view(f"{key} {item.id}", value)

    def _export(self) -> None:
        item, exports = self._project.selected, self._bench.exports
        assert item is not None
        if self._project.is_stale(item):
            raise InputError("It is out of date. Compute it first.")
        name, maps = chosen_map(self._bench, item)
        # A horizon with all that any format needs keeps its points beyond the survey.
        is_placed = maps[name].x_m is not None and maps[name].inline is not None
        survey = None if is_placed else survey_under(self._project, item)
        suffixes = sorted(EXPORT.exports, key=lambda suffix: suffix == ".csv")
        if path := self._bench.ask_for_output(f"Export {maps[name].label}", item.name, suffixes):
            arguments = (item.value, survey.value if survey else None, ExportSettings(name))
            self._bench.jobs.start(
                f"export {path}",
                f"Writing {path.name}",
                lambda progress: EXPORT.export(export_map(*arguments), path),
                lambda written: exports.confirm(f"Wrote {path}"),
            )


def is_mappable(item: Item | None) -> bool:
    return item is not None and isinstance(item.value, Horizon | Mappable) and has_maps(item.value)
