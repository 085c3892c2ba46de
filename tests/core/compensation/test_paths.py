import numpy as np
import pytest

from qdesk.core.compensation.paths import Paths
from qdesk.core.compensation.vsp_velocity import layers_of_first_breaks
from qdesk.core.data.positions import Positions
from qdesk.core.data.seismic import Geometry, SampleAxis
from qdesk.core.modelling.layers import Layers
from qdesk.core.qmodel.model import QModel
from qdesk.core.velocity.model import VelocityModel
from tests.synthetic.attenuated import ray

AXIS = SampleAxis(0.0, 0.002, 2500)
HEIGHT_M, VP, VS = (
    np.array([600.0, 500, 700, 900]),
    np.array([1800.0, 2200, 2700, 3300]),
    np.array([600.0, 1000, 1400, 1900]),
)
QP, QS = np.array([500.0, 30, 120, 60]), np.array([40.0, 25, 80, 50])
TOP_M = np.r_[0, np.cumsum(HEIGHT_M)[:-1]]
TOP_S = np.r_[0, np.cumsum(2 * HEIGHT_M / VP)[:-1]]
LAYERS = Layers(TOP_M, VP, np.ones(4), 1 / QP, VS, 1 / QS)
MODEL, S_MODEL = QModel.layered(TOP_S, QP), QModel.layered(TOP_S, QS)


def at(rows, trace, time_s):
    return np.interp(time_s, AXIS.values(), rows[trace % len(rows)])


def gather(*offset_m, **more):
    return Geometry("gathers", np.ones(len(offset_m), int), offset_m=np.array(offset_m, float), **more)


def legs(layers, wave):
    kinds = {"p": (VP, QP), "s": (VS, QS)}
    speeds, qs = (np.concatenate([kinds[leg][n][:layers] for leg in wave]) for n in (0, 1))
    return np.tile(HEIGHT_M[:layers], 2), speeds, qs


def test_a_stack_counts_from_its_start_horizon_and_follows_a_model_that_varies_sideways():
    line = Geometry("line", np.array([10, 20, 30]))
    model = QModel(np.array([[0.01], [0.03]]), np.zeros((1, 1)), None, Positions(cdp=np.array([10, 30])))
    start_s = np.array([0.2, 0.5, 0.9])
    rows = Paths(AXIS, line, model, start_s=start_s, q_scale=2).t_star_s(slice(None))
    wanted = np.maximum(AXIS.values() - start_s[:, None], 0) * np.array([[0.01], [0.02], [0.03]]) / 2
    np.testing.assert_allclose(rows, wanted, atol=3e-6)


def test_a_delayed_record_has_the_loss_of_the_time_before_it():
    rows = Paths(SampleAxis(1.0, 0.004, 100), Geometry("line", np.arange(5)), QModel.constant(50)).t_star_s(
        slice(None)
    )
    np.testing.assert_allclose(rows, [(1 + 0.004 * np.arange(100)) / 50], rtol=1e-5)


@pytest.mark.parametrize("wave", ["pp", "ps", "ss"])
def test_gathers_follow_the_bent_ray_with_each_leg_at_its_own_q(wave):
    offsets_m = (0, -700, 1500)
    rows = Paths(AXIS, gather(*offsets_m), MODEL, S_MODEL, velocity=LAYERS, wave=wave).t_star_s(slice(None))
    for trace, offset_m in enumerate(offsets_m):
        for layers in (2, 3):
            time_s, t_star_s = ray(*legs(layers, wave), abs(offset_m))
            assert at(rows, trace, time_s) == pytest.approx(t_star_s, rel=0.02)


def test_components_choose_the_wave():
    geometry = gather(900, 900, component=np.array([0, 1]))
    rows = Paths(AXIS, geometry, MODEL, S_MODEL, velocity=LAYERS, wave="by-component").t_star_s(slice(None))
    for trace, wave in enumerate(["pp", "ps"]):
        time_s, t_star_s = ray(*legs(3, wave), 900)
        assert at(rows, trace, time_s) == pytest.approx(t_star_s, rel=0.02)


def test_a_converted_stack_shares_its_time_by_vp_vs():
    paths = Paths(
        AXIS, Geometry("line", np.arange(2)), QModel.constant(100), QModel.constant(40), vp_vs=3, wave="ps"
    )
    assert at(paths.t_star_s(slice(None)), 0, 2.0) == pytest.approx(0.5 / 100 + 1.5 / 40)


def test_a_model_in_depth_is_placed_by_the_velocities():
    velocity = VelocityModel("time", np.array([[0.0, 5.0]]), np.array([[2000.0, 2000.0]]), {})
    model = QModel(np.array([[0, 0.02]]), None, np.array([[0.0, 500.0]]))
    rows = Paths(AXIS, gather(0, 2000), model, velocity=velocity).t_star_s(slice(None))
    assert at(rows, 0, 1.5) == pytest.approx(0.02, rel=0.01)
    assert at(rows, 1, np.hypot(1.5, 1)) == pytest.approx(0.02 * np.hypot(1.5, 1) / 1.5, rel=0.01)


def test_after_nmo_the_stretch_multiplies_the_loss():
    velocity = VelocityModel("time", np.array([[0.0, 5.0]]), np.array([[2000.0, 2000.0]]), {})
    rows = Paths(AXIS, gather(2000), QModel.constant(50), velocity=velocity, nmo_applied=True).t_star_s(
        slice(None)
    )
    recorded_s = np.hypot(1.5, 1)
    assert at(rows, 0, 1.5) == pytest.approx(recorded_s / 50 * recorded_s / 1.5, rel=0.01)


@pytest.mark.parametrize("offset_m", [0.0, 600.0])
def test_a_vsp_has_the_loss_of_the_direct_wave_and_then_of_each_reflection(offset_m):
    vsp = Geometry(
        "vsp", np.arange(2), receiver_depth_m=np.array([1400.0, 800]), offset_m=np.full(2, offset_m)
    )
    rows = Paths(AXIS, vsp, MODEL, S_MODEL, velocity=LAYERS).t_star_s(slice(None))
    direct_s, direct_t_star_s = ray([600, 200], VP[:2], QP[:2], offset_m)
    assert at(rows, 1, direct_s) == pytest.approx(direct_t_star_s, rel=0.02)
    order = [0, 1, 2, 2, 1]
    time_s, t_star_s = ray([600, 500, 700, 700, 300], VP[order], QP[order], offset_m)
    assert at(rows, 1, time_s) == pytest.approx(t_star_s, rel=0.02)

    converted = Paths(AXIS, vsp, MODEL, S_MODEL, velocity=LAYERS, wave="ps").t_star_s(slice(None))
    time_s, t_star_s = ray(
        [600, 500, 700, 700, 300], [*VP[:3], *VS[2:0:-1]], [*QP[:3], *QS[2:0:-1]], offset_m
    )
    assert at(converted, 1, time_s) == pytest.approx(t_star_s, rel=0.02)

    down = Paths(AXIS, vsp, MODEL, velocity=LAYERS, downgoing=True).t_star_s(slice(None))
    assert at(down, 1, 3 * direct_s) == pytest.approx(3 * direct_t_star_s, rel=0.02)


def test_first_breaks_give_times_that_a_few_wild_picks_do_not_move():
    depth_m = np.arange(2400.0, 200, -20)
    picks_s = LAYERS.time_s(depth_m)
    spoiled_s = picks_s.copy()
    spoiled_s[[5, 40, 77]] = 0.01, np.nan, 3.0
    np.testing.assert_allclose(
        layers_of_first_breaks(depth_m, spoiled_s).time_s(depth_m), picks_s, atol=0.012
    )
