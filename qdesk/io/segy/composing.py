"""Headers for traces that come from no file."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, SampleAxis
from qdesk.core.errors import InputError
from qdesk.io.segy import fields
from qdesk.io.segy.fields import NAMED_FIELDS
from qdesk.io.segy.samples import IEEE
from qdesk.io.segy.sampling import delay_words, interval_word
from qdesk.io.segy.text_header import Stamp, new_header
from qdesk.version import VERSION

_LARGEST = 2**31 - 1
_NUMBERS = ("cdp", "inline", "crossline", "shot")
_COORDINATES = ("x", "y", "source_x", "source_y", "receiver_x", "receiver_y")
_COLUMN_OF_NAME = {
    **{name: name for name in (*_NUMBERS, "component")},
    **{name: f"{name}_m" for name in (*_COORDINATES, "offset", "source_depth")},
    "depth": "receiver_depth_m",
    "first_break": "first_break_s",
}
_KIND_OF_COMPONENT = np.array([12, 14, 13, 1])
_BYTE_GUIDE = [
    "Trace header bytes: shot 9, CDP 21, offset 37 (in mm 233), receiver",
    "elevation 41, source depth 49, source XY 73, receiver XY 81, CDP XY 181,",
    "inline 189, crossline 193, first break in microseconds 237. Metres.",
]


def binary_header(axis: SampleAxis, text: bytes) -> bytes:
    """`text`, and after it the least binary header that describes big-endian IEEE traces."""
    head = np.frombuffer(text.ljust(fields.FILE_HEADER_BYTES, b"\0"), np.uint8)[None].copy()
    is_long = axis.count > 0xFFFF
    for field, value in (
        (fields.FILE_INTERVAL, interval_word(axis)),
        (fields.FILE_SAMPLE_COUNT, 0 if is_long else axis.count),
        (fields.FILE_LONG_SAMPLE_COUNT, axis.count if is_long else 0),
        (fields.FILE_FORMAT, IEEE),
        (fields.FILE_LENGTH_UNIT, 1),
        (fields.FILE_REVISION, 0x200 if is_long else 0x100),
        (fields.FILE_FIXED_LENGTH, 1),
    ):
        field.view(head)[:] = np.array([value])
    return head.tobytes()


def file_header(axis: SampleAxis, geometry: Geometry, note: str) -> bytes:
    holds = [name for name, column in _COLUMN_OF_NAME.items() if getattr(geometry, column) is not None]
    by_shot = geometry.gather is not None and not np.array_equal(geometry.gather, geometry.cdp)
    gather = "" if geometry.gather is None else "shot" if by_shot else "cdp"
    stamp = Stamp(geometry.layout, axis.domain, gather, float(axis.start), float(axis.step), tuple(holds))
    units = "Depth samples: interval in mm, delay in m." if axis.domain == "depth" else "Time samples."
    lines = [f"Written by Qdesk {VERSION}. {units}", *_BYTE_GUIDE, *stamp.lines()]
    return binary_header(axis, new_header(lines, note))


def trace_headers(axis: SampleAxis, geometry: Geometry, first: int) -> Ints:
    """Big-endian headers for `geometry`, whose traces start at number `first` of their file."""
    columns = {name: getattr(geometry, column) for name, column in _COLUMN_OF_NAME.items()}
    if geometry.gather is not None and geometry.shot is None:
        columns["shot"] = geometry.gather
    columns = {name: np.nan_to_num(values) for name, values in columns.items() if values is not None}
    numbers = first + 1 + np.arange(len(geometry))
    delay, time_scalar = delay_words(axis)
    values: dict[fields.Field, Floats | float] = {
        fields.LINE_SEQUENCE: numbers,
        fields.FILE_SEQUENCE: numbers,
        fields.KIND: _kinds(geometry),
        fields.COORDINATE_UNIT: 1,
        fields.DELAY: delay,
        fields.TIME_SCALAR: time_scalar,
        fields.SAMPLE_COUNT: axis.count if axis.count <= 0xFFFF else 0,
        fields.INTERVAL: interval_word(axis),
        fields.OFFSET: columns.get("offset", 0),
        fields.OFFSET_MM: np.clip(1000 * columns.get("offset", 0), -_LARGEST, _LARGEST),
        fields.FIRST_BREAK_US: 1e6 * columns.get("first_break", 0),
        **{NAMED_FIELDS[name]: columns.get(name, 0) for name in _NUMBERS},
        **_with_scalar(
            fields.COORDINATE_SCALAR, {NAMED_FIELDS[name]: columns.get(name, 0) for name in _COORDINATES}
        ),
        **_with_scalar(
            fields.DEPTH_SCALAR,
            {
                fields.RECEIVER_ELEVATION: -columns.get("depth", 0),
                fields.SOURCE_DEPTH: np.maximum(columns.get("source_depth", 0), 0),
                fields.SOURCE_ELEVATION: np.maximum(-columns.get("source_depth", 0), 0),
            },
        ),
    }
    headers = np.zeros((len(geometry), fields.TRACE_HEADER_BYTES), np.uint8)
    for field, column in values.items():
        if np.abs(column).max(initial=0) > _LARGEST:
            raise InputError(f"A value for trace header byte {field.byte} is too large for SEG-Y.")
        field.view(headers)[:] = np.rint(np.atleast_1d(column)).astype(np.int64)
    return headers


def _kinds(geometry: Geometry) -> Ints:
    kinds = np.ones(len(geometry), int)
    if geometry.component is not None:
        kinds = _KIND_OF_COMPONENT[np.clip(geometry.component, 0, 3)]
    return kinds if geometry.dead is None else np.where(geometry.dead, fields.DEAD_KINDS[0], kinds)


def _with_scalar(scalar: fields.Field, lengths_m: dict) -> dict[fields.Field, Floats | float]:
    """The lengths in centimetres, or in metres where centimetres would not fit, and their scalar."""
    fits = np.max(np.abs(np.broadcast_arrays(*lengths_m.values())), axis=0) * 100 < _LARGEST
    factor = np.where(fits, 100, 1)
    return {scalar: np.where(fits, -100, 1), **{field: each * factor for field, each in lengths_m.items()}}
