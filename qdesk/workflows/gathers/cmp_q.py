"""Reflectivity-guided Q analysis of CMP gathers."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Geometry, Layout, Seismic
from qdesk.core.errors import InputError
from qdesk.core.gathers.continuity import agree_with_neighbours
from qdesk.core.gathers.interfaces import Interfaces, find_interfaces, snap_interfaces
from qdesk.core.gathers.reflections import Reflections, measure_reflections
from qdesk.core.gathers.sorting import Midpoints, sort_midpoints
from qdesk.core.gathers.supergathers import Supergathers, usual_size
from qdesk.core.gathers.undershoot import sideways_change_s
from qdesk.core.messages import Flag, Message, Override, Remedy, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rays.frame import fit_frame, has_coordinates
from qdesk.core.velocity.model import VelocityModel
from qdesk.io.segy import write_segy
from qdesk.workflows.engine.blocks import map_blocks
from qdesk.workflows.gathers.conditioning import condition
from qdesk.workflows.gathers.nmo import is_nmo_applied
from qdesk.workflows.gathers.result import CmpQ
from qdesk.workflows.gathers.settings import CmpQSettings
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.kinds import GATHERS, HORIZON
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow

_USUAL_POSITIONS = 2000
_POSITIONS_TRIED, _WIDEST_AUTOMATIC = 5, 25
_USUAL_CMP_SPACING_M = 12.5
_LONGEST_USUAL_OFFSET_M = 12_500


def cmp_q(
    gathers: Seismic,
    velocity: VelocityModel,
    horizons: Sequence[Horizon] = (),
    settings: CmpQSettings = CmpQSettings(),  # noqa: B008
    progress: Progress = SILENT,
) -> CmpQ:
    """Interval Q between reflections, from their loss with time and with offset."""
    progress.report(0, "sorting")
    axis, midpoints = gathers.time_axis, sort_midpoints(gathers.geometry)
    warnings = velocity.warnings + velocity.check_covers(midpoints.places, axis.values()[-1])
    warnings += _check_offsets(midpoints)
    nmo_applied, notes = is_nmo_applied(settings.nmo, gathers, midpoints, velocity)
    gathers = condition(
        gathers,
        settings.conditioning,
        settings.execution,
        progress.part(0, 0.1),
        flat=nmo_applied,
        midpoints=midpoints,
    )
    notes += gathers.warnings
    size = (settings.supergather or usual_size(midpoints)) | 1
    supergathers = Supergathers(gathers, midpoints, velocity, size, nmo_applied, settings.most_stretch)
    if settings.supergather is None and (wider := _widened(supergathers, settings)).size > size:
        supergathers, size = wider, wider.size
        words = f"The reflections are weak, so supergathers are {size} CMPs wide"
        notes += (Message(words, Flag("--supergather"), ".", weight=Weight.NOTE),)
    centres, step = _positions(midpoints, settings.step)
    if step > 1 and settings.step is None:
        notes += (
            Message(
                f"The survey is large, so one CMP in {step} is analysed. For all, analyse every 1",
                Flag("--step"),
                ".",
                weight=Weight.NOTE,
                remedy=Remedy("Analyse every CMP", {"--step": "1"}),
            ),
        )
    places, bins = midpoints.places.take(centres), midpoints.bins()[centres]
    horizons_s = _horizon_times_s(horizons, places, settings) if horizons else None

    count = supergathers.positions_in_memory(step)
    parts = [slice(first, first + count) for first in range(0, len(centres), count)]
    blocks = [(centres[part], None if horizons_s is None else horizons_s[part]) for part in parts]
    finding = partial(_find, supergathers, settings)
    stage = progress.part(0.1, 0.3, "finding reflectors")
    found = list(chain.from_iterable(map_blocks(finding, blocks, settings.execution, stage)))
    if horizons_s is None and step <= 2:
        found = agree_with_neighbours(found, bins)
    measuring = partial(_measure, supergathers, settings)
    stage = progress.part(0.3, 1, "measuring")
    measured = map_blocks(
        measuring, [(centres[part], found[part]) for part in parts], settings.execution, stage
    )
    events = Reflections.joined(list(chain.from_iterable(measured)))
    events.sideways_s[:] = sideways_change_s(events, _points_m(places, bins))

    result = CmpQ(
        places,
        centres,
        bins,
        axis,
        events,
        horizons_s,
        size,
        nmo_applied,
        settings,
        warnings + notes,
        gathers.conditioning,
    )
    _check_result(result)
    return result


def _find(
    supergathers: Supergathers, settings: CmpQSettings, block: tuple[Ints, Floats | None]
) -> list[Interfaces]:
    centres, horizons_s = block
    stacks = supergathers.stacks(centres)
    if horizons_s is not None:
        return [snap_interfaces(stack, times_s) for stack, times_s in zip(stacks, horizons_s, strict=True)]
    return [
        find_interfaces(stack, settings.separation_ms and settings.separation_ms / 1e3) for stack in stacks
    ]


def _measure(
    supergathers: Supergathers, settings: CmpQSettings, block: tuple[Ints, list[Interfaces]]
) -> list[Reflections]:
    centres = block[0]
    measured: list[Reflections] = []
    overlaps = np.diff(centres, prepend=-np.inf) < supergathers.size / 2
    for gather, interfaces, overlap in zip(supergathers.read(centres), block[1], overlaps, strict=True):
        beside = measured[-1] if overlap else None
        measured.append(
            measure_reflections(
                gather, interfaces, settings.most_stretch, settings.band, settings.source_peak_hz, beside
            )
        )
    return measured


def _widened(supergathers: Supergathers, settings: CmpQSettings) -> Supergathers:
    """Doubled in width for as long as many events are too weak to measure, and that measures more."""
    fold, bins = supergathers.midpoints.fold, supergathers.midpoints.bins()
    full = np.flatnonzero(fold >= np.median(fold))
    tried = full[evenly_spread(len(full), _POSITIONS_TRIED + 2)[1:-1]][:, None]
    best, most = supergathers, -1.0
    widest = min(_WIDEST_AUTOMATIC, np.ptp(bins) / 4) / (2 if np.ptp(bins, axis=0).all() else 1)
    while supergathers.size <= widest:
        events = [
            _measure(supergathers, settings, (one, _find(supergathers, settings, (one, None))))[0]
            for one in tried
        ]
        measured = sum(np.isfinite(each.t_star_s).sum() for each in events)
        if measured > 1.2 * most:
            best, most = supergathers, measured
        if measured >= max(0.8 * sum(len(each.time_s) for each in events), 2 * len(tried)):
            break
        supergathers = replace(supergathers, size=2 * supergathers.size + 1)
    return best


def _positions(midpoints: Midpoints, step: int | None) -> tuple[Ints, int]:
    """The gathers to analyse, and the step between them."""
    excess = len(midpoints) / _USUAL_POSITIONS
    step = step or int(np.ceil(excess**0.5 if midpoints.places.layout is Layout.CUBE else excess))
    return midpoints.every(step), step


def _points_m(places: Geometry, bins: Floats) -> Floats:
    if places.x_m is None or not has_coordinates(places):
        return _USUAL_CMP_SPACING_M * bins
    return fit_frame(places).to_local(places.x_m, places.y_m)


def _horizon_times_s(horizons: Sequence[Horizon], places: Geometry, settings: CmpQSettings) -> Floats:
    """Positions × horizons, shallowest first."""
    if len(horizons) < 2 and not settings.overburden:
        raise InputError(
            "An interval needs two horizons. Give another, or none to have the reflectors found."
        )
    times_s = np.column_stack([horizon.times_on(places) for horizon in horizons])
    if (off := np.isnan(times_s).all(axis=0)).any():
        raise InputError(
            f"Horizon {off.argmax() + 1} has no point on these gathers. Check that both use the same CDP "
            "numbers, inlines and crosslines, or coordinates."
        )
    return times_s[:, np.argsort(np.nanmedian(times_s, axis=0))]


def _check_offsets(midpoints: Midpoints) -> tuple[str, ...]:
    if len(np.unique(midpoints.offset_m)) < 3:
        raise InputError(
            "The traces have fewer than three different offsets, and this method needs prestack gathers. "
            "For a stack, use stack-q."
        )
    if (longest_m := midpoints.offset_m.max()) > _LONGEST_USUAL_OFFSET_M:
        return (
            Message(
                f"Offsets reach {longest_m:,.0f} m. If they are in feet, read the file with ",
                Override("--depth-unit"),
                " ft, or the moveout and Q will be wrong.",
            ),
        )
    return ()


def _check_result(result: CmpQ) -> None:
    if len(result.intervals.inv_q) == 0:
        clipped_s = result.conditioning.clipped_s if result.conditioning else None
        if clipped_s is not None and np.isfinite(clipped_s).mean() > 0.5:
            raise InputError(
                "Fewer than two reflections are left below the clipped samples of these gathers. Clipping "
                "adds high frequencies and so gives a wrong Q: use the records from before they were clipped."
            )
        most = int(result.used.sum(axis=1).max())
        raise InputError(
            Message(
                "Only one reflector can be used, and an interval needs two. Lower the thinnest interval",
                Flag("--separation"),
                ", or ask for the overburden",
                Flag("--overburden"),
                ", the interval above it.",
            )
            if most
            else Message(
                "No reflection stands out of the noise along these velocities. Check the velocities, the "
                "offsets' unit, NMO",
                Flag("--nmo"),
                " and the band",
                Flag("--band"),
                ", or widen the supergather",
                Flag("--supergather"),
                ".",
            )
        )


def write_volume(result: CmpQ, path: Path) -> tuple[str, ...]:
    return write_segy(
        result.volume(), path, f"1/Q from gathers by {result.settings.method}; zero where not measured"
    )


CMP_Q = Workflow(
    "cmp-q",
    "Q from gathers",
    "Measure interval Q between the reflections of CMP gathers, from their loss with time and offset.",
    (
        Input("gathers", "Gathers", GATHERS),
        Input("velocity", "Velocity", VELOCITY, "--velocity"),
        Input("horizons", "Horizons", HORIZON, "--horizon", optional=True, many=True),
    ),
    CmpQSettings,
    cmp_q,
    {**RESULT_TABLE, ".sgy": write_volume},
    describe=CmpQ.summary,
    evidence={"events": CmpQ.event_table},
    chosen=CmpQ.chosen,
)
