import dataclasses
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.table import Table, q_columns, with_q_bounds
from qdesk.core.messages import Message, Remedy, Weight
from qdesk.gui.views.columns import heading, plain_columns
from qdesk.gui.views.dialogs import Dialogs
from qdesk.gui.views.theme import colour
from qdesk.gui.views.units import in_user_units, use_feet
from qdesk.model.items import Item
from tests.gui.surveys import draw_two_windows, write_line
from tests.gui.user import LEFT


@pytest.fixture
def feet():
    use_feet(True)
    yield
    use_feet(False)


def test_a_q_table_reads_in_words_with_its_bounds(feet):
    inv_q = np.array([0.020123, 0.002, -0.01])
    columns = {"top_m": np.array([304.8, 600, 900]), "inline": np.full(3, np.nan)}
    columns |= q_columns("sfvqm", inv_q, inv_q - 0.005, inv_q + 0.005, ["", "not resolved", "negative"])
    shown = plain_columns(with_q_bounds(Table(columns)))
    assert {each.heading: [each.text(row) for row in range(3)] for each in shown} == {
        "Top (ft)": ["1000", "1968.5", "2952.8"],
        "Q": ["50", "–", "–"],
        "95% interval": ["40 to 66", "above 143", "negative"],
        "1/Q": ["0.0201", "0.0020", "-0.0100"],
        "Method": ["Centroid shift, mean width"] * 3,
        "Doubts": ["", "not resolved", "negative"],
    }
    names = ("x_m", "excess_tstar_ms", "inv_q_stratigraphic", "vp_m_s", "f_low_hz")
    assert list(map(heading, names)) == [
        "X (m)",
        "Excess t* (ms)",
        "1/Q stratigraphic",
        "Vp (ft/s)",
        "Band from (Hz)",
    ]


def test_only_lengths_turn_to_feet(feet):
    text = "304.8–609.6 m: Q = 40 at 30 ms, 1,524 m/s, 5 m² and 3 more in a 2 m.sgy"
    assert in_user_units("1158 to 1509 m, or 102 m") == "3800 to 4950 ft, or 335 ft"
    assert in_user_units("x 450,745 m, depth 762 m") == "x 450,745 m, depth 2500 ft"
    assert in_user_units("Shot 3, 762 m: at 381, 762 m") == "Shot 3, 2500 ft: at 1250, 2500 ft"
    assert in_user_units(text) == "1000–2000 ft: Q = 40 at 30 ms, 5000 ft/s, 5 m² and 3 more in a 2 m.sgy"


def test_warnings_come_worst_first_a_line_each_and_a_remedy_is_a_button(user, tmp_path):
    user.open(write_line(tmp_path / "line.sgy"))
    item, view = draw_two_windows(user), user.bench.inspector.view
    remedy = Remedy("Use 10 to 40 Hz", {"--band": "10,40"})
    warnings = (
        Message("A taper was used.", weight=Weight.NOTE),
        Message("The band reaches the noise. That flattens the ratio.", weight=Weight.SERIOUS, remedy=remedy),
    )
    user.project.amend(dataclasses.replace(item, value=dataclasses.replace(item.value, warnings=warnings)))
    user.bench.settle()
    worst, note = view.warnings.rows[:2]
    assert view.trust.text() == "Do not use it as it is"
    assert (worst.line.line, note.line.line) == ("The band reaches the noise.", "A taper was used.")
    assert not worst.reason.isVisible() and not note.remedy.isVisible()
    QTest.mouseClick(worst.line, LEFT)
    assert "flattens the ratio" in worst.reason.text()
    user.press("remedy")
    assert user.selected.basis.recipe.settings.band == (10, 40) and user.project.undo_label == remedy.label


def test_the_tree_hides_finds_and_follows_the_theme_and_the_tool_bar_sets_the_display(user, tmp_path):
    line = user.open(write_line(tmp_path / "line.sgy"))
    top = user.add(Item("Seabed", Horizon(np.full(3, 0.3), np.arange(1, 4)), line.id))
    user.run("compensate")
    tree, waiting = user.bench.editing.tree, user.selected
    row = tree.visualItemRect(tree.nodes[top.id])
    QTest.mouseClick(tree.viewport(), LEFT, pos=QPoint(tree.viewport().width() - 9, row.center().y()))
    assert not user.project.is_shown(top) and user.selected.id == waiting.id
    QTest.keyClicks(user.bench.editing.panel.search, "seab")
    assert [item.name for item in user.project if not tree.nodes[item.id].isHidden()] == ["line", "Seabed"]
    user.run("theme dark")
    assert tree.nodes[waiting.id].foreground(0).color() == colour("muted")
    user.press("gain-up")
    user.fill("colour-map", "Grey")
    assert (user.bench.viewer.display.gain_db, user.bench.viewer.display.colour_map) == (3, "grey")


@pytest.mark.parametrize(("typed", "written"), [("model_v1.2", "model_v1.2.sgy"), ("q.csv", "q.csv")])
def test_a_name_with_a_dot_takes_the_suffix_of_the_chosen_kind(qapp, monkeypatch, tmp_path, typed, written):
    def accept(dialog):
        dialog.selectNameFilter("SEG-Y (*.sgy)")
        dialog.selectFile(str(tmp_path / typed))
        return True

    monkeypatch.setattr(QFileDialog, "exec", accept)
    assert Dialogs(None).file_to_write("Export", "model", [".csv", ".sgy"]) == tmp_path / written


def test_an_empty_window_loads_no_icon_font_and_no_extra_widgets():
    script = (
        "import os, sys; from qdesk.gui.launch import application; application('offscreen');"
        "from qdesk.gui.controllers.workbench import Workbench; bench = Workbench(); bench.window.show();"
        "bench.install_subjects(); print({'qtawesome', 'superqt'} & set(sys.modules), flush=True);"
        "os._exit(0)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
