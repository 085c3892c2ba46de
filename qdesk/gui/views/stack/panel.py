"""Chooses what the views show of a result between horizons."""

from itertools import pairwise

from PySide6.QtWidgets import QCheckBox, QWidget

from qdesk.core.arrays import Floats
from qdesk.gui.views.choice import Choice
from qdesk.gui.views.form import form_layout
from qdesk.gui.views.text import tooltip


class IntervalPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.interval = Choice()
        self.overlay, self.hide_tuned = QCheckBox("Colour the traces by 1/Q"), QCheckBox("Hide tuned cells")
        for widget, name, tip in (
            (
                self.interval,
                "interval",
                "The interval that the map and the spectra show. A click on the traces also chooses it.",
            ),
            (self.overlay, "overlay", "Lay 1/Q over the traces."),
            (self.hide_tuned, "hide_tuned", "Leave cells flagged as tuning out of the colours and the map."),
        ):
            widget.setObjectName(name)
            widget.setToolTip(tooltip(tip))
        rows = form_layout(self)
        rows.addRow("Show interval", self.interval)
        rows.addRow(self.overlay)
        rows.addRow(self.hide_tuned)

    def show_state(self, bounds_ms: Floats, interval: int, overlay: bool, hide_tuned: bool) -> None:
        spans = enumerate(pairwise(bounds_ms))
        self.interval.offer(
            [(f"{index + 1}: {top:.0f}–{base:.0f} ms", index) for index, (top, base) in spans]
        )
        self.interval.choose(interval)
        self.overlay.setChecked(overlay)
        self.hide_tuned.setChecked(hide_tuned)
