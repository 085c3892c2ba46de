"""The sample axis of a file, and the alignment of traces whose delays differ."""

import math

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import SampleAxis, is_dead_code
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.limits import MOST_SAMPLES_PER_TRACE
from qdesk.io.notes import NeedsOverride, Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.segy import fields
from qdesk.io.segy.headers import Headers, varies
from qdesk.io.segy.structure import Structure, long_interval, unsigned

LARGEST_SIGNED_WORD = 0x7FFF
# Header units (milliseconds, or lengths) in each unit of a sample axis.
_UNITS = {"time": 1000, "depth": 1}


def interval_word(axis: SampleAxis) -> int:
    """The header's interval: microseconds or millimetres, or whole metres if those would not fit."""
    thousandths = round(axis.step * _UNITS[axis.domain] * 1000)
    is_coarse = axis.domain == "depth" and thousandths > 0xFFFF
    return max(1, min(round(axis.step) if is_coarse else thousandths, 0xFFFF))


def delay_words(axis: SampleAxis) -> tuple[int, int]:
    """The header's delay and its scalar. A whole delay is left unscaled, since many readers ignore that."""
    delay = axis.start * _UNITS[axis.domain]
    for scalar in (1, -10, -100, -1000, 1, 10, 100, 1000, 10000):
        word = delay * -scalar if scalar < 0 else delay / scalar
        if abs(word) < 0x7FFF and (scalar > 1 or abs(word - round(word)) < 1e-6):
            return round(word), scalar
        delay = round(delay) if scalar == -1000 else delay
    raise InputError(f"A first sample at {axis.start:g} does not fit in a SEG-Y header.")


def find_axis(
    head: bytes, structure: Structure, headers: Headers, overrides: ReadOverrides, notes: Notes
) -> tuple[SampleAxis, Floats | None]:
    """The common axis, and how many samples along it each trace starts; None where all start together."""
    stamp = headers.stamp
    in_depth = (overrides.domain or stamp.domain) == "depth"
    notes.guess("domain", f"Samples run in {'depth' if in_depth else 'time'}.")
    unit = headers.metres_per_unit if in_depth else 1e-3
    stamped = SampleAxis(stamp.start, stamp.step, 0, "depth" if stamp.domain == "depth" else "time")
    trust_stamp = 0 < stamp.step < 1e9 and abs(stamp.start) < 1e5 and (stamp.domain == "depth") == in_depth
    trust_stamp &= unit in (1, 1e-3)
    if overrides.sample_interval:
        step = overrides.sample_interval * unit
    else:
        word = _interval(head, structure, headers, notes)
        if trust_stamp and round(word) == interval_word(stamped):
            step = stamp.step
        else:
            # Depth volumes give their step in thousandths or, less often, in whole units.
            step = word * unit if in_depth and word <= 100 else word * unit / 1000
        if word <= 8 and not in_depth and not trust_stamp:
            notes.warn(
                "sample_interval",
                Message(
                    f"The sample interval is only {word:g} microseconds. If milliseconds were meant, give ",
                    Override("--sample-interval"),
                    f" {word:g}.",
                ),
            )
        step = float(f"{step:.15g}")
        notes.guess("sample_interval", f"Samples are {step / unit:g} {'units' if in_depth else 'ms'} apart.")
    starts = _delays(structure, headers, notes) * unit
    if varies(starts):
        return common_axis(
            SampleAxis(0, step, structure.sample_count, "depth" if in_depth else "time"), starts, notes
        )
    start = float(starts[0])
    if trust_stamp and int(headers.raw("delay")[0]) == delay_words(stamped)[0]:
        start = stamp.start
    return SampleAxis(start, step, structure.sample_count, "depth" if in_depth else "time"), None


def _interval(head: bytes, structure: Structure, headers: Headers, notes: Notes) -> float:
    if not structure.is_su and (exact := long_interval(head, structure.order)):
        return exact
    in_file = 0 if structure.is_su else unsigned(head, fields.FILE_INTERVAL, structure.order)
    column = headers.columns[fields.INTERVAL][~is_dead_code(headers.columns[fields.KIND])]
    words, counts = np.unique(column[column != 0] & 0xFFFF, return_counts=True)
    # A stray value in a few traces is damage, not a second opinion.
    in_traces = words[counts > 0.1 * counts.sum()].tolist()
    said = list(dict.fromkeys(word for word in (in_file, *in_traces) if word))
    # A word above 32,767 is an unsigned interval if it is round, and a negative number otherwise.
    valid = [word for word in said if word < 0x8000] or [
        word for word in said if word % 10 == 0 or (in_traces == [in_file] and (0x10000 - word) % 50)
    ]
    if not valid:
        raise NeedsOverride(
            Message(
                "No header gives a valid sample interval. Give it with ",
                Override("--sample-interval"),
                ", in ms.",
            ),
            "sample_interval",
        )
    if len(valid) > 1:
        raise NeedsOverride(
            Message(
                f"Its headers disagree on the sample interval: the binary header gives {in_file / 1000:g} "
                f"ms, and the trace headers {' or '.join(f'{word / 1000:g}' for word in in_traces)} ms. "
                "Give the right one with ",
                Override("--sample-interval"),
                ", in ms.",
            ),
            "sample_interval",
            tuple(word / 1000 for word in valid),
        )
    if len(said) > 1 or not (in_file or structure.is_su):
        whose = "binary header's" if valid[0] == in_file else "trace headers'"
        notes.warn(
            "sample_interval",
            Message(
                f"Only the {whose} sample interval, {valid[0] / 1000:g} ms, is valid, and it is used. If "
                "it is wrong, give ",
                Override("--sample-interval"),
                ".",
            ),
        )
    return valid[0]


def _delays(structure: Structure, headers: Headers, notes: Notes) -> Floats:
    delays, scalars = headers.raw("delay"), headers.columns[fields.TIME_SCALAR]
    if not delays.any():
        return np.zeros(1)
    live = ~is_dead_code(headers.columns[fields.KIND])
    if structure.is_su or not np.isin(scalars, fields.TIME_SCALARS).all():
        if not structure.is_su:
            notes.warn("byte", "Byte 215 does not hold a valid time scalar, so the delays are not scaled.")
        scalars = np.zeros(1)
    delays = fields.scaled(delays, scalars)
    return np.where(live, delays, delays[live].min()) if live.any() else delays


def common_axis(own: SampleAxis, starts: Floats, notes: Notes) -> tuple[SampleAxis, Floats]:
    shifts = np.round((starts - starts.min()) / own.step, 4)
    count = own.count + math.ceil(shifts.max())
    if count > min(MOST_SAMPLES_PER_TRACE, 100 * own.count + 10_000):
        raise InputError(
            f"Its trace delays span {count:,} samples, so they are probably not delays. To ignore "
            "them, give ",
            Override("--byte"),
            " delay=0.",
        )
    notes.guess("byte", "The delay differs by trace; the traces are aligned on one axis.")
    return SampleAxis(float(starts.min()), own.step, count, own.domain), shifts


@np.errstate(over="ignore", invalid="ignore")
def shift_rows(block: Floats, shifts: Floats, count: int) -> Floats:
    """Rows of `count` samples, each delayed by its shift in samples; a fraction shifts the phase."""
    whole = np.round(shifts).astype(int)
    fractions = shifts - whole
    if len(between := np.flatnonzero(fractions)):
        size = scipy.fft.next_fast_len(block.shape[1] + 64, real=True)
        ramps = np.exp(-2j * np.pi * fractions[between, None] * scipy.fft.rfftfreq(size))
        block = block.copy()
        block[between] = scipy.fft.irfft(scipy.fft.rfft(block[between].astype(float), size) * ramps, size)[
            :, : block.shape[1]
        ]
    moved = np.zeros((len(block), count), np.float32)
    for shift in np.unique(whole).tolist():
        rows = whole == shift
        begin, end = max(shift, 0), min(shift + block.shape[1], count)
        moved[rows, begin:end] = block[rows, begin - shift : end - shift]
    return moved
