"""Making a Q model: typed, between horizons or from a result; smoothed; and written out."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.positions import Positions, group_by_position
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.progress import SILENT, Progress
from qdesk.core.qmodel.coverage import horizon_times_s
from qdesk.core.qmodel.model import QModel
from qdesk.core.qmodel.shadows import with_shadows
from qdesk.core.qmodel.smoothing import smooth_in_time, smooth_sideways
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.compensation.kinds import Q_RESULT, SHADOWS
from qdesk.workflows.kinds import HORIZON, SEISMIC
from qdesk.workflows.saving import Q_MODEL_WRITERS
from qdesk.workflows.workflow import Input, Workflow


def _is_typed(settings: Any, data: Mapping[str, Any]) -> bool:
    return data.get("source") is None


@stored("q-model-settings")
@dataclass(frozen=True)
class QModelSettings:
    q: tuple[float, ...] = option(
        (),
        "Q",
        "The Q of each layer, from the top down; inf is lossless, as water is. Horizons bound one more layer "
        "than their number.",
        minimum=1,
        infinite=True,
        unset="from the result",
        section="Layers",
        applies=_is_typed,
    )
    tops: tuple[float, ...] = option(
        (),
        "Tops",
        "The two-way time at which each layer starts.",
        unit="ms",
        minimum=0,
        unset="the horizons",
        section="Layers",
        applies=lambda settings, data: _is_typed(settings, data) and not data.get("horizons"),
    )
    smooth_time: float = option(
        0.0,
        "Smooth in time",
        "The length of a running mean of 1/Q.",
        unit="ms",
        minimum=0,
        slider=(0, 1000),
        section="Smoothing",
    )
    smooth_traces: float = option(
        0.0,
        "Smooth sideways",
        "How many positions 1/Q is averaged over.",
        minimum=0,
        slider=(0, 200),
        section="Smoothing",
    )


def build_q_model(
    settings: QModelSettings,
    source: QModel | Table | None = None,
    horizons: tuple[Horizon, ...] = (),
    seismic: Seismic | None = None,
    shadows: Table | None = None,
    progress: Progress = SILENT,
) -> QModel:
    if isinstance(source, Table):
        source, shadows = None, source
    if shadows is not None and source is None and not settings.q:
        settings = dataclasses.replace(settings, q=(np.inf,))
    if source is not None and (settings.q or settings.tops or horizons):
        raise InputError(
            "Give either a result", Flag("--from"), ", or Q with tops or horizons, and not both."
        )
    if source is None and not settings.q:
        raise InputError(
            "Give the Q of each layer", Flag("--q"), ", or a result to take them from", Flag("--from"), "."
        )
    if horizons and settings.tops:
        raise InputError(
            "Bound the layers either by times", Flag("--tops"), " or by horizons, and not by both."
        )
    model = source or (_between(horizons, seismic, settings.q) if horizons else _layered(settings))
    progress.report(0.5, "smoothing")
    model = smooth_in_time(smooth_sideways(model, settings.smooth_traces), 1e-3 * settings.smooth_time)
    if shadows is None:
        return model
    if seismic is None:
        raise InputError("Shadows need the seismic", Flag("--seismic"), " that they were found on.")
    return with_shadows(model, shadows, seismic.geometry)


def _layered(settings: QModelSettings) -> QModel:
    tops_ms = settings.tops or (0.0,)
    if len(tops_ms) != len(settings.q):
        raise InputError(f"There are {len(settings.q)} Q and {len(settings.tops)} tops. Give a top for each.")
    return QModel.layered(1e-3 * np.array(tops_ms), list(settings.q))


def _between(horizons: tuple[Horizon, ...], seismic: Seismic | None, q: tuple[float, ...]) -> QModel:
    if seismic is None:
        raise InputError("Horizons need the seismic", Flag("--seismic"), " that they were picked on.")
    if len(q) != len(horizons) + 1:
        raise InputError(
            f"{len(horizons)} horizon(s) bound {len(horizons) + 1} layers, and {len(q)} Q are given. "
            "Give one above the first horizon, and one under each."
        )
    places = seismic.geometry.take(np.sort(group_by_position(seismic.geometry)[0]))
    picked = [horizon_times_s(horizon, places, extend=True) for horizon in horizons]
    top_s = np.column_stack([np.zeros(len(places)), *sorted((times for times, _ in picked), key=np.median)])
    warnings = tuple(note for _, notes in picked for note in notes)
    if (crossed := (np.diff(top_s) < 0).any(axis=1)).any():
        warnings += (
            f"The horizons cross at {crossed.sum():,} positions; the layer between pinches out there.",
        )
    positions = Positions.of(places) if len(places) > 1 else None
    return QModel(
        1 / np.array([q], dtype=float), np.maximum.accumulate(top_s, axis=1), None, positions, warnings
    )


BUILD_Q_MODEL = Workflow(
    "q-model",
    "Q model",
    "Make a Q model from typed layers, from horizons or from any Q result, and smooth it.",
    (
        Input("source", "Q result", Q_RESULT, "--from", optional=True),
        Input("horizons", "Horizons", HORIZON, "--horizon", optional=True, many=True),
        Input("seismic", "Seismic", SEISMIC, "--seismic", optional=True),
        Input("shadows", "Shadows", SHADOWS, "--shadows", optional=True),
    ),
    QModelSettings,
    build_q_model,
    Q_MODEL_WRITERS,
    describe=lambda model: [model.summary],
)
