"""Headers for traces that come from no file."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, Layout, SampleAxis
from qdesk.core.errors import InputError
from qdesk.io.segy import fields
from qdesk.io.segy.fields import NAMED_FIELDS
from qdesk.io.segy.samples import IEEE
from qdesk.io.segy.sampling import LARGEST_SIGNED_WORD, delay_words, interval_word
from qdesk.io.segy.structure import Structure, is_revision_2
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
_SORTED_AS_RECORDED, _SORTED_BY_CDP, _SORTED_AS_STACK, _SORTED_BY_SHOT = 1, 2, 4, 5
_BYTE_GUIDE = [
    "Trace header bytes: shot 9, CDP 21, offset 37 (in mm 233), receiver",
    "elevation 41, source depth 49, source XY 73, receiver XY 81, CDP XY 181,",
    "inline 189, crossline 193, first break in microseconds 237. Metres.",
]


def with_sampling(head: bytes, structure: Structure, axis: SampleAxis) -> bytes:
    """The file's headers, made to say how its samples are in fact stored, whatever they said before."""
    row, order = np.frombuffer(head, np.uint8)[None].copy(), structure.order
    count, exact_us = structure.sample_count, float(f"{axis.step * 1e6:.15g}")
    is_fine = axis.domain == "time" and exact_us != interval_word(axis)
    values: dict[fields.Field, float] = {
        fields.FILE_INTERVAL: interval_word(axis),
        fields.FILE_SAMPLE_COUNT: count if count <= 0xFFFF else 0,
        fields.FILE_FORMAT: IEEE,
        fields.FILE_EXTENDED_TEXTS: (len(head) - fields.FILE_HEADER_BYTES) // fields.TEXT_BYTES,
    }
    if not is_revision_2(head) and (is_fine or count > 0xFFFF):
        # Only revision 2 holds these, and it gives a meaning to bytes that were free.
        row[0, 3260:3300] = row[0, 3506:3532] = 0
        row[0, 3500:3502] = 2, 0
        values[fields.FILE_BYTE_ORDER] = 0x01020304
    if is_revision_2(row.tobytes()):
        stated = {
            fields.FILE_LONG_SAMPLE_COUNT: count,
            fields.FILE_LONG_INTERVAL: exact_us if axis.domain == "time" else 0,
        }
        values |= {
            field: value for field, value in stated.items() if field.view(row)[0] or is_fine or count > 0xFFFF
        }
        values[fields.FILE_TRAILERS] = 0
        for field, value in (
            (fields.FILE_TRACE_COUNT, structure.trace_count),
            (fields.FILE_FIRST_TRACE, len(head)),
        ):
            words = row[0, field.byte - 1 : field.byte + 7].view(f"{order}u8")
            words[:] = value if words[0] else 0
    return with_values(row.tobytes(), values, order)


def with_values(head: bytes, values: dict[fields.Field, float], order: str) -> bytes:
    row = np.frombuffer(head, np.uint8)[None].copy()
    for field, value in values.items():
        field.view(row, order)[:] = np.array([value])
    return row.tobytes()


def binary_header(geometry: Geometry, text: bytes) -> bytes:
    """`text`, and after it a big-endian binary header with all but the sampling."""
    per_ensemble, sorting = 1, _SORTED_AS_STACK
    if geometry.layout is Layout.VSP:
        shots = np.zeros(len(geometry)) if geometry.shot is None else geometry.shot
        per_ensemble, sorting = np.unique(shots, return_counts=True)[1].max(), _SORTED_AS_RECORDED
    elif geometry.gather is not None:
        per_ensemble = np.unique(geometry.gather, return_counts=True)[1].max()
        sorting = _SORTED_BY_SHOT if _is_by_shot(geometry) else _SORTED_BY_CDP
    values: dict[fields.Field, float] = {
        fields.FILE_ENSEMBLE_TRACES: min(per_ensemble, LARGEST_SIGNED_WORD),
        fields.FILE_FOLD: min(per_ensemble, LARGEST_SIGNED_WORD),
        fields.FILE_SORTING: sorting,
        fields.FILE_LENGTH_UNIT: 1,
        fields.FILE_REVISION: 0x100,
        fields.FILE_FIXED_LENGTH: 1,
    }
    return with_values(text.ljust(fields.FILE_HEADER_BYTES, b"\0"), values, ">")


def file_header(axis: SampleAxis, geometry: Geometry, note: str) -> bytes:
    holds = [name for name, column in _COLUMN_OF_NAME.items() if getattr(geometry, column) is not None]
    gather = "" if geometry.gather is None else "shot" if _is_by_shot(geometry) else "cdp"
    stamp = Stamp(
        geometry.layout,
        axis.domain,
        gather,
        float(axis.start),
        float(axis.step),
        tuple(holds),
        datum_m(geometry),
    )
    units = f"Depth samples, {axis.step:g} m apart." if axis.domain == "depth" else "Time samples."
    fibre = [f"Gauge length {geometry.gauge_length_m:.7g} m"] if geometry.gauge_length_m else []
    lines = [f"Written by Qdesk {VERSION}. {units}", *_BYTE_GUIDE, *fibre, *stamp.lines()]
    return binary_header(geometry, new_header(lines, note))


def datum_m(geometry: Geometry) -> float:
    """The elevation of a VSP's depth zero."""
    if geometry.layout is not Layout.VSP or geometry.receiver_depth_m is None:
        return 0.0
    elevations_m = geometry.source_elevation_m
    if geometry.receiver_elevation_m is not None:
        elevations_m = geometry.receiver_elevation_m + geometry.receiver_depth_m
    return 0.0 if elevations_m is None else max(round(float(np.median(np.nan_to_num(elevations_m))), 2), 0.0)


def trace_headers(axis: SampleAxis, geometry: Geometry, first: int, datum_m: float) -> Ints:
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
        **_with_scalar(fields.DEPTH_SCALAR, _heights_m(geometry, datum_m)),
    }
    headers = np.zeros((len(geometry), fields.TRACE_HEADER_BYTES), np.uint8)
    for field, column in values.items():
        if np.abs(column).max(initial=0) > _LARGEST:
            raise InputError(f"A value for trace header byte {field.byte} is too large for SEG-Y.")
        field.view(headers)[:] = np.rint(np.atleast_1d(column)).astype(np.int64)
    return headers


def _is_by_shot(geometry: Geometry) -> bool:
    return not np.array_equal(geometry.gather, geometry.cdp)  # type: ignore[arg-type]


def _heights_m(geometry: Geometry, datum_m: float) -> dict[fields.Field, Floats]:
    def given(values: Floats | None, otherwise: Floats) -> Floats:
        return otherwise if values is None else np.nan_to_num(values)

    zero = np.zeros(len(geometry))
    ground_m = given(geometry.source_elevation_m, zero + datum_m)
    source_m = datum_m - given(geometry.source_depth_m, datum_m - ground_m)
    surface_m = np.maximum(ground_m, source_m)
    receiver_m = datum_m - given(
        geometry.receiver_depth_m, datum_m - given(geometry.receiver_elevation_m, zero)
    )
    water_m = given(geometry.water_depth_m, zero)
    return {
        fields.RECEIVER_ELEVATION: receiver_m,
        fields.SOURCE_ELEVATION: surface_m,
        fields.SOURCE_DEPTH: surface_m - source_m,
        fields.SOURCE_WATER: water_m,
        fields.RECEIVER_WATER: water_m,
    }


def _kinds(geometry: Geometry) -> Ints:
    kinds = np.ones(len(geometry), int)
    if geometry.component is not None:
        kinds = _KIND_OF_COMPONENT[np.clip(geometry.component, 0, 3)]
    if geometry.trace_code is not None:
        kinds = np.where(geometry.trace_code > max(fields.DEAD_KINDS), geometry.trace_code, kinds)
    return kinds if geometry.dead is None else np.where(geometry.dead, fields.DEAD_KINDS[0], kinds)


def _with_scalar(scalar: fields.Field, lengths_m: dict) -> dict[fields.Field, Floats | float]:
    """The lengths in centimetres, or in metres where centimetres would not fit, and their scalar."""
    fits = np.max(np.abs(np.broadcast_arrays(*lengths_m.values())), axis=0) * 100 < _LARGEST
    factor = np.where(fits, 100, 1)
    return {scalar: np.where(fits, -100, 1), **{field: each * factor for field, each in lengths_m.items()}}
