"""How well `shadows` finds bodies: python -m tests.benchmarks.shadows_accuracy [field] [layered] [shots]"""

import dataclasses
import sys
from pathlib import Path

import numpy as np

from qdesk.io.reading import read_file
from qdesk.workflows.shadows.shadows import ShadowSettings, find_shadows
from tests.synthetic.shadow_lines import as_line, layered_line, stacked, with_body
from tests.synthetic.wave_lines import random_line, recorded

SEISMIC = Path(__file__).parents[3] / "shared/data/seismic"
FIELD_LINES = "penobscot_xl1155", "volve_line", "f3_il362", "sleipner_1994", "sleipner_2001", "npra_31_81"
TRIALS = 30
FIRST_SEED = 1000
"""The search was developed on lower ones."""


def search(stack):
    return find_shadows(stack, ShadowSettings())


def random_body(random, traces, record_s):
    """Its centre, top, width, thickness and excess t*."""
    width = random.uniform(40, 70)
    top_s, thickness_s = random.uniform(0.15, 0.6) * record_s, random.uniform(0.06, 0.2)
    return random.uniform(width, traces - width), top_s, width, thickness_s, random.uniform(0.006, 0.008)


def print_row(name, trials):
    """The shares within 200 ms and 30%, also unflagged, and whose interval holds; then size over truth."""
    rows = []
    for found, (centre, top_s, width, _, t_star_s) in trials:
        near = [each for each in found.bodies if abs(each.centre - centre) < width / 2]
        body = min(near, key=lambda each: abs(each.top_s - top_s), default=None)
        if body and abs(body.top_s - top_s) < 0.4:
            right = abs(body.top_s - top_s) <= 0.2 and abs(body.t_star_s / t_star_s - 1) <= 0.3
            holds = body.interval_s[0] <= t_star_s <= body.interval_s[1]
            rows.append((right, right and not body.flag, holds, body.t_star_s / t_star_s))
    right, unflagged, holds, ratio = np.transpose(rows)
    shares = right.sum() / len(trials), unflagged.sum() / len(trials), holds.mean()
    cells = name, *(f"{each:.0%}" for each in shares), f"{ratio.mean():.2f} ± {ratio.std():.2f}"
    print(f"| {' | '.join(cells)} |", flush=True)


def field():
    every = []
    for seed, name in enumerate(FIELD_LINES, FIRST_SEED):
        line, random, trials = read_file(SEISMIC / f"{name}.sgy"), np.random.default_rng(seed), []
        line = as_line(line.read(slice(None)), line.dt_s)
        for _ in range(TRIALS):
            centre, *rest = body = random_body(random, line.trace_count, line.times_s[-1])
            distance = np.abs(np.arange(line.trace_count) - centre)
            trials.append((search(with_body(line, distance, *rest, edge=random.uniform(0, 0.4))), body))
        print_row(name, trials)
        every += trials
    print_row("all field lines", every)


def layered():
    trials, false = [], 0
    for seed in range(FIRST_SEED, FIRST_SEED + TRIALS):
        random = np.random.default_rng(seed)
        earth = {
            "well": [None, "panuke", "penobscot"][seed % 3],
            "dip_ms": random.uniform(0, 1),
            "throw_ms": 30 * (seed % 2),
            "noise": random.uniform(0.05, 0.4),
        }
        body = random_body(random, 320, 2.0)
        trials.append((search(layered_line(seed, body=body, **earth)), body))
        false += bool(search(layered_line(seed, **earth)).significant)
    print_row("full waves in 1-D", trials)
    print(f"With no body, {false} of {TRIALS} such lines list anything unflagged.")


def stack_without_pockets(seed):
    """Even seeds keep three bodies that are only slow."""
    line = dataclasses.replace(random_line(seed).without_loss(), shot_step_m=50)
    line = dataclasses.replace(line, bodies=()) if seed % 2 else line
    return stacked(recorded(line.shots(), seed=seed), line.velocity_table())


def shots():
    for seed in range(FIRST_SEED, FIRST_SEED + 10):
        found = search(stack_without_pockets(seed))
        print(
            f"No pocket, seed {seed}: {len(found.significant)} unflagged of {len(found.bodies)}",
            flush=True,
        )


if __name__ == "__main__":
    for study in (field, layered, shots):
        if study.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            study()
