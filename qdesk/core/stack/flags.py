"""What can be doubtful about a Q from a stack. Results store the bits; tables spell them out."""

from enum import IntFlag

import numpy as np

from qdesk.core.arrays import Ints, Texts
from qdesk.core.messages import Flag, Message


class Doubt(IntFlag):
    NO_HORIZON = 1
    CROSSING = 2
    OFF_TRACE = 4
    DEAD = 8
    TOO_THIN = 16
    NO_BAND = 32
    TUNING = 64
    THIN = 128
    NEGATIVE = 256
    UNRESOLVED = 512
    INCOHERENT = 1024


WORDS = {
    Doubt.NO_HORIZON: "no horizon here",
    Doubt.CROSSING: "horizons cross or touch",
    Doubt.OFF_TRACE: "horizon outside the trace",
    Doubt.DEAD: "dead or muted trace",
    Doubt.TOO_THIN: "interval too thin for this band",
    Doubt.NO_BAND: "too little signal above the noise",
    Doubt.TUNING: "tuning: notched or bent spectrum",
    Doubt.THIN: "thin interval: the wavelets overlap",
    Doubt.NEGATIVE: "negative 1/Q",
    Doubt.UNRESOLVED: "not resolved",
    Doubt.INCOHERENT: "no coherent reflection: may be noise",
}

EMPTY = Doubt.NO_HORIZON | Doubt.CROSSING | Doubt.OFF_TRACE | Doubt.DEAD | Doubt.TOO_THIN | Doubt.NO_BAND
"""The reasons for which a cell holds no value."""
ADVICE = {
    Doubt.NO_HORIZON: "Fill the horizons' holes to measure there.",
    Doubt.CROSSING: "Those cells are empty.",
    Doubt.OFF_TRACE: "Those cells are empty.",
    Doubt.DEAD: "Those cells are empty.",
    Doubt.TOO_THIN: "Use horizons at least two periods apart.",
    Doubt.NO_BAND: "Widen the band, or use stronger reflections.",
    Doubt.INCOHERENT: "Check that the horizons follow reflections.",
    Doubt.THIN: "Use horizons at least two periods apart.",
    Doubt.TUNING: "Thicker intervals help, and so does lateral averaging where the beds change sideways.",
    Doubt.UNRESOLVED: Message("Average sideways", Flag("--average"), ", or use thicker intervals."),
}


def describe_flags(bits: int) -> str:
    return "; ".join(words for flag, words in WORDS.items() if bits & flag)


def flag_texts(bits: Ints) -> Texts:
    """An array of objects, so that a million cells share a few strings."""
    texts = np.full(int(bits.max(initial=0)) + 1, "", dtype=object)
    for present in np.flatnonzero(np.bincount(bits)):
        texts[present] = describe_flags(int(present))
    return texts[bits]
