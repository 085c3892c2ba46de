"""Whether a VSP in this well, with this band and noise, could detect a given change of Q."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table, Tabular
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.modelling.preparation import LoggedEarth
from qdesk.core.modelling.upscaling import interval_mean
from qdesk.core.progress import Progress
from qdesk.core.settings import Steps, option
from qdesk.core.stored import stored
from qdesk.workflows.modelling.logs import (
    LEAST_Q,
    WELL_INPUT,
    LogPreparation,
    preparation_option,
    q_option,
    receivers_option,
    with_q,
)
from qdesk.workflows.modelling.sources import FORMULA_SOURCES, Source, source_option
from qdesk.workflows.modelling.trials import processed, trial_vsp, trial_wavelet
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Workflow

ENOUGH_POWER = 0.8
USUAL_ZONE_M, USUAL_SPACING_M, LEVELS_BESIDE = 200.0, 10.0, 20


@stored("feasibility-settings")
@dataclass(frozen=True)
class FeasibilitySettings:
    zone: tuple[float, float] | None = option(
        None,
        "Zone",
        "The top and base of the rock whose Q changes.",
        unit="m",
        minimum=0,
        unset="mid-well",
        section="Change",
    )
    q: float | None = q_option(section="Change")
    changed_q: float | None = option(
        None,
        "Changed Q",
        "The zone's Q after the change.",
        minimum=LEAST_Q,
        infinite=True,
        unset="half",
        section="Change",
    )
    noise: float = option(
        2.0,
        "Noise",
        "The RMS of white noise, as a share of the arrival's peak at the base of the zone.",
        unit="%",
        minimum=0.01,
        maximum=100,
        slider=(0.1, 30),
        section="Survey",
    )
    wavelet: Source = source_option(FORMULA_SOURCES)
    band: tuple[float, float] | None = option(
        None, "Band", "The frequencies used.", unit="Hz", minimum=0, section="Survey"
    )
    receivers: Steps | None = receivers_option("about the zone", section="Survey")
    trials: int = option(
        40,
        "Trials",
        "How many noisy surveys are measured, before and after.",
        minimum=10,
        maximum=2000,
        advanced=True,
        section="Survey",
    )
    preparation: LogPreparation = preparation_option(section="Change")


@stored("feasibility")
@dataclass(frozen=True, eq=False)
class Feasibility(Tabular):
    zone_m: tuple[float, float]
    inv_q: float
    changed_inv_q: float
    before: Floats
    """The zone's 1/Q as measured in each trial."""
    after: Floats
    response: float
    """The measured change of 1/Q over the true one."""
    repeat_sd: float
    """Of the difference between two surveys, in which layering cancels."""
    single_sd: float
    """Of one survey's 1/Q, by its own error bar."""
    warnings: tuple[str, ...] = ()

    def chance(self, change: Floats | float, repeat: bool) -> Floats:
        """That a change of 1/Q comes out significant at 95%, and with the right sign."""
        sd = self.repeat_sd if repeat else self.single_sd
        return scipy.special.ndtr(self.response * np.abs(change) / sd - 1.96)

    def least_change(self, repeat: bool) -> float:
        """The change of 1/Q that is detected four times in five."""
        sd = self.repeat_sd if repeat else self.single_sd
        return float((1.96 + scipy.special.ndtri(ENOUGH_POWER)) * sd / max(self.response, 1e-9))

    @property
    def verdict(self) -> str:
        chance = float(self.chance(self.changed_inv_q - self.inv_q, True))
        answer = "would" if chance >= ENOUGH_POWER else "might" if chance >= 0.4 else "would not"
        before, after = (f"{1 / each:.0f}" if each else "∞" for each in (self.inv_q, self.changed_inv_q))
        return (
            f"A repeat VSP {answer} detect Q going from {before} to {after} "
            f"at {self.zone_m[0]:.0f}–{self.zone_m[1]:.0f} m (chance {min(chance, 0.99):.0%})."
        )

    def table(self) -> Table:
        """A row for a repeat survey, and one for a single survey against the Q expected."""
        change, ways = self.changed_inv_q - self.inv_q, (True, False)
        return Table(
            {
                "survey": np.array(["repeat", "single"]),
                "top_m": np.full(2, self.zone_m[0]),
                "base_m": np.full(2, self.zone_m[1]),
                "inv_q_before": np.full(2, self.inv_q),
                "inv_q_after": np.full(2, self.changed_inv_q),
                "measured_change": np.full(2, self.response * change),
                "standard_error": np.array([self.repeat_sd, self.single_sd]),
                "chance": np.array([self.chance(change, way) for way in ways]),
                "least_change": np.array([self.least_change(way) for way in ways]),
                "detectable": np.array(
                    ["yes" if self.chance(change, way) >= ENOUGH_POWER else "no" for way in ways]
                ),
            }
        )


def assess_feasibility(well: Well, settings: FeasibilitySettings, progress: Progress) -> Feasibility:
    earth = settings.preparation.earth(well)
    zone_m, depth_m = _survey(earth, settings)
    warnings = earth.warnings + earth.check_covers(depth_m)
    wavelet = trial_wavelet(settings.wavelet)
    layers = dataclasses.replace(with_q(earth.layers, well, settings.q), reference_hz=wavelet.dominant_hz)
    layers = layers.split_at(zone_m)
    inv_q = float(interval_mean(layers, layers.inv_qp, zone_m[:1], zone_m[1:])[0])
    changed = 1 / settings.changed_q if settings.changed_q else min(2 * inv_q, 1 / LEAST_Q)
    if abs(changed - inv_q) < 1e-6:
        raise InputError("The zone's Q does not change. Give another changed Q", Flag("--changed-q"), ".")
    inside = (layers.top_m >= zone_m[0]) & (layers.top_m < zone_m[1])
    altered = dataclasses.replace(layers, inv_qp=np.where(inside, changed, layers.inv_qp))

    progress.report(0.05, "Modelling")
    surveys = [trial_vsp(each, depth_m, wavelet, "total") for each in (layers, altered)]
    peak = np.abs(surveys[0].samples[np.abs(depth_m - zone_m[1]).argmin()]).max()
    random, shape = np.random.default_rng(0), surveys[0].samples.shape
    clean = [np.pad(each.samples, ((0, 0), (0, shape[1])))[:, : shape[1]] / peak for each in surveys]

    def noisy(traces: Floats) -> Floats:
        return traces + settings.noise / 100 * random.standard_normal(shape, np.float32)

    outer_m = [end for end in depth_m[[0, -1]] if np.abs(zone_m - end).min() > 2 * (depth_m[1] - depth_m[0])]
    boundary_m = np.union1d(zone_m, outer_m)
    row, first = int(np.searchsorted(boundary_m, zone_m[0])), noisy(clean[0])
    try:
        same = processed(dataclasses.replace(surveys[0], samples=first), boundary_m, settings.band)
    except InputError as error:
        raise InputError(
            "No change could be detected, for Q itself could not be measured: ", error.message
        ) from error
    if not np.isfinite(same.rows.inv_q[row]):
        raise InputError("No change could be detected: the zone has no two levels above the noise.")
    scale = np.abs(same.prepared.traces).max() / np.abs(first).max()

    measured = np.empty((settings.trials, 2))
    for trial in range(settings.trials):
        progress.report(0.2 + 0.8 * trial / settings.trials, "Measuring noisy surveys")
        measured[trial] = [same.remeasure(scale * noisy(each))[0][row] for each in clean]
    quiet = [same.remeasure(scale * each)[0][row] for each in clean]
    before, after = measured.T
    return Feasibility(
        (float(zone_m[0]), float(zone_m[1])),
        inv_q,
        changed,
        before,
        after,
        float(max((quiet[1] - quiet[0]) / (changed - inv_q), 0)),
        float(np.hypot(before.std(ddof=1), after.std(ddof=1))),
        float(max(same.rows.half_width[row] / 1.96, after.std(ddof=1))),
        warnings,
    )


def _survey(earth: LoggedEarth, settings: FeasibilitySettings) -> tuple[Floats, Floats]:
    """The zone's top and base, and the receivers' depths."""
    middle_m, half_m = (
        (earth.top_m + earth.base_m) / 2,
        min(USUAL_ZONE_M / 2, (earth.base_m - earth.top_m) / 4),
    )
    zone_m = np.array(settings.zone) if settings.zone else np.round([middle_m - half_m, middle_m + half_m])
    if not earth.top_m - 1 <= zone_m[0] < zone_m[1] <= earth.base_m + 1:
        raise InputError(
            "The zone",
            Flag("--zone"),
            f" needs TOP,BASE within the logs, which cover {earth.top_m:.0f} to {earth.base_m:.0f} m.",
        )
    if settings.receivers is None:
        steps = int(np.clip(round(np.ptp(zone_m) / USUAL_SPACING_M), 2, 300))
        depth_m = zone_m[0] + np.ptp(zone_m) / steps * np.arange(-LEVELS_BESIDE, steps + LEVELS_BESIDE + 1)
        return zone_m, depth_m[(depth_m >= max(earth.top_m - 1, 0)) & (depth_m <= earth.base_m + 1)]
    depth_m = settings.receivers.values()
    if depth_m[0] > zone_m[0] or depth_m[-1] < zone_m[1]:
        raise InputError(
            "The receivers", Flag("--receivers"), f" must span the zone, {zone_m[0]:g} to {zone_m[1]:g} m."
        )
    return zone_m, depth_m


FEASIBILITY = Workflow(
    "feasibility",
    "Feasibility of detecting a change",
    "Test on noisy synthetic VSPs whether a change of Q in a zone of this well could be detected.",
    (WELL_INPUT,),
    FeasibilitySettings,
    assess_feasibility,
    RESULT_TABLE,
    describe=lambda test: [test.verdict],
    evidence={"trials": lambda test: Table({"inv_q_before": test.before, "inv_q_after": test.after})},
    chosen=lambda test: {
        "--zone": test.zone_m,
        "--changed-q": round(1 / test.changed_inv_q, 1) if test.changed_inv_q else np.inf,
    },
)
