"""In Settings: a well's position, its datum, its time–depth table, and its place on each survey."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from qdesk.gui.views.choice import Choice
from qdesk.gui.views.form import Heading, SettingsForm, clear_form, form_label, form_layout
from qdesk.gui.views.text import PlainLabel, tooltip
from qdesk.gui.views.units import in_user_units


@dataclass(frozen=True)
class Place:
    survey_id: str
    survey: str
    text: str
    """The trace where the user has put the well, as typed."""
    otherwise: str


class WellPanel(QWidget):
    placed = Signal(str, str)
    """A survey's id, and the typed trace."""

    def __init__(self) -> None:
        super().__init__()
        self.form, self.time_depth, self.times = SettingsForm(), Choice(), PlainLabel(role="muted")
        self.time_depth.setObjectName("time-depth")
        self.time_depth.setToolTip(
            tooltip("The check shots, or the tie, that take this well's depths to times.")
        )
        self._places: Sequence[Place] = ()
        self._places_title, places = Heading("Place on the seismic"), QWidget()
        self._place_rows = form_layout(places)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for part in (
            self.form,
            Heading("Time–depth table"),
            self.time_depth,
            self.times,
            self._places_title,
            places,
        ):
            layout.addWidget(part)

    def show_places(self, places: Sequence[Place]) -> None:
        places = [Place(p.survey_id, p.survey, p.text, in_user_units(p.otherwise)) for p in places]
        self._places_title.setVisible(bool(places))
        if places != self._places:
            self._places = places
            clear_form(self._place_rows)
            for place in places:
                self._place_rows.addRow(form_label(place.survey), self._line(place))

    def _line(self, place: Place) -> QWidget:
        def report() -> None:
            if line.text() != place.text:
                self.placed.emit(place.survey_id, line.text())

        line = QLineEdit(place.text, placeholderText=place.otherwise)
        line.setObjectName(f"on {place.survey}")
        line.setToolTip(tooltip("The well's CDP, or INLINE,CROSSLINE. Empty uses its coordinates."))
        line.editingFinished.connect(report)
        return line
