"""The choices of `vsp-q`."""

from dataclasses import dataclass

from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.core.vsp.losses import METHOD_LABELS, METHODS, Joint, Method
from qdesk.core.vsp.settings import Preparation
from qdesk.workflows.modelling.layering import LayeringSettings


@stored("vsp-q-settings")
@dataclass(frozen=True)
class VspQSettings:
    method: Method = option(
        Joint(),
        "Method",
        "How loss is measured; joint fits all receivers at once.",
        variants=METHODS,
        choice_labels=METHOD_LABELS,
    )
    intervals: tuple[float, ...] = option(
        (),
        "Boundaries",
        "The depths that bound the intervals; by default where Q is seen to change.",
        unit="m",
    )
    sliding: float | None = option(
        None,
        "Sliding window",
        "Measure in overlapping intervals of this thickness instead.",
        unit="m",
        above=0,
        unset="off",
        advanced=True,
    )
    band: tuple[float, float] | None = option(
        None,
        "Band",
        "The lowest and highest frequency; by default from signal and noise.",
        unit="Hz",
        minimum=0,
    )
    converted: tuple[float, float] | None = option(
        None,
        "Shear wave",
        "DEPTH,MS of a point on an up- or downgoing shear wave, to measure Qs.",
        unit="m,ms",
        unset="none",
        applies=lambda settings, data: settings.converted is not None,
    )
    all_methods: bool = option(
        False, "Compare all methods", "Also measure by every other method.", advanced=True
    )
    uncorrected: bool = option(
        False,
        "Uncorrected",
        "Use the published formula on each interval's two end levels, without the bias correction.",
        advanced=True,
        applies=lambda settings, data: settings.uncorrected or not isinstance(settings.method, Joint),
    )
    preparation: Preparation = option(Preparation(), "Preparation", "From raw traces to windowed arrivals.")
    layering: LayeringSettings = option(
        LayeringSettings(),
        "Intrinsic Q",
        "How the logs split the loss.",
        advanced=True,
        section="Intrinsic Q",
        applies=lambda settings, data: data.get("logs") is not None,
    )
