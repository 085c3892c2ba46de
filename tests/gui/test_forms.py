import dataclasses
from dataclasses import dataclass

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QLineEdit, QSlider, QToolButton, QWidget

from qdesk.core.settings import option, with_options
from qdesk.gui.views.form import SettingsForm
from qdesk.gui.views.units import use_feet


@dataclass(frozen=True)
class Settings:
    method: str = option("spectral-ratio", "Method", "", choices=("spectral-ratio", "sfvqm"))
    band: tuple[float, float] | None = option(None, "Band", "", unit="Hz", section="Spectra")
    taper: float = option(0.2, "Taper", "", section="Spectra", advanced=True)
    depths: tuple[float, ...] = option((), "Boundaries", "", unit="m")
    hum: bool = option(True, "Remove hum", "", applies=lambda settings, data: data["kind"] == "vsp")


@pytest.fixture
def form(qtbot):
    form = SettingsForm()
    qtbot.addWidget(form)
    form.show_settings(Settings(), {"kind": "stack"}, {"--band": (9.2, 157.0)})
    form.show()
    yield form
    use_feet(False)


def editor(form, name):
    return form.findChild(QWidget, name)


def enter(line, text):
    line.setText(text)
    QTest.keyClick(line, Qt.Key.Key_Return)


def test_a_form_shows_words_and_only_what_applies(form):
    assert [editor(form, "method").itemText(n) for n in (0, 1)] == [
        "Spectral ratio",
        "Centroid shift, mean width",
    ]
    assert "Spectra" in [each.text() for each in form.findChildren(QLabel) if each.isVisible()]
    assert not editor(form, "hum").isVisible() and not editor(form, "taper").isVisible()
    form.findChild(QToolButton, "more Spectra").click()
    form.show_settings(Settings(), {"kind": "vsp"})
    assert editor(form, "hum").isVisible() and editor(form, "taper").isVisible()


def test_a_range_shows_its_automatic_value_and_takes_either_end(form):
    low, high = editor(form, "band").findChildren(QLineEdit)
    assert (low.placeholderText(), high.placeholderText()) == ("auto 9.2", "auto 157")
    enter(high, "80")
    assert form.settings.band == (9.2, 80)
    editor(form, "band").findChild(QSlider).setValue((20, 60))
    assert form.settings.band == (20, 60) and low.text() == "20"
    enter(low, "")
    assert form.settings.band is None and high.text() == ""


def test_a_list_in_feet_keeps_the_metres_that_were_not_touched(form):
    use_feet(True)
    form.show_settings(Settings(depths=(300.0, 600.0, 900.0)))
    depths = editor(form, "depths")
    assert [chip.text() for chip in depths.chips] == ["984.25", "1968.5", "2952.8"]
    enter(depths.adding, "1500")
    depths.chips[0].actions()[0].trigger()
    assert form.settings.depths == (457.2, 600, 900)


def test_a_remedy_sets_options_as_they_would_be_typed():
    changed = with_options(Settings(), {"--band": "10,60", "--hum": "false", "--other": "1"})
    assert changed == dataclasses.replace(Settings(), band=(10, 60), hum=False)
