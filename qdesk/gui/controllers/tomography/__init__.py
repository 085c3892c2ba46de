"""Q tomography in the window."""

from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tomography.results import Results
from qdesk.gui.controllers.tomography.steps import Steps
from qdesk.gui.controllers.workbench import Workbench
from qdesk.workflows.tomography.result import Tomography, describe_loss
from qdesk.workflows.tomography.workflow import TOMOGRAPHY


def _in_brief(result: Tomography) -> str:
    """The pages have each anomaly in full."""
    excess_ms = [
        f"{1e3 * each.excess_t_star_s[0]:.1f}" for each in result.anomalies[:5] if each.excess_t_star_s[0] > 0
    ]
    more = "…" if len(result.anomalies) > len(excess_ms) else ""
    said = f"Excess t* {', '.join(excess_ms)}{more} ms." if excess_ms else result.reach
    return f"{result.findings} {said} Background {describe_loss(result.background)}."


def install(bench: Workbench) -> None:
    bench.recipes.offer(Offer(TOMOGRAPHY, "Seismic", "Tomography", "tomography.md", rank=1))
    bench.editing.give_box(Tomography, with_colour=True)
    bench.inspector.describe(Tomography, _in_brief)
    Results(bench)
    Steps(bench)
