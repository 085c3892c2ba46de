"""Loss and velocity of one rock against frequency and against saturation, by three mechanisms."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.data.table import Table, Tabular
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rock import mechanisms as models
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.mechanisms import PoreFluid, PorousRock
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.rock.curves import MODELLED_CAUTION, RockLogs
from qdesk.workflows.rock.typical import (
    ROCK_LOGS,
    TypedRock,
    by_flag,
    dry_rock,
    fluids_of,
    reservoir_samples,
    typical_rock,
)
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow

MECHANISM_LABELS = {"white": "White's patches", "biot": "Biot flow", "squirt": "Squirt flow"}
BANDS_HZ = {"Seismic": (8.0, 60.0), "VSP": (60.0, 250.0), "Sonic": (5e3, 25e3)}
_FREQUENCIES_HZ = np.geomspace(0.01, 1e8, 201)
_SATURATIONS = 1 - np.linspace(1, 0, 101) ** 2


@stored("mechanism-settings")
@dataclass(frozen=True)
class MechanismSettings:
    depths: tuple[float, float] | None = option(
        None,
        "Depths",
        "Top and base of the well's reservoir rock.",
        unit="m",
        unset="all",
        applies=lambda settings, data: data.get("logs") is not None,
    )
    fluid: str = option("gas", "Hydrocarbon", "What shares the pores with brine.", choices=FLUID_NAMES[1:])
    sw: float = option(
        0.8, "Water saturation", "For the curves against frequency.", minimum=0, maximum=1, slider=(0, 1)
    )
    frequency: float = option(
        30.0,
        "Frequency",
        "For the curves against saturation.",
        unit="Hz",
        minimum=0.01,
        maximum=1e8,
        slider=(1, 1e6),
    )
    permeability: float = option(
        100.0, "Permeability", "Of the rock.", unit="mD", minimum=1e-4, maximum=1e5, slider=(0.1, 1e4)
    )
    patch_size: float | None = option(
        None,
        "Patch size",
        "Half the distance between White's patches; automatic is the size that loses most at this frequency.",
        unit="m",
        minimum=1e-4,
        maximum=1000,
    )
    tortuosity: float | None = option(
        None,
        "Tortuosity",
        "For Biot flow; automatic is (1 + 1/porosity) / 2.",
        minimum=1,
        maximum=200,
        advanced=True,
    )
    crack_share: float = option(
        0.2,
        "Crack share",
        "For squirt flow: the share of the frame's softness that cracks give.",
        minimum=0.001,
        maximum=0.95,
        advanced=True,
    )
    crack_aspect: float = option(
        0.001,
        "Crack aspect ratio",
        "For squirt flow: a crack's thickness over its width.",
        minimum=1e-5,
        maximum=0.05,
        advanced=True,
    )
    rock: TypedRock = option(TypedRock(), "Rock", "The reservoir rock.", advanced=True)


@stored("mechanisms")
@dataclass(frozen=True, eq=False)
class Mechanisms(Tabular):
    by_frequency: Table
    by_saturation: Table
    settings: MechanismSettings
    chosen: dict[str, float]
    warnings: tuple[str, ...]

    def table(self) -> Table:
        parts = {"frequency": self.by_frequency, "saturation": self.by_saturation}
        against = np.repeat(list(parts), [len(part) for part in parts.values()])
        names = self.by_frequency.columns
        return Table(
            {"against": against} | {n: np.concatenate([p.columns[n] for p in parts.values()]) for n in names}
        )


def compute_mechanisms(
    settings: MechanismSettings, progress: Progress = SILENT, logs: RockLogs | None = None
) -> Mechanisms:
    samples = None if logs is None else reservoir_samples(logs, settings.depths)
    if samples is not None and not samples.any():
        raise InputError(
            "The logs have no reservoir rock at these depths", Flag("--depths"), ". Choose others."
        )
    values, fluids = typical_rock(settings.rock, logs, samples), fluids_of(logs, settings.rock)
    brine, hydrocarbon = (PoreFluid.named(name, fluids.named(name)) for name in ("brine", settings.fluid))
    rock = PorousRock(dry_rock(values), brine, hydrocarbon, settings.permeability, values["swirr"])
    if logs is not None and samples is not None:
        rock = dataclasses.replace(rock, mineral_kg_m3=_mineral_kg_m3(logs, samples, rock))
    size_m = settings.patch_size or models.size_of_greatest_loss_m(rock, settings.frequency)
    tortuosity = settings.tortuosity or (1 + 1 / values["porosity"]) / 2

    def curves(sw: Floats | float, frequency_hz: Floats | float) -> Table:
        sw, frequency_hz = (np.array(each) for each in np.broadcast_arrays(sw, frequency_hz))
        moduli_pa = {
            "white": models.white(rock, sw, frequency_hz, size_m),
            "biot": models.biot(rock, sw, frequency_hz, tortuosity),
            "squirt": models.squirt(rock, sw, frequency_hz, settings.crack_share, settings.crack_aspect),
        }
        columns = {"frequency_hz": frequency_hz, "water_saturation": sw}
        for name, modulus_pa in moduli_pa.items():
            columns[f"{name}_inv_q"] = models.inv_q(modulus_pa)
            columns[f"{name}_vp_m_s"] = models.velocity_m_s(modulus_pa, rock.density_kg_m3(sw))
        return Table(columns)

    warnings = [Message(MODELLED_CAUTION, weight=Weight.NOTE)]
    if logs is None and None in (settings.rock.porosity, settings.rock.k_dry, settings.rock.g_dry):
        warnings.append(
            Message("The rock is a usual sand. Give a well", Flag("--logs"), ", or type your own.")
        )
    return Mechanisms(
        curves(settings.sw, _FREQUENCIES_HZ),
        curves(_SATURATIONS, settings.frequency),
        settings,
        by_flag(values | {"patch_size": size_m, "tortuosity": tortuosity}),
        tuple(warnings),
    )


def _mineral_kg_m3(logs: RockLogs, samples: Bools, rock: PorousRock) -> float:
    porosity, sw, fluid = (logs.values(name)[samples] for name in ("PHI", "SW", "FLUID"))
    light_kg_m3 = logs.fluid_properties[np.nan_to_num(fluid).astype(int), 1]
    pores_kg_m3 = porosity * (sw * rock.brine.density_kg_m3 + (1 - sw) * light_kg_m3)
    return float(np.median((logs.values("RHOB")[samples] - pores_kg_m3) / (1 - porosity)))


def _describe(result: Mechanisms) -> Iterator[str]:
    frequency_hz, at_hz = result.by_frequency.numbers("frequency_hz"), result.settings.frequency
    for name, label in MECHANISM_LABELS.items():
        loss = result.by_frequency.numbers(f"{name}_inv_q")
        here = np.interp(np.log(at_hz), np.log(frequency_hz), loss)
        peak_hz = float(f"{frequency_hz[loss.argmax()]:.2g}")
        peak = f"; it peaks at {loss.max():.2g} near {peak_hz:,.10g} Hz" if loss.max() > 1e-6 else ""
        yield f"{label}: 1/Q {here:.4f} at {at_hz:g} Hz{peak}."


MECHANISMS = Workflow(
    "mechanisms",
    "Loss mechanisms",
    "Model 1/Q and velocity against frequency and saturation, for White's patches, Biot flow and squirt "
    "flow.",
    (Input("logs", "Logs", ROCK_LOGS, "--logs", optional=True),),
    MechanismSettings,
    compute_mechanisms,
    RESULT_TABLE,
    describe=_describe,
    evidence={
        "frequency": lambda result: result.by_frequency,
        "saturation": lambda result: result.by_saturation,
    },
    chosen=lambda result: result.chosen,
)
