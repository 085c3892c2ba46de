"""What can serve as a Q model."""

import dataclasses
from typing import Any

from qdesk.core.attenuation import SONIC_FREQUENCY_HZ
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.modelling.layers import Layers
from qdesk.core.qmodel.model import QModel
from qdesk.core.qmodel.shadows import holds_shadows
from qdesk.core.qmodel.tables import holds_q_model, model_of_layers, model_of_table
from qdesk.core.qmodel.volumes import LARGEST_INV_Q, model_of_volume
from qdesk.core.shadows.result import Shadows
from qdesk.workflows.kinds import Kind, heading_of, table_of
from qdesk.workflows.modelling.layer_table import ROCK_COLUMNS, layers_of_table

_SHEAR_COLUMNS = {"qs": "q", "inv_qs": "inv_q", "inv_qs_low": "inv_q_low", "inv_qs_high": "inv_q_high"}


def _is_layer_table(value: Any) -> bool:
    return isinstance(value, Table) and value.has(*ROCK_COLUMNS, "qp")


def _accepts(value: Any) -> bool:
    if isinstance(value, QModel | Seismic) or _is_layer_table(value):
        return True
    table = heading_of(value)
    return table is not None and holds_q_model(table)


def _suits(value: Any) -> bool:
    """Tells a volume of 1/Q from one of amplitudes, which swing about zero, by its middle trace."""
    if not isinstance(value, Seismic):
        return True
    middle = value.trace_count // 2
    trace = value.read(slice(middle, middle + 1))
    return bool(abs(trace).max() <= LARGEST_INV_Q and trace.sum() > 0.3 * abs(trace).sum())


def as_q_model(value: Any) -> QModel:
    """The Q model of a table, of any result that has one, or of a volume of 1/Q."""
    if isinstance(value, QModel):
        return value
    if isinstance(value, Seismic):
        return model_of_volume(value)
    if _is_layer_table(value):
        layers = layers_of_table(value, SONIC_FREQUENCY_HZ)
        return model_of_layers(layers, layers.inv_qp)
    if (table := table_of(value)) is None or not holds_q_model(table):
        raise InputError(f"This is not {Q_MODEL.noun}.")
    return model_of_table(table)


def _is_shadows(value: Any) -> bool:
    return isinstance(value, Shadows) or (isinstance(value, Table) and holds_shadows(value))


def _as_shadows(value: Shadows | Table) -> Table:
    return value.outlines() if isinstance(value, Shadows) else value


def _or_shadows(kind: Kind) -> Kind:
    """Shadows stay a table until the survey is known. The window has an input of their own for them."""
    return dataclasses.replace(
        kind,
        accepts=lambda value: _is_shadows(value) or kind.accepts(value),
        convert=lambda value: _as_shadows(value) if _is_shadows(value) else kind.convert(value),
        suits=lambda value: not _is_shadows(value) and kind.suits(value),
    )


def _as_model_or_layers(value: Any) -> QModel | Layers:
    return layers_of_table(value, SONIC_FREQUENCY_HZ) if _is_layer_table(value) else as_q_model(value)


def _as_qs_model(value: Any) -> QModel:
    """From the S-wave columns of a table that has them, and otherwise from its only Q."""
    table = None if isinstance(value, QModel | Seismic) or _is_layer_table(value) else table_of(value)
    if table is not None and (table.has("inv_qs") or table.has("qs")):
        shear = {name: table.columns[own] for own, name in _SHEAR_COLUMNS.items() if table.has(own)}
        others = {name: each for name, each in table.columns.items() if name not in _SHEAR_COLUMNS.values()}
        return model_of_table(Table(others | shear))
    if isinstance(layers := _as_model_or_layers(value), QModel):
        return layers
    assert layers.inv_qs is not None
    return model_of_layers(layers, layers.inv_qs)


Q_MODEL = Kind(
    "a Q model (a table of top_ms and q or of layers, a Q result, or a volume of 1/Q)",
    _accepts,
    as_q_model,
    "q_model",
    _suits,
)
QS_MODEL = dataclasses.replace(Q_MODEL, convert=_as_qs_model)
# A table of layers also brings its velocities and its Qs.
Q_MODEL_OR_LAYERS = _or_shadows(dataclasses.replace(Q_MODEL, convert=_as_model_or_layers))
Q_RESULT = _or_shadows(Q_MODEL)
SHADOWS = Kind("the bodies or the outlines of a search for shadows", _is_shadows, _as_shadows, "table")
