import dataclasses

import numpy as np
import pytest
from PySide6.QtCore import Qt

from qdesk.core.data.seismic import ArraySeismic, SampleAxis
from qdesk.core.maps.bins import BinGrid
from qdesk.core.progress import SILENT
from qdesk.model import slices
from qdesk.model.display import Display, Filters
from qdesk.model.items import Item
from tests.gui.surveys import write_line
from tests.gui.test_maps import drag_bar
from tests.synthetic.bins import cube_of, turned_geometry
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


def test_polarity_agc_and_a_band_pass_change_the_picture_alone(user):
    time_s = 0.002 * np.arange(1000)
    slow, fast = (np.cos(2 * np.pi * frequency_hz * time_s) for frequency_hz in (2, 40))
    user.add(Item("fading", as_stack(np.tile((slow + fast) * 10 ** (-1.5 * time_s), (20, 1)), 0.002)))
    viewer = user.bench.viewer

    def shown():
        user.bench.settle()
        (image,) = viewer.view.plot.figure(40, 1000).panels[0].layers
        return image.values[10], image.label

    user.run("agc")
    viewer.change_display(band=(20, 80), agc_window=100)
    user.run("reverse-polarity")
    values, label = shown()
    assert np.corrcoef(values[100:900], fast[100:900])[0, 1] < -0.99
    assert (
        values[800:900].std() == pytest.approx(1, rel=0.05) and label == "Amplitude, reversed, AGC, 20–80 Hz"
    )
    user.hover((7, 0.3))
    assert user.window.read_out.text().endswith("amplitude 2")
    user.add(Item("another", blocks()))
    assert user.window.read_out.text() == ""


def test_zoomed_out_samples_and_traces_are_averaged(user):
    speckle = (-1.0) ** np.add.outer(np.arange(400), np.zeros(2400)) + (-1.0) ** np.arange(2400)
    user.add(Item("speckled", as_stack(speckle + 0.5 * (np.arange(2400) >= 1200), 0.002)))
    (image,) = user.bench.viewer.view.plot.figure(150, 300).panels[0].layers
    assert image.values[:, :149] == pytest.approx(0, abs=1e-5) and image.values[:, 151:] == pytest.approx(0.5)


def test_wiggles_lie_over_the_colours_on_screen_and_at_any_size(user):
    user.add(Item("blocks", blocks()))
    user.bench.viewer.change_display(style="wiggle over density", gain_db=-6)
    between, on_wiggle = colour_at(user, (10, 100)), [colour_at(user, (x, 100)) for x in (10.48, 10.5, 10.52)]
    assert between.red() > between.blue() + 40
    assert min(each.lightness() for each in on_wiggle) < between.lightness() - 50
    user.click((3, 100))
    colours, ink = user.bench.viewer.view.plot.figure(3000, 2000).panels[0].layers
    assert ink.confidence.shape == (3000, 2000) and colours.values.shape[1] == 2000
    assert np.interp(10.5, ink.x, ink.confidence[:, 100]) == 1


def test_a_box_zooms_and_the_colour_bar_is_dragged_and_nothing_moves(user):
    user.add(Item("blocks", blocks()))
    plot = user.bench.viewer.view.plot
    user.key(Qt.Key.Key_B)
    user.drag((4, 100), (9, 180))
    assert np.ravel(plot.ranges) == pytest.approx([4, 9, 100, 180], rel=0.02)
    frame, bar = plot.view_box.sceneBoundingRect(), plot.colour_bar
    drag_bar(user, plot, bar, (14, 0.4 * frame.height()), 0.3 * frame.height())
    assert user.bench.viewer.display.gain_db == pytest.approx(2.6, abs=0.2)
    drag_bar(user, plot, bar, (5, 4), 4 + frame.height() / 2)
    assert user.bench.viewer.display.opacity == pytest.approx(0.5, abs=0.02)
    assert colour_at(user, (6, 140)).lightness() > 130
    user.add(Item("other", blocks(-1e6)))
    user.bench.viewer.change_display(style="wiggle")
    user.pixels("viewer", (0, 0))
    assert plot.view_box.sceneBoundingRect() == frame


def test_time_slices_take_one_pass_and_lie_as_on_the_map(user):
    at, asked = turned_geometry(6, 9), []

    class Counted(ArraySeismic):
        def read(self, traces):
            asked.append(len(at.cdp[traces]))
            return super().read(traces)

    samples = (at.cdp[:, None] * np.arange(1.0, 11)).astype(np.float32)
    user.add(Item("cube", Counted(samples, SampleAxis(0, 0.004, 10), at)))
    viewer = user.bench.viewer
    viewer.stepping.go_to("Time slice", 2)
    user.bench.settle()
    asked.clear()
    user.run("next-section")
    (panel,) = viewer.view.plot.figure(500, 500).panels
    assert panel.layers[0].values.T.ravel() == pytest.approx(samples[:, 3], rel=1e-4) and set(asked) <= {
        1
    }  # For the read-out.
    assert viewer.view.plot.figure(9, 9).headline == "Slice at 12 ms"
    assert panel.compass and panel.equal_scales and not panel.y.down
    user.click((at.x_m[40], at.y_m[40]))
    assert user.project.cursor.value.trace == 40


def test_a_slab_of_slices_is_read_across_blocks(monkeypatch):
    monkeypatch.setattr(slices, "_BLOCK_SAMPLES", 70)
    at, samples = turned_geometry(6, 9), np.random.default_rng(0).normal(size=(54, 10)) * 1e-20
    held = slices.TimeSlices(cube_of(samples, at), Filters(), range(8, 12), SILENT)
    assert held.on_grid(9, BinGrid(at)).T.ravel() * 1e20 == pytest.approx(samples[:, 9] * 1e20, abs=1e-4)
