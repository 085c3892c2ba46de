"""A well in two-way time, and how its synthetic matches the traces."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.data.table import Table, Tabular, describe_q, q_columns
from qdesk.core.data.time_depth import GivesTimeDepth
from qdesk.core.modelling.drift import Drift
from qdesk.core.stored import stored
from qdesk.core.ties.q_scan import QScan
from qdesk.core.ties.synthetic import correlation_of, level_of
from qdesk.core.wavelets import Wavelet

SIGNIFICANT = 0.05


@stored("tie-match")
@dataclass(frozen=True, eq=False)
class Match:
    """Traces on the seismic's axis, in its units."""

    axis: SampleAxis
    traces: Floats
    """Along the hole and to each side of it, with the well's in the middle."""
    seismic: Floats
    """The mean of those that are tied."""
    synthetic: Floats
    window_s: tuple[float, float]
    wavelet: Wavelet
    phase_deg: float
    correlation: float
    by_chance: Floats
    """The best correlation of each of many wrong logs, tied with the same freedom."""
    reach_s: float
    shift_margin_s: float | None
    """Half the 95% interval of an automatic shift."""
    scan: QScan | None

    @property
    def chance(self) -> float:
        """That a wrong log ties as well."""
        return float((1 + np.sum(self.by_chance >= self.correlation)) / (1 + len(self.by_chance)))

    @property
    def chance_level(self) -> float:
        """The correlation that one wrong log in twenty reaches."""
        return float(np.quantile(self.by_chance, 1 - SIGNIFICANT))

    @property
    def beats_chance(self) -> bool:
        return self.chance <= SIGNIFICANT

    def verdict(self) -> str:
        beaten = int(np.sum(self.by_chance >= self.correlation))
        return (
            f"Correlation {self.correlation:z.2f}, where chance reaches {self.chance_level:.2f}: "
            f"{beaten or 'none'} of {len(self.by_chance)} wrong logs tie as well."
        )

    def correlation_by_phase(self) -> tuple[Floats, Floats]:
        """Angles in degrees, and the correlation with the wavelet turned to each."""
        first, last = np.rint((np.array(self.window_s) - self.axis.start) / self.axis.step).astype(int)
        window, phase_deg = slice(first, last + 1), np.arange(-180.0, 181, 5)
        level = level_of(self.seismic, window, self.axis.step)
        turns = np.exp(1j * np.radians(phase_deg - self.phase_deg))
        turned = np.outer(turns, scipy.signal.hilbert(self.synthetic / level)[window]).real
        return phase_deg, np.array([correlation_of(each, (self.seismic / level)[window]) for each in turned])

    def at(self, trace: Floats, time_s: Floats) -> Floats:
        return scipy.interpolate.CubicSpline(self.axis.values(), trace, extrapolate=False)(time_s)


@stored("well-tie")
@dataclass(frozen=True, eq=False)
class WellTie(Tabular, GivesTimeDepth):
    """One value for each level of the path, half a sample apart, from the datum down."""

    depth_m: Floats
    time_s: Floats
    traces: Ints
    """The nearest."""
    cdp: Ints
    mnemonic: str
    values: Floats
    top_names: tuple[str, ...]
    top_time_s: Floats
    head_m: tuple[float, float] | None
    """The coordinates, if they placed the well."""
    warnings: tuple[str, ...] = ()
    match: Match | None = None
    drift: Drift | None = None
    shift_ms: float = 0.0
    stretch: tuple[float, ...] = ()
    """As the setting gives anchors, with any that were found."""
    logs: Table | None = None
    """`untied_ms`, before shift and stretch; `sonic_m_s`; `velocity_m_s`, as tied; and `impedance`."""

    def table(self) -> Table:
        tops = np.full(len(self.time_s), "", dtype=object)
        for name, time_s in zip(self.top_names, self.top_time_s, strict=True):
            level = np.argmin(np.abs(self.time_s - time_s))
            tops[level] = f"{tops[level]}; {name}".removeprefix("; ")
        columns = {"time_ms": 1e3 * self.time_s, "depth_m": self.depth_m, "cdp": self.cdp, "top": tops}
        synthetic, seismic = self.synthetic_and_seismic()
        return Table(
            columns | {f"log_{self.mnemonic}": self.values, "synthetic": synthetic, "seismic": seismic}
        )

    def synthetic_and_seismic(self) -> tuple[Floats, Floats]:
        """At each level; the synthetic is missing outside the logs."""
        if self.match is None or self.logs is None:
            return np.full(len(self.time_s), np.nan), np.full(len(self.time_s), np.nan)
        synthetic, seismic = (
            self.match.at(each, self.time_s) for each in (self.match.synthetic, self.match.seismic)
        )
        return np.where(np.isfinite(self.logs.numbers("impedance")), synthetic, np.nan), seismic

    def time_depth(self) -> Table:
        columns = {"depth_m": self.depth_m, "time_ms": 1e3 * self.time_s}
        return Table(columns | {"synthetic": self.synthetic_and_seismic()[0]})

    def velocity_changes(self) -> Floats:
        """By what share the stretch changes the velocity between each two anchors."""
        if self.logs is None or not self.stretch:
            return np.empty(0)
        untied_ms = np.interp(self.stretch[::2], self.depth_m, self.logs.numbers("untied_ms"))
        span_ms = np.maximum(np.diff(untied_ms), 1e-6)
        return span_ms / (span_ms + np.diff(self.stretch[1::2])) - 1

    def adjustments(self) -> str:
        assert self.match is not None
        margin_s, changes = self.match.shift_margin_s, self.velocity_changes()
        margin = "" if margin_s is None else f" ± {1e3 * margin_s:.1f}"
        words = f"Shift {self.shift_ms:+z.1f}{margin} ms, phase {self.match.phase_deg:+z.0f}°"
        if len(changes):
            words += f", velocity changed by {'up to ' * (len(changes) > 1)}{max(changes, key=abs):+z.1%}"
        return f"{words}."

    def describe(self) -> list[str]:
        tops = f" and {len(self.top_names)} tops" if self.top_names else ""
        lines = [f"{self.mnemonic}{tops}, down to {1e3 * self.time_s[-1]:.0f} ms."]
        if self.match:
            lines = [self.match.verdict(), self.adjustments()]
        if self.match and self.match.scan:
            lines.append(self.describe_scan())
        return [*lines, self.describe_drift()] if self.drift else lines

    def describe_scan(self) -> str:
        assert self.match is not None and self.match.scan is not None
        inv_q, margin = self.match.scan.inv_q, self.match.scan.margin
        return f"Best tie, layering included: {describe_q(inv_q, inv_q - margin, inv_q + margin)}."

    def describe_drift(self) -> str:
        rows = self.drift_q()
        whole = (rows.numbers(name)[-1] for name in ("inv_q", "inv_q_low", "inv_q_high"))
        return f"Sonic drift: {describe_q(*whole)}."

    def chosen(self) -> dict[str, Any]:
        chosen: dict[str, Any] = {"--log": self.mnemonic}
        if self.match:
            chosen["--phase"] = float(round(self.match.phase_deg))
            chosen["--window"] = tuple(float(round(1e3 * each)) for each in self.match.window_s)
            chosen["--reach"] = float(round(1e3 * self.match.reach_s))
        return chosen

    def wavelet_table(self) -> Table:
        wavelet = self.match.wavelet if self.match else Wavelet(np.empty(0), 1.0)
        return Table({"time_ms": 1e3 * wavelet.times_s, "amplitude": wavelet.samples})

    def scan_table(self) -> Table:
        scan = self.match and self.match.scan
        inv_q, correlation = (scan.trial_inv_q, scan.correlation) if scan else np.empty((2, 0))
        return Table({"inv_q": inv_q, "correlation": correlation})

    def drift_table(self) -> Table:
        none = np.empty(0)
        drift = self.drift or Drift(none, none, none, none, none, 1.0)
        times = {"time_ms": drift.time_s, "drift_ms": drift.lag_s, "layering_ms": drift.layering_s}
        return Table({"depth_m": drift.depth_m} | {name: 1e3 * each for name, each in times.items()})

    def drift_q(self) -> Table:
        """A row for each interval and, where there are several, a last for the whole well."""
        if (drift := self.drift) is None:
            none = np.empty(0)
            return Table({"top_m": none, "base_m": none, **q_columns("drift", none, none, none, [])})
        rows = drift.inv_q(*drift.intervals_s())
        if len(rows.inv_q) > 1:
            rows = rows.then(rows.mean_over(rows.top_s, rows.base_s))
        rows = drift.with_shared_errors(rows)
        low, high = rows.inv_q - rows.margin, rows.inv_q + rows.margin
        flags = np.select(
            [np.isnan(low), high < 0, low <= 0],
            ["the sonic has gaps", "the sonic is slower than the check shots: one is wrong", "not resolved"],
            "",
        )
        top_m, base_m = np.interp([rows.top_s, rows.base_s], drift.time_s, drift.depth_m)
        return Table({"top_m": top_m, "base_m": base_m, **q_columns("drift", rows.inv_q, low, high, flags)})
