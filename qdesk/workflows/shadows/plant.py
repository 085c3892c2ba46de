"""Puts a body of known Q into real data."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import require_stack
from qdesk.core.messages import Flag, Message
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.shadows.planting import PlantedBody, PlantedStack
from qdesk.core.stored import stored
from qdesk.core.velocity.model import VelocityModel
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.engine.streaming import stream_segy
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.horizons.track import trace_named
from qdesk.workflows.kinds import seismic_kind
from qdesk.workflows.tomography.planting import planted_gathers
from qdesk.workflows.workflow import Input, Workflow

MOST_T_STAR_S = 0.2


@dataclass(frozen=True, kw_only=True)
class BodySettings:
    at: tuple[float, ...] = option(
        (),
        "Place",
        "The middle of the body's top: CDP,MS, or INLINE,CROSSLINE,MS in a cube.",
        unset="none",
        required=True,
        section="Body",
    )
    width: float = option(
        50.0,
        "Width",
        "The width at half of the full loss; in a cube, the diameter of a disc.",
        unit="traces",
        minimum=1,
        maximum=1e6,
        required=True,
        section="Body",
    )
    thickness: float = option(
        140.0, "Thickness", "In two-way time.", unit="ms", above=0, maximum=1e5, required=True, section="Body"
    )
    q: float = option(
        20.0,
        "Q",
        "Its loss adds to the rock's own: the excess t* is the thickness over Q.",
        minimum=1,
        slider=(5, 200),
        required=True,
        section="Body",
    )

    def top_s(self, seismic: Seismic) -> float:
        """Checked, with the size of the loss."""
        if len(self.at) < 2:
            raise InputError("The place", Flag("--at"), " needs CDP,MS or INLINE,CROSSLINE,MS.")
        first_ms, last_ms = 1e3 * seismic.times_s[[0, -1]]
        if not min(first_ms, 0) <= self.at[-1] < last_ms:
            raise InputError(
                "The place",
                Flag("--at"),
                f" is at {self.at[-1]:g} ms, and the traces run from {first_ms:g} to {last_ms:g} ms.",
            )
        if self.thickness / self.q > 1e3 * MOST_T_STAR_S:
            raise InputError(
                f"The body would add {self.thickness / self.q:.0f} ms of t*, which leaves no signal. Raise Q",
                Flag("--q"),
                f" to {self.thickness / MOST_T_STAR_S / 1e3:.3g} or more.",
            )
        return self.at[-1] / 1e3

    def body_in(self, stack: Seismic) -> PlantedBody:
        require_stack(stack.geometry)
        top_s = self.top_s(stack)
        centre = trace_named(stack.geometry, self.at[:-1], Message("place", Flag("--at")), ",MS")
        return PlantedBody(centre, top_s, self.width, self.thickness / 1e3, 1 / self.q)


@stored("plant-settings")
@dataclass(frozen=True, kw_only=True)
class PlantSettings(BodySettings):
    execution: Execution = option(Execution(), "Execution", "Where the work runs.")


def plant(
    seismic: Seismic,
    output: Path | None,
    settings: PlantSettings,
    progress: Progress = SILENT,
    velocity: VelocityModel | None = None,
) -> Seismic:
    planted: Seismic
    if seismic.geometry.layout is not Layout.GATHERS:
        planted = PlantedStack(seismic, settings.body_in(seismic))
    elif velocity is None:
        raise InputError(
            "A body is planted in gathers along rays, which need velocities", Flag("--velocity"), "."
        )
    else:
        top_s = settings.top_s(seismic)
        if len(settings.at) > 2:
            raise InputError("The place", Flag("--at"), " in gathers needs CDP,MS.")
        size = settings.width, settings.thickness / 1e3
        planted = planted_gathers(seismic, velocity, settings.at[0], top_s, *size, 1 / settings.q)
    place = ",".join(f"{each:g}" for each in settings.at)
    note = f"Qdesk planted Q {settings.q:g} at {place}: {settings.width:g} traces, {settings.thickness:g} ms"
    return stream_segy(planted, seismic, output, note, settings.execution, progress)


def _on_gathers(settings: Any, data: Mapping[str, Any]) -> bool:
    return data.get("seismic") is not None and data["seismic"].geometry.layout is Layout.GATHERS


PLANT = Workflow(
    "plant",
    "Plant a body",
    "Put a body of known Q into real data, to see whether it is found.",
    (
        Input(
            "seismic",
            "Seismic",
            seismic_kind("a line, a cube or gathers", Layout.LINE, Layout.CUBE, Layout.GATHERS),
        ),
        Input(
            "velocity", "Velocity", VELOCITY, "--velocity", optional=True, filled=True, applies=_on_gathers
        ),
    ),
    PlantSettings,
    plant,
    streams=True,
)
