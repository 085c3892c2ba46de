import dataclasses
import shlex
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.io.reading import read_file
from qdesk.model.items import Item
from tests.gui.surveys import write_vsp
from tests.synthetic.cmp_gathers import THREE
from tests.synthetic.layered import BeddedWell
from tests.synthetic.rock_wells import true_logs, write_well_las

EARTH = BeddedWell(2, (100, 600, 1100), (50, 30), scatter=0.09)


def copied_words(user):
    user.run("copy-command")
    return shlex.split(QApplication.clipboard().text())


def pages_drawn(user, item):
    return repr([page.show(item) for page in user.bench.pages.of(item) if page.dock == "results"])


def test_a_vsp_and_another_well_share_nothing_until_one_is_dragged_to_the_other(user, tmp_path):
    vsp = user.open(write_vsp(tmp_path / "safod.sgy"))
    user.press("vsp-q")
    profile = user.selected
    tops = Table({"name": np.array(["Wyandot", "Dawson"]), "depth_m": np.array([500.0, 900])})
    well = user.add(Item("L-30", EARTH.well()), Item("L-30 tops", tops))
    assert "“L-30 tops” was put under “L-30”, because both names" in user.question
    assert "Does “safod” belong to “L-30”?" in user.question
    user.answer("No")
    assert not user.question and user.project.get(vsp.id).parent is None
    assert "Wyandot" not in pages_drawn(user, user.project.get(profile.id))
    assert user.project.get(profile.id).value is profile.value

    def compared():
        user.select(well)
        user.run("compare-q")
        return user.selected.recipe.inputs["vsp"]

    assert compared() == ()
    user.drag_item(vsp, well)
    assert user.project.get(vsp.id).parent == well.id and compared() == (profile.id,)
    assert "Wyandot" in pages_drawn(user, user.project.get(profile.id))
    user.drag_item(vsp, None)
    assert user.project.get(vsp.id).parent is None


def test_gathers_never_run_with_another_surveys_velocities(user):
    first = user.add(Item("Gulf", THREE.survey(3, 0.03)))
    velocity = user.add(Item("Picked", THREE.velocity_table(), first.id))
    second = user.add(Item("Viking", THREE.survey(3, 0.03)))
    user.run("cmp-q")
    assert user.selected.parent == second.id and user.selected.value is None
    assert "“Viking” has nothing of its own for “Velocity”" in user.bench.inspector.view.summary.text()
    user.drag_item(velocity, second)
    assert [each.recipe.inputs["velocity"] for each in user.project if each.recipe] == [(velocity.id,)]


def test_a_well_dragged_into_place_has_that_place_in_every_job(user):
    line = user.add(Item("Line", EARTH.line(40, noise=0.03)))
    well = user.add(Item("Well", dataclasses.replace(EARTH.well(), x_m=None, y_m=None)))
    user.run("well-tie")
    tie = user.selected.value
    top_ms = 1e3 * tie.time_s[np.argmax(np.isfinite(tie.values))]
    user.drag((tie.traces[0], top_ms), (1, top_ms))
    cdp = line.value.geometry.cdp[1]
    user.run("reflection-split")
    split = user.selected
    assert split.value is not None and split.basis.recipe.settings.at == (cdp,)
    user.run("compare-q")
    assert user.selected.value is not None and user.selected.recipe.inputs["seismic"] == (split.id,)
    words = copied_words(user)
    assert words[words.index("--at") + 1] == str(cdp)
    user.select(well)
    user.fill("on Line", cdp + 3)
    assert user.project.get(split.id).basis.recipe.settings.at == (cdp + 3,)


def test_the_wells_panel_gives_its_position_and_datum_to_the_command(user, tmp_path):
    logs = user.open(write_well_las(tmp_path / "well.las", true_logs()))
    well = user.project.get(logs.parent)
    user.select(well)
    head = {"x_m": 512345.5, "y_m": 6123456.0, "kb_m": 31.5, "ground_m": -80.0, "reference_m": 0.0}
    for name, value in head.items():
        user.fill(name, value)
    user.select(logs)
    written = read_file(Path(copied_words(user)[2]))
    assert isinstance(written, Well) and {name: getattr(written, name) for name in head} == head
    assert user.project.get(well.id).source == well.source


def test_monitors_opened_with_their_vsp_are_used_and_other_traces_are_not(user, shared_data):
    folder = shared_data / "vsp" / "troubles"
    names = ("source_scatter.sgy", "source_scatter_monitor.sgy")
    user.open(*(folder / name for name in names), shared_data / "seismic" / "f3_cube.sgy")
    vsp, monitors, cube = user.project
    assert (monitors.parent, cube.parent) == (vsp.id, None)
    user.select(vsp)
    user.press("vsp-q")
    assert user.selected.recipe.inputs["monitor"] == (monitors.id,)
