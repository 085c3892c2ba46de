"""The accuracy tables of docs/vsp.md: bias, error in noise, coverage, and the Cramér–Rao bound.

Run as `python -m tests.benchmarks.vsp_accuracy [waves|shear|bias|noise|coverage|bound ...] [--trials N]`.
`--first SEED` and `--logs FOLDER` are as in vsp_troubles.py.
"""

import argparse
import itertools

import numpy as np

from qdesk.core.modelling.elastic import ElasticPhysics, model_elastic
from qdesk.core.modelling.layers import Layers
from qdesk.core.vsp.boundaries import automatic_boundaries
from qdesk.core.vsp.intervals import fit_intervals
from qdesk.core.vsp.losses import METHODS, Joint
from qdesk.core.vsp.measurement import measure_levels
from qdesk.core.vsp.preparation import prepare_vsp
from qdesk.core.vsp.settings import Preparation
from qdesk.core.vsp.two_depths import compare_depths
from qdesk.core.wavelets import ricker
from qdesk.workflows.vsp.profile import measure_vsp_q
from qdesk.workflows.vsp.settings import VspQSettings
from tests.benchmarks.vsp_troubles import recording_of
from tests.synthetic.vsp import Earth, Survey
from tests.synthetic.vsp_field import BOUNDARY_M as WAVE_BOUNDARY_M

BOUNDARY_M = np.arange(200, 1401, 300.0)
EVERY_METHOD = tuple(method() for method in METHODS.values())
SOURCES = ("ricker", "ormsby", "klauder", "minimum", "airgun")


def earth_with(q, **changes):
    return Earth(qp=(q[0], *q, 60, 60), **changes)


def intervals_of(survey, methods, boundary_m=BOUNDARY_M):
    measurement = measure_levels(prepare_vsp(survey.seismic()), methods)
    return [fit_intervals(measurement, losses, boundary_m) for losses in measurement.methods]


def bias():
    """The largest error in Q of each method, without noise."""
    profiles = ((20, 150, 30, 75), (150, 20, 100, 50), (20, 20, 20, 20), (150, 150, 150, 150))
    errors = [
        [
            np.abs(1 / rows.inv_q / q - 1)
            for rows in intervals_of(Survey(earth_with(q), source=source), EVERY_METHOD)
        ]
        for q, source in itertools.product(profiles, SOURCES)
    ]
    return dict(zip(METHODS, np.max(errors, axis=(0, 2)), strict=True))


def error_in_noise(source, q, trials):
    """The RMS error of `joint` in each interval, with 5% noise, 30% coupling scatter and upgoing waves."""
    surveys = (
        Survey(earth_with(q), source=source, noise=0.05, coupling=0.3, upgoing=True, seed=seed)
        for seed in range(trials)
    )
    errors = [1 / intervals_of(survey, (Joint(),))[0].inv_q / q - 1 for survey in surveys]
    return np.sqrt(np.mean(np.square(errors), axis=0))


def least_error(source, q):
    """The Cramér–Rao bound of `error_in_noise`, were the source known and the upgoing waves absent."""
    clean = Survey(earth_with(q), source=source)
    weight = 2 * np.abs(np.fft.rfft(clean.traces())) ** 2 / (clean.size // 2 * 0.05**2)
    frequency_hz = np.fft.rfftfreq(clean.size // 2, clean.dt_s)
    lever_hz = frequency_hz - (weight @ frequency_hz / weight.sum(axis=1))[:, None]
    # The mean square of a gain whose logarithm has a standard deviation of 0.3.
    information = np.pi**2 * np.sum(weight * lever_hz**2, axis=1) * np.exp(2 * 0.3**2)
    time_s, edges_s = ([clean.direct_time_s(z) for z in each] for each in (clean.depth_m, BOUNDARY_M))
    design = np.c_[np.ones(len(time_s)), np.clip(np.c_[time_s], edges_s[:-1], edges_s[1:])]
    return np.sqrt(np.diag(np.linalg.inv(design.T @ (information[:, None] * design))))[1:] * q


def varied_survey(seed):
    """Any source, spacing, offset and noise; in every second earth, Q also changes inside the intervals."""
    rng = np.random.default_rng([seed, 1])
    top_m = np.r_[0, BOUNDARY_M, 1520] if seed % 2 else np.r_[0, np.sort(rng.uniform(220, 1600, 9))]
    q = np.exp(rng.uniform(np.log(20), np.log(150), len(top_m)))
    vp_m_s = (1900 + 0.9 * top_m) * np.exp(0.08 * rng.normal(size=len(top_m)))
    return Survey(
        Earth(tuple(top_m), tuple(vp_m_s), tuple(q), reference_hz=rng.choice([30, 60, 125])),
        np.arange(200, 1401, rng.choice([10, 15, 20, 30.0])),
        rng.choice(SOURCES),
        rng.uniform(30, 55),
        offset_m=rng.choice([0, 30, 80]),
        upgoing=rng.random() < 0.75,
        noise=np.exp(rng.uniform(np.log(0.01), np.log(0.1))),
        noise_top_hz=rng.choice([np.inf, 120]),
        coupling=rng.uniform(0, 0.3),
        seed=seed,
    )


def coverage(trials, first=0):
    """Trials × methods × intervals: each error in units of its 95% half-width."""
    scores = []
    for survey in map(varied_survey, range(first, first + trials)):
        truth = [survey.earth.inv_q(top, base) for top, base in itertools.pairwise(BOUNDARY_M)]
        scores.append([(rows.inv_q - truth) / rows.half_width for rows in intervals_of(survey, EVERY_METHOD)])
    return np.array(scores)


def two_windows(source, noise, trials):
    """The two-window spectral ratio's RMS error over the Cramér–Rao bound, and its coverage."""
    shape = {"earth": earth_with((40, 40, 40, 40)), "depth_m": np.array([500.0, 800]), "source": source}
    clean = Survey(**shape)
    # In white noise of variance σ², a log amplitude has variance n σ² / 2A²; source and gain are unknown.
    power = np.abs(np.fft.rfft(clean.traces())) ** 2
    weight = 2 / (clean.size // 2 * noise**2) / (1 / power[0] + 1 / power[1])
    frequency_hz = np.fft.rfftfreq(clean.size // 2, clean.dt_s)
    lever_hz = frequency_hz - np.average(frequency_hz, weights=weight)
    bound = (
        1 / (np.pi * np.sqrt(weight @ lever_hz**2)) / (clean.direct_time_s(800) - clean.direct_time_s(500))
    )
    results = [
        compare_depths(
            prepare_vsp(Survey(**shape, noise=noise, seed=seed).seismic(), Preparation()), 500, 800
        )
        for seed in range(trials)
    ]
    error = np.sqrt(np.mean([(each.inv_q - 1 / 40) ** 2 for each in results]))
    return error / bound, np.mean([each.inv_q_low < 1 / 40 < each.inv_q_high for each in results])


def on_full_waves(trials, first=0, logs=None):
    """Errors over 95% half-widths, as trials × methods × intervals, for the profile and for two depths; the
    profile's errors as shares of 1/Q; and the first of these for automatic intervals, as one list."""
    profile, pairs, shares, automatic = [], [], [], []
    for seed in range(first, first + trials):
        recording = recording_of("clean", seed, logs)
        prepared, earth, truth = prepare_vsp(recording.seismic()), recording.earth, recording.truth()
        measurement = measure_levels(prepared, EVERY_METHOD)
        found = [
            fit_intervals(measurement, losses, np.array(WAVE_BOUNDARY_M)) for losses in measurement.methods
        ]
        profile.append([(rows.inv_q - truth) / rows.half_width for rows in found])
        shares.append([rows.inv_q / truth - 1 for rows in found])
        ends = [
            [compare_depths(prepared, top, top + 480, each) for top in (360, 660, 960)]
            for each in EVERY_METHOD[1:]
        ]
        pairs.append(
            [[(c.inv_q - earth.inv_q(*c.depth_m)) / (c.inv_q_high - c.inv_q) for c in row] for row in ends]
        )
        rows = fit_intervals(measurement, measurement.joint, *automatic_boundaries(measurement))
        automatic += list((rows.inv_q - earth.inv_q(rows.top_m, rows.base_m)) / rows.half_width)
    return np.array(profile), np.array(pairs), np.array(shares), np.array(automatic)


def shear_error(source):
    """The error of Qs in each interval, without noise, along a wave converted below the receivers."""
    survey = Survey(source=source, offset_m=300, converted_from_m=1520, length_s=2.2)
    seed = (1200.0, 1000 * survey.converted_time_s(1200) + 15 * (source == "minimum"))
    shear = measure_vsp_q(survey.seismic(), VspQSettings(intervals=tuple(BOUNDARY_M), converted=seed)).shear
    return 1 / shear.inv_q / survey.earth.qs[1:5] - 1


def shear_on_full_waves(seed):
    """Errors of 1/Qs as shares and over their half-widths, along the conversion from the deepest reflector.

    The elastic modeller is the product's, but shares nothing with the measurement.
    """
    rng, top_m = np.random.default_rng([seed, 2]), np.array([0, 350, 700, 1000, 1300, 1600.0])
    vp_m_s = (1900 + 0.7 * top_m) * np.exp(0.06 * rng.normal(size=6)) * np.r_[np.ones(5), 1.3]
    vs_m_s, inv_qs = vp_m_s / rng.uniform(1.8, 2.2, 6), 1 / rng.uniform(25, 70, 6)
    layers = Layers(top_m, vp_m_s, 310 * vp_m_s**0.25, 1 / rng.uniform(50, 100, 6), vs_m_s, inv_qs, 25.0)
    depth_m, offset_m = np.arange(700, 1561, 20.0), rng.uniform(300, 700)
    motion = model_elastic(layers, np.array([offset_m]), depth_m, ricker(25.0, 0.004), 500, ElasticPhysics())
    traces = np.stack([motion.vertical[:, 0], motion.radial[:, 0], 0 * motion.radial[:, 0]], axis=1)
    traces += 0.0003 * np.abs(traces[-1]).max() * rng.normal(size=traces.shape)
    survey = Survey(
        Earth(tuple(top_m), tuple(vp_m_s), (50,) * 6, (50,) * 6, vp_m_s[4] / vs_m_s[4]),
        depth_m,
        dt_s=0.004,
        offset_m=offset_m,
        converted_from_m=1600,
    )
    point = (1400.0, 1000 * survey.converted_time_s(1400))
    settings = VspQSettings(intervals=(700.0, 1000.0, 1300.0, 1560.0), converted=point)
    rows = measure_vsp_q(survey.seismic(traces), settings).shear
    return rows.inv_q / inv_qs[2:5] - 1, (rows.inv_q - inv_qs[2:5]) / rows.half_width


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=["waves", "bias", "noise", "coverage", "bound"])
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--logs")
    arguments = parser.parse_args()
    trials = arguments.trials
    if "waves" in arguments.tables:
        profile, pairs, shares, automatic = on_full_waves(trials, arguments.first, arguments.logs)
        print("\n| Method | RMS error | Truth inside | … for two depths |\n|---|---|---|---|")
        for at, name in enumerate(METHODS):
            two = f"{np.mean(np.abs(pairs[:, at - 1]) < 1):.0%}" if at else ""
            error, held = np.sqrt(np.mean(shares[:, at] ** 2)), np.mean(np.abs(profile[:, at]) < 1)
            print(f"| `{name}` | {error:.1%} | {held:.0%} | {two} |")
        print(
            f"\n{np.mean(np.abs(automatic) < 1):.0%} of {len(automatic)} automatic intervals hold the truth."
        )
    if "shear" in arguments.tables:
        error, score = np.array([shear_on_full_waves(arguments.first + at) for at in range(trials)]).swapaxes(
            0, 1
        )
        error, score = error[np.isfinite(score)], score[np.isfinite(score)]
        usual, held = np.median(np.abs(error)), np.mean(np.abs(score) < 1)
        print(
            f"\n1/Qs on elastic waves: median error {usual:.0%}; {held:.0%} of {score.size} hold the truth."
        )
    if "bias" in arguments.tables:
        print("\n| Method | Largest error without noise |\n|---|---|")
        for name, error in bias().items():
            print(f"| `{name}` | {error:.1%} |")
        print("\n| Source | Largest error of Qs without noise |\n|---|---|")
        for source in SOURCES:
            print(f"| {source} | {np.abs(shear_error(source)).max():.1%} |")
    if "noise" in arguments.tables:
        print(
            "\n| Source | Q | RMS error of `joint` in each interval | Bound in the last |\n|---|---|---|---|"
        )
        for source, q in itertools.product(("ricker", "minimum"), ((50, 30, 75, 45), (75, 50, 20, 75))):
            errors = ", ".join(f"{error:.1%}" for error in error_in_noise(source, q, trials // 4))
            print(
                f"| {source} | {', '.join(map(str, q))} | {errors} | {least_error(source, q)[-1]:.1%} |",
                flush=True,
            )
    if "coverage" in arguments.tables:
        print(f"\n| Method | Truth inside the 95% interval, {trials} trials |\n|---|---|")
        for name, held in zip(
            METHODS, np.mean(np.abs(coverage(trials, arguments.first)) < 1, axis=(0, 2)), strict=True
        ):
            print(f"| `{name}` | {held:.1%} |")
    if "bound" in arguments.tables:
        print("\n| Source | Noise | Two-window error over the bound | Truth inside |\n|---|---|---|---|")
        for source, noise in itertools.product(("ricker", "minimum"), (0.02, 0.05)):
            ratio, held = two_windows(source, noise, trials)
            print(f"| {source} | {noise:.0%} | {ratio:.2f} | {held:.1%} |", flush=True)


if __name__ == "__main__":
    main()
