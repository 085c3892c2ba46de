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
            assert title == "Table" or user.figure(dock).panels, title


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
    user.click((50, 1000 * survey.converted_time_s(1200)))
    assert 1 / user.selected.value.shear.inv_q == pytest.approx([40, 28], rel=0.1)
    assert "Qp/Qs" in user.headline()
