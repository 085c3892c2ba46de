"""How much loss the beds of a well add to a VSP's, as the logs are averaged into ever thicker blocks."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table, Tabular
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.modelling.thin_layers import thin_layer_inv_q, thin_layer_log
from qdesk.core.modelling.upscaling import backus_blocks, interval_mean
from qdesk.core.progress import Progress
from qdesk.core.settings import Steps, option
from qdesk.core.stored import stored
from qdesk.workflows.modelling.logs import (
    WELL_INPUT,
    LogPreparation,
    preparation_option,
    q_option,
    receivers_option,
    with_q,
)
from qdesk.workflows.modelling.sources import FORMULA_SOURCES, MinimumPhase, Source, source_option
from qdesk.workflows.modelling.trials import processed, trial_vsp, trial_wavelet
from qdesk.workflows.modelling.vsp_model import receiver_depths
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Workflow

MOST_BLOCK_SIZES = 40
PAPERS_SOURCE = MinimumPhase(100.0)


@stored("block-bias-settings")
@dataclass(frozen=True)
class BlockBiasSettings:
    blocks: tuple[float, ...] = option(
        (0.3, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0),
        "Block sizes",
        "The thicknesses tried.",
        unit="m",
        above=0,
        section="Earth",
    )
    receivers: Steps | None = receivers_option(section="Record")
    q: float | None = q_option(section="Earth")
    wavelet: Source = source_option(FORMULA_SOURCES, PAPERS_SOURCE)
    preparation: LogPreparation = preparation_option(section="Earth")


@stored("block-bias")
@dataclass(frozen=True, eq=False)
class BlockBias(Tabular):
    rows: Table
    depth_m: Floats
    thin_layer_log: Floats
    """Shapiro's 1/Q at the wavelet's dominant frequency."""
    warnings: tuple[str, ...] = ()

    def table(self) -> Table:
        return self.rows

    @property
    def verdict(self) -> str:
        block_m, added = self.rows.numbers("block_m"), self.rows.numbers("inv_q_stratigraphic")
        words = f"In {block_m[0]:g} m blocks, layering adds {added[0]:z.4f} to 1/Q"
        faded = np.flatnonzero(added < added[0] / 4)
        return (
            f"{words}; under a quarter of that from {block_m[faded[0]]:g} m."
            if added[0] > 2e-4 and len(faded)
            else f"{words}."
        )


def bias_against_block_size(well: Well, settings: BlockBiasSettings, progress: Progress) -> BlockBias:
    block_m = np.unique(settings.blocks)
    if not 0 < len(block_m) <= MOST_BLOCK_SIZES:
        raise InputError(f"Give 1 to {MOST_BLOCK_SIZES} block sizes", Flag("--blocks"), ".")
    earth = settings.preparation.earth(well)
    depth_m = receiver_depths(settings.receivers, earth)
    warnings = earth.warnings + earth.check_covers(depth_m)
    wavelet, logged = trial_wavelet(settings.wavelet), with_q(earth.layers, well, settings.q)
    found = []
    for done, size_m in enumerate(block_m):
        progress.report(done / len(block_m), f"Blocks of {size_m:g} m")
        layers = dataclasses.replace(backus_blocks(logged, float(size_m)), reference_hz=wavelet.dominant_hz)
        rows = processed(trial_vsp(layers, depth_m, wavelet, "down"), depth_m[[0, -1]], is_pure=True).rows
        intrinsic = interval_mean(layers, layers.inv_qp, depth_m[:1], depth_m[-1:])
        found.append(np.r_[intrinsic, rows.inv_q, rows.half_width, rows.low_hz, rows.high_hz])
    intrinsic, apparent, half_width, low_hz, high_hz = np.array(found).T
    q_intrinsic, q_apparent = 1 / np.where(np.array([intrinsic, apparent]) > 0, [intrinsic, apparent], np.nan)
    columns = {
        "block_m": block_m,
        "inv_q_intrinsic": intrinsic,
        "inv_q_measured": apparent,
        "inv_q_measured_low": apparent - half_width,
        "inv_q_measured_high": apparent + half_width,
        "inv_q_stratigraphic": apparent - intrinsic,
        "q_intrinsic": q_intrinsic,
        "q_measured": q_apparent,
        "q_bias": q_intrinsic - q_apparent,
        "f_low_hz": low_hz,
        "f_high_hz": high_hz,
        "inv_q_thin_layer": np.full(
            len(block_m), thin_layer_inv_q(earth, depth_m[0], depth_m[-1], (low_hz[0], high_hz[0]))
        ),
    }
    fine = earth.layers
    log = thin_layer_log(
        fine.top_m, np.where(earth.logged, fine.vp_m_s, np.nan), fine.density_kg_m3, wavelet.dominant_hz
    )
    every = slice(None, None, max(len(log) // 2000, 1))
    return BlockBias(Table(columns), fine.top_m[every], log[every], warnings)


BLOCK_BIAS = Workflow(
    "block-bias",
    "Q bias against block size",
    "Measure Q on synthetic VSPs of the logs in ever thicker blocks, to see which beds add loss.",
    (WELL_INPUT,),
    BlockBiasSettings,
    bias_against_block_size,
    RESULT_TABLE,
    describe=lambda bias: [bias.verdict],
    evidence={"thin_layer_log": lambda bias: Table({"depth_m": bias.depth_m, "inv_q": bias.thin_layer_log})},
)
