"""Intervals of known fluid and their measured Q. Their gas lies in layers, not in the product's spheres."""

import numpy as np

from qdesk.core.data.table import Table

FLUID_PA = {"brine": 2.54e9, "oil": 1.41e9, "gas": 0.08e9}
VISCOSITY_PA_S = {"brine": 1e-3, "oil": 4e-3, "gas": 2e-5}


def filled_bulk(k_dry, k_mineral, k_fluid, porosity):
    """Gassmann's equation in its symmetric form."""
    ratio = k_dry / (k_mineral - k_dry) + k_fluid / (porosity * (k_mineral - k_fluid))
    return k_mineral * ratio / (1 + ratio)


def layered_modulus(porosity, k_dry, shear, fluid, sw, period_m, frequency_hz=30, permeability_m2=1e-13):
    """White, Mikhaylova and Lyakhovitskiy's (1975) P modulus of layers of brine and of hydrocarbon."""
    k_mineral, omega, dry = 36e9, 2 * np.pi * frequency_hz, k_dry + 4 / 3 * shear
    alpha = 1 - k_dry / k_mineral
    compliance, pressures, impedance = 0, [], 0
    with_bound_water = 1 / (0.1 / FLUID_PA["brine"] + 0.9 / FLUID_PA[fluid])
    wet_share = (sw - 0.1) / 0.9
    for name, k_fluid, share in (
        ("brine", FLUID_PA["brine"], wet_share),
        (fluid, with_bound_water, 1 - wet_share),
    ):
        filled = filled_bulk(k_dry, k_mineral, k_fluid, porosity) + 4 / 3 * shear
        storage, drag = (filled - dry) / alpha**2, VISCOSITY_PA_S[name] / permeability_m2
        wavenumber = np.sqrt(1j * omega * drag * filled / (storage * dry))
        compliance += share / filled
        pressures.append(alpha * storage / filled)
        impedance += drag / (wavenumber * np.tanh(wavenumber * share * period_m / 2))
    return 1 / (compliance + 2 * (pressures[0] - pressures[1]) ** 2 / (1j * omega * period_m * impedance))


def measured_intervals(count, porosity, shear_pa, error, seed, wet_q=None):
    """A Q table of `count` intervals whose rock scatters about this one, and the fluid in each.

    Q with brine scatters about 80 as the fluid call assumes, or else lies between the two of `wet_q`.
    """
    random = np.random.default_rng(seed)
    fluids, rows = random.choice(list(FLUID_PA), count), []
    for fluid in fluids:
        pores, shear = porosity * random.uniform(0.8, 1.2), shear_pa * random.uniform(0.75, 1.3)
        k_dry = min(shear * random.uniform(0.8, 1.9), 0.9 * (1 - pores) * 36e9)
        wet = filled_bulk(k_dry, 36e9, FLUID_PA["brine"], pores) + 4 / 3 * shear
        period_m, fill = 0.5 * 5 ** random.uniform(-1, 1), random.uniform(0.3, 1)
        pay = layered_modulus(pores, k_dry, shear, fluid, random.uniform(0.15, 0.95), period_m)
        log_q = random.uniform(*np.log(wet_q)) if wet_q else random.normal(np.log(80), 0.5)
        inv_q = np.exp(-log_q) + fill * pay.imag / pay.real
        vp_vs = (1 - fill) * np.sqrt(wet / shear) + fill * np.sqrt(pay.real / shear)
        rows.append((inv_q + error * random.normal(), vp_vs * (1 + 0.03 * random.normal())))
    inv_q, vp_vs = np.array(rows).T
    columns = {"inv_q": inv_q, "inv_q_low": inv_q - 1.96 * error, "inv_q_high": inv_q + 1.96 * error}
    return Table(columns | {"vp_vs": vp_vs}), fluids
