"""The map dock, and wells on the traces."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.gui.controllers.basemap.maps import Maps
from qdesk.gui.controllers.basemap.wells import WellsOnTraces, wells_on
from qdesk.gui.controllers.horizons.lines import points_on
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.basemap.ground import has_map
from qdesk.gui.views.plots.figure import Figure, Gesture
from qdesk.model.items import Item
from qdesk.workflows.horizons.well_tie import WellTie


def install(bench: Workbench) -> None:
    WellsOnTraces(bench)
    maps, viewer = Maps(bench), bench.viewer

    def is_worth_a_map(item: Item) -> bool:
        """A line's map only shows where its wells are, and otherwise the traces need the room."""
        geometry, selected = item.value.geometry, bench.project.selected
        if not has_map(geometry) or geometry.layout is Layout.CUBE:
            return has_map(geometry)
        placing = selected is item or bool(selected and isinstance(selected.value, WellTie))
        return placing and any(tie.head_m for _, tie in wells_on(bench, item.id))

    def cube_of(item: Item) -> Item | None:
        survey = bench.project.get(item.parent) or viewer.item
        fits = survey and isinstance(survey.value, Seismic) and survey.value.geometry.layout is Layout.CUBE
        return survey if fits and survey and has_map(survey.value.geometry) else None

    def horizon_map(
        item: Item, field: str, scale: float, label: str, levels: tuple[float, float] | None
    ) -> Figure:
        cube = cube_of(item)
        assert cube is not None
        points = points_on(bench, item, cube.value)
        values = bench.memo.now("horizon map", _on_traces, getattr(item.value, field), points, scale)
        return maps.figure(cube.id, cube.value.geometry, values, label, levels=levels)

    def click(item: Item, gesture: Gesture) -> None:
        if survey := item if isinstance(item.value, Seismic) else cube_of(item):
            maps.go_to(survey.id, survey.value.geometry, gesture.value)

    bench.pages.add(
        Seismic,
        Page(
            "Base map", lambda item: maps.figure(item.id, item.value.geometry), "map", is_worth_a_map, click
        ),
    )
    bench.pages.add(
        Horizon,
        Page(
            "Time map",
            lambda item: horizon_map(item, "time_s", 1e3, "Time (ms)", None),
            "map",
            lambda item: bool(cube_of(item)),
            click,
        ),
        Page(
            "Confidence",
            lambda item: horizon_map(item, "confidence", 1, "Confidence", (0, 1)),
            "map",
            lambda item: item.value.confidence is not None and bool(cube_of(item)),
            click,
            in_report=False,
        ),
    )


def _on_traces(values: Floats, points: Ints, scale: float) -> Floats:
    return scale * np.append(values, np.nan)[points]
