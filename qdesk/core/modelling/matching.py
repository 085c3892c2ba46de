"""A synthetic VSP made to look like a field one: the same source, arrival times and gains."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.modelling.acoustic import vsp_response
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.synthesis import Synthesis
from qdesk.core.modelling.upscaling import remove_drift
from qdesk.core.spectra.windows import cut_aligned, refined_maximum, taper
from qdesk.core.wavelets import Wavelet

PERIODS_BEFORE, PERIODS_AFTER = 3.0, 7.0
"""The stretch about each first break that is matched."""
UPGOING_SIGNS = (1.0, 0.0, -1.0)
"""Geophones; a downgoing field that has been separated already; hydrophones."""
_MOST_MISFIT_OF_A_RIVAL = 0.8
_CODA_S = 0.6
_SHIFTS_M = np.arange(-40, 40.1, 2.0)
_LEVELS_FOR_A_SHIFT = 30


@dataclass(frozen=True, eq=False)
class Arrivals:
    """The levels of a field VSP, at rising depths."""

    depth_m: Floats
    traces: Floats
    axis: SampleAxis
    picks_s: Floats
    vertical_time_s: Floats
    """The picks, as they would be with the source at the well head."""
    dominant_hz: float
    highest_hz: float
    """The top of the band that is measured."""


@dataclass(frozen=True, eq=False)
class Match:
    """What turns the response of an earth into the traces that the survey would record there."""

    field: Arrivals
    source: Wavelet
    delay_s: Floats
    """From each pick to the time that the earth's velocities stand for."""
    gain: Floats
    upgoing_sign: float
    misfit: float
    """The share of a typical arrival's energy that is not matched."""

    def traces(self, layers: Layers) -> Floats:
        """Levels × samples, on the field's own axis, with every arrival at the field's time."""
        field, axis = self.field, self.field.axis
        needed = int((2 * field.picks_s.max() + _CODA_S - axis.start) / axis.step)
        count = min(axis.count, max(needed, 2))
        synthesis = Synthesis.of(self.source, count, floor=1e-6)
        down, up = vsp_response(layers, field.depth_m, synthesis.frequency_hz)
        shift_s = field.picks_s + self.delay_s - layers.time_s(field.depth_m) - axis.start
        response = (down + self.upgoing_sign * up) * _delay(shift_s, synthesis.frequency_hz)
        traces = synthesis.traces(response * self.gain[:, None])
        return np.pad(traces, ((0, 0), (0, axis.count - count))).astype(np.float32)


def at_seismic_times(layers: Layers, field: Arrivals) -> Layers:
    """The sonic, stretched to the first breaks. Its velocities then hold at the dominant frequency, so that
    a change of Q moves no arrival and adds no reflection."""
    for _ in range(3):
        layers = remove_drift(layers, field.depth_m, field.vertical_time_s - layers.time_s(field.depth_m))
    return dataclasses.replace(layers, reference_hz=field.dominant_hz)


def match_field(layers: Layers, field: Arrivals) -> tuple[Match, Layers]:
    """The least-squares match, and the earth with velocities that allow for its multiples' delay."""
    windows = _Windows(field)
    fit = windows.fit(*windows.responses(layers), 1.0)
    layers = remove_drift(
        layers, field.depth_m, field.vertical_time_s + fit.delay_s - layers.time_s(field.depth_m)
    )
    down, up = windows.responses(layers)
    fits = [windows.fit(down, up, sign) for sign in UPGOING_SIGNS]
    best = int(np.argmin([_MOST_MISFIT_OF_A_RIVAL * fits[0].misfit, *(rival.misfit for rival in fits[1:])]))
    fit = fits[best]
    return Match(
        field, windows.wavelet(fit.source), fit.delay_s, fit.gain, UPGOING_SIGNS[best], fit.misfit
    ), layers


def _bedless(layers: Layers) -> Layers:
    """The same times and losses, with one impedance throughout."""
    return dataclasses.replace(layers, density_kg_m3=1 / layers.vp_m_s)


def explained_share(match: Match, layers: Layers, synthetic: Floats) -> float:
    """How much of what the beds do to the synthetic's arrivals is found in the field's: about 1 with the
    right logs, and 0 or less with wrong ones. NaN where the beds do too little to tell."""
    field = match.field
    bedless = _bedless(layers)
    of_field, of_beds = (
        windows.fit(*windows.responses(bedless), 0.0).misfit
        for windows in (_Windows(field), _Windows(dataclasses.replace(field, traces=synthetic)))
    )
    return (of_field - match.misfit) / of_beds if of_beds > 0.03 * match.misfit + 1e-4 else np.nan


def better_shift_m(match: Match, layers: Layers) -> float | None:
    """The depth to add to the logs so that they match the field clearly better, if there is one."""
    field, some = match.field, slice(None, None, max(len(match.field.depth_m) // _LEVELS_FOR_A_SHIFT, 1))
    arrays: dict[str, Any] = {
        name: value[some] for name, value in vars(field).items() if isinstance(value, np.ndarray)
    }
    windows = _Windows(dataclasses.replace(field, **arrays))
    depth_m = np.maximum(field.depth_m[some] - _SHIFTS_M[:, None], 0)
    down, up = (each.reshape(*depth_m.shape, -1) for each in windows.responses(layers, depth_m.ravel()))
    misfit = np.array([windows.fit(*fields, 1.0).misfit for fields in zip(down, up, strict=True)])
    best_m = float(_SHIFTS_M[misfit.argmin()])
    return best_m if best_m and misfit.min() < 0.6 * match.misfit else None


@dataclass(frozen=True, eq=False)
class _Fit:
    source: Complexes
    delay_s: Floats
    gain: Floats
    misfit: float


class _Windows:
    """The field's direct arrivals as spectra of unit energy, with time zero at each pick.

    They are damped with time, as the model's are, so that reflections from beyond the window do not count.
    """

    def __init__(self, field: Arrivals) -> None:
        self.field, self.dt_s = field, field.axis.step
        self.period_s = 1 / field.dominant_hz
        self.lead = int(PERIODS_BEFORE * self.period_s / self.dt_s)
        self.count = self.lead + int(PERIODS_AFTER * self.period_s / self.dt_s)
        self.size = scipy.fft.next_fast_len(4 * self.count, real=True)
        self.highest_hz = min(2.0 * field.highest_hz, 0.5 / self.dt_s)
        all_hz = scipy.fft.rfftfreq(self.size, self.dt_s)
        self.frequency_hz = all_hz[all_hz <= self.highest_hz]
        self.damping_per_s = 3 / (self.count * self.dt_s)
        self.damping = np.exp(-self.damping_per_s * self.dt_s * (np.arange(self.count) - self.lead))
        self.taper = taper((np.arange(self.count) + 0.5) / self.count, 0.1, 0.2)
        start = (field.picks_s - field.axis.start) / self.dt_s - self.lead
        windows = cut_aligned(field.traces.astype(float), start, self.count)
        spectra = scipy.fft.rfft(windows * self.taper * self.damping, self.size)
        spectra = spectra[:, : len(self.frequency_hz)] * _delay(-self.lead * self.dt_s, self.frequency_hz)
        self.scale = np.maximum(np.linalg.norm(spectra, axis=1), np.finfo(float).tiny)
        self.spectra = spectra / self.scale[:, None]

    def responses(self, layers: Layers, depth_m: Floats | None = None) -> tuple[Complexes, Complexes]:
        """The earth's down- and upgoing fields, with time zero at the direct wave."""
        damped_hz = self.frequency_hz - 0.5j * self.damping_per_s / np.pi
        depth_m = self.field.depth_m if depth_m is None else depth_m
        advance = _delay(-layers.time_s(depth_m), damped_hz)
        down, up = vsp_response(layers, depth_m, damped_hz)
        return down * advance, up * advance

    def fit(self, down: Complexes, up: Complexes, upgoing_sign: float) -> _Fit:
        response = down + upgoing_sign * up
        delay_s = np.zeros(len(response))
        gain = 1 / np.linalg.norm(response * np.abs(self.spectra).mean(axis=0), axis=1)
        trust = np.ones(len(response))
        for _ in range(4):
            earth = gain[:, None] * response * _delay(delay_s, self.frequency_hz)
            power = trust @ np.abs(earth) ** 2
            source = trust @ (earth.conj() * self.spectra) / (power + 1e-4 * power.max())
            delay_s = self._lags(self.spectra * (source * response * gain[:, None]).conj())
            modelled = source * response * _delay(delay_s, self.frequency_hz)
            gain = np.sum(self.spectra * modelled.conj(), axis=1).real / np.sum(np.abs(modelled) ** 2, axis=1)
            misfit = np.sum(np.abs(self.spectra - gain[:, None] * modelled) ** 2, axis=1)
            trust = 1 / (misfit + np.median(misfit) + 1e-9)
        return _Fit(source, delay_s, gain * self.scale, float(np.median(misfit)))

    def wavelet(self, source: Complexes) -> Wavelet:
        """Cut to the window, then freed of the noise above the band."""
        cut = np.roll(scipy.fft.irfft(source, self.size), self.lead)[: self.count]
        cut *= self.taper / self.damping
        low_pass = np.exp(-((scipy.fft.rfftfreq(self.size, self.dt_s) / (0.8 * self.highest_hz)) ** 12))
        smooth = scipy.fft.irfft(scipy.fft.rfft(cut, self.size) * low_pass, self.size)
        return Wavelet(np.roll(smooth, self.lead)[: self.count + 2 * self.lead], self.dt_s, 2 * self.lead)

    def _lags(self, cross_spectra: Complexes) -> Floats:
        """Where each correlation peaks, within half a period."""
        reach_s = 0.5 / self.field.dominant_hz
        lag_s, step_s = np.linspace(-reach_s, reach_s, 81, retstep=True)
        correlation = (cross_spectra @ _delay(-lag_s, self.frequency_hz).T).real
        return lag_s[0] + step_s * refined_maximum(correlation)[0]


def _delay(time_s: Floats | float, frequency_hz: Complexes) -> Complexes:
    return np.exp(-2j * np.pi * np.asarray(time_s)[..., None] * frequency_hz)
