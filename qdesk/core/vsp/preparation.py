"""From a raw VSP to clean arrivals: each trouble of the field in its turn, and what was done about it."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Bools, Floats, Texts
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Override, Remedy, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.vsp import fibre, quality
from qdesk.core.vsp.casing import casing_waves
from qdesk.core.vsp.events import prepare_event
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.core.vsp.following import on_main_lobe
from qdesk.core.vsp.hum import remove_hum
from qdesk.core.vsp.levels import Levels, gather_levels
from qdesk.core.vsp.picking import (
    LEAST_LEVELS_BELOW_CASING,
    arrival_period,
    band_limited,
    dominant_period,
    pick_arrivals,
)
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.rotation import Rotation, rotate
from qdesk.core.vsp.settings import Preparation
from qdesk.core.vsp.tube_waves import find_tube_waves

_DEFAULTS = Preparation()


def prepare_vsp(
    seismic: Seismic,
    settings: Preparation = _DEFAULTS,
    first_breaks: FirstBreaks | None = None,
    deviation: Table | None = None,
    monitor: Seismic | None = None,
    progress: Progress = SILENT,
) -> PreparedVsp:
    progress.report(0, "Reading the levels")
    gauge_m = seismic.geometry.gauge_length_m if settings.gauge_length is None else settings.gauge_length
    survey = _Survey(gather_levels(seismic, settings, deviation, monitor), settings, first_breaks, gauge_m)
    progress.report(0.15, "Looking for hum")
    if settings.remove_hum:
        survey.remove_hum()
    progress.report(0.3, "Picking first breaks")
    if survey.is_dense:
        survey.pick_channels()
    else:
        survey.pick_levels()
    progress.report(0.5, "Looking for tube waves")
    if settings.remove_tube_waves:
        survey.remove_tube_waves()
    survey.equalise_gauge()
    progress.report(0.6, "Separating the downgoing waves")
    return survey.prepared()


class _Survey:
    """The traces and picks as each step leaves them, and its notes."""

    def __init__(
        self, levels: Levels, settings: Preparation, first_breaks: FirstBreaks | None, gauge_m: float | None
    ) -> None:
        self.levels, self.settings, self.components = levels, settings, levels.components
        self.gauge_m, self.is_dense = gauge_m, fibre.is_dense(levels, gauge_m)
        given_s = _given_times_s(levels, settings, first_breaks, self.is_dense)
        self.is_automatic, count = given_s is None, len(levels.depth_m)
        self.position = (
            np.full(count, np.nan) if given_s is None else (given_s - levels.axis.start) / levels.axis.step
        )
        self.fault, self.doubt = np.full(count, "", "<U40"), ""
        self.notes: list[Message] = []
        self.channels: fibre.Channels | None = None
        self.rotation: Rotation | None = None
        self.tube_waves: Floats | None = None
        self.delay_s: float | None = None

    def remove_hum(self) -> None:
        axis, ties = self.levels.axis, self.levels.ties
        cleaned, mains_hz = remove_hum(self.components.reshape(-1, axis.count), axis.step)
        if mains_hz is None:
            return
        self.components = cleaned.reshape(self.components.shape)
        self._note(f"Hum of {mains_hz:.0f} Hz was subtracted.")
        if ties is not None and len(ties):
            ties = remove_hum(ties.reshape(-1, axis.count), axis.step)[0].reshape(ties.shape)
            self.levels = dataclasses.replace(self.levels, ties=ties)

    def pick_levels(self) -> None:
        depth_m, dt_s = self.levels.depth_m, self.levels.axis.step
        if len(self.components) == 3 and self.settings.rotate:
            first = (
                pick_arrivals(self.components[0], depth_m, dt_s).position
                if self.is_automatic
                else self.position
            )
            self.components, self.rotation = rotate(
                self.components, first, dominant_period(self.components[0])
            )
        try:
            picks = pick_arrivals(self.components[0], depth_m, dt_s)
        except InputError:
            if self.is_automatic:
                raise
            return  # It was only to look for casing waves.
        if self.is_automatic:
            self.position = picks.position
            self.components = self.components * picks.polarity[:, None].astype(np.float32)
        self._leave_out_casing(picks.ringing)

    def _leave_out_casing(self, ringing: Bools) -> None:
        if np.sum(~ringing) >= LEAST_LEVELS_BELOW_CASING:
            self.fault[ringing] = quality.CASING
        elif ringing.any():
            self.doubt = "the casing rings at every level"
            self._note(
                "The casing rings at every level. The first breaks travel at the speed of steel, and may not "
                "be the formation's: check them.",
                weight=Weight.SERIOUS,
            )

    def pick_channels(self) -> None:
        self.channels = fibre.follow_channels(
            self.levels, self.components[0], None if self.is_automatic else self.position
        )
        count = len(self.levels.depth_m)
        self.levels, self.position = fibre.stack_channels(self.channels)
        self.components, self.fault = self.levels.components, self.fault[: len(self.position)]
        self._leave_out_casing(
            casing_waves(self.components[0], self.levels.depth_m, self.channels.period, self.levels.axis.step)
        )
        if len(self.position) < count:
            self._note(f"{count:,} channels were stacked into {len(self.position)} levels.")
        if self.channels.had_common_mode:
            self._note("Common-mode noise was removed.")

    def remove_tube_waves(self) -> None:
        position = np.where(self.fault == "", self.position, np.nan)
        if not self._is_picked.any():
            return
        found = find_tube_waves(
            self.components[0], position, self.levels.depth_m, self._period(), self.levels.axis.step
        )
        if found is None:
            return
        self.tube_waves = found.traces
        self.components = np.concatenate([self.components[:1] - found.traces, self.components[1:]])
        self._return_to_the_lobe()
        self.fault[found.hides_arrival] = quality.TUBE_WAVE
        ways = " and ".join("down" if each > 0 else "up" for each in found.directions)
        self._note(
            f"Tube waves were subtracted. They run {ways} the well at {round(found.speed_m_s, -1):.0f} m/s.",
        )

    def equalise_gauge(self) -> None:
        gauge_m, depth_m, picked = self.gauge_m, self.levels.depth_m, self._is_picked
        if gauge_m is None and self.channels is not None:
            self._note(
                "Give the fibre's gauge length",
                Flag("--gauge-length"),
                ". Over it each channel averages the wave, which in slower rock reads as loss. Give 0 if "
                "these receivers are geophones.",
                weight=Weight.CAUTION,
                remedy=Remedy("Not a fibre", {"--gauge-length": "0"}),
            )
        if not gauge_m or picked.sum() < 2:
            return
        crossing = fibre.crossing_samples(depth_m[picked], self.position[picked], depth_m, gauge_m)
        before = self._event()
        equalised, too_slow = fibre.equalise_gauge(self.components[0], crossing, picked)
        self.components = equalised[None]
        self.fault[too_slow] = quality.NOTCHED
        self._return_to_the_lobe()
        # The filter hides the onset, and the gauge's upper end hears it half a crossing early.
        later = np.median((self.position - before.position - crossing / 2)[before.good][:5])
        self.delay_s = before.delay_s and max(before.delay_s + later * self.levels.axis.step, 0.0)
        notch_hz = 1 / (self.levels.axis.step * np.max(crossing[~too_slow]) + 1e-9)
        self._note(f"The gauge of {gauge_m:g} m was equalised. Its first notch lies at {notch_hz:.0f} Hz.")

    def prepared(self) -> PreparedVsp:
        """Zones of loose geophones show only in the t* of the levels, so those are measured first."""
        prepared = self._event()
        for _ in range(2 * self.settings.reject_bad_levels):
            loose = np.flatnonzero(prepared.good)[_loose(prepared)]
            if not np.any(self.fault[loose] == "") or prepared.good.sum() - len(loose) < 2:
                break
            self.fault[loose] = quality.LOOSE
            prepared = self._event()
        warnings = (*prepared.warnings, *self.notes, *_fault_warnings(prepared.depth_m, prepared.fault))
        return prepared.described(
            warnings=warnings,
            channels=self.channels,
            gauge_m=self.gauge_m,
            tube_waves=self.tube_waves,
            rotation=self.rotation,
            doubt=self.doubt,
        )

    def _event(self) -> PreparedVsp:
        return prepare_event(
            self.levels, self.components, self.position, self.settings, self.fault, self.delay_s
        )

    @property
    def _is_picked(self) -> Bools:
        return (self.position >= 0) & (self.position < self.levels.axis.count) & (self.fault == "")

    def _period(self) -> float:
        return arrival_period(self.components[0, self._is_picked], self.position[self._is_picked])

    def _return_to_the_lobe(self) -> None:
        if self.is_automatic:
            period, picked = self._period(), self._is_picked
            clean = band_limited(self.components[0, picked], period)
            self.position[picked] = on_main_lobe(clean, self.position[picked], period)

    def _note(self, *parts: str | Flag, weight: Weight = Weight.NOTE, remedy: Remedy | None = None) -> None:
        self.notes.append(Message(*parts, weight=weight, remedy=remedy))


def _loose(prepared: PreparedVsp) -> Bools:
    try:
        return prepared.offsets.loose
    except InputError:  # There is no band to measure in, which does not matter to the picks or the traces.
        return np.zeros(prepared.good.sum(), bool)


def _given_times_s(
    levels: Levels, settings: Preparation, first_breaks: FirstBreaks | None, is_dense: bool
) -> Floats | None:
    if first_breaks is not None:
        return first_breaks.at(levels.depth_m, between=is_dense)
    if settings.header_picks and np.isnan(levels.header_first_break_s).all():
        raise InputError(
            "The headers hold no first breaks. Give ",
            Override("--byte"),
            " first_break=BYTE, or use the picker.",
        )
    return levels.header_first_break_s if settings.header_picks else None


def _fault_warnings(depth_m: Floats, fault: Texts) -> list[Message]:
    warnings = []
    for each in np.unique(fault[(fault != "") & (fault != quality.LEFT_OUT)]):
        at = np.flatnonzero(fault == each)
        runs = np.split(depth_m[at], np.flatnonzero(np.diff(at) > 1) + 1)
        listed = ", ".join(f"{run[0]:.0f}" + f" to {run[-1]:.0f}" * (len(run) > 1) for run in runs[:8])
        warnings.append(
            Message(
                f"{each.capitalize()}: {len(at)} of {len(depth_m)} levels left out. ",
                f"At {listed} m{' and elsewhere' * (len(runs) > 8)}.",
                weight=Weight.NOTE,
            )
        )
    return warnings
