"""The result of a reflectivity-guided Q analysis: measured events, and the intervals chosen among them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.conditioning.lazy import Conditioning
from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis
from qdesk.core.data.table import Table, Tabular, describe_q, q_columns
from qdesk.core.errors import InputError
from qdesk.core.gathers.continuity import link_reflectors
from qdesk.core.gathers.intervals import (
    Intervals,
    effective_with_error,
    intervals_between,
    is_tuned,
    loss_trend,
)
from qdesk.core.gathers.reflections import Reflections
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.stored import stored
from qdesk.workflows.gathers.conditioning_notes import chosen_conditioning
from qdesk.workflows.gathers.settings import CmpQSettings

# An edit names an event by a time within this many periods of it.
_REACH_PERIODS = 1.5
# One interval in forty is resolved by chance, and neighbours go together. Hardly any is by 1.75 margins.
_CHANCE_SHARE, _LEAST_FOR_CHANCE, _BEYOND_CHANCE = 0.12, 20, 1.75


@stored("cmp-q")
@dataclass(frozen=True, eq=False)
class CmpQ(Tabular):
    places: Geometry
    """The positions that were analysed."""
    gather_numbers: Ints
    """Of each position, among the survey's CMP gathers."""
    bins: Floats
    axis: SampleAxis
    events: Reflections
    horizons_s: Floats | None
    """Positions × horizons, if they took the place of the reflectors found."""
    supergather: int
    nmo_applied: bool
    settings: CmpQSettings
    notes: tuple[str, ...] = ()
    """The warnings that no edit changes."""
    conditioning: Conditioning | None = None

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        rows, events = self.intervals, self.events
        warnings = [
            Message(f"An edit has no effect. No event lies at {name}.", weight=Weight.NOTE)
            for name in self.settings.drop + self.settings.keep
            if self.reflector_named(name) is None
        ]
        if empty := len(self.places) - len(np.unique(rows.position[np.isfinite(rows.inv_q)])):
            words = f"{empty} of {len(self.places)} positions have no interval that can be measured."
            warnings.append(Message(words, weight=Weight.NOTE))
        if tuned := int(is_tuned(events).sum()):
            words = f"{tuned} of {np.isfinite(events.t_star_s).sum()} events are flagged as tuned."
            warnings.append(Message(words, " Their error bars allow for it.", weight=Weight.NOTE))
        if np.mean(np.append(rows.margin > np.abs(rows.inv_q), False)) > 0.5:
            thicker_ms = round(
                2.5e3 * float(np.median((rows.base_s - rows.top_s)[np.isfinite(rows.inv_q)])), -1
            )
            fits = thicker_ms < 1e3 * self.axis.step * self.axis.count / 3
            warnings.append(
                Message(
                    "No interval is resolved beyond chance."
                    if self._is_chance(rows)
                    else "Most intervals are not resolved.",
                    " Tuning and noise move each spectrum more than the loss between reflectors does. "
                    "Ask for thicker intervals",
                    Flag("--separation"),
                    ", or use the trend through all the events. For a pocket, use tomography, which compares "
                    "the same beds along the survey.",
                    weight=Weight.SERIOUS if self._is_chance(rows) else Weight.CAUTION,
                    remedy=Remedy("Thicker intervals", {"--separation": f"{thicker_ms:g}"}) if fits else None,
                )
            )
        return (*self.notes, *warnings)

    def summary(self) -> list[str]:
        rows = self.intervals
        lines = [
            f"At {len(self.places):,} CMPs, {rows.resolved.sum():,} of {len(rows.inv_q):,} intervals are "
            "resolved"
            + (", which chance explains." if self._is_chance(rows) and rows.resolved.any() else ".")
        ]
        if len(known := np.flatnonzero(np.isfinite(self.trend[:, 0]))):
            # Neighbours share their layering, so its error does not average out along the survey.
            inv_q, margin = np.median(self.trend[known], axis=0)
            times_ms = (
                1e3
                * np.where(self.used & np.isfinite(self.events.t_star_s), self.events.time_s, np.nan)[known]
            )
            top_ms, base_ms = np.median([np.nanmin(times_ms, axis=1), np.nanmax(times_ms, axis=1)], axis=1)
            lines.append(
                f"Through all events, {top_ms:,.0f} to {base_ms:,.0f} ms, at the median CMP: "
                f"{describe_q(inv_q, inv_q - margin, inv_q + margin)}."
            )
        return lines

    def chosen(self) -> dict[str, Any]:
        chosen: dict[str, Any] = {
            "--supergather": self.supergather,
            "--nmo": "applied" if self.nmo_applied else "absent",
        }
        if len(known := self.events.source_peak_hz[np.isfinite(self.events.source_peak_hz)]):
            chosen["--source-peak"] = round(float(np.median(known)), 1)
        return chosen | chosen_conditioning(self.conditioning)

    def event_table(self) -> Table:
        """A row for each reflection that was measured at each position."""
        events = self.events
        at = np.nonzero(np.isfinite(events.t_star_s))
        measured = ("pf_hz", "pf_error_hz", "gf_hz_s", "gf_error_hz_s", "ripple", "farthest_m")
        return Table(
            {
                "cdp": self.places.cdp[at[0]],
                "time_ms": 1e3 * events.time_s[at],
                "tstar_ms": 1e3 * events.t_star_s[at],
                **{name: getattr(events, name)[at] for name in measured},
                "used": self.used[at].astype(int),
            }
        )

    @staticmethod
    def _is_chance(rows: Intervals) -> bool:
        """Whether noise alone could have resolved as many."""
        measured = np.isfinite(rows.inv_q).sum()
        return bool(measured >= _LEAST_FOR_CHANCE and rows.resolved.sum() < _CHANCE_SHARE * measured)

    @property
    def _seabed_s(self) -> Floats:
        """Positions × 1; zero on land."""
        water = self.conditioning.water if self.conditioning else None
        return (water.seabed_s[self.gather_numbers] if water else np.zeros(len(self.places)))[:, None]

    @cached_property
    def reflectors(self) -> Ints:
        """A number for each event, shared along its reflector."""
        if self.horizons_s is not None:
            return np.indices(self.horizons_s.shape)[1]
        return link_reflectors(self.events.time_s, self.events.period_s, self.bins)

    @cached_property
    def used(self) -> Bools:
        """Positions × events: those that bound intervals. A horizon has its rows even where it fails."""
        used = np.isfinite(self.events.t_star_s) | (self.horizons_s is not None)
        if self.settings.skip_tuned:
            used &= ~is_tuned(self.events) | self._named(self.settings.keep)
        return used & ~self._named(self.settings.drop)

    @cached_property
    def intervals(self) -> Intervals:
        bounds_s = self.events.time_s if self.horizons_s is None else self.horizons_s
        settings = self.settings
        rows = intervals_between(self.events, self.used, bounds_s, settings.method, settings.overburden)
        if self.conditioning and self.conditioning.water and self.conditioning.water.is_raw:
            echo = np.abs(self.events.time_s - 2 * self._seabed_s) < self.events.period_s
            bounded = echo[rows.position, rows.lower] | (echo[rows.position, rows.upper] & (rows.upper >= 0))
            rows = rows.flagged(bounded, "one of its events may be the seabed's multiple")
        lucky = rows.resolved & (rows.inv_q < _BEYOND_CHANCE * rows.margin) & self._is_chance(rows)
        return rows.flagged(lucky, "may be chance: hardly any interval of this survey is resolved")

    @cached_property
    def trend(self) -> Floats:
        """Positions × (1/Q, 95% margin), from one line through all the events."""
        return loss_trend(self.events, self.used)

    def table(self) -> Table:
        """A row a position and interval. Pf, Gf and the effective 1/Q are those of the event at its base."""
        return self._table

    @cached_property
    def _table(self) -> Table:
        rows, events = self.intervals, self.events
        places, base = self.places.take(rows.position), (rows.position, rows.lower)
        trend, margin = self.trend[rows.position].T
        columns = {}
        for name in ("cdp", "inline", "crossline", "x_m", "y_m"):
            values = getattr(places, name)
            columns[name] = np.full(len(places), np.nan) if values is None else values
        columns |= {
            "interval": rows.number,
            "top_ms": np.round(1e3 * rows.top_s.astype(float), 2),
            "base_ms": np.round(1e3 * rows.base_s.astype(float), 2),
            **q_columns(
                self.settings.method,
                rows.inv_q,
                rows.inv_q - rows.margin,
                rows.inv_q + rows.margin,
                rows.flag,
            ),
            "pf_hz": events.pf_hz[base],
            "gf_hz_s": events.gf_hz_s[base],
            "gf_over_pf_per_s": events.gf_hz_s[base] / events.pf_hz[base],
            "inv_q_effective": effective_with_error(events)[0][base],
            "inv_q_trend": trend,
            "inv_q_trend_low": trend - margin,
            "inv_q_trend_high": trend + margin,
        }
        return Table(columns)

    def painted(self, per_row: Floats, positions: Ints) -> Floats:
        """Positions × samples: each row's value from its top to its base, and NaN elsewhere."""
        rows, times_s = self.intervals, self.axis.values()
        section = np.full((len(positions), len(times_s)), np.nan, np.float32)
        top, base = np.searchsorted(times_s, rows.top_s), np.searchsorted(times_s, rows.base_s)
        sound = rows.top_s < rows.base_s
        for column, position in enumerate(positions):
            for row in filter(sound.__getitem__, self.rows_at(position)):
                section[column, top[row] : base[row]] = per_row[row]
        return section

    def volume(self) -> ArraySeismic:
        """1/Q, with zero where it was not measured."""
        section = self.painted(self.intervals.inv_q, np.arange(len(self.places)))
        return ArraySeismic(np.nan_to_num(section), self.axis, self.places)

    def rows_at(self, position: int) -> range:
        return range(*np.searchsorted(self.intervals.position, (position, position + 1)))

    def nearest_event(self, position: int, time_s: float) -> int | None:
        apart_s = np.nan_to_num(np.abs(self.events.time_s[position] - time_s), nan=np.inf)
        return int(apart_s.argmin()) if np.isfinite(apart_s).any() else None

    def name_of(self, position: int, event: int) -> str:
        """An event as `--drop` and `--keep` spell it."""
        numbers = ":".join(str(int(each)) for each in self._numbers[position])
        return f"{numbers}:{1e3 * self.events.time_s[position, event]:.0f}"

    def toggled(self, position: int, event: int) -> CmpQSettings:
        """The settings under which this event's reflector is used if it was not, and dropped if it was."""
        own, name = self.reflectors[position, event], self.name_of(position, event)
        drop, keep = (
            tuple(each for each in names if self.reflector_named(each) != own)
            for names in (self.settings.drop, self.settings.keep)
        )
        if self.used[position, event]:
            drop += (name,)
        elif self.settings.skip_tuned and is_tuned(self.events)[position, event]:
            keep += (name,)
        return replace(self.settings, drop=drop, keep=keep)

    def reflector_named(self, name: str) -> int | None:
        """None if no event is near: it may have gone with a change of settings."""
        try:
            *numbers, time_ms = map(float, name.split(":"))
        except ValueError:
            numbers, time_ms = [], np.nan
        if len(numbers) != self._numbers.shape[1] or not np.isfinite([*numbers, time_ms]).all():
            form = "INLINE:CROSSLINE:MS" if self.places.layout is Layout.CUBE else "CDP:MS"
            raise InputError(f"An event to drop or keep is written {form}, not “{name}”.")
        position = int(np.abs(self._numbers - numbers).sum(axis=1).argmin())
        event = self.nearest_event(position, time_ms / 1e3)
        if event is None:
            return None
        apart_s = abs(self.events.time_s[position, event] - time_ms / 1e3)
        near = apart_s <= _REACH_PERIODS * self.events.period_s[position, event]
        return int(self.reflectors[position, event]) if near else None

    @property
    def _numbers(self) -> Ints:
        places = self.places
        return np.c_[places.inline, places.crossline] if places.layout is Layout.CUBE else places.cdp[:, None]

    def _named(self, names: tuple[str, ...]) -> Bools:
        if not names:
            return np.zeros(self.events.time_s.shape, bool)
        return np.isin(
            self.reflectors, [each for each in map(self.reflector_named, names) if each is not None]
        )
