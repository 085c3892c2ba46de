"""Synthetics, and the split into intrinsic and stratigraphic loss."""

from typing import TYPE_CHECKING

from qdesk.gui.controllers.modelling.at_the_well import offer_comparison, offer_reflection_split
from qdesk.gui.controllers.modelling.layering import offer_layering
from qdesk.gui.controllers.modelling.layers import LayerEditor
from qdesk.gui.controllers.modelling.synthetic_vsp import offer_synthetic_vsp
from qdesk.gui.controllers.modelling.tie import TieEditor

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


def install(bench: "Workbench") -> None:
    offer_layering(bench)
    offer_synthetic_vsp(bench)
    LayerEditor(bench)
    offer_reflection_split(bench)
    offer_comparison(bench)
    TieEditor(bench)
