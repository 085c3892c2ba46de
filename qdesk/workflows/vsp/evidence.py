"""The tables behind a Q profile, for the window and for Python."""

from collections.abc import Callable

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.vsp.measurement import Measurement
from qdesk.workflows.vsp.result import VspProfile


def level_table(measurement: Measurement) -> Table:
    """A row a level. t* counts from the first that was measured."""
    losses, shots, rotation = measurement.methods[0], measurement.shots, measurement.rotation
    t_star_ms = np.where(np.isfinite(losses.sd_s), 1000 * losses.t_star_s, np.nan)
    t_star_ms -= t_star_ms[np.argmax(np.isfinite(t_star_ms))]

    def of_all(good_values: Floats) -> Floats:
        values = np.full(len(measurement.good), np.nan)
        values[measurement.good] = good_values
        return values

    columns = {"depth_m": np.abs(measurement.rays.depth_m)}
    if shots is not None and shots.record.any():
        columns["shot"] = shots.record
    columns |= {
        "first_break_ms": 1000 * measurement.first_break_s,
        "snr": np.where(measurement.snr > 0, measurement.snr, np.nan),
        "used": np.where(measurement.good, "yes", np.char.add("no: ", measurement.fault)),
        "tstar_ms": of_all(t_star_ms),
        "tstar_low_ms": of_all(t_star_ms - 1960 * losses.sd_s),
        "tstar_high_ms": of_all(t_star_ms + 1960 * losses.sd_s),
        "arrival_ms": 1000 * (measurement.first_break_s - measurement.delay_s),
        "dominant_hz": of_all(measurement.evidence.dominant_hz),
        "f_low_hz": of_all(measurement.low_hz),
        "f_high_hz": of_all(measurement.high_hz),
    }
    if shots is not None and np.isfinite(shots.source_hz).any():
        columns["source_hz"] = shots.source_hz
    if rotation is not None:
        columns |= {
            "azimuth_deg": rotation.azimuth_deg,
            "incidence_deg": rotation.incidence_deg,
            "linearity": rotation.linearity,
        }
    return Table(columns)


def _by_level(measurement: Measurement, along: str, steps: Floats, **values: Floats) -> Table:
    """A row for each good level and step."""
    depth_m = measurement.depth_m
    columns = {"depth_m": np.repeat(depth_m, len(steps)), along: np.tile(steps, len(depth_m))}
    return Table(columns | {name: each.ravel() for name, each in values.items()})


def _spectra(profile: VspProfile) -> Table:
    found = profile.measurement.evidence
    return _by_level(
        profile.measurement, "frequency_hz", found.frequency_hz, amplitude=found.amplitude, noise=found.noise
    )


def _wavelets(profile: VspProfile) -> Table:
    found = profile.measurement.evidence
    return _by_level(profile.measurement, "time_ms", found.times_ms, amplitude=found.wavelets)


def _variants(profile: VspProfile) -> Table:
    rows, names = profile.rows, [each.name for each in profile.measurement.variants]
    columns = {"top_m": np.repeat(rows.top_m, len(names)), "base_m": np.repeat(rows.base_m, len(names))}
    return Table(columns | {"variant": np.tile(names, len(rows.top_m)), "inv_q": rows.varied_inv_q.ravel()})


def _shear_levels(profile: VspProfile) -> Table:
    if profile.converted is None:
        raise InputError("No shear wave was chosen", Flag("--converted"), ".")
    return level_table(profile.converted)


EVIDENCE: dict[str, Callable[[VspProfile], Table]] = {
    "levels": lambda profile: level_table(profile.measurement),
    "spectra": _spectra,
    "wavelets": _wavelets,
    "variants": _variants,
    "shear_levels": _shear_levels,
}
