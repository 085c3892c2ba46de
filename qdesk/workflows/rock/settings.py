"""The settings of a well's attenuation logs."""

from dataclasses import dataclass

from qdesk.core.messages import Flag, Message
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.lithology import SHALE_CLAY
from qdesk.core.rock.zones import (
    AS_LOGGED,
    DEFAULT_SW,
    FLUID_LABELS,
    ZONE_FLUIDS,
)
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.rock.material_settings import FluidSettings, MineralSettings, well_has
from qdesk.workflows.rock.water_settings import WaterSettings

_SUBSTITUTION, _RESERVOIR, _CLASSES = "Substitution", "Reservoir", "Probabilities"


@stored("rock-loss")
@dataclass(frozen=True)
class LossSettings:
    background: float = option(
        0.01,
        "Background 1/Q",
        "P-wave loss of the brine-filled rock from other causes.",
        above=0,
        maximum=0.5,
    )
    window: float = option(
        15.0, "Layering window", "Depth over which beds exchange fluid.", unit="m", above=0, maximum=1000
    )
    frequency: float = option(
        30.0, "Frequency", "Frequency of the critical patch size and the patchy loss.", unit="Hz", above=0
    )
    patch_size: float | None = option(
        None,
        "Patch size",
        "Size of the brine patches; the critical size gives the greatest loss.",
        unit="m",
        above=0,
        maximum=10_000,
        unset="critical",
    )


@stored("logs-settings")
@dataclass(frozen=True)
class LogsSettings:
    fluid: str = option(
        AS_LOGGED,
        "Fluid",
        "The fluid to put in reservoir rock wherever no zone names one.",
        choices=ZONE_FLUIDS,
        choice_labels=FLUID_LABELS,
        section=_SUBSTITUTION,
    )
    sw: float | None = option(
        None,
        "Water saturation",
        f"Sw after substitution, never below the irreducible; automatic is {DEFAULT_SW} with oil or gas.",
        minimum=0,
        maximum=1,
        slider=(0, 1),
        section=_SUBSTITUTION,
        applies=lambda settings, data: settings.fluid != "brine",
    )
    swirr: float | None = option(
        None,
        "Irreducible Sw",
        "Water that cannot move; automatic is Timur's from permeability, or else 0.1.",
        section=_RESERVOIR,
        advanced=True,
        minimum=0,
        maximum=1,
    )
    in_place: str = option(
        "auto",
        "Hydrocarbon in place",
        "What fills the pores where the well's own Sw is below 1; auto judges by density and neutron.",
        choices=("auto", *FLUID_NAMES[1:]),
        section=_RESERVOIR,
        advanced=True,
    )
    porosity: float | None = option(
        None,
        "Porosity",
        "One porosity for the whole well, in place of its curves.",
        above=0,
        maximum=0.9,
        section=_RESERVOIR,
        advanced=True,
    )
    predict_gaps: bool = option(
        False,
        "Predict in gaps",
        "Where a curve is null, predict it as if the well lacked it; the curve PREDICTED marks those depths.",
        advanced=True,
        section=_RESERVOIR,
    )
    classify: bool = option(
        False,
        "Fluid probabilities",
        "Add the probability of brine, oil and gas at each depth, by the modelled logs.",
        advanced=True,
        section=_CLASSES,
    )
    spread: float = option(
        0.1,
        "Parameter spread",
        "Relative standard deviation of porosity and moduli, for the probabilities.",
        minimum=0,
        maximum=0.5,
        section=_CLASSES,
        applies=lambda settings, data: settings.classify,
        advanced=True,
    )
    clay_cutoff: float = option(
        SHALE_CLAY,
        "Clay cut-off",
        "Rock with more clay is no reservoir, and gets no oil or gas.",
        advanced=True,
        minimum=0,
        maximum=1,
        section=_RESERVOIR,
    )
    porosity_cutoff: float = option(
        0.06,
        "Porosity cut-off",
        "Rock with less porosity is no reservoir, and gets no oil or gas.",
        advanced=True,
        minimum=0,
        maximum=0.9,
        section=_RESERVOIR,
    )
    washout: float = option(
        50.0,
        "Washout",
        "Where the caliper exceeds the bit size by this much, the logs are not used; inf uses them all.",
        advanced=True,
        unit="mm",
        above=0,
        infinite=True,
        section=_RESERVOIR,
        applies=well_has("caliper"),
    )
    permeability: float | None = option(
        None,
        "Permeability",
        "One permeability for the whole well, in place of its curve.",
        unit="mD",
        section=_RESERVOIR,
        above=0,
        advanced=True,
    )
    substitution: str = option(
        "auto",
        "Equation",
        "Gassmann's equation or its Vp-only form; auto takes Vp-only where there is Vp but no Vs.",
        choices=("auto", "gassmann", "vp-only"),
        choice_labels={"gassmann": "Gassmann", "vp-only": "Gassmann on Vp alone"},
        section=_SUBSTITUTION,
        advanced=True,
    )
    zones: tuple[str, ...] = option(
        (),
        "Zones",
        Message(
            "Zones as TOP:BASE:FLUID:SW, separated by commas; TOP and BASE are metres, or names of tops",
            Flag("--tops"),
            ". FLUID may be or include a lithology: limestone, gas+dolomite.",
        ),
        unset="none",
        in_form=False,
    )
    polygons: tuple[str, ...] = option(
        (),
        "Polygons",
        "Crossplot polygons as FLUID:XCURVE:YCURVE:X1:Y1:X2:Y2:X3:Y3…, separated by commas; they make "
        "the curve CLASS.",
        unset="none",
        in_form=False,
    )
    water: WaterSettings = option(
        WaterSettings(),
        "Saturation",
        "Where the water saturation comes from.",
        applies=well_has("resistivity"),
    )
    minerals: MineralSettings = option(MineralSettings(), "Minerals", "The solid rock.", advanced=True)
    fluids: FluidSettings = option(FluidSettings(), "Fluids", "The pore fluids.", advanced=True)
    loss: LossSettings = option(LossSettings(), "Loss model", "The attenuation model.", advanced=True)
