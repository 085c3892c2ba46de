"""Where the traces lie in a file, and how their bytes are coded."""

import dataclasses
import re
import struct
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from qdesk.core.arrays import Ints, evenly_spread
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.limits import MOST_EXTENDED_HEADERS, MOST_SAMPLES_PER_TRACE, MOST_TRACES
from qdesk.io.notes import Notes
from qdesk.io.segy import fields
from qdesk.io.segy.fields import FILE_HEADER_BYTES, TEXT_BYTES, TRACE_HEADER_BYTES, Field
from qdesk.io.segy.samples import CODE_OF_NAME, FIXED_POINT, FORMATS, IBM, IEEE, float_format_of
from qdesk.io.segy.text_header import cards_of

_ORDERS = (">", "<")
_TAPE_LABEL, _LABEL_BYTES = re.compile(rb"[ \d]{4}SY\d\.\d(RECORD|FIXREC)"), 128
_END_STANZA = re.compile(r"\(\(\s*seg\s*:\s*end\s*text", re.IGNORECASE)


@dataclass(frozen=True)
class Structure:
    """Equally long records, each a header and then samples."""

    order: str
    format_code: int
    first_byte: int
    sample_count: int
    trace_count: int = 0
    header_bytes: int = TRACE_HEADER_BYTES
    breaks: tuple[tuple[int, int], ...] = ()
    """In a damaged file: each trace that does not follow the one before, and the byte at which it starts."""
    head_span: tuple[int, int] = (0, 0)
    """Where the file's text and binary headers start and end."""
    trailer_bytes: int = 0

    @property
    def is_su(self) -> bool:
        return self.first_byte == 0

    @property
    def record_bytes(self) -> int:
        return self.header_bytes + self.sample_count * FORMATS[self.format_code].width

    def position(self, trace: int) -> int:
        return int(self._positions(np.array([trace]))[0])

    def _positions(self, traces: Ints) -> Ints:
        firsts, starts = np.array([(0, self.first_byte), *self.breaks], np.int64).T
        run = np.searchsorted(firsts, traces, "right") - 1 if self.breaks else 0
        return starts[run] + (traces - firsts[run]) * self.record_bytes

    def read_records(self, stream: BinaryIO, traces: Ints, width: int | None = None) -> Ints:
        """The bytes of these traces, a row each; only the first `width` of each if that is given."""
        record_bytes = self.record_bytes
        width = width or record_bytes
        if width < record_bytes and len(traces) * record_bytes <= 1 << 21 and (np.diff(traces) == 1).all():
            return self.read_records(stream, traces)[:, :width].copy()  # One read, not one a trace.
        records = np.empty((len(traces), width), np.uint8)
        if len(traces) == 0:
            return records
        places = self._positions(traces)
        neighbours = (np.diff(places) == record_bytes) & (width == record_bytes)
        starts = np.append(0, np.flatnonzero(~neighbours) + 1)
        edges = (np.append(starts, len(traces)) * width).tolist()
        positions = places[starts].tolist()
        flat = records.reshape(-1).data
        for position, begin, end in zip(positions, edges, edges[1:], strict=False):
            stream.seek(position)
            while begin < end:
                if not (count := stream.readinto(flat[begin:end])):  # type: ignore[attr-defined]
                    raise InputError("The file ends sooner than it did when it was opened. Open it again.")
                begin += count
        return records


def unsigned(raw: bytes, field: Field, order: str) -> int:
    data = raw[field.byte - 1 : field.byte - 1 + field.width]
    return int.from_bytes(data, "big" if order == ">" else "little")


def is_revision_2(head: bytes) -> bool:
    # Little-endian writers disagree on whether the revision is two bytes or one number.
    return head[3500:3502] in (b"\2\0", b"\2\1", b"\0\2", b"\1\2")


def long_interval(head: bytes, order: str) -> float:
    """Revision 2's floating-point sample interval, or zero."""
    value = struct.unpack_from(f"{order}d", head, 3272)[0] if is_revision_2(head) else 0.0
    return value if 1e-3 <= value <= 1e9 else 0.0


def label_bytes(head: bytes) -> int:
    """The length of the tape label that revision 2 allows before the text header."""
    return _LABEL_BYTES if _TAPE_LABEL.match(head) else 0


def find_structure(stream: BinaryIO, size: int, sample_format: str | None, notes: Notes) -> Structure:
    start = label_bytes(bytes_at(stream, 0, _LABEL_BYTES))
    found = _su_structure(stream, size) or _segy_structure(stream, start, size, sample_format, notes)
    count = max(size - found.trailer_bytes - found.first_byte, 0) // found.record_bytes
    if count == 0:
        raise InputError("It holds headers, but not one whole trace. Copy or export the file again.")
    if count > MOST_TRACES:
        raise InputError(f"It claims {count:,} traces, and the limit is {MOST_TRACES:,}. Split the file.")
    found = dataclasses.replace(found, trace_count=count)
    notes.guess(
        "", f"{'SU' if found.is_su else 'SEG-Y'}, {'big' if found.order == '>' else 'little'}-endian."
    )
    if sample_format:
        return dataclasses.replace(found, format_code=CODE_OF_NAME[sample_format])
    return _with_checked_floats(stream, found, notes)


def bytes_at(stream: BinaryIO, position: int, count: int) -> bytes:
    stream.seek(position)
    return stream.read(count)


def _repeats_sample_count(stream: BinaryIO, size: int, trial: Structure) -> bool:
    """Whether the first few trace headers, found by this structure, all give its sample count."""
    count = min((size - trial.first_byte) // trial.record_bytes, 4)
    headers = [bytes_at(stream, trial.position(trace), TRACE_HEADER_BYTES) for trace in range(count)]
    said = {unsigned(header, fields.SAMPLE_COUNT, trial.order) for header in headers}
    return said == {trial.sample_count & 0xFFFF} and (count > 1 or _fills(size, trial))


def _fills(size: int, trial: Structure) -> bool:
    room = size - trial.trailer_bytes - trial.first_byte
    return room > 0 and room % trial.record_bytes == 0


def _su_structure(stream: BinaryIO, size: int) -> Structure | None:
    header = bytes_at(stream, 0, TRACE_HEADER_BYTES)
    # Text, whether a table or a SEG-Y text header, has no zero bytes, or has them at every other place.
    if len(header) < TRACE_HEADER_BYTES or b"\0\0\0" not in header[:114]:
        return None
    trials = [Structure(order, IEEE, 0, unsigned(header, fields.SAMPLE_COUNT, order)) for order in _ORDERS]
    trials = [each for each in trials if each.sample_count and _repeats_sample_count(stream, size, each)]

    def oddness(trial: Structure) -> float:
        """Counts such as 257 read the same in both orders; header numbers are small in the right one."""
        words = np.frombuffer(header[:28] + header[36:68], f"{trial.order}i4").astype(float)
        return np.log1p(np.abs(words)).sum() + np.log1p(unsigned(header, fields.INTERVAL, trial.order))

    return min(trials, key=oddness, default=None)


def _segy_structure(
    stream: BinaryIO, start: int, size: int, sample_format: str | None, notes: Notes
) -> Structure:
    head = bytes_at(stream, start, FILE_HEADER_BYTES)
    if len(head) < FILE_HEADER_BYTES:
        raise InputError(f"It has only {size:,} bytes, too few for SEG-Y, and is not SU. Copy it again.")
    codes = {order: unsigned(head, fields.FILE_FORMAT, order) for order in _ORDERS}
    orders = [order for order in _ORDERS if codes[order] in (*FORMATS, FIXED_POINT)]
    code = CODE_OF_NAME[sample_format] if sample_format else codes[orders[0]] if orders else None
    if code == FIXED_POINT:
        raise InputError(
            "Its samples are in format 4, fixed point with gain, which Qdesk does not read. Export "
            "it with floating-point samples or, if the code is wrong, give ",
            Override("--sample-format"),
            ".",
        )
    if orders and code:
        return _best_structure(stream, size, _trials(stream, start, size, orders[0], code), notes)
    trials = [trial for order in _ORDERS for trial in _trials(stream, start, size, order, code or IBM)]
    trials = [each for each in trials if _fills(size, each) or _repeats_sample_count(stream, size, each)]
    if not trials or (codes[">"] and not code and not _repeats_sample_count(stream, size, trials[0])):
        raise InputError(
            "It is of no format that Qdesk knows, or its headers are damaged: as SEG-Y it "
            f"would have sample format {codes['>']}. If it is SEG-Y, give ",
            Override("--sample-format"),
            ".",
        )
    if not code:
        notes.warn(
            "sample_format",
            Message(
                f"The header gives sample format {codes[trials[0].order]}, which SEG-Y does not define, "
                "so IBM or IEEE floats are chosen from the samples. If that is wrong, give ",
                Override("--sample-format"),
                ".",
            ),
        )
    return _best_structure(stream, size, trials, notes)


def _trials(stream: BinaryIO, start: int, size: int, order: str, code: int) -> list[Structure]:
    """The structure that the binary header describes, then the one that the first trace header does."""
    head = bytes_at(stream, start, FILE_HEADER_BYTES)
    first_byte = head_end = _end_of_texts(stream, start + FILE_HEADER_BYTES, head, order)
    counts = [unsigned(head, fields.FILE_SAMPLE_COUNT, order)]
    extra_headers = 0
    if is_revision_2(head):
        counts[0] = unsigned(head, fields.FILE_LONG_SAMPLE_COUNT, order) or counts[0]
        # Revision 2.0 gave this number four bytes, and 2.1 two.
        extra_headers = unsigned(head, Field(3507, 2), order) or unsigned(head, Field(3507), order)
        if FILE_HEADER_BYTES <= (said := unsigned(head, fields.FILE_FIRST_TRACE, order)) < size - start:
            first_byte, head_end = start + said, min(head_end, start + said)
    counts.append(unsigned(bytes_at(stream, first_byte, TRACE_HEADER_BYTES), fields.SAMPLE_COUNT, order))
    header_bytes = TRACE_HEADER_BYTES * (1 + extra_headers)
    trials = [
        Structure(order, code, first_byte, count, 0, header_bytes, head_span=(start, head_end))
        for count in counts
        if count
    ]
    return [_with_trailer(each, head, size) for each in trials] if is_revision_2(head) else trials


def _with_trailer(trial: Structure, head: bytes, size: int) -> Structure:
    """Revision 2 gives the number of traces, or of text records after them. Either counts if it fits."""
    count, records = (
        unsigned(head, each, trial.order) for each in (fields.FILE_TRACE_COUNT, fields.FILE_TRAILERS)
    )
    room = size - trial.first_byte
    for spare in (room - count * trial.record_bytes, records * TEXT_BYTES):
        if (
            0 < spare < room
            and spare % TEXT_BYTES == 0
            and (room - spare) % trial.record_bytes == 0
            and records
        ):
            return dataclasses.replace(trial, trailer_bytes=spare)
    return trial


def _best_structure(stream: BinaryIO, size: int, trials: list[Structure], notes: Notes) -> Structure:
    if not trials:
        raise InputError("It holds no traces, or no header says how many samples they have. Export it again.")
    best = max(trials, key=lambda each: (_repeats_sample_count(stream, size, each), _fills(size, each)))
    if not _repeats_sample_count(stream, size, best) and (long := _overflowed(stream, size, trials[-1])):
        notes.warn(
            "",
            f"Its traces have {long.sample_count:,} samples. That overflows the headers, which say "
            f"{trials[-1].sample_count:,}.",
        )
        return long
    if best.sample_count > MOST_SAMPLES_PER_TRACE:
        raise InputError(
            f"Its header claims {best.sample_count:,} samples a trace, and the limit is "
            f"{MOST_SAMPLES_PER_TRACE:,}. The header is probably damaged; export the file again."
        )
    if best.order == trials[0].order and best.sample_count != trials[0].sample_count:
        notes.warn(
            "",
            f"The binary header gives {trials[0].sample_count} samples a trace, but the file is laid out "
            f"for the trace headers' {best.sample_count}, which is used.",
        )
    return best


def _overflowed(stream: BinaryIO, size: int, trial: Structure) -> Structure | None:
    """The structure whose sample count has the trial's as its last sixteen bits, if one fits the file."""
    counts = range(trial.sample_count + 0x10000, min(size, MOST_SAMPLES_PER_TRACE), 0x10000)
    longer = (dataclasses.replace(trial, sample_count=count) for count in counts)
    # A whole number of short records is likelier to be short records with unfilled headers.
    is_short = _fills(size, trial)
    return next(
        (
            each
            for each in longer
            if _repeats_sample_count(stream, size, each)
            and not (is_short and size < trial.first_byte + 2 * each.record_bytes)
        ),
        None,
    )


def _end_of_texts(stream: BinaryIO, start: int, head: bytes, order: str) -> int:
    """The byte after the extended text headers that begin at `start`."""
    claimed = unsigned(head, fields.FILE_EXTENDED_TEXTS, order)
    open_ended = claimed == 0xFFFF
    if not open_ended and claimed > MOST_EXTENDED_HEADERS:
        claimed = 0  # Before revision 1 these bytes were free for any use.
    for number in range(MOST_EXTENDED_HEADERS if open_ended else claimed):
        block = bytes_at(stream, start + number * TEXT_BYTES, TEXT_BYTES)
        header = block[:TRACE_HEADER_BYTES]
        if len(block) < TEXT_BYTES or (b"\0\0\0" in header[:40] and header[:40].strip(b"\0")):
            return start + number * TEXT_BYTES
        if open_ended and _END_STANZA.search("".join(cards_of(block[:160]))):
            return start + (number + 1) * TEXT_BYTES
    return start + (0 if open_ended else claimed * TEXT_BYTES)


def _with_checked_floats(stream: BinaryIO, found: Structure, notes: Notes) -> Structure:
    labelled = found.format_code
    if labelled in (IBM, IEEE) and not found.is_su:
        count = min(found.trace_count, 48, max(1, 400_000 // found.sample_count))
        traces = evenly_spread(found.trace_count, count)
        words = found.read_records(stream, traces)[:, found.header_bytes :].view(f"{found.order}u4")
        seen = float_format_of(words.astype(np.uint32).ravel()[:: max(1, words.size // 50_000)])
        if seen not in (None, labelled):
            names = [FORMATS[code].name for code in (labelled, seen)]
            notes.warn(
                "sample_format",
                Message(
                    f"The samples are labelled {names[0].upper()}, but their bits are those of "
                    f"{names[1].upper()} floats, and are read so. To follow the label, give ",
                    Override("--sample-format"),
                    f" {names[0]}.",
                ),
            )
            return dataclasses.replace(found, format_code=seen)
    notes.guess("sample_format", f"The sample format is {FORMATS[labelled].name}.")
    return found
