import numpy as np
import pytest
from PySide6.QtCore import Qt

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.gui.views.plots.figure import Line, Points, Text
from qdesk.model.items import Item
from tests.synthetic.stacks import as_stack, reflections, with_noise

X = np.arange(120)
TOP_S = 0.25 + 0.0004 * X + 0.03 * (X >= 80)


@pytest.fixture
def line(user):
    traces = reflections(TOP_S[:, None] + [0, 0.3], [1, -1], 0.002, 0.004, 200)
    item = user.add(Item("Line", as_stack(with_noise(traces, 0.02), 0.004)))
    user.key(Qt.Key.Key_H)
    return item


def times_s(user, line):
    return user.selected.value.times_on(line.value.geometry)


def drawn(user, kind):
    return [layer for layer in user.bench.viewer.view.plot._layers if isinstance(layer, kind)]


def test_clicks_track_extend_past_a_fault_and_start_another_horizon(user, line):
    user.click((20, 261))
    assert np.array_equal(np.isfinite(times_s(user, line)), X < 80)
    user.click((100, 322))
    assert times_s(user, line) == pytest.approx(TOP_S, abs=0.002)
    user.click((20, 560))
    assert [item.name for item in user.project.holding(Horizon)] == ["Horizon 1", "Horizon 2"]
    assert times_s(user, line)[:80] == pytest.approx(TOP_S[:80] + 0.3, abs=0.002)
    user.run("undo")
    assert len(user.project.holding(Horizon)) == 1


def test_erasing_filling_and_drawing_are_each_one_step(user, line, tmp_path, read_rows):
    user.click((20, 261))
    user.drag((30, 260), (45, 270), ctrl=True)
    user.click((60, 275), ctrl=True)
    assert np.flatnonzero(np.isnan(times_s(user, line)[:80])).tolist() == [*range(30, 46), 60]
    user.press("fill-horizon")
    assert times_s(user, line)[:80] == pytest.approx(TOP_S[:80], abs=0.002)
    user.drag((82, 318), (119, 322))
    assert times_s(user, line)[82:] == pytest.approx(TOP_S[82:], abs=0.002)
    user.run("undo")
    user.run("export", tmp_path / "top.csv")
    assert len(read_rows(tmp_path / "top.csv")) == 80


def test_without_tracking_or_snapping_picks_stay_where_they_are_put(user, line):
    user.press("track")
    user.press("snap")
    user.click((20, 262))
    assert user.selected.value.time_s == pytest.approx([TOP_S[20]], abs=0.002)
    user.run("new-horizon")
    user.drag((10, 400), (50, 400))
    assert times_s(user, line)[10:51] == pytest.approx(0.4, abs=0.003)


def test_picks_on_flattened_traces_keep_their_true_times(user, line):
    user.click((20, 261))
    user.run("flatten")
    shown = user.bench.viewer.comparison.shown_alone.read(slice(0, 80))
    assert np.ptp(shown.argmax(axis=1)) <= 1 and np.nanstd(drawn(user, Line)[0].y) < 1e-6
    user.click((75, 566))
    assert times_s(user, line)[:80] == pytest.approx(TOP_S[:80] + 0.3, abs=0.002)
    user.select(line)
    assert user.bench.viewer.comparison.shown_alone is None


def test_a_click_on_a_dead_trace_says_so(user):
    user.add(Item("Dead", as_stack(np.zeros((20, 100), np.float32), 0.004)))
    user.key(Qt.Key.Key_H)
    user.click((10, 200))
    assert "dead" in user.notice and not user.project.holding(Horizon)


def well(**place):
    depth_m = np.arange(1.0, 700)
    curves = Curve("GR", 60 + np.sin(depth_m / 9), role="gamma"), Curve("VP", 2000 + 0 * depth_m, role="vp")
    return Item("W", Well("W", depth_m, curves, **place))


def test_a_well_with_coordinates_is_drawn_with_its_tops_and_mapped(user, line):
    tops = Item("Tops", Table({"name": np.array(["Sand"]), "depth_m": np.array([500.0])}))
    user.add(well(x_m=1000.0, y_m=10.0), tops)
    user.select(line)
    top = next(each for each in drawn(user, Text) if each.text == "Sand")
    assert top.y == pytest.approx(500, abs=1) and drawn(user, Line)[0].x[0] == 40
    user.click((2000, 0), "map")
    assert user.project.cursor.value.trace == pytest.approx(80, abs=1)


def test_a_well_without_coordinates_is_dragged_into_place(user, line):
    user.key(Qt.Key.Key_Escape)
    user.add(well())
    user.run("well-tie")
    user.fill("shift", 100)
    user.drag((60, 100), (30, 150))
    assert user.selected.settings.at == (31,)
    assert user.selected.value.time_s[0] == pytest.approx(0.15, abs=0.003)


@pytest.mark.parametrize("select_it", [True, False])
def test_a_stroke_from_a_gap_onto_a_horizon_s_end_extends_it(user, line, select_it):
    user.click((20, 261))
    user.drag((40, 266), (79, 282), ctrl=True)
    if not select_it:
        user.select(line)
    user.drag((100, 420), (39, 266))
    (horizon,) = user.project.holding(Horizon)
    assert np.isfinite(horizon.value.times_on(line.value.geometry)[:101]).all()


def test_a_ring_beyond_a_fault_offers_the_next_seed_and_a_hidden_horizon_is_left_alone(user, line):
    user.click((20, 261))
    ring = next(each for each in drawn(user, Points) if each.hollow)
    assert ring.x[0] >= 80 and ring.y[0] == pytest.approx(1e3 * TOP_S[ring.x[0]], abs=4)
    user.click((ring.x[0], ring.y[0]))
    assert times_s(user, line) == pytest.approx(TOP_S, abs=0.002)
    user.project.set_view(f"colour {user.selected.id}", "gas")
    user.bench.settle()
    assert {each.colour for each in drawn(user, Line)} == {"gas"}
    user.project.set_view(f"hidden {user.selected.id}", True)
    user.drag((30, 260), (45, 270), ctrl=True)
    assert not drawn(user, Line) and np.isfinite(times_s(user, line)).all()
