"""A map of a survey, with its wells, the line on screen and the cursor."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Geometry
from qdesk.gui.controllers.basemap.wells import wells_on
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.basemap.ground import Ground
from qdesk.gui.views.plots.figure import Figure, Image, Layer, Points, Text
from qdesk.model.project import Cursor


class Maps:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project

    def figure(
        self,
        seismic_id: str,
        geometry: Geometry,
        values: Floats | None = None,
        label: str = "",
        colour_map: str = "viridis",
        levels: tuple[float, float] | None = None,
    ) -> Figure:
        """In a cube, `values` colour the traces; give the same array each time, as its picture is kept."""
        ground = self._bench.memo.now("map ground", Ground, geometry)
        layers: list[Layer] = []
        if ground.is_cube:
            layers.append(
                self._bench.memo.now("map image", _image, ground, values, label, colour_map, levels)
            )
        else:
            layers.append(ground.path(np.arange(len(geometry)), "accent", 2))
        section, cursor = self._bench.viewer.section, self._project.cursor.value
        if ground.is_cube and section and section.seismic.geometry is geometry and len(section.traces):
            layers.append(ground.path(section.traces, "accent", 2))
        for name, tie in wells_on(self._bench, seismic_id):
            at = (tie.head_m and ground.place(*tie.head_m)) or (
                ground.x[tie.traces[0]],
                ground.y[tie.traces[0]],
            )
            layers += [
                Points([at[0]], [at[1]], "ink", size=11),
                Points([at[0]], [at[1]], "paper", size=7),
                Text(at[0], at[1], name, anchor=(-0.15, 1)),
            ]
        if cursor.seismic_id == seismic_id and cursor.trace is not None and cursor.trace < len(geometry):
            layers.append(
                Points([ground.x[cursor.trace]], [ground.y[cursor.trace]], "pick", size=15, symbol="+")
            )
        return Figure([ground.panel(layers)], note="Click to go to a trace.")

    def go_to(self, seismic_id: str, geometry: Geometry, at: tuple[float, float]) -> None:
        self._project.cursor.set(Cursor(seismic_id, Ground(geometry).trace_near(*at)))


def _image(
    ground: Ground, values: Floats | None, label: str, colour_map: str, levels: tuple[float, float] | None
) -> Image:
    if values is None:
        return Image(*ground.gridded(np.ones(len(ground.x))), "grey", (0, 2), opacity=0.3)
    cells = ground.gridded(values)
    known = cells[0][np.isfinite(cells[0])]
    low, high = levels or (np.percentile(known, [1, 99]) if len(known) else (0, 1))
    return Image(*cells, colour_map, (low, high), label)
