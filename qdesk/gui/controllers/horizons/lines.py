"""Draws every horizon on the traces, and flattens the traces on one."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Geometry, Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.flattening import Flattened, flattened
from qdesk.core.maps.bins import BinGrid
from qdesk.core.maps.contours import coarsened, level_line
from qdesk.core.maps.map import Map
from qdesk.core.maps.paths import ArbitraryLine
from qdesk.gui.controllers.tools import Overlay, Version
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Layer, Line, Points, Text
from qdesk.model.items import Item
from qdesk.model.section import TIME_SLICE, Section
from qdesk.workflows.horizons.well_tie import WellTie
from qdesk.workflows.kinds import STACK

# Colours that stand out on red, white and blue traces.
_COLOURS = ("c2", "c4", "c6", "c3", "c8", "c5")
_DOUBTFUL = 0.5
_MOST_DOTS = 3000


def shows_stack(section: Section) -> bool:
    return STACK.suits(section.seismic)


def shows_a_measurement(bench: Workbench) -> bool:
    """Whether the selection draws its own windows or colours, which names and logs would cover."""
    item = bench.project.selected
    return bool(item and item.recipe and not isinstance(item.value, Horizon | WellTie | Map | ArbitraryLine))


def points_on(bench: Workbench, item: Item, seismic: Seismic) -> Ints:
    """`Horizon.points_on`, remembered; all −1 for a horizon that cannot be placed."""
    try:
        return bench.memo.now(f"horizon {item.id}", Horizon.points_on, item.value, seismic.geometry)
    except InputError:
        return np.full(seismic.trace_count, -1)


def times_on(bench: Workbench, item: Item, seismic: Seismic, traces: Ints | slice = slice(None)) -> Floats:
    """`Horizon.times_on`, remembered; all NaN for a horizon that cannot be placed."""
    return bench.memo.now(f"horizon times {item.id}", _times_on, item.value, seismic.geometry)[traces]


def _times_on(horizon: Horizon, geometry: Geometry) -> Floats:
    try:
        return horizon.times_on(geometry)
    except InputError:
        return np.full(len(geometry), np.nan)


def horizons_of(bench: Workbench, seismic_id: str) -> list[Item]:
    """Those that were not picked on another survey, whose CDP numbers may be the same by chance."""
    project = bench.project
    own = {each.id for each in project.lineage(project.get(seismic_id))}
    return [
        item
        for item in project.holding(Horizon)
        if item.parent in own or (item.value.x_m is not None and _same_ground(bench, item, seismic_id))
    ]


def _same_ground(bench: Workbench, item: Item, seismic_id: str) -> bool:
    """Whether the traces that the horizon's numbers match also lie where its points do."""
    survey = bench.project.get(seismic_id)
    if survey is None or survey.value.geometry.x_m is None:
        return False
    points = points_on(bench, item, survey.value)
    trace = int(np.argmax(points))
    return bool(
        points[trace] >= 0 and abs(survey.value.geometry.x_m[trace] - item.value.x_m[points[trace]]) < 10
    )


def display_shift_s(bench: Workbench, traces: Ints) -> Floats:
    """How much earlier than their true times these traces are on screen."""
    shown = bench.viewer.comparison.shown_alone
    return shown.shift_s[traces] if isinstance(shown, Flattened) else np.zeros(len(traces))


class HorizonLines:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self.stroke: list[Layer] = []
        """What the mouse is drawing."""
        bench.viewer.add_overlay(Overlay(self._layers))
        bench.viewer.comparison.add_versions(self._versions)

    def is_flattened(self) -> bool:
        return isinstance(self._bench.viewer.comparison.shown_alone, Flattened)

    def toggle_flattening(self) -> None:
        item, on = self._project.selected, not self.is_flattened()
        assert item is not None
        self._project.set_view("flattened on", item.id if on else None)
        if on:
            self._bench.viewer.comparison.choose(_label(item), "alone")

    def _versions(self, selected: Item) -> list[Version]:
        """Only while a horizon is selected: the windows of a result are drawn at true times."""
        datum, section = self._project.get(self._project.view("flattened on")), self._bench.viewer.section
        if not (datum and section and isinstance(selected.value, Horizon) and shows_stack(section)):
            return []
        return [
            Version(
                _label(datum),
                self._bench.memo.now("flattened", flattened, section.seismic, datum.value),
                "alone",
            )
        ]

    def _layers(self, section: Section) -> list[Layer]:
        if not shows_stack(section):
            return []
        layers: list[Layer] = []
        draw = self._on_slice if section.direction == TIME_SLICE else self._on_section
        for index, item in enumerate(horizons_of(self._bench, section.item_id)):
            if self._project.is_shown(item):
                layers += draw(section, item, self._project.colour_of(item, _COLOURS[index % len(_COLOURS)]))
        return layers + self.stroke

    def _on_section(self, section: Section, item: Item, colour: str) -> list[Layer]:
        times_s = np.where(
            section.traces >= 0, times_on(self._bench, item, section.seismic, section.traces), np.nan
        )
        if not (picked := np.isfinite(times_s)).any():
            return []
        x = section.columns
        y = 1e3 * (times_s - display_shift_s(self._bench, section.traces))
        selected, first = item is self._project.selected, int(np.argmax(picked))
        alone = np.flatnonzero(picked & ~np.r_[picked[1:], False] & ~np.r_[False, picked[:-1]])[:_MOST_DOTS]
        layers: list[Layer] = [
            Line(x, y, colour),
            *([Line(x, y, colour, width=3, highlight=True)] if selected else []),
            Points(x[alone], y[alone], colour, size=6),
        ]
        if not shows_a_measurement(self._bench):
            layers.append(Text(x[first], y[first], item.name, colour, anchor=(0, 1.1)))
        if selected and item.value.confidence is not None:
            confidence = item.value.confidence[points_on(self._bench, item, section.seismic)[section.traces]]
            doubtful = np.flatnonzero(picked & (confidence < _DOUBTFUL))[:_MOST_DOTS]
            layers.append(Points(x[doubtful], y[doubtful], "ink", size=3, highlight=True))
        return layers

    def _on_slice(self, section: Section, item: Item, colour: str) -> list[Layer]:
        """Where the horizon passes through the slice."""
        bins, memo = section.bins, self._bench.memo
        assert bins is not None
        cells, strides = memo.now(
            f"horizon grid {item.id}", _coarse_times, item.value, section.seismic.geometry, bins
        )
        return [
            Line(
                *bins.numbers_at(*level_line(cells, section.level_at(0)) * strides[:, None]), colour, width=2
            )
        ]


def _coarse_times(horizon: Horizon, geometry: Geometry, bins: BinGrid) -> tuple[Floats, Ints]:
    return coarsened(bins.gridded(_times_on(horizon, geometry)))


def _label(datum: Item) -> str:
    return f"Flattened on {datum.name}"
