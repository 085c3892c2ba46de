"""The settings of a well tie."""

from dataclasses import dataclass

from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.modelling.logs import LEAST_Q

STATISTICAL, LEAST_SQUARES = "statistical", "least-squares"


@stored("well-tie-settings")
@dataclass(frozen=True)
class WellTieSettings:
    log: str | None = option(
        None, "Log", "The mnemonic of the curve that is drawn; automatic prefers gamma.", section="Well"
    )
    at: tuple[float, ...] = option(
        (),
        "Place",
        "The well's trace: CDP, or INLINE,CROSSLINE. Automatic uses the well's coordinates.",
        section="Well",
    )
    shift: float = option(
        0.0,
        "Time shift",
        "Added to all the well's times. An automatic tie searches about it.",
        unit="ms",
        minimum=-10_000,
        maximum=10_000,
        slider=(-300, 300),
        section="Tie",
    )
    auto: bool = option(
        False,
        "Automatic",
        "Find the shift and the wavelet's phase; and without check shots, a stretch where one is needed.",
        section="Tie",
    )
    stretch: tuple[float, ...] = option(
        (),
        "Stretch",
        "Anchors, as DEPTH,MS,DEPTH,MS…: each adds so many ms at that depth in metres, on top of the shift.",
        unset="none",
        in_form=False,
        minimum=-10_000,
        maximum=20_000,
    )
    window: tuple[float, float] | None = option(
        None, "Window", "The times that are compared.", unit="ms", unset="all the logs", section="Tie"
    )
    traces: int = option(
        5,
        "Traces",
        "How many traces about the well are averaged.",
        minimum=1,
        maximum=101,
        advanced=True,
        section="Tie",
    )
    reach: float | None = option(
        None,
        "Largest shift",
        "How far the synthetic may move, here and in the trials of chance: by default 80 ms, and more "
        "beneath a guessed overburden.",
        unit="ms",
        minimum=0,
        maximum=1000,
        advanced=True,
        section="Tie",
    )
    wavelet: str = option(
        STATISTICAL,
        "Wavelet",
        "From the traces' spectrum, with one phase; or the filter that best shapes the logs into the traces.",
        choices=(STATISTICAL, LEAST_SQUARES),
        choice_labels={STATISTICAL: "Statistical", LEAST_SQUARES: "Least squares"},
        section="Synthetic",
    )
    phase: float | None = option(
        None,
        "Phase",
        "The statistical wavelet's rotation; at 0 a rise in impedance is a peak. By default 0, or the best "
        "angle in an automatic tie.",
        unit="°",
        minimum=-360,
        maximum=360,
        slider=(-180, 180),
        section="Synthetic",
        applies=lambda settings, data: settings.wavelet == STATISTICAL,
    )
    wavelet_length: float = option(
        140.0,
        "Wavelet length",
        "A longer wavelet fits better, and so it does to the wrong logs.",
        unit="ms",
        minimum=16,
        maximum=1000,
        advanced=True,
        section="Synthetic",
    )
    q: float | None = option(
        None,
        "Q",
        "The synthetic's absorption and dispersion.",
        minimum=LEAST_Q,
        infinite=True,
        unset="no loss",
        section="Synthetic",
    )
