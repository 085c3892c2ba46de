import numpy as np

from qdesk.core.data.table import Table
from qdesk.model.items import Item
from tests.synthetic.gas_pockets import Reflector, Survey

SURVEY = Survey(
    (),
    (Reflector(300), Reflector(600)),
    40,
    length_m=1200,
    offsets_m=(100, 250, 400),
    record_s=0.9,
    noise=0.01,
)


def test_the_image_is_compared_with_and_without_q_and_its_gathers_are_kept(user, tmp_path):
    user.add(Item("Gathers", SURVEY.gathers()))
    user.add(Item("Velocity", SURVEY.velocity_table()))
    user.add(Item("Q", Table({"top_ms": np.zeros(1), "q": np.array([40.0])})))
    user.run("migrate")
    user.press("compute")
    result, viewer = user.selected.value, user.bench.viewer
    assert viewer.section.seismic is result and viewer.comparison.version.seismic is result.without_q
    user.click((12, 590))
    assert user.headline() == "Image gather at CDP 13" and "at 600 m" in user.headline("spectrum")
    with_q, without_q = (layer.y[24] for layer in user.figure("spectrum").panels[0].layers[1:])
    assert with_q > 2.5 * without_q
    user.press("unpack-migration")
    assert viewer.section.direction == "Gather" and len(viewer.section.traces) == 3
    user.run("save", tmp_path / "image.qdesk")
    user.run("new")
    user.open(tmp_path / "image.qdesk")
    (reopened,) = user.project.holding(type(result))
    assert np.array_equal(reopened.value.without_q.samples, result.without_q.samples)
