"""The error of cmp-q, and how often its 95% intervals hold the truth, on gathers with known Q."""

from dataclasses import replace

import numpy as np

from qdesk.io.reading import read_file
from qdesk.workflows.gathers.cmp_q import CMP_Q, CmpQSettings
from tests.conftest import SHARED_DATA
from tests.synthetic.cmp_gathers import Layers, line_of
from tests.synthetic.gas_pockets import Pocket, Survey
from tests.synthetic.stacks import WAVELETS, log_reflectivity

# Positions a supergather apart share no noise.
APART = CmpQSettings(step=5)


def measure(layers, gathers, settings=APART, velocity_factor=1.0):
    data = {"gathers": gathers, "velocity": layers.velocity_table(velocity_factor)}
    rows = CMP_Q.run(data, settings).intervals
    return rows, layers.inv_q(rows.top_s, rows.base_s)


def isolated(name, layers, seed, flattened=False, **options):
    rows, truth = measure(layers, layers.survey(200, 0.05, seed, flattened), **options)
    top, base = (np.abs(ends[:, None] - layers.base_s).argmin(axis=1) for ends in (rows.top_s, rows.base_s))
    means = [np.mean((rows.inv_q / truth)[(top == n) & (base == n + 1)]) - 1 for n in range(4)]
    held = np.mean(abs(rows.inv_q - truth) <= rows.margin)
    errors = ", ".join(f"{mean:+.0%}" for mean in means)
    print(f"| {name} | {errors} | {held:.0%} | {np.mean(rows.flag != ''):.0%} |", flush=True)


def from_well(separation_ms):
    """Stretches of the well's reflectivity, upright and inverted, under four wavelets."""
    well = read_file(SHARED_DATA / "wells" / "penobscot_L-30.las")
    reflectivity = log_reflectivity(well.depth_m, well.log("vp"), well.log("density"), 0.002)
    errors, margins, tuned = [], [], []
    for case in range(16):
        strength = np.resize(np.roll(reflectivity[:: (-1) ** case], 97 * case), 900)
        extra = (0.35 + 0.002 * np.arange(len(strength)), strength)
        layers = Layers(
            strength=(0,) * 5, extra=extra, wavelet=WAVELETS[case // 4], offsets_m=tuple(range(80, 2001, 80))
        )
        gathers = line_of([layers.gather()] * 5, layers, 0.05, case)
        rows, truth = measure(layers, gathers, replace(APART, separation_ms=separation_ms))
        errors += list(rows.inv_q - truth)
        margins += list(rows.margin)
        tuned += ["tuned" in flag for flag in rows.flag]
    errors = np.array(errors)
    print(
        f"| {separation_ms or 'automatic'} | {len(errors)} | {errors.mean():+.4f} "
        f"| {np.sqrt(np.mean(errors**2)):.4f} "
        f"| {np.mean(abs(errors) <= margins):.0%} | {np.mean(tuned):.0%} |",
        flush=True,
    )


def over_pockets(name, survey):
    """The truth is the mean under the supergather."""
    result = CMP_Q.run(
        {"gathers": survey.gathers(), "velocity": survey.velocity_table()}, CmpQSettings(step=4)
    )
    rows = result.intervals
    time_s = np.linspace(rows.top_s, rows.base_s, 100)
    depth_m = survey.v0_m_s / survey.gradient * np.expm1(survey.gradient * time_s / 2)
    x_m = result.places.x_m[rows.position] + np.arange(-50, 51, 25)[:, None, None]
    error = rows.inv_q - survey.inv_q(x_m, 0, depth_m).mean(axis=(0, 1))
    held, sideways = abs(error) <= rows.margin, np.array(["sideways" in flag for flag in rows.flag])
    print(
        f"| {name} | {np.sqrt(np.mean(error**2)):.4f} | {held.mean():.0%} | {sideways.mean():.0%} |",
        flush=True,
    )


if __name__ == "__main__":
    print("| Case | Error of each interval's mean 1/Q | Truth held | Flagged |")
    for seed, wavelet in enumerate(WAVELETS):
        isolated(wavelet, Layers(wavelet=wavelet, peak_hz=35 if "ricker" in wavelet else 30), seed)
    isolated("ricker, NMO applied", Layers(), 4, flattened=True)
    isolated("ricker, velocities 3% high", Layers(), 5, velocity_factor=1.03)
    isolated("ricker, peak-shift", Layers(), 6, settings=replace(APART, method="peak-shift"))
    print("| Survey | RMS error of 1/Q | Truth held | Flagged as changing sideways |")
    over_pockets("pockets 400 m wide, Q 15", Survey(noise=0.025, length_m=3600))
    wide = (Pocket(1000, 600, 900, 200, 30), Pocket(2600, 350, 700, 150, 25))
    over_pockets("pockets 700 and 900 m wide, Q 25 and 30", Survey(wide, length_m=3600, noise=0.025, seed=1))
    over_pockets("no pocket", Survey((), length_m=3600, seed=2))
    if SHARED_DATA.is_dir():
        print(
            "| Separation (ms) | Intervals | Mean error of 1/Q | RMS error | Truth held | Flagged as tuned |"
        )
        for separation_ms in (None, 400):
            from_well(separation_ms)
