"""What can be doubtful about a Q from a stack. Results store the bits; tables spell them out."""

from enum import IntFlag

import numpy as np

from qdesk.core.arrays import Ints, Texts


class Flag(IntFlag):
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
    Flag.NO_HORIZON: "no horizon here",
    Flag.CROSSING: "horizons cross or touch",
    Flag.OFF_TRACE: "horizon outside the trace",
    Flag.DEAD: "dead or muted trace",
    Flag.TOO_THIN: "interval too thin for this band",
    Flag.NO_BAND: "too little signal above the noise",
    Flag.TUNING: "tuning: notched or bent spectrum",
    Flag.THIN: "thin interval: the wavelets overlap",
    Flag.NEGATIVE: "negative 1/Q",
    Flag.UNRESOLVED: "not resolved",
    Flag.INCOHERENT: "no coherent reflection: may be noise",
}

EMPTY = Flag.NO_HORIZON | Flag.CROSSING | Flag.OFF_TRACE | Flag.DEAD | Flag.TOO_THIN | Flag.NO_BAND
"""The reasons for which a cell holds no value."""
ADVICE = {
    Flag.NO_HORIZON: "Fill the horizons' holes to measure there.",
    Flag.CROSSING: "Those cells are empty.",
    Flag.OFF_TRACE: "Those cells are empty.",
    Flag.DEAD: "Those cells are empty.",
    Flag.TOO_THIN: "Use horizons at least two periods apart.",
    Flag.NO_BAND: "Widen the band, or use stronger reflections.",
    Flag.INCOHERENT: "Check that the horizons follow reflections.",
    Flag.THIN: "Use horizons at least two periods apart.",
    Flag.TUNING: "Thicker intervals help, and so does lateral averaging where the layering changes sideways.",
    Flag.UNRESOLVED: "Average sideways (--average), or use thicker intervals.",
}


def describe_flags(bits: int) -> str:
    return "; ".join(words for flag, words in WORDS.items() if bits & flag)


def flag_texts(bits: Ints) -> Texts:
    """An array of objects, so that a million cells share a few strings."""
    texts = np.full(int(bits.max(initial=0)) + 1, "", dtype=object)
    for present in np.flatnonzero(np.bincount(bits)):
        texts[present] = describe_flags(int(present))
    return texts[bits]
