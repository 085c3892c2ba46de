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
