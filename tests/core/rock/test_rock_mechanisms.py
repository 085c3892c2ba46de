from functools import partial

import numpy as np
import pytest

from qdesk.core.rock.mechanisms import PoreFluid, PorousRock, biot, inv_q, squirt, velocity_m_s, white
from qdesk.core.rock.moduli import DryRock
from qdesk.core.rock.synthetic import trace_in_depth
from tests.synthetic.rock_fluids import filled_bulk

POROSITY, K_DRY, SHEAR, K_MINERAL, K_BRINE, K_GAS = 0.25, 7.5e9, 6e9, 36e9, 2.5e9, 0.08e9
ROCK = PorousRock(
    DryRock(POROSITY, K_DRY, SHEAR, K_MINERAL), PoreFluid(K_BRINE, 1040, 1e-3), PoreFluid(K_GAS, 200, 2e-5)
)
MODELS = {
    "white": partial(white, size_m=0.3),
    "biot": partial(biot, tortuosity=2.5),
    "squirt": partial(squirt, crack_share=0.2, aspect=1e-3),
}


def p_modulus(fluid_pa, k_dry=K_DRY, shear=SHEAR):
    return filled_bulk(k_dry, K_MINERAL, fluid_pa, POROSITY) + 4 / 3 * shear


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("sw", [0, 0.3, 0.9, 1])
def test_slow_waves_meet_gassmann_and_wood(name, sw):
    wood_pa = 1 / (sw / K_BRINE + (1 - sw) / K_GAS)
    assert MODELS[name](ROCK, sw, 1e-5) == pytest.approx(p_modulus(wood_pa), rel=1e-5)


def test_fast_waves_meet_the_sealed_limits():
    hill_pa = 1 / (0.8 / p_modulus(K_BRINE) + 0.2 / p_modulus(K_GAS))
    assert MODELS["white"](ROCK, 0.8, 1e12) == pytest.approx(hill_pa, rel=1e-4)

    # Biot's limit, from the eigenvalues of his stiffness and mass matrices with no drag.
    alpha = 1 - K_DRY / K_MINERAL
    storage = (p_modulus(K_BRINE) - K_DRY - 4 / 3 * SHEAR) / alpha**2
    density = 0.75 * 2650 + 0.25 * 1040
    stiffness = [[p_modulus(K_BRINE), alpha * storage], [alpha * storage, storage]]
    fastest = np.linalg.eigvals(
        np.linalg.solve([[density, 1040], [1040, 2.5 * 1040 / POROSITY]], stiffness)
    ).max()
    assert velocity_m_s(MODELS["biot"](ROCK, 1.0, 1e13), density) == pytest.approx(np.sqrt(fastest), rel=1e-6)

    # Mavko and Jizba's wet frame, in which a liquid holds the cracks nearly shut.
    cracks = 0.2 * (1 / K_DRY - 1 / (0.75 * K_MINERAL))
    wet_pa = p_modulus(K_BRINE, 1 / (1 / K_DRY - cracks), 1 / (1 / SHEAR - 4 / 15 * cracks))
    assert MODELS["squirt"](ROCK, 1.0, 1e12) == pytest.approx(wet_pa, rel=2e-3)


@pytest.mark.parametrize("name", MODELS)
def test_the_dispersion_is_that_which_causality_asks_of_the_loss(name):
    """Kramers and Kronig: `Re s(f) − s(0) = (2/π) ∫ Im s(g) f² / (g² − f²) d ln g`, for the slowness s."""
    step = 0.02
    nodes_hz = np.exp(np.arange(-16, 38, step))
    at_hz = nodes_hz[500:2000:100] * np.exp(step / 2)
    slowness, at = (MODELS[name](ROCK, 0.9, each) ** -0.5 for each in (nodes_hz, at_hz))
    assert (inv_q(slowness**-2) > -1e-12).all()
    kernel = at_hz[:, None] ** 2 / (nodes_hz**2 - at_hz[:, None] ** 2)
    predicted = -2 / np.pi * step * kernel @ slowness.imag
    found = at.real - slowness[0].real
    assert found == pytest.approx(predicted, abs=2e-3 * np.abs(found).max())


def test_white_and_biot_give_the_numbers_of_rockphypy():
    """Printed by rockphypy 0.0.2 for this rock: `White_Dutta_Ode` and `Biot`."""
    bulk_pa = MODELS["white"](ROCK, 0.8, np.array([3, 30, 300])) - 4 / 3 * SHEAR
    assert bulk_pa / 1e9 == pytest.approx(
        [8.514916 + 0.616146j, 10.684928 + 1.047854j, 11.364965 + 0.285905j]
    )
    modulus_pa = MODELS["biot"](ROCK, 1.0, np.array([1e4, 1e5, 1e6]))
    assert velocity_m_s(modulus_pa, ROCK.density_kg_m3(1.0)) == pytest.approx(
        [3052.9694, 3054.7520, 3058.1514]
    )
    assert inv_q(modulus_pa) == pytest.approx([2.4952937e-4, 1.5457951e-3, 8.295612e-4])


def test_one_interface_gives_its_coefficient_at_its_depth():
    depth_m = np.arange(0, 400, 0.2)
    trace = trace_in_depth(
        depth_m, np.where(depth_m < 250, 2000.0, 2400.0), np.full(len(depth_m), 2200.0), 30
    )
    assert trace.max() == pytest.approx(400 / 4400, rel=0.02)
    assert depth_m[trace.argmax()] == pytest.approx(250, abs=1)
    # A Ricker wavelet's trough comes √1.5 / (π f) before its peak.
    assert depth_m[trace[depth_m < 250].argmin()] == pytest.approx(
        250 - 1000 * 1.5**0.5 / (30 * np.pi), abs=1
    )
