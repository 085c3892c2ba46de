"""Accuracy of the tomography on wave-equation lines. Each line takes about 45 s to model.

python -m tests.benchmarks.tomography_waves FOLDER [--image-gathers | --migration] [SEED ...]

The folder keeps the modelled shots. Seeds up to 5, and 11, were used in developing the method; seeds 6 to 10
only in setting the share of a shadow that waves refill, and the error of that.
"""

import argparse
import pickle
from pathlib import Path

import numpy as np

from qdesk.workflows.migration.migrate import MIGRATE
from qdesk.workflows.migration.settings import MigrationSettings
from qdesk.workflows.tomography.settings import TomographySettings
from qdesk.workflows.tomography.workflow import TOMOGRAPHY
from tests.synthetic.pocket_scores import score_waves
from tests.synthetic.wave_lines import random_line, recorded

LATER_SEEDS = (12, 13, 6, 7, 8, 9, 10)
RECORDINGS = (
    {"source": "ricker", "noise": 0.1},
    {"source": "minimum", "noise": 0.3},
    {"source": "bright", "noise": 0.2, "shot_scatter_ms": 1.5},
)


def inputs(folder, seed, recording, lossless=False):
    line = random_line(seed).without_loss() if lossless else random_line(seed)
    path = folder / f"line{seed}{'n' * lossless}.pkl"
    if not path.exists():
        path.write_bytes(pickle.dumps(line.shots()))
    shots = recorded(pickle.loads(path.read_bytes()), seed=seed, **recording)
    return {"gathers": shots, "velocity": line.velocity_table()}


def accuracy(folder, seeds, image_gathers):
    rows, false, backgrounds = [], 0, 0
    for seed in seeds:
        line, data = random_line(seed), inputs(folder, seed, RECORDINGS[seed % len(RECORDINGS)])
        if image_gathers:
            data["gathers"] = MIGRATE.run(data, MigrationSettings()).gathers
        result = TOMOGRAPHY.run(data, TomographySettings())
        pockets, wrong = score_waves(line, result)
        rows, false = rows + pockets, false + wrong
        backgrounds += result.background.low <= 1 / line.background_q <= result.background.high
        print(
            f"Line {seed}: {wrong} false; background {result.background.inv_q * line.background_q:.2f}",
            *pockets,
            sep="\n  ",
            flush=True,
        )
    listed, shares = [row for row in rows if row.listed], np.array([row.model_share for row in rows])
    cells = (
        f"{len(listed)} of {len(rows)}",
        f"{false} in {len(seeds)} lines",
        f"{max(abs(row.depth_error_m) for row in listed):.0f} m",
        f"{shares.min():.0%} to {shares.max():.0%}; {np.sum(abs(shares - 1) <= 0.25)} within 25%",
        *(
            f"{sum(getattr(row, name) for row in listed)} of {len(listed)}"
            for name in ("holds_tstar", "holds_q")
        ),
        f"{backgrounds} of {len(seeds)}",
    )
    print("|", " | ".join(cells), "|")


def under(image, body):
    """The rms amplitude and the centroids by power and by amplitude, for 500 m under a body's middle half."""
    depth_m = image.axis.values() - body.depth_m - body.thickness_m
    part = image.samples[np.abs(image.geometry.x_m - body.x_m) < body.width_m / 4][
        :, (depth_m > 0) & (depth_m < 500)
    ]
    power = (np.abs(np.fft.rfft(part * np.hanning(part.shape[1]))) ** 2).mean(axis=0)
    return np.array([part.std(), *(np.average(np.arange(len(power)), weights=power**n) for n in (1, 0.5))])


def migration(folder, seed):
    """Against the line with no loss in its pockets, migrated with the model's background."""
    line, data, twin = (
        random_line(seed),
        *(inputs(folder, seed, RECORDINGS[0], each) for each in (False, True)),
    )
    model = TOMOGRAPHY.run(data, TomographySettings())
    level = np.broadcast_to(np.median(model.filled_inv_q, axis=0), model.cells.shape)
    background = type(model)(**vars(model) | {"filled_inv_q": level})
    settings = MigrationSettings(reference_hz=line.peak_hz, max_depth_m=1400)
    wanted, without, found = (
        MIGRATE.run(shots | {"q_model": q_model}, settings).image
        for shots, q_model in ((twin, background), (data, background), (data, model))
    )
    for body in line.pockets:
        ratios = (under(image, body) / under(wanted, body) for image in (without, found))
        print(
            f"| Line {seed}, Q {body.q:.0f} |",
            *(f"{each:.2f} |" for row in ratios for each in row),
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("seeds", type=int, nargs="*")
    parser.add_argument("--image-gathers", action="store_true")
    parser.add_argument("--migration", action="store_true")
    given = parser.parse_intermixed_args()
    given.folder.mkdir(exist_ok=True)
    if given.migration:
        for seed in given.seeds or (2,):
            migration(given.folder, seed)
    else:
        accuracy(given.folder, given.seeds or LATER_SEEDS, given.image_gathers)
