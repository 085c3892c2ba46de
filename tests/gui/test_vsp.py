import numpy as np
import pytest
from PySide6.QtCore import Qt

from qdesk.io.segy import write_segy
from qdesk.model.items import Item
from tests.synthetic.vsp import Survey

SURVEY = Survey(depth_m=np.arange(200, 1401, 20.0), noise=0.005, upgoing=True)
BOUNDARIES = "200,500,800,1100,1400"


@pytest.fixture
def profile(user, tmp_path):
    write_segy(SURVEY.seismic(), tmp_path / "vsp.sgy")
    user.open(tmp_path / "vsp.sgy")
    user.press("vsp-q")
    user.fill("intervals", BOUNDARIES)
    return user.selected


def test_every_page_draws_and_a_click_shows_the_fit(user, profile):
    assert 1 / profile.value.rows.inv_q == pytest.approx([50, 30, 75, 45], rel=0.06)
    user.click((1.8, 650), "results")
    assert user.headline("spectrum").startswith("500–800 m: Q = 30")
    for dock in ("results", "spectrum"):
        pages = user.bench.pages.docks[dock].view.pages
        for title in [pages.itemText(index) for index in range(pages.count())]:
            user.turn_to(title, dock)
            assert title in ("Table", "Levels", "Q by method") or user.figure(dock).panels, title


def test_boundaries_are_dragged_added_and_removed(user, profile):
    during = []
    user.drag(
        (1.8, 800), (1.8, 650), "results", midway=lambda: during.append(user.selected.value.rows.base_m[1])
    )
    assert during == [pytest.approx(650, abs=10)]
    user.click((1.8, 900), "results", ctrl=True)
    user.click((1.8, 1110), "results", ctrl=True)
    assert user.selected.settings.intervals == pytest.approx((200, 500, 650, 900, 1400), abs=10)
    for _ in range(3):
        user.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert user.selected.value is profile.value


def test_a_first_break_is_removed_and_snaps_back(user, profile):
    true_s = SURVEY.direct_time_s(800)
    user.press("pick-first-breaks")
    user.click((30, 1000 * true_s), ctrl=True)
    assert list(np.flatnonzero(~user.selected.value.measurement.good)) == [30]
    user.click((30, 1000 * true_s + 8))
    measurement = user.selected.value.measurement
    assert measurement.good.all() and measurement.first_break_s[30] == pytest.approx(true_s, abs=0.001)


def test_the_click_wins_and_keys_nudge(user, profile):
    def pick_ms(level):
        return 1000 * user.selected.value.measurement.first_break_s[level]

    was_ms = pick_ms(30)
    user.press("pick-first-breaks")
    user.click((30, was_ms - 12))
    assert pick_ms(30) == pytest.approx(was_ms - 12, abs=3)
    user.fill("snap", "Peak")
    user.click((30, was_ms - 7))
    assert pick_ms(30) == pytest.approx(was_ms, abs=0.5)
    next_ms = pick_ms(31)
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Down, Qt.Key.Key_Down):
        user.key(key)
    assert pick_ms(31) == pytest.approx(next_ms + 1)


def test_a_drag_across_the_flattened_traces_picks_their_troughs(user, profile):
    peak_s = profile.value.measurement.first_break_s
    user.press("pick-first-breaks")
    user.key(Qt.Key.Key_F, Qt.KeyboardModifier.ShiftModifier)
    flat, section = user.bench.viewer.comparison.shown_alone, user.bench.viewer.section
    at = flat.read(section.traces).argmax(axis=1)
    assert np.ptp(at) <= 1
    user.fill("snap", "Trough")
    user.drag((10, 2 * at[0] - 10), (20, 2 * at[0] - 10))
    moved_ms = 1000 * (user.selected.value.measurement.first_break_s - peak_s)
    assert moved_ms[10:21] == pytest.approx([-12] * 11, abs=2) and not moved_ms[22:].round(3).any()


def test_the_window_is_dragged_and_the_table_of_levels_edited(user, profile):
    measurement = profile.value.measurement
    pick_ms, window_ms = 1000 * measurement.first_break_s[26], 1000 * measurement.window_s
    user.drag((26, pick_ms + 0.62 * window_ms), (26, pick_ms + 0.62 * 200))
    assert user.selected.value.measurement.window_s == pytest.approx(0.2, abs=0.012)
    user.turn_to("Levels")
    edited = user.bench.pages.docks["results"].view.table.cell_edited
    for cell in ((5, "used", "no"), (7, "Pick (ms)", "175.5"), (8, "Pick (ms)", "soon")):
        edited.emit(*cell)
        user.bench.settle()
    measurement = user.selected.value.measurement
    assert not measurement.good[5] and measurement.first_break_s[7] == pytest.approx(0.1755)
    assert "needs a time in ms" in user.notice


def test_the_band_is_dragged_and_the_reference_moved(user, profile):
    user.drag((profile.value.rows.high_hz[0], -30), (60, -30), ("spectrum", 1))
    assert user.selected.value.rows.high_hz == pytest.approx([60] * 4, abs=3)
    user.turn_to("Cumulative attenuation")
    user.click((10, 900), "results")
    assert user.headline() == "From the receiver at 900 m"


def test_a_crossing_is_found_and_picked(user, profile):
    user.turn_to("Analytic signal")
    user.click((1.8, 660), "results")
    assert float(user.headline("spectrum").split("Q = ")[1]) == pytest.approx(30, rel=0.15)
    user.click((np.log10(40), np.mean(user.figure("spectrum").panels[0].y.limits)), "spectrum")
    assert float(user.headline("spectrum").split("picked ")[1]) == pytest.approx(40, rel=0.05)


def test_a_click_on_a_converted_wave_gives_qs(user):
    survey = Survey(depth_m=np.arange(200, 1401, 20.0), offset_m=300, converted_from_m=1520, length_s=2.2)
    user.add(Item("VSP", survey.seismic()))
    user.press("vsp-q")
    user.fill("intervals", "800,1100,1400")
    user.press("measure-qs")
    assert "measure-qs" not in user.bench.viewer.tools
    user.click((10, 2100))
    assert "no event here" in user.notice and user.selected.settings.converted is None
    user.click((50, 1000 * survey.converted_time_s(1200)))
    assert 1 / user.selected.value.shear.inv_q == pytest.approx([40, 28], rel=0.1)
    ratio = float(user.headline().split("Qs/Qp ")[1])
    assert ratio == pytest.approx(40 / 75, rel=0.15)
    user.click((0.5, 900), ("results", 1), ctrl=True)
    assert user.bench.project.view("q ratio") == "qp/qs"
    assert float(user.headline().split("Qp/Qs ")[1]) == pytest.approx(1 / ratio, rel=0.02)
    user.turn_to("Three components")
    user.click((1000, 400), "results")
    assert user.headline("spectrum").startswith("400 m: incidence 39°")
