"""Q between two depths on a VSP."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.estimators.comparison import Comparison
from qdesk.core.estimators.estimator import Estimator
from qdesk.core.estimators.registry import ESTIMATORS, LABELS
from qdesk.core.estimators.spectral_ratio import SpectralRatio
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.spectra.band import check_band
from qdesk.core.stored import stored
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.core.vsp.preparation import prepare_vsp
from qdesk.core.vsp.settings import Preparation
from qdesk.core.vsp.two_depths import compare_depths
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.vsp.inputs import SURVEY_INPUTS
from qdesk.workflows.vsp.recent import RECENT
from qdesk.workflows.workflow import Workflow


@stored("depth-q-settings")
@dataclass(frozen=True)
class DepthQSettings:
    estimator: Estimator = option(
        SpectralRatio(),
        "Method",
        "How the loss between two arrivals is measured.",
        flag="--method",
        variants=ESTIMATORS,
        choice_labels=LABELS,
    )
    depths: tuple[float, float] | None = option(
        None, "Depths", "UPPER,LOWER; by default, near the ends of the good levels.", unit="m"
    )
    band: tuple[float, float] | None = option(
        None, "Band", "LOW,HIGH; by default, where both arrivals are above their noise.", unit="Hz", minimum=0
    )
    uncorrected: bool = option(
        False,
        "Uncorrected",
        "Use the method's published formula, without the correction for the wavelet's shape.",
        advanced=True,
    )
    preparation: Preparation = option(
        Preparation(), "Preparation", "From raw traces to arrivals.", advanced=True
    )


def depth_q(
    vsp: Seismic,
    settings: DepthQSettings,
    first_breaks: FirstBreaks | None = None,
    deviation: Table | None = None,
    progress: Progress = SILENT,
    monitor: Seismic | None = None,
) -> Comparison:
    check_band(settings.band, vsp.dt_s)
    prepared = RECENT.of(
        prepare_vsp, vsp, settings.preparation, first_breaks, deviation, monitor, progress=progress
    )
    levels_m = prepared.depth_m
    upper_m, lower_m = settings.depths or np.quantile(levels_m[prepared.good], [0.05, 0.95], method="nearest")
    reach_m = np.diff(levels_m).max()
    if min(upper_m, lower_m) < levels_m[0] - reach_m or max(upper_m, lower_m) > levels_m[-1] + reach_m:
        raise InputError(
            f"The depths must lie among the receivers, from {levels_m[0]:.0f} to {levels_m[-1]:.0f} m."
        )
    found = compare_depths(
        prepared, upper_m, lower_m, settings.estimator, settings.band, not settings.uncorrected
    )
    return dataclasses.replace(found, warnings=prepared.warnings)


DEPTH_Q = Workflow(
    "depth-q",
    "Q between two depths",
    "Measure one Q between two depths of a VSP.",
    SURVEY_INPUTS,
    DepthQSettings,
    depth_q,
    RESULT_TABLE,
    describe=lambda found: [
        f"{found.depth_m[0]:.0f}–{found.depth_m[1]:.0f} m: {found.summary}"
        if found.depth_m
        else found.summary
    ],
    evidence={"spectra": Comparison.spectra},
    chosen=lambda found: {
        "--band": tuple(map(round, found.band_hz)),
        "--depths": tuple(map(round, found.depth_m)),
    },
)
