"""A map of a survey, with its outline, wells, neighbours, the line on screen and the cursor."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.data.seismic import Geometry, Seismic
from qdesk.core.data.well import Well
from qdesk.core.maps.map import Map
from qdesk.core.maps.paths import ArbitraryLine
from qdesk.gui.controllers.basemap.wells import wells_on
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.basemap.ground import Ground, has_map
from qdesk.gui.views.plots.figure import Figure, Image, Layer, Line, Points, Text
from qdesk.model.items import Item
from qdesk.model.ownership import Sort, owners
from qdesk.model.project import Cursor

# Other surveys and wells are drawn if they lie within this share of the survey's size of it.
_NEARBY = 0.25


@dataclasses.dataclass(frozen=True)
class WellOnMap:
    item: Item
    x: Floats
    """Its path, from its head."""
    y: Floats


class Maps:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project

    def ground(self, survey: Item) -> Ground:
        return self._bench.memo.now(f"ground {survey.id}", Ground, survey.value.geometry)

    def draw(
        self, survey: Item, shown: Map | None = None, with_contours: bool = False, lit: Bools | None = None
    ) -> Figure:
        """`shown` has one value a trace; give the same object each time, as its picture is kept."""
        ground, memo, wells = self.ground(survey), self._bench.memo, self.wells(survey)
        layers: list[Layer] = []
        if shown:
            layers.append(memo.now("map image", Ground.image, ground, shown, lit))
        elif ground.bins:
            layers.append(memo.now("map image", _footprint, ground))
        contours = memo.now("map contours", Ground.contours, ground, shown) if shown and with_contours else []
        layers += contours[:1]
        if ground.bins or not shown:
            layers.append(dataclasses.replace(ground.outline, colour=self._project.colour_of(survey, "ink")))
        # Labels that come first get the best places, so the contours' come after the wells'.
        layers += [
            *self._neighbours(survey),
            *self._lines(survey),
            *well_layers(self._bench, wells),
            *contours[1:],
        ]
        cursor = self._project.cursor.value
        if cursor.seismic_id == survey.id and (at := cursor.trace) is not None and at < len(ground.x):
            layers.append(Points([ground.x[at]], [ground.y[at]], "pick", size=15, symbol="+", highlight=True))
        return Figure([ground.panel(layers, [(well.x[0], well.y[0]) for well in wells])])

    def go_to(self, seismic_id: str, geometry: Geometry, at: tuple[float, float]) -> None:
        ground = self._bench.memo.now(f"ground {seismic_id}", Ground, geometry)
        self._project.cursor.set(Cursor(seismic_id, ground.trace_near(*at)))

    def wells(self, survey: Item) -> list[WellOnMap]:
        """Those that are shown, and are drawn on the survey or have coordinates near it."""
        ground, ties, found = self.ground(survey), dict(wells_on(self._bench, survey.id)), []
        for item in filter(self._project.is_shown, owners(self._project, Sort.WELL)):
            well, tie = item.value, ties.get(item.name)
            has_head = isinstance(well, Well) and ground.in_metres and None not in (well.x_m, well.y_m)
            head = np.array([well.x_m, well.y_m]) if has_head else None
            if tie:
                traces = tie.traces[np.diff(tie.traces, prepend=-1) != 0]
                path = np.c_[ground.x[traces], ground.y[traces]]
                if head is not None and tie.head_m:
                    path += head - path[0]
                found.append(WellOnMap(item, *path.T))
            elif head is not None and _is_near(ground, np.c_[head, head]):
                found.append(WellOnMap(item, head[:1], head[1:]))
        return found

    def _lines(self, survey: Item) -> list[Layer]:
        """The arbitrary lines, and the section on screen."""
        ground, section, project = self.ground(survey), self._bench.viewer.section, self._project
        layers: list[Layer] = [
            ground.path(each.value.path.traces, project.colour_of(each, "c3"), 1.5)
            for each in project.children(survey.id)
            if isinstance(each.value, ArbitraryLine) and project.is_shown(each) and not project.is_stale(each)
        ]
        if ground.bins and section and section.seismic.geometry is ground.geometry and len(section.traces):
            layers.append(dataclasses.replace(ground.path(section.traces, "accent", 2), highlight=True))
        return layers

    def _neighbours(self, survey: Item) -> list[Layer]:
        ground, layers = self.ground(survey), list[Layer]()
        for other in filter(self._project.is_shown, owners(self._project, Sort.SURVEY)):
            if other.id != survey.id and isinstance(other.value, Seismic) and has_map(other.value.geometry):
                its = self.ground(other)
                if ground.in_metres and its.in_metres and _is_near(ground, np.array(its.extent)):
                    colour = self._project.colour_of(other, "muted")
                    layers.append(dataclasses.replace(its.outline, colour=colour, dashed=True))
        return layers


def well_layers(bench: Workbench, wells: list[WellOnMap]) -> list[Layer]:
    layers: list[Layer] = []
    for well in wells:
        colour, (x, y) = bench.project.colour_of(well.item, "ink"), (well.x[:1], well.y[:1])
        layers += [
            Line(well.x, well.y, colour),
            Points(x, y, colour, size=11),
            Points(x, y, "paper", size=6),
            Text(x[0], y[0], well.item.name, colour, anchor=(-0.15, 1)),
        ]
    return layers


def _footprint(ground: Ground) -> Image:
    assert ground.bins is not None
    cells = ground.gridded(np.ones(len(ground.x), np.float32))
    return Image(*cells, "grey", (0, 2), opacity=0.25, placement=ground.bins.placement)


def _is_near(ground: Ground, extent: Floats) -> bool:
    own = np.array(ground.extent)
    reach = _NEARBY * np.ptp(own, axis=1).max()
    return bool((extent[:, 0] < own[:, 1] + reach).all() and (extent[:, 1] > own[:, 0] - reach).all())
