import dataclasses
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis
from qdesk.core.data.table import Table
from qdesk.core.data.time_depth import GivesTimeDepth
from qdesk.core.data.well import Curve, Well
from qdesk.io.reading import read_file
from qdesk.model.command_line import command_words
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Item, Recipe
from qdesk.model.joining import join
from qdesk.model.moving import moved, use_time_depth
from qdesk.model.project import Project
from qdesk.model.project_file import read_project
from qdesk.workflows.horizons.well_tie import WELL_TIE
from qdesk.workflows.modelling.comparison import COMPARE_Q
from qdesk.workflows.vsp.profile import VSP_Q

TOPS = Table({"name": np.array(["Sand"]), "depth_m": np.array([500.0]), "time_ms": np.array([480.0])})
SHOTS = Table({"depth_m": np.array([300.0, 900]), "time_ms": np.array([310.0, 820])})
PICKS = Table({"depth_m": np.array([300.0, 900]), "first_break_ms": np.array([155.0, 410])})


def well(name, **head):
    return Item(name, Well(name, np.arange(3.0), (Curve("GR", np.ones(3), role="gamma"),), **head))


def seismic(name, layout, **headers):
    geometry = Geometry(layout, np.arange(1, 4), **{key: np.array(each) for key, each in headers.items()})
    return Item(name, ArraySeismic(np.ones((3, 4)) * [1, -1, 1, -1], SampleAxis(0, 0.004, 4), geometry))


def vsp(name, x_m=0.0):
    return seismic(name, Layout.VSP, receiver_x_m=[x_m] * 3, receiver_y_m=[6e6 * bool(x_m)] * 3)


def line(name, x_m):
    return seismic(name, Layout.LINE, x_m=x_m + np.arange(3) * 25.0, y_m=[6e6] * 3)


def horizon(name, x_m=None):
    places = {"x_m": x_m + np.arange(3) * 25.0, "y_m": np.full(3, 6e6)} if x_m else {}
    return Item(name, Horizon(np.ones(3), np.arange(1, 4), **places))


def opened(*batches):
    project = Project()
    for batch in batches:
        join(project, [project.add(each) for each in batch])
    return project


def result(project, workflow, **inputs):
    recipe = Recipe(workflow.name, choose_inputs(project, workflow, inputs), workflow.settings())
    return project.add(Item(workflow.title, parent=recipe.input_ids()[0], recipe=recipe))


@pytest.mark.parametrize(
    ("batches", "owner", "why"),
    [
        ([[well("L-30")], [well("B-90")], [Item("x L30_tops", TOPS)]], "L-30", "names"),
        ([[Item("x L-30 tops", TOPS)], [well("B-90")], [well("L-30")]], "L-30", "names"),
        ([[well("L-30")], [Item("x L-301 tops", TOPS)]], None, ""),
        ([[well("F-12"), well("F-12 A")], [Item("x F-12 A tops", TOPS)]], "F-12 A", "names"),
        ([[well("A-1")], [Item("x", TOPS), well("B-2")]], "B-2", "together"),
        ([[Item("x", TOPS), well("A-1"), well("B-2")]], None, ""),
        ([[well("A-1")], [Item("x", TOPS)]], None, ""),
        ([[well("A-1", uwi="300-12")], [well("x run 2", uwi="300 12")]], "A-1", "UWI"),
        ([[well("A-1"), well("x B-2")]], None, ""),
        ([[well("A-1", x_m=5e5, y_m=6e6)], [vsp("x", 5e5 + 4)]], "A-1", "positions"),
        ([[well("A-1", x_m=0.0, y_m=0.0)], [vsp("x")]], None, ""),
        ([[well("L-30"), vsp("x safod")]], None, ""),
        ([[well("L-30"), vsp("x")]], "L-30", "together"),
        ([[line("north", 5e5), line("south", 6e5)], [horizon("x", 6e5)]], "south", "positions"),
        ([[line("north", 5e5)], [horizon("x")]], None, ""),
        ([[line("north", 5e5), horizon("x")]], "north", "together"),
    ],
)
def test_an_item_joins_on_evidence_alone(batches, owner, why):
    project = opened(*batches)
    (item,) = (each for each in project if each.name.startswith("x"))
    parent = project.get(item.parent)
    assert (parent and parent.name) == owner and why in item.joined


def test_a_vsp_gets_its_wells_tables_but_not_another_vsps_picks():
    hole, first, second = well("A-1"), vsp("A-1 near"), vsp("A-1 far")
    path = Item("A-1 path", Table({"depth_m": np.array([0.0, 900]), "tvd_m": np.array([0.0, 880])}))
    project = opened([hole, first, second, path])
    picks = project.add(Item("Picks", PICKS, first.id))
    near, far = (choose_inputs(project, VSP_Q, {"vsp": each.id}) for each in (first, second))
    assert (near["first_breaks"], far["first_breaks"]) == ((picks.id,), ())
    assert near["deviation"] == far["deviation"] == (path.id,)


def test_results_follow_check_shots_that_move_and_tops_are_not_taken_for_them():
    first, second, shots = well("A-1"), well("B-2"), Item("Shots", SHOTS)
    project = opened([first, shots], [second, Item("Tops", TOPS)])
    results = [result(project, COMPARE_Q, well=each.id) for each in (first, second)]

    def used():
        return [project.get(each.id).recipe.inputs["check_shots"] for each in results]

    assert used() == [(shots.id,), ()]
    project.edit("Move", moved(project, project.get(shots.id), second))
    assert used() == [(), (shots.id,)]
    project.undo()
    assert used() == [(shots.id,), ()]


def test_a_result_keeps_its_well_when_its_tops_move_to_another():
    first, second, tops, survey = well("A-1"), well("B-2"), Item("Tops", TOPS), line("north", 5e5)
    project = opened([first, tops], [second], [survey])
    tie = result(project, WELL_TIE, seismic=survey.id, well=first.id, tops=tops.id)
    project.edit("Move", moved(project, project.get(tops.id), second))
    assert project.get(tie.id).recipe.inputs["well"] == (first.id,)


@dataclass(frozen=True)
class Tie(GivesTimeDepth):
    def time_depth(self):
        return Table(SHOTS.columns | {"time_ms": SHOTS.columns["time_ms"] + 12})


def test_a_chosen_tie_reaches_the_wells_results_and_their_commands_but_not_itself(tmp_path):
    hole, shots, survey = well("A-1"), Item("Shots", SHOTS), line("north", 5e5)
    project = opened([hole, shots], [survey])
    tie = result(project, WELL_TIE, seismic=survey.id, well=hole.id)
    project.amend(tie := dataclasses.replace(tie, value=Tie()))
    comparison = result(project, COMPARE_Q, well=hole.id)
    use_time_depth(project, hole, tie)
    assert project.get(tie.id).recipe.inputs["check_shots"] == (shots.id,)
    words = command_words(project, project.get(comparison.id), tmp_path)
    written = read_file(Path(words[words.index("--check-shots") + 1]))
    assert written.numbers("time_ms").tolist() == [322, 832]


@pytest.mark.parametrize(
    ("name", "owners"),
    [
        ("project", {"VSP": "Well", "Velocity": "Gathers", "Well": None, "Q model": None}),
        ("further_results", {"VSP": None, "Velocity": "Gathers", "Survey 2": None}),
    ],
)
def test_a_project_of_format_1_gets_the_owners_that_its_results_show(name, owners):
    contents, _ = read_project(Path(__file__).parents[1] / f"gui/saved_projects/format_1/{name}.qdesk")
    names = {item.id: item.name for item in contents.items}
    assert {item.name: names.get(item.parent) for item in contents.items if item.name in owners} == owners
