import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qdesk.core.rock import fluids, moduli, petrophysics
from qdesk.core.rock.lithology import brine_vs


def speed(fluid):
    return np.sqrt(fluid.modulus_pa / fluid.density_kg_m3)


@pytest.mark.parametrize(
    ("celsius", "salinity", "speed_m_s", "density"),
    [(20, 0, 1482.3, 998.2), (80, 0, 1554.5, 971.8), (20, 0.035, 1521.5, 1024.8)],
)
def test_water_and_sea_water_at_one_atmosphere(celsius, salinity, speed_m_s, density):
    brine = fluids.brine_at(1e5, celsius, salinity)
    assert (speed(brine), brine.density_kg_m3) == pytest.approx((speed_m_s, density), rel=0.004)


def test_viscosity_of_water():
    found = [fluids.brine_viscosity_pa_s(celsius, 0) for celsius in (20, 80)]
    assert found == pytest.approx([1.0e-3, 0.355e-3], rel=0.05)


def test_gas_is_ideal_at_low_pressure():
    gas = fluids.gas_at(2e5, 50, 0.56)
    assert gas.density_kg_m3 == pytest.approx(2e5 * 0.0162 / (8.314 * 323.15), rel=0.03)
    assert 1.0 < gas.modulus_pa / 2e5 < 1.7


def test_gas_modulus_follows_from_how_its_own_density_changes():
    low, gas, high = (fluids.gas_at(pressure, 80, 0.6) for pressure in (24.9e6, 25e6, 25.1e6))
    isothermal_pa = gas.density_kg_m3 * 0.2e6 / (high.density_kg_m3 - low.density_kg_m3)
    reduced = 25 / 4.649
    heat_ratio = 0.85 + 5.6 / (reduced + 2) + 27.1 / (reduced + 3.5) ** 2 - 8.7 / np.exp(0.65 * (reduced + 1))
    assert gas.modulus_pa == pytest.approx(heat_ratio * isothermal_pa, rel=1e-3)


def test_oil_has_its_api_density_at_the_surface_and_gas_softens_it():
    assert fluids.oil_at(1e5, 15.6, 35, 0, 0.6).density_kg_m3 == pytest.approx(850, rel=0.006)
    dead, live = (fluids.oil_at(25e6, 80, 35, ratio, 0.6) for ratio in (0, 100))
    assert 1.2e9 < dead.modulus_pa < 1.6e9
    assert live.modulus_pa < 0.7 * dead.modulus_pa


def test_gassmann_without_a_frame_is_a_suspension():
    assert moduli.gassmann(0, 37e9, 2.25e9, 0.4) == pytest.approx(1 / (0.4 / 2.25e9 + 0.6 / 37e9))


@given(st.floats(0.5e9, 20e9), st.floats(0.02e9, 3e9), st.floats(0.03, 0.4))
def test_draining_undoes_filling(dry_pa, fluid_pa, porosity):
    filled_pa = moduli.gassmann(dry_pa, 37e9, fluid_pa, porosity)
    assert moduli.gassmann_dry(filled_pa, 37e9, fluid_pa, porosity) == pytest.approx(dry_pa)


def test_pride_lee_by_hand():
    found = moduli.pride_lee(moduli.QUARTZ, 0.25, 4.0)
    assert found == pytest.approx((37e9 * 0.75 / 2, 44e9 * 0.75 / 2.8))


def test_predicted_vs_of_shale_is_near_the_mudrock_line():
    vp_m_s = np.array([2500.0, 3000, 3500])
    assert brine_vs(vp_m_s, np.full(3, 0.6), np.zeros(3, dtype=int)) == pytest.approx(
        (vp_m_s - 1360) / 1.16, rel=0.12
    )


def test_clay_and_bound_water_by_hand():
    assert petrophysics.clay_from_gamma(np.array([10.0, 70, 200]), 20, 120) == pytest.approx([0, 0.25, 1])
    assert petrophysics.timur_swirr(np.array(0.25), np.array(1000.0)) == pytest.approx(0.170, abs=0.001)
