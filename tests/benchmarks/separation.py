"""How well intrinsic loss is told from that of layering, on data from an independent propagator."""

import sys

import numpy as np

from qdesk.workflows.modelling.layering import LayeringSettings
from qdesk.workflows.modelling.reflection_split import REFLECTION_SPLIT, ReflectionSplitSettings
from qdesk.workflows.vsp.profile import measure_vsp_q
from qdesk.workflows.vsp.settings import VspQSettings
from tests.synthetic.layered import BeddedWell

EDGES_M = (100, 400, 700)
# The split, the VSP's noise as a share of its deepest peak, and the logs' noise, shift and top.
VSP_CASES = {
    "Exact logs": ("iterate", 0, (0, 0, 0)),
    "Exact logs, `--split subtract`": ("subtract", 0, (0, 0, 0)),
    "5% log noise, 1 m depth error": ("iterate", 0, (0.05, 1, 0)),
    "The same, 2% noise in the VSP, no logs above 80 m": ("iterate", 0.02, (0.05, 1, 80)),
}


def varied_earth(seed, edges_m, q_range, scatter_range):
    rng = np.random.default_rng(seed)
    return BeddedWell(
        seed, edges_m, rng.uniform(*q_range, 2), rng.uniform(*scatter_range), rng.uniform(0.7, 3)
    )


def print_row(name, rows):
    """Rows of the true 1/Q, an estimate, and its bounds."""
    true, value, low, high = np.concatenate(rows, axis=1)
    error = value / true - 1
    figures = (
        error.mean(),
        np.sqrt(np.mean(error**2)),
        np.abs(error).max(),
        np.median((high - low) / 2 / true),
    )
    inside = np.sum((low <= true) & (true <= high))
    print(
        f"| {name} | {figures[0]:+.1%} | "
        + " | ".join(f"{each:.1%}" for each in figures[1:])
        + f" | {inside} of {len(true)} |",
        flush=True,
    )


def bounded(columns, name):
    return [columns[name], columns[f"{name}_low"], columns[f"{name}_high"]]


def study_vsps(count):
    found = {"VSP, total, not split": [], **{name: [] for name in VSP_CASES}}
    for seed in range(count):
        earth = varied_earth(seed, EDGES_M, (20, 60), (0.07, 0.14))
        for name, (split, noise, logs) in VSP_CASES.items():
            vsp = earth.vsp((35, 45, 60)[seed % 3], causal=seed % 2, noise=noise)
            settings = VspQSettings(intervals=EDGES_M, layering=LayeringSettings(split))
            well = earth.well(logs[0], logs[1] * (-1) ** (seed // 2), logs[2])
            columns = measure_vsp_q(vsp, settings, logs=well).table().columns
            found[name].append([1 / earth.q, *bounded(columns, "inv_q_intrinsic")])
            if name == "Exact logs":
                found["VSP, total, not split"].append([1 / earth.q, *bounded(columns, "inv_q")])
    for name, rows in found.items():
        print_row(name, rows)


def study_reflections(count):
    found = {
        "Reflections, total, not split": [],
        "Reflections, exact logs": [],
        "Reflections, 5% log noise, 1 m depth error": [],
    }
    for seed in range(count):
        earth = varied_earth(seed, (100, 900, 1800), (40, 90), (0.05, 0.12))
        line = earth.line(35, causal=seed % 2, noise=0.05, delay_s=0.03 * (seed % 3))
        for name, rows in found.items():
            well = earth.well(0.05, 1) if "noise" in name else earth.well()
            columns = REFLECTION_SPLIT.run(
                {"seismic": line, "well": well}, ReflectionSplitSettings(at=(4,))
            ).rows.columns
            inside = (earth.depth_m > columns["top_m"][:, None]) & (
                earth.depth_m < columns["base_m"][:, None]
            )
            true = (inside / earth.vp) @ (1 / earth.layer_q) / (inside / earth.vp).sum(axis=1)
            rows.append([true, *bounded(columns, "inv_q" if "total" in name else "inv_q_intrinsic")])
    for name, rows in found.items():
        print_row(name, rows)


if __name__ == "__main__":
    earths = 30 if "--large" in sys.argv else 6
    print("| Case | Mean error | RMS error | Worst | Median error bar | Truth inside |")
    study_vsps(earths)
    study_reflections(earths)
