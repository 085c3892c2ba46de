"""The result of `vsp-q`, and its refit to other intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Texts
from qdesk.core.data.table import Table, Tabular, q_columns
from qdesk.core.stored import stored
from qdesk.core.vsp.intervals import IntervalQ, adjoin, fit_rows, levels_within
from qdesk.core.vsp.measurement import Measurement
from qdesk.workflows.modelling.layering import Layering

MOST_LISTED = 6


@stored("vsp-profile")
@dataclass(frozen=True, eq=False)
class VspProfile(Tabular):
    """Interval Q against depth, with all that is needed to inspect it and to move its boundaries."""

    measurement: Measurement
    methods: tuple[IntervalQ, ...]
    """The chosen method first."""
    converted: Measurement | None = None
    """Of the shear wave."""
    shear: IntervalQ | None = None
    formations: tuple[str, ...] = ()
    """The name of each interval, where tops gave them."""
    warnings: tuple[str, ...] = ()
    layering: Layering | None = None
    """The chosen method's loss, split with the well's logs."""

    @property
    def rows(self) -> IntervalQ:
        return self.methods[0]

    @property
    def boundary_m(self) -> Floats | None:
        """None for a sliding window."""
        rows = self.rows
        return np.r_[rows.top_m, rows.base_m[-1]] if adjoin(rows.top_m, rows.base_m) else None

    def fitted_t_star_s(self) -> Floats:
        """t* of the good levels as the intervals have it; NaN outside them, and for a sliding window."""
        measurement, losses, boundary_m = self.measurement, self.measurement.methods[0], self.boundary_m
        used = levels_within(measurement, self.rows.top_m[0], self.rows.base_m[-1]) & np.isfinite(losses.sd_s)
        if boundary_m is None:
            return np.full(len(used), np.nan)
        fitted_s = measurement.rays.times_between_s(boundary_m)[measurement.good] @ np.nan_to_num(
            self.rows.inv_q
        )
        offset_s = np.average((losses.t_star_s - fitted_s)[used], weights=losses.sd_s[used] ** -2.0)
        return np.where(used, fitted_s + offset_s, np.nan)

    def table(self) -> Table:
        return Table(self._columns(self.rows))

    def written(self) -> Table:
        """The rows of every method."""
        parts = [self._columns(rows) for rows in self.methods]
        return Table({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})

    def _columns(self, rows: IntervalQ) -> dict[str, Floats | Texts]:
        top_s, base_s = (self.measurement.rays.vertical_time_s(each) for each in (rows.top_m, rows.base_m))
        columns = {"top_m": rows.top_m, "base_m": rows.base_m}
        columns |= q_columns(rows.method, rows.inv_q, rows.inv_q_low, rows.inv_q_high, rows.flag)
        columns |= {"f_low_hz": rows.low_hz, "f_high_hz": rows.high_hz}
        columns |= {"top_ms": 2000 * top_s, "base_ms": 2000 * base_s}
        columns["velocity_m_s"] = self.measurement.rays.interval_velocity_m_s(rows.top_m, rows.base_m)
        if self.layering is not None:
            split = self.layering.columns(rows.inv_q, rows.flag)
            columns |= (
                split if rows is self.rows else {name: columns.get(name, np.nan * top_s) for name in split}
            )
        if self.formations:
            columns["formation"] = np.array(self.formations)
        if self.converted is not None and self.shear is not None:
            columns |= _shear_columns(rows, self.shear)
            shear_m_s = self.converted.rays.interval_velocity_m_s(
                *self.converted.own_depths_m(rows.top_m, rows.base_m)
            )
            columns["vp_vs"] = np.where(
                np.isfinite(self.shear.inv_q), columns["velocity_m_s"] / shear_m_s, np.nan
            )
        return columns

    def describe(self) -> list[str]:
        rows, flagged = self.rows, self.rows.flag != ""
        if len(flagged) > MOST_LISTED or self.boundary_m is None:
            extent = f"{rows.top_m[0]:.0f} to {rows.base_m[-1]:.0f} m"
            lines = [f"{len(flagged)} intervals from {extent}; {flagged.sum() or 'none'} flagged."]
            resolved = np.flatnonzero(rows.inv_q_low > 0)
            ends = resolved[np.argsort(rows.inv_q[resolved])][[-1, 0]] if len(resolved) > 1 else ()
            return lines + [
                f"{word} {rows.describe(row)}"
                for word, row in zip(("Lowest,", "Highest,"), ends, strict=False)
            ]
        lines = [rows.describe(row) + ", doubtful" * bool(flagged[row]) for row in range(len(flagged))]
        if self.shear is not None:
            lines += [self.shear.describe(int(row), "Qs") for row in np.flatnonzero(self.shear.inv_q_low > 0)]
        return lines

    def chosen(self) -> dict[str, Any]:
        """What the automatic settings came to."""
        measurement, boundary_m = self.measurement, self.boundary_m
        edges_hz = measurement.low_hz, measurement.high_hz
        return {
            "--band": (round(float(np.nanmin(edges_hz))), round(float(np.nanmax(edges_hz)))),
            "--window": round(1000 * measurement.window_s),
            "--times-from": "onset" if measurement.delay_s else "lobe",
        } | ({} if boundary_m is None else {"--intervals": tuple(np.round(boundary_m, 1).tolist())})


def fit_shear_rows(converted: Measurement, top_m: Floats, base_m: Floats) -> IntervalQ:
    order = slice(None, None, -1 if converted.is_upgoing else 1)
    rows = fit_rows(converted, converted.methods[0], *converted.own_depths_m(top_m[order], base_m[order]))
    arrays = {name: value[order] for name, value in vars(rows).items() if isinstance(value, np.ndarray)}
    return IntervalQ(rows.method, **arrays | {"top_m": top_m, "base_m": base_m})


def _shear_columns(rows: IntervalQ, shear: IntervalQ) -> dict[str, Floats | Texts]:
    with np.errstate(all="ignore"):
        ratio = np.where((rows.inv_q_low > 0) & (shear.inv_q_low > 0), shear.inv_q / rows.inv_q, np.nan)
        spread = np.exp(np.hypot(rows.half_width / rows.inv_q, shear.half_width / shear.inv_q))
    return {
        "qs": 1 / np.where(shear.inv_q > 0, shear.inv_q, np.nan),
        "inv_qs": shear.inv_q,
        "inv_qs_low": shear.inv_q_low,
        "inv_qs_high": shear.inv_q_high,
        "qs_flag": shear.flag,
        "qp_qs": ratio,
        "qp_qs_low": ratio / spread,
        "qp_qs_high": ratio * spread,
    }
