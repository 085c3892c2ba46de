import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.core.modelling.acoustic import Physics, model_vsp, reflection_trace, vsp_response
from qdesk.core.modelling.layers import Layers
from qdesk.core.wavelets import minimum_phase, ormsby, ricker
from tests.synthetic.layered import bedded_logs, haskell_vsp, late_ricker

DT = 0.001
FOOT = 0.3048


def earth(top_m, vp, density, q=np.inf, **rest):
    columns = (np.array(values, float) for values in (top_m, vp, density))
    return Layers(*columns, np.ones(len(top_m)) / q, **rest)


def arrivals(*events, count=1000):
    return sum(size * late_ricker(30, DT, 8 * count, time_s) for size, time_s in events)[:count]


def bedded(seed, count=1500, q=np.inf, **rest):
    return earth(FOOT * np.arange(count), *bedded_logs(seed, count), q, **rest)


@pytest.mark.parametrize("dispersion", ["futterman", "kjartansson"])
def test_half_space_is_the_constant_q_response(dispersion):
    f, time_s, q = np.linspace(1, 200, 50), 0.4, 30
    down, up = vsp_response(earth([0], [2000], [2100], q, dispersion=dispersion), np.array([800.0]), f)
    if dispersion == "futterman":
        exponent = -2j * np.pi * f * time_s + time_s / q * (2j * f * np.log(f / 12_500) - np.pi * f)
    else:
        gamma = np.arctan(1 / q) / np.pi
        exponent = -2 * np.pi * f * time_s * (f / 12_500) ** -gamma * (1j + np.tan(np.pi * gamma / 2))
    np.testing.assert_allclose(down[0], np.exp(exponent), rtol=1e-8)
    assert not up.any()


def test_one_interface():
    r = (4.0 - 7.2) / (4.0 + 7.2)
    layers = earth([0, 400], [2000, 3000], [2000, 2400])
    fields = model_vsp(layers, np.array([700.0, 100.0]), ricker(30, DT), 1000)
    np.testing.assert_allclose(fields.total[0], arrivals((1 + r, 0.3)), atol=1e-6)
    np.testing.assert_allclose(fields.down[1], arrivals((1, 0.05)), atol=1e-6)
    np.testing.assert_allclose(fields.up[1], arrivals((r, 0.35)), atol=1e-6)
    np.testing.assert_allclose(reflection_trace(layers, ricker(30, DT), 1000), arrivals((-r, 0.4)), atol=1e-6)


@pytest.mark.parametrize("multiples", [True, False])
@pytest.mark.parametrize("loss", [True, False])
def test_one_layer_rings_as_the_switches_say(multiples, loss):
    r1, r2 = (4 - 10) / (4 + 10), (10 - 5) / (10 + 5)
    layers = earth([0, 200, 400], [2000, 4000, 2500], [2000, 2500, 2000])
    fields = model_vsp(layers, np.array([0.0, 650.0]), ricker(30, DT), 1000, Physics(multiples, loss))
    bounces = range(12 if multiples else 1)
    through, back = ((1 + r1) * (1 + r2), 1 - r1**2) if loss else (1, 1)
    down = arrivals(*((through * (-r1 * r2) ** n, 0.25 + 0.1 * n) for n in bounces))
    up = arrivals((r1, 0.2), *((back * r2 * (-r1 * r2) ** n, 0.3 + 0.1 * n) for n in bounces))
    np.testing.assert_allclose(fields.down[1], down, atol=1e-6)
    np.testing.assert_allclose(fields.up[0], up, atol=1e-6)


def test_free_surface_multiples_do_not_wrap_around():
    r = -0.9
    layers = earth([0, 300], [2000, 8000], [1000, 4750])
    fields = model_vsp(layers, np.array([200.0]), ricker(30, DT), 1000, Physics(free_surface=True))
    np.testing.assert_allclose(
        fields.down[0], arrivals(*((r**n, 0.1 + 0.3 * n) for n in range(4))), atol=1e-5
    )


def test_an_arrival_after_the_record_leaves_it_empty():
    fields = model_vsp(earth([0], [2000], [2000]), np.arange(1500.0, 9000, 37), ricker(30, DT), 500)
    assert np.abs(fields.total).max() < 2e-5


def test_energy_flux_is_the_same_at_every_depth_without_absorption():
    layers, depth_m = bedded(1), np.linspace(0, 470, 12)
    down, up = vsp_response(layers, depth_m, np.linspace(1, 500, 300))
    impedance = (layers.vp_m_s * layers.density_kg_m3)[layers.index_at(depth_m), None]
    flux = impedance * (np.abs(down) ** 2 - np.abs(up) ** 2)
    np.testing.assert_allclose(flux, np.broadcast_to(flux[-1], flux.shape), rtol=1e-6)


def test_nothing_arrives_before_the_fastest_wave():
    layers = bedded(2, q=25)
    trace = model_vsp(layers, np.array([450.0]), minimum_phase(40, DT), 600).total[0]
    onset = int(layers.time_s(np.array([450.0]), 500.0)[0] / DT)
    assert np.abs(trace[:onset]).max() < 1e-4 * np.abs(trace).max()


@pytest.mark.parametrize("dispersion, law", [("kjartansson", "exact"), ("futterman", "linear")])
def test_fine_layers_match_an_independent_propagator(dispersion, law):
    q = np.random.default_rng(3).uniform(15, 90, 800)
    layers, depth_m = bedded(3, 800, q, dispersion=dispersion), np.array([10.0, 120.3, 240.0])
    source = late_ricker(40, DT, 2048)
    columns = np.full(800, FOOT), layers.vp_m_s, layers.density_kg_m3, q
    total, down = haskell_vsp(*columns, depth_m, source, DT, law=law)
    fields = model_vsp(layers, depth_m, ricker(40, DT), 400)
    np.testing.assert_allclose(fields.total, total[:, :400], atol=1e-5)
    np.testing.assert_allclose(fields.down, down[:, :400], atol=1e-5)


@pytest.mark.parametrize("wavelet", [ricker(60, 0.004), ormsby((5, 10, 90, 125), 0.004)])
def test_a_wavelet_near_nyquist_does_not_ring_late(wavelet):
    trace = model_vsp(earth([0], [2000], [2000]), np.array([301.0]), wavelet, 500).total[0]
    assert np.abs(trace[200:]).max() < 1e-4


def test_multiples_without_transmission_loss_are_refused_where_they_diverge():
    rng = np.random.default_rng(4)
    layers = earth(2.0 * np.arange(600), rng.uniform(1500, 5000, 600), np.full(600, 2200))
    with pytest.raises(InputError, match="gain energy"):
        model_vsp(layers, np.array([100.0]), ricker(60, DT), 1000, Physics(transmission_loss=False))
