"""Drives the trace viewer: which traces it shows, its overlays, and the tool in hand."""

from functools import partial
from typing import Any

from PySide6.QtCore import QPointF, Qt

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.errors import InputError
from qdesk.core.maps.paths import ArbitraryLine
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.comparison import WIPE, Comparison
from qdesk.gui.controllers.display import DisplayControls
from qdesk.gui.controllers.services import Services
from qdesk.gui.controllers.slices import Slices
from qdesk.gui.controllers.stepping import Stepping
from qdesk.gui.controllers.tools import BoxZoom, Overlay, Tool
from qdesk.gui.controllers.workspaces import Workspaces
from qdesk.gui.views.plots.figure import Gesture, Handle, Image, Layer, Marker, Mouse
from qdesk.gui.views.section.viewer import SectionViewer
from qdesk.gui.views.units import in_user_units
from qdesk.model.display import Display, clip_level
from qdesk.model.items import Item
from qdesk.model.project import Cursor
from qdesk.model.section import Section

_IDLE_HINT = "Wheel zooms · drag pans · Shift+drag zooms to a box · PageUp and PageDown change the gain"


class Viewer:
    def __init__(self, services: Services, workspaces: Workspaces) -> None:
        self._services, self._project, self._workspaces = services, services.project, workspaces
        self.view = SectionViewer()
        self.section: Section | None = None
        """What is on screen."""
        self.tool: Tool | None = None
        self.tools: dict[str, Tool] = {}
        self.stepping = Stepping(services, self.view.stepper)
        self.comparison = Comparison(services, self.view)
        self._controls = DisplayControls(self._project, self.view, lambda: self.section)
        self._slices = Slices(services.memo, self.view.plot)
        self._overlays = [Overlay(self._cursor_layers), self.comparison.overlay]
        self._owners: dict[Handle | Mouse | None, Overlay] = {}
        self._zoom_key = ""
        plot = self.view.plot
        plot.gestured.connect(services.guarded(self._gesture))
        plot.view_box.clicked.connect(services.guarded(self._click))
        plot.view_box.dragged.connect(services.guarded(self._drag))
        plot.view_box.sigRangeChangedManually.connect(self._keep_zoom)
        plot.hovered.connect(self._read_out)
        plot.unreadable.connect(services.window.notice.say, Qt.ConnectionType.QueuedConnection)
        plot.left.connect(services.window.read_out.clear)
        services.refreshing.connect(self._choose_section)
        workspaces.add_dock("viewer", self.view, self._draw, lambda: self.section is not None)
        self._add_commands()
        self.add_tool(BoxZoom(), "View")

    @property
    def item(self) -> Item | None:
        """The item whose traces are on screen."""
        return self._project.get(self.section.item_id) if self.section else None

    @property
    def display(self) -> Display | None:
        return self._controls.settings

    def change_display(self, **fields: Any) -> None:
        self._controls.change(**fields)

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
        self._services.actions.add(command)

    def take(self, tool: Tool | None) -> None:
        """Put a tool in the user's hand, or none."""
        if self.tool is not None and self.tool is not tool:
            self.tool.leave()
        self.tool = tool
        self.view.plot.view_box.tool_drags = bool(tool and tool.drags)
        self.view.plot.view_box.box_zooms = isinstance(tool, BoxZoom)
        self.view.plot.view_box.setCursor(Qt.CursorShape.CrossCursor if tool else Qt.CursorShape.ArrowCursor)
        self._services.refresh_soon()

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
        if related and isinstance(related[0].value, ArbitraryLine):
            related.pop(0)  # It is shown as a cut of its cube, with all that is drawn on that.
        choices = [*related, *filter(None, [self.item]), *project.holding(Seismic)]
        item = next((each for each in choices if isinstance(each.value, Seismic)), None)
        before, self.section = self.section, self.stepping.show(item) if item else None
        if self.section is not before:
            self._services.window.read_out.clear()
        if self.tool and not (self.section and self.tool.suits(self.section)):
            self.take(None)
        in_view = self.section and self._workspaces.current != "Rock physics"
        hint = f"{self.tool.hint} Esc leaves the tool." if self.tool else _IDLE_HINT if in_view else ""
        self._services.window.hint.setText(hint)

    def _draw(self) -> None:
        section, item, display, plot = self.section, self.item, self.display, self.view.plot
        if section is None or item is None or display is None:
            return
        self._services.window.name_dock("viewer", f"Traces: {item.name}")
        self.stepping.draw(section)
        if display != self.view.display_form.settings:
            self.view.display_form.show_settings(display)
        try:
            level = self._services.memo.now(
                "clip", clip_level, section.seismic, display.filters, display.clip_percent
            )
            level /= 10 ** (display.gain_db / 20)
            plot.show_section(section, self.comparison.apply(section), display, level)
        except InputError as error:
            self._services.tell(error.message)
            plot.show_section(None, None, display, 1.0)
            return
        zoom_key = f"zoom {item.id} {'map' if section.bins else section.direction}"
        if zoom_key != self._zoom_key or zoom_key not in self._project.views:
            self._zoom_key = zoom_key
            plot.show_ranges(self._project.view(zoom_key))
        overlays = self._controls.as_chosen(self._overlay_layers(section))
        plot.show_layers([*self._slices.draw(section, display), *overlays])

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

    def _cursor_layers(self, section: Section) -> list[Layer]:
        cursor = self._project.cursor.value
        here = cursor.seismic_id == section.item_id and cursor.trace is not None
        column = section.column_of(cursor.trace or 0) if here else None
        return [] if column is None else [Marker(column, "x", "on_traces", highlight=True)]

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
        x, y = self.view.plot.point(x, y)
        if self.tool and not isinstance(self.tool, BoxZoom):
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
            first, last = (self.view.plot.point(each.x(), each.y()) for each in (start, now))
            self.tool.drag(self.section, first, last, ongoing, ctrl)

    def _read_out(self, view_x: float, view_y: float) -> None:
        section, plot = self.section, self.view.plot
        if section is None or section is not plot.picture.section:
            return
        x, y = plot.point(view_x, view_y)
        parts = section.describe(x, y)
        if (trace := section.trace_at(x, y)) is not None:
            sample = section.number if section.bins else section.nearest_sample(y)
            parts.append(f"amplitude {plot.picture.amplitude_at(trace, x, sample):.4g}")
        parts.append(plot.readout(view_x, view_y))
        self._services.window.read_out.setText(in_user_units(" · ".join(filter(None, parts))))

    def _add_commands(self) -> None:
        def need() -> str:
            return "" if self.section else "Needs seismic traces."

        forwards, back = partial(self.stepping.step, 1), partial(self.stepping.step, -1)
        for command in (
            *self._controls.commands(need),
            Command(
                "next-section",
                "View",
                "Next section",
                "Step to the next line, slice or gather.",
                forwards,
                "X",
                need,
            ),
            Command("previous-section", "View", "Previous section", "Step back.", back, "Z", need),
            Command(
                "leave-tool",
                "",
                "Leave the tool",
                "Put the mouse tool down.",
                partial(self.take, None),
                "Esc",
            ),
        ):
            self._services.actions.add(command)
