"""Everything that is measured on the levels, and so does not change when the intervals do."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Texts
from qdesk.core.errors import InputError
from qdesk.core.estimators.analytic_signal import envelope_maximum
from qdesk.core.progress import SILENT, Progress
from qdesk.core.spectra.band import check_band
from qdesk.core.spectra.peaks import centroid_and_variance
from qdesk.core.stored import stored
from qdesk.core.vsp.amplitudes import amplitude_law
from qdesk.core.vsp.joint import JointFit, choose_band, fit_jointly
from qdesk.core.vsp.losses import Joint, Losses, Method, level_bands_hz, level_losses, without_offsets
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.rays import Rays
from qdesk.core.vsp.rotation import Rotation
from qdesk.core.vsp.shots import Shots
from qdesk.core.vsp.troubles import Troubles, troubles_of

WINDOW_FACTORS = (0.7, 1.4)
BAND_SHARE = 0.7


@stored("vsp-evidence")
@dataclass(frozen=True, eq=False)
class Evidence:
    """What the views show of each good level."""

    start_s: float
    """Of `wavelets`, from the first break."""
    dt_s: float
    wavelets: Floats
    frequency_hz: Floats
    amplitude: Floats
    noise: Floats
    dominant_hz: Floats
    """`Σ f A² / Σ A²` in the band."""
    log_envelope: Floats
    """Of the envelope's maximum, with spreading and transmission undone."""
    instantaneous_hz: Floats
    """At the envelope's maximum."""
    amplitude_law: str
    log_coupling: Floats | None = None
    """Each receiver's gain, beyond spreading and transmission."""

    @property
    def times_ms(self) -> Floats:
        return 1000 * (self.start_s + self.dt_s * np.arange(self.wavelets.shape[1]))


@stored("vsp-measurement")
@dataclass(frozen=True, eq=False)
class Measurement:
    """`first_break_s`, `fault` and `snr` cover every level; all else covers the good ones."""

    rays: Rays
    first_break_s: Floats
    fault: Texts
    snr: Floats
    period_s: float
    window_s: float
    band_hz: tuple[float, float] | None
    """As given."""
    low_hz: Floats
    high_hz: Floats
    joint: Losses
    methods: tuple[Losses, ...]
    """The chosen method first."""
    variants: tuple[Losses, ...]
    """The joint inversion in other bands and windows."""
    evidence: Evidence
    troubles: Troubles | None = None
    """None in a project that was saved without them."""
    delay_s: float = 0.0
    """From the wave's onset to its pick."""
    offset_m: Floats | None = None
    """Of every level, from the source."""
    shots: Shots | None = None
    """Of every level."""
    rotation: Rotation | None = None
    """Of every level."""

    @cached_property
    def good(self) -> Bools:
        return self.fault == ""

    @cached_property
    def depth_m(self) -> Floats:
        return self.rays.depth_m[self.good]

    @property
    def is_upgoing(self) -> bool:
        """Then its depths are negated."""
        return bool(self.rays.depth_m[0] < 0 and self.rays.depth_m[-1] <= 0)

    def own_depths_m(self, top_m: Floats, base_m: Floats) -> tuple[Floats, Floats]:
        """Where this wave enters intervals of the well, and where it leaves them."""
        return (-base_m, -top_m) if self.is_upgoing else (top_m, base_m)

    @cached_property
    def spacing_m(self) -> float:
        return float(np.median(np.diff(self.rays.depth_m)))


def joint_fit(prepared: PreparedVsp, band_hz: tuple[float, float] | None, corrected: bool = True) -> JointFit:
    if band_hz is None and corrected:
        return prepared.joint
    check_band(band_hz, prepared.window.dt_s)
    band = choose_band(prepared.good_wavelets, prepared.window.resolution_hz, band_hz)
    return fit_jointly(prepared.good_wavelets, prepared.reference, band, corrected)


def measure_levels(
    prepared: PreparedVsp,
    methods: tuple[Method, ...],
    band_hz: tuple[float, float] | None = None,
    corrected: bool = True,
    progress: Progress = SILENT,
) -> Measurement:
    progress.report(0, "Fitting all receivers")
    joint = joint_fit(prepared, band_hz, corrected)
    if np.isfinite(joint.sd_s).sum() < 2:
        raise InputError("Fewer than two levels have signal above the noise in the band. Widen the band.")
    joint_losses = level_losses(prepared, joint, Joint())
    losses = []
    for done, method in enumerate(methods):
        progress.report(0.1 + 0.6 * done / len(methods), f"Measuring by {method.name}")
        losses.append(joint_losses if isinstance(method, Joint) else level_losses(prepared, joint, method))
    progress.report(0.7, "Varying band and window")
    low_hz, high_hz = level_bands_hz(prepared.good_wavelets.frequency_hz, joint)
    return Measurement(
        prepared.rays,
        prepared.first_break_s,
        prepared.fault,
        prepared.snr,
        prepared.period_s,
        prepared.window.length_s,
        band_hz,
        low_hz,
        high_hz,
        joint_losses,
        tuple(losses),
        tuple(
            Losses(name, without_offsets(prepared, fit.t_star_s, fit.sd_s), fit.sd_s)
            for name, _, fit in varied_fits(prepared, joint, high_hz, corrected)
        ),
        _evidence(prepared, joint),
        troubles_of(prepared, joint),
        prepared.delay_s,
        prepared.levels.offset_m,
        prepared.levels.shots,
        prepared.rotation,
    )


def varied_fits(
    prepared: PreparedVsp, joint: JointFit, level_high_hz: Floats, corrected: bool
) -> Iterator[tuple[str, float, JointFit]]:
    """The name, window length and fit of each other band and window."""
    low_hz, high_hz = joint.band_hz
    heard_hz = level_high_hz[np.isfinite(level_high_hz)]
    cut_hz = (1 - BAND_SHARE) * (np.median(np.r_[heard_hz, high_hz]) - low_hz)
    lower, upper = (low_hz, low_hz + cut_hz * BAND_SHARE / (1 - BAND_SHARE)), (low_hz + cut_hz, high_hz)
    trials = {f"{band[0]:.0f}–{band[1]:.0f} Hz": (prepared, band) for band in (lower, upper)}
    for length_s in prepared.window.length_s * np.array(WINDOW_FACTORS):
        trials[f"{1000 * length_s:.0f} ms window"] = (prepared.with_window(float(length_s)), joint.band_hz)
    for name, (varied, band_hz) in trials.items():
        try:
            fit = joint_fit(varied, band_hz, corrected)
        except InputError:
            continue  # A band that is narrow already cannot be narrowed.
        yield name, varied.window.length_s, fit


def _evidence(prepared: PreparedVsp, joint: JointFit) -> Evidence:
    wavelets, window, law = prepared.good_wavelets, prepared.window, amplitude_law(prepared, joint)
    assert wavelets.spectrum is not None
    power = np.maximum(wavelets.amplitude**2 - joint.noise**2, 0) * (joint.weight > 0)
    height, instantaneous_hz = envelope_maximum(wavelets.frequency_hz, joint.band * wavelets.spectrum)
    # Remade from the spectra, which drops the hiss above them, and sampled finely enough to draw.
    size = 6 * len(wavelets.frequency_hz)
    dt_s = 1 / (size * wavelets.frequency_hz[1])
    smooth = scipy.fft.irfft(wavelets.spectrum, size)[:, : round(window.count * window.dt_s / dt_s)]
    coupling = joint.log_gain - law.log_amplitude
    return Evidence(
        -window.before * window.dt_s,
        dt_s,
        smooth.astype(np.float32),
        wavelets.frequency_hz,
        wavelets.amplitude.astype(np.float32),
        joint.noise.astype(np.float32),
        centroid_and_variance(wavelets.frequency_hz, power)[0],
        np.log(height) - law.log_amplitude,
        instantaneous_hz,
        f"spreading: {law.spreading}; transmission: {law.transmission}",
        coupling - np.median(coupling),
    )
