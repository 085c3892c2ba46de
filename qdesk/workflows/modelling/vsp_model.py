"""A synthetic zero-offset VSP from a well's logs."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.attenuation import SONIC_FREQUENCY_HZ
from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis, Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Remedy
from qdesk.core.modelling.acoustic import Physics, model_vsp
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.preparation import LoggedEarth
from qdesk.core.modelling.time_depth import is_tie
from qdesk.core.modelling.upscaling import backus_blocks
from qdesk.core.progress import Progress
from qdesk.core.settings import Steps, option
from qdesk.core.stored import stored
from qdesk.io.segy import write_segy
from qdesk.workflows.modelling.field import FieldVsp
from qdesk.workflows.modelling.logs import (
    CHECK_SHOTS_INPUT,
    WELL_INPUT,
    LogPreparation,
    block_option,
    preparation_option,
    q_option,
    receivers_option,
    tied_to_check_shots,
    with_q,
)
from qdesk.workflows.modelling.sources import (
    DATA_INPUT,
    FromData,
    Source,
    interval_option,
    length_option,
    sample_count,
    source_option,
)
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Workflow

MOST_VSP_SAMPLES = 50_000_000
_USUAL_RECEIVERS = 120


@stored("vsp-model-settings")
@dataclass(frozen=True)
class VspModelSettings:
    receivers: Steps | None = receivers_option(section="Record")
    q: float | None = q_option(section="Earth")
    block: float | None = block_option(section="Earth")
    field: str = option(
        "total",
        "Wavefield",
        "The waves that are recorded.",
        choices=("total", "down", "up"),
        choice_labels={"total": "Total", "down": "Downgoing", "up": "Upgoing"},
        section="Record",
    )
    wavelet: Source = source_option()
    multiples: bool = option(
        True, "Internal multiples", "Model the multiples between interfaces.", section="Physics"
    )
    transmission_loss: bool = option(
        True, "Transmission loss", "Model the loss at each interface crossed.", section="Physics"
    )
    free_surface: bool = option(False, "Free surface", "Model the surface's multiples.", section="Physics")
    dt: float = interval_option(1.0)
    length: float | None = length_option()
    reference: float = option(
        SONIC_FREQUENCY_HZ,
        "Reference frequency",
        "The frequency at which the logged velocities hold.",
        unit="Hz",
        minimum=1,
        advanced=True,
        section="Earth",
    )
    dispersion: str = option(
        "kjartansson",
        "Dispersion",
        "The law that ties velocity to frequency.",
        choices=("kjartansson", "futterman"),
        choice_labels={"kjartansson": "Kjartansson", "futterman": "Futterman"},
        advanced=True,
        section="Earth",
    )
    preparation: LogPreparation = preparation_option(section="Earth")


@stored("modelled-vsp")
@dataclass(frozen=True, eq=False, kw_only=True)
class ModelledVsp(ArraySeismic, Tabular):
    """A VSP like any other, which also keeps the earth that it was made from."""

    earth: Table

    def table(self) -> Table:
        return self.earth

    def describe(self) -> list[str]:
        depth_m = self.geometry.receiver_depth_m
        assert depth_m is not None
        return [
            f"{len(depth_m):,} receivers at {depth_m[0]:g}–{depth_m[-1]:g} m; {len(self.earth):,} layers."
        ]

    def chosen(self) -> dict[str, Any]:
        return {"--length": round(1e3 * self.axis.step * (self.axis.count - 1), 3)}


def synthetic_vsp(
    well: Well,
    data: Seismic | None,
    check_shots: Table | None,
    settings: VspModelSettings,
    progress: Progress,
) -> ModelledVsp:
    earth = settings.preparation.earth(well)
    field_vsp = FieldVsp(data) if data is not None and data.geometry.layout is Layout.VSP else None
    depth_m = receiver_depths(settings.receivers, earth)
    warnings = earth.warnings + earth.check_covers(depth_m)
    layers = dataclasses.replace(
        backus_blocks(with_q(earth.layers, well, settings.q), settings.block),
        reference_hz=settings.reference,
        dispersion="futterman" if settings.dispersion == "futterman" else "kjartansson",
    )
    if field_vsp is not None and isinstance(settings.wavelet, FromData):
        wavelet = field_vsp.source(layers).resampled(settings.dt / 1e3)
    else:
        wavelet = settings.wavelet.wavelet(settings.dt / 1e3, data)
    if field_vsp is not None and (check_shots is None or is_tie(check_shots)):
        layers = field_vsp.calibrated(layers, wavelet, earth.top_m)
    else:
        layers = tied_to_check_shots(layers, earth.top_m, check_shots, wavelet.dominant_hz)

    needed_s = 2 * layers.time_s(depth_m[-1:], wavelet.dominant_hz)[0] + 0.2
    count = sample_count(settings.length, needed_s, settings.dt)
    if count * len(depth_m) > MOST_VSP_SAMPLES:
        raise InputError(
            f"{len(depth_m):,} receivers of {count:,} samples are too many to model at once. Use "
            "fewer receivers",
            Flag("--receivers"),
            ", or a shorter record",
            Flag("--length"),
            ".",
        )
    silent = layers.time_s(depth_m, wavelet.dominant_hz) > (count - 1) * wavelet.dt_s
    if silent.any():
        warnings += (
            Message(
                f"The record is too short. The wave does not reach {depth_m[silent][0]:g} m. Lengthen it",
                Flag("--length"),
                ".",
                remedy=Remedy("Lengthen the record", {"--length": "auto"}),
            ),
        )
    physics = Physics(settings.multiples, settings.transmission_loss, settings.free_surface)
    fields = model_vsp(layers, depth_m, wavelet, count, physics, progress)
    return ModelledVsp(
        getattr(fields, settings.field).astype(np.float32),
        SampleAxis(0.0, wavelet.dt_s, count),
        vsp_geometry(depth_m),
        warnings,
        earth=earth_table(layers),
    )


def receiver_depths(receivers: Steps | None, earth: LoggedEarth) -> Floats:
    """Those asked for, or about a hundred at a round spacing over the logs."""
    if receivers is not None:
        return receivers.values()
    spacings_m = np.array([0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50])
    step_m = spacings_m[np.abs(np.log(spacings_m * _USUAL_RECEIVERS / (earth.base_m - earth.top_m))).argmin()]
    # Nearer the source than this, a zero-phase wavelet would start before the record does.
    first_m = max(earth.top_m, min(100.0, earth.base_m / 4))
    return step_m * np.arange(
        np.ceil(first_m / step_m), max(earth.base_m // step_m, np.ceil(first_m / step_m)) + 1
    )


def vsp_geometry(depth_m: Floats) -> Geometry:
    zero = np.zeros(len(depth_m))
    return Geometry(Layout.VSP, np.arange(1, len(depth_m) + 1), receiver_depth_m=depth_m, offset_m=zero)


def earth_table(layers: Layers) -> Table:
    columns = layers.top_m, layers.vp_m_s, layers.density_kg_m3, layers.inv_qp
    return Table(dict(zip(("depth_m", "vp_m_s", "density_kg_m3", "inv_qp"), columns, strict=True)))


VSP_MODEL = Workflow(
    "vsp-model",
    "Synthetic VSP",
    "Model a zero-offset VSP from a well's logs, with every multiple and causal absorption.",
    (WELL_INPUT, DATA_INPUT, CHECK_SHOTS_INPUT),
    VspModelSettings,
    synthetic_vsp,
    {
        ".sgy": lambda result, path: write_segy(result, path, "Synthetic zero-offset VSP."),
        **RESULT_TABLE,
    },
    describe=ModelledVsp.describe,
    evidence={"earth": ModelledVsp.table},
    chosen=ModelledVsp.chosen,
)
