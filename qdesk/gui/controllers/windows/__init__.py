"""One Q, live under the mouse: two windows on a section, or two depths on a VSP."""

from qdesk.core.estimators.comparison import Comparison
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.windows.boxes import WindowTool
from qdesk.gui.controllers.windows.depths import DepthLines
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Gesture
from qdesk.gui.views.windows import comparison_figure
from qdesk.model.items import Item
from qdesk.workflows.windows.depth_q import DEPTH_Q
from qdesk.workflows.windows.window_q import WINDOW_Q

_PAGE = "two-windows.md"


def install(bench: Workbench) -> None:
    def change_band(item: Item, gesture: Gesture) -> None:
        if gesture.handle == "band":
            low_hz, high_hz = (max(round(edge, 1), 0.0) for edge in gesture.value)
            bench.recipes.change(item, "Move the band", gesture.ongoing, band=(low_hz, high_hz))
        elif gesture.ctrl:
            bench.recipes.change(item, "Automatic band", band=None)

    tool = WindowTool(bench)
    bench.viewer.add_tool(tool, "")
    bench.viewer.add_overlay(tool.overlay)
    bench.viewer.add_overlay(DepthLines(bench).overlay)
    bench.recipes.offer(Offer(WINDOW_Q, "Seismic", "Seismic", _PAGE, live=True, start=tool.begin, rank=-3))
    bench.recipes.offer(Offer(DEPTH_Q, "VSP", "VSP", _PAGE, live=True))
    bench.pages.add(
        Comparison,
        Page(
            "Spectra", lambda item: comparison_figure(item.value, "band"), "spectrum", on_gesture=change_band
        ),
    )
    bench.inspector.describe(
        Comparison, lambda found: f"{found.summary}, over {1000 * found.delta_t_s:.0f} ms."
    )
