import dataclasses

import numpy as np
import pytest
from PySide6.QtCore import Qt

from qdesk.model.display import Display
from qdesk.model.items import Item
from tests.gui.surveys import write_line
from tests.synthetic.stacks import as_stack


def colour_at(user, point):
    viewport, (pixel,) = user.pixels("viewer", point)
    return viewport.grab().toImage().pixelColor(pixel)


def blocks(sign=1):
    """Positive above 200 ms and negative below."""
    return as_stack(sign * np.tile(np.where(np.arange(200) < 100, 1.0, -1.0), (20, 1)), 0.002)


def test_wheel_zooms_and_the_middle_button_pans(user, tmp_path):
    user.open(write_line(tmp_path / "line.sgy"))
    plot = user.bench.viewer.view.plot
    whole = plot.ranges
    user.wheel((60, 800), 3)
    (left, right), (top, _) = plot.ranges
    assert right - left < 0.6 * np.ptp(whole[0])
    user.drag((60, 800), (50, 700), button=Qt.MouseButton.MiddleButton)
    assert plot.ranges[0][0] == pytest.approx(left + 10, abs=1)
    assert plot.ranges[1][0] == pytest.approx(top + 100, abs=5)
    user.key(Qt.Key.Key_Home)
    assert plot.ranges == whole


def test_peaks_are_red_and_gain_changes_the_picture_but_not_the_read_out(user):
    user.add(Item("blocks", blocks()))
    peak, trough = colour_at(user, (10, 100)), colour_at(user, (10, 300))
    assert peak.red() > peak.blue() + 40
    assert trough.blue() > trough.red() + 40
    for _ in range(4):
        user.key(Qt.Key.Key_PageDown)
    assert user.bench.viewer.view.plot.picture.level == pytest.approx(10 ** (12 / 20))
    assert colour_at(user, (10, 100)).lightness() > peak.lightness() + 50
    user.hover((7, 300))
    assert user.window.read_out.text() == "CDP 8 · 300 ms · amplitude -1"


@pytest.mark.parametrize(("style", "filled"), [("wiggle", False), ("variable area", True)])
def test_only_variable_area_fills_the_peaks(user, style, filled):
    item = user.add(Item("blocks", blocks()))
    user.project.set_view(f"display {item.id}", Display(style, gain_db=-6))
    assert (colour_at(user, (10.25, 100)).lightness() < 100) == filled
    assert colour_at(user, (10.5, 100)).lightness() < 200
    assert colour_at(user, (9.75, 300)).lightness() > 200


def test_a_huge_survey_is_read_only_where_it_is_seen(user):
    line, asked = as_stack(np.ones((200_000, 8), np.float32), 0.002), []

    class Counted(type(line)):
        def read(self, traces):
            asked.append(len(self.geometry.cdp[traces]))
            return super().read(traces)

    user.add(Item("huge", Counted(line.samples, line.axis, line.geometry)))
    user.wheel((100_000, 8), 2)
    assert 0 < sum(asked) < 5000


def test_a_cube_is_cut_three_ways_and_follows_the_cursor(user):
    samples = np.arange(12.0)[:, None] + np.zeros(50)
    user.add(Item("cube", as_stack(samples, 0.002, crosslines=4)))
    viewer = user.bench.viewer
    assert list(viewer.section.traces) == [4, 5, 6, 7]
    user.click((3, 50))
    viewer.stepping.go_to("Crossline")
    user.bench.settle()
    assert list(viewer.section.traces) == [3, 7, 11]
    viewer.stepping.go_to("Time slice")
    user.bench.settle()
    at = np.c_[viewer.section.seismic.geometry.x_m, viewer.section.seismic.geometry.y_m]
    assert colour_at(user, at[11]).lightness() < colour_at(user, at[0]).lightness() - 50
    user.click(at[9])
    assert user.project.cursor.value.trace == 9


def test_two_versions_are_wiped_and_subtracted(user):
    user.add(Item("reversed", blocks(-1)))
    user.add(Item("blocks", blocks()))
    user.bench.viewer.comparison.choose("reversed", "wipe")

    def is_red(column):
        found = colour_at(user, (column, 150))
        return found.red() > found.blue()

    assert [is_red(5), is_red(12), is_red(18)] == [True, False, False]
    user.drag((9.5, 300), (15, 300))
    assert [is_red(5), is_red(12), is_red(18)] == [True, True, False]
    user.bench.viewer.comparison.choose("reversed", "difference")
    assert not is_red(5)


def test_dead_and_single_traces_can_be_shown(user):
    line = blocks()
    user.add(Item("dead", dataclasses.replace(line, samples=0 * line.samples)))
    assert colour_at(user, (10, 100)).lightness() > 200
    user.add(Item("one", as_stack(line.samples[:1], 0.002)))
    assert colour_at(user, (0, 100)).lightness() < 150


def test_the_window_still_refreshes_after_an_open_file_is_cut_short(user, tmp_path):
    path = write_line(tmp_path / "cube.sgy", crosslines=12)
    user.open(path)
    path.write_bytes(path.read_bytes()[:5000])
    user.bench.refresh()
    user.run("next-section")
    user.window.grab()  # Traces are read when they are painted.
    user.bench.settle()
    assert "cube.sgy" in user.notice
