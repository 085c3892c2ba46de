"""RMS velocities picked on semblance."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.data.seismic import Layout, SampleAxis, Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.gathers.semblance import Semblance, semblance
from qdesk.core.gathers.sorting import Midpoints, sort_midpoints
from qdesk.core.gathers.supergathers import usual_size
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.core.velocity.picks import Pick, no_picks, with_picks
from qdesk.io.tables import write_table
from qdesk.workflows.engine.blocks import Execution, map_blocks
from qdesk.workflows.gathers.conditioning import condition
from qdesk.workflows.gathers.conditioning_settings import ConditioningSettings, conditioning_option
from qdesk.workflows.gathers.nmo import is_nmo_applied
from qdesk.workflows.gathers.settings import supergather_option
from qdesk.workflows.kinds import GATHERS
from qdesk.workflows.workflow import Input, Workflow

_MOST_SCANNED_TRACES = 600
_TRIALS = 180
_USUAL_STEP, _MOST_PLACES = 40, 100
_SECTION = "Semblance"


@stored("velocity-scan-settings")
@dataclass(frozen=True)
class ScanSettings:
    slowest_m_s: float = option(
        1300.0,
        "Slowest",
        "The first velocity tried.",
        unit="m/s",
        flag="--slowest",
        minimum=50,
        maximum=12_000,
        section=_SECTION,
    )
    fastest_m_s: float = option(
        4500.0,
        "Fastest",
        "The last velocity tried.",
        unit="m/s",
        flag="--fastest",
        minimum=50,
        maximum=12_000,
        section=_SECTION,
    )
    supergather: int | None = supergather_option(_SECTION)


@stored("pick-velocity-settings")
@dataclass(frozen=True)
class PickVelocitySettings:
    scan: ScanSettings = option(ScanSettings(), _SECTION, "The velocities and traces that are tried.")
    cmps: tuple[str, ...] = option(
        (),
        "CMPs",
        "Pick at these: a CDP number, or INLINE:CROSSLINE.",
        flag="--cmp",
        unset="along the survey",
        section=_SECTION,
    )
    step: int | None = option(
        None,
        "Pick every",
        f"Automatic is {_USUAL_STEP} CMPs, or more for over {_MOST_PLACES} places.",
        unit="CMPs",
        minimum=1,
        maximum=1_000_000,
        section=_SECTION,
        applies=lambda settings, data: not settings.cmps,
    )
    conditioning: ConditioningSettings = conditioning_option()  # noqa: RUF009
    execution: Execution = option(Execution(), "Execution", "Where the work runs.")


@dataclass(frozen=True, eq=False)
class VelocityScan:
    """A supergather in order of offset, and its semblance."""

    traces: Floats
    axis: SampleAxis
    offset_m: Floats
    semblance: Semblance
    is_flat: bool
    """It stacks better as it is than along any hyperbola tried."""


def pick_velocity(
    gathers: Seismic,
    settings: PickVelocitySettings = PickVelocitySettings(),
    progress: Progress = SILENT,
) -> Table:
    """A velocity table, with the clear maxima of semblance at each place that has some."""
    midpoints = sort_midpoints(gathers.geometry)
    numbers = _named(midpoints, settings.cmps) if settings.cmps else spread_cmps(midpoints, settings.step)
    if is_nmo_applied(None, gathers, midpoints, None)[0]:
        raise InputError(
            "These gathers are flat already, so they have no moveout to pick. "
            "Give the velocities that their NMO used."
        )
    gathers = condition(
        gathers, settings.conditioning, settings.execution, progress.part(0, 0.2), midpoints=midpoints
    )
    blocks = [
        (traces := _supergather(midpoints, n, settings.scan), midpoints.offset_m[traces]) for n in numbers
    ]
    found = map_blocks(
        partial(_pick, gathers, settings.scan), blocks, settings.execution, progress.part(0.2, 1, "picking")
    )
    table, empty = no_picks(midpoints.places), 0
    for picks, number in zip(found, numbers, strict=True):
        table, empty = (
            with_picks(table, midpoints.places.take(np.array([number])), picks),
            empty + (not picks),
        )
    if len(table) == 0:
        raise InputError(
            "Semblance has no clear maximum. Widen the supergather",
            Flag("--supergather"),
            " or the range of velocities",
            Flag("--slowest, --fastest"),
            ", or pick by hand in the window.",
        )
    gaps = Message(
        f"{empty} of {len(numbers)} places have no clear maximum, and get no picks.", weight=Weight.NOTE
    )
    return Table(table.columns, gathers.warnings + ((gaps,) if empty else ()))


def scan_velocities(
    gathers: Seismic, midpoints: Midpoints, number: int, settings: ScanSettings, progress: Progress = SILENT
) -> VelocityScan:
    """Of the supergather about one CMP."""
    traces = _supergather(midpoints, number, settings)
    return _scan(gathers, settings, traces, midpoints.offset_m[traces], progress)


def _supergather(midpoints: Midpoints, number: int, settings: ScanSettings) -> Ints:
    """Its traces, in order of offset."""
    bins, size = midpoints.bins(), settings.supergather or usual_size(midpoints)
    traces = midpoints.traces(np.flatnonzero(np.abs(bins - bins[number]).max(axis=1) <= size // 2 + 0.01))
    traces = traces[np.argsort(midpoints.offset_m[traces], kind="stable")]
    return traces[:: 1 + len(traces) // _MOST_SCANNED_TRACES]


def _scan(
    gathers: Seismic, settings: ScanSettings, numbers: Ints, offset_m: Floats, progress: Progress
) -> VelocityScan:
    if settings.fastest_m_s <= settings.slowest_m_s:
        raise InputError("The fastest velocity", Flag("--fastest"), " must be above the slowest.")
    traces, axis = gathers.read(numbers), gathers.time_axis
    if (live := is_live(traces)).any():
        traces, offset_m = traces[live], offset_m[live]
    trials_m_s = np.linspace(settings.slowest_m_s, settings.fastest_m_s, _TRIALS)
    panel = semblance(traces, axis, offset_m, trials_m_s, progress)
    unmoved = semblance(traces, axis, offset_m, np.array([np.inf]))
    return VelocityScan(traces, axis, offset_m, panel, bool(unmoved.strength.max() > panel.strength.max()))


def _pick(gathers: Seismic, settings: ScanSettings, block: tuple[Ints, Floats]) -> list[Pick]:
    scan = _scan(gathers, settings, *block, SILENT)
    return [] if scan.is_flat else scan.semblance.picks()


def spread_cmps(midpoints: Midpoints, step: int | None = None) -> Ints:
    """Evenly spaced CMPs, without the ends of the survey, where the fold is too low to show moveout."""
    excess = len(midpoints) / _MOST_PLACES
    usual = max(int(excess**0.5 if midpoints.places.layout is Layout.CUBE else excess), _USUAL_STEP)
    numbers = midpoints.every(step or usual)
    return numbers[midpoints.fold[numbers] >= midpoints.fold[numbers].max() / 3]


def _named(midpoints: Midpoints, names: tuple[str, ...]) -> Ints:
    known = {name: number for number, name in enumerate(midpoints.names())}
    if unknown := [name for name in names if name not in known]:
        first, *_, last = [*known, *known]
        raise InputError(
            f"There is no CMP “{unknown[0]}”", Flag("--cmp"), f". They run from {first} to {last}."
        )
    return np.array([known[name] for name in names])


def _describe(table: Table) -> list[str]:
    time_ms, rms_m_s = table.numbers("time_ms"), table.numbers("vrms_m_s")
    return [
        f"{len(table)} picks from {time_ms.min():,.0f} to {time_ms.max():,.0f} ms, "
        f"of {rms_m_s.min():,.0f} to {rms_m_s.max():,.0f} m/s."
    ]


PICK_VELOCITY = Workflow(
    "pick-velocity",
    "Pick velocities",
    "Pick RMS velocities on the semblance of supergathers.",
    (Input("gathers", "Gathers", GATHERS),),
    PickVelocitySettings,
    pick_velocity,
    {".csv": write_table},
    describe=_describe,
)
