"""The error of stack-q, and how often its 95% intervals hold the truth, on stacks with known Q."""

import numpy as np

from qdesk.core.stack.flags import Doubt
from qdesk.io.reading import read_file
from qdesk.workflows.stack.settings import StackQSettings
from qdesk.workflows.stack.stack_q import stack_q
from tests.conftest import SHARED_DATA
from tests.synthetic import stacks

DT_S = 0.002


def isolated(wavelet, seed):
    """The error of each interval's mean 1/Q, and the share of traces whose interval holds the truth."""
    times_s, inv_q = np.array([0.3, 0.6, 0.9, 1.2]), np.array([1 / 100, 1 / 40, 1 / 70])
    trace = stacks.reflections(
        times_s, [1, -1.5, 3, -4], stacks.layered_t_star(times_s, inv_q), DT_S, 750, wavelet
    )
    line = stacks.as_stack(stacks.with_noise(np.repeat(trace, 400, axis=0), 0.05, seed), DT_S)
    found = stack_q(line, stacks.horizons_at(line, times_s), StackQSettings())
    return found.mean_inv_q / inv_q - 1, np.mean(np.abs(found.inv_q - inv_q[:, None]) < found.margin)


def from_well(reflectivity, thickness_s, seed):
    """One interval of a stack whose traces share the well's reflectivity, so tuning never averages out."""
    rng = np.random.default_rng([seed, round(1000 * thickness_s)])
    times_s, inv_q = (
        0.3 + 0.001 * np.arange(len(reflectivity)),
        1 / np.exp(rng.uniform(np.log(40), np.log(150))),
    )
    count, wavelet = round((times_s[-1] + 0.3) / DT_S), stacks.WAVELETS[seed % len(stacks.WAVELETS)]
    trace = stacks.reflections(
        times_s, reflectivity, inv_q * times_s, DT_S, count, wavelet, rng.uniform(25, 45)
    )
    line = stacks.as_stack(stacks.with_noise(np.repeat(trace, 60, axis=0), 0.005, seed), DT_S)
    top_s = rng.uniform(times_s[0] + 0.15, times_s[-1] - 0.15 - thickness_s)
    found = stack_q(line, stacks.horizons_at(line, [top_s, top_s + thickness_s]), StackQSettings())
    error = found.inv_q[0] - inv_q
    return (
        found.mean_inv_q[0] - inv_q,
        abs(found.mean_inv_q[0] - inv_q) < found.mean_margin[0],
        np.mean((np.abs(error) < found.margin[0])[np.isfinite(error)]),
        np.mean(found.flags[0] & Doubt.TUNING > 0),
    )


def penobscot_reflectivity(shared_data):
    well = read_file(shared_data / "wells" / "penobscot_L-30.las")
    return stacks.log_reflectivity(well.depth_m, well.log("vp"), well.log("density"))


def main():
    print("| Wavelet | Worst error of an interval's mean 1/Q | Truth held at a trace |")
    for wavelet in stacks.WAVELETS:
        errors, held = zip(*(isolated(wavelet, seed) for seed in range(5)), strict=True)
        print(f"| {wavelet} | {np.abs(errors).max():.1%} | {np.mean(held):.0%} |", flush=True)
    if SHARED_DATA.is_dir():
        reflectivity = penobscot_reflectivity(SHARED_DATA)
        print(
            "| Thickness | Mean error of 1/Q | RMS error | Truth held: mean | at a trace | Flagged as tuned |"
        )
        for thickness_s in (0.15, 0.3, 0.6, 0.9):
            trials = np.array([from_well(reflectivity, thickness_s, seed) for seed in range(60)])
            error, shares = (
                trials[:, 0],
                " | ".join(f"{each:.0%}" for each in np.nanmean(trials[:, 1:], axis=0)),
            )
            errors = f"{np.nanmean(error):+.4f} | {np.sqrt(np.nanmean(error**2)):.4f}"
            print(f"| {1000 * thickness_s:.0f} ms | {errors} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
