"""The choices for Q between horizons."""

from dataclasses import dataclass

from qdesk.core.estimators.estimator import Estimator
from qdesk.core.estimators.registry import SPECTRAL_ESTIMATORS
from qdesk.core.estimators.spectral_ratio import SpectralRatio
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.engine.blocks import Execution


@stored("stack-q-settings")
@dataclass(frozen=True)
class StackQSettings:
    estimator: Estimator = option(
        SpectralRatio(),
        "Method",
        "How the loss between two spectra is measured.",
        flag="--method",
        variants=SPECTRAL_ESTIMATORS,
        section="Measurement",
    )
    average: int = option(
        1,
        "Lateral average",
        "Spectra are averaged over this many traces along a line, or this many squared in a cube. "
        "An even number is rounded up.",
        unit="traces",
        minimum=1,
        maximum=201,
        slider=(1, 51),
        section="Measurement",
    )
    band: tuple[float, float] | None = option(
        None,
        "Band",
        "LOW,HIGH. Within it, frequencies are weighted by their signal-to-noise ratio.",
        unit="Hz",
        minimum=0,
        section="Windows and band",
    )
    window: tuple[float, ...] = option(
        (),
        "Window",
        "Its length: one for all horizons, or FIRST,LAST to lengthen with time. Automatic windows fit "
        "the reflections. None reaches much past half way to the next horizon.",
        unit="ms",
        above=0,
        maximum=4000,
        section="Windows and band",
    )
    tapers: int = option(
        2,
        "Tapers",
        "Where a window holds many reflectors, more tapers fill its notches and blur its spectrum. "
        "A single reflection always gets one.",
        minimum=1,
        maximum=5,
        section="Windows and band",
        advanced=True,
    )
    uncorrected: bool = option(
        False,
        "Uncorrected",
        "Use the method's published formula, without the correction for the wavelet's shape.",
        section="Measurement",
        applies=lambda settings, data: settings.estimator.assumes_shape,
        advanced=True,
    )
    execution: Execution = option(Execution(), "Execution", "Where the work runs.")
