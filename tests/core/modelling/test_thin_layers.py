import numpy as np
import pytest

from qdesk.core.modelling.acoustic import vsp_response
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.thin_layers import bedding_of, thin_layer_log


def alternating_beds(seed, count, step_m=0.5, bed_m=4.0, contrast=0.08):
    flips = np.random.default_rng(seed).random(count) < step_m / bed_m
    return (
        step_m * np.arange(count),
        np.full(count, 2500.0),
        2200 * np.exp(contrast * (-1.0) ** flips.cumsum()),
    )


def test_alternating_beds_give_their_variance_and_thickness():
    bedding = bedding_of(*alternating_beds(0, 60_000))
    assert bedding.variance == pytest.approx(0.08**2, rel=0.02)
    assert bedding.thickness_m == pytest.approx(4.0, rel=0.2)


def test_the_formula_predicts_the_full_wave_loss():
    depth_m, vp, density = alternating_beds(1, 20_000)
    f = np.linspace(20, 100, 400)
    down, _ = vsp_response(Layers(depth_m, vp, density, 0 * vp), depth_m[-1:], f)
    modelled = -np.log(np.abs(down[0]) * np.sqrt(density[-1] / density[0])) / (np.pi * f * depth_m[-1] / 2500)
    assert modelled.mean() == pytest.approx(bedding_of(depth_m, vp, density).inv_q(f).mean(), rel=0.15)


def test_the_log_is_zero_in_uniform_rock_and_null_where_the_logs_are():
    depth_m, vp, density = alternating_beds(2, 2000)
    density[:800], vp[1500:1510] = 2200, np.nan
    inv_q = thin_layer_log(depth_m, vp, density, 50)
    assert inv_q[:600].max() < 1e-12
    assert np.nanmin(inv_q[1000:]) > 5e-4
    assert np.isnan(inv_q).sum() == 10
