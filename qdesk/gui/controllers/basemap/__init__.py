"""The map dock, and wells on the traces."""

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.maps.paths import ArbitraryLine
from qdesk.gui.controllers.basemap.crossplot import MapCrossplots
from qdesk.gui.controllers.basemap.lines import ArbitraryLines
from qdesk.gui.controllers.basemap.maps import Maps, WellOnMap, well_layers
from qdesk.gui.controllers.basemap.values import ValueMaps
from qdesk.gui.controllers.basemap.wells import WellsOnTraces, wells_on
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.basemap.ground import has_map
from qdesk.gui.views.plots.figure import Figure, Gesture, Layer, Mouse
from qdesk.model.items import Item
from qdesk.model.section import Section
from qdesk.workflows.horizons.well_tie import WellTie


def install(bench: Workbench) -> None:
    WellsOnTraces(bench)
    maps, project = Maps(bench), bench.project
    ValueMaps(bench, maps, MapCrossplots(bench).lit)
    lines = ArbitraryLines(bench, maps)

    def is_worth_a_map(item: Item) -> bool:
        """A line's map only shows where its wells are, and otherwise the traces need the room."""
        geometry, selected = item.value.geometry, project.selected
        if isinstance(item.value, ArbitraryLine):
            return False  # It is drawn on its cube's.
        if not has_map(geometry) or geometry.layout is Layout.CUBE:
            return has_map(geometry)
        placing = selected is item or bool(selected and isinstance(selected.value, WellTie))
        return placing and any(tie.head_m for _, tie in wells_on(bench, item.id))

    def base_map(survey: Item) -> Figure:
        line = lines.being_drawn(survey)
        return lines.with_corners(maps.draw(survey), survey, line) if line else maps.draw(survey)

    def on_gesture(survey: Item, gesture: Gesture) -> None:
        if line := lines.being_drawn(survey):
            lines.edit(survey, line, gesture)
        elif gesture.handle is Mouse.CLICK:
            maps.go_to(survey.id, survey.value.geometry, gesture.value)

    def wells_on_slice(section: Section) -> list[Layer]:
        if not (section.bins and (cube := project.get(section.item_id))):
            return []
        wells = [WellOnMap(each.item, *section.bins.from_map(each.x, each.y)) for each in maps.wells(cube)]
        return well_layers(bench, wells)

    bench.pages.add(Seismic, Page("Base map", base_map, "map", is_worth_a_map, on_gesture))
    bench.viewer.add_overlay(Overlay(wells_on_slice))
