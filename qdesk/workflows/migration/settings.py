"""The choices of a migration."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qdesk.core.messages import Flag, Message
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.gathers.conditioning_settings import ConditioningSettings, conditioning_option
from qdesk.workflows.gathers.nmo import nmo_option


def _has_q_model(settings: Any, data: Mapping[str, Any]) -> bool:
    return data.get("q_model") is not None


@stored("migration-settings")
@dataclass(frozen=True)
class MigrationSettings:
    max_depth_m: float | None = option(
        None,
        "Deepest",
        "The depth of the image.",
        unit="m",
        flag="--max-depth",
        above=0,
        maximum=100_000,
        unset="record's end",
        section="Image",
    )
    depth_step_m: float | None = option(
        None,
        "Depth step",
        "Automatic keeps the highest frequency at the lowest velocity.",
        unit="m",
        flag="--depth-step",
        minimum=0.001,
        maximum=60,
        section="Image",
    )
    aperture_m: float | None = option(
        None,
        "Aperture",
        "How far each trace spreads from its midpoint. Automatic is 0.6 of the image's depth.",
        unit="m",
        flag="--aperture",
        above=0,
        maximum=100_000,
        section="Operator",
    )
    max_gain_db: float = option(
        40.0,
        "Gain limit",
        "The most that compensation raises any frequency.",
        unit="dB",
        flag="--max-gain",
        minimum=0,
        maximum=80,
        section="Compensation",
        applies=_has_q_model,
    )
    mode: str = option(
        "both",
        "Compensate",
        "Which effects of Q are undone.",
        choices=("both", "amplitude", "phase"),
        section="Compensation",
        applies=_has_q_model,
        choice_labels={"both": "Amplitude and phase", "amplitude": "Amplitude only", "phase": "Phase only"},
    )
    compare: bool = option(
        False,
        "Also without Q",
        "With a Q model, make the uncompensated image too. The command writes it as IMAGE-without-q.sgy.",
        section="Compensation",
        applies=_has_q_model,
    )
    reference_hz: float | None = option(
        None,
        "Reference",
        "The frequency that travels at the model's velocity.",
        unit="Hz",
        flag="--reference",
        minimum=0.1,
        maximum=1e6,
        unset="Nyquist",
        advanced=True,
        section="Compensation",
        applies=_has_q_model,
    )
    max_dip_deg: float = option(
        70.0,
        "Steepest dip",
        "The steepest reflector that is imaged.",
        unit="°",
        flag="--max-dip",
        minimum=5,
        maximum=90,
        advanced=True,
        section="Operator",
    )
    max_angle_deg: float = option(
        50.0,
        "Widest angle",
        "Reflections at a wider angle of incidence are muted, for their stretch.",
        unit="°",
        flag="--max-angle",
        minimum=5,
        maximum=90,
        advanced=True,
        section="Operator",
    )
    anti_alias: float = option(
        1.0,
        "Anti-aliasing",
        "The length of the filter, in time steps between neighbouring CMPs. 0 is none.",
        minimum=0,
        maximum=4,
        advanced=True,
        section="Operator",
    )
    max_frequency_hz: float | None = option(
        None,
        "Highest frequency",
        "Automatic is a little above where the signal sinks into the noise.",
        unit="Hz",
        flag="--max-frequency",
        minimum=1,
        advanced=True,
        section="Operator",
    )
    time_power: float = option(
        0.0,
        "Spreading gain",
        Message("Above 0, the same as removing spreading", Flag("--spreading"), "."),
        minimum=0,
        maximum=3,
        advanced=True,
        in_form=False,
    )
    offset_classes: int | None = option(
        None,
        "Offsets in a gather",
        "The traces of each image gather. Automatic is the fold, up to 24.",
        minimum=1,
        maximum=500,
        advanced=True,
        section="Image",
    )
    gather_step: int | None = option(
        None,
        "Gather every",
        "The distance between image gathers. Automatic keeps them under 20 MB.",
        unit="CMPs",
        minimum=1,
        maximum=1_000_000,
        advanced=True,
        section="Image",
    )
    table_step_m: float | None = option(
        None,
        "Table step",
        "The grid of the travel-time and t* tables. Automatic is five depth steps; in 3-D, ten or more.",
        unit="m",
        flag="--table-step",
        minimum=0.01,
        maximum=2000,
        advanced=True,
        section="Operator",
    )
    cmp_spacing_m: float | None = option(
        None,
        "CMP spacing",
        "The distance from one CDP number to the next, in place of the coordinates.",
        unit="m",
        flag="--cmp-spacing",
        minimum=0.01,
        maximum=2000,
        unset="from the headers",
        advanced=True,
        section="Operator",
    )
    nmo: str | None = nmo_option("Operator")
    conditioning: ConditioningSettings = conditioning_option()  # noqa: RUF009
    execution: Execution = option(Execution(), "Execution", "Where the work runs.")
