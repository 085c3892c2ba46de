"""The CMP stack of gathers."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.conditioning.lazy import Conditioning
from qdesk.core.data.seismic import ArraySeismic, Seismic
from qdesk.core.errors import InputError
from qdesk.core.gathers.moveout import balance, sums_after_nmo
from qdesk.core.gathers.sorting import sort_midpoints
from qdesk.core.gathers.supergathers import Supergathers
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.core.velocity.model import VelocityModel
from qdesk.io.segy import write_segy
from qdesk.workflows.engine.blocks import Execution, map_blocks
from qdesk.workflows.gathers.conditioning import condition
from qdesk.workflows.gathers.conditioning_notes import chosen_conditioning
from qdesk.workflows.gathers.conditioning_settings import ConditioningSettings, conditioning_option
from qdesk.workflows.gathers.nmo import is_nmo_applied, nmo_option
from qdesk.workflows.gathers.settings import stretch_option
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.kinds import GATHERS
from qdesk.workflows.workflow import Input, Workflow

_CMPS_PER_BLOCK = 40
_MOST_BYTES = 4e9
_NOTABLE_STRETCH = 15


@stored("cmp-stack-settings")
@dataclass(frozen=True)
class StackSettings:
    max_stretch: float = stretch_option("Stack", advanced=False)
    balance: bool = option(
        False,
        "Balance the traces",
        "Give each trace a slow automatic gain before it is stacked. It clears noisy land data and keeps "
        "their spectra, but not their amplitudes.",
        section="Stack",
    )
    nmo: str | None = nmo_option("Stack")
    conditioning: ConditioningSettings = conditioning_option()  # noqa: RUF009
    execution: Execution = option(Execution(), "Execution", "Where the work runs.")


@stored("cmp-stack")
@dataclass(frozen=True, eq=False, kw_only=True)
class CmpStack(ArraySeismic):
    """A trace for each CMP."""

    fold: Ints
    conditioning: Conditioning


def stack_gathers(
    gathers: Seismic,
    velocity: VelocityModel,
    settings: StackSettings = StackSettings(),
    progress: Progress = SILENT,
) -> CmpStack:
    """The mean of each CMP's conditioned traces after NMO."""
    axis, midpoints = gathers.time_axis, sort_midpoints(gathers.geometry)
    if (size := 4.0 * len(midpoints) * axis.count) > _MOST_BYTES:
        raise InputError(
            f"The stack would take {size / 1e9:.1f} GB of memory, and the limit is {_MOST_BYTES / 1e9:.0f}. "
            "Stack the survey in parts."
        )
    warnings = velocity.warnings + velocity.check_covers(midpoints.places, axis.values()[-1])
    flat, notes = is_nmo_applied(settings.nmo, gathers, midpoints, velocity)
    gathers = condition(
        gathers,
        settings.conditioning,
        settings.execution,
        progress.part(0, 0.4),
        flat=flat,
        keep_amplitudes=True,
        midpoints=midpoints,
    )
    source = Supergathers(gathers, midpoints, velocity, 1, flat, 1 + settings.max_stretch / 100)
    blocks = np.array_split(np.arange(len(midpoints)), -(-len(midpoints) // _CMPS_PER_BLOCK))
    parts = map_blocks(
        partial(_stack, source, settings.balance),
        blocks,
        settings.execution,
        progress.part(0.4, 1, "stacking"),
    )
    samples = np.empty((len(midpoints), axis.count), np.float32)
    for part, numbers in zip(parts, blocks, strict=True):
        samples[numbers] = part
    if not is_live(samples).any():
        raise InputError(
            "The stack is empty: every sample is muted or too stretched",
            Flag("--max-stretch"),
            ". Check the velocities and the offsets' unit.",
        )
    if settings.max_stretch > _NOTABLE_STRETCH:
        notes += (
            Message(
                "NMO stretch lowers the shallow frequencies of a stack. Q measured down this one reads too "
                "high there; for that, allow less stretch",
                Flag("--max-stretch"),
                ", or measure on the gathers.",
                weight=Weight.NOTE,
                remedy=Remedy(
                    f"Stretch {_NOTABLE_STRETCH}% at most", {"--max-stretch": str(_NOTABLE_STRETCH)}
                ),
            ),
        )
    warnings += notes + gathers.warnings
    return CmpStack(
        samples, axis, midpoints.places, warnings, fold=midpoints.fold, conditioning=gathers.conditioning
    )


def _stack(source: Supergathers, balanced: bool, numbers: Ints) -> Floats:
    axis, stacks = source.gathers.axis, []
    for traces, offset_m, rms_m_s in source.each(numbers):
        traces = balance(traces, axis) if balanced and len(traces) else traces
        total, *_, fold = sums_after_nmo(traces, axis, offset_m, rms_m_s, source.most_stretch)
        stacks.append(total / np.maximum(fold, 1))
    return np.array(stacks) * np.float32(1 if balanced else source.gathers.conditioning.amplitude)


def _write(result: CmpStack, path: Path) -> tuple[str, ...]:
    return write_segy(result, path, "CMP stack")


STACK_GATHERS = Workflow(
    "stack",
    "Stack",
    "Condition the gathers, apply NMO and stack each CMP.",
    (Input("gathers", "Gathers", GATHERS), Input("velocity", "Velocity", VELOCITY, "--velocity")),
    StackSettings,
    stack_gathers,
    {".sgy": _write},
    describe=lambda stack: [
        f"A stack of {stack.trace_count:,} CMPs. "
        f"The fold is {np.median(stack.fold):.0f}, and at most {stack.fold.max()}."
    ],
    chosen=lambda stack: chosen_conditioning(stack.conditioning),
)
