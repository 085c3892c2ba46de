"""The first table of docs/vsp-troubles.md: each trouble of the field, on full waves through varied earths.

Run as `python -m tests.benchmarks.vsp_troubles [NAME ...] [--trials N] [--first SEED] [--logs FOLDER]`.
With `--logs`, every second earth follows the sonic of one of the LAS files in that folder.
"""

import argparse
from functools import lru_cache
from pathlib import Path

import numpy as np
import scipy

from qdesk.core.errors import InputError
from qdesk.core.vsp.settings import Preparation
from qdesk.io.reading import read_file
from qdesk.workflows.vsp.profile import measure_vsp_q
from qdesk.workflows.vsp.settings import VspQSettings
from tests.synthetic.vsp_field import BOUNDARY_M, Recording
from tests.synthetic.vsp_waves import LAYER_M, FineEarth

FIBRE_M = np.arange(300, 1501, LAYER_M)
WELLS = ("penobscot_L-30.las", "panuke_B-90.las")
TROUBLES = {
    "clean": lambda rng: {},
    "drift, monitors": lambda rng: {"drift": rng.choice([-0.2, 0.2]), "monitors": True},
    "scatter, monitors": lambda rng: {"scatter": 0.05, "monitors": True},
    "drift": lambda rng: {"drift": rng.choice([-0.2, 0.2])},
    "drift, one level a shot": lambda rng: {"drift": rng.choice([-0.2, 0.2]), "levels_a_shot": 1},
    "scatter": lambda rng: {"scatter": 0.05},
    "scatter, repeated levels": lambda rng: {"scatter": 0.05, "overlap": 1},
    "step": lambda rng: {"step": rng.choice([-0.15, 0.15])},
    "hydrophones": lambda rng: {"hydrophones": True},
    "hum": lambda rng: {"hum_hz": rng.choice([50, 60]), "hum": rng.uniform(0.5, 5)},
    "sweep": lambda rng: {"sweep": True},
    "tube waves": lambda rng: {"tube_waves": rng.uniform(0.3, 1), "shoe_m": 10 * rng.integers(50, 120)},
    "casing": lambda rng: {"casing_to_m": rng.uniform(450, 750), "casing": rng.uniform(0.4, 1.5)},
    "loose zone": lambda rng: {
        "loose_m": ((top := rng.uniform(400, 1150), top + rng.uniform(80, 250)),),
        "resonance_hz": rng.uniform(80, 130),
    },
    "loose geophones": lambda rng: {
        "loose_m": tuple((z - 5, z + 5) for z in rng.uniform(300, 1500, 8)),
        "resonance_hz": rng.uniform(60, 130),
    },
    "gauge 10 m": lambda rng: {"gauge_m": 10.0},
    "gauge 20 m": lambda rng: {"gauge_m": 20.0},
    "gauge 30 m": lambda rng: {"gauge_m": 30.0},
    "gauge 10 m, noise 100%": lambda rng: {"gauge_m": 10.0, "noise": 1.0, "common_mode": 1.0},
    "gauge 20 m, every 10 m": lambda rng: {"gauge_m": 20.0, "depth_m": FIBRE_M[::4]},
    "gauge 10 m, casing": lambda rng: {"gauge_m": 10.0, "casing_to_m": rng.uniform(400, 500)},
    "gauge 10 m, tube waves": lambda rng: {"gauge_m": 10.0, "tube_waves": 0.2},
    "gauge 20 m, not given": lambda rng: {"gauge_m": 20.0},
}


@lru_cache(maxsize=2)
def earth_of(seed, logs=None):
    rng = np.random.default_rng([seed, 5])
    q = np.exp(rng.uniform(np.log(28), np.log(90), 4))
    if logs is None or seed % 2:
        return FineEarth.random(seed, q)
    well = read_file(Path(logs) / WELLS[seed // 2 % 2])
    known = np.isfinite(well.log("vp"))
    depth_m, slowness = well.depth_m[known], 1 / well.log("vp")[known]
    smooth = scipy.ndimage.gaussian_filter1d(slowness, 8 / np.median(np.diff(depth_m)))
    layer_m = depth_m[0] + rng.uniform(-250, 0) + np.arange(0, BOUNDARY_M[-1] + 150, LAYER_M)
    return FineEarth.from_log(1 / np.interp(layer_m, depth_m + 50, smooth), q, BOUNDARY_M)


def recording_of(name, seed, logs=None):
    """The source, the tool and the trouble's details vary with the seed."""
    rng = np.random.default_rng([seed, 6])
    survey = {
        "earth": earth_of(seed, logs),
        "source": ("impact", "airgun", "ricker")[seed % 3],
        "corner_hz": rng.uniform(50, 70),
        "depth_m": np.arange(300, 1501, rng.choice([10, 10, 15.0])),
        "levels_a_shot": rng.choice([5, 8, 12]),
        "seed": seed,
    }
    trouble = TROUBLES[name](rng)
    fibre = {"depth_m": FIBRE_M, "coupling": 0.0, "common_mode": 0.02} if "gauge_m" in trouble else {}
    return Recording(**survey | fibre | trouble)


def trial(name, seed, logs=None):
    """For each interval: the error and half-width as shares of the true 1/Q, and whether it is flagged."""
    recording = recording_of(name, seed, logs)
    gauge_m = recording.gauge_m if recording.gauge_m and "not given" not in name else None
    settings = VspQSettings(intervals=BOUNDARY_M, preparation=Preparation(gauge_length=gauge_m))
    try:
        rows = measure_vsp_q(recording.seismic(), settings).rows
    except InputError:
        return np.array([[np.nan] * 4, [np.nan] * 4, [1] * 4])
    truth = recording.truth()
    return np.array([rows.inv_q / truth - 1, rows.half_width / truth, rows.flag != ""])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(TROUBLES))
    parser.add_argument("--trials", type=int, default=12)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--logs")
    given = parser.parse_args()
    seeds = range(given.first, given.first + given.trials)
    results = np.array([[trial(name, seed, given.logs) for name in given.names] for seed in seeds])
    error, half, flagged = results.transpose(2, 1, 0, 3).reshape(3, len(given.names), -1)
    silent = (np.abs(error) > half) & (flagged == 0)
    print("| Trouble | RMS error | Median half-width | Flagged | Missed, with no flag | Not measured |")
    print("|---|---|---|---|---|---|")
    for at, name in enumerate(given.names):
        figures = np.sqrt(np.nanmean(error[at] ** 2)), np.nanmedian(half[at]), flagged[at].mean()
        figures += silent[at].mean(), np.isnan(error[at]).mean()
        print(f"| {name} | " + " | ".join(f"{each:.1%}" for each in figures) + " |")
    print(f"\nOver all {silent.size} intervals, {silent.mean():.1%} miss the truth with no flag.")


if __name__ == "__main__":
    main()
