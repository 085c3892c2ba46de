"""Q from stacks: between horizons, and smooth against time."""

from qdesk.core.stack.smooth import SmoothQ
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.stack.intervals import MANUAL_PAGE, Intervals
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.stack.figures import smooth_figure
from qdesk.workflows.stack.smooth_q import SMOOTH_Q


def install(bench: Workbench) -> None:
    Intervals(bench)
    bench.recipes.offer(Offer(SMOOTH_Q, "Seismic", "Seismic", MANUAL_PAGE, live=True))
    bench.pages.add(SmoothQ, Page("Q against time", lambda item: smooth_figure(item.value)))
    bench.inspector.describe(SmoothQ, lambda result: f"{result.summary}.")
