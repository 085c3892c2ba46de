"""A spectrum for each source and receiver (Taner and Koehler's surface-consistent model).

The log spectrum of a trace is the sum of four: its offset's, its midpoint's, its source's and its receiver's.
Absorbing rock darkens the sources and the receivers above it alike, by reciprocity, so what the two share
is left in the data. Only what is a station's own is taken out.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.seismic import Geometry
from qdesk.core.stored import stored

_LEAST_TRACES = 6
_LEAST_STATIONS = 4
_SWEEPS = 6
_FEW, _MANY = 5, 61
_SIGNIFICANT = 2.5
_LEAST_NEPERS = 0.04
_MOST_NEPERS = 3.5
_WILD_DEVIATIONS, _LOUD_NEPERS, _WEAK_NEPERS = 7.0, 0.7, 2.0


@stored("station-spectra")
@dataclass(frozen=True, eq=False)
class StationSpectra:
    """Of the sources, or of the receivers."""

    station: Ints
    """For each trace."""
    position_m: Floats
    """Stations × (x, y)."""
    nepers: Floats
    """Stations × bands: the log amplitude that is taken out. Zero where it is not significant."""

    @property
    def changed(self) -> Bools:
        return np.asarray(self.nepers.any(axis=1))


def find_stations(geometry: Geometry) -> list[tuple[Ints, Floats] | None]:
    """For sources, then receivers: each trace's station and their positions. None without enough repeats."""
    ends = ((geometry.source_x_m, geometry.source_y_m), (geometry.receiver_x_m, geometry.receiver_y_m))
    found = [None if x_m is None else _stations(x_m, y_m) for x_m, y_m in ends]
    if found[0] is None and geometry.shot is not None and geometry.source_x_m is None:
        found[0] = _stations(2.0 * geometry.shot, None)
    return found


def _stations(x_m: Floats, y_m: Floats | None) -> tuple[Ints, Floats] | None:
    places, station = np.unique(np.round(x_m + 1j * (0 if y_m is None else y_m)), return_inverse=True)
    if len(places) < _LEAST_STATIONS or np.median(np.bincount(station)) < _LEAST_TRACES:
        return None
    return station.astype(np.int32), np.c_[places.real, places.imag]


def decompose(nepers: Floats, live: Bools, groups: Sequence[Ints]) -> tuple[list[Floats], Floats]:
    """A term for each member of each grouping of the traces, by robust Gauss–Seidel; and the residuals."""
    terms = [np.zeros((each.max() + 1, nepers.shape[1]), np.float32) for each in groups]
    left, weight = np.where(live[:, None], nepers, 0), live.astype(np.float32)
    for sweep in range(_SWEEPS):
        for term, group in zip(terms, groups, strict=True):
            summing = scipy.sparse.csc_array((weight, group, np.arange(len(group) + 1)))
            change = summing @ left / (summing.sum(axis=1)[:, None] + np.float32(0.5 * (sweep > 0) + 1e-6))
            term += change
            left -= change[group]
        size = np.abs(left).mean(axis=1)
        weight = (live / (1 + (size / (3 * np.median(size[live]) + 1e-3)) ** 2)).astype(np.float32)
    return terms, left


def wild_traces(residual: Floats, live: Bools) -> Bools:
    level = residual.mean(axis=1)
    limit = _WILD_DEVIATIONS * 1.48 * np.median(np.abs(level[live]))
    return live & ((level > max(limit, _LOUD_NEPERS)) | (level < -max(limit, _WEAK_NEPERS)))


def own_spectra(
    stations: Sequence[tuple[Ints, Floats]], terms: Sequence[Floats], residual: Floats, live: Bools
) -> list[StationSpectra]:
    """For sources and receivers, or for one kind alone: the part of each term that the earth cannot make."""
    scatter = 1.48 * np.median(np.abs(residual[live]), axis=0) + 1e-6
    trees = [scipy.spatial.KDTree(position_m) for _, position_m in stations]
    local = [_median_near(tree, term, _FEW) for tree, term in zip(trees, terms, strict=True)]
    patches = [each - _median_near(tree, each, _MANY) for tree, each in zip(trees, local, strict=True)]
    spectra = []
    for kind, (station, position_m) in enumerate(stations):
        fold = np.bincount(station, live, len(position_m))
        error = scatter / np.sqrt(np.maximum(fold, 1))[:, None]
        own = _significant(terms[kind] - local[kind], error)
        if len(stations) == 2:
            own += _unshared(trees[kind], patches[kind], trees[1 - kind], patches[1 - kind], error)
        own[fold < _LEAST_TRACES] = 0
        nepers = np.clip(own, -_MOST_NEPERS, _MOST_NEPERS).astype(np.float32)
        spectra.append(StationSpectra(station, position_m, nepers))
    return spectra


def _unshared(
    tree: "scipy.spatial.KDTree",
    patch: Floats,
    other_tree: "scipy.spatial.KDTree",
    other: Floats,
    error: Floats,
) -> Floats:
    """A run of stations that departs from the rest, where the other kind, standing there too, does not.

    A deep absorber darkens the sources on one side of it and the receivers on the other: search widely.
    """
    apart_m, nearest = other_tree.query(tree.data, k=min(_MANY // 2, other_tree.n))
    spacing_m = max(np.median(each.query(each.data, k=2)[0][:, 1]) for each in (tree, other_tree))
    shared = np.linalg.norm(other, axis=1)[nearest].max(axis=1) > 0.35 * np.linalg.norm(patch, axis=1)
    alone = ~shared & (apart_m[:, 0] <= 2 * spacing_m)
    return _significant(patch / 3, error) * 3 * alone[:, None]


def _significant(nepers: Floats, error: Floats) -> Floats:
    stands_out = np.mean((nepers / error) ** 2, axis=1) > _SIGNIFICANT**2
    return nepers * (stands_out & (np.mean(nepers**2, axis=1) > _LEAST_NEPERS**2))[:, None]


def _median_near(tree: "scipy.spatial.KDTree", values: Floats, count: int) -> Floats:
    return np.median(values[tree.query(tree.data, k=min(count, tree.n))[1]], axis=1)
