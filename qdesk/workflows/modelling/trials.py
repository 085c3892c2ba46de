"""Synthetic VSPs that are measured as field ones are."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import ArraySeismic, SampleAxis
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.modelling.acoustic import model_vsp
from qdesk.core.modelling.layers import Layers
from qdesk.core.vsp.intervals import fit_intervals
from qdesk.core.vsp.losses import Joint
from qdesk.core.vsp.measurement import measure_levels
from qdesk.core.vsp.preparation import prepare_vsp
from qdesk.core.vsp.repeating import SameProcessing
from qdesk.core.vsp.settings import Preparation
from qdesk.core.wavelets import Wavelet
from qdesk.workflows.modelling.sources import Source
from qdesk.workflows.modelling.vsp_model import MOST_VSP_SAMPLES, vsp_geometry

FEWEST_RECEIVERS, MOST_RECEIVERS = 4, 2000
_PERIODS_OF_QUIET = 12


def trial_wavelet(source: Source) -> Wavelet:
    """Sampled ten times a period."""
    return source.wavelet(0.1 / source.wavelet(2e-4).dominant_hz)


def trial_vsp(layers: Layers, depth_m: Floats, wavelet: Wavelet, field: str) -> ArraySeismic:
    """With spreading, and with enough record before the first arrival to measure noise in."""
    if not FEWEST_RECEIVERS <= len(depth_m) <= MOST_RECEIVERS:
        raise InputError(
            f"Give {FEWEST_RECEIVERS} to {MOST_RECEIVERS:,} receivers",
            Flag("--receivers"),
            f", not {len(depth_m):,}.",
        )
    quiet_s, ends_m = _PERIODS_OF_QUIET / wavelet.dominant_hz, depth_m[[0, -1]]
    first_s, last_s = layers.time_s(ends_m)
    lead = int(max(quiet_s - first_s, 0) / wavelet.dt_s)
    count = lead + int((last_s + 10 * layers.t_star_s(ends_m)[1] + quiet_s + 0.1) / wavelet.dt_s)
    if count * len(depth_m) > MOST_VSP_SAMPLES:
        raise InputError(
            f"{len(depth_m):,} receivers of {count:,} samples are too many to model at once. Use "
            "fewer receivers",
            Flag("--receivers"),
            ", or a wavelet of lower frequency.",
        )
    late = Wavelet(np.r_[np.zeros(lead), wavelet.samples], wavelet.dt_s, wavelet.zero)
    traces = getattr(model_vsp(layers, depth_m, late, count), field) / np.maximum(depth_m, 10)[:, None]
    return ArraySeismic(traces, SampleAxis(-lead * wavelet.dt_s, wavelet.dt_s, count), vsp_geometry(depth_m))


def processed(
    vsp: ArraySeismic,
    boundary_m: Floats,
    band_hz: tuple[float, float] | None = None,
    is_pure: bool = False,
) -> SameProcessing:
    """What `vsp-q` makes of it. A pure one is the downgoing field without noise: every level is good."""
    settings = Preparation(
        separation="none" if is_pure else "median", remove_hum=False, reject_bad_levels=not is_pure
    )
    prepared = prepare_vsp(vsp, settings)
    measurement = measure_levels(prepared, (Joint(),), band_hz)
    if is_pure:  # Beds could pass for a drift of the source, which here has none.
        measurement = dataclasses.replace(measurement, troubles=None)
    return SameProcessing(
        prepared, measurement, Joint(), fit_intervals(measurement, measurement.joint, boundary_m)
    )
