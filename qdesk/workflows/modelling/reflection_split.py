"""Intrinsic and stratigraphic loss in reflection data at a well."""

import dataclasses
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from qdesk.core.arrays import Bools, Floats, Texts, is_live
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table, Tabular, describe_q, q_columns
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.estimators.estimator import Estimator
from qdesk.core.estimators.registry import SPECTRAL_ESTIMATORS
from qdesk.core.estimators.spectral_ratio import SpectralRatio
from qdesk.core.horizons.grid import require_stack
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.modelling.acoustic import Physics
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.preparation import LoggedEarth
from qdesk.core.modelling.reflections import ReflectionLoss, reflection_loss, window_spectra
from qdesk.core.modelling.thin_layers import thin_layer_inv_q
from qdesk.core.modelling.time_depth import from_check_shots, from_sonic, is_tie
from qdesk.core.modelling.upscaling import calibrate
from qdesk.core.modelling.well_tie import TiedWell, tie_well
from qdesk.core.progress import Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.kinds import HORIZON, STACK
from qdesk.workflows.modelling.logs import (
    CHECK_SHOTS_INPUT,
    WELL_INPUT,
    LogPreparation,
    boundaries_of,
    preparation_option,
    tied_to_check_shots,
)
from qdesk.workflows.modelling.position import distance_to_well, position_option
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow

GOOD_TIE = 0.7
LEAST_LIKENESS_TO_PRIMARIES = 0.8
USUAL_WINDOW_S, USUAL_INTERVAL_S = 0.25, 0.45


@stored("reflection-split-settings")
@dataclass(frozen=True)
class ReflectionSplitSettings:
    times: tuple[float, ...] = option(
        (),
        "Boundaries",
        "The times that bound the intervals, where no horizons are given.",
        unit="ms",
        applies=lambda settings, data: not data.get("horizons"),
        section="Measurement",
    )
    estimator: Estimator = option(
        SpectralRatio(),
        "Method",
        "How the loss is measured.",
        flag="--method",
        variants=SPECTRAL_ESTIMATORS,
        section="Measurement",
    )
    window: float | None = option(
        None,
        "Window",
        "The length of the window at each boundary.",
        unit="ms",
        minimum=20,
        maximum=2000,
        section="Measurement",
    )
    band: tuple[float, float] | None = option(
        None, "Band", "The frequencies used.", unit="Hz", minimum=0, section="Measurement"
    )
    at: tuple[int, ...] = position_option(section="Well")
    traces: int = option(
        5, "Traces", "How many traces nearest the well are averaged.", minimum=1, maximum=500, section="Well"
    )
    multiples: bool = option(
        True,
        "Internal multiples",
        "Model them, unless the seismic holds primaries alone.",
        advanced=True,
        section="Well",
    )
    reach: float | None = option(
        None,
        "Largest shift",
        "How far the synthetic may move to tie: by default not at all from the well's own tie, "
        "40 ms from check shots, and otherwise 250 ms.",
        unit="ms",
        minimum=0,
        advanced=True,
        section="Well",
    )
    preparation: LogPreparation = preparation_option(section="Well")


@stored("reflection-split")
@dataclass(frozen=True, eq=False)
class ReflectionSplit(Tabular):
    rows: Table
    times_s: Floats
    traces: Floats
    """The nearest to the well first."""
    synthetic: Floats
    window_s: float
    tie: str
    """How well, and with what shift, in words."""
    warnings: tuple[str, ...] = ()

    def table(self) -> Table:
        return self.rows

    def describe(self) -> list[str]:
        names = "top_ms", "base_ms", "inv_q_intrinsic", "inv_q_intrinsic_low", "inv_q_intrinsic_high"
        rows = zip(*map(self.rows.numbers, names), strict=True)
        return [self.tie, *(f"{top:.0f}–{base:.0f} ms: intrinsic {describe_q(*q)}" for top, base, *q in rows)]

    def chosen(self) -> dict[str, Any]:
        edges_ms = np.r_[self.rows.numbers("top_ms"), self.rows.numbers("base_ms")[-1]]
        return {"--times": tuple(edges_ms.round().tolist()), "--window": float(round(1e3 * self.window_s))}

    def traces_table(self) -> Table:
        return Table({"time_ms": 1e3 * self.times_s, "synthetic": self.synthetic, "seismic": self.traces[0]})


def split_reflections(
    seismic: Seismic,
    well: Well,
    horizons: tuple[Horizon, ...],
    check_shots: Table | None,
    settings: ReflectionSplitSettings,
    progress: Progress,
) -> ReflectionSplit:
    require_stack(seismic.geometry)
    earth, times_s = settings.preparation.earth(well), seismic.times_s
    nearest = np.argsort(distance_to_well(vars(seismic.geometry), well, settings.at), kind="stable")
    nearest = nearest[: settings.traces]
    traces = seismic.read(nearest)
    traces = traces[is_live(traces)]
    if not len(traces):
        raise InputError(
            "The traces at the well are dead. Average more traces",
            Flag("--traces"),
            ", or move it",
            Flag("--at"),
            ".",
        )

    progress.report(0.1, "Tying the well")
    usual_ms = 250 if check_shots is None else 0 if is_tie(check_shots) else 40
    reach_s = (usual_ms if settings.reach is None else settings.reach) / 1e3
    layers, shift_s = _timed(well, earth, check_shots)
    logged_m = np.array([earth.top_m, earth.base_m])
    tied = tie_well(layers, logged_m, traces, times_s, reach_s, shift_s)
    logged_s = np.clip(tied.time_at(logged_m), times_s[0], times_s[-1])
    given_s = np.array([each.times_on(seismic.geometry)[nearest[0]] for each in horizons])
    edges_s, window_s = _boundaries(given_s, settings, logged_s)
    logged = _windows_logged(earth, tied, edges_s, window_s, logged_s)

    progress.report(0.6, "Measuring")
    synthetic, period_s = tied.trace(Physics(settings.multiples)), 1 / tied.wavelet.dominant_hz
    windows = [window_spectra(traces, synthetic, times_s, at_s, window_s, period_s) for at_s in edges_s]
    losses = [reflection_loss(*pair, settings.estimator, settings.band) for pair in pairwise(windows)]
    primaries = tied.trace(Physics(multiples=False))
    likeness = [
        window_spectra(synthetic[None], primaries, times_s, at_s, window_s, 3 * period_s) for at_s in edges_s
    ]
    ringing = np.array([each.correlation < LEAST_LIKENESS_TO_PRIMARIES for each in likeness[1:]])
    if all(np.isnan(each.total) for each in losses):
        raise InputError(
            "The windows share no band with signal. Lengthen them", Flag("--window"), ", or change the band."
        )

    edges_m = tied.depth_at(edges_s)
    columns = {
        "cdp": np.repeat(seismic.geometry.cdp[nearest[0]], len(losses)),
        "interval": np.arange(1, len(edges_s)),
        "top_ms": 1e3 * edges_s[:-1],
        "base_ms": 1e3 * edges_s[1:],
        "top_m": edges_m[:-1],
        "base_m": edges_m[1:],
        **_loss_columns(losses, logged, ringing, settings.estimator.name),
        "inv_q_thin_layer": np.array(
            [
                thin_layer_inv_q(earth, top_m, base_m, (loss.low_hz, loss.high_hz))
                for (top_m, base_m), loss in zip(pairwise(edges_m), losses, strict=True)
            ]
        ),
    }
    moved_s = np.mean(tied.time_at(logged_m) - 2 * layers.time_s(logged_m)) - shift_s
    words = (
        f"Correlation {tied.tie.correlation:.2f}, with the synthetic moved by {1e3 * moved_s:+z.0f} ms "
        f"and stretched by {tied.tie.stretch:+z.1%}."
    )
    if is_tie(check_shots) and not reach_s:
        words = f"Correlation {tied.tie.correlation:.2f}, at the times of the well's tie."
    warnings = earth.warnings
    if tied.tie.correlation < 0.5:
        warnings += (
            Message(
                f"The well ties poorly. {words} Check its position, or tie it first.", weight=Weight.SERIOUS
            ),
        )
    return ReflectionSplit(Table(columns), times_s, traces, synthetic, window_s, words, warnings)


def _timed(well: Well, earth: LoggedEarth, check_shots: Table | None) -> tuple[Layers, float]:
    """Lossless layers that keep the well's times, less the shift that its datum or its tie gives the logs."""
    layers = earth.layers.lossless()
    if check_shots is None:
        sonic, top_m = from_sonic(well) if well.kb_m is not None else None, np.array([earth.top_m])
        return layers, float((sonic.time_at(top_m) - 2 * layers.time_s(top_m))[0]) if sonic else 0.0
    if not is_tie(check_shots):
        return tied_to_check_shots(layers, earth.top_m, check_shots, layers.reference_hz), 0.0
    tie = from_check_shots(check_shots)
    depth_m = np.linspace(max(earth.top_m, tie.depth_m[1]), earth.base_m, 200)
    time_s = tie.time_at(depth_m)
    shift_s = float(time_s[0] - 2 * layers.time_s(depth_m)[0])
    return calibrate(layers, depth_m, (time_s - shift_s) / 2, layers.reference_hz, earth.top_m), shift_s


def _windows_logged(
    earth: LoggedEarth, tied: TiedWell, edges_s: Floats, window_s: float, logged_s: Floats
) -> Bools:
    """For each interval, whether the logs describe both its windows."""
    first_s, last_s = edges_s - window_s / 3, edges_s + window_s / 3
    inside = earth.coverage(tied.depth_at(first_s), tied.depth_at(last_s) + 1e-6) > 0.9
    inside &= (first_s >= logged_s[0]) & (last_s <= logged_s[1])
    if not (inside[:-1] & inside[1:]).any():
        raise InputError(
            f"The logs cover {1000.0 * logged_s[0]:.0f} to {1000.0 * logged_s[1]:.0f} ms, and no "
            "interval has both its windows inside them. Move the boundaries, or shorten the windows",
            Flag("--window"),
            ".",
        )
    return inside[:-1] & inside[1:]


def _loss_columns(
    losses: list[ReflectionLoss], logged: Bools, ringing: Bools, method: str
) -> dict[str, Floats | Texts]:
    total, total_margin, stratigraphic, margin, low_hz, high_hz, correlation = np.array(
        [dataclasses.astuple(each) for each in losses]
    ).T
    stratigraphic = np.where(logged, stratigraphic, np.nan)
    intrinsic = total - stratigraphic
    flags = np.select(
        [np.isnan(total), ~logged, correlation < GOOD_TIE, ringing, intrinsic < -margin, intrinsic <= margin],
        [
            "the two windows share no band with signal",
            "a window lies outside the logs, so there is no split",
            "the synthetic ties poorly here, so its layering is not that of the data",
            "multiples fill the lower window, and carry the Q of shallower layers into it",
            "negative intrinsic 1/Q: the data may have had a time-varying filter or Q compensation",
            "intrinsic 1/Q not resolved; try a thicker interval",
        ],
        "",
    )
    return {
        "f_low_hz": low_hz,
        "f_high_hz": high_hz,
        **q_columns(method, total, total - total_margin, total + total_margin, flags),
        "inv_q_stratigraphic": stratigraphic,
        "inv_q_intrinsic": intrinsic,
        "inv_q_intrinsic_low": intrinsic - margin,
        "inv_q_intrinsic_high": intrinsic + margin,
        "tie": correlation,
    }


def _boundaries(
    horizons_s: Floats, settings: ReflectionSplitSettings, logged_s: Floats
) -> tuple[Floats, float]:
    """The times of the windows, and their length."""
    window_s = settings.window / 1e3 if settings.window else min(USUAL_WINDOW_S, np.ptp(logged_s) / 3)
    if settings.times:
        edges_s = boundaries_of(settings.times, "--times") / 1e3
    elif len(horizons_s):
        if len(horizons_s) < 2 or not (np.diff(np.sort(horizons_s)) > 0).all():
            raise InputError(
                "Two or more horizons", Flag("--horizon"), " must reach the well, at different times."
            )
        edges_s = np.sort(horizons_s)
    else:
        first_s, last_s = logged_s[0] + window_s / 2, logged_s[1] - window_s / 2
        if last_s <= first_s:
            raise InputError("The window", Flag("--window"), " is longer than the logs. Shorten it.")
        edges_s = np.linspace(first_s, last_s, max(int((last_s - first_s) / USUAL_INTERVAL_S), 1) + 1).round(
            3
        )
    return edges_s, window_s if settings.window else min(window_s, max(np.diff(edges_s).min(), 0.08))


REFLECTION_SPLIT = Workflow(
    "reflection-split",
    "Intrinsic Q from seismic at a well",
    "Take the loss that a lossless synthetic shows from that measured on the seismic at a well.",
    (
        Input("seismic", "Seismic", STACK),
        dataclasses.replace(WELL_INPUT, flag="--logs"),
        Input("horizons", "Horizons", HORIZON, "--horizon", optional=True, many=True),
        CHECK_SHOTS_INPUT,
    ),
    ReflectionSplitSettings,
    split_reflections,
    RESULT_TABLE,
    describe=ReflectionSplit.describe,
    evidence={"traces": ReflectionSplit.traces_table},
    chosen=ReflectionSplit.chosen,
)
