"""A shadow is planted in a field line, found and compensated. How much of what it took comes back?"""

import numpy as np

from qdesk.core.data.seismic import ArraySeismic
from qdesk.io.reading import read_file
from qdesk.workflows.compensation.compensate import compensated
from qdesk.workflows.compensation.settings import CompensationSettings
from qdesk.workflows.shadows.shadows import ShadowSettings, find_shadows
from tests.benchmarks.compensation_stripes import DATA
from tests.synthetic.time_lapse import with_loss_below

TOPS_S = {
    "penobscot_xl1155": (0.8, 1.8),
    "npra_31_81": (0.8, 1.8),
    "volve_line": (0.8, 1.6),
    "f3_il362": (0.5, 1.0),
}


def amplitude_and_centroid(samples, line, top_s):
    window = samples[:, (line.times_s > top_s + 0.2) & (line.times_s < top_s + 0.8)].astype(float)
    power = np.mean(np.abs(np.fft.rfft(window * np.hanning(window.shape[1]))) ** 2, axis=0)
    return np.array([window.std(), np.average(np.fft.rfftfreq(window.shape[1], line.dt_s), weights=power)])


def planted_and_restored(line, centre, width, top_s, t_star_s):
    """Amplitude and centroid under the body's core, over the original's: planted, then from its outline and
    from the list. None if it is not found."""
    samples, apart = line.read(slice(None)), np.abs(np.arange(line.trace_count) - centre)
    core, body = np.flatnonzero(apart < width / 4), apart < width / 2
    original = amplitude_and_centroid(samples[core], line, top_s)
    samples[body] = with_loss_below(samples[body], line.dt_s, top_s - line.start_s, t_star_s)
    planted = ArraySeismic(samples, line.axis, line.geometry)
    found = find_shadows(planted, ShadowSettings())
    if not any(abs(each.centre - centre) < width / 2 for each in found.significant):
        return None
    restored = (
        compensated(planted, CompensationSettings(), shadows=each)
        for each in (found.outlines(), found.table())
    )
    return np.array(
        [amplitude_and_centroid(each.read(core), line, top_s) / original for each in (planted, *restored)]
    )


if __name__ == "__main__":
    print(
        "| Line | Found | Amplitude, centroid: planted | restored | Worst | Both within 15%: outlines, list |"
    )
    rng = np.random.default_rng(11)
    for name, tops_s in TOPS_S.items():
        line = read_file(DATA / "seismic" / f"{name}.sgy")
        trials = [
            planted_and_restored(
                line,
                rng.uniform(0.2, 0.8) * line.trace_count,
                rng.uniform(40, 70),
                rng.uniform(*tops_s),
                rng.uniform(0.006, 0.008),
            )
            for _ in range(10)
        ]
        found = np.array([each for each in trials if each is not None]).reshape(-1, 3, 2)
        within, means = (np.abs(found - 1) < 0.15).all(axis=2).sum(axis=0), found.mean(axis=0).round(2)
        worst = np.abs(found[:, 1] - 1).max(axis=0, initial=0).round(2)
        print(
            f"| {name} | {len(found)} of 10 | {means[0]} | {means[1]} | {worst} | {within[1]}, {within[2]} |"
        )
