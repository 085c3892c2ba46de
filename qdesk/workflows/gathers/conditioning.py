"""From raw gathers and settings to conditioned gathers."""

from dataclasses import replace

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.conditioning.edits import Edit
from qdesk.core.conditioning.lazy import ConditionedArray, ConditionedGathers, Conditioning
from qdesk.core.conditioning.mutes import FirstArrivals, find_first_arrivals, find_ground_roll, mute_weights
from qdesk.core.conditioning.pilot import Pilot, offset_classes
from qdesk.core.conditioning.scan import BANDS, Scanner, restored_pilot
from qdesk.core.conditioning.spreading import decay_power, usual_power
from qdesk.core.conditioning.statics import are_applied, heights_m
from qdesk.core.conditioning.stations import decompose, find_stations, own_spectra, wild_traces
from qdesk.core.conditioning.water import sounded_water, stated_water
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.gathers.sorting import Midpoints, sort_midpoints
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.io.segy import SegyFile
from qdesk.workflows.engine.blocks import Execution, map_blocks
from qdesk.workflows.gathers.conditioning_notes import conditioning_warnings
from qdesk.workflows.gathers.conditioning_settings import NO_MUTE, ConditioningSettings, parse_mute

CONDITIONED_NOTE = "Qdesk conditioned gathers"
_SAMPLES_PER_BLOCK = 2**18
_OFFSET_CLASSES = 100
_MOST_RUINED = 0.9
_USUAL_REPLACEMENT_M_S = 2000.0
# The decomposition holds about 150 bytes a trace.
_MOST_DECOMPOSED_TRACES = 5_000_000


def condition(
    gathers: Seismic,
    settings: ConditioningSettings,
    execution: Execution = Execution(),  # noqa: B008
    progress: Progress = SILENT,
    *,
    flat: bool = False,
    keep_amplitudes: bool = False,
    midpoints: Midpoints | None = None,
) -> ConditionedGathers:
    """Look at every trace once, and return gathers that are conditioned as they are read.

    Gathers that are `flat`, after NMO or migration, get no automatic mute or statics. With
    `keep_amplitudes`, spreading is undone automatically only where direct waves prove the records raw.
    """
    if isinstance(gathers, ConditionedGathers):
        return gathers
    progress.report(0, "conditioning")
    midpoints = midpoints or sort_midpoints(gathers.geometry)
    pilot = Pilot.of(gathers, midpoints.offset_m)
    if not settings.enabled:
        return ConditionedGathers(gathers, Conditioning(pilot.amplitude, pilot.period_s))
    if isinstance(gathers, ConditionedArray) or (
        isinstance(gathers, SegyFile) and CONDITIONED_NOTE.lower() in " ".join(gathers.text_header).lower()
    ):
        settings = _not_again(settings)
    pilot, clip_level, kernel = restored_pilot(pilot)
    in_time = gathers.axis.domain == "time"
    recorded = in_time and not flat
    ground_roll = find_ground_roll(pilot) if recorded else None
    on_land = ground_roll is not None or heights_m(gathers.geometry) is not None
    arrivals = find_first_arrivals(pilot, on_land) if recorded else None
    top, inner = parse_mute(settings.top_mute, "--top-mute"), parse_mute(settings.inner_mute, "--inner-mute")
    direct = arrivals.mute if arrivals else None
    plan = Conditioning(
        pilot.amplitude,
        pilot.period_s,
        direct if settings.top_mute is None else top,
        ground_roll if settings.inner_mute is None else inner,
        clip_level=clip_level,
        restoring=kernel if settings.trace_edits else None,
        bands_hz=np.linspace(*pilot.band_hz, BANDS),
    )
    weights = mute_weights(pilot.axis.values(), *plan.mute_times_s(pilot.offset_m), plan.taper_s)
    if not weights.any():
        raise InputError("The mutes", Flag("--top-mute, --inner-mute"), " leave nothing of the traces.")
    if settings.spreading is not None:
        plan = replace(plan, time_power=settings.spreading if in_time else 0.0)
    elif in_time and (arrivals or not keep_amplitudes):
        plan = replace(plan, time_power=usual_power(decay_power(pilot, weights), arrivals is not None))
    notes: tuple[str, ...] = ()
    if in_time and (settings.statics == "apply" or (recorded and settings.statics is None)):
        plan, notes = _with_statics(plan, gathers, midpoints, arrivals, settings)
    water = stated_water(gathers.geometry, midpoints, settings.water_depth, arrivals is not None)
    if water is None and settings.water_depth is None and recorded and not on_land:
        water = sounded_water(gathers, midpoints, pilot, arrivals)
    plan = replace(plan, water=water)
    if settings.trace_edits or settings.station_spectra:
        plan = _with_scan(plan, gathers, midpoints, settings, execution, progress)
    plan = with_kills(plan, settings.kill, gathers.trace_count)
    return ConditionedGathers(gathers, replace(plan, warnings=notes + conditioning_warnings(plan)))


def _not_again(settings: ConditioningSettings) -> ConditioningSettings:
    """A second pass does only what it is told to."""
    return replace(
        settings,
        top_mute=settings.top_mute or NO_MUTE,
        inner_mute=settings.inner_mute or NO_MUTE,
        spreading=settings.spreading or 0.0,
        statics=settings.statics or "none",
        trace_edits=False,
        station_spectra=False,
    )


def with_kills(plan: Conditioning, kill: tuple[int, ...], trace_count: int) -> Conditioning:
    """The plan with these traces, counted from 1, left out."""
    if not kill:
        return plan
    if max(kill) > trace_count:
        raise InputError(f"Trace {max(kill)} cannot be killed", Flag("--kill"), f": there are {trace_count}.")
    edits = np.zeros(trace_count, np.int8) if plan.edits is None else plan.edits.copy()
    edits[np.subtract(kill, 1)] = Edit.KILLED
    return replace(plan, edits=edits)


def _with_statics(
    plan: Conditioning,
    gathers: Seismic,
    midpoints: Midpoints,
    arrivals: FirstArrivals | None,
    settings: ConditioningSettings,
) -> tuple[Conditioning, tuple[str, ...]]:
    height_m = heights_m(gathers.geometry)
    if height_m is None:
        lacking = Message("No statics are applied: the headers show no relief.", weight=Weight.NOTE)
        return plan, (lacking,) if settings.statics or settings.datum_m is not None else ()
    datum_m = float(np.round(height_m.mean())) if settings.datum_m is None else settings.datum_m
    found_m_s = float(round(arrivals.velocity_m_s, -1)) if arrivals else _USUAL_REPLACEMENT_M_S
    velocity_m_s = settings.replacement_m_s or found_m_s
    static_s = 2 * (datum_m - height_m) / velocity_m_s
    if np.abs(static_s).max() > gathers.axis.step * gathers.axis.count / 2:
        raise InputError(
            f"Statics would reach {1e3 * np.abs(static_s).max():,.0f} ms, over half the record: the ground "
            f"lies at {height_m.min():,.0f} to {height_m.max():,.0f} m. Change the datum",
            Flag("--datum"),
            ", or apply no statics",
            Flag("--statics"),
            ".",
        )
    if settings.statics is None and are_applied(gathers, midpoints, static_s):
        skipped = Message(
            "Elevation statics seem to be applied already, and are not repeated",
            Flag("--statics"),
            ".",
            weight=Weight.NOTE,
            remedy=Remedy("Apply statics", {"--statics": "apply"}),
        )
        return plan, (skipped,)
    return replace(
        plan, datum_m=datum_m, replacement_m_s=velocity_m_s, static_s=static_s.astype(np.float32)
    ), ()


def _with_scan(
    plan: Conditioning,
    gathers: Seismic,
    midpoints: Midpoints,
    settings: ConditioningSettings,
    execution: Execution,
    progress: Progress,
) -> Conditioning:
    step = max(_SAMPLES_PER_BLOCK // gathers.axis.count, 1)
    parts = [slice(first, first + step) for first in range(0, gathers.trace_count, step)]
    decomposed = gathers.trace_count <= _MOST_DECOMPOSED_TRACES
    edits = np.zeros(gathers.trace_count, np.int8)
    clipped_s = np.zeros(gathers.trace_count, np.float32)
    nepers = np.full((gathers.trace_count if decomposed else 0, BANDS), np.nan, np.float32)
    blocks = [(part, midpoints.offset_m[part]) for part in parts]
    answers = map_blocks(Scanner(gathers, plan), blocks, execution, progress.part(0.1, 0.9, "conditioning"))
    for (own_edits, own_clipped_s, own_nepers), part in zip(answers, parts, strict=True):
        edits[part], clipped_s[part] = own_edits, own_clipped_s
        if decomposed:
            nepers[part] = own_nepers
    edits[gathers.geometry.is_auxiliary] = Edit.DEAD
    if (edits >= Edit.DEAD).all() or (edits == Edit.RUINED).mean() > _MOST_RUINED:
        raise InputError(
            "The traces are dead, or clipped to their ends. Clipping adds high frequencies, so no Q from "
            "these gathers could be trusted. Use the records from before they were clipped."
        )
    plan = replace(plan, edits=edits, clipped_s=clipped_s if (edits == Edit.CLIPPED).any() else None)
    return _with_stations(plan, gathers, midpoints, nepers, settings) if decomposed else plan


def _with_stations(
    plan: Conditioning, gathers: Seismic, midpoints: Midpoints, nepers: Floats, settings: ConditioningSettings
) -> Conditioning:
    assert plan.edits is not None
    live = np.isfinite(nepers[:, 0]) & (plan.edits < Edit.DEAD)
    if not live.any():
        return plan
    kinds = dict(zip(("sources", "receivers"), find_stations(gathers.geometry), strict=True))
    stations = {name: each for name, each in kinds.items() if each is not None}
    groups = [offset_classes(midpoints.offset_m, _OFFSET_CLASSES), *(each[0] for each in stations.values())]
    terms, residual = decompose(nepers, live, [*groups, midpoints.gather_of_trace()])
    if settings.trace_edits:
        plan.edits[wild_traces(residual, live)] = Edit.WILD
    if not settings.station_spectra:
        return plan
    spectra = dict(
        zip(stations, own_spectra(list(stations.values()), terms[1:-1], residual, live), strict=True)
    )
    return replace(plan, sources=spectra.get("sources"), receivers=spectra.get("receivers"))
