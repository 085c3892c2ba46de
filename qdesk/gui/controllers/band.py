"""Sets a result's band by a drag on its spectra."""

from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Gesture
from qdesk.gui.views.vsp.fit import BAND
from qdesk.model.items import Item


def change_band(bench: Workbench, item: Item, gesture: Gesture) -> None:
    if gesture.handle == BAND:
        low_hz, high_hz = (max(round(edge, 1), 0.0) for edge in gesture.value)
        bench.recipes.change(item, "Move the band", gesture.ongoing, band=(low_hz, high_hz))
    elif gesture.ctrl:
        bench.recipes.change(item, "Automatic band", band=None)
