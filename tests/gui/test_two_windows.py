import shlex

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.gui.surveys import LINE_Q, VSP_Q, draw_two_windows, write_line, write_vsp


@pytest.fixture
def windows(user, tmp_path):
    user.open(write_line(tmp_path / "line.sgy"))
    return draw_two_windows(user)


def test_q_appears_while_the_second_window_is_being_drawn(user, tmp_path):
    user.open(write_line(tmp_path / "line.sgy"))
    during = []
    found = draw_two_windows(user, midway=lambda: during.append(user.selected.value.inv_q)).value
    assert during == [pytest.approx(1 / LINE_Q, rel=0.05)]
    assert found.inv_q_low < 1 / LINE_Q < found.inv_q_high
    assert user.headline("spectrum").startswith(found.summary)
    assert user.bench.viewer.tool is None


def test_a_moved_window_updates_q_during_the_drag_and_is_one_step_of_undo(user, windows):
    during = []
    user.drag((30, 1300), (80, 800), midway=lambda: during.append(user.selected.value.delta_t_s))
    assert during == [pytest.approx(0.5, abs=0.02)]
    assert user.selected.settings.lower[:2] == pytest.approx((71, 111), abs=1)
    user.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert user.selected.settings == windows.settings
    assert user.selected.value is windows.value


def test_one_window_shows_its_spectrum_and_the_shallower_of_two_is_the_upper(user, tmp_path):
    user.open(write_line(tmp_path / "line.sgy"))
    user.run("draw-windows")
    user.drag((10, 1200), (50, 1400))
    assert user.headline("spectrum").startswith("Peak ")
    user.drag((10, 200), (50, 400))
    settings = user.selected.settings
    assert (settings.upper[2], settings.lower[2]) == pytest.approx((200, 1200), abs=10)
    assert user.selected.value.inv_q == pytest.approx(1 / LINE_Q, rel=0.1)


def test_a_corner_resizes_a_window(user, windows):
    first, last, top_ms, base_ms = windows.settings.lower
    user.drag((last - 0.5, base_ms), (100, 1500))
    assert user.selected.settings.lower == pytest.approx((first, 101, top_ms, 1500), abs=8)


def test_the_band_is_dragged_and_made_automatic_again(user, windows):
    low_hz, high_hz = windows.value.band_hz
    user.drag((high_hz, -30), (40, -30), "spectrum")
    assert user.selected.value.band_hz == pytest.approx((low_hz, 40), abs=1)
    user.click((20, -50), "spectrum", ctrl=True)
    assert user.selected.value.band_hz == (low_hz, high_hz)


def test_a_failure_takes_the_place_of_the_old_number(user, windows):
    user.fill("band", "200,201")
    assert "too few frequencies" in user.headline("spectrum")
    assert "Q =" not in user.bench.inspector.view.summary.text()
    assert not user.bench.actions["export"].isEnabled()


def test_windows_stay_on_their_line_of_a_cube(user, tmp_path):
    user.open(write_line(tmp_path / "cube.sgy", 3 * 80, crosslines=80))
    item = draw_two_windows(user)
    assert (item.settings.inline, item.settings.upper[:2]) == (101, (240, 320))
    assert item.value.inv_q == pytest.approx(1 / LINE_Q, rel=0.05)
    assert user.bench.viewer.draws_selection()
    user.key(Qt.Key.Key_X)
    assert user.bench.viewer.section.number == 102
    assert not user.bench.viewer.draws_selection()


def test_the_copied_command_gives_the_same_q(user, windows, qdesk, read_rows, tmp_path, monkeypatch):
    user.fill("estimator", "centroid-shift")
    user.run("copy-command")
    monkeypatch.chdir(tmp_path)
    words = shlex.split(QApplication.clipboard().text())
    assert qdesk(*words[1:])[0] == 0
    (row,) = read_rows(words[-1])
    assert row["method"] == "centroid-shift"
    assert float(row["inv_q"]) == pytest.approx(user.selected.value.inv_q, rel=1e-9)


def test_one_click_gives_q_on_a_vsp_and_a_depth_can_be_dragged(user, tmp_path):
    user.open(write_vsp(tmp_path / "vsp.sgy"))
    user.press("depth-q")
    found = user.selected.value
    assert found.inv_q == pytest.approx(1 / VSP_Q, rel=0.08)
    during = []
    column = (found.depth_m[0] - 200) / 20
    user.drag((column, 900), (25, 900), midway=lambda: during.append(user.selected.value.depth_m[0]))
    assert during == [pytest.approx(700)]
    assert user.selected.value.inv_q == pytest.approx(1 / VSP_Q, rel=0.08)
