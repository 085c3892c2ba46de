import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from qdesk.core.data.well import Well
from qdesk.core.horizons.editing import horizon_on
from qdesk.gui.views.plots.figure import Band, Image, Line, Text
from qdesk.model.items import Item
from qdesk.workflows.maps.crossplot import MapCrossplot
from tests.gui.user import LEFT, PLAIN
from tests.synthetic.bins import cube_of, plane_ms, turned_geometry
from tests.synthetic.stacks import as_stack

AT = turned_geometry(14, 24)
PLACES = np.c_[AT.x_m, AT.y_m]
TOP_S = plane_ms(AT.x_m, AT.y_m) / 1e3
BRIGHT = (AT.inline > 105) & (AT.crossline > 320)


def drag_bar(user, plot, bar, start, end_y):
    """From a point of a colour bar, in its own pixels."""
    first, last = (plot.mapFromScene(bar.mapToScene(start[0], y)) for y in (start[1], end_y))
    user.move(plot.viewport(), first)
    QTest.mousePress(plot.viewport(), LEFT, PLAIN, first)
    for share in (0.5, 1.0):
        user.move(plot.viewport(), first + (last - first) * share)
        user.bench.settle()
    QTest.mouseRelease(plot.viewport(), LEFT, PLAIN, last)
    user.bench.settle()


@pytest.fixture
def cube(user):
    item = user.add(Item("Cube", cube_of((1.0 + BRIGHT)[:, None] * np.ones(200), AT)))
    for name, time_s in (("Base", TOP_S + 0.1 + 0.002 * (AT.inline - 100)), ("Top", TOP_S)):
        user.add(Item(name, horizon_on(AT, time_s), item.id))
    return item


def on_map(user, kind):
    return [layer for layer in user.figure("map").panels[0].layers if isinstance(layer, kind)]


def test_a_horizon_is_mapped_in_x_and_y_with_true_contours_and_exported(user, cube, tmp_path):
    assert user.figure("map").panels[0].compass
    contours, labels = on_map(user, Line)[0], on_map(user, Text)
    heights_ms = plane_ms(contours.x, contours.y)[np.isfinite(contours.x)]
    assert heights_ms == pytest.approx(heights_ms.round(), abs=1e-3) and len(set(heights_ms.round())) > 3
    assert labels and all(float(each.text) == pytest.approx(plane_ms(each.x, each.y)) for each in labels)
    user.click(PLACES[3 * 24 + 12], "map")
    assert user.bench.viewer.section.number == 103
    plot, (low, high) = user.bench.pages.docks["map"].view.figure.plot, on_map(user, Image)[0].levels
    bar = plot.panels[0].colour_bar
    drag_bar(user, plot, bar, (14, 0.4 * bar.height()), 0.2 * bar.height())
    assert on_map(user, Image)[0].levels == pytest.approx((low, low + 0.55 * (high - low)), abs=1)
    user.run("export-map", tmp_path / "top.xyz")
    assert np.loadtxt(tmp_path / "top.xyz") == pytest.approx(np.c_[PLACES, 1e3 * TOP_S], abs=1e-3)


def test_a_lasso_on_the_crossplot_lights_up_the_map_and_the_section(user, cube):
    top = user.selected
    user.run("interval-map")
    assert user.selected.value.values == pytest.approx(100 + 2 * (AT.inline - 100))
    user.select(top)
    user.run("horizon-map")
    user.run("map-crossplot")
    user.trace([(109, 1.6), (126.8, 1.6), (126.8, 2.04), (109, 2.04)], "results")
    assert np.array_equal(user.selected.value.selected, BRIGHT)
    assert np.array_equal(on_map(user, Image)[0].confidence.T.ravel() == 1, BRIGHT)
    band = next(each for each in user.bench.viewer.view.plot._layers if isinstance(each, Band))
    assert list(band.position[:2]) == [10.5, 23.5]
    user.run("undo")
    assert on_map(user, Image)[0].confidence is None
    user.fill("x", "Top")
    assert user.figure().panels[0].x.label == "Time (ms)"


def test_an_arbitrary_line_is_drawn_on_the_map_or_laid_through_wells(user, cube):
    for trace in (11 * 24 + 20, 2 * 24 + 3):
        user.add(Item(f"W{trace}", Well("W", np.arange(3.0), (), x_m=AT.x_m[trace], y_m=AT.y_m[trace])))
    user.select(cube)
    user.run("arbitrary-line")
    for trace in (2 * 24 + 3, 2 * 24 + 15, 10 * 24 + 15):
        user.click(PLACES[trace], "map")
    viewer = user.bench.viewer
    assert viewer.item is cube and list(viewer.section.traces) == [*range(51, 63), *range(63, 256, 24)]
    horizon = next(each for each in viewer.view.plot._layers if isinstance(each, Line))
    assert horizon.y[0] == pytest.approx(1e3 * TOP_S[51] + 104)
    user.drag(PLACES[10 * 24 + 15], PLACES[6 * 24 + 15], "map")
    assert viewer.section.traces[-1] == 6 * 24 + 15
    user.select(cube)
    user.run("line-through-wells")
    assert {51, 11 * 24 + 20} < set(viewer.section.traces) and viewer.section.number == 2
    user.key(Qt.Key.Key_Z)
    assert viewer.section.traces[-1] == 6 * 24 + 15


def test_a_profile_lines_up_with_the_section_and_either_moves_the_other(user):
    line = user.add(Item("Line", as_stack(np.ones((300, 100), np.float32), 0.004)))
    user.add(Item("Top", horizon_on(line.value.geometry, np.full(300, 0.2)), line.id))
    user.run("horizon-map")

    def apart_px(column):
        places = (user.pixels("viewer", (column, 200)), user.pixels("spectrum", (column + 1, 1)))
        return abs(np.diff([viewport.mapToGlobal(pixel).x() for viewport, (pixel,) in places])[0])

    user.wheel((200, 200), 3)
    assert max(apart_px(170), apart_px(230)) <= 2
    before = np.ptp(user.bench.viewer.view.plot.ranges[0])
    user.wheel((200, 1), 2, "spectrum")
    assert np.ptp(user.bench.viewer.view.plot.ranges[0]) < 0.8 * before
    assert max(apart_px(190), apart_px(210)) <= 2


def test_maps_crossplots_and_lines_are_saved_with_the_project(user, cube, tmp_path):
    for command in ("horizon-map", "map-crossplot", "arbitrary-line"):
        user.run(command)
    user.click(PLACES[51], "map")
    user.click(PLACES[63], "map")
    user.bench.viewer.change_display(band=(5.0, 40.0), agc=True)
    user.run("save", tmp_path / "maps.qdesk")
    user.run("new")
    user.open(tmp_path / "maps.qdesk")
    assert list(user.bench.viewer.section.traces) == list(range(51, 64))
    assert user.bench.viewer.display.band == (5, 40)
    assert not any(map(user.project.is_stale, user.project))
    assert user.project.holding(MapCrossplot)[0].value.y.values == pytest.approx(1 + BRIGHT)
