"""The options of compensation."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qdesk.core.data.seismic import Layout
from qdesk.core.data.table import Table
from qdesk.core.settings import Applies, option
from qdesk.core.stored import stored
from qdesk.workflows.engine.blocks import Execution


def is_layout(*layouts: Layout) -> Applies:
    """An option applies to traces of these layouts, and while no traces are chosen."""
    return lambda settings, data: data.get("seismic") is None or data["seismic"].geometry.layout in layouts


def has_s_waves(settings: Any, data: Mapping[str, Any]) -> bool:
    """Whether a Qs is given, or a table of layers may bring one."""
    has_layers = isinstance(model := data.get("q_model"), Table) and model.has("qs")
    return has_layers or any(each is not None for each in (settings.qs, settings.wave, data.get("qs_model")))


def _lifts(settings: Any, data: Mapping[str, Any]) -> bool:
    return settings.mode != "phase" and not settings.forward


def _moves(settings: Any, data: Mapping[str, Any]) -> bool:
    return settings.mode != "amplitude"


def _has_extent(settings: Any, data: Mapping[str, Any]) -> bool:
    return any(data.get(name) is not None for name in ("q_model", "qs_model", "horizon"))


@dataclass(frozen=True)
class FilterSettings:
    """All that decides the compensated samples."""

    q: float | None = option(
        None,
        "Q",
        "One Q for all the data, in place of a Q model; inf changes nothing.",
        above=0,
        infinite=True,
        slider=(10, 1000),
        unset="model",
        section="Q",
    )
    q_scale: float = option(
        1.0,
        "Q times",
        "Multiplies every Q, to see what its uncertainty does to the data.",
        minimum=0.01,
        maximum=100,
        slider=(0.25, 4),
        section="Q",
    )
    mode: str = option(
        "both",
        "Correct",
        "What to correct. Phase alone lifts no noise.",
        choices=("both", "amplitude", "phase"),
        section="Filter",
        choice_labels={"both": "Amplitude and phase", "amplitude": "Amplitude", "phase": "Phase"},
    )
    max_gain: float = option(
        30.0,
        "Gain limit",
        "No frequency, and so no noise, is lifted by more than this.",
        unit="dB",
        minimum=0,
        maximum=120,
        slider=(0, 60),
        section="Filter",
        applies=_lifts,
    )
    gain_from_noise: bool = option(
        False,
        "Limit by noise",
        "Lower the gain limit locally, to where the signal that neighbouring traces share sinks under noise.",
        section="Filter",
        applies=_lifts,
    )
    reference: float | None = option(
        None,
        "Reference",
        "The frequency whose arrival times are kept. At Nyquist, events move up; at the dominant frequency "
        "they stay where they are.",
        unit="Hz",
        minimum=0.1,
        maximum=1e7,
        unset="Nyquist",
        section="Filter",
        applies=_moves,
    )
    from_time: float | None = option(
        None,
        "From time",
        "Count the loss from this two-way time, or from this far under the start horizon.",
        unit="ms",
        unset="zero",
        section="Q",
    )
    dispersion: str = option(
        "futterman",
        "Dispersion",
        "How velocity depends on frequency. The laws part only where Q is under about 20.",
        choices=("futterman", "kjartansson"),
        advanced=True,
        section="Filter",
        choice_labels={"futterman": "Futterman", "kjartansson": "Kjartansson"},
    )
    forward: bool = option(
        False, "Attenuate", "Apply the loss, instead of undoing it.", advanced=True, section="Filter"
    )
    qs: float | None = option(
        None,
        "Qs",
        "One Q for S waves, in place of a Qs model.",
        above=0,
        infinite=True,
        unset="none",
        advanced=True,
        section="Waves",
    )
    wave: str | None = option(
        None,
        "Wave",
        "What the traces hold; by-component is PP on the vertical and PS on the horizontals. Automatic is "
        "by-component where the headers name components and a Qs is known, PS for other data given a Qs, "
        "and otherwise PP.",
        choices=("pp", "ps", "ss", "by-component"),
        advanced=True,
        section="Waves",
        applies=has_s_waves,
        choice_labels={"pp": "PP", "ps": "PS", "ss": "SS", "by-component": "By component"},
    )
    vp_vs: float = option(
        2.0,
        "Vp/Vs",
        "Shares the time of a converted wave between its legs, unless a table of layers gives Vs.",
        above=1,
        maximum=20,
        advanced=True,
        section="Waves",
        applies=has_s_waves,
    )
    nmo: str | None = option(
        None,
        "NMO",
        "Whether gathers have had NMO applied. Finding out, and allowing for it, needs velocities.",
        choices=("applied", "absent"),
        advanced=True,
        section="Waves",
        applies=is_layout(Layout.GATHERS),
        choice_labels={"applied": "Applied", "absent": "Not applied"},
    )
    vsp_field: str = option(
        "up",
        "VSP field",
        "What follows the first break of a VSP: reflections from below (also for the total field), or "
        "downgoing multiples.",
        choices=("up", "down"),
        advanced=True,
        section="Waves",
        applies=is_layout(Layout.VSP),
        choice_labels={"up": "Upgoing or total", "down": "Downgoing"},
    )
    extend_model: bool = option(
        False,
        "Extend the model",
        "Where the Q model or the start horizon does not cover the data, use its nearest edge.",
        advanced=True,
        section="Q",
        applies=_has_extent,
    )


@stored("compensation-settings")
@dataclass(frozen=True)
class CompensationSettings(FilterSettings):
    resume: bool = option(
        True,
        "Resume",
        "Go on from where the same job was interrupted, if it was.",
        advanced=True,
        section="Execution",
    )
    execution: Execution = option(Execution(), "Execution", "Where the work runs.", advanced=True)
