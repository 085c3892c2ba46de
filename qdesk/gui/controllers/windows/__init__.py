"""One Q, live under the mouse: two windows on a section, or two depths on a VSP."""

from functools import partial

from qdesk.core.estimators.comparison import Comparison
from qdesk.gui.controllers.band import change_band
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.windows.boxes import WindowTool
from qdesk.gui.controllers.windows.depths import DepthLines
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.vsp.fit import BAND
from qdesk.gui.views.windows import comparison_figure, spectrum_figure
from qdesk.workflows.windows.depth_q import DEPTH_Q
from qdesk.workflows.windows.spectrum import Spectrum
from qdesk.workflows.windows.window_q import WINDOW_Q, describe

_PAGE = "two-windows.md"


def install(bench: Workbench) -> None:
    tool = WindowTool(bench)
    bench.viewer.add_tool(tool, "")
    bench.workspaces.open_with(tool.id, "spectrum")
    bench.viewer.add_overlay(tool.overlay)
    bench.viewer.add_overlay(DepthLines(bench).overlay)
    bench.recipes.offer(Offer(WINDOW_Q, "Seismic", "Seismic", _PAGE, live=True, start=tool.begin, rank=-3))
    bench.recipes.offer(Offer(DEPTH_Q, "VSP", "VSP", _PAGE, live=True))
    bench.pages.add(
        Comparison,
        Page(
            "Spectra",
            lambda item: comparison_figure(item.value, BAND),
            "spectrum",
            on_gesture=partial(change_band, bench),
        ),
    )
    bench.pages.add(Spectrum, Page("Spectra", lambda item: spectrum_figure(item.value), "spectrum"))
    bench.inspector.describe(Comparison, lambda found: describe(found)[0])
    for kind in (Comparison, Spectrum):
        bench.editing.give_box(kind, with_colour=True)
