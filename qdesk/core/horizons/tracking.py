"""Follows an event from seeds, along a line or through a cube.

The horizon grows from trace to neighbouring trace, surest steps first, so that it reaches a doubtful place
by the best route. Each step snaps to the event and correlates the waveform there with a running mean of
those behind it. All steps of about equal quality are taken at once, and only their traces are read.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.seismic import Seismic
from qdesk.core.horizons.bridging import TRACES_BEHIND, Landing, landings, loose_ends
from qdesk.core.horizons.grid import TraceGrid
from qdesk.core.horizons.snapping import cut_around, snap
from qdesk.core.progress import SILENT, Progress

QUALITY_LEVELS = 20
TEMPLATE_RENEWAL = 0.25
DIP_RENEWAL = 0.2
LARGEST_AMPLITUDE_CHANGE = 3.0
STEPS_AT_ONCE = 4096
MOST_BRIDGES = 60
PINHOLE_WIDTH = 5
PINHOLE_PASSES = 6
PINHOLE_CONFIDENCE = 0.25


@dataclass(frozen=True)
class TrackingRule:
    """When a step is taken. Lengths are in samples."""

    event: str
    half_window: int
    largest_jump: float
    """From where the dip behind the step predicts the event."""
    least_correlation: float
    longest_gap: int
    """How many dead or spoiled traces in a row are stepped over."""
    period: float
    longest_bridge: int
    """How many traces beyond a loss the event is looked for again."""


def track(
    seismic: Seismic,
    grid: TraceGrid,
    seed_traces: Ints,
    seed_positions: Floats,
    rule: TrackingRule,
    progress: Progress = SILENT,
) -> tuple[Floats, Floats, list[int]]:
    """The event's position in samples and a confidence from 0 to 1 at each trace, NaN where not reached;
    and the trace on which each bridge landed."""
    tracker = _Tracker(seismic, grid, rule)
    seeds = np.zeros(len(seed_traces), tracker.step_type)
    seeds["trace"], seeds["position"], seeds["quality"] = seed_traces, seed_positions, 1
    seeds["template"] = cut_around(seismic.read(seed_traces), seed_positions, rule.half_window)
    tracker.take(seeds)
    for _ in range(MOST_BRIDGES):
        while (steps := tracker.surest_steps()) is not None:
            tracker.take(steps)
            progress.report(tracker.picked / seismic.trace_count, "Tracking")
        if not tracker.bridge():
            break
    for _ in range(PINHOLE_PASSES):
        if not tracker.close_pinholes():
            break
    return tracker.position, tracker.confidence, tracker.bridges


class _Tracker:
    def __init__(self, seismic: Seismic, grid: TraceGrid, rule: TrackingRule) -> None:
        self.seismic, self.grid, self.rule = seismic, grid, rule
        self.position = np.full(seismic.trace_count, np.nan)
        self.confidence = np.full(seismic.trace_count, np.nan, dtype=np.float32)
        self.picked = 0
        self.bridges: list[int] = []
        self._tried_ends: set[tuple[int, int]] = set()
        self.directions = np.array([(0, 1), (0, -1), (1, 0), (-1, 0)][: 2 if grid.is_line else 4])
        self.step_type = np.dtype(
            [
                ("trace", np.int32),
                ("position", float),
                ("quality", np.float32),
                ("dip", np.float32, 2),
                ("template", np.float32, 2 * rule.half_window + 1),
            ]
        )
        self.waiting: list[list[np.ndarray]] = [[] for _ in range(QUALITY_LEVELS + 1)]

    def surest_steps(self) -> np.ndarray | None:
        level = next((level for level in reversed(self.waiting) if level), None)
        if level is None:
            return None
        steps = np.concatenate(level) if len(level) > 1 else level[0]
        level.clear()
        return steps

    def take(self, steps: np.ndarray) -> None:
        steps = steps[np.isnan(self.position[steps["trace"]])]
        steps = steps[np.argsort(-steps["quality"], kind="stable")]
        steps = steps[np.unique(steps["trace"], return_index=True)[1]]
        self.position[steps["trace"]] = steps["position"]
        self.confidence[steps["trace"]] = steps["quality"]
        self.picked += len(steps)
        for first in range(0, len(steps), STEPS_AT_ONCE // 4):
            self._look_around(steps[first : first + STEPS_AT_ONCE // 4])

    def bridge(self) -> bool:
        """Queue a seed beyond one gap, and say whether there was any where the event plainly goes on."""
        rule = self.rule
        for strip in loose_ends(self.grid, self.position, rule.longest_bridge) if rule.longest_bridge else ():
            end = (int(strip[TRACES_BEHIND]), int(strip[TRACES_BEHIND + 1]))
            if end not in self._tried_ends:
                self._tried_ends.add(end)
                if any(map(self._land, landings(self.seismic, strip, self.position, rule.period))):
                    return True
        return False

    def _land(self, landing: Landing) -> bool:
        if not (landing.is_plain and landing.correlation >= self.rule.least_correlation):
            return False
        seed = np.zeros(1, self.step_type)
        around = cut_around(self.seismic.read(landing.group), landing.group_positions, self.rule.half_window)
        seed["position"], seed["template"] = landing.position, np.median(around, axis=0)
        if landed := bool(self._try(seed, np.array([landing.trace]), np.zeros((1, 2), int), 1)[0]):
            self.bridges.append(landing.trace)
        return landed

    def close_pinholes(self) -> int:
        """Pick noisy traces that are mostly surrounded by picks, where the event lies as those predict."""
        grid = self.grid

        def sum_around(values: Floats) -> Floats:
            spread = np.nan_to_num(grid.spread(values))
            mean = scipy.ndimage.uniform_filter(spread, PINHOLE_WIDTH, mode="constant")
            return PINHOLE_WIDTH**2 * mean[grid.row, grid.column]

        picks = np.rint(sum_around(np.isfinite(self.position)))
        others = np.rint(sum_around(np.ones(len(picks)))) - 1
        holes = np.flatnonzero(np.isnan(self.position) & (2 * picks > others))
        expected = sum_around(self.position)[holes] / picks[holes]
        for first in range(0, len(holes), STEPS_AT_ONCE):
            some = slice(first, first + STEPS_AT_ONCE)
            samples = self.seismic.read(holes[some])
            self.position[holes[some]] = snap(
                samples, expected[some], self.rule.event, self.rule.largest_jump
            )
        closed = holes[np.isfinite(self.position[holes])]
        self.confidence[closed] = PINHOLE_CONFIDENCE
        return len(closed)

    def _look_around(self, picks: np.ndarray) -> None:
        origins = np.repeat(picks, len(self.directions))
        direction = np.tile(self.directions, (len(picks), 1))
        for distance in range(1, self.rule.longest_gap + 2):
            traces = self.grid.trace_at(
                self.grid.row[origins["trace"]] + distance * direction[:, 0],
                self.grid.column[origins["trace"]] + distance * direction[:, 1],
            )
            onwards = traces < 0
            unpicked = ~onwards & np.isnan(self.position[traces])
            if unpicked.any():
                taken = self._try(origins[unpicked], traces[unpicked], direction[unpicked], distance)
                onwards[unpicked] = ~taken
            if not onwards.any():
                return
            origins, direction = origins[onwards], direction[onwards]

    def _try(self, steps: np.ndarray, traces: Ints, direction: Ints, distance: int) -> Bools:
        """Queue the steps to `traces` that keep to the rule, and say which did."""
        rule, samples = self.rule, self.seismic.read(traces)
        expected = steps["position"] + distance * (steps["dip"] * direction).sum(axis=1)
        found = snap(samples, expected, rule.event, rule.largest_jump)
        waveform = cut_around(samples, np.nan_to_num(found), rule.half_window)
        quality = _likeness(waveform, steps["template"])
        good = np.isfinite(found) & (quality >= rule.least_correlation)
        steps["trace"], steps["position"], steps["quality"] = traces, found, quality
        steps["dip"] += DIP_RENEWAL * direction * ((found - expected) / distance)[:, None]
        steps["template"] += TEMPLATE_RENEWAL * (waveform - steps["template"])
        steps = steps[good]
        # A step over a gap waits until every direct route has been tried.
        levels = (steps["quality"] * QUALITY_LEVELS).astype(int) * (distance == 1)
        for level in set(levels.tolist()):
            self.waiting[level].append(steps[levels == level])
        return good


def _likeness(waveform: Floats, template: Floats) -> Floats:
    """The correlation coefficient, stressing the middle; zero where the amplitude changes abruptly."""
    weight = np.hanning(waveform.shape[1] + 2)[1:-1]
    waveform, template = waveform.astype(float), template.astype(float)
    energy, template_energy = waveform**2 @ weight, template**2 @ weight
    limit = LARGEST_AMPLITUDE_CHANGE**2
    comparable = (energy * limit > template_energy) & (energy < limit * template_energy)
    scale = np.sqrt(np.where(comparable, energy * template_energy, np.inf))
    return np.clip((waveform * template) @ weight / scale, 0, 1)
