"""Where SEG-Y keeps each header value. Bytes count from 1, as in the standard."""

from typing import NamedTuple

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.errors import InputError
from qdesk.core.messages import Override
from qdesk.io.overrides import assignments

TEXT_BYTES = 3200
FILE_HEADER_BYTES = 3600
TRACE_HEADER_BYTES = 240

_SHORT_RANGES = ((29, 36), (69, 72), (89, 180), (201, 204), (209, 218), (223, 224), (229, 232))


class Field(NamedTuple):
    """An integer in a header; or, eight bytes wide, one of revision 2's floats."""

    byte: int
    width: int = 4

    def view(self, headers: Ints, order: str = ">") -> Ints:
        """Its values in rows of header bytes, as a view that can be written to."""
        kind = "f8" if self.width == 8 else f"i{self.width}"
        return headers[:, self.byte - 1 : self.byte - 1 + self.width].view(order + kind)[:, 0]


def field_at(byte: int) -> Field:
    """The trace header field that starts at `byte`, as wide as the standard makes it."""
    return Field(byte, 2 if byte > 237 or any(low <= byte <= high for low, high in _SHORT_RANGES) else 4)


def standard_fields() -> list[Field]:
    """The fields that fill a trace header."""
    fields = [field_at(1)]
    while (byte := sum(fields[-1])) <= TRACE_HEADER_BYTES:
        fields.append(field_at(byte))
    return fields


LINE_SEQUENCE, FILE_SEQUENCE, SHOT, SOURCE_POINT, CDP, KIND = map(field_at, (1, 5, 9, 17, 21, 29))
OFFSET, RECEIVER_ELEVATION, SOURCE_ELEVATION, SOURCE_DEPTH = map(field_at, (37, 41, 45, 49))
CHANNEL, SOURCE_WATER, RECEIVER_WATER, WEIGHTING = map(field_at, (13, 61, 65, 169))
DEPTH_SCALAR, COORDINATE_SCALAR, COORDINATE_UNIT = map(field_at, (69, 71, 89))
SOURCE_X, SOURCE_Y, RECEIVER_X, RECEIVER_Y = map(field_at, (73, 77, 81, 85))
LAG, DELAY, SAMPLE_COUNT, INTERVAL, TIME_SCALAR = map(field_at, (107, 109, 115, 117, 215))
CDP_X, CDP_Y, INLINE, CROSSLINE, SPARE_INLINE = map(field_at, (181, 185, 189, 193, 221))
# The standard leaves these free. They count only in files whose text header has our stamp.
OFFSET_MM, FIRST_BREAK_US = map(field_at, (233, 237))

FILE_INTERVAL, FILE_SAMPLE_COUNT, FILE_FORMAT = Field(3217, 2), Field(3221, 2), Field(3225, 2)
FILE_LENGTH_UNIT, FILE_LONG_SAMPLE_COUNT = Field(3255, 2), Field(3269)
FILE_REVISION, FILE_FIXED_LENGTH, FILE_EXTENDED_TEXTS = Field(3501, 2), Field(3503, 2), Field(3505, 2)
FILE_ENSEMBLE_TRACES, FILE_FOLD, FILE_SORTING = Field(3213, 2), Field(3227, 2), Field(3229, 2)
FILE_LONG_INTERVAL, FILE_BYTE_ORDER = Field(3273, 8), Field(3297)
FILE_TRACE_COUNT, FILE_FIRST_TRACE, FILE_TRAILERS = Field(3513, 8), Field(3521, 8), Field(3529)

# Revision 2's first extension follows the standard header. It repeats lengths as floats with no scalar.
EXTENDED = {
    field: (Field(TRACE_HEADER_BYTES + byte, 8), scalar)
    for scalar, places in {
        "depth_scalar": {
            RECEIVER_ELEVATION: 33,
            SOURCE_ELEVATION: 49,
            SOURCE_DEPTH: 57,
            SOURCE_WATER: 81,
            RECEIVER_WATER: 89,
        },
        "coordinate_scalar": {
            SOURCE_X: 97,
            SOURCE_Y: 105,
            RECEIVER_X: 113,
            RECEIVER_Y: 121,
            CDP_X: 161,
            CDP_Y: 169,
        },
        "": {OFFSET: 129},
    }.items()
    for field, byte in places.items()
}
EXTENDED_RECEIVER_DEPTH = Field(TRACE_HEADER_BYTES + 41, 8)

TIME_SCALARS = [sign * size for sign in (1, -1) for size in (0, 1, 10, 100, 1000, 10000)]
DEAD_KINDS = (2, 3)
COMPONENT_OF_KIND = {12: 0, 14: 1, 13: 2, 15: 0, 17: 1, 16: 2}

NAMED_FIELDS = {
    "depth": RECEIVER_ELEVATION,
    "source_depth": SOURCE_DEPTH,
    "ground": SOURCE_ELEVATION,
    "water_depth": SOURCE_WATER,
    "offset": OFFSET,
    "cdp": CDP,
    "shot": SHOT,
    "inline": INLINE,
    "crossline": CROSSLINE,
    "x": CDP_X,
    "y": CDP_Y,
    "source_x": SOURCE_X,
    "source_y": SOURCE_Y,
    "receiver_x": RECEIVER_X,
    "receiver_y": RECEIVER_Y,
    "component": KIND,
    "first_break": LAG,
    "delay": DELAY,
    "weighting": WEIGHTING,
    "depth_scalar": DEPTH_SCALAR,
    "coordinate_scalar": COORDINATE_SCALAR,
}


def chosen_fields(texts: tuple[str, ...]) -> dict[str, Field | None]:
    """The fields that `--byte` moves; None for those that it turns off."""
    chosen: dict[str, Field | None] = {}
    for name, text in assignments(texts, "--byte", NAMED_FIELDS).items():
        byte, _, width = text.partition(":")
        field = field_at(int(byte)) if byte.isdecimal() and len(byte) < 4 else None
        if field and width in ("2", "4"):
            field = Field(field.byte, int(width))
        if not field or width not in ("", "2", "4") or sum(field) > TRACE_HEADER_BYTES + 1:
            raise InputError(
                Override("--byte"),
                f" {name}={text} is not in a trace header. Give a byte from 1 to 239, and after a colon, "
                "if need be, a width of 2 or 4.",
            )
        chosen[name] = field if field.byte else None
    return chosen


def scaled(values: Ints, scalars: Ints) -> Floats:
    """Apply SEG-Y scalars: a positive one multiplies, a negative one divides, and zero does nothing."""
    size = np.maximum(np.abs(scalars.astype(float)), 1)
    return np.where(scalars < 0, values / size, values * size)
