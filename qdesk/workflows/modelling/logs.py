"""How logs become layers, as settings that every job at a well shares."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.preparation import LoggedEarth, fill_gaps, logged_earth
from qdesk.core.modelling.time_depth import from_check_shots
from qdesk.core.modelling.upscaling import calibrate
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.kinds import CHECK_SHOTS, WELL
from qdesk.workflows.workflow import Input

LEAST_Q = 3.0

WELL_INPUT = Input("well", "Well", WELL)
CHECK_SHOTS_INPUT = Input("check_shots", "Check shots", CHECK_SHOTS, flag="--check-shots", optional=True)


@stored("log-preparation")
@dataclass(frozen=True)
class LogPreparation:
    despike: bool = option(
        True, "Remove log spikes", "Remove spikes of one or two samples from the logs.", advanced=True
    )
    overburden: float | None = option(
        None,
        "Overburden velocity",
        "The velocity above the logs; by default it rises steadily to that at their top.",
        unit="m/s",
        minimum=300,
        maximum=9000,
        unset="gradient",
        advanced=True,
    )

    def earth(self, well: Well, shear: bool = False) -> LoggedEarth:
        return logged_earth(well, self.despike, self.overburden, shear)


def preparation_option(**details: Any) -> Any:
    return option(
        LogPreparation(),
        "Log preparation",
        "How the logs are cleaned and completed.",
        advanced=True,
        **details,
    )


def q_option(**details: Any) -> Any:
    text = (
        "One Q for all the logs, or inf for no loss; by default the well's INVQP, or else an empirical Q log."
    )
    return option(None, "Q", text, minimum=LEAST_Q, infinite=True, unset="from the logs", **details)


def receivers_option(unset: str = "over the logs", **details: Any) -> Any:
    text = "The depths of the receivers."
    return option(None, "Receivers", text, unit="m", unset=unset, **details)


def block_option(**details: Any) -> Any:
    text = "Average the logs into Backus blocks of this thickness."
    return option(None, "Block size", text, unit="m", above=0, unset="as logged", **details)


def with_q(layers: Layers, well: Well, q: float | None) -> Layers:
    """The layers with one Q, with the well's attenuation logs, or as they are."""
    found: dict[str, Any] = {}
    for field, mnemonic in (("inv_qp", "INVQP"), ("inv_qs", "INVQS")):
        logged = attenuation_log(well, mnemonic)
        if q is not None:
            found[field] = np.full(len(layers), 1 / q)
        elif logged is not None:
            filled = np.interp(layers.top_m, well.depth_m, fill_gaps(well.depth_m, logged))
            found[field] = np.clip(filled, 0, 1 / LEAST_Q)
    return dataclasses.replace(layers, **found)


def attenuation_log(well: Well, mnemonic: str = "INVQP") -> Floats | None:
    """A curve of 1/Q, as `qdesk logs` writes it."""
    curves = (c.values for c in well.curves if c.mnemonic.upper() == mnemonic)
    return next((values for values in curves if np.isfinite(values).any()), None)


def boundaries_of(depths: tuple[float, ...], flag: str = "--intervals") -> Floats:
    if len(depths) < 2 or (np.diff(depths) <= 0).any():
        raise InputError("The boundaries", Flag(flag), " must be two or more rising numbers.")
    return np.array(depths, float)


def tied_to_check_shots(
    layers: Layers, log_top_m: float, check_shots: Table | None, frequency_hz: float
) -> Layers:
    if check_shots is None:
        return layers
    shots = from_check_shots(check_shots)
    return calibrate(layers, shots.depth_m[1:], shots.time_s[1:] / 2, frequency_hz, log_top_m)
