"""Finds where sound traces lie in a file that has lost or gained bytes, or ends in something else."""

import dataclasses
from typing import BinaryIO

import numpy as np

from qdesk.core.arrays import Ints
from qdesk.core.errors import InputError
from qdesk.io.notes import Notes
from qdesk.io.segy import fields
from qdesk.io.segy.fields import FILE_HEADER_BYTES, TRACE_HEADER_BYTES, Field
from qdesk.io.segy.structure import Structure, bytes_at

_MOST_BREAKS, _SEARCHED_BYTES = 1000, 4 << 20
_MARK_AT = fields.SAMPLE_COUNT.byte - 1


def with_breaks(stream: BinaryIO, size: int, whole: Structure, notes: Notes) -> Structure:
    """The structure with a break wherever the traces go on out of step. A trace across one is left out."""

    def mark_at(position: int) -> bytes:
        """The sample count and the interval, which every sound header repeats."""
        return bytes_at(stream, position + _MARK_AT, 4)

    step, mark = whole.record_bytes, mark_at(whole.first_byte)
    if not (any(mark[:2]) and any(mark[2:])):
        return whole
    breaks: list[tuple[int, int]] = []
    trace, position, lost = 0, whole.first_byte, 0
    for _ in range(_MOST_BREAKS):
        sound, unsound = 0, (size - position) // step - 1
        if unsound <= 0 or mark_at(position + unsound * step) == mark:
            break
        while unsound - sound > 1:
            middle = (sound + unsound) // 2
            sound, unsound = (
                (middle, unsound) if mark_at(position + middle * step) == mark else (sound, middle)
            )
        end, other = position + unsound * step, mark_at(position + unsound * step)
        has_other_length = other[2:] == mark[2:]
        resumed = None if has_other_length else _next_header(stream, size, end - step, step, mark)
        if resumed is None:
            break
        if (resumed - end) % step:
            # Files that were joined end to end have file headers between whole traces.
            is_whole = resumed - end == FILE_HEADER_BYTES
            trace, lost = trace + sound + is_whole, lost + (not is_whole)
            breaks.append((trace, resumed))
        else:
            trace += (resumed - position) // step
        position = resumed
    if not breaks:
        return whole
    notes.warn(
        "",
        f"Bytes are missing or extra after trace {breaks[0][0]:,}"
        + (f", and at {len(breaks) - 1} more places" if len(breaks) > 1 else "")
        + f". The sound traces on both sides are read; damaged ones left out: {lost}.",
    )
    return dataclasses.replace(whole, breaks=tuple(breaks), trace_count=trace + (size - position) // step)


def _next_header(stream: BinaryIO, size: int, last_sound: int, step: int, mark: bytes) -> int | None:
    start = last_sound + TRACE_HEADER_BYTES
    window = bytes_at(stream, start, _SEARCHED_BYTES + 2 * step)
    at = _MARK_AT - 1
    while 0 <= (at := window.find(mark, at + 1)) < _SEARCHED_BYTES + step:
        position = start + at - _MARK_AT
        if window[at + step : at + step + 4] == mark or position + step == size:
            return position
    return None


def count_true_traces(structure: Structure, columns: dict[Field, Ints]) -> int:
    """Leaves out a trailer that is longer than a trace, and refuses traces of several lengths."""
    counts, intervals = columns[fields.SAMPLE_COUNT] & 0xFFFF, columns[fields.INTERVAL]
    sound = counts == structure.sample_count & 0xFFFF
    if sound.all() or not sound[0]:
        return structure.trace_count
    odd = int(np.argmin(sound))
    rest = slice(odd + 1, None)
    # Some writers pad a cube with traces whose headers are all zeros.
    if sound[rest].any() and (sound | (counts == 0) & (intervals == 0))[rest].mean() > 0.5:
        return structure.trace_count
    if counts[odd] and intervals[odd] == intervals[0] != 0:
        if len(intervals[rest]) and (intervals[rest] == intervals[0]).all():
            return structure.trace_count
        raise InputError(
            f"Its traces differ in length: trace 1 has {counts[0]} samples, and trace {odd + 1} has "
            f"{counts[odd]}. Export it with traces of one length."
        )
    return structure.trace_count if odd == 1 and not counts[rest].any() else odd


def warn_of_spare_bytes(structure: Structure, size: int, notes: Notes) -> None:
    count = structure.trace_count
    spare = size - structure.position(count - 1) - structure.record_bytes
    if spare >= structure.record_bytes:
        notes.warn("", f"What follows trace {count:,} has no trace headers, and is left out.")
    elif spare > 0:
        notes.warn(
            "",
            f"The last {spare:,} bytes do not make a whole trace and are left out; "
            f"the file may be cut short. {count:,} whole traces are read.",
        )
