"""Works out a file's layout and geometry from whichever headers its writer filled in."""

import dataclasses
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import (
    MONITOR_CODES,
    OTHER_COMPONENT,
    PILOT_CODES,
    Geometry,
    Layout,
    auxiliary_traces,
    is_dead_code,
)
from qdesk.core.messages import Message, Override
from qdesk.io.notes import NeedsOverride, Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.segy import fields, vsp
from qdesk.io.segy.headers import Headers, distinct, ordinals, pair_keys, varies
from qdesk.io.segy.positions import find_positions

_OTHER_BIN_FIELDS = (fields.SHOT, fields.FILE_SEQUENCE, fields.SPARE_INLINE)
_DEEPEST_SEA_M = 11_000
_LAYOUT_WORDS = {
    Layout.VSP: "a VSP",
    Layout.LINE: "a stacked line",
    Layout.CUBE: "a stacked cube",
    Layout.GATHERS: "gathers",
}


def find_geometry(headers: Headers, samples: vsp.Samples, overrides: ReadOverrides, notes: Notes) -> Geometry:
    codes = headers.raw("component")
    # Monitors and pilots lie at the source, or nowhere, so only the other traces tell the layout.
    auxiliary = auxiliary_traces(codes if headers.field("component") == fields.KIND else 0 * codes)
    main = np.flatnonzero(~auxiliary)
    layout = overrides.layout or headers.stamp.layout
    if not overrides.layout and headers.chosen.get("depth"):
        layout = layout or Layout.VSP
    if overrides.channels and overrides.layout in (None, Layout.VSP):
        depth_m = np.zeros(len(headers))
        depth_m[main] = overrides.channel_depths_m(vsp.channel_steps(headers.take(main)))
        notes.guess("channels", "Receiver depths are counted along the channels.")
        geometry = _vsp_geometry(headers, vsp.Depths(depth_m), main, samples, notes)
    elif layout in ("", Layout.VSP) and (
        field := vsp.find_depth_field(headers.take(main), samples.take(main), layout == Layout.VSP)
    ):
        depths = vsp.receiver_depths(headers, field, main, samples, notes)
        headers = dataclasses.replace(headers, chosen={**headers.chosen, "depth": field})
        geometry = _vsp_geometry(headers, depths, main, samples, notes)
    elif layout == Layout.VSP and not headers.stamp.layout:
        raise NeedsOverride(
            Message("No usual header holds receiver depths. ", vsp.HOW_TO_GIVE_DEPTHS), "byte"
        )
    else:
        geometry = _surface_geometry(headers, layout, samples, notes)
    kinds = headers.columns[fields.KIND]
    dead = is_dead_code(kinds)
    if dead.any():
        notes.guess("", f"{dead.sum():,} traces are marked dead, and are left out of every estimate.")
    if auxiliary.any():
        listing = ", ".join(map(str, np.unique(codes[auxiliary])))
        notes.guess(
            "byte", f"{auxiliary.sum():,} traces are auxiliary or hydrophones (trace code {listing})."
        )
    notes.guess("layout", f"The traces are {_LAYOUT_WORDS[geometry.layout]}.")
    has_codes = headers.field("component") == fields.KIND and (kinds > max(fields.DEAD_KINDS)).any()
    return dataclasses.replace(
        geometry,
        dead=dead if dead.any() else None,
        trace_code=np.array(kinds) if has_codes else None,
        water_depth_m=_water_depths_m(headers),
    )


def _vsp_geometry(
    headers: Headers, depths: vsp.Depths, main: Ints, samples: vsp.Samples, notes: Notes
) -> Geometry:
    depth_m, cdp = depths.depth_m, headers.raw("cdp")
    component = vsp.find_components(headers.take(main), depth_m[main], samples.take(main), notes)
    if len(main) < len(headers):
        of_main, component = component, np.full(len(headers), OTHER_COMPONENT, np.int32)
        component[main] = 0 if of_main is None else of_main
    return Geometry(
        Layout.VSP,
        np.array(cdp) if cdp.min() > 0 and (varies(cdp) or headers.stamp.layout) else _trace_numbers(headers),
        receiver_depth_m=depth_m,
        source_depth_m=_source_depths_m(headers, depths.datum_m),
        shot=_shots(headers),
        component=component,
        first_break_s=vsp.first_breaks_s(headers, depth_m, main, notes),
        source_elevation_m=_elevations_m(headers, "ground"),
        receiver_elevation_m=depths.datum_m - depth_m if depths.datum_m else None,
        **find_positions(headers, prestack=True, notes=notes),
    )


def _surface_geometry(headers: Headers, layout: str, samples: vsp.Samples, notes: Notes) -> Geometry:
    if_prestack = Notes()
    positions = find_positions(headers, True, if_prestack)
    offset_m = positions.get("offset_m")
    inline, crossline = _bins(headers, layout == Layout.GATHERS or varies(offset_m), notes)
    bins = None if inline is None or crossline is None else pair_keys(inline, crossline)
    cdp = np.array(headers.raw("cdp")) if headers.holds("cdp") else None
    shot = _shots(headers)
    if not layout:
        layout = Layout.GATHERS if _is_prestack(cdp, bins, shot, offset_m) else Layout.LINE
        if layout == Layout.LINE and inline is not None and crossline is not None and bins is not None:
            layout = Layout.CUBE if distinct(bins) >= distinct(inline) + distinct(crossline) else Layout.LINE
    if layout == Layout.CUBE and bins is None:
        raise NeedsOverride(
            Message(
                "No usual header holds inlines and crosslines. Give ",
                Override("--byte"),
                " inline=BYTE ",
                Override("--byte"),
                " crossline=BYTE.",
            ),
            "byte",
        )
    prestack = layout in (Layout.GATHERS, Layout.VSP)
    if prestack:
        notes.guesses += if_prestack.guesses
    else:
        positions = find_positions(headers, False, notes)
    gather = None
    if layout == Layout.GATHERS:
        cdp, gather = _group(headers, cdp, bins, shot, positions, notes)
    elif cdp is None or not (varies(cdp) or len(cdp) == 1 or headers.is_declared("cdp")):
        cdp = _trace_numbers(headers)
        notes.guess("byte", "No header numbers the CDPs, so the traces are numbered from 1.")
    is_of_sources = np.isin(headers.raw("component"), (*MONITOR_CODES, *PILOT_CODES)).all()
    has_depths = headers.holds("depth") and (prestack or headers.is_declared("depth"))
    return Geometry(
        Layout(layout),
        cdp,
        inline,
        crossline,
        receiver_depth_m=0.0 - headers.depth_m(headers.raw("depth")) if has_depths else None,
        source_depth_m=_source_depths_m(headers, 0.0) if prestack else None,
        shot=shot if prestack or is_of_sources or headers.is_declared("shot") else None,
        gather=gather,
        component=vsp.find_components(headers, None, samples, notes),
        first_break_s=vsp.first_breaks_s(headers, None, slice(None), notes),
        source_elevation_m=_elevations_m(headers, "ground") if prestack else None,
        receiver_elevation_m=_elevations_m(headers, "depth") if prestack else None,
        **positions,
    )


def _trace_numbers(headers: Headers) -> Ints:
    return np.arange(1, len(headers) + 1, dtype=np.int32)


def _shots(headers: Headers) -> Ints | None:
    if headers.holds("shot"):
        return np.array(headers.raw("shot"))
    points = headers.columns[fields.SOURCE_POINT]
    return np.array(points) if points.any() and "shot" not in headers.chosen else None


def _source_depths_m(headers: Headers, datum_m: float | None) -> Floats | None:
    """Below the elevation `datum_m`; with none, below the source's own surface."""
    surface_m = None if datum_m is None else _elevations_m(headers, "ground")
    if not headers.holds("source_depth") and surface_m is None:
        return None
    depth_m = np.abs(headers.depth_m(headers.raw("source_depth")))
    return depth_m + (datum_m or 0.0) - (0.0 if surface_m is None else surface_m)


def _elevations_m(headers: Headers, name: str) -> Floats | None:
    return headers.depth_m(headers.raw(name)) if headers.raw(name).any() else None


def _water_depths_m(headers: Headers) -> Floats | None:
    """At the midpoint: the mean of those at the source and the receiver, where both are given."""
    ends = [headers.raw("water_depth")]
    if "water_depth" not in headers.chosen and fields.RECEIVER_WATER not in headers.chosen.values():
        ends.append(headers.columns[fields.RECEIVER_WATER])
    if not any(each.any() for each in ends):
        return None
    ends_m = np.abs([headers.depth_m(each) for each in ends])
    depth_m = ends_m.sum(axis=0) / np.maximum(np.count_nonzero(ends_m, axis=0), 1)
    return depth_m if depth_m.max() <= _DEEPEST_SEA_M else None


def _bins(headers: Headers, prestack: bool, notes: Notes) -> tuple[Ints | None, Ints | None]:
    inline, crossline = headers.raw("inline"), headers.raw("crossline")
    where = headers.field("inline"), headers.field("crossline")
    if None in where:
        return None, None
    if not (
        headers.is_declared("inline") or headers.is_declared("crossline") or _are_bins(inline, crossline)
    ):
        crossline = headers.columns[fields.CDP]
        others = () if prestack or headers.stamp.layout else _OTHER_BIN_FIELDS
        field = next((each for each in others if _form_a_grid(headers.columns[each], crossline)), None)
        if field is None:
            return None, None
        inline, where = headers.columns[field], (field, fields.CDP)
    notes.guess(
        "byte", "Inlines are in byte {} and crosslines in byte {}.".format(*(f and f.byte for f in where))
    )
    return np.array(inline), np.array(crossline)


def _are_bins(inline: Ints, crossline: Ints) -> bool:
    if max(np.abs(inline.astype(float)).max(), np.abs(crossline.astype(float)).max()) >= 1 << 23:
        return False
    return varies(inline, crossline) or bool(inline[0] and crossline[0] and len(inline) == 1)


def _form_a_grid(inline: Ints, crossline: Ints) -> bool:
    if not (varies(inline) and varies(crossline)):
        return False
    count, rows, columns = len(inline), distinct(inline), distinct(crossline)
    return (
        count >= max(rows + columns, 0.2 * rows * columns) and distinct(pair_keys(inline, crossline)) == count
    )


def _is_prestack(cdp: Ints | None, bins: Ints | None, shot: Ints | None, offset_m: Floats | None) -> bool:
    place = next((each for each in (bins, cdp) if each is not None and varies(each)), None)
    if place is not None and distinct(place) <= len(place) / 1.5:
        return True
    if offset_m is None or not varies(offset_m):
        return place is None and shot is not None and varies(shot) and distinct(shot) <= len(shot) / 2
    if place is None or distinct(place) < 0.9 * len(place):
        return True
    # Each trace has its own midpoint: shots, or a stack that kept some trace's offset.
    spread = offset_m[shot == shot[0]] if shot is not None else offset_m
    return len(spread) > 2 and bool(
        abs(np.sign(np.diff(spread)).sum()) >= 0.9 * (len(spread) - 1)
        or (distinct(spread) > 0.45 * len(spread) and shot is not None)
    )


def _group(
    headers: Headers,
    cdp: Ints | None,
    bins: Ints | None,
    shot: Ints | None,
    positions: dict[str, Any],
    notes: Notes,
) -> tuple[Ints, Ints]:
    """The CDP number of each trace, and the number of its gather."""
    if headers.stamp.gather and cdp is not None and "cdp" not in headers.chosen:
        return cdp, shot if headers.stamp.gather == "shot" and shot is not None else cdp
    if bins is not None and (cdp is None or distinct(cdp) < distinct(bins)):
        cdp = ordinals(bins)
        notes.guess("byte", "CDPs are numbered from 1 by inline and crossline.")
    elif cdp is None and positions.get("x_m") is not None:
        cdp = ordinals(
            pair_keys(
                *(np.round(positions[name] - positions[name][0]).astype(np.int64) for name in ("x_m", "y_m"))
            )
        )
        notes.guess("byte", "No header numbers the CDPs, so the midpoints are numbered from 1.")
    if (shot is None or not varies(shot)) and positions.get("source_x_m") is not None:
        shot = ordinals(positions["source_x_m"] + 1j * positions["source_y_m"])
    if cdp is None and (shot is None or not varies(shot) or _fold(shot) < 2):
        offset_m = positions["offset_m"]
        steps = np.sign(np.diff(offset_m)) if offset_m is not None else np.zeros(len(headers) - 1)
        cdp = np.append(1, 1 + np.cumsum(steps * np.sign(steps.sum()) < 0)).astype(np.int32)
        notes.guess(
            "byte", "No header numbers the gathers, so a new one starts wherever the offsets restart."
        )
    if shot is not None and (
        cdp is None or (_fold(shot) > _fold(cdp) and (varies(shot) or distinct(cdp) == len(cdp)))
    ):
        notes.guess("byte", "The traces are grouped by shot.")
        return (shot if cdp is None else cdp), shot
    notes.guess("byte", "The traces are grouped by CDP.")
    assert cdp is not None
    return cdp, cdp


def _fold(keys: Ints) -> float:
    """The mean length of a run of equal keys."""
    return len(keys) / (np.count_nonzero(np.diff(keys)) + 1)
