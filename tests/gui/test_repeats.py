import numpy as np
import pytest

from qdesk.core.repeats.result import SurveyChange
from qdesk.gui.views.plots.figure import Image
from qdesk.model.items import Item
from tests.synthetic.time_lapse import dense_pair


def test_a_change_follows_its_windows_colours_the_traces_and_is_saved(user, tmp_path):
    base, monitor = dense_pair(np.arange(90) > 45)
    user.add(Item("Base", base))
    user.add(Item("Monitor", monitor))
    user.press("survey-change")
    assert "t* has changed" in user.headline("spectrum")
    user.drag((20, user.selected.settings.above[1]), (20, 500))
    result = user.selected.value
    assert result.edges_s[1, 0] == pytest.approx(0.5, abs=0.01)
    assert result.t_star_s[70:].mean() == pytest.approx(0.005, abs=0.001)
    user.fill("colour", "Time shift")
    (image,) = (
        each
        for each in user.bench.viewer.view.plot._layers
        if isinstance(each, Image) and "shift" in each.label
    )
    assert image.values[75, np.searchsorted(image.y, 900)] == pytest.approx(8, abs=1.5)
    user.run("save", tmp_path / "p.qdesk")
    user.open(tmp_path / "p.qdesk")
    (again,) = user.project.holding(SurveyChange)
    assert np.array_equal(again.value.high_s, result.high_s)
