from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent

from qdesk.gui.launch import application
from qdesk.gui.views.plots.figure import Axis, Band, Figure, Image, Line, Marker, Panel, Text, segments, steps
from qdesk.gui.views.plots.figure_view import FigurePlot


@pytest.fixture
def drawn(qapp, qtbot):
    application()

    def draw(*panels, size=(500, 300)):
        plot = FigurePlot()
        qtbot.addWidget(plot)
        plot.draw(Figure(panels))
        plot.fit_for_print(*size)
        return plot

    return draw


def pixel_of(plot, x, y):
    return plot.mapFromScene(plot.panels[0].vb.mapViewToScene(QPointF(x, y)))


@pytest.mark.parametrize(
    ("limits", "log"),
    [
        *[
            (each, False)
            for each in ((0, 0.045), (-0.011, 0.039), (1510, 2490), (0.6, 2.4), (-3, 3), (7, 19))
        ],
        *[(each, True) for each in ((21, 29), (12, 95), (0.2, 2000), (8, 300))],
    ],
)
@pytest.mark.parametrize("size", [(200, 130), (700, 500)])
def test_every_axis_has_three_labels(drawn, limits, log, size):
    plot = drawn(Panel([], Axis("x", limits, log=log), Axis("y", limits, log=log)), size=size)
    for side in ("bottom", "left"):
        assert len(plot.panels[0].getAxis(side).shown_labels) >= 3, side


def test_labels_at_one_place_move_apart_and_stay_in_the_plot(drawn):
    layers = [Marker(5 + n / 100, "y", text=f"Top {n}") for n in range(3)] + [Text(9.9, 0, "At the corner")]
    panel = drawn(Panel(layers, Axis("x", (0, 10)), Axis("y", (0, 10), down=True))).panels[0]
    places = [label.place for label in panel.layers.annotations.labels()]
    assert len(places) == 4 and all(panel.vb.rect().contains(place) for place in places)
    assert not any(one.intersects(other) for one, other in combinations(places, 2))


def test_only_an_error_bar_that_is_cut_gets_an_arrow(drawn):
    depth_m, low = steps([0, 100], [100, 200], [0.01, 0.05])
    band = Band(depth_m, low, steps([0, 100], [100, 200], [0.1, 0.2255])[1], "y")
    bars = Line(*segments([-0.1, 0.02], [20, 70], [0.1, 0.1], [20, 70]))
    panel = drawn(Panel([band, bars], Axis("1/Q", (0, 0.2)), Axis("Depth", (0, 200), down=True))).panels[0]
    found = [
        (*panel.vb.mapToView(each.tip).toTuple(), each.heading.x())
        for each in panel.layers.annotations.arrows()
    ]
    np.testing.assert_allclose(found, [(0.2, 150, 1), (0, 20, -1)], atol=1e-6)


def test_an_image_fades_by_confidence_blends_colours_and_reads_out(drawn):
    values = np.tile([1.0, 0, 0], (2, 1, 1))
    image = Image(values, [0, 1], [0], levels=(0, 1), confidence=np.array([[1], [0]]), readout="{} {}".format)
    plot = drawn(Panel([image], Axis("x", (-0.5, 1.5)), Axis("y", (-0.5, 0.5))))
    picture = plot.grab().toImage()
    assert [picture.pixelColor(pixel_of(plot, x, 0)).name() for x in (0, 1)] == ["#ff0000", "#ffffff"]
    at, none = pixel_of(plot, 1, 0), Qt.MouseButton.NoButton
    plot.mouseMoveEvent(
        QMouseEvent(QEvent.Type.MouseMove, at, at, none, none, Qt.KeyboardModifier.NoModifier)
    )
    assert plot.readout == "1 0"


def test_an_axis_in_metres_counts_in_feet_when_the_user_does(drawn, monkeypatch):
    monkeypatch.setattr("qdesk.gui.views.units._uses_feet", True)
    axis = drawn(Panel([], Axis("x"), Axis("Depth (m)", (0, 3100), down=True))).panels[0].getAxis("left")
    assert (axis.labelText, axis.shown_labels[-1]) == ("Depth (ft)", "10000")
