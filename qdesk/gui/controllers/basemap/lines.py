"""Arbitrary lines, drawn on the map or laid through wells."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.maps.paths import ArbitraryLine
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.basemap.maps import Maps
from qdesk.gui.controllers.basemap.values import MANUAL_PAGE
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Figure, Gesture, Handle, Line, Mouse, Nodes
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Item, is_result_of
from qdesk.workflows.maps.arbitrary_line import ARBITRARY_LINE, LineSettings, corners_of
from qdesk.workflows.maps.kinds import CUBE

_CORNER = Handle("corner")
# A corner this near to a well, as a share of the map's size, goes onto it.
_SNAP = 0.025
_HINT = "Click to add a corner; drag to move one; Ctrl+click removes."


class ArbitraryLines:
    def __init__(self, bench: Workbench, maps: Maps) -> None:
        self._bench, self._project, self._maps = bench, bench.project, maps
        bench.recipes.offer(Offer(ARBITRARY_LINE, "Seismic", "Seismic", MANUAL_PAGE, True))
        bench.editing.give_box(ArbitraryLine, with_colour=True)
        bench.actions.add(
            Command(
                "line-through-wells",
                "Seismic",
                "Line through wells",
                "Cut an arbitrary line through the wells that are shown on the cube's map.",
                self._through_wells,
                needs=bench.actions.commands[ARBITRARY_LINE.name].needs,
                follows=lambda item: CUBE.fits(item.value) and bool(maps.wells(item)),
            )
        )

    def being_drawn(self, cube: Item) -> Item | None:
        item = self._project.selected
        return item if is_result_of(item, ARBITRARY_LINE) and item.parent == cube.id else None

    def with_corners(self, figure: Figure, cube: Item, line: Item) -> Figure:
        (panel,), (x, y) = figure.panels, self._corners(cube, line).T
        layers = [*panel.layers, Line(x, y, "accent", dashed=True, highlight=True), Nodes(x, y, _CORNER)]
        return Figure([dataclasses.replace(panel, layers=layers)], note=_HINT)

    def edit(self, cube: Item, line: Item, gesture: Gesture) -> None:
        corners = self._corners(cube, line)
        if gesture.is_on(_CORNER) and gesture.value[0] < len(corners):
            corners[gesture.value[0]] = self._snapped(cube, gesture.value[1:])
        elif gesture.handle is Mouse.CLICK and not gesture.ctrl:
            corners = np.vstack([corners, self._snapped(cube, gesture.value)])
        elif gesture.handle is Mouse.CLICK and len(corners):
            corners = np.delete(corners, np.argmin(np.hypot(*(corners - gesture.value).T)), axis=0)
        else:
            return
        assert line.recipe is not None
        settings = LineSettings(tuple(corners.round(1).ravel().tolist()))
        changed = line.with_recipe(settings=settings, inputs=line.recipe.inputs | {"wells": ()})
        self._project.edit("Draw the line", [changed], ongoing=gesture.ongoing)

    def _corners(self, cube: Item, line: Item) -> Floats:
        bins = self._maps.ground(cube).bins
        assert bins is not None
        wells = [each.value for each in self._project.inputs(line, "wells") if each.value is not None]
        try:
            return corners_of(bins, wells, line.settings).astype(float)
        except InputError:  # The Settings dock says why, and a click starts the line anew.
            return np.reshape(line.settings.through, (-1, 2)).astype(float)

    def _snapped(self, cube: Item, at: tuple[float, float]) -> tuple[float, float]:
        reach = _SNAP * np.ptp(self._maps.ground(cube).extent, axis=1).max()
        heads = [(well.x[0], well.y[0]) for well in self._maps.wells(cube)]
        apart = [np.hypot(*np.subtract(head, at)) for head in heads]
        return heads[int(np.argmin(apart))] if heads and min(apart) < reach else at

    def _through_wells(self) -> None:
        """In order along the direction in which they spread most, from west to east."""
        cube = self._project.get(
            next(iter(choose_inputs(self._project, ARBITRARY_LINE, {})["seismic"]), None)
        )
        wells = (
            [each for each in self._maps.wells(cube) if getattr(each.item.value, "x_m", None)] if cube else []
        )
        if not (cube and wells):
            raise InputError(
                "No well with coordinates lies on this cube. Give a well its X and Y in its settings."
            )
        heads = np.array([(well.x[0], well.y[0]) for well in wells])
        direction = np.linalg.svd(heads - heads.mean(axis=0))[2][0]
        ids = [wells[index].item.id for index in np.argsort(heads @ direction * np.copysign(1, direction[0]))]
        self._bench.recipes.create(ARBITRARY_LINE, name="Line through wells", seismic=cube.id, wells=ids)
