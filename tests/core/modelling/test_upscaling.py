import numpy as np
import pytest

from qdesk.core.modelling.acoustic import vsp_response
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.upscaling import backus_blocks, calibrate, interval_mean
from tests.synthetic.layered import bedded_logs


def test_a_long_wave_cannot_tell_backus_blocks_from_their_beds():
    soft = np.arange(4001) % 2 == 0
    beds = Layers(
        0.1 * np.arange(4001),
        np.where(soft, 1800.0, 4200),
        np.where(soft, 2000.0, 2600),
        np.where(soft, 1 / 20, 1 / 200),
        reference_hz=30,
    )
    blocks = backus_blocks(beds, 10)
    assert len(blocks) == 40
    f, depth_m = np.array([20.0, 30, 40]), np.array([100.05, 300.05])
    fine = sum(vsp_response(beds, depth_m, f))
    assert blocks.vp_m_s[0] < 0.95 * 200 / np.diff(beds.time_s(depth_m))[0]
    same_floor = (
        np.r_[blocks.top_m, 400],
        *(
            np.r_[getattr(blocks, name), getattr(beds, name)[-1]]
            for name in ("vp_m_s", "density_kg_m3", "inv_qp")
        ),
    )
    coarse = sum(vsp_response(Layers(*same_floor, reference_hz=30), depth_m, f))
    np.testing.assert_allclose(coarse[1] / coarse[0], fine[1] / fine[0], rtol=0.005)


def test_calibration_passes_through_the_first_breaks_and_keeps_the_beds():
    vp, density = bedded_logs(1, 3000, 0.5)
    layers = Layers(0.5 * np.arange(3000), vp, density, np.full(3000, 1 / 40))
    depth_m = np.arange(300.0, 1500, 20)
    time_s = layers.time_s(depth_m) * (1.03 + 2e-5 * depth_m) + 0.008
    tied = calibrate(layers, depth_m, time_s, 40, 200)
    np.testing.assert_allclose(tied.time_s(depth_m, 40), time_s, atol=3e-4)
    np.testing.assert_allclose(np.diff(np.log(tied.vp_m_s)), np.diff(np.log(vp)), atol=1e-3)


def test_interval_means_are_weighted_by_time():
    layers = Layers(np.array([0.0, 100]), np.array([1000.0, 4000]), np.full(2, 2000.0), np.array([0.05, 0]))
    assert interval_mean(layers, layers.inv_qp, np.zeros(1), np.array([200.0])) == pytest.approx(0.04)
