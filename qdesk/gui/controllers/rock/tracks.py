"""The Log tracks dock."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from qdesk.core.messages import Message, Remedy
from qdesk.core.rock.zones import Zone
from qdesk.core.settings import with_options
from qdesk.gui.controllers.rock.track_list import TrackList
from qdesk.gui.controllers.rock.wells import Wells, is_logs
from qdesk.gui.controllers.rock.zones import Zones
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.plots.figure import Gesture, Handle, Layer, Marker, Mouse, series_colour
from qdesk.gui.views.rock.docks import TracksDock
from qdesk.gui.views.rock.strips import ROCK, Strip, lay_out
from qdesk.gui.views.text import menu_text
from qdesk.model.items import Item
from qdesk.model.rock.well_logs import Selection, WellLogs
from qdesk.workflows.rock.logs import LOGS
from qdesk.workflows.rock.water import USE_RESISTIVITY

_ZONE_TOP, _ZONE_BASE = Handle("zone top"), Handle("zone base")

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

_HINTS = {
    "Select": "Drag to select depths; click to clear. Wheel zooms; Shift+drag or middle-drag pans.",
    "Zone": "Drag from a zone's top to its base. Ctrl+click removes a zone. Esc leaves the tool.",
    "Pan": "Drag to pan; wheel zooms; double-click shows the whole well.",
}
_THINNEST_ZONE_M = 0.01


class Tracks:
    def __init__(self, bench: "Workbench", wells: Wells, zones: Zones) -> None:
        self._bench, self._project, self._wells, self._zones = bench, bench.project, wells, zones
        self.dock = dock = TracksDock(_HINTS)
        self._list = TrackList(bench, wells, dock)
        self._drawn_zone: int | None = None
        dock.plot.gestured.connect(bench.guarded(self._gesture))
        dock.plot.scrolled.connect(self._scroll)
        dock.tools.chosen.connect(self._take_tool)
        bench.actions["leave-tool"].triggered.connect(lambda: self._escape())
        dock.remedy.clicked.connect(lambda: bench.guarded(self._remedy)())
        dock.compare_menu.aboutToShow.connect(self._fill_compare_menu)
        bench.workspaces.add_dock("logs", dock, self._draw, lambda: wells.active() is not None)

    def strips_of(self, item: Item) -> Sequence[Strip]:
        return self._bench.memo.now("strips", lay_out, self._wells.shown(item), self._list.of(item))

    def _draw(self) -> None:
        item, dock, wells = self._wells.active(), self.dock, self._wells
        if item is None:
            return
        well, measured = wells.logs_of(item), tuple(wells.measured(item).values())
        self._bench.window.name_dock("logs", f"Log tracks: {well.name}")
        self._bench.window.hint.setText(wells.hint or _HINTS[dock.tools.current])
        dock.plot.pointer.takes_drags = dock.tools.current != "Pan"
        dock.tools.buttons["Zone"].setEnabled(is_logs(item))
        dock.compare.setVisible(len(wells.items()) + len(wells.measurements()) > 1)
        view_m = self._project.view(f"depths {item.id}")
        dock.plot.show_tracks(
            self.strips_of(item), measured, wells.selected(item), list(self._marks(item)), view_m
        )
        dock.notice.say(without_flags(self._bench.recipes.problem(item)))
        dock.note.say(_note(well, bool(measured)))
        remedy = self._remedy_of(item)
        dock.remedy.setText(remedy.label if remedy else "")
        dock.remedy.setVisible(remedy is not None)

    def _marks(self, item: Item) -> Iterator[Layer]:
        if (number := self._zones.chosen(item)) is not None:
            zone = self._zones.of(item)[number]
            yield Marker(zone.top_m, "y", series_colour(number), handle=_ZONE_TOP)
            yield Marker(zone.base_m, "y", series_colour(number), handle=_ZONE_BASE)
        if (depth_m := self._project.cursor.value.depth_m) is not None:
            yield Marker(depth_m, "y", highlight=True)

    def _remedy_of(self, item: Item) -> Remedy | None:
        """What would give the well its logs, or its saturation."""
        if not is_logs(item):
            return Remedy("Model the attenuation logs")
        if failure := self._bench.recipes.failure(item):
            return Message(failure).remedy
        return USE_RESISTIVITY if any(each.remedy == USE_RESISTIVITY for each in item.warnings) else None

    def _remedy(self) -> None:
        if item := self._wells.modelled():
            if remedy := self._remedy_of(item):
                self._bench.recipes.set_settings(
                    item, with_options(item.settings, remedy.options), remedy.label
                )
        elif item := self._wells.active():
            self._bench.recipes.create(LOGS, well=item.id)

    def _scroll(self, view_m: tuple[float, float] | None) -> None:
        if item := self._wells.active():
            self._project.set_view(f"depths {item.id}", view_m)

    def _take_tool(self, name: str) -> None:
        self._wells.hint = _HINTS[name]
        self._bench.refresh_soon()

    def _escape(self) -> None:
        if not self.dock.isVisible():
            return
        if self.dock.tools.current == "Select" and (item := self._wells.active()):
            self._wells.select(item, None)
        self.dock.tools.put_down()
        self._take_tool("Select")

    def _gesture(self, gesture: Gesture) -> None:
        item, tool = self._wells.active(), self.dock.tools.current
        if item is None:
            return
        self._wells.hint = _HINTS[tool]
        if gesture.handle is Mouse.HOVER:
            self._hover(*gesture.value)
        elif gesture.handle is Mouse.CLICK:
            self._click(item, gesture.value[1], gesture.ctrl)
        elif gesture.handle is Mouse.DOUBLE_CLICK:
            self._scroll(None)
        elif gesture.handle is not Mouse.DRAG:
            self._move_edge(item, gesture)
        elif tool == "Zone" and is_logs(item):
            self._draw_zone(item, gesture)
        else:
            self._wells.select(item, Selection(depths_m=(gesture.value[0][1], gesture.value[-1][1])))

    def _hover(self, x: float, depth_m: float) -> None:
        for strip in self.dock.plot.strips:
            if strip.left <= x < strip.right:
                column = {
                    "FLUID": ["SW", "SWIRR"],
                    "PGAS": ["PBRINE", "POIL", "PGAS"],
                    ROCK: ["LITH", "RES", "XOVER", "FLAG"],
                }.get(strip.column, [])
                self._wells.point_at(strip.well, depth_m, [curve.key for curve in strip.curves] + column)

    def _click(self, item: Item, depth_m: float, ctrl: bool) -> None:
        self._wells.select(item, None)
        within = [n for n, zone in enumerate(self._zones.of(item)) if zone.top_m <= depth_m <= zone.base_m]
        if within and ctrl:
            self._zones.remove(item, within[-1])
        elif within:
            self._zones.choose(within[-1])

    def _draw_zone(self, item: Item, gesture: Gesture) -> None:
        top_m, base_m = sorted(round(gesture.value[end][1], 2) for end in (0, -1))
        number = len(self._zones.of(item)) if self._drawn_zone is None else self._drawn_zone
        self._drawn_zone = number if gesture.ongoing else None
        zone = Zone(top_m, max(base_m, top_m + _THINNEST_ZONE_M))
        self._zones.put(item, number, zone, "Add zone", gesture.ongoing)

    def _move_edge(self, item: Item, gesture: Gesture) -> None:
        if (number := self._zones.chosen(item)) is not None:
            zone, depth_m = self._zones.of(item)[number], round(gesture.value, 2)
            if gesture.is_on(_ZONE_TOP):
                zone = dataclasses.replace(zone, top_m=min(depth_m, zone.base_m - _THINNEST_ZONE_M))
            else:
                zone = dataclasses.replace(zone, base_m=max(depth_m, zone.top_m + _THINNEST_ZONE_M))
            self._zones.put(item, number, zone, "Move zone", gesture.ongoing)

    def _fill_compare_menu(self) -> None:
        menu, wells, item = self.dock.compare_menu, self._wells, self._wells.active()
        menu.clear()
        if item is None:
            return
        names = {other: wells.logs_of(other).name for other in wells.items() if other is not item}
        names |= {other: f"Measured: {other.name}" for other in wells.measurements()}
        for other, name in names.items():
            action = menu.addAction(menu_text(name))
            action.setCheckable(True)
            action.setChecked(wells.is_compared(item, other))
            action.triggered.connect(lambda checked=False, other=other: wells.toggle_compared(item, other))


def _note(well: WellLogs, has_measured: bool) -> str:
    if well.result is None:
        return ""
    return (
        "Modelled Q only restates the Sw put in."
        + " Grey: as logged." * bool(well.as_logged("VP"))
        + " Thick bars: measured Q." * has_measured
    )
