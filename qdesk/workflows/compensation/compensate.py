"""Inverse Q filtering of a whole file."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qdesk.core.compensation.lazy import CompensatedSeismic
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import ArraySeismic, Layout, Seismic
from qdesk.core.data.table import Table
from qdesk.core.modelling.layers import Layers
from qdesk.core.progress import SILENT, Progress
from qdesk.core.qmodel.model import QModel
from qdesk.core.velocity.model import VelocityModel
from qdesk.workflows.compensation.compensator import Compensator
from qdesk.workflows.compensation.kinds import Q_MODEL_OR_LAYERS, QS_MODEL, SHADOWS
from qdesk.workflows.compensation.settings import CompensationSettings, FilterSettings, has_s_waves, is_layout
from qdesk.workflows.engine.streaming import stream_segy
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.kinds import HORIZON, SEISMIC
from qdesk.workflows.workflow import Input, Workflow


def compensate(
    seismic: Seismic,
    output: Path | None,
    settings: CompensationSettings,
    progress: Progress = SILENT,
    **models: Any,
) -> Seismic:
    """The compensated traces with their input's headers: written as SEG-Y, or with no output in memory."""
    traces = compensated(seismic, settings, **models)
    return write_traces(traces, traces, output, _note(settings), settings, progress)


def compensated(
    seismic: Seismic,
    settings: FilterSettings,
    q_model: QModel | Layers | Table | None = None,
    qs_model: QModel | None = None,
    horizon: Horizon | None = None,
    velocity: VelocityModel | None = None,
    shadows: Table | None = None,
) -> CompensatedSeismic:
    return Compensator(seismic, horizon, velocity).traces(settings, q_model, qs_model, shadows)


def write_traces(
    traces: Seismic,
    compensation: CompensatedSeismic,
    output: Path | None,
    note: str,
    settings: CompensationSettings,
    progress: Progress,
) -> Seismic:
    """Stream traces that come of a compensation, and hand its warnings on."""
    path = None if output is None else Path(output)
    written = stream_segy(
        traces, compensation.source, path, note, settings.execution, progress, settings.resume
    )
    if isinstance(written, ArraySeismic):
        return dataclasses.replace(written, warnings=compensation.warnings)
    written.warnings = compensation.warnings + written.warnings
    return written


def _note(settings: CompensationSettings) -> str:
    q = "Q model" if settings.q is None else f"Q {settings.q:g}"
    q += "" if settings.q_scale == 1 else f" x {settings.q_scale:g}"
    reference = "Nyquist" if settings.reference is None else f"{settings.reference:g} Hz"
    if settings.forward:
        return f"Qdesk attenuation: {q}, {settings.mode}, reference {reference}"
    return f"Qdesk inverse Q: {q}, {settings.mode}, limit {settings.max_gain:g} dB, reference {reference}"


def _needs_velocity(settings: Any, data: Mapping[str, Any]) -> bool:
    """On a stack it only puts a model in depth into time, or shares out a converted wave's time."""
    is_stack = is_layout(Layout.LINE, Layout.CUBE)(settings, data)
    return not is_stack or data.get("q_model") is not None or has_s_waves(settings, data)


COMPENSATE = Workflow(
    "compensate",
    "Compensate",
    "Undo the loss of amplitude and the dispersion that Q has caused.",
    (
        Input("seismic", "Seismic", SEISMIC),
        Input("q_model", "Q model", Q_MODEL_OR_LAYERS, "--q-model", optional=True),
        Input(
            "shadows",
            "Shadows",
            SHADOWS,
            "--shadows",
            optional=True,
            applies=is_layout(Layout.LINE, Layout.CUBE, Layout.GATHERS),
        ),
        Input("horizon", "Start horizon", HORIZON, "--from-horizon", optional=True),
        Input("velocity", "Velocity", VELOCITY, "--velocity", optional=True, applies=_needs_velocity),
        Input("qs_model", "Qs model", QS_MODEL, "--qs-model", optional=True),
    ),
    CompensationSettings,
    compensate,
    streams=True,
)
