"""The traces on which shear waves show best: shortened by the direct wave, and without what crosses them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.spectra.band import automatic_band
from qdesk.core.spectra.wavelets import smooth_amplitude
from qdesk.core.spectra.windows import cut_aligned, taper
from qdesk.core.vsp.following import unit_rows
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.separation import automatic_span, running_median, shifted

UP, DOWN, EITHER = -1, 1, 0
ROUNDS = 2
BLOCK_PERIODS = (5, 6)
"""How far before and after an event the traces are cleaned."""
UNWANTED_SLOPES = {
    UP: np.linspace(-1.05, 2.7, 21),
    DOWN: np.linspace(-2.7, 1.05, 21),
    EITHER: np.linspace(-1.05, 1.05, 13),
}
"""In units of the vertical P slowness, for shear waves that go each way."""
WAVELET_PERIODS = 10
"""How far either side of its pick the direct wave's tails are undone."""
LEAST_TAIL = 0.04
"""Against its peak. A wavelet that is short already would only lose some of its band."""
DAMPING = 0.01
STEEP_DEG = 6.0
"""A direct wave this near the tool's axis cannot show which way the horizontals point."""


@dataclass(frozen=True, eq=False)
class ShearField:
    """The radial component, or the only one, with the receivers' gains taken out."""

    scaled: Floats
    gain: Floats
    p_time: Floats
    """The vertical P time of each level, in samples."""
    period: float

    @classmethod
    @lru_cache(maxsize=1)  # The window shows the field, tests a click on it, and then measures on it.
    def of(cls, prepared: PreparedVsp) -> "ShearField":
        traces, dt_s = shortened(_shear_component(prepared), prepared), prepared.window.dt_s
        peak = np.abs(prepared.good_flat).max(axis=1)
        gain = np.interp(prepared.depth_m, prepared.depth_m[prepared.good], peak)[:, None].astype(np.float32)
        p_time = prepared.rays.vertical_time_s(prepared.depth_m) / dt_s
        return cls(traces / gain, gain * traces.any(axis=1, keepdims=True), p_time, prepared.period_s / dt_s)

    def going(self, way: int) -> Floats:
        """The shear waves that go that way."""
        if way not in self._cleaned:
            self._cleaned[way] = self.scaled - self._unwanted(self.scaled, 0, self.period, way)
        return self._cleaned[way]

    @cached_property
    def _cleaned(self) -> dict[int, Floats]:
        return {}

    def isolated(self, event: Floats, period: float, way: int) -> Floats:
        """The traces about an event without the waves that cross it.

        The event is kept out of their estimate, or the median filters would take its low frequencies.
        """
        count, start = self.scaled.shape[1], event - BLOCK_PERIODS[0] * period
        block = cleaned = cut_aligned(self.scaled, start, round(sum(BLOCK_PERIODS) * period)).astype(
            np.float32
        )
        span = automatic_span(self.p_time, self.period)
        longest = 2 * period  # The event loses its high frequencies on its way.
        for _ in range(ROUNDS):
            # Mirrored about the end levels, so that the estimate keeps the trend that is being measured.
            padded = np.pad(cleaned, ((span, span), (0, 0)), mode="reflect", reflect_type="odd")
            rest = block - running_median(padded, span)[span:-span]
            others = self._unwanted(rest, start, longest, way)
            cleaned = block - others - self._unwanted(rest - others, start, longest, way)
        size = scipy.fft.next_fast_len(count + block.shape[1], real=True)
        return shifted(cleaned, start, size)[:, :count] * self.gain

    def _unwanted(self, traces: Floats, start: Floats | float, period: float, way: int) -> Floats:
        """At each sample, the median along whichever unwanted slope best explains the traces about it."""
        count, span = traces.shape[1], automatic_span(self.p_time, period)
        size = scipy.fft.next_fast_len(count + round(8 * self.period), real=True)
        strongest, least = np.zeros_like(traces), np.full(traces.shape, np.inf, np.float32)
        for slope in UNWANTED_SLOPES[way]:
            moveout = slope * self.p_time - start
            waves = shifted(running_median(shifted(traces, -moveout, size), span), moveout, size)[:, :count]
            misfit = scipy.ndimage.uniform_filter((traces - waves) ** 2, (3, round(2 * self.period)))
            np.copyto(strongest, waves, where=misfit < least)
            np.minimum(least, misfit, out=least)
        return strongest


def shortened(traces: Floats, prepared: PreparedVsp) -> Floats:
    """Through one filter for all levels, which therefore leaves Q as it is.

    It turns the direct wave into a short pulse of zero phase, without a gun's bubble or a sweep's side lobes.
    """
    period, first = prepared.period_s / prepared.window.dt_s, np.flatnonzero(prepared.good)
    first, half = first[: max(5, len(first) // 4)], round(WAVELET_PERIODS * period)
    # Only levels that recorded all of it can show the side lobes that come before the pick.
    first = first[-max(5, len(first) // 2) :]
    direct = unit_rows(cut_aligned(prepared.traces[first], prepared.position[first] - half, 2 * half + 1))
    size = scipy.fft.next_fast_len(traces.shape[1] + 4 * half, real=True)
    pulse = np.median(direct, axis=0) * taper(np.linspace(0, 1, 2 * half + 1), 0.25, 0.25)
    is_tail = np.abs(np.arange(len(pulse)) - half) > 1.2 * period
    if np.abs(pulse[is_tail]).max() < LEAST_TAIL * np.abs(pulse).max():
        return traces
    spectrum = scipy.fft.rfft(np.roll(np.pad(pulse, (0, size - len(pulse))), -half))
    relative = scipy.fft.rfftfreq(size) * period
    amplitude = smooth_amplitude(np.abs(spectrum), 0.03 / relative[1])
    low, high = automatic_band(relative, amplitude / amplitude.max(), 5 * DAMPING)
    # Like a Ricker spectrum, but rising more gently, and from where the band starts.
    above = np.maximum(relative - low, 0) / (1.1 - min(float(low), 0.6))
    wanted = above**3 * np.exp(-(above**2)) * np.clip(3 * (1 - relative / high), 0, 1) ** 2
    response = wanted * spectrum.conj() / (np.abs(spectrum) ** 2 + (DAMPING * amplitude.max()) ** 2)
    response *= np.sign(pulse[half]) * np.linalg.norm(spectrum) / np.linalg.norm(response * spectrum)
    return scipy.fft.irfft(scipy.fft.rfft(traces, size) * response.astype(np.complex64), size)[
        :, : traces.shape[1]
    ]


def _shear_component(prepared: PreparedVsp) -> Floats:
    components, rotation = prepared.components, prepared.rotation
    if len(components) == 1:  # What was taken for a tube wave may be the shear wave that is wanted.
        return components[0] if prepared.tube_waves is None else components[0] + prepared.tube_waves
    if rotation is None or not np.median(rotation.incidence_deg[prepared.good]) < STEEP_DEG:
        return components[1]
    across = components[1:].astype(float)
    axes = np.linalg.eigh(np.einsum("ilt,jlt->lij", across, across))[1][:, :, -1]
    strongest = np.einsum("li,ilt->lt", axes, across).astype(np.float32)
    spectra = scipy.fft.rfft(strongest, 2 * strongest.shape[1])
    likeness = scipy.fft.irfft(spectra[1:] * spectra[:-1].conj())
    flips = np.where(likeness.max(axis=1) >= -likeness.min(axis=1), 1, -1)
    return strongest * np.cumprod(np.r_[1, flips]).astype(np.float32)[:, None]
