"""Pore fluids, and their properties at reservoir conditions (Batzle and Wang, 1992).

The fits take pressure in MPa and temperature in °C, and give densities in g/cm³.
"""

from dataclasses import dataclass

import numpy as np

FLUID_NAMES = ("brine", "oil", "gas")
"""A fluid log holds the index of a name."""

_GAS_CONSTANT = 8.31446
# Sound speed in pure water, m/s: rows are powers of temperature, columns powers of pressure.
_WATER_SPEED = np.array(
    [
        [1402.85, 1.524, 3.437e-3, -1.197e-5],
        [4.871, -0.0111, 1.739e-4, -1.628e-6],
        [-0.04783, 2.747e-4, -2.135e-6, 1.237e-8],
        [1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10],
        [-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13],
    ]
)


@dataclass(frozen=True)
class Fluid:
    modulus_pa: float
    density_kg_m3: float


@dataclass(frozen=True)
class Fluids:
    brine: Fluid = Fluid(2.54e9, 1040.0)
    oil: Fluid = Fluid(1.41e9, 824.0)
    gas: Fluid = Fluid(0.08e9, 200.0)
    brine_viscosity_pa_s: float = 1e-3

    def named(self, name: str) -> Fluid:
        return (self.brine, self.oil, self.gas)[FLUID_NAMES.index(name)]


def brine_at(pressure_pa: float, temperature_c: float, salinity: float) -> Fluid:
    """Gas-free sodium chloride brine; salinity is a weight fraction."""
    p, t, s = pressure_pa / 1e6, temperature_c, salinity
    heating = -80 * t - 3.3 * t**2 + 0.00175 * t**3
    squeezing = p * (489 - 2 * t + 0.016 * t**2 - 1.3e-5 * t**3 - 0.333 * p - 0.002 * t * p)
    salt = 300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s)
    density = 1 + 1e-6 * (heating + squeezing) + s * (0.668 + 0.44 * s + 1e-6 * salt)
    speed_m_s = (
        float(np.polynomial.polynomial.polyval2d(t, p, _WATER_SPEED))
        + s * (1170 - 9.6 * t + 0.055 * t**2 - 8.5e-5 * t**3 + 2.6 * p - 0.0029 * t * p - 0.0476 * p**2)
        + s**1.5 * (780 - 10 * p + 0.16 * p**2)
        - 820 * s**2
    )
    return _fluid(density, speed_m_s)


def brine_viscosity_pa_s(temperature_c: float, salinity: float) -> float:
    thinning = (0.42 * (salinity**0.8 - 0.17) ** 2 + 0.045) * temperature_c**0.8
    return 1e-3 * (0.1 + 0.333 * salinity + (1.65 + 91.9 * salinity**3) * float(np.exp(-thinning)))


def oil_at(
    pressure_pa: float, temperature_c: float, api: float, gas_oil_ratio: float, gas_gravity: float
) -> Fluid:
    """Oil with `gas_oil_ratio` litres of dissolved gas a litre; zero is dead oil."""
    p, t = pressure_pa / 1e6, temperature_c
    surface = 141.5 / (api + 131.5)
    if gas_oil_ratio > 0:
        swelling = (
            0.972 + 0.00038 * (2.4 * gas_oil_ratio * (gas_gravity / surface) ** 0.5 + t + 17.8) ** 1.175
        )
        density = (surface + 0.0012 * gas_gravity * gas_oil_ratio) / swelling
        acoustic = surface / swelling / (1 + 0.001 * gas_oil_ratio)
    else:
        squeezed = surface + (0.00277 * p - 1.71e-7 * p**3) * (surface - 1.15) ** 2 + 3.49e-4 * p
        density = squeezed / (0.972 + 3.81e-4 * (t + 17.78) ** 1.175)
        acoustic = surface
    coupling = 0.0115 * (4.12 * max(1.08 / acoustic - 1, 0) ** 0.5 - 1)
    speed_m_s = 2096 * (acoustic / (2.6 - acoustic)) ** 0.5 - 3.7 * t + 4.64 * p + coupling * t * p
    return _fluid(density, speed_m_s)


def gas_at(pressure_pa: float, temperature_c: float, gravity: float) -> Fluid:
    """Hydrocarbon gas, with its adiabatic modulus; gravity is its density over that of air."""
    kelvin = temperature_c + 273.15
    p = pressure_pa / 1e6 / (4.892 - 0.4048 * gravity)
    t = kelvin / (94.72 + 170.75 * gravity)
    decay = (0.45 + 8 * (0.56 - 1 / t) ** 2) / t
    excess = 0.109 * (3.85 - t) ** 2 * float(np.exp(-decay * p**1.2))
    slope = 0.03 + 0.00527 * (3.5 - t) ** 3
    z = slope * p + 0.642 * t - 0.007 * t**4 - 0.52 + excess
    dz_dp = slope - 1.2 * decay * p**0.2 * excess
    heat_ratio = 0.85 + 5.6 / (p + 2) + 27.1 / (p + 3.5) ** 2 - 8.7 * float(np.exp(-0.65 * (p + 1)))
    return Fluid(
        pressure_pa * heat_ratio / (1 - p / z * dz_dp),
        0.0288 * gravity * pressure_pa / (z * _GAS_CONSTANT * kelvin),
    )


def _fluid(density_g_cm3: float, speed_m_s: float) -> Fluid:
    # A fit driven to a negative speed must not come out as a sound, positive modulus.
    return Fluid(1000 * density_g_cm3 * speed_m_s * abs(speed_m_s), 1000 * density_g_cm3)
