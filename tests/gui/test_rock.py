import lasio
import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QSlider

from qdesk.core.data.table import Table
from qdesk.gui.views.plots.figure import Image, Points
from qdesk.gui.views.rock.track_editor import TrackEditor
from qdesk.gui.views.rock.zone_panel import ZonePanel
from qdesk.model.items import Item
from tests.gui.user import LEFT
from tests.synthetic.rock_wells import (
    BRINE_SAND_M,
    GAS_SAND_M,
    SURVEY_INV_Q,
    between,
    resistivity_well,
    true_logs,
    write_well_las,
)
from tests.synthetic.time_lapse import repeated_surveys

TRUE = true_logs()
GAS, BRINE = (between(TRUE["DEPT"], sand) for sand in (GAS_SAND_M, BRINE_SAND_M))


def dock(user, name):
    return user.window.docks[name].widget()


def around(user, samples):
    """The corners of a box on the crossplot that holds these samples."""
    logs = user.selected.value
    x, y = logs.values("VPVS")[samples], np.log10(logs.values("QRATIO")[samples])
    (left, right), (bottom, top) = (x.min() - 0.025, x.max() + 0.025), (y.min() - 0.04, y.max() + 0.04)
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def lit_depths(user):
    (band,) = dock(user, "logs").plot.layers["selection"].items.values()
    return np.array([band.path().contains(QPointF(1.0, depth_m)) for depth_m in TRUE["DEPT"]])


@pytest.fixture
def well(user, tmp_path):
    return user.open(write_well_las(tmp_path / "well.las", TRUE))


def test_opening_a_well_shows_tracks_and_the_crossplot_and_is_one_step_of_undo(user, well):
    tracks, crossplot = dock(user, "logs").plot, dock(user, "crossplot").plot
    assert tracks.isVisible()
    assert crossplot.isVisible()
    origins = {curve.key: curve.log.origin for strip in tracks.strips for curve in strip.curves}
    assert (origins["VP"], origins["INVQP"], origins["INVQS"]) == ("measured", "modelled", "modelled")
    assert crossplot.figure.panels[0].y.label == "Qs/Qp, modelled"
    user.run("undo")
    assert len(user.project) == 0


def test_a_lasso_lights_up_depths_and_a_drag_on_the_tracks_lights_up_points(user, well):
    user.trace(around(user, GAS), "crossplot")
    assert lit_depths(user)[GAS].all()
    # A row of pixels is two samples high.
    assert not lit_depths(user)[~between(TRUE["DEPT"], GAS_SAND_M, -0.5)].any()
    user.drag((1, 1130), (1, 1160), "logs")
    count = int(dock(user, "crossplot").note.text().split()[0])
    assert count == pytest.approx(BRINE.sum(), abs=4)
    user.click((1, 1020), "logs")
    assert not dock(user, "logs").plot.layers["selection"].items


def test_the_cursor_is_shared(user, well):
    sample = np.flatnonzero(GAS)[30]
    user.hover(
        (well.value.values("VPVS")[sample], np.log10(well.value.values("QRATIO")[sample])), "crossplot"
    )
    assert GAS_SAND_M[0] < user.project.cursor.value.depth_m < GAS_SAND_M[1]
    user.hover((2.5, 1145), "logs")
    assert user.project.cursor.value.depth_m == pytest.approx(1145, abs=0.5)
    assert "Vp " in user.window.read_out.text()


def test_a_zone_is_picked_and_its_slider_updates_the_logs_during_the_drag(user, well):
    user.press("tracks Zone")
    user.drag((1, 1130), (1, 1160), "logs")
    slider = user.window.findChild(ZonePanel).findChild(QSlider)
    QTest.mousePress(slider, LEFT, pos=slider.rect().center())
    QTest.mouseMove(slider, slider.rect().center() + QPointF(slider.width() / 4, 0).toPoint())
    user.bench.settle()
    assert slider.isSliderDown()
    shown = dock(user, "logs").plot.strips[0].well.logs["INVQP"].values
    assert np.median(shown[BRINE]) > 3 * np.median(well.value.values("INVQP")[BRINE])
    QTest.mouseRelease(slider, LEFT)
    user.bench.settle()
    user.drag((1, float(user.selected.settings.zones[0].split(":")[1])), (1, 1180), "logs")
    assert float(user.selected.settings.zones[0].split(":")[1]) == pytest.approx(1180, abs=1)
    for _ in range(3):
        user.run("undo")
    assert user.selected.settings.zones == ()


def test_polygons_make_a_fluid_log(user, well, tmp_path):
    user.press("crossplot Gas")
    user.trace(around(user, GAS), "crossplot")
    user.press("crossplot Brine")
    corners = around(user, BRINE)
    for corner in (*corners, corners[0]):
        user.click(corner, "crossplot")
    user.key(Qt.Key.Key_Escape)
    assert dock(user, "crossplot").tools.current == "Lasso"
    user.run("export", tmp_path / "out.las")
    classes = lasio.read(tmp_path / "out.las")["CLASS"]
    assert np.array_equal(classes == 2, GAS)
    assert (classes[BRINE] == 0).all()
    user.drag(corners[0], (corners[0][0] - 0.1, corners[0][1]), "crossplot")
    assert float(user.selected.settings.polygons[1].split(":")[3]) == pytest.approx(
        corners[0][0] - 0.1, abs=0.01
    )
    user.click(np.mean(corners, axis=0), "crossplot", ctrl=True)
    assert [text.split(":")[0] for text in user.selected.settings.polygons] == ["gas"]


def test_tops_become_zones_and_wells_lie_side_by_side(user, well, tmp_path):
    (tmp_path / "well tops.csv").write_text("name,depth_m\nGas sand,1060\nLower shale,1090\n")
    user.open(write_well_las(tmp_path / "other.las", true_logs(seed=1)), tmp_path / "well tops.csv")
    user.press("zones-from-tops")
    assert user.selected.id == well.id
    assert [text.split(":")[-1] for text in user.selected.settings.zones] == ["Gas sand", "Lower shale"]
    menu = dock(user, "logs").compare_menu
    menu.aboutToShow.emit()
    menu.actions()[0].trigger()
    user.bench.settle()
    assert {strip.well.name for strip in dock(user, "logs").plot.strips} == {"well", "other"}


def test_a_header_edits_its_track_and_the_project_keeps_the_view(user, well, tmp_path):
    plot = dock(user, "logs").plot
    user.wheel((1, 1075), 3, "logs")
    corner = plot.mapFromScene(plot.header.scenePos() + QPointF(20, 10))
    QTest.mouseClick(plot.viewport(), LEFT, pos=corner)
    editor = user.window.findChild(TrackEditor)
    _, _, right, log = editor.rows[0]
    right.selectAll()
    QTest.keyClicks(right, "2")
    QTest.keyClick(right, Qt.Key.Key_Return)
    log.click()
    editor.hide()
    user.bench.settle()
    view_m = plot.view_m
    assert view_m[1] - view_m[0] < 150
    user.run("save", tmp_path / "wells.qdesk")
    user.run("new")
    user.open(tmp_path / "wells.qdesk")
    assert plot.view_m == view_m
    assert (plot.strips[0].curves[0].ends[1], plot.strips[0].curves[0].logarithmic) == (2, True)


def test_a_well_without_porosity_shows_its_own_curves_and_offers_a_prediction(user, tmp_path):
    user.open(write_well_las(tmp_path / "gamma.las", TRUE, ["GR"]))
    assert "no porosity curve" in dock(user, "logs").notice.text()
    assert dock(user, "logs").plot.strips[0].curves[0].log.label == "GR"
    user.press("remedy")
    assert np.isfinite(user.selected.value.values("INVQP")).all()


def test_measured_q_joins_the_crossplot(user, well):
    columns = {"top_m": 1061, "base_m": 1089, "inv_q": 0.07, "inv_q_low": 0.06, "inv_q_high": 0.08}
    columns |= {"inv_qs": 0.02, "inv_qs_low": 0.015, "inv_qs_high": 0.025}
    table = Table({name: np.array([float(value)]) for name, value in columns.items()})
    user.add(Item("VSP", table, parent=well.parent))
    user.select(well)
    layers = dock(user, "crossplot").plot.figure.panels[0].layers
    (point,) = (layer for layer in layers if isinstance(layer, Points) and "measured" in layer.label)
    assert point.y == pytest.approx([3.5])
    user.press("fluid-call")
    assert user.selected.value.table().numbers("p_gas") > 0.9
    assert user.headline().startswith("1061–1089 m: gas")
    user.turn_to("Calibration")
    assert "simulated rocks" in user.headline()


def test_time_lapse_gives_a_table_and_maps(user):
    surveys, horizons = repeated_surveys(36, 0.005, crosslines=6, inv_q=SURVEY_INV_Q[:5:4])
    for number, each in enumerate((*surveys, *horizons)):
        user.add(Item(f"Data {number}", each))
    user.run("time-lapse")
    user.press("compute")
    user.turn_to("Map: Change of Sw, lower branch")
    (image,) = (layer for layer in user.figure().panels[0].layers if isinstance(layer, Image))
    assert image.values == pytest.approx(np.full((6, 6), 0.18), abs=0.05)
    for page in user.bench.pages.of(user.selected):
        user.turn_to(page.title)
    assert user.bench.pages.docks["results"].view.table.table.has("sw", "sw_other", "sw_change_low")


def test_saturation_follows_its_settings(user, tmp_path):
    (tmp_path / "q.csv").write_text("inv_q\n0.0674\n")
    user.open(tmp_path / "q.csv")
    user.press("saturation")
    assert user.selected.value.table().numbers("sw") == pytest.approx([0.29], abs=0.001)
    user.fill("swirr", 0.4)
    assert "0.158" in user.headline()


@pytest.mark.parametrize(
    ("intervals", "is_mapped"), [((1, 1, 1), True), ((1, 2, 3), False), (("sand", "sand", "shale"), True)]
)
def test_saturation_is_mapped_only_if_the_interval_shown_has_several_places(user, intervals, is_mapped):
    columns = {"x_m": [0.0, 50, 90], "interval": intervals, "inv_q": [0.06, 0.05, 0.04]}
    user.add(Item("Q", Table({name: np.array(values) for name, values in columns.items()})))
    user.press("saturation")
    assert ("Map: 1/Q" in [page.title for page in user.bench.pages.of(user.selected)]) == is_mapped


def test_a_zones_own_rock_turns_its_modelled_loss_back_into_its_saturation(user, well):
    user.press("tracks Zone")
    user.drag((1, 1062), (1, 1088), "logs")
    user.add(Item("Q", Table({"inv_q": np.median(well.value.values("INVQP")[GAS], keepdims=True)})))
    user.press("saturation")
    user.press("rock-from-zone")
    assert user.selected.value.table().numbers("sw") == pytest.approx([0.6], abs=0.02)


@pytest.mark.parametrize("control", ["header", "menu", "editor"])
def test_a_click_on_the_tracks_just_after_their_well_has_gone_does_nothing(user, well, control):
    tracks = dock(user, "logs")
    tracks.tracks_menu.aboutToShow.emit()
    clicks = {
        "header": lambda: tracks.plot.header.clicked.emit(0, tracks.pos()),
        "menu": tracks.tracks_menu.actions()[-1].trigger,
        "editor": user.window.findChild(TrackEditor).removed.emit,
    }
    while user.project.undo_label:
        user.project.undo()
    views = dict(user.project.views)
    clicks[control]()
    assert user.project.views == views and not user.window.findChild(TrackEditor).isVisible()


def test_resistivity_is_offered_and_its_water_line_is_dragged_and_fitted(user):
    user.add(Item("Well", resistivity_well()[0]))
    user.press("remedy")
    at = np.log10([user.selected.value.water_line.resistivity_ohm_m(0.25), 0.25])
    during = []
    user.drag(at, at - [0.3, 0], "results", midway=lambda: during.append(user.selected.settings.water.rw))
    assert during[0] < 0.045
    shown = dock(user, "logs").plot.strips[0].well.logs["SW"].values
    # Half the Rw gives √½, and then gas takes a tenth off the density porosity.
    assert np.median(shown[BRINE]) == pytest.approx(0.786, abs=0.03)
    user.press("tracks Zone")
    user.drag((1, 1132), (1, 1158), "logs")
    user.press("fit-water-line")
    assert user.selected.value.water_line.rw_ohm_m == pytest.approx(0.05, rel=0.01)
    user.fill("fluid", "gas")
    assert "as logged" in [
        getattr(each, "label", "") for each in dock(user, "crossplot").plot.figure.panels[0].layers
    ]
    user.press("mechanisms")
    user.turn_to("Against saturation")
    assert user.headline().startswith("Gas at 30 Hz")


def test_a_polygon_drawn_on_the_inverse_ratio_keeps_its_meaning(user, well):
    user.press("inverse ratio")
    assert dock(user, "crossplot").plot.figure.panels[0].y.label == "Qp/Qs, modelled"
    user.press("crossplot Gas")
    user.trace([(x, -y) for x, y in around(user, GAS)], "crossplot")
    assert "log(QRATIO)" in user.selected.settings.polygons[0]
    assert np.array_equal(user.selected.value.values("CLASS") == 2, GAS)
