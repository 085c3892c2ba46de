"""Tests of the search on the user's own data: one planted body, or the smallest that can be found."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from qdesk.core.data.derived import SomeTraces
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import require_stack, trace_grid
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.shadows.limits import THICKNESS_HOPS, Limits, smallest_sizes
from qdesk.core.shadows.planting import PlantedBody, PlantedStack
from qdesk.core.shadows.result import Shadow, Shadows
from qdesk.core.shadows.scan import widest_for
from qdesk.core.shadows.search import search
from qdesk.core.stored import stored
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.shadows.measuring import INPUTS, Measuring, measure
from qdesk.workflows.shadows.plant import BodySettings
from qdesk.workflows.shadows.shadows import shadows_of
from qdesk.workflows.workflow import Workflow

LINE_REACH, CUBE_REACH = 600, 70
"""Traces on each side of a planted body that are searched, so that the answer comes at once."""
REACH_WIDTHS = 2
USUAL_WIDTHS = 20, 40, 80
TOP_SHARES = 0.15, 0.3, 0.45, 0.6, 0.75


@stored("plant-test-settings")
@dataclass(frozen=True, kw_only=True)
class TrialSettings(Measuring, BodySettings):
    pass


@stored("plant-test")
@dataclass(frozen=True, eq=False)
class Trial(Tabular):
    planted: PlantedBody
    shadows: Shadows
    """Of the part of the survey that was searched."""
    traces: np.ndarray
    """That part, ascending."""
    match: int | None
    """Which of the bodies is the planted one."""
    warnings: tuple[str, ...] = ()

    @property
    def found(self) -> Shadow | None:
        return None if self.match is None else self.shadows.bodies[self.match]

    @property
    def verdict(self) -> str:
        return "Not found" if self.found is None else "Found, but flagged" if self.found.flag else "Found"

    def table(self) -> Table:
        rows = self.shadows.table().columns
        wanted = ("top_ms", "width_traces", "excess_tstar_ms", "excess_tstar_low_ms", "excess_tstar_high_ms")
        return Table(
            {
                "found": np.array(["no" if self.found is None else "yes"]),
                "planted_top_ms": np.array([1e3 * self.planted.top_s]),
                "planted_width_traces": np.array([self.planted.width_traces]),
                "planted_tstar_ms": np.array([1e3 * self.planted.t_star_s]),
                **{
                    name: np.array([np.nan if self.match is None else rows[name][self.match]])
                    for name in wanted
                },
                "flag": np.array([self.found.flag if self.found else ""]),
            }
        )


def plant_test(
    seismic: Seismic, settings: TrialSettings, horizon: Horizon | None = None, progress: Progress = SILENT
) -> Trial:
    body, grid = settings.body_in(seismic), trace_grid(seismic.geometry)
    reach = max(LINE_REACH if grid.is_line else CUBE_REACH, REACH_WIDTHS * body.width_traces)
    apart = np.maximum(*(np.abs(each - each[body.centre]) for each in (grid.row, grid.column)))
    traces = np.flatnonzero(apart <= reach)
    part, centre = SomeTraces(seismic, traces), int(np.searchsorted(traces, body.centre))

    def listed(stack: Seismic, step: Progress) -> tuple[Shadows, int | None]:
        measured = measure(stack, horizon, settings, step.part(0, 0.8))
        shadows = shadows_of(measured, step.part(0.8, 1), len(traces) / seismic.trace_count)
        slack_s = shadows.window_s + body.thickness_s / 2
        matches = (
            index
            for index, each in enumerate(shadows.bodies)
            if each.at(np.array([centre]))[0][0] >= 0.5 and abs(each.top_s - body.top_s) <= slack_s
        )
        return shadows, next(matches, None)

    shadows, match = listed(PlantedStack(part, replace(body, centre=centre)), progress.part(0, 0.9))
    warnings = shadows.warnings
    if match is not None and shadows.bodies[match].interval_s[0] > body.t_star_s:
        before, own = listed(part, progress.part(0.9, 1))
        if own is not None:
            there = (
                f"A body was there already. Its {before.bodies[own].describe()} is part of what was found."
            )
            warnings += (Message(there, weight=Weight.SERIOUS),)
    return Trial(body, shadows, traces, match, warnings)


def describe_trial(trial: Trial) -> Iterator[str]:
    planted = f"{1e3 * trial.planted.t_star_s:.1f} ms planted from {1e3 * trial.planted.top_s:.0f} ms"
    if (found := trial.found) is None:
        yield f"Not found: {planted}. A real body like it would be missed here."
    else:
        yield f"{trial.verdict}: {planted} reads as {found.describe()} from {1e3 * found.top_s:.0f} ms."
        if found.flag:
            yield f"Doubtful: {found.flag}."


PLANT_TEST = Workflow(
    "plant-test",
    "Test on my data",
    "Plant a body of known Q in a line or cube, search for shadows, and say whether it is found.",
    INPUTS,
    TrialSettings,
    plant_test,
    RESULT_TABLE,
    describe=describe_trial,
    evidence={"shadows": lambda trial: trial.shadows.table()},
    chosen=lambda trial: {"--window": 1e3 * trial.shadows.window_s},
)


@stored("smallest-shadow-settings")
@dataclass(frozen=True, kw_only=True)
class LimitSettings(Measuring):
    tops: tuple[float, ...] = option(
        (), "Tops", "The times at which bodies are planted.", unit="ms", section="Plantings"
    )
    widths: tuple[float, ...] = option(
        (), "Widths", "The widths of the bodies.", unit="traces", minimum=2, section="Plantings"
    )
    places: int = option(
        19,
        "Places",
        "How many places are tried for each top and width.",
        minimum=3,
        maximum=1000,
        section="Plantings",
    )


def smallest_shadow(
    seismic: Seismic, settings: LimitSettings, horizon: Horizon | None = None, progress: Progress = SILENT
) -> Limits:
    require_stack(seismic.geometry)
    first_ms, last_ms = 1e3 * seismic.times_s[[0, -1]]
    if not all(first_ms <= top < last_ms for top in settings.tops):
        raise InputError("The tops", Flag("--tops"), f" must lie between {first_ms:g} and {last_ms:g} ms.")
    measured = measure(seismic, horizon, settings, progress.part(0, 0.3))
    side, hop_s = measured.bins.size[1], measured.losses.hop_s
    widest = side * widest_for(measured.bins.shape)
    if max(settings.widths, default=0) > widest:
        raise InputError(
            "The widths", Flag("--widths"), f" can be at most {widest:.0f} traces in this survey."
        )
    usual = np.array(USUAL_WIDTHS) * max(side / 4, 1)
    widths = np.unique(settings.widths or np.floor(usual * min(widest / usual[-1], 1)))
    tops_s = (
        np.unique(settings.tops or np.round(first_ms + (last_ms - first_ms) * np.array(TOP_SHARES), -1)) / 1e3
    )
    found = search(measured.losses, progress.part(0.3, 0.35, "Searching"))
    sizes_s = smallest_sizes(
        found, tops_s, widths / side, settings.places, progress.part(0.35, 1, "Planting")
    )
    return Limits(tops_s, widths, THICKNESS_HOPS * hop_s, sizes_s)


def describe_limits(limits: Limits) -> Iterator[str]:
    for width, sizes_s in zip(limits.width_traces, limits.smallest_s().T, strict=True):
        if np.isnan(sizes_s).all():
            yield f"{width:.0f} traces wide: no shadow is found 9 times in 10."
            continue
        best = int(np.nanargmin(sizes_s))
        yield (
            f"{width:.0f} traces wide: {1e3 * sizes_s[best]:.1f} to {1e3 * np.nanmax(sizes_s):.1f} ms "
            f"of excess t* is found 9 times in 10, the least from {1e3 * limits.top_s[best]:.0f} ms."
        )


SMALLEST_SHADOW = Workflow(
    "smallest-shadow",
    "Smallest shadow",
    "Plant many bodies, to chart the smallest shadow that a line or cube can reveal, by time and width.",
    INPUTS,
    LimitSettings,
    smallest_shadow,
    RESULT_TABLE,
    describe=describe_limits,
    chosen=lambda limits: {"--tops": tuple(1e3 * limits.top_s), "--widths": tuple(limits.width_traces)},
)
