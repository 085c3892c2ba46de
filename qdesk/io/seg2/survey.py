"""Makes one survey of a SEG-2 record, or of a folder of them."""

from pathlib import Path
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import (
    OTHER_COMPONENT,
    Geometry,
    Layout,
    SampleAxis,
    auxiliary_traces,
    is_dead_code,
)
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.core.progress import Progress
from qdesk.io.limits import check_loaded_size
from qdesk.io.notes import NeedsOverride, Notes, prefixed
from qdesk.io.overrides import ReadOverrides
from qdesk.io.seg2.records import Record, Trace, read_record, records_in
from qdesk.io.segy.fields import chosen_fields
from qdesk.io.segy.headers import distinct, ordinals, varies
from qdesk.io.segy.sampling import common_axis, shift_rows
from qdesk.io.segy.vsp import Samples, unlabelled_components
from qdesk.io.traces import LoadedFile
from qdesk.io.units import find_unit

_CODE_OF_TYPE = {"DEAD": 2, "TEST_DATA": 3, "UPHOLE": 5}
_DIRECTION_KEYWORDS = ("REGISTRATION_DIRECTION", "COMPONENT", "ORIENTATION")
_COMPONENT_OF_WORD = {
    word: number
    for number, words in enumerate(("Z V VERTICAL", "X L R N H1 RADIAL", "Y T E H2 TRANSVERSE"))
    for word in words.split()
}


def read_seg2(path: Path, overrides: ReadOverrides, notes: Notes, progress: Progress) -> LoadedFile:
    """Each record is a shot."""
    records = _read_records(path, notes, progress)
    traces = [trace for record in records for trace in record.traces]
    shot = np.repeat(np.arange(1, len(records) + 1, dtype=np.int32), [len(each.traces) for each in records])
    samples, axis = _on_one_axis(traces, overrides, notes)
    geometry = _geometry(traces, shot, Samples(samples.__getitem__, axis.values()), overrides, notes)
    coding = (records[0].sample_format, records[0].byte_order)
    return LoadedFile(path, overrides, samples, axis, geometry, notes.warnings, coding)


def _read_records(path: Path, notes: Notes, progress: Progress) -> list[Record]:
    paths = records_in(path) if path.is_dir() else [path]
    if not paths:
        raise InputError("It is a folder with no SEG-2 records in it. Give the name of a file.")
    check_loaded_size(sum(each.stat().st_size for each in paths) / 2)
    records = []
    for count, each in enumerate(paths):
        progress.report(count / len(paths), "Reading records")
        try:
            records.append(read_record(each))
        except InputError as error:
            raise prefixed(f"{each.name}: " if path.is_dir() else "", error) from error
        if records[-1].lost:
            notes.warn(
                "", f"In {each.name}, traces that are damaged or cut off are left out: {records[-1].lost}."
            )
    notes.guess(
        "",
        f"SEG-2, {len(paths):,} records from {paths[0].name} to {paths[-1].name}."
        if len(paths) > 1
        else "SEG-2, one record.",
    )
    return records


def _on_one_axis(traces: list[Trace], overrides: ReadOverrides, notes: Notes) -> tuple[Floats, SampleAxis]:
    """In the recorder's own unit, so that records of any gain and number of blows compare."""
    steps_s = sorted({float(f"{trace.number('SAMPLE_INTERVAL', 0):.6g}") for trace in traces})
    if len(steps_s) > 1 and steps_s[0] > 0:
        raise InputError(
            f"Its traces are sampled at both {1000 * steps_s[0]:g} and {1000 * steps_s[-1]:g} ms. Keep the "
            "records of each interval in their own folder."
        )
    step_s = (overrides.sample_interval or 0) / 1000 or traces[0].number("SAMPLE_INTERVAL", 0) or steps_s[-1]
    if not 1e-10 < step_s <= 1:
        raise NeedsOverride(
            Message(
                "No trace gives a valid sample interval. Give it with ",
                Override("--sample-interval"),
                ", in ms.",
            ),
            "sample_interval",
        )
    notes.guess("sample_interval", f"Samples are {1000 * step_s:g} ms apart.")
    length = max(len(trace.samples) for trace in traces)
    check_loaded_size(len(traces) * length)
    samples = np.zeros((len(traces), length), np.float32)
    for row, trace in zip(samples, traces, strict=True):
        scale = (trace.number("DESCALING_FACTOR", 1) or 1) / max(trace.number("STACK", 1), 1)
        row[: len(trace.samples)] = trace.samples * np.float64(scale)
    ignores_delay = chosen_fields(overrides.byte).get("delay", True) is None
    starts_s = np.array([0 if ignores_delay else trace.number("DELAY", 0) for trace in traces], float)
    axis = SampleAxis(float(starts_s[0]), step_s, length)
    if not varies(starts_s):
        return samples, axis
    axis, shifts = common_axis(axis, starts_s, notes)
    check_loaded_size(len(traces) * axis.count)
    return shift_rows(samples, shifts, axis.count), axis


def _geometry(
    traces: list[Trace], shot: Ints, samples: Samples, overrides: ReadOverrides, notes: Notes
) -> Geometry:
    codes = np.array(
        [_CODE_OF_TYPE.get(trace.keywords.get("TRACE_TYPE", "").upper(), 1) for trace in traces], np.int32
    )
    auxiliary, dead = auxiliary_traces(codes), is_dead_code(codes)
    main = np.flatnonzero(~auxiliary)
    unit = find_unit(overrides.depth_unit or traces[0].keywords.get("UNITS", ""), "length")
    notes.guess("depth_unit", f"Locations are in {unit.name if unit else 'm'}.")
    receiver_m, source_m = (
        _locations(traces, f"{end}_LOCATION") * (unit.size if unit else 1) for end in ("RECEIVER", "SOURCE")
    )
    component = _labelled_components(traces)
    depth_m = _depths_m(receiver_m, source_m, shot, component, main, overrides, notes)
    numbers = np.arange(1, len(traces) + 1, dtype=np.int32)
    apart_m = receiver_m[:, :2] - source_m[:, :2]
    offset_m = np.hypot(*apart_m.T) if apart_m[:, 1].any() or depth_m is not None else apart_m[:, 0]
    if depth_m is not None and component is None and chosen_fields(overrides.byte).get("component", True):
        found = unlabelled_components(depth_m[main], samples.take(main), notes)
        if found is not None:
            component = np.zeros(len(traces), np.int32)
            component[main] = found
    if auxiliary.any():
        component = np.where(auxiliary, OTHER_COMPONENT, 0 if component is None else component)
    columns: dict[str, Any] = {
        "shot": shot,
        "component": component,
        "dead": dead if dead.any() else None,
        "trace_code": codes if (codes != 1).any() else None,
    }
    if receiver_m[:, :2].any() or source_m[:, :2].any():
        columns |= {
            "offset_m": offset_m,
            "x_m": (receiver_m[:, 0] + source_m[:, 0]) / 2,
            "y_m": (receiver_m[:, 1] + source_m[:, 1]) / 2,
        }
        for end, place_m in (("source", source_m), ("receiver", receiver_m)):
            columns |= {f"{end}_x_m": place_m[:, 0], f"{end}_y_m": place_m[:, 1]}
    if depth_m is not None:
        return Geometry(Layout.VSP, numbers, receiver_depth_m=depth_m, **columns)
    if overrides.layout == Layout.GATHERS or (not overrides.layout and varies(offset_m)):
        cdp = ordinals(np.round(columns["x_m"] + 1j * columns["y_m"], 2)) if "x_m" in columns else numbers
        return Geometry(Layout.GATHERS, cdp, gather=shot, **columns)
    return Geometry(Layout.LINE, numbers, **columns)


def _locations(traces: list[Trace], keyword: str) -> Floats:
    """X, Y and Z; zeros for those not given."""
    places = np.array([[*trace.numbers(keyword), 0, 0, 0][:3] for trace in traces], float)
    return np.where(np.abs(places) < 1e9, places, 0)


def _labelled_components(traces: list[Trace]) -> Ints | None:
    words = (next(filter(None, map(trace.keywords.get, _DIRECTION_KEYWORDS)), "") for trace in traces)
    component = np.array([_COMPONENT_OF_WORD.get(word.upper(), OTHER_COMPONENT) for word in words], np.int32)
    return component if (component == 0).any() and varies(component) else None


def _depths_m(
    receiver_m: Floats,
    source_m: Floats,
    shot: Ints,
    component: Ints | None,
    main: Ints,
    overrides: ReadOverrides,
    notes: Notes,
) -> Floats | None:
    """None if the receivers are in no well. A depth that stood for X is taken out of `receiver_m`."""
    if overrides.layout not in (None, Layout.VSP):
        return None
    extent_m = np.ptp(receiver_m[main], axis=0)
    per_record = np.bincount(shot[main]).max()
    if overrides.channels:
        notes.guess("channels", "Receiver depths are counted along the levels.")
        depth_m = np.zeros(len(shot))
        depth_m[main] = overrides.channel_depths_m(
            _level_numbers(shot[main], None if component is None else component[main])
        )
        receiver_m[:, :2] = 0 if extent_m[:2].any() else receiver_m[:, :2]
        return depth_m
    if extent_m[2] > np.hypot(*extent_m[:2]):
        heights_m = receiver_m[:, 2]
        ground_m = float(np.median(source_m[:, 2]))
        is_elevation = heights_m[main].max() <= ground_m
        notes.guess("layout", f"The traces are a VSP, with Z as {'elevation' if is_elevation else 'depth'}.")
        return ground_m - heights_m if is_elevation else np.abs(heights_m)
    is_lone_tool = (
        per_record <= 3 < distinct(receiver_m[main, 0]) and not varies(*source_m.T) and not extent_m[1]
    )
    if extent_m[0] and (overrides.layout or is_lone_tool):
        if not overrides.layout:
            notes.warn(
                "layout",
                Message(
                    "One tool moves while the source stays, so its location is read as a depth. If it is "
                    "not, give ",
                    Override("--layout"),
                    " gathers.",
                ),
            )
        depth_m, receiver_m[:, :2] = np.abs(receiver_m[:, 0]), 0
        return depth_m
    how = Message(Override("--channels"), " FIRST_M:SPACING_M.")
    if overrides.layout:
        raise NeedsOverride("No RECEIVER_LOCATION gives depths. Give " + how, "channels")
    if extent_m[0]:
        notes.warn(
            "layout",
            Message(
                "The locations are read as distances along the ground. If they are depths, give ",
                Override("--layout"),
                " vsp.",
            ),
        )
    else:
        notes.warn("channels", "The traces have no depths. If they are from a well, give " + how)
    return None


def _level_numbers(shot: Ints, component: Ints | None) -> Ints:
    """From zero. Records of one tool, or of one string, follow each other along the well."""
    if component is not None:
        numbers = np.zeros(len(shot), int)
        for each in np.unique(component):
            numbers[component == each] = np.arange(np.count_nonzero(component == each))
        return numbers
    return shot - 1 if varies(shot) and np.bincount(shot).max() <= 3 else np.arange(len(shot))
