"""Accuracy and speed of the tomography, on gathers from closed-form rays."""

import dataclasses
import sys
import time

import numpy as np

from qdesk.core.data.derived import SomeTraces
from qdesk.core.data.seismic import SampleAxis
from qdesk.workflows.migration.migrate import MIGRATE
from qdesk.workflows.migration.settings import MigrationSettings
from qdesk.workflows.tomography.settings import TomographySettings
from qdesk.workflows.tomography.workflow import TOMOGRAPHY
from tests.benchmarks.measure import peak_memory_mb, report
from tests.synthetic.gas_pockets import DIPPING, FIVE_POCKETS, FLAT, Pocket, Reflector, Survey
from tests.synthetic.pocket_scores import score, shadows


def wedges(seed):
    random = np.random.default_rng(seed)
    beds = random.uniform(200, 2000, 30), random.laplace(size=30), random.normal(0, 0.008, 30)
    return tuple(Reflector(*bed) for bed in zip(*beds, strict=True))


CUBE = Survey(
    pockets=(Pocket(500, 450, y_m=500), Pocket(1200, 650, y_m=900)),
    reflectors=FLAT[:6],
    length_m=1700,
    width_m=1400,
    cmp_step_m=50,
    offsets_m=tuple(range(100, 1601, 100)),
    record_s=1.8,
    azimuth_deg=25,
)
MAIN = {
    "Flat reflectors": Survey(),
    "Reflectors dipping up to 9°": Survey(reflectors=DIPPING),
    "No pocket": Survey(pockets=()),
    "3-D, two pockets": CUBE,
}
HARDER = {
    "Velocity rising sideways": Survey(reflectors=DIPPING, v0_m_s=1600, gradient_x=0.1),
    "NMO applied": Survey(),
    "Image gathers in depth": Survey(),
    "Minimum-phase source": Survey(wavelet="minimum"),
    "Ormsby source": Survey(wavelet="ormsby"),
    "Rounded pockets": Survey(
        pockets=tuple(dataclasses.replace(each, rounded=True) for each in FIVE_POCKETS)
    ),
    "Reflectors only below": Survey(reflectors=FLAT[3:]),
    "8 offsets to 1,500 m, CMPs 50 m apart": Survey(offsets_m=tuple(range(100, 1501, 200)), cmp_step_m=50),
    "12% noise": Survey(noise=0.12),
    "Spreading left in, 2% noise": Survey(spreading=True, noise=0.02),
    "Spreading left in, 5% noise": Survey(spreading=True),
    "30 interfering wedges, 2% noise": Survey(noise=0.02),
    "30 interfering wedges, no pocket": Survey(pockets=(), noise=0.02),
}


def invert(survey, gathers):
    return TOMOGRAPHY.run({"gathers": gathers, "velocity": survey.velocity_table()}, TomographySettings())


def study(name, survey, seeds):
    scores, backgrounds_held, warned = [], 0, 0
    for seed in seeds:
        survey = dataclasses.replace(survey, seed=seed)
        if "wedges" in name:
            survey = dataclasses.replace(survey, reflectors=wedges(seed))
        gathers = survey.gathers()
        if name in ("NMO applied", "Image gathers in depth"):
            gathers = survey.flattened(
                gathers, SampleAxis(0.0, 6.0, 350, "depth") if "depth" in name else None
            )
        result = invert(survey, gathers)
        scores.append(score(survey, result.table().columns, result.anomaly_table().columns))
        backgrounds_held += result.background.low <= 1 / survey.background_q <= result.background.high
        warned += bool(result.warnings)
    found, false, held = (
        sum(getattr(each, field) for each in scores) for field in ("found", "false", "bracketed")
    )
    shares = [share for each in scores for share in each.recovered]
    errors = [each.background - 1 for each in scores]
    cells = (
        name,
        f"{found} of {len(shares)}",
        false,
        f"{min(shares):.0%} to {max(shares):.0%}" if shares else "",
        f"{min(errors):+.0%} to {max(errors):+.0%}",
        f"{held + backgrounds_held} of {found + len(seeds)}",
        f"{warned} of {len(seeds)}",
    )
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def migrated(name, survey):
    """Every reflector, migrated with the inverted model and without Q."""
    gathers = survey.gathers()
    data = {"gathers": gathers, "velocity": survey.velocity_table(), "q_model": invert(survey, gathers)}
    result = MIGRATE.run(data, MigrationSettings(compare=True))
    cells = [name]
    for image in (result.without_q, result.image):
        ratios, errors_m = zip(*(shadows(survey, image, each) for each in survey.reflectors), strict=True)
        cells.append(f"{np.min(ratios):.2f} to {np.max(ratios):.2f}")
    within = np.abs(np.array(ratios) - 1) <= 0.15
    print("|", " | ".join(cells), f"| {within.sum()} of {within.size} | {max(errors_m):.1f} m |", flush=True)


def long_line():
    """20,000 CMPs, made by repeating a 5 km line as it is read."""
    survey = Survey(
        FIVE_POCKETS[:4:2],
        FLAT[:5],
        length_m=4990,
        cmp_step_m=12.5,
        offsets_m=tuple(range(100, 1501, 200)),
        record_s=1.6,
    )
    part = survey.gathers()
    turn, trace = np.divmod(np.arange(50 * part.trace_count), part.trace_count)
    geometry = part.geometry.take(trace)
    moved = {name: getattr(geometry, name) + 5000 * turn for name in ("x_m", "source_x_m", "receiver_x_m")}
    gathers = SomeTraces(part, trace)
    gathers.geometry = dataclasses.replace(geometry, cdp=geometry.cdp + 400 * turn, gather=None, **moved)
    started, cpu = time.perf_counter(), time.process_time()
    result = invert(survey, gathers)
    cpu = time.process_time() - cpu
    report("Tomography of 20,000 CMPs", cpu, "s of CPU")
    report("Cores in use", cpu / (time.perf_counter() - started), "")
    report("Peak memory", peak_memory_mb(), "MB", "under 1,000")
    report("Anomalies listed, for 100 pockets", len(result.anomalies), "")


def speed():
    times_s = []
    for length_m in (6000, 6000, 24000):
        survey = Survey(length_m=length_m)
        gathers, started = survey.gathers(), time.process_time()
        invert(survey, gathers)
        times_s.append(time.process_time() - started)
    report("Tomography of a 6 km line, 5,784 traces", times_s[1], "s of CPU")
    report("Tomography of four times the line, over that", times_s[2] / times_s[1], "×")
    report("Tomography, peak memory with the gathers and their making", peak_memory_mb(), "MB")


if __name__ == "__main__":
    if "--accuracy" in sys.argv:
        for name, survey in (MAIN | HARDER).items():
            study(name, survey, range(101, 103 if name in MAIN else 102))
    elif "--migration" in sys.argv:
        migrated("Flat reflectors", Survey(seed=101))
        migrated("Reflectors dipping up to 9°", Survey(reflectors=DIPPING, seed=102))
    elif "--long" in sys.argv:
        long_line()
    else:
        speed()
