import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.gui.views.plots.figure import Box, Image, Nodes
from qdesk.model.items import Item
from qdesk.model.project_file import contents_of, read_project, write_project
from tests.synthetic.shadow_lines import as_line, cube_of, layered_line, with_body


@pytest.fixture(scope="module")
def line():
    stack = layered_line(104, traces=360, record_s=1.8)
    for centre, t_star_s in ((90, 0.012), (270, 0.007)):
        stack = with_body(stack, np.abs(np.arange(360) - centre), 0.7, 44, 0.12, t_star_s)
    return stack


def drawn(user, kind):
    viewer = user.bench.viewer
    return [layer for layer in viewer._overlay_layers(viewer.section) if isinstance(layer, kind)]


def test_one_button_finds_bodies_and_a_click_and_a_drag_give_evidence_and_q(user, line, tmp_path):
    user.add(Item("Line", line))
    user.run("shadows")
    (image,) = drawn(user, Image)
    assert image.levels[0] == 0 and image.confidence[90, -30] > 0.9 > 0.3 > image.confidence[180].max()
    user.click((270, 1200))
    assert user.headline("spectrum").startswith("Shadow 2 at CDP 2")
    assert [panel.title for panel in user.figure("spectrum").panels] == [
        "Above it",
        "Beneath it",
        "Body less flanks",
    ]
    (base,), body = drawn(user, Nodes), user.selected.value.bodies[1]
    user.drag((base.x[0], base.y[0]), (base.x[0], base.y[0] + 200))
    thickness_ms = user.selected.settings.thickness[1]
    assert thickness_ms == pytest.approx(1e3 * body.thickness_s + 200, abs=15)
    user.hover((270, 1300))
    assert f"Q {thickness_ms / 1e3 / body.t_star_s:.0f} " in user.window.read_out.text()
    write_project(contents_of(user.project), tmp_path / "a.qdesk")
    assert read_project(tmp_path / "a.qdesk")[0].items[-1].value.bodies[1].t_star_s == body.t_star_s


def test_a_dragged_body_is_found_until_its_q_is_too_high(user, line):
    user.add(Item("Line", line))
    user.run("plant-test")
    user.drag((160, 500), (200, 660))
    assert user.headline("spectrum").startswith("Found: 8") and drawn(user, Box)[0].text == "Q 20: found"
    user.fill("q", 900)
    assert user.headline("spectrum").startswith("Not found") and drawn(user, Box)[0].colour == "bad"


def test_attributes_follow_their_settings_on_section_slice_and_horizon(user):
    time_s = 0.004 * np.arange(200)
    tones = np.sin(2 * np.pi * np.where(np.arange(40) < 20, 20, 50)[:, None] * time_s + 0.1)
    cube = cube_of(as_line(tones), 6, noise=0)
    survey = user.add(Item("Cube", cube))
    flat = Horizon(
        np.full(cube.trace_count, 0.4), inline=cube.geometry.inline, crossline=cube.geometry.crossline
    )
    user.add(Item("Top", flat, parent=survey.id))
    user.select(survey)
    user.run("attribute")
    for frequency, expected in ((20, [1, 0]), (50, [0, 1])):
        user.fill("frequency", frequency)
        assert drawn(user, Image)[0].values[[0, -1], 100] == pytest.approx(expected, abs=0.05)
    user.fill("name", "rgb")
    user.bench.recipes.change(user.selected, "Blend", frequencies=(20, 50, 90))
    user.bench.viewer.stepping.go_to("Time slice")
    user.fill("horizon", "Top")
    user.turn_to("Along the horizon", "map")
    on_map = next(layer for layer in user.figure("map").panels[0].layers if isinstance(layer, Image))
    for image in (drawn(user, Image)[0], on_map):
        assert image.values[[0, -1], 0, :2] == pytest.approx(np.eye(2), abs=0.05)
