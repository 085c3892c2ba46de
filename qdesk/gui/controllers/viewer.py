"""Drives the trace viewer: which traces it shows, its overlays, and the tool in hand."""

import dataclasses
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, Qt

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.errors import InputError
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.comparison import WIPE, Comparison
from qdesk.gui.controllers.stepping import Stepping
from qdesk.gui.controllers.tools import Overlay, Tool
from qdesk.gui.views.plots.figure import Gesture, Handle, Image, Layer, Marker, Mouse
from qdesk.gui.views.section.raster import clip_level
from qdesk.gui.views.section.viewer import SectionViewer
from qdesk.model.display import Display
from qdesk.model.items import Item
from qdesk.model.project import Cursor
from qdesk.model.section import TIME_SLICE, Section, time_slice

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

_IDLE_HINT = "Wheel zooms · drag pans · PageUp and PageDown change the gain · right-click exports"


class Viewer:
    def __init__(self, bench: "Workbench") -> None:
        self._bench, self._project = bench, bench.project
        self.view = SectionViewer()
        self.section: Section | None = None
        """What is on screen."""
        self.tool: Tool | None = None
        self.tools: dict[str, Tool] = {}
        self.stepping = Stepping(bench, self.view.stepper)
        self.comparison = Comparison(bench, self.view)
        self._overlays = [Overlay(self._cursor_layers), self.comparison.overlay]
        self._owners: dict[Handle | Mouse | None, Overlay] = {}
        self._zoom_key = ""
        plot = self.view.plot
        plot.gestured.connect(bench.guarded(self._gesture))
        plot.view_box.clicked.connect(bench.guarded(self._click))
        plot.view_box.dragged.connect(bench.guarded(self._drag))
        plot.view_box.sigRangeChangedManually.connect(self._keep_zoom)
        plot.hovered.connect(self._read_out)
        plot.unreadable.connect(bench.window.notice.say, Qt.ConnectionType.QueuedConnection)
        self.view.display_form.changed.connect(lambda display, ongoing: self._set_display(display))
        bench.refreshing.connect(self._choose_section)
        bench.workspaces.add_dock("viewer", self.view, self._draw, lambda: self.section is not None)
        self._add_commands()

    @property
    def item(self) -> Item | None:
        """The item whose traces are on screen."""
        return self._project.get(self.section.item_id) if self.section else None

    def add_overlay(self, overlay: Overlay) -> None:
        self._overlays.append(overlay)

    def add_tool(self, tool: Tool, menu: str) -> None:
        def need() -> str:
            return (
                ""
                if self.section and tool.suits(self.section)
                else "It does not apply to the traces on screen."
            )

        self.tools[tool.id] = tool
        command = Command(
            tool.id,
            menu,
            tool.label,
            tool.hint,
            lambda: self.take(None if self.tool is tool else tool),
            tool.key,
            need,
            checked=lambda: self.tool is tool,
        )
        self.view.add_tool(self._bench.actions.add(command))

    def take(self, tool: Tool | None) -> None:
        """Put a tool in the user's hand, or none."""
        if self.tool is not None and self.tool is not tool:
            self.tool.leave()
        self.tool = tool
        self.view.plot.view_box.tool_drags = bool(tool and tool.drags)
        self.view.plot.view_box.setCursor(Qt.CursorShape.CrossCursor if tool else Qt.CursorShape.ArrowCursor)
        self._bench.refresh_soon()

    def draws_selection(self) -> bool:
        """Whether the selected result is part of the picture: by its handles, or as another version."""
        item = self._project.selected
        handles = set(self._owners) - {None, WIPE}
        uses_traces = (
            item and item.recipe and self.section and self.section.item_id in item.recipe.input_ids()
        )
        return bool(uses_traces and (handles or self.comparison.version))

    def _choose_section(self) -> None:
        project = self._project
        related = list(project.lineage(project.selected))
        if related and related[0].recipe:
            related += filter(None, map(project.get, related[0].recipe.input_ids()))
        axes = [each.seismic.axis for each in self.comparison.collect_versions(project.selected)]
        if (
            axes
            and related[0].recipe
            and any(getattr(each.value, "axis", None) in axes for each in related[1:])
        ):
            related.append(related.pop(0))  # A result with versions of its input is shown against it.
        choices = [*related, *filter(None, [self.item]), *project.holding(Seismic)]
        item = next((each for each in choices if isinstance(each.value, Seismic)), None)
        self.section = self.stepping.show(item) if item else None
        if self.tool and not (self.section and self.tool.suits(self.section)):
            self.take(None)
        in_view = self.section and self._bench.workspaces.current != "Rock physics"
        hint = f"{self.tool.hint} Esc leaves the tool." if self.tool else _IDLE_HINT if in_view else ""
        self._bench.window.hint.setText(hint)

    def _draw(self) -> None:
        section, item, plot = self.section, self.item, self.view.plot
        if section is None or item is None:
            return
        self._bench.window.name_dock("viewer", f"Traces: {item.name}")
        self.view.show_tools([name for name, tool in self.tools.items() if tool.suits(section)])
        self.stepping.draw(section)
        display = self._display()
        if display != self.view.display_form.settings:
            self.view.display_form.show_settings(display)
        try:
            unity = Display(clip_percent=display.clip_percent, normalise=display.normalise)
            level = self._bench.memo.now("clip", clip_level, section.seismic, unity) / 10 ** (
                display.gain_db / 20
            )
            plot.show_section(section, self.comparison.apply(section), display, level)
            layers = self._slice_layers(section, display, level)
        except InputError as error:
            self._bench.tell(error.message)
            plot.show_section(None, None, display, 1.0)
            return
        zoom_key = f"zoom {item.id} {section.direction}"
        if zoom_key != self._zoom_key or zoom_key not in self._project.views:
            self._zoom_key = zoom_key
            plot.show_ranges(self._project.view(zoom_key))
        plot.show_layers([*layers, *self._overlay_layers(section)])

    def _overlay_layers(self, section: Section) -> list[Layer]:
        layers: list[Layer] = []
        self._owners = {}
        for overlay in self._overlays:
            try:
                drawn = overlay.layers(section)
            except InputError:  # What does not fit these traces is not drawn on them.
                continue
            self._owners |= {getattr(layer, "handle", None): overlay for layer in drawn}
            layers += drawn
        return sorted(layers, key=lambda layer: not isinstance(layer, Image))

    def _slice_layers(self, section: Section, display: Display, level: float) -> list[Layer]:
        if section.direction != TIME_SLICE:
            return []
        cut = self._bench.memo.later("Time slice", time_slice, section.seismic, section.number)
        return [Image(*cut, display.colour_map, (-level, level))] if cut else []

    def _cursor_layers(self, section: Section) -> list[Layer]:
        cursor = self._project.cursor.value
        here = cursor.seismic_id == section.item_id and cursor.trace is not None
        column = section.column_of(cursor.trace or 0) if here else None
        return [] if column is None else [Marker(column, "x", "on_traces")]

    def _display(self) -> Display:
        assert self.section is not None
        # A VSP's amplitudes fall a hundredfold down the well.
        usual = Display(normalise=self.section.seismic.geometry.layout is Layout.VSP)
        return self._project.view(f"display {self.section.item_id}", usual)

    def _set_display(self, display: Display) -> None:
        if self.section:
            self._project.set_view(f"display {self.section.item_id}", display)

    def _change_gain(self, change_db: float) -> None:
        display = self._display()
        self._set_display(
            dataclasses.replace(display, gain_db=float(np.clip(display.gain_db + change_db, -200, 200)))
        )

    def _keep_zoom(self) -> None:
        # Written without an event: nothing else needs to redraw during a pan.
        self._project.views[self._zoom_key] = self.view.plot.ranges

    def _gesture(self, gesture: Gesture) -> None:
        if self.section and self.item and gesture.handle in self._owners:
            self._owners[gesture.handle].on_gesture(self.section, gesture)

    def _click(self, x: float, y: float, ctrl: bool) -> None:
        section = self.section
        if section is None or self.item is None:
            return
        if self.tool:
            self.tool.click(section, (x, y), ctrl)
        elif (trace := section.trace_at(x, y)) is not None:
            depths_m = section.seismic.geometry.receiver_depth_m
            in_well = section.seismic.geometry.layout is Layout.VSP and depths_m is not None
            in_time = section.seismic.axis.domain == "time"
            level = section.level_at(y)
            depth_m = (
                float(depths_m[trace]) if in_well and depths_m is not None else None if in_time else level
            )
            self._project.cursor.set(Cursor(section.item_id, trace, level if in_time else None, depth_m))

    def _drag(self, start: QPointF, now: QPointF, ongoing: bool, ctrl: bool) -> None:
        if self.section and self.item and self.tool:
            self.tool.drag(self.section, (start.x(), start.y()), (now.x(), now.y()), ongoing, ctrl)

    def _read_out(self, x: float, y: float) -> None:
        section, picture = self.section, self.view.plot.picture
        if section is None or section is not picture.section:
            return
        parts = section.describe(x, y)
        if section.direction != TIME_SLICE and section.trace_at(x, y) is not None:
            parts.append(
                f"amplitude {picture.amplitude_at(section.nearest_column(x), section.nearest_sample(y)):.4g}"
            )
        self._bench.window.read_out.setText(" · ".join(parts))

    def _add_commands(self) -> None:
        def need() -> str:
            return "" if self.section else "Needs seismic traces."

        for command in (
            Command(
                "gain-up",
                "View",
                "More gain",
                "Raise the display gain by 3 dB.",
                partial(self._change_gain, 3),
                "PgUp",
                need,
                starts_group=True,
            ),
            Command(
                "gain-down",
                "View",
                "Less gain",
                "Lower the display gain by 3 dB.",
                partial(self._change_gain, -3),
                "PgDown",
                need,
            ),
            Command(
                "next-section",
                "View",
                "Next section",
                "Step to the next line, slice or gather.",
                partial(self.stepping.step, 1),
                "X",
                need,
            ),
            Command(
                "previous-section",
                "View",
                "Previous section",
                "Step back.",
                partial(self.stepping.step, -1),
                "Z",
                need,
            ),
            Command(
                "whole-section",
                "View",
                "Whole section",
                "Zoom out to all the traces.",
                self.view.plot.reset_view,
                "Home",
                need,
            ),
            Command(
                "leave-tool",
                "",
                "Leave the tool",
                "Put the mouse tool down.",
                partial(self.take, None),
                "Esc",
            ),
        ):
            self._bench.actions.add(command)
