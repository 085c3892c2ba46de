"""The synthetic of a well, compared with the traces there."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, is_live
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.ties import synthetic as made
from qdesk.core.ties.q_scan import QScan, scan_q
from qdesk.core.ties.search import Alignment, Search
from qdesk.core.wavelets import Wavelet, wavelet_from_spectrum
from qdesk.workflows.modelling.logs import LEAST_Q
from qdesk.workflows.ties.result import Match, WellTie
from qdesk.workflows.ties.settings import LEAST_SQUARES, WellTieSettings
from qdesk.workflows.ties.timing import TimedWell, Warp

USUAL_REACH_S = 0.08
OVERBURDEN_ERROR = 0.25
USUAL_INV_Q = 0.02
SHORTEST_WINDOW_S = 0.1
FAIR_CORRELATION = 0.5
LARGEST_USUAL_CHANGE = 0.1
_SMALLEST_REFLECTION = 1e-7
_FEWEST_SAMPLES = 16


@dataclass(frozen=True, eq=False)
class _Trial:
    """The logs under one warp. The trace, and the reflections with the wavelet, are balanced in time."""

    window: slice
    level: Floats
    trace: Floats
    lossless: Floats
    reflections: Floats
    wavelet: Wavelet
    """Statistical, with zero phase."""


class Matcher:
    def __init__(self, timed: TimedWell, traces: Floats, axis: SampleAxis, settings: WellTieSettings) -> None:
        self._timed, self._traces, self._axis, self._settings = timed, traces, axis, settings
        first = len(traces) // 2 - (settings.traces - 1) // 2
        tied = traces[first : first + settings.traces]
        if not tied.any():
            raise InputError("The traces at the well are dead. Move it", Flag("--at"), ".")
        self._seismic = tied[is_live(tied)].mean(axis=0)
        self._time_s, self._strength = timed.reflections
        if np.abs(self._strength).max(initial=0) < _SMALLEST_REFLECTION:
            raise InputError("The sonic and density logs are flat, so they give no reflections.")
        guessed_s = max(self._time_s[0], 0) if timed.shots is None else 0
        usual_s = USUAL_REACH_S + OVERBURDEN_ERROR * guessed_s
        self._reach_s = usual_s if settings.reach is None else settings.reach / 1e3

    def match(self, warp: Warp) -> tuple[Match, Warp, tuple[str, ...]]:
        """The match, the warp that it ended with, and warnings."""
        settings, dt_s = self._settings, self._axis.step
        least_squares, found = settings.wavelet == LEAST_SQUARES, None
        may_stretch = settings.auto and not warp.stretch and self._timed.drift is None
        phase_deg = None if least_squares else settings.phase
        trial = self._trial(warp)
        notes: tuple[str, ...] = ()
        if settings.auto:
            warp, found, notes = self._tied(trial, warp, may_stretch, phase_deg)
            trial, phase_deg = self._trial(warp), found.phase_deg
        window, trace = trial.window, trial.trace[trial.window]
        if least_squares:
            wavelet = made.least_squares_wavelet(trace, trial.reflections[window], dt_s, trial.wavelet.zero)
            phase_deg = made.phase_deg_of(wavelet)
        else:
            wavelet = made.rotated(trial.wavelet, phase_deg or 0.0)
        synthetic = made.convolved(trial.reflections, wavelet)
        synthetic *= np.linalg.norm(trace) / np.linalg.norm(synthetic[window])
        by_chance = Search(trial.trace, window, trial.wavelet, self._reach_s).by_chance(
            trial.reflections[window], may_stretch or bool(warp.stretch), least_squares
        )
        lossless = made.convolved(trial.lossless, made.rotated(trial.wavelet, phase_deg or 0.0))[window]
        correlation = made.correlation_of(trace, synthetic[window])
        by_chance = _with_further_anchors(by_chance, len(warp.stretch) // 2 - 2)
        is_tied = correlation > max(by_chance.max(), FAIR_CORRELATION)
        times_s = self._axis.values()
        scan = scan_q(trace, lossless, dt_s, trial.wavelet.dominant_hz) if is_tied else None
        match = Match(
            self._axis,
            self._traces.astype(np.float32),
            self._seismic,
            synthetic * trial.level,
            (float(times_s[window][0]), float(times_s[window][-1])),
            wavelet,
            phase_deg or 0.0,
            correlation,
            by_chance,
            self._reach_s,
            self._margin_s(found, scan, float(times_s[window].mean())) if found else None,
            scan,
        )
        if found and scan and scan.inv_q > scan.margin and settings.q is None:
            notes += self._offer_of_q(scan, warp, correlation)
        return match, warp, notes

    def _offer_of_q(self, scan: QScan, warp: Warp, correlation: float) -> tuple[str, ...]:
        """Data that were corrected for dispersion lose their highs, and yet tie worse with a Q."""
        q = max(round(1 / scan.inv_q), LEAST_Q)
        lossy = Matcher(self._timed, self._traces, self._axis, dataclasses.replace(self._settings, q=q))
        if (better := lossy.match(warp)[0].correlation) <= correlation:
            return ()
        words = f"It ties better with a Q. The correlation is then {better:.2f}, and times are a few ms later"
        remedy = Remedy(f"Use Q = {q:g}", {"--q": f"{q:g}"})
        return (Message(words, Flag("--q"), ".", weight=Weight.NOTE, remedy=remedy),)

    def _margin_s(self, found: Alignment, scan: QScan | None, middle_s: float) -> float:
        """Loss that the synthetic lacks brings the wavelet's envelope forward by `t / πQ`."""
        q = self._settings.q
        lacking = USUAL_INV_Q / 2 if q else USUAL_INV_Q
        if scan and np.isfinite(scan.margin):
            lacking = abs(scan.inv_q - (1 / q if q else 0)) + scan.margin / 2
        return found.margin_s + lacking * abs(middle_s) / np.pi

    def _tied(
        self, trial: _Trial, warp: Warp, may_stretch: bool, phase_deg: float | None
    ) -> tuple[Warp, Alignment, tuple[str, ...]]:
        synthetic = made.convolved(trial.reflections, trial.wavelet)[trial.window]
        found = Search(trial.trace, trial.window, trial.wavelet, self._reach_s).best(
            synthetic, may_stretch, phase_deg
        )
        stretch, notes = warp.stretch, []
        if found.stretch:
            ends_m = self._timed.depth_at(self._time_s[[0, -1]]).round(1)
            from_middle_s = (
                warp.tied_s(self._timed.time_at(ends_m)) - self._axis.values()[trial.window].mean()
            )
            stretch = tuple(np.c_[ends_m, (1e3 * found.stretch * from_middle_s).round(2)].ravel().tolist())
        if found.rival_s is not None:
            rival_ms = warp.shift_ms + 1e3 * found.rival_s
            notes.append(
                Message(f"A shift of {rival_ms:+.0f} ms fits too. Choose between them by a known marker.")
            )
        if self._reach_s > 0 and abs(found.shift_s) > self._reach_s - 2 * self._axis.step:
            farther = Remedy("Search farther", {"--reach": f"{min(2e3 * self._reach_s, 1000):.0f}"})
            notes.append(
                Message("The shift is at its limit. Raise that", Flag("--reach"), ".", remedy=farther)
            )
        return Warp(self._timed, round(warp.shift_ms + 1e3 * found.shift_s, 2), stretch), found, tuple(notes)

    def _trial(self, warp: Warp) -> _Trial:
        axis, settings, time_s = self._axis, self._settings, warp.tied_s(self._time_s)
        window = self._window(time_s[0], time_s[-1])
        level = made.level_of(self._seismic, window, axis.step)
        trace = self._seismic / level
        length_s = min(settings.wavelet_length / 1e3, (window.stop - window.start - 2) * axis.step)
        plain = wavelet_from_spectrum(trace[None, window], axis.step, length_s)

        def balanced(reflections: Floats) -> Floats:
            return reflections / made.level_of(made.convolved(reflections, plain), window, axis.step)

        sampled = made.sampled_reflections(time_s, self._strength, axis)
        if np.abs(sampled[window]).max() < _SMALLEST_REFLECTION:
            raise InputError("The logs give no reflections in the window", Flag("--window"), ".")
        reflections = lossless = balanced(sampled)
        if settings.q is not None and np.isfinite(settings.q):
            top_s = axis.start + axis.step * window.start
            reflections = balanced(made.absorbed(sampled, axis, settings.q, top_s, plain.dominant_hz))
        wavelet = made.statistical_wavelet(trace[window], reflections[window], axis.step, length_s)
        # The level holds only within the window, and a loud event beyond it must not win the search.
        trace = np.clip(trace, -(peak := np.abs(trace[window]).max()), peak)
        return _Trial(window, level, trace, lossless, reflections, wavelet)

    def _window(self, top_s: float, base_s: float) -> slice:
        times_s = self._axis.values()
        live_s = times_s[np.flatnonzero(self._seismic)[[0, -1]]] if self._seismic.any() else times_s[[0, 0]]
        first_s, last_s = np.array(self._settings.window or (-np.inf, np.inf)) / 1e3
        inside = np.flatnonzero(
            (times_s >= max(top_s, live_s[0], first_s)) & (times_s <= min(base_s, live_s[1], last_s))
        )
        if (
            len(inside) < max(SHORTEST_WINDOW_S / self._axis.step, _FEWEST_SAMPLES)
            or not self._seismic[inside].any()
        ):
            raise InputError(
                f"The logs cover {1e3 * top_s:.0f} to {1e3 * base_s:.0f} ms and the traces "
                f"{1e3 * live_s[0]:.0f} to {1e3 * live_s[1]:.0f} ms: too little to tie. Change the shift",
                Flag("--shift"),
                " or the window",
                Flag("--window"),
                ".",
            )
        return slice(int(inside[0]), int(inside[-1]) + 1)


def _with_further_anchors(by_chance: Floats, count: int) -> Floats:
    """The trials fit three numbers: shift, phase and stretch. Each further anchor counts as one more."""
    return np.sqrt(1 - (1 - np.minimum(by_chance, 1) ** 2) ** (1 + max(count, 0) / 3))


def doubts_of(tie: WellTie, settings: WellTieSettings) -> tuple[str, ...]:
    match, doubts = tie.match, []
    assert match is not None
    if not match.beats_chance:
        advice = "Check the well's place and times, or narrow the window" if settings.auto else "Tie it"
        doubts.append(
            Message(
                f"The tie is no better than chance. {match.verdict()} {advice}",
                Flag("--window" if settings.auto else "--auto"),
                ".",
                weight=Weight.SERIOUS if settings.auto else Weight.CAUTION,
                remedy=None if settings.auto else Remedy("Tie automatically", {"--auto": "true"}),
            )
        )
    elif match.correlation < FAIR_CORRELATION:
        doubts.append(
            Message(
                f"The tie is weak. The logs explain {match.correlation**2:.0%} of the trace, so its "
                "phase and shift are rough, and Q is not scanned. Try a window",
                Flag("--window"),
                " where the logs are good.",
            )
        )
    change = max(tie.velocity_changes(), key=abs, default=0.0)
    if abs(change) > LARGEST_USUAL_CHANGE:
        doubts.append(Message(f"The stretch changes velocity by {change:+.0%}. Few sonics are that wrong."))
    return tuple(doubts)
