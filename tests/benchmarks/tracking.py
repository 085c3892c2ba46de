"""How far one seed goes on field lines, and how often a bridge is wrong.

python -m tests.benchmarks.tracking
"""

import dataclasses
from collections import Counter
from pathlib import Path

import numpy as np

from qdesk.core.data.seismic import ArraySeismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import trace_grid
from qdesk.io.reading import read_file
from qdesk.workflows.horizons.track import Following, offered_seeds, snap_pick, track_from

FOLDER = Path("../shared/data/seismic")
LINES = ("f3_il362", "penobscot_xl1155", "npra_31_81", "volve_line")
BRIDGING, PLAIN = Following(), Following(bridge=0)
BEFORE, BEYOND = 50, 50


def in_memory(name):
    line = read_file(FOLDER / f"{name}.sgy")
    return ArraySeismic(line.read(slice(None)), line.axis, line.geometry)


def times_s(line, seed, settings):
    return track_from(line, seed, settings).times_on(line.geometry)


def strongest_seeds(line, trace, every_s):
    """The strongest event in each interval of time."""
    size = np.abs(line.samples[max(trace - 5, 0) : trace + 5].mean(axis=0))
    for middle_s in np.arange(line.start_s + every_s, line.times_s[-1] - every_s, every_s):
        window = np.flatnonzero(np.abs(line.times_s - middle_s) < every_s / 2)
        try:
            yield snap_pick(line, trace, line.times_s[window[size[window].argmax()]])
        except InputError:
            continue


def sleipner():
    """The two surveys were shot apart, so above the gas each checks the other's picks."""
    base, monitor = in_memory("sleipner_1994"), in_memory("sleipner_2001")
    for name, settings in (("no bridges", PLAIN), ("bridges", BRIDGING)):
        shares, agreed = [], []
        for trace in (50, 156, 330, 420):
            for seed in strongest_seeds(base, trace, 0.1):
                if 0.3 < seed.time_s < 0.9:
                    twin = snap_pick(monitor, trace, seed.time_s + 0.002, seed.event)
                    one, other = times_s(base, seed, settings), times_s(monitor, twin, settings)
                    shares += [np.isfinite(one).mean(), np.isfinite(other).mean()]
                    if seed.time_s < 0.85:
                        agreed += list(np.abs(one - other)[np.isfinite(one + other)] < seed.period_s / 2)
        print(
            f"Sleipner, {name}: {len(shares)} seeds cover a median of {np.median(shares):.0%}, and a mean of "
            f"{np.mean(shares):.0%}; the surveys agree on {np.mean(agreed):.1%} of shared picks"
        )


def planted(line, seed, truth_s, width, throw_s, random):
    """A piece of the line with its traces scrambled in a gap, and thrown beyond that."""
    some = slice(seed.trace - 10, seed.trace + BEFORE + width + BEYOND)
    samples, shift = line.samples[some].copy(), round(throw_s / line.dt_s)
    first, end = 10 + BEFORE, 10 + BEFORE + width
    for trace in range(first, end):
        samples[trace] = np.roll(samples[trace], random.integers(20, 60) * random.choice([-1, 1]))
    samples[end:] = np.roll(samples[end:], shift, axis=1)
    piece = ArraySeismic(samples, line.axis, line.geometry.take(some))
    wanted_s = truth_s[some] + shift * line.dt_s
    return piece, dataclasses.replace(seed, trace=10), wanted_s, end


def outcomes(line, random):
    for trace in np.linspace(10, line.trace_count - BEFORE - BEYOND - 30, 4).astype(int):
        for seed in strongest_seeds(line, trace, 0.25):
            truth_s = times_s(line, seed, Following(bridge=0, max_gap=0))
            if not np.isfinite(truth_s[trace : trace + BEFORE + BEYOND + 25]).all():
                continue
            for kind in ("gap", "gap", "fault", "fault"):
                periods = 0 if kind == "gap" else random.uniform(0.5, 2) * random.choice([-1, 1])
                width = random.integers(5, 26)
                piece, start, wanted_s, end = planted(
                    line, seed, truth_s, width, periods * seed.period_s, random
                )
                found_s = times_s(piece, start, BRIDGING)
                errors_s = np.abs(found_s - wanted_s)[end:]
                if np.isfinite(errors_s).sum() >= 5:
                    how = (
                        "bridged"
                        if np.isfinite(times_s(piece, start, PLAIN)[end:]).sum() < 5
                        else "stepped over"
                    )
                    yield (
                        kind,
                        how + (" rightly" if np.nanmedian(errors_s) < seed.period_s / 4 else " WRONGLY"),
                    )
                    continue
                offers = [
                    each
                    for each in offered_seeds(piece, found_s, trace_grid(piece.geometry))
                    if each[0] >= end
                ]
                is_right = offers and abs(offers[0][1] - wanted_s[offers[0][0]]) < seed.period_s / 4
                yield (
                    kind,
                    "stopped, " + ("right offer" if is_right else "wrong offer" if offers else "no offer"),
                )


def main():
    sleipner()
    for name in LINES:
        counts = Counter(outcomes(in_memory(name), np.random.default_rng(0)))
        print(
            name,
            *(f"{kind}: {outcome} {count}" for (kind, outcome), count in sorted(counts.items())),
            sep=" | ",
        )


if __name__ == "__main__":
    main()
