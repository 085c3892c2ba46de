import numpy as np
import pytest

from qdesk.gui.views.plots.figure import Band, Marker, Nodes
from qdesk.model.items import Item
from qdesk.model.ownership import time_depth_of
from tests.gui.test_horizons import drawn
from tests.synthetic.layered import bedded_logs, well_of
from tests.synthetic.ties import TiedEarth

DEPTH_M = np.arange(0.5, 1200)
LOGS = bedded_logs(3, len(DEPTH_M), 1.0)
EARTH = TiedEarth(DEPTH_M, *LOGS, q=60)
TRACES = ("results", 2)


@pytest.fixture
def tie(user):
    user.add(Item("Line", EARTH.line(0, 0.07, 40, noise=0.1)))
    user.add(Item("Well", well_of(DEPTH_M, *LOGS)))
    user.run("well-tie")
    return user.selected


def layers(user, kind):
    return [each for each in user.figure().panels[2].layers if isinstance(each, kind)]


def test_an_automatic_tie_becomes_the_well_s_and_intrinsic_q_keeps_its_times(user, tie):
    (well,) = user.project.inputs(tie, "well")
    assert time_depth_of(user.project, well) is None and drawn(user, Band)
    user.run("reflection-split")
    split = user.selected
    user.select(tie)
    user.fill("q", 60)
    user.press("tie-automatically")
    tied = user.selected.value
    assert tied.shift_ms == pytest.approx(70, abs=2)
    split = user.project.get(split.id)
    assert split.recipe.inputs["check_shots"] == (tie.id,) and "the well's tie" in split.value.tie
    rows = split.value.rows
    assert np.interp(rows.numbers("top_m"), tied.depth_m, 1e3 * tied.time_s) == pytest.approx(
        rows.numbers("top_ms"), abs=0.5
    )
    user.select(split)
    user.run("compare-q")
    assert user.selected.recipe.inputs["check_shots"] == (tie.id,) and user.selected.value is not None
    for title in ("Wavelet", "Chance", "Q scan"):
        user.select(user.project.get(tie.id))
        user.turn_to(title)
        assert user.figure().panels


def test_drags_shift_stretch_and_rotate_with_the_correlation_live(user, tie):
    user.press("tie-automatically")
    best = user.selected.value
    (dot,) = layers(user, Nodes)
    at, midway = np.array([dot.x[0], dot.y[0]]), []
    user.drag(at, at + np.array([0, 40]), TRACES, midway=lambda: midway.append(user.selected.value))
    assert midway[0].match.correlation < 0.5 < best.match.correlation and not user.selected.settings.auto
    assert user.selected.value.shift_ms == pytest.approx(best.shift_ms + 40, abs=4)
    user.run("undo")
    assert user.selected.settings.auto

    user.click((0, 400), TRACES)
    top, added, base = (each.position for each in layers(user, Marker))
    user.drag((0, added), (0, added + 50), TRACES)
    assert [each.position for each in layers(user, Marker)] == pytest.approx([top, added + 50, base], abs=4)
    slower, faster = user.selected.value.velocity_changes()
    assert slower == pytest.approx((added - top) / (added + 50 - top) - 1, abs=0.02) and faster > 0.05
    user.click((0, added + 80), TRACES, ctrl=True)
    assert len(layers(user, Marker)) == 2

    user.turn_to("Wavelet")
    phase = user.selected.value.match.phase_deg
    user.drag((phase, 0), (phase + 90, 0), TRACES)
    assert abs(user.selected.value.match.correlation) < 0.2
