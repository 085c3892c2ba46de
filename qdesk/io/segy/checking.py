"""Has segyio read each file that we write, before it replaces anything."""

from pathlib import Path

import numpy as np

from qdesk.core.arrays import evenly_spread
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.errors import InputError
from qdesk.core.messages import Message
from qdesk.io.segy.fields import TRACE_HEADER_BYTES
from qdesk.io.segy.samples import decode
from qdesk.io.segy.sampling import LARGEST_SIGNED_WORD, interval_word
from qdesk.io.segy.structure import Structure

_COMPARED_TRACES = 5


def check_written(partial: Path, structure: Structure, axis: SampleAxis, path: Path) -> None:
    """Refuse a file in which segyio finds other counts, another interval or other samples than we meant."""
    # segyio knows neither revision 2's extra trace headers, nor SU's counts above 32,767.
    if structure.header_bytes > TRACE_HEADER_BYTES or (
        structure.is_su and structure.sample_count > LARGEST_SIGNED_WORD
    ):
        return
    import segyio

    traces = evenly_spread(structure.trace_count, _COMPARED_TRACES)
    with partial.open("rb") as stream:
        data = structure.read_records(stream, traces)[:, TRACE_HEADER_BYTES:]
    meant = decode(data, structure.format_code, structure.order)
    order = "big" if structure.order == ">" else "little"
    try:
        with (segyio.su.open if structure.is_su else segyio.open)(
            partial, ignore_geometry=True, endian=order
        ) as other:
            agrees = (
                other.tracecount == structure.trace_count
                and other.header[0][segyio.TraceField.TRACE_SAMPLE_INTERVAL] & 0xFFFF == interval_word(axis)
                and np.array_equal([other.trace[int(each)] for each in traces], meant, equal_nan=True)
            )
    except (FileNotFoundError, UnicodeError):  # It cannot spell every name that the system can.
        return
    except (OSError, RuntimeError, ValueError, IndexError):
        agrees = False
    if not agrees:
        raise InputError(f"{path} was not written, because segyio reads it differently. Please report this.")


def interval_doubts(axis: SampleAxis) -> tuple[str, ...]:
    """Warns of a sample interval that other programs will not find in the headers' two bytes."""
    word, exact = interval_word(axis), axis.step * (1e6 if axis.domain == "time" else 1e3)
    if word <= LARGEST_SIGNED_WORD and abs(word - exact) <= 1e-4 * exact:
        return ()
    unit = "ms" if axis.domain == "time" else "m"
    if word > LARGEST_SIGNED_WORD:
        fate = "Some take so large a number for a negative one"
    elif axis.domain == "depth" and exact > LARGEST_SIGNED_WORD:
        fate = f"It is written in whole metres, which some read as {word / 1000:g}"
    else:
        fate = f"Most will read {word / 1000:g} {unit}"
    return (
        Message(
            f"SEG-Y cannot hold a sample interval of {exact / 1000:g} {unit} for other programs. {fate}, so "
            "give them the interval on import."
        ),
    )
