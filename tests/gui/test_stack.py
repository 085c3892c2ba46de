import dataclasses

import numpy as np
import pytest
from PySide6.QtCore import Qt

from qdesk.core.stack.result import StackQ
from qdesk.gui.views.plots.figure import Image
from qdesk.model.items import Item
from tests.synthetic.stacks import as_stack, layered_t_star, reflections, with_noise, write_stack

ROW, COLUMN = np.divmod(np.arange(14 * 16), 16)
GAS = np.hypot(ROW - 4, COLUMN - 10) < 2.5


@pytest.fixture
def measured(user, tmp_path):
    """Q between three horizons that were picked, deepest first, in a cube with gas in the lower interval."""
    times_s = np.array([[0.2, 0.45, 0.7]] * 2)
    kinds = reflections(
        times_s, [1, -1, 1], layered_t_star(times_s, [[0.008, 0.01], [0.008, 0.04]]), 0.004, 230
    )
    user.open(write_stack(tmp_path / "cube.sgy", as_stack(with_noise(kinds[GAS * 1], 0.003), 0.004, 16)))
    user.key(Qt.Key.Key_H)
    for time_ms in (700, 200, 450):
        user.click((2, time_ms))
    user.press("stack-q")
    return user.selected


def colours(user):
    return [
        layer
        for layer in user.bench.viewer.view.plot._layers
        if isinstance(layer, Image) and "1/Q" in layer.label
    ]


def mapped(user):
    return user.figure("map").panels[0].layers[0]


def test_zero_loss_is_palest_and_what_is_not_resolved_is_faded(user, measured):
    inv_q, margin = np.full((2, len(GAS)), -0.01), np.full((2, len(GAS)), 0.02)
    inv_q[1] = 0.08
    user.project.amend(
        dataclasses.replace(measured, value=dataclasses.replace(measured.value, inv_q=inv_q, margin=margin))
    )
    user.bench.settle()
    (image,) = colours(user)
    upper, lower = np.searchsorted(image.y, [300, 600])
    assert image.levels[0] == 0
    assert image.confidence[3, upper] < 0.3 and image.confidence[3, lower] == 1
    assert "not resolved" in image.readout(3, upper) and image.readout(3, lower) == "Q = 12 (95%: 10 to 17)"


def test_the_views_show_the_anomaly_and_follow_one_another(user, measured):
    assert not any("order" in sentence for sentence in measured.value.warnings)
    user.click((5, 600))
    assert mapped(user).label == "1/Q, interval 2"
    assert np.array_equal(mapped(user).values.T.ravel() > 0.025, GAS)
    geometry = measured.value.geometry
    user.click((geometry.x_m[4 * 16 + 10], geometry.y_m[4 * 16 + 10]), "map")
    assert user.bench.viewer.section.number == 104
    assert np.nanmax(colours(user)[0].values) == pytest.approx(0.04, rel=0.1)
    user.turn_to("Spectra", "spectrum")
    q = 1 / measured.value.inv_q[1, 4 * 16 + 10]
    assert f"inline 104, crossline 220: Q = {q:.0f} " in user.headline("spectrum")
    fit = next(
        each for each in user.figure("spectrum").panels[1].layers if getattr(each, "label", "") == "Fit"
    )
    assert np.nanmean(np.diff(fit.y) / np.diff(fit.x)) == pytest.approx(-np.pi * 0.04 * 0.25, rel=0.1)
    user.turn_to("Profile", "spectrum")
    user.click((218, 0.008), "spectrum")
    assert user.project.cursor.value.trace == 4 * 16 + 9 and mapped(user).label.endswith("interval 1")
    user.turn_to("Histogram", "spectrum")
    assert "Q = 12" in user.headline("spectrum")
    user.bench.pages.choose_row(measured, 2 * 100 + 1)
    assert user.project.cursor.value.trace == 100
    user.bench.viewer.stepping.go_to("Time slice", 150)
    user.bench.settle()
    assert np.array_equal(colours(user)[0].values.T.ravel() > 0.025, GAS)
    user.press("overlay")
    assert not colours(user)


def test_it_follows_edits_becomes_a_model_and_is_saved(user, measured, tmp_path):
    user.select(user.project.inputs(measured, "horizons")[0])
    user.key(Qt.Key.Key_H)
    user.click((2, 200), ctrl=True)
    result = user.project.get(measured.id).value
    assert np.isnan(result.inv_q).sum() == 1
    user.select(measured)
    user.press("q-model")
    assert np.median(user.selected.value.inv_q_at_times(np.array([0.3]))) == pytest.approx(0.008, rel=0.1)
    user.run("save", tmp_path / "p.qdesk")
    user.open(tmp_path / "p.qdesk")
    (again,) = user.project.holding(StackQ)
    assert again.value is not result and np.array_equal(again.value.inv_q, result.inv_q, equal_nan=True)
    user.select(again)
    user.turn_to("Spectra", "spectrum")
    assert "Q = " in user.headline("spectrum")


def test_a_smooth_q_needs_no_horizons(user):
    time_s = np.arange(0.3, 2, 0.3)
    trace = reflections(time_s, 1, time_s / 80, 0.004, 550)
    user.add(Item("Line", as_stack(with_noise(np.repeat(trace, 60, axis=0), 0.005), 0.004)))
    user.press("smooth-q")
    assert any(f"Q = {q} " in user.headline() for q in range(78, 83))
    user.press("q-model")
    assert user.selected.value.inv_q_at_times(np.array([1.0]))[0] == pytest.approx(1 / 80, rel=0.05)
