"""The split of a VSP's loss with the well's logs."""

from typing import TYPE_CHECKING

from qdesk.core.errors import InputError
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.pages import Page
from qdesk.gui.views.modelling.layering import layering_figure, side_by_side_figure
from qdesk.gui.views.plots.figure import Gesture
from qdesk.model.inputs import candidates, choose_inputs
from qdesk.model.items import Item
from qdesk.model.ownership import well_of
from qdesk.model.project import Cursor
from qdesk.model.recipes import unmet_need
from qdesk.workflows.modelling.layering import LOGS_INPUT
from qdesk.workflows.vsp.profile import VSP_Q
from qdesk.workflows.vsp.result import VspProfile

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

SPLIT_PAGE, TRACES_PAGE = "Intrinsic and stratigraphic", "Field and synthetic"


def offer_layering(bench: "Workbench") -> None:
    project, pages = bench.project, bench.pages

    def is_split(item: Item) -> bool:
        return item.value.layering is not None

    def can_be_split(item: Item | None) -> bool:
        return item is not None and isinstance(item.value, VspProfile) and not project.inputs(item, "logs")

    def need() -> str:
        return unmet_need(project, VSP_Q) or (
            "" if candidates(project, LOGS_INPUT) else "Needs a well with logs."
        )

    def start() -> None:
        """Gives the logs to the selected profile, which keeps its intervals, or else to a new one."""
        item = project.selected
        vsp = project.get(next(iter(choose_inputs(project, VSP_Q, {})["vsp"]), None))
        well = well_of(project, item if can_be_split(item) else vsp)
        if well is None:
            raise InputError("The VSP is in no well with logs. Drag it onto its well in the project tree.")
        if item is not None and can_be_split(item):
            bench.recipes.set_input(item, "logs", (well.id,))
        else:
            item = bench.recipes.create(VSP_Q, name="Intrinsic Q", logs=well.id)
        pages.turn_to(item, SPLIT_PAGE)
        pages.turn_to(item, TRACES_PAGE, "spectrum")

    def choose(item: Item, gesture: Gesture) -> None:
        depth_m = float(gesture.value[1])
        pages.choose_row(item, item.value.rows.row_at(depth_m))
        project.cursor.set(Cursor(depth_m=depth_m))

    tip = "Model the well's beds, and take their loss from that measured on the VSP."
    bench.actions.add(
        Command(
            "split-vsp",
            "Model",
            "Intrinsic Q from a VSP",
            tip,
            start,
            needs=need,
            follows=can_be_split,
            rank=-1,
        )
    )
    pages.add(
        VspProfile,
        Page(
            SPLIT_PAGE,
            lambda item: layering_figure(item.value, pages.chosen_row(item)),
            applies=is_split,
            on_gesture=choose,
        ),
        Page(TRACES_PAGE, lambda item: side_by_side_figure(item.value), "spectrum", is_split),
    )
