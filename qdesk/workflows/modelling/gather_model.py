"""A P-SV gather from a table of layers or from blocked logs, with its amplitudes against offset."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.attenuation import SONIC_FREQUENCY_HZ
from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis, Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.modelling.avo import trace_reflection
from qdesk.core.modelling.elastic import ElasticPhysics, model_elastic
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.upscaling import backus_average
from qdesk.core.progress import Progress
from qdesk.core.settings import Steps, option
from qdesk.core.stored import stored
from qdesk.core.wavelets import Wavelet
from qdesk.io.segy import write_segy
from qdesk.workflows.kinds import Kind
from qdesk.workflows.modelling.layer_table import ROCK_COLUMNS, holds_layers, layers_of_table, table_of_layers
from qdesk.workflows.modelling.logs import LogPreparation, preparation_option, with_q
from qdesk.workflows.modelling.sources import (
    DATA_INPUT,
    Source,
    interval_option,
    length_option,
    sample_count,
    source_option,
)
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow

WAVES = ("PP", "PS", "SP", "SS")
MOST_OFFSETS = 2000
OVERBURDEN_BLOCK_M = 100.0

LAYERS = Kind(
    f"a table of layers (columns {', '.join(ROCK_COLUMNS)}, qp, qs) or a well",
    lambda value: isinstance(value, Well) or holds_layers(value),
    read_as="layers",
)


def _is_from_logs(settings: Any, data: Mapping[str, Any]) -> bool:
    return isinstance(data.get("layers"), Well)


@stored("gather-model-settings")
@dataclass(frozen=True)
class GatherModelSettings:
    offsets: Steps = option(
        Steps(0.0, 2000.0, 50.0), "Offsets", "The distances from the source.", unit="m", section="Record"
    )
    waves: tuple[str, ...] = option(
        ("PP", "PS"),
        "Waves",
        "Any of PP, PS, SP and SS: the wave sent, then the wave recorded.",
        section="Record",
    )
    component: str = option(
        "vertical",
        "Component",
        "The motion that the SEG-Y file holds.",
        choices=("vertical", "radial", "both"),
        choice_labels={"vertical": "Vertical", "radial": "Radial", "both": "Both"},
        section="Record",
    )
    wavelet: Source = source_option()
    reflector: float | None = option(
        None,
        "Reflector",
        "The depth of the interface whose amplitude against offset is given.",
        unit="m",
        above=0,
        unset="strongest",
        section="Record",
    )
    multiples: bool = option(
        True, "Internal multiples", "Model the multiples between interfaces.", section="Physics"
    )
    free_surface: bool = option(
        False, "Free surface", "Model the surface's reflections and multiples.", section="Physics"
    )
    lossless: bool = option(False, "No absorption", "Model with infinite Qp and Qs.", section="Physics")
    dt: float = interval_option(2.0)
    length: float | None = length_option()
    block: float = option(
        25.0,
        "Block size",
        "The thickness of the Backus blocks made from a well.",
        unit="m",
        minimum=0.5,
        applies=_is_from_logs,
        advanced=True,
        section="Earth",
    )
    reference: float | None = option(
        None,
        "Reference frequency",
        "Where the velocities hold: by default the wavelet's dominant frequency, or 12.5 kHz for logs.",
        unit="Hz",
        minimum=1,
        advanced=True,
        section="Earth",
    )
    preparation: LogPreparation = preparation_option(applies=_is_from_logs, section="Earth")


@stored("modelled-gather")
@dataclass(frozen=True, eq=False, kw_only=True)
class ModelledGather(ArraySeismic, Tabular):
    """Its samples are those of the component asked for."""

    vertical: Floats
    """Positive upwards, so that a rise in impedance gives a peak."""
    radial: Floats
    """Positive towards larger offsets."""
    layers: Table
    reference_hz: float
    amplitudes: Table

    def table(self) -> Table:
        return self.amplitudes

    def describe(self) -> list[str]:
        depth_m, t_star_ms = self.amplitudes.numbers("depth_m")[0], self.amplitudes.numbers("t_star_ms")[0]
        return [
            f"{self.vertical.shape[0]:,} offsets over {len(self.layers):,} layers.",
            f"The reflection from {depth_m:.0f} m has a t* of {t_star_ms:.1f} ms at the first offset.",
        ]

    def chosen(self) -> dict[str, Any]:
        return {
            "--reflector": float(self.amplitudes.numbers("depth_m")[0]),
            "--length": round(1e3 * self.axis.step * (self.axis.count - 1), 3),
            "--reference": round(self.reference_hz, 1),
        }


def model_gather(
    layers: Table | Well, data: Seismic | None, settings: GatherModelSettings, progress: Progress
) -> ModelledGather:
    waves = tuple(dict.fromkeys(wave.upper() for wave in settings.waves))
    if not waves or not set(waves) <= set(WAVES):
        raise InputError(
            "Waves", Flag("--waves"), " needs one or more of PP, PS, SP and SS, separated by commas."
        )
    offset_m = settings.offsets.values()
    if len(offset_m) > MOST_OFFSETS:
        raise InputError(
            f"A gather may have {MOST_OFFSETS:,} offsets", Flag("--offsets"), f", not {len(offset_m):,}."
        )
    wavelet = settings.wavelet.wavelet(settings.dt / 1e3, data)
    earth, warnings = _earth(layers, settings, wavelet)
    if settings.lossless:
        earth = earth.lossless()
    solid_top = earth.vs_m_s is not None and earth.vs_m_s[0] > 0
    heard = [wave for wave in waves if solid_top or wave == "PP"] or ["PP"]
    deepest = (trace_reflection(earth, len(earth) - 1, wave, offset_m[[0, -1]], wavelet) for wave in heard)
    count = sample_count(settings.length, max(each.time_s.max() for each in deepest) + 0.2, settings.dt)
    physics = ElasticPhysics(waves, settings.multiples, settings.free_surface)
    motion = model_elastic(earth, offset_m, np.zeros(1), wavelet, count, physics, progress)
    components = np.array([-motion.vertical[0], motion.radial[0]], np.float32)
    kept = {"vertical": [0], "radial": [1], "both": [0, 1]}[settings.component]
    return ModelledGather(
        np.concatenate(components[kept]),
        SampleAxis(0.0, wavelet.dt_s, count),
        _geometry(offset_m, kept),
        warnings,
        vertical=components[0],
        radial=components[1],
        layers=table_of_layers(earth),
        reference_hz=earth.reference_hz,
        amplitudes=_amplitudes(earth, _reflector(earth, settings.reflector), heard, offset_m, wavelet),
    )


def _geometry(offset_m: Floats, components: list[int]) -> Geometry:
    """One CMP gather: in flat layers it is the shot gather too."""
    every_m = np.tile(offset_m, len(components))
    one, zero = np.ones(len(every_m), int), np.zeros(len(every_m))
    return Geometry(
        Layout.GATHERS,
        cdp=one,
        gather=one,
        x_m=zero,
        y_m=zero,
        source_x_m=-every_m / 2,
        source_y_m=zero,
        receiver_x_m=every_m / 2,
        receiver_y_m=zero,
        offset_m=every_m,
        component=None if components == [0] else np.repeat(components, len(offset_m)),
    )


def blocked_layers(well: Well, block_m: float, preparation: LogPreparation) -> tuple[Layers, tuple[str, ...]]:
    """Backus blocks of the logs, beneath thicker ones for the overburden, which has no beds to keep."""
    earth = preparation.earth(well, shear=True)
    coarse_m = np.arange(0, earth.top_m - block_m, max(OVERBURDEN_BLOCK_M, block_m))
    top_m = np.union1d(
        np.r_[0, coarse_m], np.arange(earth.top_m * (earth.top_m > block_m), earth.base_m, block_m)
    )
    return backus_average(with_q(earth.layers, well, None), top_m), earth.warnings


def _earth(
    layers: Table | Well, settings: GatherModelSettings, wavelet: Wavelet
) -> tuple[Layers, tuple[str, ...]]:
    if isinstance(layers, Table):
        return layers_of_table(layers, settings.reference or wavelet.dominant_hz), ()
    earth, warnings = blocked_layers(layers, settings.block, settings.preparation)
    if len(earth) < 2:
        raise InputError(
            f"Blocks of {settings.block:g} m leave one layer. Choose a smaller block size",
            Flag("--block"),
            ".",
        )
    return dataclasses.replace(earth, reference_hz=settings.reference or SONIC_FREQUENCY_HZ), warnings


def _reflector(earth: Layers, depth_m: float | None) -> int:
    """The layer beneath the chosen interface."""
    if depth_m is not None:
        return 1 + int(np.abs(earth.top_m[1:] - depth_m).argmin())
    return 1 + int(np.abs(np.diff(np.log(earth.vp_m_s * earth.density_kg_m3))).argmax())


def _amplitudes(earth: Layers, beneath: int, waves: list[str], offset_m: Floats, wavelet: Wavelet) -> Table:
    rays = [trace_reflection(earth, beneath, wave, offset_m, wavelet) for wave in waves]

    def joined(name: str) -> Floats:
        return np.concatenate([getattr(ray, name) for ray in rays])

    coefficient = joined("coefficient")
    return Table(
        {
            "wave": np.repeat(waves, len(offset_m)),
            "depth_m": np.full(len(coefficient), earth.top_m[beneath]),
            "offset_m": np.tile(offset_m, len(waves)),
            "angle_deg": np.degrees(joined("angle_rad")),
            "time_ms": 1e3 * joined("time_s"),
            "t_star_ms": 1e3 * joined("t_star_s"),
            "coefficient": np.abs(coefficient),
            "phase_deg": np.abs(np.degrees(np.angle(coefficient))),
            "amplitude_lossless": joined("lossless"),
            "amplitude": joined("lossy"),
        }
    )


GATHER_MODEL = Workflow(
    "gather-model",
    "Synthetic P-SV gather",
    "Model a two-component gather with converted waves, multiples, and Qp and Qs in each layer.",
    (Input("layers", "Layers", LAYERS), DATA_INPUT),
    GatherModelSettings,
    model_gather,
    {
        ".sgy": lambda result, path: write_segy(result, path, "Synthetic P-SV gather."),
        **RESULT_TABLE,
    },
    describe=ModelledGather.describe,
    evidence={"amplitudes": ModelledGather.table, "layers": lambda gather: gather.layers},
    chosen=ModelledGather.chosen,
)
