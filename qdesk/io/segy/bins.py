"""Searches the whole trace header for inlines and crosslines that are in none of their usual bytes."""

import re

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.messages import Message, Override
from qdesk.io.notes import Notes
from qdesk.io.segy import fields
from qdesk.io.segy.fields import TRACE_HEADER_BYTES, Field
from qdesk.io.segy.headers import distinct, pair_keys, varies

SEARCHED_TRACES = 6000
_CANDIDATES = tuple(
    dict.fromkeys([*(Field(byte) for byte in range(1, TRACE_HEADER_BYTES, 4)), *fields.standard_fields()])
)
# A trace's place in its shot or CDP counts up in these too.
_COUNTERS = (1, 5, 13, 25)
_LARGEST_STEP = 8
_NAMED_BYTE = {
    "inline": re.compile(r"\b(?:in-? ?line|iline|il)s?\b\D{0,30}(\d{1,3})\b", re.IGNORECASE),
    "crossline": re.compile(r"\b(?:cross-? ?line|x-?line|xl)s?\b\D{0,30}(\d{1,3})\b", re.IGNORECASE),
}


def find_bins(
    headers: Ints, order: str, cards: list[str], place_m: Floats | None, insist: bool, notes: Notes
) -> dict[str, Field]:
    """The fields of `inline` and `crossline` in these first headers, or nothing.

    `place_m` is the traces' x and y, a column each. With `insist`, the traces are known to be a cube.
    """
    columns = {field: field.view(headers, order).astype(np.int64) for field in _CANDIDATES}
    columns = {
        field: each for field, each in columns.items() if varies(each) and np.abs(each).max() < 1 << 23
    }
    for field in [each for each in columns if each.width == 4]:
        # A number shows in four bytes and in their lower two. The upper two are zero, or another number.
        lower = Field(field.byte + (2 if order == ">" else 0), 2)
        if lower in columns:
            del columns[lower if np.array_equal(columns[lower], columns[field]) else field]
    said = {
        name: {int(byte) for card in cards for byte in pattern.findall(card)}
        for name, pattern in _NAMED_BYTE.items()
    }
    pairs = [
        (slow, fast)
        for slow, rows in columns.items()
        if _are_rows(rows)
        for fast, along in columns.items()
        if _counts_along(rows, along)
    ]
    for slow, fast in pairs:
        for inline, crossline in ((slow, fast), (fast, slow)):
            if inline.byte in said["inline"] and crossline.byte in said["crossline"]:
                return {"inline": inline, "crossline": crossline}
    if not pairs:
        return {}
    slow, fast = min(pairs, key=lambda pair: (pair[1].byte in _COUNTERS, abs(pair[0].byte - pair[1].byte)))
    inline, crossline = (slow, fast) if fast.byte in _COUNTERS else sorted((slow, fast))
    is_counter = fast.byte in _COUNTERS and columns[fast].min() <= 1
    if place_m is not None and varies(*place_m.T):
        is_cube = _spans_an_area(columns[slow], columns[fast], place_m)
        if not (is_cube or insist):
            return {}
    else:
        is_cube = not is_counter
    if not (is_cube or insist):
        notes.warn(
            "layout",
            Message(
                f"Bytes {inline.byte} and {crossline.byte} could be inlines and crosslines. If the traces "
                "are a cube, give ",
                Override("--layout"),
                " cube.",
            ),
        )
        return {}
    notes.warn(
        "byte",
        Message(
            f"Bytes {inline.byte} and {crossline.byte} form a grid, and are read as inlines and crosslines. "
            "If that is wrong, give ",
            Override("--byte"),
            " inline=BYTE or ",
            Override("--layout"),
            ".",
        ),
    )
    return {"inline": inline, "crossline": crossline}


def _are_rows(values: Ints) -> bool:
    steps = np.diff(values)
    changes = steps[steps != 0]
    return len(changes) < len(values) / 3 and _are_steady(changes)


def _counts_along(rows: Ints, along: Ints) -> bool:
    """Whether the values step along each row, and the rows overlap."""
    return (
        _are_steady(np.diff(along)[np.diff(rows) == 0])
        and distinct(along) + distinct(rows) <= len(rows)
        and distinct(along) < 0.75 * len(rows)
        and distinct(pair_keys(rows, along)) == len(rows)
    )


def _are_steady(steps: Ints) -> bool:
    usual = np.median(steps)
    return bool(0 < abs(usual) <= _LARGEST_STEP and (steps == usual).mean() >= 0.7)


def _spans_an_area(rows: Ints, along: Ints, place_m: Floats) -> bool:
    """Whether a step in either number moves the trace, and the two do so in different directions."""
    numbers = np.c_[np.ones(len(rows)), rows - rows[0], along - along[0]]
    plane = np.linalg.lstsq(numbers, place_m - place_m[0])[0]
    lengths_m = np.linalg.norm(plane[1:], axis=1)
    is_square = (
        abs(np.linalg.det(plane[1:])) > 0.5 * lengths_m.prod() and lengths_m.min() > 0.01 * lengths_m.max()
    )
    return bool(is_square and np.abs(numbers @ plane - place_m + place_m[0]).max() <= max(lengths_m.max(), 1))
