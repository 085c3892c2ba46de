"""The demo's well: its logs, tops, check shots and true Q."""

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.workflows.demo.earth import FORMATIONS, GAS_CONTACT_M, GAS_SW, ORIGIN_M, WELL_X_M, Earth

TOTAL_DEPTH_M = 2200.0
_LOG_STEP_M = 0.25
_SEISMIC_HZ = 35.0


def demo_well(earth: Earth) -> Well:
    column, random = earth.column(), np.random.default_rng(2)
    depth_m = np.arange(0, TOTAL_DEPTH_M + _LOG_STEP_M, _LOG_STEP_M)
    layers, bed = column.layers, column.layers.index_at(depth_m)
    assert layers.vs_m_s is not None
    logs = (
        # Mnemonic, unit, role, scale to the role's unit, the beds' values, and the tool's relative noise.
        ("GR", "gAPI", "gamma", 1.0, 20 + 120 * column.clay, 0.03),
        ("VCL", "v/v", "clay", 1.0, column.clay, 0.02),
        ("VP", "m/s", "vp", 1.0, layers.vp_m_s, 0.003),
        ("VS", "m/s", "vs", 1.0, layers.vs_m_s, 0.004),
        ("RHOB", "g/cm3", "density", 1000.0, layers.density_kg_m3 / 1000, 0.002),
        ("PHIT", "v/v", "porosity", 1.0, column.porosity, 0.01),
        ("PERM", "mD", "permeability", 1.0, 10 ** (13 * column.porosity - 5 * column.clay - 0.6), 0.1),
        (
            "SW",
            "v/v",
            "saturation",
            1.0,
            np.where(column.gas, GAS_SW, 1.0),
            np.where(column.gas, 0.04, 0)[bed],
        ),
    )
    curves = tuple(
        Curve(mnemonic, values[bed] * np.exp(noise * random.normal(size=len(bed))), unit, role, scale)
        for mnemonic, unit, role, scale, values, noise in logs
    )
    return Well("Demo well", depth_m, curves, x_m=ORIGIN_M[0] + WELL_X_M, y_m=ORIGIN_M[1])


def demo_tops(earth: Earth) -> Table:
    tops = sorted([*((each.top_m, each.name) for each in FORMATIONS[1:]), (GAS_CONTACT_M, "Gas contact")])
    return Table(
        {"name": np.array([name for _, name in tops]), "depth_m": np.array([float(top) for top, _ in tops])}
    )


def demo_check_shots(earth: Earth) -> Table:
    depth_m = np.arange(0, TOTAL_DEPTH_M + 1, 100)
    return Table({"depth_m": depth_m, "time_ms": 2000 * earth.column().layers.time_s(depth_m, _SEISMIC_HZ)})


def demo_true_q(earth: Earth) -> Table:
    """The intrinsic Q at the well, in a form that serves as a Q model."""
    column = earth.column()
    top_m = np.r_[0, demo_tops(earth).numbers("depth_m")]
    base_m = np.r_[top_m[1:], TOTAL_DEPTH_M]
    top_ms = 2000 * column.layers.time_s(top_m, _SEISMIC_HZ)
    return Table(
        {"top_ms": top_ms, "q": 1 / column.mean_inv_q(top_m, base_m), "top_m": top_m, "base_m": base_m}
    )
