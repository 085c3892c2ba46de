"""A tomography's tables held against the survey that made its gathers."""

from dataclasses import dataclass

import numpy as np
import scipy


@dataclass(frozen=True)
class Score:
    recovered: list
    """For each true pocket, the mean 1/Q of the cells inside it over the truth."""
    found: int
    false: int
    background: float
    """The median 1/Q of cells with rays, away from pockets, over the truth."""
    stray: float
    """The highest 1/Q there."""
    bracketed: int
    """Found pockets whose 95% interval holds the truth."""


def score(survey, cells, anomalies):
    """Both tables are mappings from column names to numbers."""
    place = (*survey.to_local(cells["x_m"], cells["y_m"]), cells["depth_m"])
    centres = (*survey.to_local(anomalies["x_m"], anomalies["y_m"]), anomalies["depth_m"])
    away = (cells["coverage"] > 0) & (cells["depth_m"] > survey.water_m)
    recovered, matches = [], {}
    for pocket in survey.pockets:
        away &= ~pocket.holds(*place, grow=2)
        recovered.append(float(np.nanmean(cells["inv_q"][pocket.holds(*place)]) * pocket.q))
        for row in np.flatnonzero(pocket.holds(*centres))[:1]:
            matches[row] = anomalies["inv_q_low"][row] <= 1 / pocket.q <= anomalies["inv_q_high"][row]
    return Score(
        recovered,
        len(matches),
        len(anomalies["x_m"]) - len(matches),
        float(np.median(cells["inv_q"][away]) * survey.background_q),
        float(cells["inv_q"][away].max()),
        int(sum(matches.values())),
    )


def peaks(section, depth_m):
    """The depth error and the amplitude of the extreme sample near each trace's `depth_m`."""
    fine = scipy.signal.resample(section.samples, 8 * section.axis.count, axis=1)
    error_m = section.axis.step / 8 * np.arange(fine.shape[1]) - np.reshape(depth_m, (-1, 1))
    error_m = np.broadcast_to(error_m, fine.shape)
    at = np.arange(len(fine)), np.argmax(abs(fine) * (abs(error_m) < 40), axis=1)
    return error_m[at], fine[at]


def shadows(survey, image, reflector):
    """The reflector's amplitude under each pocket over that between them, and its largest depth error."""
    x_m = image.geometry.x_m
    error_m, amplitude = peaks(image, reflector.depth_m + reflector.slope_x * x_m)
    apart_m = np.abs(x_m - np.array([[each.x_m] for each in survey.pockets]))
    inner = (x_m > 600) & (x_m < survey.length_m - 600)
    beside = amplitude[inner & (apart_m.min(axis=0) > 450)].mean()
    return np.array([amplitude[each < 150].mean() for each in apart_m]) / beside, np.abs(error_m[inner]).max()


@dataclass(frozen=True)
class WavePocket:
    model_share: float
    """The model's excess 1/Q, summed down the middle half of the pocket's width, over the truth."""
    listed: bool = False
    """Within its own half width, and 100 m in depth."""
    depth_error_m: float = np.nan
    tstar_share: float = np.nan
    q_share: float = np.nan
    holds_tstar: bool = False
    holds_q: bool = False


def score_waves(line, result, start_m=0.0):
    """A row for each pocket of a `WaveLine`, and the number of anomalies that are at none."""
    cells, found = result.table().columns, result.anomaly_table().columns
    inv_q = cells["inv_q"].reshape(result.cells.shape)[:, 0]
    x_m, excess = (
        result.places.x_m - start_m,
        np.nan_to_num(inv_q - np.ma.median(np.ma.masked_invalid(inv_q), axis=0).filled(0)),
    )
    rows, false = [], len(result.anomalies)
    for body in line.pockets:
        across = 2 * (x_m - body.x_m) / body.width_m
        true_m = (
            body.thickness_m
            * np.sqrt(1 - across[abs(across) < 0.5] ** 2)
            * (1 / body.q - 1 / line.background_q)
        )
        share = round(float(excess[abs(across) < 0.5].sum() * result.cells.step_m[2] / true_m.sum()), 2)
        error_m = found["depth_m"] - body.depth_m
        here = np.flatnonzero(
            (abs(found["x_m"] - start_m - body.x_m) < body.width_m / 2) & (abs(error_m) < 250)
        )
        if not len(here):
            rows.append(WavePocket(share))
            continue
        row = {name: values[here[abs(error_m[here]).argmin()]].item() for name, values in found.items()}
        false, true_ms = false - 1, float(line.excess_tstar_ms(body))
        rows.append(
            WavePocket(
                share,
                abs(row["depth_m"] - body.depth_m) <= 100,
                round(row["depth_m"] - body.depth_m),
                round(row["excess_tstar_ms"] / true_ms, 2),
                round(row["q"] / body.q, 2),
                row["excess_tstar_low_ms"] <= true_ms <= row["excess_tstar_high_ms"],
                row["inv_q_low"] <= 1 / body.q <= row["inv_q_high"],
            )
        )
    return rows, false
