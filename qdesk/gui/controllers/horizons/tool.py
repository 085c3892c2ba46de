"""The mouse tool that tracks, draws and erases horizons."""

import contextlib

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.core.horizons.editing import horizon_on, with_picks
from qdesk.core.horizons.grid import TraceGrid
from qdesk.gui.controllers.horizons.lines import (
    HorizonLines,
    display_shift_s,
    horizons_of,
    shows_stack,
    times_on,
)
from qdesk.gui.controllers.tools import Overlay, Point, Tool
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.form import SettingsForm
from qdesk.gui.views.plots.figure import Layer, Line, Points, Span
from qdesk.model.items import Item
from qdesk.model.section import TIME_SLICE, Section
from qdesk.workflows.horizons.picking import Picking, continues, meeting, snapped_line
from qdesk.workflows.horizons.track import Pick, merged, offered_seeds, snap_pick, track_from

_SETTINGS = "horizon picking"
# A stroke that ends this near to a horizon, on screen, joins it.
_MEETING_PX = 12
_MOST_OFFERS = 6


class HorizonTool(Tool):
    id = "pick-horizon"
    label = "Horizon"
    hint = "Click a reflection or a ring to track · drag draws · Ctrl erases · Shift+H starts another."
    key = "H"
    drags = True

    def __init__(self, bench: Workbench, lines: HorizonLines) -> None:
        self._bench, self._project, self._lines = bench, bench.project, lines
        self._path: list[Point] = []
        self._form = SettingsForm(Picking())
        self._form.changed.connect(lambda settings, ongoing: self._project.set_view(_SETTINGS, settings))
        bench.inspector.add_panel(self._form, self._show_form)
        bench.viewer.add_overlay(Overlay(self._offers))

    @property
    def settings(self) -> Picking:
        return self._project.view(_SETTINGS, Picking())

    def suits(self, section: Section) -> bool:
        return shows_stack(section) and section.direction != TIME_SLICE

    def begin(self) -> None:
        """Select an empty horizon, which the next pick goes to, and take the tool."""
        viewer = self._bench.viewer
        assert viewer.section is not None
        self._add(viewer.section, Horizon(np.empty(0)))
        if viewer.section.direction == TIME_SLICE:
            viewer.stepping.go_to("Inline")
        viewer.take(self)

    def click(self, section: Section, at: Point, ctrl: bool) -> None:
        if ctrl:
            self._erase(section, at, at)
            return
        traces, time_s = self._along(section, [at])
        if len(traces) == 0:
            raise InputError("There is no trace here.")
        seismic, settings = section.seismic, self.settings
        seed = snap_pick(seismic, int(traces[0]), float(time_s[0]), settings.event)
        target = self._target(section, seed)
        if not settings.track:
            self._put(section, target, "Pick", traces, np.array([seed.time_s]))
            return

        def done(tracked: Horizon) -> None:
            if present := target and self._project.get(target.id):
                horizon = merged(present.value, seismic.geometry, tracked, seed)
                self._project.edit("Track", [present.with_value(horizon)])
            elif self._project.get(section.item_id):
                self._add(section, tracked)

        self._bench.jobs.start(
            f"track {seed}", "Tracking", lambda progress: track_from(seismic, seed, settings, progress), done
        )

    def drag(self, section: Section, start: Point, now: Point, ongoing: bool, ctrl: bool) -> None:
        """Only the stroke moves with the mouse; the horizon changes once, when it ends."""
        self._path = [*(self._path or [start]), now]
        path = self._path
        if ongoing:
            x, y = np.transpose(path)
            self._lines.stroke = [
                Span(min(start[0], now[0]), max(start[0], now[0]), "x", "bad", highlight=True)
                if ctrl
                else Line(x, y, "pick", width=2, highlight=True)
            ]
            return
        self.leave()
        if ctrl:
            self._erase(section, start, now)
        else:
            self._draw(section, path)

    def leave(self) -> None:
        self._path, self._lines.stroke = [], []

    def _draw(self, section: Section, path: list[Point]) -> None:
        traces, time_s = self._along(section, path)
        if len(traces) == 0:
            return
        seismic, begins = section.seismic, 0 if path[0][0] <= path[-1][0] else -1
        target, like = self._met(section, path) or (None, (int(traces[begins]), float(time_s[begins])))
        pick = None
        with contextlib.suppress(InputError):  # A line may be drawn through a mute.
            pick = snap_pick(seismic, *like, self.settings.event)
        if pick and self.settings.snap:
            time_s = snapped_line(seismic, traces, time_s, pick)
        target = target or (self._target(section, pick) if pick else self._selected(section))
        self._put(section, target, "Draw", traces, time_s)

    def _met(self, section: Section, path: list[Point]) -> tuple[Item, tuple[int, float]] | None:
        """The horizon that either end of a stroke touches, and its trace and time there."""
        if (selected := self._selected(section)) and not len(selected.value.time_s):
            return None
        per_px = self._bench.viewer.view.plot.view_box.viewPixelSize()
        shift_s = display_shift_s(self._bench, section.traces)
        ends = [(section.nearest_column(x), y / 1e3) for x, y in (path[0], path[-1])]
        nearest_s, found = _MEETING_PX * per_px[1] / 1e3, None
        for item in self._shown(section):
            times_s = np.where(
                section.traces >= 0, times_on(self._bench, item, section.seismic, section.traces), np.nan
            )
            apart_s, column = meeting(times_s - shift_s, ends, max(round(_MEETING_PX * per_px[0]), 2))
            if apart_s <= nearest_s:
                nearest_s, found = apart_s, (item, (int(section.traces[column]), float(times_s[column])))
        return found

    def _erase(self, section: Section, start: Point, end: Point) -> None:
        traces, time_s = self._along(section, [start, end])

        def distance_s(item: Item) -> float:
            apart_s = np.abs(times_on(self._bench, item, section.seismic, traces) - time_s)
            return float(np.nanmean(apart_s)) if np.isfinite(apart_s).any() else np.inf

        nearest = min(self._shown(section), key=distance_s, default=None)
        if nearest and distance_s(nearest) < np.inf:
            self._put(section, nearest, "Erase", traces, np.full(len(traces), np.nan))

    def _along(self, section: Section, path: list[Point]) -> tuple[Ints, Floats]:
        """The traces that a path passes, from left to right, and its true time on each."""
        x, y = np.transpose(sorted(path))
        columns = np.arange(section.nearest_column(x[0]), section.nearest_column(x[-1]) + 1)
        columns = columns[section.traces[columns] >= 0]
        traces = section.traces[columns]
        time_s = np.interp(columns, x, y) / 1e3 + display_shift_s(self._bench, traces)
        return traces, np.clip(time_s, *section.seismic.times_s[[0, -1]])

    def _selected(self, section: Section) -> Item | None:
        item = self._project.selected
        return item if item in horizons_of(self._bench, section.item_id) else None

    def _shown(self, section: Section) -> list[Item]:
        return list(filter(self._project.is_shown, horizons_of(self._bench, section.item_id)))

    def _target(self, section: Section, pick: Pick) -> Item | None:
        """The selected horizon, if the pick is near enough to belong to it."""
        item, seismic = self._selected(section), section.seismic
        return (
            item if item and continues(times_on(self._bench, item, seismic), seismic.geometry, pick) else None
        )

    def _put(self, section: Section, item: Item | None, label: str, traces: Ints, time_s: Floats) -> None:
        geometry = section.seismic.geometry
        if item is None:
            self._add(section, horizon_on(geometry.take(traces), time_s))
        else:
            self._project.edit(label, [item.with_value(with_picks(item.value, geometry, traces, time_s))])
            self._project.selected_id.set(item.id)

    def _add(self, section: Section, horizon: Horizon) -> None:
        taken = {item.name for item in self._project}
        name = next(name for number in range(1, len(taken) + 2) if (name := f"Horizon {number}") not in taken)
        self._project.add(Item(name, horizon, section.item_id))

    def _offers(self, section: Section) -> list[Layer]:
        """Rings where the selected horizon seems to go on."""
        item = self._selected(section) if self._bench.viewer.tool is self and self.suits(section) else None
        if item is None or not self._project.is_shown(item):
            return []
        seeds = self._bench.memo.now("offered seeds", _seeds_on, section, item.value)
        if not seeds:
            return []
        traces, time_s = (np.array(each) for each in zip(*seeds, strict=True))
        x, y = (
            [section.column_of(each) or 0 for each in traces],
            1e3 * (time_s - display_shift_s(self._bench, traces)),
        )
        return [
            Points(x, y, "on_traces", size=17, hollow=True, highlight=True),
            Points(x, y, "pick", size=13, hollow=True, highlight=True),
        ]

    def _show_form(self, item: Item) -> bool:
        if self._form.settings != self.settings:
            self._form.show_settings(self.settings)
        return self._bench.viewer.tool is self


def _seeds_on(section: Section, horizon: Horizon) -> list[tuple[int, float]]:
    """Along the section alone, as if it were a line."""
    seismic = section.seismic
    row, column = np.zeros((2, seismic.trace_count), int)
    times_s = np.full(seismic.trace_count, np.nan)
    times_s[section.traces] = horizon.times_on(section.geometry)
    return offered_seeds(seismic, times_s, TraceGrid(section.traces[None], row, column))[:_MOST_OFFERS]
