"""A VSP's Q profile: its pages, its picks on the traces, and the tools that edit them."""

from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.vsp.analytic import AnalyticPages
from qdesk.gui.controllers.vsp.converted import ConvertedTool
from qdesk.gui.controllers.vsp.picks import PickTool
from qdesk.gui.controllers.vsp.profile import ProfilePages, only_intervals_changed, summary
from qdesk.gui.controllers.vsp.steps import StepVersions
from qdesk.gui.controllers.vsp.survey import Surveys, is_profile
from qdesk.gui.controllers.workbench import Workbench
from qdesk.workflows.vsp.profile import VSP_Q
from qdesk.workflows.vsp.result import VspProfile
from qdesk.workflows.vsp.steps import VSP_PICK, VSP_STEP

_PAGE = "vsp.md"


def install(bench: Workbench) -> None:
    bench.recipes.offer(Offer(VSP_Q, "VSP", "VSP", _PAGE, live=True, rank=-4, quick=only_intervals_changed))
    for workflow in (VSP_PICK, VSP_STEP):
        bench.recipes.offer(Offer(workflow, "VSP", "VSP", _PAGE, follows=lambda item: False, rank=1))
    surveys = Surveys(bench)
    profile, picks, converted = (
        ProfilePages(bench, surveys),
        PickTool(bench, surveys),
        ConvertedTool(bench, surveys),
    )
    bench.pages.add(VspProfile, *profile.pages, *AnalyticPages(bench).pages)
    for overlay in (picks.overlay, converted.overlay, profile.overlay):
        bench.viewer.add_overlay(overlay)
    bench.viewer.add_tool(picks, "VSP")
    bench.viewer.add_tool(converted, "")
    bench.viewer.comparison.add_versions(StepVersions(bench, surveys).of)
    bench.actions.add(
        Command(
            "measure-qs",
            "VSP",
            "Measure Qs",
            "Show the upgoing shear waves, and click one to measure Qs along it.",
            converted.begin,
            needs=lambda: "" if is_profile(bench.project.selected) else "Select a Q profile first.",
            follows=is_profile,
        )
    )
    bench.inspector.describe(VspProfile, summary)
    bench.inspector.describe(
        FirstBreaks, lambda picks: f"First breaks at {picks.picked} of {len(picks.depth_m)} levels."
    )
