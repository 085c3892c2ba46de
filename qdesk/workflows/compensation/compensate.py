"""Inverse Q filtering of a whole file."""

from pathlib import Path

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.modelling.layers import Layers
from qdesk.core.progress import SILENT, Progress
from qdesk.core.qmodel.model import QModel
from qdesk.core.velocity.model import VelocityModel
from qdesk.io.segy import SegyFile
from qdesk.workflows.compensation.compensator import Compensator
from qdesk.workflows.compensation.kinds import Q_MODEL_OR_LAYERS, QS_MODEL
from qdesk.workflows.compensation.settings import CompensationSettings
from qdesk.workflows.engine.streaming import stream_segy
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.kinds import HORIZON, SEISMIC
from qdesk.workflows.workflow import Input, Workflow


def compensate(
    seismic: Seismic,
    output: Path | None,
    settings: CompensationSettings,
    q_model: QModel | Layers | None = None,
    qs_model: QModel | None = None,
    horizon: Horizon | None = None,
    velocity: VelocityModel | None = None,
    progress: Progress = SILENT,
) -> SegyFile:
    """Write the compensated traces as SEG-Y, with their input's headers, and return that file."""
    if output is None:
        raise InputError("Compensation writes a SEG-Y file. Say where.")
    traces = Compensator(seismic, horizon, velocity).traces(settings, q_model, qs_model)
    written = stream_segy(
        traces, seismic, Path(output), _note(settings), settings.execution, progress, settings.resume
    )
    written.warnings = traces.warnings + written.warnings
    return written


def _note(settings: CompensationSettings) -> str:
    q = "Q model" if settings.q is None else f"Q {settings.q:g}"
    q += "" if settings.q_scale == 1 else f" x {settings.q_scale:g}"
    reference = "Nyquist" if settings.reference is None else f"{settings.reference:g} Hz"
    if settings.forward:
        return f"Qdesk attenuation: {q}, {settings.mode}, reference {reference}"
    return f"Qdesk inverse Q: {q}, {settings.mode}, limit {settings.max_gain:g} dB, reference {reference}"


COMPENSATE = Workflow(
    "compensate",
    "Compensate",
    "Undo the loss of amplitude and the dispersion that Q has caused.",
    (
        Input("seismic", "Seismic", SEISMIC),
        Input("q_model", "Q model", Q_MODEL_OR_LAYERS, "--q-model", optional=True),
        Input("horizon", "Start horizon", HORIZON, "--from-horizon", optional=True),
        Input("velocity", "Velocity", VELOCITY, "--velocity", optional=True),
        Input("qs_model", "Qs model", QS_MODEL, "--qs-model", optional=True),
    ),
    CompensationSettings,
    compensate,
    streams=True,
)
