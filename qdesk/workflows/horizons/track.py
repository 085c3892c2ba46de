"""Tracks a horizon from a seed."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, evenly_spread
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.positions import Positions
from qdesk.core.data.seismic import Geometry, Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.bridging import next_seeds
from qdesk.core.horizons.editing import filled, horizon_on, with_picks
from qdesk.core.horizons.grid import TraceGrid, require_stack, trace_grid
from qdesk.core.horizons.snapping import EVENTS, nearest_extremum, period_near, snap
from qdesk.core.horizons.tracking import TrackingRule, track
from qdesk.core.maps.map import time_map
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.kinds import HORIZON, STACK
from qdesk.workflows.saving import HORIZON_EXPORTS
from qdesk.workflows.workflow import Input, Workflow

SEED_REACH_PERIODS = 0.5
JUMP_PERIODS = 0.25
WINDOW_PERIODS = 2.5
OFFER_REACH_TRACES = 60
MOST_NAMED_PLACES = 4


@dataclass(frozen=True, kw_only=True)
class Following:
    """What tracking from a typed seed and from a click have in common."""

    event: str | None = option(
        None,
        "Snap to",
        "The part of the waveform to follow; automatic takes the peak or trough at the seed.",
        choices=EVENTS,
        choice_labels=dict(
            zip(EVENTS, ("Peak", "Trough", "Rising zero crossing", "Falling zero crossing"), strict=True)
        ),
    )
    min_correlation: float = option(
        0.65,
        "Least correlation",
        "Tracking stops where the waveform is less like its neighbours than this.",
        above=0,
        maximum=1,
        slider=(0.3, 1.0),
    )
    max_jump: float | None = option(
        None,
        "Largest jump",
        "Tracking stops at a larger step off the local dip; automatic is a quarter of a period.",
        unit="ms",
        above=0,
        maximum=1000,
        advanced=True,
    )
    window: float | None = option(
        None,
        "Correlation window",
        "The length of waveform that is compared; automatic is 2.5 periods.",
        unit="ms",
        above=0,
        maximum=2000,
        advanced=True,
    )
    max_gap: int = option(
        3,
        "Longest gap",
        "How many dead or spoiled traces in a row are stepped over.",
        unit="traces",
        minimum=0,
        maximum=100,
        advanced=True,
    )
    bridge: int = option(
        30,
        "Longest bridge",
        "How far beyond a loss the event is looked for, by the sequence of reflections around it. It goes on "
        "only at the level where it was heading. Zero makes no bridges.",
        unit="traces",
        minimum=0,
        maximum=500,
    )


@stored("track-settings")
@dataclass(frozen=True)
class TrackSettings(Following):
    seed: tuple[float, ...] = option(
        (),
        "Seed",
        "A point on the event: CDP,MS, or INLINE,CROSSLINE,MS where the file has those.",
        unset="none",
        required=True,
    )
    fill: bool = option(False, "Fill holes", "Interpolate across the holes that the picks enclose.")


@dataclass(frozen=True)
class Pick:
    """A point snapped to an event."""

    trace: int
    time_s: float
    event: str
    period_s: float


def snap_pick(seismic: Seismic, trace: int, time_s: float, event: str | None = None) -> Pick:
    """The event nearest to a point; without `event`, the peak or trough there."""
    dt_s, times_s = seismic.dt_s, seismic.times_s
    if not times_s[0] <= time_s <= times_s[-1]:
        raise InputError(
            f"The seed at {1e3 * time_s:g} ms is outside the traces, which run from "
            f"{1e3 * times_s[0]:g} to {1e3 * times_s[-1]:g} ms."
        )
    samples = seismic.read(np.array([trace]))
    position = np.array([(time_s - times_s[0]) / dt_s])
    around = seismic.read(slice(max(trace - 4, 0), trace + 5))
    period = period_near(around, np.repeat(position, len(around)), dt_s)
    reach = max(SEED_REACH_PERIODS * period, 2)
    chosen = event or nearest_extremum(samples[0], position[0], reach)
    found = snap(samples, position, chosen, reach * (2 if event else 1.25))[0]
    if np.isnan(found):
        raise InputError(
            f"There is no {event or 'event'} near {1e3 * time_s:.0f} ms on that trace, which may be dead "
            "or muted there. Put the seed on a reflection."
        )
    return Pick(trace, float(times_s[0] + found * dt_s), chosen, period * dt_s)


def track_from(seismic: Seismic, seed: Pick, settings: Following, progress: Progress = SILENT) -> Horizon:
    dt_s, geometry = seismic.dt_s, seismic.geometry
    window_s = settings.window / 1e3 if settings.window else WINDOW_PERIODS * seed.period_s
    jump_s = settings.max_jump / 1e3 if settings.max_jump else max(JUMP_PERIODS * seed.period_s, 1.5 * dt_s)
    rule = TrackingRule(
        seed.event,
        max(round(window_s / dt_s / 2), 2),
        jump_s / dt_s,
        settings.min_correlation,
        settings.max_gap,
        seed.period_s / dt_s,
        settings.bridge,
    )
    start = np.array([(seed.time_s - seismic.start_s) / dt_s])
    grid, seeds = trace_grid(geometry), np.array([seed.trace])
    position, confidence, bridges = track(seismic, grid, seeds, start, rule, progress)
    warnings: tuple[str, ...] = ()
    if bridges:
        places = "; ".join(map(Positions.of(geometry).describe, sorted(bridges)[:MOST_NAMED_PLACES]))
        text = (
            f"It was carried over {len(bridges)} gap{'s' * (len(bridges) > 1)}. Check the picks from {places}"
        )
        warnings = (Message(text, "…" if len(bridges) > MOST_NAMED_PLACES else ".", weight=Weight.NOTE),)
    return horizon_on(geometry, seismic.start_s + position * dt_s, confidence, warnings)


def merged(horizon: Horizon, geometry: Geometry, tracked: Horizon, seed: Pick) -> Horizon:
    """A seed in a hole fills holes alone; a seed on a picked trace replaces all that it reached."""
    old_s, points = horizon.times_on(geometry), tracked.points_on(geometry)
    traces = np.flatnonzero((points >= 0) & (np.isnan(old_s) | np.isfinite(old_s[seed.trace])))
    sureness = 1.0 if tracked.confidence is None else tracked.confidence[points[traces]]
    whole = with_picks(horizon, geometry, traces, tracked.time_s[points[traces]], sureness)
    return dataclasses.replace(whole, warnings=tracked.warnings)


def offered_seeds(seismic: Seismic, times_s: Floats, grid: TraceGrid) -> list[tuple[int, float]]:
    """The trace and time at which a horizon most likely goes on beyond each of its ends, likeliest first."""
    position = (times_s - seismic.start_s) / seismic.dt_s
    on_grid = grid.trace[grid.trace >= 0]
    picked = on_grid[(position[on_grid] >= 0) & (position[on_grid] <= seismic.axis.count - 1)]
    if not len(some := picked[evenly_spread(len(picked), 32)]):
        return []
    period = period_near(seismic.read(some), position[some], seismic.dt_s)
    found = next_seeds(seismic, grid, position, period, OFFER_REACH_TRACES)
    return [(each.trace, seismic.start_s + each.position * seismic.dt_s) for each in found]


def track_horizon(
    seismic: Seismic, settings: TrackSettings, progress: Progress = SILENT, extend: Horizon | None = None
) -> Horizon:
    require_stack(geometry := seismic.geometry)
    trace = trace_named(geometry, settings.seed[:-1], Message("seed", Flag("--seed")), ",MS")
    seed = snap_pick(seismic, trace, settings.seed[-1] / 1e3, settings.event)
    horizon = track_from(seismic, seed, settings, progress)
    if extend is not None:
        horizon = merged(extend, geometry, horizon, seed)
    warnings = (*_where_next(seismic, horizon, seed), *horizon.warnings)
    if settings.fill and len(horizon.time_s) > 1:
        horizon = filled(horizon, geometry)
    return dataclasses.replace(horizon, warnings=warnings)


def _where_next(seismic: Seismic, horizon: Horizon, seed: Pick) -> list[Message]:
    at, times_s = seismic.geometry, horizon.times_on(seismic.geometry)
    if (reached := int(np.isfinite(times_s).sum())) >= 0.8 * len(at):
        return []
    numbers = (at.cdp,) if at.inline is None or at.crossline is None else (at.inline, at.crossline)
    seeds = [
        ",".join([*(str(each[trace]) for each in numbers), f"{1e3 * time_s:.0f}"])
        for trace, time_s in offered_seeds(seismic, times_s, trace_grid(at))[:MOST_NAMED_PLACES]
    ]
    return [
        Message(
            f"The {seed.event} was followed over {reached:,} of {len(at):,} traces, up to a fault, a mute "
            "or a change of waveform. ",
            f"It may go on at {' and '.join(seeds)}. " if seeds else "",
            "Seed again beyond it to extend this horizon",
            Flag("--extend"),
            ", or lower the least correlation",
            Flag("--min-correlation"),
            ".",
        )
    ]


def trace_named(geometry: Geometry, place: tuple[float, ...], setting: str, suffix: str) -> int:
    """The trace with this CDP, or inline and crossline. `suffix` completes the setting's form."""
    inline, crossline, cdp = geometry.inline, geometry.crossline, geometry.cdp
    if inline is None or crossline is None:
        form = f"CDP{suffix}, with a CDP from {cdp.min()} to {cdp.max()}"
    else:
        form = (
            f"INLINE,CROSSLINE{suffix}, with an inline from {inline.min()} to {inline.max()} "
            f"and a crossline from {crossline.min()} to {crossline.max()}"
        )
    matches = np.array([], dtype=int)
    if len(place) == 1:
        matches = np.flatnonzero(cdp == place[0])
    elif len(place) == 2 and inline is not None and crossline is not None:
        matches = np.flatnonzero((inline == place[0]) & (crossline == place[1]))
    if len(matches) != 1:
        raise InputError(f"The {setting} does not name one trace of this survey. Give it as {form}.")
    return int(matches[0])


TRACK = Workflow(
    "track",
    "Track a horizon",
    "Follow a reflection from one seed, along a line or through a cube.",
    (
        Input("seismic", "Seismic", STACK),
        Input("extend", "Horizon to extend", HORIZON, "--extend", optional=True),
    ),
    TrackSettings,
    track_horizon,
    HORIZON_EXPORTS,
    describe=lambda horizon: [time_map(horizon).describe()],
)
