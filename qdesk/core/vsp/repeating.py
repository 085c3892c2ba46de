"""Measures other traces, such as a synthetic's, exactly as the field traces were measured."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.vsp.intervals import IntervalQ, adjoin, by_group_time, interval_slopes
from qdesk.core.vsp.joint import JointFit, fit_jointly
from qdesk.core.vsp.losses import Method, level_losses
from qdesk.core.vsp.measurement import Measurement, joint_fit, varied_fits
from qdesk.core.vsp.prepared import PreparedVsp


@dataclass(frozen=True, eq=False)
class SameProcessing:
    """The field survey's picks, separation, windows, band, weights, method and intervals."""

    prepared: PreparedVsp
    measurement: Measurement
    method: Method
    rows: IntervalQ

    def remeasure(self, traces: Floats) -> tuple[Floats, Floats]:
        """1/Q of each interval and t* of each good level, for traces shaped like `prepared.traces`."""
        other, field = self.prepared.with_traces(traces), self._field
        fit = fit_jointly(other.good_wavelets, other.reference, field.band, like=field)
        t_star_s = level_losses(other, fit, self.method, like=field).t_star_s
        return by_group_time(self.gain @ t_star_s), t_star_s

    def variant_changes_s(self, traces: Floats) -> list[Floats]:
        """How each of `measurement.variants` changes the t* of these traces."""
        other = self.prepared.with_traces(traces)

        def t_star_s(prepared: PreparedVsp, like: JointFit) -> Floats:
            return fit_jointly(prepared.good_wavelets, prepared.reference, like.band, like=like).t_star_s

        usual_s = t_star_s(other, self._field)
        fits = varied_fits(self.prepared, self._field, self.measurement.high_hz, True)
        return [t_star_s(other.with_window(length_s), fit) - usual_s for _, length_s, fit in fits]

    @cached_property
    def gain(self) -> Floats:
        """Intervals × good levels: `1/Q = gain @ t*`. A row is NaN where its interval was not measured."""
        rows, losses = self.rows, self.measurement.methods[0]
        gain = np.full((len(rows.top_m), len(losses.t_star_s)), np.nan)
        measured = np.isfinite(rows.inv_q)
        adjoining = adjoin(rows.top_m, rows.base_m)
        for group in [np.arange(len(gain))] if adjoining else np.flatnonzero(measured)[:, None]:
            fit, used, _ = interval_slopes(
                self.measurement, losses, np.r_[rows.top_m[group], rows.base_m[group[-1]]]
            )
            gain[group] = 0
            gain[np.ix_(group, used)] = fit.gain
        return np.where(measured[:, None], gain, np.nan)

    @cached_property
    def _field(self) -> JointFit:
        return joint_fit(self.prepared, self.measurement.band_hz)
