"""A VSP's Q profile: its pages, its picks on the traces, and the tools that edit them."""

from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.vsp.analytic import AnalyticPages
from qdesk.gui.controllers.vsp.converted import ConvertedTool
from qdesk.gui.controllers.vsp.level_pages import LevelPages
from qdesk.gui.controllers.vsp.pick_marks import PickMarks
from qdesk.gui.controllers.vsp.pick_store import PickStore
from qdesk.gui.controllers.vsp.picks import PickTool
from qdesk.gui.controllers.vsp.profile import ProfilePages, only_intervals_changed
from qdesk.gui.controllers.vsp.steps import StepVersions
from qdesk.gui.controllers.vsp.survey import Surveys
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
    store = PickStore(bench.project, surveys)
    profile, picks, converted = (
        ProfilePages(bench, surveys),
        PickTool(bench, store),
        ConvertedTool(bench, surveys, store),
    )
    bench.pages.add(VspProfile, *profile.pages, *LevelPages(bench, store).pages, *AnalyticPages(bench).pages)
    for each in (PickMarks(bench, surveys, store, picks), picks, converted, profile):
        bench.viewer.add_overlay(each.overlay)
    bench.viewer.add_tool(picks, "VSP")
    bench.viewer.comparison.add_versions(StepVersions(bench, store).of)
    for command in (*picks.commands(), converted.command):
        bench.actions.add(command)
    bench.inspector.describe(FirstBreaks, FirstBreaks.describe)
    bench.editing.give_box(FirstBreaks, with_colour=True)
    bench.editing.give_box(VspProfile, with_colour=True)
