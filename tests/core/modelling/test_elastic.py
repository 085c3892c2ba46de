import numpy as np
import pytest
import scipy

from qdesk.core.modelling.acoustic import Physics, model_vsp, reflection_trace
from qdesk.core.modelling.avo import trace_reflection
from qdesk.core.modelling.elastic import ElasticPhysics, PlaneWaves, model_elastic
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.plane_waves import Medium, free_surface, interface
from qdesk.core.modelling.synthesis import Synthesis
from qdesk.core.wavelets import ricker
from tests.synthetic.layered import late_ricker

DT = 0.004
SURFACE = np.zeros(1)
SHALE, SAND = (2400.0, 1100.0, 2200.0), (2900.0, 1700.0, 2350.0)


def earth(top_m, *rocks, qp=np.inf, qs=np.inf):
    vp, vs, density = np.array(rocks).T
    ones = np.ones(len(vp))
    return Layers(np.array(top_m, float), vp, density, ones / qp, vs, ones / qs, reference_hz=25)


def zoeppritz(upper, lower, p):
    """Aki and Richards' matrix. Rows: P, S up, then down; columns: P, S from above, then from beneath."""
    (a1, b1, r1), (a2, b2, r2) = upper, lower
    si1, sj1, si2, sj2 = sines = np.array([a1, b1, a2, b2]) * p
    ci1, cj1, ci2, cj2 = np.sqrt(1 - sines**2 + 0j).conj()
    m = np.array(
        [
            [-si1, -cj1, si2, cj2],
            [ci1, -sj1, ci2, -sj2],
            [
                2 * r1 * b1 * sj1 * ci1,
                r1 * b1 * (1 - 2 * sj1**2),
                2 * r2 * b2 * sj2 * ci2,
                r2 * b2 * (1 - 2 * sj2**2),
            ],
            [
                -r1 * a1 * (1 - 2 * sj1**2),
                2 * r1 * b1 * sj1 * cj1,
                r2 * a2 * (1 - 2 * sj2**2),
                -2 * r2 * b2 * sj2 * cj2,
            ],
        ]
    )
    return np.linalg.solve(m, m * np.array([[-1], [1], [1], [-1]]))


def envelope(traces):
    return np.abs(scipy.signal.hilbert(scipy.signal.resample(traces, 4 * traces.shape[-1], axis=-1)))


@pytest.mark.parametrize("wave", ["PP", "PS", "SP", "SS"])
def test_coefficients_are_zoeppritzs_before_and_beyond_critical(wave):
    going, coming = ("PS".index(letter) for letter in wave)
    found = trace_reflection(earth([0, 500], SHALE, SAND), 1, wave, np.arange(0.0, 3000, 200), ricker(25, DT))
    expected = [zoeppritz(SHALE, SAND, p)[coming, going] for p in np.sin(found.angle_rad) / SHALE[going]]
    np.testing.assert_allclose(found.coefficient, expected, atol=1e-9)


def test_transmission_is_zoeppritzs():
    p = np.array([2e-4])
    media = [Medium.of(density, 1 / vp, 1 / vs, p) for vp, vs, density in (SHALE, SAND)]
    _, down, up = interface(*media, p)
    expected = zoeppritz(SHALE, SAND, p[0])
    for leaving, coming in np.ndindex(2, 2):
        assert down.entry(leaving, coming)[0] * SHALE[coming] / SAND[leaving] == pytest.approx(
            expected[2 + leaving, coming]
        )
        assert up.entry(leaving, coming)[0] * SAND[coming] / SHALE[leaving] == pytest.approx(
            expected[leaving, 2 + coming]
        )


def test_the_free_surface_returns_all_energy():
    p = np.linspace(0, 4e-4, 9)
    top = Medium.of(SHALE[2], 1 / SHALE[0], 1 / SHALE[1], p)
    mirror, flux = free_surface(top, p), (top.qp.real, top.qs.real)
    for coming in (0, 1):
        returned = sum(np.abs(mirror.entry(leaving, coming)) ** 2 * flux[leaving] for leaving in (0, 1))
        np.testing.assert_allclose(returned, flux[coming])


def test_a_gather_shows_zoeppritz_amplitudes_over_distance():
    offset_m = np.array([0.0, 400, 800, 1200])
    layers = earth([0, 1200], SHALE, SAND)
    motion = model_elastic(layers, offset_m, SURFACE, ricker(25, DT), 330, ElasticPhysics(("PP",)))
    for x, vertical, radial in zip(offset_m, motion.vertical[0], motion.radial[0], strict=True):
        distance = np.hypot(x, 2400)
        size = zoeppritz(SHALE, SAND, x / distance / SHALE[0])[0, 0].real * 1000 / distance
        pulse = size * late_ricker(25, DT, 330, distance / SHALE[0])
        np.testing.assert_allclose(vertical, -pulse * 2400 / distance, atol=0.04 * size)
        np.testing.assert_allclose(radial, pulse * x / distance, atol=0.04 * size)


@pytest.mark.parametrize("wave, offset_m", [("PP", 500), ("PS", 700), ("SP", 500), ("SS", 150)])
def test_rays_and_the_full_wave_agree_on_absorbed_reflections(wave, offset_m):
    layers = earth([0, 200, 800], (2000, 1000, 2100), SHALE, SAND, qp=np.array([60, 90, 50]), qs=70)
    offsets, wavelet = np.array([float(offset_m)]), ricker(20, DT)
    ray = trace_reflection(layers, 2, wave, offsets, wavelet)
    physics = ElasticPhysics((wave,), multiples=False)
    motion = model_elastic(layers, offsets, SURFACE, wavelet, int(ray.time_s[0] / DT) + 40, physics)
    size = np.hypot(envelope(motion.vertical[0, 0]), envelope(motion.radial[0, 0]))
    near = np.abs(np.arange(len(size)) * DT / 4 - ray.time_s[0]) < 0.012
    assert size[near].max() == pytest.approx(ray.lossy[0], rel=0.05)
    assert ray.lossy[0] < 0.7 * ray.lossless[0]


@pytest.mark.parametrize("multiples", [True, False])
@pytest.mark.parametrize("surface", [True, False])
def test_normal_incidence_is_the_1d_model(multiples, surface):
    layers = earth(
        [0, 150, 190, 400], SHALE, SAND, (1900, 700, 2000), SAND, qp=np.array([80, 30, 50, 100]), qs=40
    )
    wavelet, depth_m = ricker(25, DT), np.array([100.0, 150, 300, 320, 500])
    synthesis = Synthesis.of(wavelet, 250)
    waves = PlaneWaves(
        layers, synthesis.frequency_hz, np.zeros(1), ElasticPhysics(("PP",), multiples, surface), 3
    )
    unit = 1j * waves.omega * waves.top.p_slowness / 1000
    found = np.array([vertical[:, 0] for vertical, _ in waves.motions(0, unit, depth_m)])
    expected = model_vsp(layers, depth_m, wavelet, 250, Physics(multiples, True, surface)).total
    np.testing.assert_allclose(synthesis.traces(found), expected, atol=1e-8)


def test_the_zero_offset_trace_is_the_1d_trace_with_spreading():
    layers = earth([0, 1000, 1030], SHALE, (2400, 1100, 2600), SHALE, qp=70, qs=70)
    found = model_elastic(layers, SURFACE, SURFACE, ricker(25, DT), 260, ElasticPhysics()).vertical[0, 0]
    expected = reflection_trace(layers, ricker(25, DT), 260) * 1000 / 2030
    np.testing.assert_allclose(-found, expected, atol=0.04 * expected.max())


def test_a_buried_receiver_hears_the_direct_wave_along_its_ray():
    motion = model_elastic(
        earth([0], SHALE), np.array([600.0]), np.array([800.0]), ricker(25, DT), 200, ElasticPhysics()
    )
    pulse = late_ricker(25, DT, 200, 1000 / SHALE[0])
    np.testing.assert_allclose(motion.vertical[0, 0], 0.8 * pulse, atol=0.025)
    np.testing.assert_allclose(motion.radial[0, 0], 0.6 * pulse, atol=0.025)


def test_water_over_rock_reflects_as_a_fluid_does():
    layers = earth([0, 500], (1500, 0, 1000), SAND)
    found = trace_reflection(layers, 1, "PP", np.array([0.0, 300, 500]), ricker(25, DT))
    p = np.sin(found.angle_rad) / 1500
    water, zp, zs = (
        rho * v / np.sqrt(1 - (v * p) ** 2) for v, rho in ((1500, 1000), (2900, 2350), (1700, 2350))
    )
    sin_squared = np.sin(2 * np.arcsin(1700 * p)) ** 2
    solid = zp * (1 - sin_squared) + zs * sin_squared
    np.testing.assert_allclose(found.coefficient, (solid - water) / (solid + water), atol=1e-3)
