import dataclasses

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from qdesk.core.settings import Steps
from qdesk.model.items import Item
from qdesk.workflows.modelling.gather_model import GATHER_MODEL, GatherModelSettings
from qdesk.workflows.modelling.sources import Ricker
from tests.synthetic.layered import BeddedWell

EARTH = BeddedWell(2, (100, 600, 1100), (50, 30), scatter=0.09)
SMALL_GATHER = GatherModelSettings(Steps(0, 400, 100), wavelet=Ricker(10), dt=8)


def type_in_table(user, row, column, text, dock="spectrum"):
    table = user.bench.pages.docks[dock].view.table
    cell = table.model().index(row, column)
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(cell).center())
    user.bench.settle()
    if text:
        table.model().setData(cell, text, Qt.ItemDataRole.EditRole)
        user.bench.settle()


def test_a_synthetic_vsp_follows_its_settings(user):
    user.add(Item("Well", EARTH.well(top_m=80)))
    user.press("vsp-model")
    assert user.bench.viewer.item.id == user.selected.id
    lossy = np.abs(user.selected.value.samples[-1]).max()
    user.fill("q", "inf")
    assert np.abs(user.selected.value.samples[-1]).max() > 1.3 * lossy
    user.fill("block", 10)
    assert user.headline() == "116 layers"


def test_layers_are_typed_dragged_split_and_deleted(user):
    user.run("gather-model")
    user.bench.recipes.set_settings(user.selected, SMALL_GATHER, "Small")
    user.bench.settle()
    type_in_table(user, 0, 1, "2200")
    assert user.selected.value.layers.numbers("vp_m_s")[0] == 2200
    user.press("split-layer")
    assert list(user.selected.value.layers.numbers("thickness_m")[:2]) == [250, 250]
    user.press("delete-layer")
    user.turn_to("Earth")
    user.drag((1.5, 250), (1.5, 400), "results")
    assert user.selected.value.layers.numbers("thickness_m")[:2] == pytest.approx([400, 250], abs=5)
    user.click((1.5, 1000), "results")
    user.turn_to("Amplitude against offset")
    assert user.headline() == "The reflection from 1070 m"
    type_in_table(user, 1, 2, "fast")
    assert "needs a number" in user.notice


def test_editing_a_gather_of_logs_gives_it_a_table_and_keeps_its_times(user):
    well = user.add(Item("Well", EARTH.well()))
    user.bench.recipes.create(GATHER_MODEL, dataclasses.replace(SMALL_GATHER, block=300), layers=well.id)
    user.bench.settle()
    before = user.selected.value
    type_in_table(user, 3, 5, "77")
    assert user.project.inputs(user.selected, "layers")[0].value.numbers("qs")[3] == 77
    np.testing.assert_allclose(user.selected.value.samples, before.samples, atol=0.01 * before.samples.max())


def test_reflections_are_split_and_compared_with_the_logs(user):
    well = EARTH.well()
    loss = dataclasses.replace(well.curves[0], mnemonic="INVQP", values=1 / EARTH.layer_q, role="")
    user.add(Item("Well", dataclasses.replace(well, curves=(*well.curves, loss), x_m=100.0, y_m=0.0)))
    user.add(Item("Line", EARTH.line(40, noise=0.03)))
    user.run("reflection-split")
    top_ms = user.selected.value.rows.numbers("top_ms")[0]
    user.drag((0.5, top_ms), (0.5, 260), "results")
    assert user.selected.value.rows.numbers("top_ms")[0] == pytest.approx(260, abs=5)
    user.press("compare-q")
    assert float(user.headline().split("= ")[1].split()[0]) == pytest.approx(1, abs=0.25)
