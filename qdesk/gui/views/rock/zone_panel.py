"""The zones of a well, under its settings."""

from dataclasses import dataclass

from PySide6.QtWidgets import QHBoxLayout, QLabel, QToolButton, QVBoxLayout, QWidget

from qdesk.core.rock.lithology import GUESSED
from qdesk.core.rock.zones import (
    AS_LOGGED,
    DEFAULT_SW,
    FLUID_LABELS,
    LITHOLOGY_LABELS,
    ZONE_FLUIDS,
    ZONE_LITHOLOGIES,
)
from qdesk.core.settings import option
from qdesk.gui.views.choice import Choice
from qdesk.gui.views.form import SettingsForm
from qdesk.gui.views.text import tooltip


@dataclass(frozen=True)
class ZoneForm:
    """The fields of a `Zone`."""

    fluid: str = option(
        AS_LOGGED,
        "Zone fluid",
        "The fluid to put in this zone.",
        choices=ZONE_FLUIDS,
        choice_labels=FLUID_LABELS,
    )
    sw: float = option(DEFAULT_SW, "Zone Sw", "Its water saturation.", minimum=0, maximum=1, slider=(0, 1))
    lithology: str = option(
        GUESSED,
        "Zone rock",
        "Its minerals and Vs relation.",
        choices=ZONE_LITHOLOGIES,
        choice_labels=LITHOLOGY_LABELS,
    )
    top_m: float = option(0.0, "Top", "Measured depth of the zone's top.", unit="m")
    base_m: float = option(1.0, "Base", "Measured depth of the zone's base.", unit="m")
    name: str = option("", "Name", "What the zone is called.")


class ZonePanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.zones, self.remove, self.form = Choice(), QToolButton(), SettingsForm()
        self.zones.setToolTip(tooltip("The zone to edit. A click on the tracks chooses one too."))
        self.remove.setText("Remove")
        self.remove.setToolTip(tooltip("Remove this zone."))
        heading = QHBoxLayout()
        heading.addWidget(QLabel("<b>Zone</b>"))
        heading.addWidget(self.zones, 1)
        heading.addWidget(self.remove)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 4)
        layout.setSpacing(4)
        layout.addLayout(heading)
        layout.addWidget(self.form)
