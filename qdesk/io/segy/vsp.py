"""Recognises a VSP, and finds its depths, components and first breaks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread, is_live
from qdesk.core.data.seismic import OTHER_COMPONENT
from qdesk.core.messages import Message, Override
from qdesk.io.notes import Notes
from qdesk.io.segy import fields
from qdesk.io.segy.fields import Field
from qdesk.io.segy.headers import Headers, distinct, ordinals, varies

TraceReader: TypeAlias = Callable[[Ints], Floats]

_DEPTH_FIELDS = (fields.RECEIVER_ELEVATION, fields.SOURCE_ELEVATION, fields.SOURCE_DEPTH, fields.OFFSET)
_DEEPEST_WELL_M = 15_000
_FASTEST_FROM_SURFACE_M_S = 6000
HOW_TO_GIVE_DEPTHS = Message(
    "Give ", Override("--byte"), " depth=BYTE, or for a fibre ", Override("--channels"), " FIRST_M:SPACING_M."
)


class Depths(NamedTuple):
    depth_m: Floats
    datum_m: float | None = None
    """The elevation of depth zero, where the headers hold elevations and not depths."""


@dataclass(frozen=True)
class Samples:
    """The traces themselves, for the questions that headers cannot settle."""

    read: TraceReader
    times_s: Floats

    def take(self, traces: Ints) -> "Samples":
        return Samples(lambda some: self.read(traces[some]), self.times_s)

    def peak_times(self, values: Floats) -> tuple[Floats, Floats]:
        """`values` at a few live traces, and the time of the largest sample in each."""
        traces = np.argsort(values)[evenly_spread(len(values), 16)]
        block = np.abs(self.read(traces))
        live = is_live(block)
        return values[traces][live], self.times_s[block[live].argmax(axis=1)]


def find_depth_field(headers: Headers, samples: Samples, insist: bool) -> Field | None:
    """The field that holds receiver depths in a well; with `insist`, the likeliest of any that vary."""
    if "depth" in headers.chosen:
        return headers.chosen["depth"]
    free = [field for field in _DEPTH_FIELDS if field not in headers.chosen.values()]
    varying = [field for field in free if varies(headers.columns[field])]
    for field in varying:
        if _runs_down_a_well(headers, field) and (
            not _could_be_surface(headers, field) or _is_direct_wave(headers, field, samples)
        ):
            return field
    return next((field for field in (*varying, *free) if insist and headers.columns[field].any()), None)


def _runs_down_a_well(headers: Headers, field: Field) -> bool:
    """Whether the values behave like levels in a well, and not like the elevations along a line."""
    depth_m = _lengths_m(headers, field)
    extent_m = np.ptp(depth_m)
    prefix = next(
        (each for each in ("receiver_", "", "source_") if headers.holds(each + "x", each + "y")), ""
    )
    across_m = float(np.hypot(*map(np.ptp, headers.point_m(prefix))))
    if prefix != "receiver_" and field != fields.OFFSET:
        across_m = max(across_m, np.ptp(headers.raw("offset").astype(float)) * headers.metres_per_unit)
    if field == fields.OFFSET:
        return across_m == 0 and not varies(headers.raw("inline"), headers.raw("crossline"))
    if across_m > 2 * extent_m or (varies(headers.raw("inline")) and varies(headers.raw("crossline"))):
        # The receivers of a walkaway stay where they are while the offset grows.
        return not varies(headers.raw("cdp")) and prefix != "receiver_" and _is_array(depth_m)
    steps = np.sign(np.diff(depth_m))
    return abs(steps.sum()) >= 0.7 * np.count_nonzero(steps) or _is_array(depth_m)


def _could_be_surface(headers: Headers, field: Field) -> bool:
    """Offsets in a gather, and elevations along a gentle slope, change as steadily as depths do."""
    is_gentle = np.median(np.abs(np.diff(_lengths_m(headers, field)))) < 2
    return field == fields.OFFSET or bool(is_gentle and distinct(headers.raw("cdp")) == len(headers))


def _is_array(depth_m: Floats) -> bool:
    levels_m = np.unique(np.abs(depth_m))
    return len(levels_m) > 3 and np.ptp(levels_m) >= 100 and np.median(np.diff(levels_m)) >= 4


def _is_direct_wave(headers: Headers, field: Field, samples: Samples) -> bool:
    """Whether the values are depths: the strongest event leaves the source at time zero, at rock speed."""
    values = headers.columns[field]
    if values.min() < 0 < values.max() or (
        varies(headers.raw("cdp")) and distinct(headers.raw("cdp")) < len(values)
    ):
        return False
    depth_m, time_s = samples.peak_times(_lengths_m(headers, field, signed=False))
    if len(depth_m) < 3 or not varies(depth_m):
        return False
    slowness, intercept_s = np.polyfit(depth_m, time_s, 1)
    misfit_s = np.median(np.abs(time_s - slowness * depth_m - intercept_s))
    curvature = np.polyfit(depth_m - depth_m.mean(), time_s, 2)[0] if distinct(depth_m) > 3 else 0
    # A reflection's moveout steepens with offset; a direct wave's flattens with depth.
    bends_up = curvature * np.ptp(depth_m) ** 2 > 0.25 * np.ptp(time_s)
    return (
        1 / 7000 < slowness < 1 / 1200
        and abs(intercept_s) < 0.25
        and misfit_s < 0.05 * np.ptp(time_s)
        and not bends_up
    )


def _lengths_m(headers: Headers, field: Field, signed: bool = True) -> Floats:
    values = headers.columns[field]
    # The standard scales neither offsets nor, of course, what is put in their place; some writers do.
    lengths_m = values * float(headers.metres_per_unit)
    if field != fields.OFFSET or np.abs(lengths_m).max() > _DEEPEST_WELL_M:
        lengths_m = headers.depth_m(values)
    return lengths_m if signed else np.abs(lengths_m)


def channel_steps(headers: Headers) -> Floats:
    """How many spacings each trace lies after the first: by channel number, or else by place in its shot."""
    channel = headers.columns[fields.CHANNEL].astype(float)
    steps = np.diff(channel)
    if steps.any():
        return (channel - channel[0]) / (np.median(steps[steps != 0]) or 1)
    places, shot = np.arange(len(headers)), headers.raw("shot")
    if distinct(shot) > len(shot) / 2:
        return places.astype(float)
    return places - np.maximum.accumulate(np.where(np.diff(shot, prepend=shot[0]) != 0, places, 0)) + 0.0


def receiver_depths(headers: Headers, field: Field, main: Ints, samples: Samples, notes: Notes) -> Depths:
    """Of every trace, read in the way that suits the `main` ones."""
    all_m = _lengths_m(headers, field)
    values_m = all_m[main]
    if field == fields.RECEIVER_ELEVATION or "depth" in headers.chosen:
        notes.guess("byte", f"Receiver depths are in byte {field.byte}.")
    else:
        notes.warn(
            "byte",
            Message(
                f"Receiver depths are taken from byte {field.byte}, since byte 41 has none. If that is "
                "wrong, give ",
                Override("--byte"),
                " depth=BYTE or ",
                Override("--layout"),
                ".",
            ),
        )
    if np.abs(values_m).max() > _DEEPEST_WELL_M:
        notes.warn(
            "byte",
            Message(
                f"Depths reach {np.abs(values_m).max():,.0f} m, deeper than any well. Check ",
                Override("--byte"),
                " depth=BYTE, ",
                Override("--byte"),
                " depth_scalar=BYTE and ",
                Override("--depth-unit"),
                ".",
            ),
        )
    if headers.is_declared("depth") and headers.stamp.layout:
        ground_m = headers.stamp.datum
        return Depths(ground_m - all_m, ground_m if field == fields.RECEIVER_ELEVATION else None)
    ground_m = _ground_m(headers.take(main), field)
    if values_m.max() <= 0 and (ground_m <= 0 or field != fields.RECEIVER_ELEVATION):
        return Depths(0.0 - all_m, 0.0 if field == fields.RECEIVER_ELEVATION else None)
    heights_m, time_s = samples.take(main).peak_times(values_m)
    if values_m.max() > 0:
        earlier = np.sign(np.subtract.outer(heights_m, heights_m) * np.subtract.outer(time_s, time_s))
        if len(time_s) < 5 or earlier.mean() > -0.6:
            return Depths(all_m if np.median(values_m) > 0 else -all_m)
    elif _is_too_early(ground_m - heights_m, time_s) and not _is_too_early(-heights_m, time_s):
        notes.guess(
            "byte", f"Arrivals are too early for byte {field.byte} to be an elevation, so it is a depth."
        )
        return Depths(0.0 - all_m)
    notes.warn(
        "byte",
        Message(
            f"Byte {field.byte} is read as an elevation, and depths are measured from the ground at "
            f"{ground_m:g} m (byte 45). If it holds depths, give ",
            Override("--byte"),
            " ground=0.",
        ),
    )
    depth_m = np.where(all_m == 0, 0.0, ground_m - all_m)  # An auxiliary trace may have no elevation.
    depth_m[main] = ground_m - values_m
    return Depths(depth_m, ground_m)


def _ground_m(headers: Headers, depth_field: Field) -> float:
    """The elevation of the surface at the source that is nearest the well."""
    if headers.field("ground") == depth_field:
        return 0.0
    offset = np.abs(headers.raw("offset").astype(float))
    return float(np.median(headers.depth_m(headers.raw("ground"))[offset == offset.min()]))


def _is_too_early(depth_m: Floats, time_s: Floats) -> bool:
    """Whether the strongest events come sooner than a wave from the surface could."""
    if len(time_s) < 5:
        return False
    slowness, intercept_s = np.polyfit(depth_m, time_s, 1)
    is_direct = np.median(np.abs(time_s - slowness * depth_m - intercept_s)) < 0.05 * np.ptp(time_s)
    # Rock is slower near the surface, so the line through the arrivals meets depth zero after time zero.
    return bool(is_direct and intercept_s < -0.02) or bool(
        np.median(depth_m - _FASTEST_FROM_SURFACE_M_S * time_s) > 0
    )


def find_components(headers: Headers, depth_m: Floats | None, samples: Samples, notes: Notes) -> Ints | None:
    codes = headers.raw("component")
    if "component" in headers.chosen and not np.isin(codes, list(fields.COMPONENT_OF_KIND)).any():
        return ordinals(codes) - 1 if varies(codes) else None
    component = np.full(len(codes), -1, np.int32)
    for kind, number in fields.COMPONENT_OF_KIND.items():
        component[codes == kind] = number
    if (component > 0).any() or headers.is_declared("component"):
        notes.guess("byte", "Components are named by the trace codes in byte 29.")
        # Hydrophones and auxiliary channels must not be stacked with the vertical geophone.
        return np.where(component >= 0, component, OTHER_COMPONENT if (component == 0).any() else 0)
    if depth_m is None or headers.stamp.layout or varies(*headers.point_m("source_")):
        return None
    return unlabelled_components(depth_m, samples, notes)


def unlabelled_components(depth_m: Floats, samples: Samples, notes: Notes) -> Ints | None:
    """Three traces at every level are components, and not repeated shots, if they are unlike."""
    if set(np.unique(depth_m, return_counts=True)[1].tolist()) != {3}:
        return None
    triples = np.argsort(depth_m, kind="stable").reshape(-1, 3)
    some = triples[:: max(1, len(triples) // 12)]
    block = samples.read(some.ravel()).reshape(len(some), 3, -1).astype(float)
    strength = np.median(
        np.abs(block).max(axis=2) / (np.abs(block).max(axis=(1, 2))[:, None] + 1e-300), axis=0
    )
    unit = block / (np.linalg.norm(block, axis=2, keepdims=True) + 1e-300)
    likeness = np.median((unit * np.roll(unit, 1, axis=1)).sum(axis=2).min(axis=1))
    if (strength.min() > 0.7 * strength.max() and likeness > 0.2) or not strength.any():
        return None
    vertical = int(strength.argmax())
    notes.warn(
        "byte",
        Message(
            "Every level has three unlike traces, which are read as components, with number "
            f"{vertical + 1}, the strongest, as the vertical. If they are repeated shots, give ",
            Override("--byte"),
            " component=0.",
        ),
    )
    component = np.empty(len(depth_m), np.int32)
    component[triples] = np.insert([1, 2], vertical, 0)
    return component


def first_breaks_s(
    headers: Headers, depth_m: Floats | None, main: Ints | slice, notes: Notes
) -> Floats | None:
    if "first_break" in headers.stamp.holds and "first_break" not in headers.chosen:
        words = headers.columns[fields.FIRST_BREAK_US]
        return np.where(words != 0, words / 1e6, np.nan)
    words = headers.raw("first_break")
    time_s = np.where(words > 0, headers.time_ms("first_break") / 1000, np.nan)
    if "first_break" in headers.chosen:
        return time_s if words.any() else None
    picked = np.arange(len(words))[main][words[main] > 0]
    if depth_m is None or len(picked) < 3 or not (varies(words[picked]) and varies(depth_m[picked])):
        return None
    slowness = np.polyfit(depth_m[picked], time_s[picked], 1)[0]
    if not 1 / 9000 < slowness < 1 / 1000 or np.corrcoef(depth_m[picked], time_s[picked])[0, 1] < 0.95:
        return None
    notes.guess("byte", "First breaks are in byte 107, in milliseconds.")
    return time_s
