"""Frequency attributes, live on the section, the time slice and a horizon."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.attributes.volume import AttributeVolume, pieces_at
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.horizons.grid import trace_grid
from qdesk.core.maps.map import Map
from qdesk.core.progress import Progress
from qdesk.gui.controllers.basemap.maps import Maps
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.attributes import attribute_image, blend_caption, levels_of, profile_figure
from qdesk.gui.views.plots.figure import Figure, Gesture, Image, Layer, Mouse, Text
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Item, is_result_of
from qdesk.model.section import Section
from qdesk.workflows.attributes.attribute import (
    ATTRIBUTE,
    AttributeSettings,
    reached_by,
    sample_of,
    usual_hz,
    volumes_of,
)
from qdesk.workflows.kinds import STACK

_MOST_SAMPLES = 3_000_000
"""For one picture, so that it keeps up with a slider. Beyond that, traces are skipped."""
_SAMPLES_PER_READ = 2**20
_LEAST_REACH = 16

Volumes = Sequence[AttributeVolume]


def install(bench: Workbench) -> None:
    Attributes(bench)


class Attributes:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project, self._memo = bench, bench.project, bench.memo
        self._maps = Maps(bench)
        offer = Offer(
            ATTRIBUTE,
            "Seismic",
            "Seismic",
            "attributes.md",
            start=self._start,
            follows=lambda item: STACK.fits(item.value),
        )
        bench.recipes.offer(offer)
        bench.editing.give_box(ATTRIBUTE)
        bench.viewer.add_overlay(Overlay(self._layers))
        bench.pages.add(
            object,
            Page(
                "Along the horizon",
                self._map,
                "map",
                lambda item: self._follows(item, Layout.CUBE),
                self._go,
                previews=True,
            ),
            Page(
                "Along the horizon",
                self._profile,
                "spectrum",
                lambda item: self._follows(item, Layout.LINE),
                previews=True,
            ),
        )

    def _start(self) -> None:
        """With its frequencies filled in, so that the sliders start where the picture does."""
        inputs = choose_inputs(self._project, ATTRIBUTE, {})
        (survey,) = filter(None, map(self._project.get, inputs["seismic"]))
        low, middle, high = usual_hz(self._sample(survey.value), survey.value.dt_s)
        settings = AttributeSettings(frequency=middle, frequencies=(low, middle, high))
        self._bench.recipes.create(ATTRIBUTE, settings, "Attribute", seismic=survey.id)

    def _volumes(self, item: Item) -> Volumes:
        seismic = self._bench.recipes.data_of(item)["seismic"]
        return self._memo.now("attribute volumes", volumes_of, seismic, item.settings, self._sample(seismic))

    def _sample(self, seismic: Seismic) -> Floats:
        return self._memo.now("attribute sample", sample_of, seismic)

    def _layers(self, section: Section) -> list[Layer]:
        item = self._project.selected
        if not (is_result_of(item, ATTRIBUTE) and section.item_id in (item.id, item.parent)):
            return []
        if not self._project.is_shown(item):
            return []
        volumes = self._volumes(item)
        seismic = volumes[0].source
        if section.bins:
            values = self._on_surface("Attribute on the slice", volumes, section.level_at(0))
            image = values and self._memo.now("attribute slice", _slice_image, volumes, values, section)
        else:
            read = self._memo.now("attribute traces", _read_section, seismic, section)
            image = self._memo.now("attribute section", _section_image, volumes, *read, self._sample(seismic))
        caption = [Text(0, 0, blend_caption(volumes), anchor=(0, 0), pinned=True)] if len(volumes) > 1 else []
        return [image, *caption] if image else []

    def _on_surface(self, job: str, volumes: Volumes, surface: Horizon | float) -> list[Floats] | None:
        """One value a trace for each volume; None while the traces are being read."""
        # Read with room to spare, so that a slider on the window seldom needs the file again.
        reach = max(2 ** int(np.ceil(np.log2(volumes[0].reach))), _LEAST_REACH)
        read = self._memo.later(job, _read_surface, volumes[0].source, surface, reach)
        return read and self._memo.now(f"values of {job}", _surface_values, volumes, *read)

    def _follows(self, item: Item, layout: Layout) -> bool:
        if not (is_result_of(item, ATTRIBUTE) and self._project.inputs(item, "horizon")):
            return False
        surveys = self._project.inputs(item, "seismic")
        return any(STACK.fits(each.value) and each.value.geometry.layout is layout for each in surveys)

    def _on_horizon(self, item: Item) -> list[Map] | None:
        volumes = self._volumes(item)
        values = self._on_surface(
            "Attribute on the horizon", volumes, self._bench.recipes.data_of(item)["horizon"]
        )
        return self._memo.now("attribute maps", _maps_of, volumes, values) if values else None

    def _map(self, item: Item) -> Figure | None:
        if not (maps := self._on_horizon(item)):
            return None
        (survey,), volumes = self._project.inputs(item, "seismic"), self._volumes(item)
        figure, bins = self._maps.draw(survey), self._maps.ground(survey).bins
        assert bins is not None
        gridded = [bins.gridded(each.values) for each in maps]
        image = _surface_image(volumes, gridded, bins.crosslines, bins.inlines)
        (panel,) = figure.panels
        others = [layer for layer in panel.layers if not isinstance(layer, Image)]
        panel = dataclasses.replace(
            panel, layers=[dataclasses.replace(image, placement=bins.placement), *others]
        )
        return dataclasses.replace(
            figure, panels=[panel], headline=blend_caption(volumes) if maps[1:] else ""
        )

    def _go(self, item: Item, gesture: Gesture) -> None:
        if gesture.handle is Mouse.CLICK:
            (survey,) = self._project.inputs(item, "seismic")
            self._maps.go_to(survey.id, survey.value.geometry, gesture.value)

    def _profile(self, item: Item) -> Figure | None:
        section = self._bench.viewer.stepping.section_of(self._project.inputs(item, "seismic")[0])
        maps = self._on_horizon(item)
        position = section.header_values(section.header)
        return profile_figure(maps, position, section.header) if maps and position is not None else None


def _read_section(seismic: Seismic, section: Section) -> tuple[Floats, Floats]:
    """The traces and their columns."""
    some = slice(None, None, len(section.traces) * seismic.axis.count // _MOST_SAMPLES + 1)
    traces = section.traces[some]
    return seismic.read(np.maximum(traces, 0)) * (traces >= 0)[:, None], section.columns[some]


def _section_image(volumes: Volumes, traces: Floats, columns: Floats, sample: Floats) -> Image:
    """Its scale is that of the whole survey, so it holds from one section to the next."""
    values = [np.where(each > 0, each, np.nan) for each in (volume.of(traces) for volume in volumes)]
    levels = [levels_of(volume, volume.of(sample)) for volume in volumes]
    return attribute_image(volumes, values, levels, columns, 1e3 * volumes[0].times_s)


def _read_surface(
    seismic: Seismic, surface: Horizon | float, reach: int, progress: Progress
) -> tuple[Floats, Floats, Ints]:
    """What `pieces_at` gives for some traces, and which of those stands for each trace, or −1."""
    if isinstance(surface, Horizon):
        traces, times_s = reached_by(surface, seismic)
    else:
        traces, times_s = np.arange(seismic.trace_count), np.full(seismic.trace_count, surface)
    grid, share = trace_grid(seismic.geometry), len(traces) * (2 * reach + 2) / _MOST_SAMPLES
    side = int(np.ceil(share if grid.is_line else np.sqrt(share)))
    group = grid.row[traces] // side * np.int64(grid.trace.shape[1]) + grid.column[traces] // side
    _, some, which = np.unique(group, return_index=True, return_inverse=True)
    parts, step = [], max(_SAMPLES_PER_READ // seismic.axis.count, 1)
    for first in range(0, len(some), step):
        progress.report(first / len(some))
        part = some[first : first + step]
        position = (times_s[part] - seismic.start_s) / seismic.dt_s
        parts.append(pieces_at(seismic.read(traces[part]), position, reach))
    standing = np.full(seismic.trace_count, -1)
    standing[traces] = which
    pieces, beyond = (np.concatenate(each) for each in zip(*parts, strict=True))
    return pieces, beyond, standing


def _surface_values(volumes: Volumes, pieces: Floats, beyond: Floats, standing: Ints) -> list[Floats]:
    spare = (pieces.shape[1] - 2) // 2 - volumes[0].reach
    pieces = pieces[:, spare : pieces.shape[1] - spare]
    return [np.append(volume.of_pieces(pieces, beyond), np.nan)[standing] for volume in volumes]


def _surface_image(volumes: Volumes, gridded: list[Floats], crosslines: Ints, inlines: Ints) -> Image:
    return attribute_image(volumes, gridded, list(map(levels_of, volumes, gridded)), crosslines, inlines)


def _slice_image(volumes: Volumes, values: list[Floats], section: Section) -> Image:
    bins = section.bins
    assert bins is not None
    return _surface_image(volumes, [bins.gridded(each) for each in values], bins.crosslines, bins.inlines)


def _maps_of(volumes: Volumes, values: list[Floats]) -> list[Map]:
    return [
        Map.on(one.geometry, each, one.label, one.column) for one, each in zip(volumes, values, strict=True)
    ]
