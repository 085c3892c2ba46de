import numpy as np
import pytest
import segyio
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QSlider, QWidget

from qdesk.core.data.horizon import Horizon
from qdesk.core.horizons.editing import horizon_on
from qdesk.core.qmodel.model import QModel
from qdesk.gui.views.plots.figure import Box, Nodes
from qdesk.io.segy import write_segy
from qdesk.model.items import Item
from tests.gui.surveys import write_line
from tests.synthetic.attenuated import lossy_line


@pytest.fixture(scope="module")
def line_path(tmp_path_factory):
    path = tmp_path_factory.mktemp("line") / "line.sgy"
    write_segy(lossy_line(q=60), path)
    return path


@pytest.fixture
def started(user, line_path):
    user.open(line_path)
    user.press("compensate")
    return user


def shown(user):
    return user.bench.viewer.comparison.version.seismic.traces.read(slice(None))


def dots(user):
    return next(layer for layer in user.figure().panels[0].layers if isinstance(layer, Nodes))


def test_a_slider_redraws_during_the_drag_and_is_one_step_of_undo(started):
    user, before = started, shown(started)
    slider = user.bench.inspector.view.findChild(QWidget, "q").findChild(QSlider)
    grip = QPoint(slider.width() // 2, slider.height() // 2)
    QTest.mousePress(slider, Qt.MouseButton.LeftButton, pos=grip)
    sizes = []
    for step in (5, 10):
        QTest.mouseMove(slider, grip - QPoint(step, 0))
        user.bench.settle()
        sizes.append(shown(user).std())
    QTest.mouseRelease(slider, Qt.MouseButton.LeftButton, pos=grip - QPoint(10, 0))
    assert before.std() < sizes[0] < sizes[1]
    user.run("undo")
    assert user.selected.settings.q == 100


def test_the_file_holds_what_was_previewed_under_the_same_headers(started, line_path, tmp_path):
    user = started
    user.fill("q", 60)
    previewed = shown(user)
    user.dialogs.files = [tmp_path / "out.sgy"]
    user.press("compute")
    with (
        segyio.open(tmp_path / "out.sgy", ignore_geometry=True) as new,
        segyio.open(line_path, ignore_geometry=True) as old,
    ):
        np.testing.assert_allclose(new.trace.raw[:], previewed, atol=1e-5)
        assert new.header[5].buf == old.header[5].buf
    assert not user.project.is_stale(user.selected)


def test_remaining_q_becomes_a_result_that_agrees_with_its_page(started):
    user = started
    user.turn_to("Remaining Q", "spectrum")
    shown = user.headline("spectrum")
    user.run("remaining-q")
    assert shown.startswith(user.selected.value.summary)


def test_the_gain_is_shown_before_anything_is_written(started):
    started.turn_to("Gain", "spectrum")
    (image,) = started.figure("spectrum").panels[0].layers
    frequency_hz, at = float(started.headline("spectrum").split()[3]), np.searchsorted(image.y, 500)
    assert image.values[3, at] == pytest.approx(8.686 * np.pi * frequency_hz * image.y[at] / 1e5, rel=0.01)


def test_the_windows_show_the_band_widen_and_the_scan_finds_the_q(started):
    user = started
    old_hz, new_hz = (int(band.split("–")[1].split()[0]) for band in user.headline("spectrum").split("→"))
    assert new_hz > old_hz + 8
    user.fill("max_gain", 50)
    user.fill("q", 120)
    user.turn_to("Remaining Q", "spectrum")
    assert "some loss is left" in user.headline("spectrum")
    user.turn_to("Q scan", "spectrum")
    assert user.figure("spectrum").panels[5].title.startswith("Q 60")
    user.click((10, 1200), ("spectrum", 5))
    assert user.selected.settings.q == 60
    user.turn_to("Remaining Q", "spectrum")
    assert "no loss is seen" in (earlier := user.headline("spectrum"))
    section = user.bench.viewer.section
    box = [each for each in user.bench.viewer._overlay_layers(section) if isinstance(each, Box)][-1]
    middle = ((box.left + box.right) / 2, (box.top + box.bottom) / 2)
    user.drag(middle, (middle[0] - 5, middle[1] + 200))
    assert user.headline("spectrum") != earlier


def test_a_model_is_drawn_by_mouse_and_drives_the_preview(started):
    user, flat = started, shown(started)
    compensation = user.selected
    user.run("q-model")
    assert user.selected.id == compensation.id
    assert user.selected.settings.q is None
    np.testing.assert_allclose(shown(user), flat, atol=1e-4)
    (model,) = user.project.inputs(user.selected, "q_model")

    user.click((np.log10(20), 800), "results")
    user.drag((2, dots(user).y[1]), (np.log10(40), dots(user).y[1]), "results")
    user.drag((np.log10(500), 800), (np.log10(500), 1200), "results")
    settings = user.project.get(model.id).settings
    assert settings.q == pytest.approx((100, 40), rel=0.05)
    assert settings.tops == pytest.approx((0, 1200), abs=20)
    np.testing.assert_allclose(shown(user)[:, :550], flat[:, :550], atol=1e-3)
    assert shown(user)[:, 750:].std() > 1.2 * flat[:, 750:].std()

    user.click((np.log10(500), 1400), "results", ctrl=True)
    assert user.project.get(model.id).settings.q == (100,)
    user.fill("q", 70)
    assert user.project.inputs(user.selected, "q_model") == []


def test_editing_a_result_leaves_it_and_makes_a_copy(user, line_path, tmp_path):
    (tmp_path / "q.csv").write_text("top_ms,base_ms,inv_q\n0,900,0.01\n900,1800,0.02\n")
    user.open(line_path)
    result = user.open(tmp_path / "q.csv")
    user.press("compensate")
    user.drag((np.log10(50), dots(user).y[1]), (np.log10(20), dots(user).y[1]), "results")
    (copy,) = user.project.inputs(user.selected, "q_model")
    assert isinstance(copy.value, QModel)
    assert copy.value.inv_q[0, 1] == pytest.approx(1 / 20, rel=0.05)
    assert user.project.get(result.id).value is result.value
    user.run("undo")
    assert user.project.inputs(user.selected, "q_model")[0].id == result.id


def test_a_ticked_horizon_bounds_a_new_layer(user, line_path):
    line = user.open(line_path)
    top_s = np.linspace(0.6, 1.0, 96)
    horizon = user.add(Item("Top", Horizon(top_s, cdp=1 + np.arange(96)), line.id))
    user.run("q-model")
    user.bench.recipes.set_input(user.selected, "horizons", (horizon.id,))
    user.bench.settle()
    user.drag((2, dots(user).y[1]), (np.log10(30), dots(user).y[1]), "results")
    model = user.selected.value
    np.testing.assert_allclose(model.top_s[:, 1], top_s)
    np.testing.assert_allclose(1 / model.inv_q[0], (100, 30), rtol=0.05)


def test_a_setting_that_cannot_work_is_said_and_the_window_carries_on(started):
    user = started
    user.fill("from_time", 9000)
    assert user.bench.viewer.comparison.version is None
    labels = user.bench.inspector.view.findChildren(type(user.bench.inspector.view.status))
    assert any("Start it earlier" in label.text() and label.isVisible() for label in labels)
    user.fill("from_time", "")
    assert shown(user).any()


def test_stepping_moves_the_cube_on_screen_and_not_the_compensations_input(user, tmp_path):
    user.open(write_line(tmp_path / "cube.sgy", crosslines=12))
    user.press("compensate")
    user.dialogs.files = [tmp_path / "out.sgy"]
    user.press("compute")
    written, viewer = user.selected, user.bench.viewer
    user.add(Item("Top", horizon_on(written.value.geometry, np.full(120, 0.3)), written.id))
    first = viewer.section.number
    user.run("next-section")
    assert (viewer.item.id, viewer.section.number) == (written.id, first + 1)
