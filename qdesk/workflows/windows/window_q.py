"""Q between two rectangles on a stacked section."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, Layout, Seismic
from qdesk.core.errors import InputError
from qdesk.core.estimators.comparison import Comparison
from qdesk.core.estimators.estimator import Estimator
from qdesk.core.estimators.registry import SPECTRAL_ESTIMATORS
from qdesk.core.estimators.spectral_ratio import SpectralRatio
from qdesk.core.messages import Flag
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.spectra.band import check_band
from qdesk.core.stack.rectangles import Rectangle, compare_rectangles
from qdesk.core.stored import stored
from qdesk.workflows.kinds import STACK
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.windows.spectrum import Spectrum, spectrum_of
from qdesk.workflows.workflow import Input, Workflow

Window = tuple[float, float, float, float]
_WINDOW_HELP = "FIRST,LAST,TOP,BASE: two CDPs (in a cube, two positions along the line) and two times in ms."


def _in_a_cube(settings: object, data: Mapping[str, Any]) -> bool:
    return data.get("seismic") is None or data["seismic"].geometry.layout is Layout.CUBE


@stored("window-q-settings")
@dataclass(frozen=True)
class WindowQSettings:
    estimator: Estimator = option(
        SpectralRatio(),
        "Method",
        "How the loss between two spectra is measured.",
        flag="--method",
        variants=SPECTRAL_ESTIMATORS,
    )
    band: tuple[float, float] | None = option(
        None, "Band", "LOW,HIGH; by default, where both windows are above their noise.", unit="Hz", minimum=0
    )
    upper: tuple[float, float, float, float] | None = option(
        None, "Upper window", _WINDOW_HELP, unset="not drawn", required=True, advanced=True
    )
    lower: tuple[float, float, float, float] | None = option(
        None,
        "Lower window",
        _WINDOW_HELP + " Without it, the upper one's spectrum is given.",
        unset="not drawn",
        advanced=True,
    )
    inline: int | None = option(
        None,
        "Inline",
        "In a cube, the inline that holds the windows.",
        unset="none",
        advanced=True,
        applies=_in_a_cube,
    )
    crossline: int | None = option(
        None,
        "Crossline",
        "In a cube, the crossline that holds the windows.",
        unset="none",
        advanced=True,
        applies=_in_a_cube,
    )
    uncorrected: bool = option(
        False,
        "Uncorrected",
        "Use the method's published formula, without the correction for the wavelet's shape.",
        advanced=True,
    )


def window_q(
    seismic: Seismic, settings: WindowQSettings, progress: Progress = SILENT
) -> Comparison | Spectrum:
    """With one window, its spectrum."""
    windows = sorted(filter(None, (settings.upper, settings.lower)), key=middle_ms)
    if not windows:
        raise InputError("Give a window", Flag("--upper"), " for its spectrum, and a second for Q.")
    check_band(settings.band, seismic.dt_s)
    traces, positions = line_of(seismic.geometry, settings.inline, settings.crossline)
    rectangles = [rectangle_of(traces, positions, window) for window in windows]
    if len(rectangles) == 1:
        return spectrum_of(seismic, rectangles[0])
    upper, lower = rectangles
    found = compare_rectangles(
        seismic, upper, lower, settings.estimator, settings.band, not settings.uncorrected
    )
    return dataclasses.replace(found, time_s=tuple((each.top_s + each.base_s) / 2 for each in (upper, lower)))


def middle_ms(window: Window) -> float:
    return (window[2] + window[3]) / 2


def describe(found: Comparison | Spectrum) -> list[str]:
    if isinstance(found, Spectrum):
        return [f"{found.describe()}. A second window gives Q."]
    return [f"{found.summary}, over {1000 * found.delta_t_s:.0f} ms."]


def line_of(geometry: Geometry, inline: int | None, crossline: int | None) -> tuple[Ints, Floats]:
    """The traces of the line, by rising position, and those positions.

    Along a 2-D line they are CDP numbers, or trace numbers where CDPs repeat or turn back.
    """
    if geometry.layout in (Layout.VSP, Layout.GATHERS):
        raise InputError(
            "Two windows need a stacked line or cube. Use depth-q for a VSP, and cmp-q for gathers."
        )
    if geometry.layout is Layout.LINE or geometry.inline is None or geometry.crossline is None:
        traces, steps = np.arange(len(geometry)), np.diff(geometry.cdp)
        if (steps < 0).all():
            return traces[::-1], geometry.cdp[::-1]
        return traces, geometry.cdp if (steps > 0).all() else traces + 1
    if (inline is None) == (crossline is None):
        raise InputError(
            "In a cube, name the line that holds the windows", Flag("--inline or --crossline"), "."
        )
    held, along = (
        (geometry.crossline, geometry.inline) if inline is None else (geometry.inline, geometry.crossline)
    )
    traces = np.flatnonzero(held == (crossline if inline is None else inline))
    if not len(traces):
        raise InputError(f"The cube has no such line; its numbers run from {held.min()} to {held.max()}.")
    traces = traces[np.argsort(along[traces], kind="stable")]
    return traces, along[traces]


def rectangle_of(traces: Ints, positions: Floats, window: Window) -> Rectangle:
    (first, last), (top_ms, base_ms) = sorted(window[:2]), sorted(window[2:])
    inside = traces[(positions >= first) & (positions <= last)]
    if not len(inside):
        raise InputError(
            f"No trace lies between {first:g} and {last:g}; "
            f"the line runs from {positions[0]:g} to {positions[-1]:g}."
        )
    return Rectangle(inside, top_ms / 1000, base_ms / 1000)


WINDOW_Q = Workflow(
    "window-q",
    "Q between two windows",
    "Measure one Q between two windows on a line, or on a line of a cube; or one window's spectrum.",
    (Input("seismic", "Seismic", STACK),),
    WindowQSettings,
    window_q,
    RESULT_TABLE,
    describe=describe,
    chosen=lambda found: {"--band": found.band_hz} if isinstance(found, Comparison) else {},
)
