"""A well of known rock, made with textbook formulas that share no code with the product."""

import numpy as np

from qdesk.core.data.well import Curve, Well

GAS_SAND_M = (1060.0, 1090.0)
BRINE_SAND_M = (1130.0, 1160.0)
ROLES = {
    "GR": ("gamma", "gAPI"),
    "VP": ("vp", "m/s"),
    "VS": ("vs", "m/s"),
    "RHOB": ("density", "kg/m3"),
    "PHIE": ("porosity", "v/v"),
    "VSH": ("clay", "v/v"),
    "SW": ("saturation", "v/v"),
    "PERM": ("permeability", "mD"),
}
# Thesis table 6.1.
SURVEY_SW = (0.11, 0.15, 0.18, 0.22, 0.29, 0.42, 0.52)
SURVEY_INV_Q = (0.0248, 0.0340, 0.0410, 0.0505, 0.0674, 0.0998, 0.1252)
TABLE_ROCK = (
    *("--porosity", 0.3, "--k-dry", 2.6, "--g-dry", 3.2),
    *("--k-mineral", 36.08, "--k-brine", 2.64, "--k-hydrocarbon", 0.08),
)


def between(depth_m, interval_m, margin_m=0.0):
    return (depth_m > interval_m[0] + margin_m) & (depth_m < interval_m[1] - margin_m)


def true_logs(count=801, gas_sw=0.6, seed=0):
    """Shale from 1,000 to 1,200 m with a gas sand and a brine sand, and the dry K in GPa behind the logs."""
    depth_m = np.linspace(1000, 1200, count)
    wobble = 1 + 0.03 * np.random.default_rng(seed).standard_normal((3, count))
    sand = between(depth_m, GAS_SAND_M) | between(depth_m, BRINE_SAND_M)
    clay, porosity = np.where(sand, 0.05, 0.7), np.where(sand, 0.28, 0.15) * wobble[0]
    k_dry, shear = np.where(sand, 6.0, 7.0) * wobble[1], np.where(sand, 5.0, 3.5) * wobble[2]
    sw = np.where(between(depth_m, GAS_SAND_M), gas_sw, 1.0)
    k_mineral = (21 * clay + 37 * (1 - clay) + 1 / (clay / 21 + (1 - clay) / 37)) / 2
    k_fluid = 1 / (sw / 2.54 + (1 - sw) / 0.08)
    # Gassmann's equation in its symmetric form.
    odds = k_dry / (k_mineral - k_dry) + k_fluid / (porosity * (k_mineral - k_fluid))
    bulk = k_mineral * odds / (1 + odds)
    density = (1 - porosity) * (2650 - 50 * clay) + porosity * (1040 * sw + 200 * (1 - sw))
    return {
        "DEPT": depth_m,
        "GR": np.where(sand, 30.0, 110.0) * wobble[0],
        "VP": np.sqrt(1e9 * (bulk + 4 / 3 * shear) / density),
        "VS": np.sqrt(1e9 * shear / density),
        "RHOB": density,
        "PHIE": porosity,
        "VSH": clay,
        "SW": sw,
        "PERM": np.where(sand, 2000.0, 0.1),
        "KDRY": k_dry,
    }


def well_of(logs, only=tuple(ROLES), name="Test well"):
    return Well(name, logs["DEPT"], tuple(Curve(m, logs[m], ROLES[m][1], ROLES[m][0]) for m in only))


def write_well_las(path, logs, only=tuple(ROLES)):
    header = ["~Version", "VERS. 2.0 :", "WRAP. NO :", "~Well", "NULL. -999.25 :", f"WELL. {path.stem} :"]
    header += ["~Curve", "DEPT.m :", *(f"{mnemonic}.{ROLES[mnemonic][1]} :" for mnemonic in only), "~A"]
    rows = np.nan_to_num(np.column_stack([logs[name] for name in ("DEPT", *only)]), nan=-999.25)
    np.savetxt(path, rows, "%.8g", header="\n".join(header), comments="")
    return path


def resistivity_well(count=801, *, shale_ohm_m=np.inf, m=2.0, gas_sw=0.3, noise=0.0):
    """A well with neutron, and resistivity for an Rw of 0.05, but no Sw or porosity; and its true logs."""
    logs = true_logs(count, gas_sw)
    porosity, sw, clay = logs["PHIE"], logs["SW"], logs["VSH"]
    rt = 1 / (porosity**m * sw**2 / 0.05 + clay * sw / shale_ohm_m)
    rt = np.where(clay > 0.5, min(shale_ohm_m, 4.0), rt) * np.exp(
        noise * np.random.default_rng(1).normal(size=len(rt))
    )
    neutron = porosity * (sw + 0.3 * (1 - sw)) + 0.3 * clay
    well = well_of(logs, ("GR", "VP", "VS", "RHOB", "VSH"))
    added = (Curve("ILD", rt, "ohm.m", "resistivity"), Curve("NPHISS", neutron, "v/v", "neutron"))
    return Well(well.name, well.depth_m, well.curves + added), logs
