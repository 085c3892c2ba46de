import numpy as np
import pytest
from PySide6.QtCore import Qt

from qdesk.core.data.table import Table
from qdesk.model.items import Item
from tests.synthetic.cmp_gathers import THIN_BED, THREE, line_of
from tests.synthetic.raw_shots import RawShots


def analyse(user, gathers):
    survey = user.add(Item("Gathers", gathers))
    user.add(Item("Velocity", THREE.velocity_table(), survey.id))
    user.press("cmp-q")
    return user.selected


def test_velocities_are_picked_edited_and_used(user):
    user.add(Item("Gathers", THREE.survey(3, 0.03)))
    user.key(Qt.Key.Key_V)

    def picks():
        return np.c_[user.selected.value.numbers("time_ms"), user.selected.value.numbers("vrms_m_s")]

    truth = np.column_stack(list(THREE.velocity_table().columns.values()))[:3]
    assert picks() == pytest.approx(truth, rel=0.02)
    user.click((2030, 900), "results", ctrl=True)
    assert len(picks()) == 2
    user.click((2080, 925), "results")
    assert picks() == pytest.approx(truth, rel=0.02)
    user.drag(picks()[2, ::-1], (3000, 1400), "results")
    assert picks()[2] == pytest.approx((1400, 3000), rel=0.02)
    user.run("undo")
    user.key(Qt.Key.Key_X)
    assert "CDP 103: interpolated" in user.headline()
    user.press("pick-velocities")
    assert list(user.selected.value.numbers("cdp")) == [102] * 3 + [103] * 3
    user.press("cmp-q")
    assert user.selected.value.intervals.inv_q[:2] == pytest.approx([1 / 50, 1 / 90], rel=0.2)


def test_a_click_shows_the_fit_and_a_tuned_reflector_is_dropped_at_once(user, tmp_path):
    item = analyse(user, THIN_BED.survey(5, 0.02))
    user.click((105, 860), "results")
    assert user.bench.viewer.section.number == 105
    assert "CDP 105" in user.headline() and "Q = 5" in user.headline() and "tuned" in user.headline()
    assert "rises with offset" in user.headline("spectrum")
    user.click((105, 900), "results", ctrl=True)
    assert len(user.selected.value.table()) == 5 and not user.project.is_stale(user.selected)
    assert user.selected.value.events is item.value.events
    user.press("toggle-event")
    assert len(user.selected.value.table()) == 10
    user.press("skip_tuned")
    assert len(user.selected.value.table()) == 5
    user.run("undo")
    assert len(user.selected.value.table()) == 10
    user.click((20, 1e3 * np.hypot(1.3, 1260 / 2220)))
    assert "event at 129" in user.headline("spectrum")
    for page in user.bench.pages.of(user.selected):
        shown = page.show(user.selected)
        assert len(shown) if isinstance(shown, Table) else shown.panels
    user.run("save", tmp_path / "gathers.qdesk")
    user.run("new")
    user.open(tmp_path / "gathers.qdesk")
    (reopened,) = user.project.holding(type(item.value))
    assert list(reopened.value.intervals.flag) == list(item.value.intervals.flag)


def test_the_map_of_a_3d_survey_leads_to_a_gather(user):
    analyse(user, line_of([THREE.gather()] * 6, THREE, 0.02, crosslines=3))
    user.turn_to("1/Q map", "map")
    user.click((22, 10), "map")
    assert "Inline 10, crossline 22" in user.headline()


def test_a_dragged_mute_is_previewed_and_reaches_the_stack(user):
    survey = user.add(Item("Shots", RawShots(shots=8, direct=5).gathers()))
    user.add(Item("Velocity", THREE.velocity_table(), survey.id))
    user.select(survey)
    user.press("condition")
    conditioning = user.selected

    def first_live_ms(column=-1):
        shown = user.bench.viewer.comparison.version.seismic
        return 4 * np.argmax(shown.read(user.bench.viewer.section.traces)[column] != 0)

    automatic_ms, during = first_live_ms(), []
    assert automatic_ms == pytest.approx(1500 / 1.9 + 25, abs=15)
    user.drag((24, automatic_ms - 2), (24, 1100), midway=lambda: during.append(first_live_ms()))
    assert during[0] > automatic_ms + 20 and first_live_ms() == pytest.approx(1100, abs=12)
    user.run("kill-traces")
    user.click((5, 1500))
    assert user.selected.settings.conditioning.kill == (user.bench.viewer.section.traces[5] + 1,)
    user.press("stack")
    stack = user.selected
    assert stack.value.conditioning.top_mute.time_s[-1] == pytest.approx(1.1, abs=0.012)
    user.select(user.project.get(conditioning.id))
    user.run("inner-mute")
    user.click((3, 1500))
    assert user.project.get(stack.id).settings.conditioning.inner_mute.startswith("0:0,240:")
    assert user.project.is_stale(user.project.get(stack.id))
