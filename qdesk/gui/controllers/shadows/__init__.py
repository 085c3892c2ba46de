"""Shadows on a stack, and tests of the search on the user's own data."""

from qdesk.core.shadows.limits import Limits
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.shadows.bodies import MANUAL_PAGE, Bodies
from qdesk.gui.controllers.shadows.planting import PlantTool
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.shadows.figures import limits_figure
from qdesk.workflows.shadows.trials import SMALLEST_SHADOW


def install(bench: Workbench) -> None:
    bodies = Bodies(bench)
    PlantTool(bench, bodies)
    bench.recipes.offer(
        Offer(SMALLEST_SHADOW, "Seismic", "Seismic", MANUAL_PAGE, follows=bodies.is_search, rank=-4)
    )
    bench.pages.add(Limits, Page("Chart", lambda item: limits_figure(item.value), "spectrum"))
