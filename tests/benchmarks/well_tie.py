"""How close automatic ties come to known times, how often wrong logs pass, and how well Q is found.

python -m tests.benchmarks.well_tie [FOLDER OF PUBLIC DATA]
"""

import sys
from pathlib import Path

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.data.table import Table
from qdesk.io.reading import read_file
from qdesk.workflows.horizons.well_tie import WellTieSettings, tie_well
from tests.synthetic.layered import bedded_logs, haskell_vsp, late_ricker, well_of
from tests.synthetic.ties import TiedEarth

STEP_M, THICKNESS_M, TRIALS = 0.5, 1500, 10
DEPTH_M = np.arange(STEP_M / 2, THICKNESS_M, STEP_M)
LOGGED = DEPTH_M > 200


def earths(data):
    """Velocity and density: two stretches of each of two public wells, and two random beddings."""
    found = [bedded_logs(seed, len(DEPTH_M), STEP_M, 0.08) for seed in (11, 12)]
    for name, top_m in (
        ("penobscot_L-30", 950),
        ("penobscot_L-30", 2500),
        ("panuke_B-90", 910),
        ("panuke_B-90", 1900),
    ):
        well = read_file(data / f"wells/{name}.las")
        vp, density = well.log("vp"), well.log("density")
        known = (vp > 1400) & (vp < 7000) & (density > 1500)
        found.append(
            tuple(np.interp(top_m + DEPTH_M, well.depth_m[known], log[known]) for log in (vp, density))
        )
    return found


def logged(logs):
    return well_of(DEPTH_M[LOGGED], logs[0][LOGGED], logs[1][LOGGED])


def shots(earth, every):
    return Table({"depth_m": DEPTH_M[400::every], "time_ms": 1e3 * earth.time_s[400::every]})


def tied(line, well, check_shots=None, **settings):
    return tie_well(line, well, WellTieSettings(at=(4,), auto=True, **settings), check_shots)


def times(name, models, with_shots=True, noise=0.4, **settings):
    rng, worst_ms, held, scans = np.random.default_rng(5), [], [], []
    for logs, earth, q in models:
        well = logged(logs) if with_shots else well_of(DEPTH_M, *logs)
        check_shots = shots(earth, 200) if with_shots else None
        for _ in range(TRIALS):
            shift_s, phase_deg, peak_hz = rng.uniform([-0.03, -180, 20], [0.03, 180, 45])
            line = earth.line(rng.integers(10**6), shift_s, phase_deg, noise, peak_hz, *(rng.random(2) < 0.5))
            tie = tied(line, well, check_shots, **settings)
            error_s = np.interp(DEPTH_M, tie.depth_m, tie.time_s) - earth.time_s - shift_s
            worst_ms.append(1e3 * np.abs(error_s[LOGGED]).max())
            held.append(abs(error_s[LOGGED].mean()) <= tie.match.shift_margin_s)
            if tie.match.scan:
                scans.append((tie.match.scan.inv_q - 1 / q, tie.match.scan.margin))
    error, margin = np.array(scans).T
    print(
        f"{name}: largest error {np.median(worst_ms):.1f} ms in the median, {max(worst_ms):.1f} at worst, "
        f"{np.mean(np.array(worst_ms) <= 2):.0%} within 2 ms, {np.mean(held):.0%} within the margin; "
        f"scanned 1/Q {error.mean():+.4f}, RMS {np.sqrt(np.mean(error**2)):.4f}, "
        f"margin {np.nanmedian(margin):.4f}, {np.mean(np.abs(error) <= margin):.0%} inside, of {len(error)}",
        flush=True,
    )


def wrong_wells(models, **settings):
    """Each line against every other earth's logs, both ways up."""
    matches = [
        tied(
            earth.line(k, peak_hz=22 + 4 * k), well_of(DEPTH_M, logs[0][::way], logs[1][::way]), **settings
        ).match
        for k, (_, earth, _) in enumerate(models)
        for other, (logs, _, _) in enumerate(models)
        for way in (1, -1)
        if other != k
    ]
    print(
        f"Wrong wells, {settings}: median {np.median([each.correlation for each in matches]):.2f}; "
        f"{sum(each.beats_chance for each in matches)} of {len(matches)} pass",
        flush=True,
    )


def drifts(all_logs):
    """Q from the first breaks of full-wave VSPs, whose logged velocities hold at the sonic's frequency."""
    errors, margins, receivers_m = [], [], np.arange(220.0, THICKNESS_M - 50, 20)
    for k, logs in enumerate(all_logs):
        q, source = (30.0, 60.0, 120.0)[k % 3], late_ricker((35, 60)[k % 2], 0.002, 1024, 0.06)
        layers = np.full(len(DEPTH_M), STEP_M), *logs, np.full(len(DEPTH_M), q)
        traces = haskell_vsp(*layers, receivers_m, source, 0.002)[0].astype(np.float32)
        geometry = Geometry("vsp", np.arange(len(traces)) + 1, receiver_depth_m=receivers_m)
        vsp = ArraySeismic(traces, SampleAxis(-0.06, 0.002, 1024), geometry)
        line = TiedEarth(DEPTH_M, *logs).line(0)
        rows = tie_well(line, logged(logs), WellTieSettings(at=(4,)), vsp=vsp).drift_q()
        errors.append(rows.numbers("inv_q")[-1] - 1 / q)
        margins.append(rows.numbers("inv_q_high")[-1] - rows.numbers("inv_q")[-1])
    print(f"Drift: errors of 1/Q {np.round(errors, 4)}, margins {np.round(margins, 4)}", flush=True)


def main(data):
    all_logs = earths(data)

    def models(q=np.inf, waves=False):
        return [(logs, TiedEarth(DEPTH_M, *logs, q, waves), q) for logs in all_logs]

    plain, lossy, waves = models(), models(60.0), models(60.0, waves=True)
    times("Primaries", plain)
    times("Primaries, one trace", plain, traces=1)
    times("Primaries, no check shots", plain, with_shots=False)
    times("Primaries with Q 60, given", lossy, q=60.0)
    times("Primaries with Q 60, not given", lossy)
    times("All multiples and Q 60, given", waves, q=60.0)
    times("All multiples and Q 60, given, no check shots", waves, with_shots=False, q=60.0)
    drifts(all_logs)
    wrong_wells(plain)
    wrong_wells(plain, wavelet="least-squares", wavelet_length=400.0)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data"))
