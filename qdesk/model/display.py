"""How traces are shown. None of it reaches an estimate."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.data.derived import DerivedSeismic
from qdesk.core.data.seismic import Seismic
from qdesk.core.display import agc_gain, band_passed, peak_gain
from qdesk.core.settings import option
from qdesk.core.spectra.band import check_band
from qdesk.core.stored import stored
from qdesk.model.section import HEADERS

STYLES = {
    "density": "Density",
    "wiggle": "Wiggle",
    "variable area": "Variable area",
    "wiggle over density": "Wiggle over density",
}
COLOUR_MAPS = {
    "seismic": "Blue, white, red",
    "red-white-blue": "Red, white, blue",
    "red-white-black": "Red, white, black",
    "bright-ends": "Cyan, grey, yellow",
    "grey": "Grey",
    "structure": "Rainbow",
    "viridis": "Viridis",
    "loss": "Yellow to purple",
}
_CLIP_TRACES = 64


@stored("display")
@dataclass(frozen=True)
class Display:
    style: str = option(
        "density", "Style", "How traces are drawn.", choices=tuple(STYLES), choice_labels=STYLES
    )
    colour_map: str = option(
        "seismic",
        "Colours",
        "From trough to peak.",
        choices=tuple(COLOUR_MAPS),
        choice_labels=COLOUR_MAPS,
    )
    gain_db: float = option(
        0.0,
        "Gain",
        "PageUp and PageDown change it by 3 dB, and so does a drag on the colour bar.",
        unit="dB",
        slider=(-30, 30),
        minimum=-200,
        maximum=200,
    )
    clip_percent: float = option(
        99.0,
        "Clip",
        "The percentile of absolute amplitude that takes the strongest colour, at a gain of 0 dB.",
        unit="%",
        minimum=50,
        maximum=100,
    )
    normalise: bool = option(False, "Normalise each trace", "Scale every trace to its own peak.")
    header: str | None = option(None, "Axis", "The header that labels the traces.", choices=tuple(HEADERS))
    reverse_polarity: bool = option(
        False, "Reverse polarity", "Show peaks as troughs. Picks are not affected."
    )
    agc: bool = option(False, "AGC", "Bring the RMS amplitude in a sliding window to one.")
    agc_window: float = option(
        500.0,
        "AGC window",
        "Its length; in metres on traces in depth.",
        unit="ms",
        minimum=4,
        maximum=100_000,
        slider=(50, 2000),
        applies=lambda display, data: display.agc,
    )
    band: tuple[float, float] | None = option(
        None,
        "Band-pass",
        "A zero-phase filter, which halves the amplitude at these frequencies. It needs traces in time.",
        unit="Hz",
        minimum=0,
        unset="off",
    )
    opacity: float = option(1.0, "Opacity", "Of the colours.", minimum=0, maximum=1, in_form=False)

    @property
    def has_colours(self) -> bool:
        return self.style.endswith("density")

    @property
    def filters(self) -> "Filters":
        return Filters(self.band, self.agc_window if self.agc else None, self.normalise)


@dataclass(frozen=True)
class Filters:
    """The part of a `Display` that changes the samples."""

    band_hz: tuple[float, float] | None = None
    agc_window: float | None = None
    normalise: bool = False


@dataclass(eq=False)
class Filtered(DerivedSeismic):
    """Traces as they are displayed."""

    filters: Filters
    other: Seismic | None = None
    """If given, its difference from the source is shown, with the source's gain."""

    def read(self, traces: Ints | slice) -> Floats:
        own = self._in_band(self.source.read(traces))
        shown = own if self.other is None else self._in_band(self.other.read(traces)) - own
        if window := self.filters.agc_window:
            step = self.axis.step * (1000 if self.axis.domain == "time" else 1)
            shown *= agc_gain(own, round(window / step))
        elif self.filters.normalise:
            shown *= peak_gain(own)
        return shown

    def _in_band(self, block: Floats) -> Floats:
        if self.filters.band_hz is None or self.axis.domain != "time":
            return block
        check_band(self.filters.band_hz, self.dt_s)
        return band_passed(block, self.dt_s, self.filters.band_hz)


def clip_level(seismic: Seismic, filters: Filters, percent: float) -> float:
    """The amplitude of the strongest colour before gain, from traces across the whole survey."""
    block = Filtered(seismic, filters).read(evenly_spread(seismic.trace_count, _CLIP_TRACES))
    sizes = np.abs(block[:, :: max(block.shape[1] // 2000, 1)])
    live = sizes[sizes > 1e-4 * sizes.max()]
    return float(np.percentile(live, percent)) if live.size else 1.0
