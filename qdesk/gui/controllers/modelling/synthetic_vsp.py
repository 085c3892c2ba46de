"""The synthetic VSP, and the studies that are made with it."""

from typing import TYPE_CHECKING

from qdesk.core.data.well import Well
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.views.modelling.studies import (
    bias_figure,
    feasibility_figure,
    thin_layer_figure,
)
from qdesk.gui.views.modelling.synthetics import earth_figure
from qdesk.model.items import Item
from qdesk.workflows.modelling.block_bias import BLOCK_BIAS, BlockBias
from qdesk.workflows.modelling.feasibility import FEASIBILITY, Feasibility
from qdesk.workflows.modelling.vsp_model import VSP_MODEL, ModelledVsp
from qdesk.workflows.rock.curves import RockLogs

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


def _is_a_well(item: Item) -> bool:
    return isinstance(item.value, Well | RockLogs)


def offer_synthetic_vsp(bench: "Workbench") -> None:
    bench.recipes.offer(Offer(VSP_MODEL, "Model", "VSP", "modelling.md", live=True, follows=_is_a_well))
    bench.pages.add(ModelledVsp, Page("Earth", lambda item: earth_figure(item.value.earth)))
    for workflow in (BLOCK_BIAS, FEASIBILITY):
        bench.recipes.offer(
            Offer(workflow, "Model", "VSP", "modelling.md", follows=lambda item: False, rank=4)
        )
    bench.pages.add(
        BlockBias,
        Page("Q bias", lambda item: bias_figure(item.value)),
        Page("Thin-layer loss", lambda item: thin_layer_figure(item.value)),
    )
    bench.pages.add(Feasibility, Page("Feasibility", lambda item: feasibility_figure(item.value)))
