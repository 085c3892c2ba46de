"""The options of compensation."""

from dataclasses import dataclass

from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.engine.blocks import Execution


@stored("compensation-settings")
@dataclass(frozen=True)
class CompensationSettings:
    q: float | None = option(
        None,
        "Q",
        "One Q for all the data, in place of a Q model; inf changes nothing.",
        above=0,
        infinite=True,
        slider=(10, 1000),
        unset="model",
    )
    q_scale: float = option(
        1.0,
        "Q times",
        "Multiplies every Q, to see what its uncertainty does to the data.",
        minimum=0.01,
        maximum=100,
        slider=(0.25, 4),
    )
    mode: str = option(
        "both",
        "Correct",
        "What to correct. Phase alone lifts no noise.",
        choices=("both", "amplitude", "phase"),
    )
    max_gain: float = option(
        30.0,
        "Gain limit",
        "No frequency, and so no noise, is lifted by more than this.",
        unit="dB",
        minimum=0,
        maximum=120,
        slider=(0, 60),
    )
    gain_from_noise: bool = option(
        False,
        "Limit by noise",
        "Lower the gain limit locally, to where the signal that neighbouring traces share sinks under noise.",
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
    )
    from_time: float | None = option(
        None,
        "From time",
        "Count the loss from this two-way time, or from this far under the start horizon.",
        unit="ms",
        unset="zero",
    )
    dispersion: str = option(
        "futterman",
        "Dispersion",
        "How velocity depends on frequency. The laws part only where Q is under about 20.",
        choices=("futterman", "kjartansson"),
        advanced=True,
    )
    forward: bool = option(False, "Attenuate", "Apply the loss, instead of undoing it.", advanced=True)
    qs: float | None = option(
        None,
        "Qs",
        "One Q for S waves, in place of a Qs model.",
        above=0,
        infinite=True,
        unset="none",
        advanced=True,
    )
    wave: str | None = option(
        None,
        "Wave",
        "What the traces hold; by-component is PP on the vertical and PS on the horizontals. Automatic is "
        "by-component where the headers name components and a Qs is known, PS for other data given a Qs, "
        "and otherwise PP.",
        choices=("pp", "ps", "ss", "by-component"),
        advanced=True,
    )
    vp_vs: float = option(
        2.0,
        "Vp/Vs",
        "Shares the time of a converted wave between its legs, unless a table of layers gives Vs.",
        above=1,
        maximum=20,
        advanced=True,
    )
    nmo: str | None = option(
        None,
        "NMO",
        "Whether gathers have had NMO applied. Finding out, and allowing for it, needs velocities.",
        choices=("applied", "absent"),
        advanced=True,
    )
    vsp_field: str = option(
        "up",
        "VSP field",
        "What follows the first break of a VSP: reflections from below (also for the total field), or "
        "downgoing multiples.",
        choices=("up", "down"),
        advanced=True,
    )
    extend_model: bool = option(
        False,
        "Extend the model",
        "Where the Q model or the start horizon does not cover the data, use its nearest edge.",
        advanced=True,
    )
    resume: bool = option(
        True, "Resume", "Go on from where the same job was interrupted, if it was.", advanced=True
    )
    execution: Execution = option(Execution(), "Execution", "Where the work runs.", advanced=True)
