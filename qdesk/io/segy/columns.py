"""Mends the header columns of writers that left junk, floats or nothing in them."""

from collections.abc import Callable

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints, evenly_spread
from qdesk.io.notes import Notes
from qdesk.io.segy import fields
from qdesk.io.segy.fields import Field
from qdesk.io.segy.headers import Headers
from qdesk.io.segy.samples import IBM, decode
from qdesk.io.segy.structure import Structure

Columns = dict[Field, Ints]

FARTHEST_COORDINATE = 4e7
_POINTS = tuple((f"{prefix}x", f"{prefix}y") for prefix in ("", "source_", "receiver_"))
_HEIGHTS = (("depth",), ("ground",), ("source_depth",))
_NUMBERS = (("offset",), ("cdp",), ("inline",), ("crossline",))
_PLACING = (
    "cdp",
    "inline",
    "crossline",
    "shot",
    "offset",
    "depth",
    *(name for pair in _POINTS for name in pair),
)
# The bits of the IEEE floats 0.01 and 1e9. IBM floats of everyday size lie between them too.
_FLOAT_WORDS = (0x3C23D70A, 0x4E6E6B28)


def is_junk(column: Callable[[Field], Ints], structure: Structure) -> Bools:
    """The trace headers whose sample count, interval and trace code are all absurd."""
    counts, intervals, codes = (
        column(each).astype(np.int32, copy=False)
        for each in (fields.SAMPLE_COUNT, fields.INTERVAL, fields.KIND)
    )
    is_miscounted = (counts - structure.sample_count) & 0xFFFF != 0
    return is_miscounted & ((intervals & 0xFFFF) % 25 != 0) & (np.abs(codes) > 100)


def without_junk(columns: Columns, structure: Structure, notes: Notes) -> Columns:
    junk = is_junk(columns.__getitem__, structure)
    if not junk.any():
        return columns
    notes.warn("", f"{junk.sum():,} of {len(junk):,} trace headers hold junk, and are taken as empty.")
    return {field: np.where(junk, 0, values) for field, values in columns.items()}


def floats_in_words(headers: Headers, structure: Structure, notes: Notes) -> Columns:
    """The columns whose words are floats and not integers, in the form that their scalar expects."""
    found: Columns = {}
    for group in (*_POINTS, *_HEIGHTS, *_NUMBERS):
        places = [field for name in group if (field := headers.field(name)) and field.width == 4]
        places = [each for each in places if each.byte < fields.CDP_X.byte or not structure.is_su]
        some = np.array(
            [headers.columns[each][evenly_spread(len(headers), 200)] for each in places], np.int32
        )
        sizes = some[some != 0] & 0x7FFFFFFF
        if len(sizes) == 0 or not _FLOAT_WORDS[0] <= sizes.min() <= sizes.max() <= _FLOAT_WORDS[1]:
            continue
        scalars = headers.raw("coordinate_scalar" if group in _POINTS else "depth_scalar")
        if group in _POINTS and (scalars.min() < -100 or (scalars.min() < -10 and not some.all())):
            continue  # Integers this large are then fair coordinates.
        is_ibm = structure.format_code == IBM and np.abs(_as_floats(some, True)).max() < FARTHEST_COORDINATE
        for field in places:
            values = np.nan_to_num(_as_floats(headers.columns[field], is_ibm), posinf=0, neginf=0)
            if group in _NUMBERS:
                found[field] = (
                    values if group == ("offset",) else values.round().clip(-2e9, 2e9).astype(np.int32)
                )
            else:
                is_scaled = np.abs(_as_floats(some, is_ibm)).max() > FARTHEST_COORDINATE
                found[field] = values if is_scaled else _unscaled(values, scalars)
    if found:
        listing = ", ".join(str(field.byte) for field in sorted(found))
        notes.warn("byte", f"Header bytes {listing} hold floats where SEG-Y has integers, and are read so.")
    return found


def extended_values(headers: Headers, notes: Notes) -> Columns:
    """The columns that revision 2's first extension gives more finely."""
    columns, found = headers.columns, {}
    for field, (exact_field, scalar) in fields.EXTENDED.items():
        exact = columns.get(exact_field)
        if exact is None:
            continue
        exact = np.where(np.abs(exact) < 1e9, exact, 0)
        if field == fields.RECEIVER_ELEVATION:
            buried = columns[fields.EXTENDED_RECEIVER_DEPTH]
            exact = exact - np.where(np.abs(buried) < 1e9, buried, 0)
        if exact.any():
            unscaled = _unscaled(exact, headers.raw(scalar)) if scalar else exact
            # A zero gives way to the standard header, unless it is one among many true values.
            found[field] = np.where((exact != 0) | ((exact != 0).mean() > 0.5), unscaled, columns[field])
    if found:
        notes.guess("", "Depths and positions are taken from trace header extension 1.")
    return found


def placed_padding(headers: Headers, read: Callable[[Ints], Floats], notes: Notes) -> Columns:
    """Positions for the empty traces that fill a cube or line out, whose own headers have none."""
    places = [field for name in _PLACING if (field := headers.field(name)) and headers.columns[field].any()]
    empty: Bools = np.ones(len(headers), bool)
    for field in places:
        empty &= headers.columns[field] == 0
    padding, sound = np.flatnonzero(empty), np.flatnonzero(~empty)
    if len(padding) == 0 or len(sound) < 2 or read(padding[evenly_spread(len(padding), 16)]).any():
        return {}
    notes.guess("", f"{len(padding):,} traces are empty padding, and are placed by their order in the file.")
    some = sound[evenly_spread(len(sound), 5000)]
    width = _row_length(some, headers.raw("inline")[some], headers.raw("crossline")[some]) or len(headers)
    known, wanted = (np.c_[np.ones(len(each)), each // width, each % width] for each in (some, padding))
    before = sound[np.maximum(np.searchsorted(sound, padding) - 1, 0)]
    found = {}
    for field, column in headers.columns.items():
        if field == fields.KIND or not column[some].any():
            continue
        found[field] = values = np.array(column)
        plane = np.linalg.lstsq(known, column[some].astype(float))[0]
        is_regular = field in places and np.abs(known @ plane - column[some]).max() <= 1
        values[padding] = np.round(wanted @ plane).clip(-2e9, 2e9) if is_regular else column[before]
    return found


def _row_length(traces: Ints, inline: Ints, crossline: Ints) -> int:
    """How many traces a row of the cube has, if their numbers follow from their bins; or else zero."""
    steps = [np.gcd.reduce(np.diff(np.unique(each)).astype(np.int64)) for each in (inline, crossline)]
    if not all(steps):
        return 0
    bins = np.c_[np.ones(len(traces)), inline / steps[0], crossline / steps[1]]
    plane = np.linalg.lstsq(bins, traces)[0]
    return round(np.abs(plane[1:]).max()) if np.abs(bins @ plane - traces).max() < 0.01 else 0


def _as_floats(words: Ints, is_ibm: bool) -> Floats:
    words = np.ascontiguousarray(words, np.int32)
    return (decode(words.view(np.uint8), IBM, "=") if is_ibm else words.view(np.float32)).astype(float)


def _unscaled(values: Floats, scalars: Ints) -> Floats:
    return values / fields.scaled(np.ones(1), scalars)
