"""The bodies that a search lists, the evidence for each, and the excess t* everywhere."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, SampleAxis, Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.horizons.grid import trace_grid
from qdesk.core.maps.map import PLACES, Map, Mappable
from qdesk.core.shadows.bins import Bins, at_places
from qdesk.core.shadows.structure import sample_levels
from qdesk.core.stored import stored

Z_95 = 1.96


@stored("shadow-evidence")
@dataclass(frozen=True, eq=False)
class Evidence:
    frequency_hz: Floats
    below_db: Floats
    """Body and flanks × frequencies: the mean spectra of the signal, or NaN; as is the next."""
    above_db: Floats
    weight: Floats
    """From 0 to 1, of each frequency beneath the body."""
    time_s: Floats
    t_star_s: Floats
    """At each of those times: the body's traces less its flanks."""
    error_s: Floats
    fitted_s: Floats


@stored("shadow")
@dataclass(frozen=True, eq=False)
class Shadow:
    """One body of excess loss."""

    centre: int
    """The trace at its middle."""
    top_s: float
    thickness_s: float
    """The data hardly fix it: it is the user's, or else a rough one."""
    width_traces: float
    """At half of the full loss; in a cube, the diameter of a circle of its area."""
    t_star_s: float
    """The two-way excess beneath its core."""
    error_s: float
    """One standard error."""
    score: float
    flag: str
    """Empty if it is significant, and nothing but loss explains it."""
    traces: Ints
    """All that it touches, ascending."""
    share: Floats
    """Of the full loss, at each of them."""
    tops_s: Floats
    evidence: Evidence

    @property
    def interval_s(self) -> tuple[float, float]:
        return self.t_star_s - Z_95 * self.error_s, self.t_star_s + Z_95 * self.error_s

    def at(self, traces: Ints) -> tuple[Floats, Floats]:
        """The share of the full loss at any traces, and the top, which is NaN beyond its reach."""
        index = np.minimum(np.searchsorted(self.traces, traces), len(self.traces) - 1)
        touched = self.traces[index] == traces
        return np.where(touched, self.share[index], 0), np.where(touched, self.tops_s[index], np.nan)

    def describe(self) -> str:
        low_s, high_s = self.interval_s
        return f"excess t* {1e3 * self.t_star_s:.1f} ms (95%: {1e3 * low_s:.1f} to {1e3 * high_s:.1f})"

    def describe_q(self) -> str:
        """Of the body alone; the rock's own 1/Q comes on top."""
        q, high, low = (self.thickness_s / each for each in (self.t_star_s, *self.interval_s))
        return f"Q {q:.0f} ({low:.0f} to {high:.0f}) if {1e3 * self.thickness_s:.0f} ms thick"


@stored("shadows")
@dataclass(frozen=True, eq=False)
class Shadows(Tabular, Mappable):
    geometry: Geometry
    axis: SampleAxis
    bodies: tuple[Shadow, ...]
    bin_size: tuple[int, int]
    windows: SampleAxis
    """The times of the windows' centres."""
    window_s: float
    t_star_s: Floats
    """Rows × columns of bins × windows: the bodies' shadows and the smoothed rest. NaN where unmeasured."""
    confidence: Floats
    """Likewise, from 0 to 1. It is 1 only in the shadow of a body with no flag."""
    smallest_s: float
    """Roughly, the least excess t* that is significant at mid-record and a middling width."""
    warnings: tuple[str, ...] = ()
    band_hz: tuple[float, float] = (0.0, 0.0)

    @property
    def significant(self) -> tuple[Shadow, ...]:
        return tuple(body for body in self.bodies if not body.flag)

    @cached_property
    def bins(self) -> Bins:
        return Bins(trace_grid(self.geometry), self.bin_size)

    def sampled(self, field: Floats, traces: Ints | slice, times_s: Floats) -> Floats:
        """`t_star_s` or `confidence`, as traces × times."""
        position = (times_s - self.windows.start) / self.windows.step
        if len(times_s) < self.windows.count:
            before = np.clip(position.astype(int), 0, self.windows.count - 2)
            share = np.clip(position - before, 0, 1).astype(np.float32)
            field = field[..., before] * (1 - share) + field[..., before + 1] * share
            return at_places(field, *self.bins.place_of(traces))
        coarse = at_places(field, *self.bins.place_of(traces))
        return sample_levels(coarse, np.broadcast_to(position, (len(coarse), len(position))))

    def body_over(self, trace: int, time_s: float) -> int | None:
        """The index of the nearest body that holds this point or shadows it."""
        tops_s = {}
        for index, body in enumerate(self.bodies):
            (share,), (top_s,) = body.at(np.array([trace]))
            if share >= 0.25 and top_s <= time_s + self.windows.step:
                tops_s[index] = top_s
        return max(tops_s, key=tops_s.__getitem__, default=None)

    def place(self, body: Shadow) -> str:
        geometry = self.geometry
        if self.bins.grid.is_line or geometry.inline is None or geometry.crossline is None:
            return f"CDP {geometry.cdp[body.centre]}"
        return f"inline {geometry.inline[body.centre]}, crossline {geometry.crossline[body.centre]}"

    def table(self) -> Table:
        def column(name: str, scale: float = 1e3) -> Floats:
            return scale * np.array([getattr(body, name) for body in self.bodies], dtype=float)

        centres = np.array([body.centre for body in self.bodies], dtype=int)
        places = {name: getattr(self.geometry, name) for name in PLACES}
        t_star_ms, margin_ms, thickness_ms = (
            column("t_star_s"),
            Z_95 * column("error_s"),
            column("thickness_s"),
        )
        low_ms, high_ms = t_star_ms - margin_ms, t_star_ms + margin_ms
        return Table(
            {
                "shadow": np.arange(1, len(centres) + 1),
                **{
                    name: np.full(len(centres), np.nan) if each is None else each[centres]
                    for name, each in places.items()
                },
                "top_ms": column("top_s").round(),
                "width_traces": column("width_traces", 1).round(),
                "excess_tstar_ms": t_star_ms,
                "excess_tstar_low_ms": low_ms,
                "excess_tstar_high_ms": high_ms,
                "flag": np.array([body.flag for body in self.bodies], dtype=str),
                "thickness_ms": thickness_ms.round(),
                "q": thickness_ms / t_star_ms,
                "inv_q": t_star_ms / thickness_ms,
                "inv_q_low": low_ms / thickness_ms,
                "inv_q_high": high_ms / thickness_ms,
            }
        )

    def outlines(self) -> Table:
        """A row for each trace that each body touches."""
        counts = [len(body.traces) for body in self.bodies]
        traces = _joined([body.traces for body in self.bodies]).astype(int)
        places = {name: getattr(self.geometry, name) for name in PLACES}
        return Table(
            {
                "shadow": np.repeat(np.arange(1, len(counts) + 1), counts),
                **{name: each[traces] for name, each in places.items() if each is not None},
                "top_ms": 1e3 * _joined([body.tops_s for body in self.bodies]),
                "base_ms": 1e3 * _joined([body.tops_s + body.thickness_s for body in self.bodies]),
                "excess_tstar_ms": 1e3 * _joined([body.t_star_s * body.share for body in self.bodies]),
                "flag": np.repeat(np.array([body.flag for body in self.bodies], dtype=str), counts),
            }
        )

    def spectra(self) -> Table:
        return self._evidence(
            frequency_hz=lambda each: each.frequency_hz,
            body_below_db=lambda each: each.below_db[0],
            flanks_below_db=lambda each: each.below_db[1],
            body_above_db=lambda each: each.above_db[0],
            flanks_above_db=lambda each: each.above_db[1],
            weight=lambda each: each.weight,
        )

    def loss_against_time(self) -> Table:
        return self._evidence(
            time_ms=lambda each: 1e3 * each.time_s,
            excess_tstar_ms=lambda each: 1e3 * each.t_star_s,
            standard_error_ms=lambda each: 1e3 * each.error_s,
            fitted_ms=lambda each: 1e3 * each.fitted_s,
        )

    def _evidence(self, **columns: Callable[[Evidence], Floats]) -> Table:
        parts = {name: [of(body.evidence) for body in self.bodies] for name, of in columns.items()}
        numbers = np.repeat(
            np.arange(1, len(self.bodies) + 1), [len(each) for each in next(iter(parts.values()))]
        )
        return Table({"shadow": numbers} | {name: _joined(each) for name, each in parts.items()})

    def maps(self) -> Sequence[Map]:
        return self._maps

    @cached_property
    def _maps(self) -> tuple[Map, ...]:
        sure_ms, all_ms = np.zeros((2, len(self.geometry)), np.float32)
        top_ms = np.full(len(self.geometry), np.nan, np.float32)
        for body in reversed(self.bodies):
            all_ms[body.traces] += 1e3 * body.t_star_s * body.share
            sure_ms[body.traces] += 1e3 * body.t_star_s * body.share * (not body.flag)
            top_ms[body.traces[body.share >= 0.5]] = 1e3 * body.tops_s[body.share >= 0.5]
        look = {"colour_map": "loss", "levels": self.levels_ms}
        return (
            Map.on(self.geometry, sure_ms, "Excess t* (ms)", "excess_tstar_ms", **look),
            Map.on(self.geometry, all_ms, "With flagged bodies (ms)", "excess_tstar_ms", **look),
            Map.on(self.geometry, top_ms, "Top of the bodies (ms)", "top_ms", colour_map="structure"),
        )

    @property
    def levels_ms(self) -> tuple[float, float]:
        """Of every colour scale. It starts at zero, and is never so short that scatter fills it."""
        largest_s = max((body.t_star_s for body in self.significant), default=0.0)
        return 0.0, float(np.ceil(1e3 * max(1.2 * largest_s, 2 * self.smallest_s)))


@dataclass(eq=False)
class ExcessVolume(Seismic):
    """The excess t* in milliseconds as traces, with zero where it is not measured."""

    shadows: Shadows

    def __post_init__(self) -> None:
        self.axis, self.geometry, self.warnings = self.shadows.axis, self.shadows.geometry, ()

    def read(self, traces: Ints | slice) -> Floats:
        return 1e3 * np.nan_to_num(self.shadows.sampled(self.shadows.t_star_s, traces, self.times_s))


def _joined(parts: list[Floats]) -> Floats:
    return np.concatenate([np.empty(0), *parts])
