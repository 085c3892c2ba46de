"""The source wavelets that a synthetic can use, as settings."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core import wavelets
from qdesk.core.arrays import evenly_spread
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.core.wavelets import Wavelet
from qdesk.workflows.kinds import SEISMIC
from qdesk.workflows.modelling.field import FieldVsp
from qdesk.workflows.workflow import Input

DATA_INPUT = Input("data", "Field traces", SEISMIC, flag="--data", optional=True)

MOST_SAMPLES = 32_767
"""A SEG-Y trace holds no more."""
_TRACES_FOR_A_SPECTRUM = 200


class Source(ABC):
    @abstractmethod
    def wavelet(self, dt_s: float, data: Seismic | None = None) -> Wavelet:
        """The wavelet at this sample interval; only `FromData` looks at the traces."""


def _peak_frequency() -> Any:
    text = "The frequency at which the wavelet's spectrum peaks."
    return option(30.0, "Peak frequency", text, unit="Hz", minimum=1, slider=(5, 200))


@stored("ricker-source")
@dataclass(frozen=True)
class Ricker(Source):
    frequency: float = _peak_frequency()

    def wavelet(self, dt_s: float, data: Seismic | None = None) -> Wavelet:
        return wavelets.ricker(self.frequency, dt_s)


@stored("minimum-phase-source")
@dataclass(frozen=True)
class MinimumPhase(Source):
    frequency: float = _peak_frequency()

    def wavelet(self, dt_s: float, data: Seismic | None = None) -> Wavelet:
        return wavelets.minimum_phase(self.frequency, dt_s)


@stored("ormsby-source")
@dataclass(frozen=True)
class Ormsby(Source):
    corners: tuple[float, float, float, float] = option(
        (5.0, 10.0, 60.0, 80.0), "Corners", "The four corners of an Ormsby wavelet.", unit="Hz", minimum=0
    )

    def wavelet(self, dt_s: float, data: Seismic | None = None) -> Wavelet:
        return wavelets.ormsby(self.corners, dt_s)


@stored("data-source")
@dataclass(frozen=True)
class FromData(Source):
    """A VSP's shallowest direct arrivals, or the zero-phase wavelet of any other traces' spectrum."""

    def wavelet(self, dt_s: float, data: Seismic | None = None) -> Wavelet:
        if data is None:
            raise InputError(
                "A wavelet from the data needs field traces",
                Flag("--data"),
                ". Give them, or choose another.",
            )
        if data.geometry.layout is Layout.VSP:
            return FieldVsp(data).wavelet().resampled(dt_s)
        spread = evenly_spread(data.trace_count, _TRACES_FOR_A_SPECTRUM)
        return wavelets.wavelet_from_spectrum(data.read(spread), data.dt_s).resampled(dt_s)


FORMULA_SOURCES = {"ricker": Ricker, "ormsby": Ormsby, "minimum-phase": MinimumPhase}
SOURCES = FORMULA_SOURCES | {"data": FromData}
_SOURCE_LABELS = {
    "ricker": "Ricker",
    "ormsby": "Ormsby",
    "minimum-phase": "Minimum phase",
    "data": "From the field traces",
}


def source_option(variants: dict[str, Any] = SOURCES, default: Source | None = None) -> Any:
    labels = {name: _SOURCE_LABELS[name] for name in variants}
    return option(
        default or Ricker(),
        "Wavelet",
        "The source wavelet.",
        variants=variants,
        choice_labels=labels,
        section="Source",
    )


def interval_option(default_ms: float) -> Any:
    text = "The synthetic's sample interval."
    return option(
        default_ms,
        "Sample interval",
        text,
        unit="ms",
        minimum=0.05,
        maximum=32,
        advanced=True,
        section="Record",
    )


def length_option() -> Any:
    text = "The length of the record; by default it holds the deepest reflection."
    return option(None, "Record length", text, unit="ms", above=0, advanced=True, section="Record")


def sample_count(length_ms: float | None, needed_s: float, dt_ms: float) -> int:
    """From time zero to the record's end, both included."""
    count = round(min((length_ms or 100 * np.ceil(10 * needed_s)) / dt_ms, 1e12)) + 1
    if not 2 <= count <= MOST_SAMPLES:
        raise InputError(
            f"A trace needs from 2 to {MOST_SAMPLES:,} samples, not {count:,}. Change the record length",
            Flag("--length"),
            " or the sample interval",
            Flag("--dt"),
            ".",
        )
    return count
