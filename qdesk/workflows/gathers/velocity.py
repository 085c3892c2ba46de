"""Velocity as the input of a workflow."""

from typing import Any

from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.velocity.building import is_velocity_table, velocity_from_table, velocity_from_volume
from qdesk.core.velocity.model import VelocityModel
from qdesk.workflows.kinds import Kind


def _accepts(value: Any) -> bool:
    return isinstance(value, VelocityModel | Seismic) or (
        isinstance(value, Table) and is_velocity_table(value)
    )


def _convert(value: VelocityModel | Seismic | Table) -> VelocityModel:
    if isinstance(value, Table):
        return velocity_from_table(value)
    return velocity_from_volume(value) if isinstance(value, Seismic) else value


def _suits(value: Any) -> bool:
    """Seismic traces swing about zero; velocities never do."""
    if not isinstance(value, Seismic):
        return True
    middle = value.trace_count // 2
    return value.geometry.layout.is_stack and bool(value.read(slice(middle, middle + 1)).min() > 1)


VELOCITY = Kind(
    "velocities (columns time_ms, vrms_m_s or depth_m, velocity_m_s; or a SEG-Y volume)",
    _accepts,
    _convert,
    read_as="velocity",
    suits=_suits,
)
