import re

import numpy as np
import pytest
from PySide6.QtCore import Qt

from qdesk.gui.views.plots.figure import Box, Image, Points
from qdesk.gui.views.tomography.outlines import outlines_on_traces
from qdesk.model.items import Item
from tests.synthetic.gas_pockets import SHORT_LINE


def layers(user, kind, panel=0):
    return [layer for layer in user.figure().panels[panel].layers if isinstance(layer, kind)]


@pytest.fixture
def inputs(user):
    user.add(Item("Velocity", SHORT_LINE.velocity_table()))
    user.add(Item("Gathers", SHORT_LINE.gathers()))
    user.run("workspace Tomography")


def test_the_steps_lead_from_gathers_to_the_compensated_image(user, inputs):
    user.press("step invert")
    tomography = user.selected
    said = re.match(r"Anomaly 1 of 1: excess t\* (\S+) ms .*; Q = 1", user.headline())
    assert float(said[1]) == pytest.approx(2e3 * 180 / 2025 * (1 / 15 - 1 / 120), rel=0.15)
    assert np.isnan(layers(user, Image)[-1].values).any()

    user.click((1600, 900))
    assert user.headline().startswith("Anomaly 1 of 1")
    user.click((1610, 900), "results")
    assert user.headline().startswith("1 anomaly found")
    assert user.bench.viewer.section.geometry.x_m[0] == 1600
    assert user.headline("spectrum") == "Picks at 1612 m"
    user.key(Qt.Key.Key_Z)
    assert user.headline("spectrum") == "Picks at 1562 m"

    user.press("step review")
    user.click((400, 990), "results", ctrl=True)
    (box,) = layers(user, Box)
    assert (box.left + box.right) / 2 == pytest.approx(400, abs=15)
    assert "Out of date" in user.headline()

    user.press("step test")
    assert "come back down to" in user.headline()
    user.turn_to("Effective Q")
    crosses = layers(user, Points)[0]
    assert np.sum((np.abs(crosses.x - 400) < 130) & (np.abs(crosses.y - 990) < 40)) >= 4
    for title in ("Stack and dips", "Excess t*", "Faintest pocket", "Ray coverage", "Residuals", "Fit"):
        user.turn_to(title)
        assert user.figure().panels

    user.press("step migrate")
    assert user.selected.recipe.inputs["q_model"] == (tomography.id,)
    image = user.selected.value
    result = user.project.get(tomography.id).value
    outline = outlines_on_traces(result, result.columns_under(image.geometry), image.axis)[0]
    assert (25 * np.nanmean(outline.x), np.nanmean(outline.y)) == pytest.approx((900, 450), abs=40)
    assert user.notice == ""


def test_cancel_leaves_no_model(user, inputs):
    user.bench.actions["tomography"].trigger()
    user.bench.refresh()
    user.bench.jobs.cancel(user.selected.id)
    user.bench.settle()
    assert user.selected.value is None
    user.run("undo")
    assert [item.name for item in user.project] == ["Velocity", "Gathers"]
