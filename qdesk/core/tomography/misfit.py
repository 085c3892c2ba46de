"""How picks are weighed: their noise, and the errors that they share.

Thin beds colour a reflection at all its offsets, along a stretch of its reflector or the whole of it, and
the colour drifts as moveout squeezes the beds together. The source colours every pick. These are random
terms whose variances come from the residuals, and generalised least squares takes them out.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.tomography.dips import Events
from qdesk.core.tomography.picks import MAD_TO_DEVIATION, Picks

HUBER_DEVIATIONS = 2.0
PATCH_WAVELENGTHS = 4
BLUR_REACH = 2.5
LEAST_SHARED_PERIODS = 0.004
FEWEST_TO_POOL = 8
"""A reflector with fewer terms of a kind takes the variance of all reflectors."""


@dataclass(frozen=True, eq=False)
class Sharing:
    """For each pick, the groups that it belongs to, numbered without gaps."""

    reflector: Ints
    patch: Ints
    """A stretch of a reflector, a few wavelengths across."""
    event: Ints
    spread_class: Ints
    time_s: Floats
    squeeze: Floats
    """`1 − t0 / t`: by how much moveout shortens the delay between thin beds."""

    @classmethod
    def of(cls, picks: Picks, events: Events, ray_s: Floats, wavelength_m: float) -> "Sharing":
        reflector, blocks = (
            events.reflector[picks.event],
            picks.midpoint_m // (PATCH_WAVELENGTHS * wavelength_m),
        )
        squeeze = np.clip(1 - events.time_s[picks.event] / ray_s, 0, 1)
        groups = numbered(reflector), numbered(reflector, blocks), numbered(picks.event)
        return cls(*groups, picks.spread_class, ray_s, squeeze)

    @cached_property
    def groups(self) -> tuple[Ints, ...]:
        return self.reflector, self.patch, self.event, numbered(self.reflector, self.spread_class)


def numbered(*keys: Floats) -> Ints:
    """The same number for rows whose keys are all the same."""
    return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()


class Misfit:
    """`½ rᵀ C⁻¹ r` for residuals r, with `C = V + Z S Zᵀ`: Z places the shared terms, of variances S."""

    def __init__(self, sharing: Sharing, variance_s2: Floats, shared_s2: list[Floats]) -> None:
        """`shared_s2` holds the variance of each group, for each kind of group."""
        self.sharing, self.weight, self.shared_s2 = sharing, 1 / variance_s2, shared_s2
        ones, drift = np.ones(len(variance_s2)), 2 * sharing.squeeze
        terms = [(group, ones) for group in sharing.groups] + [
            (sharing.reflector, drift),
            (sharing.patch, drift),
        ]
        columns = [scipy.sparse.csr_array((size, (np.arange(len(size)), group))) for group, size in terms]
        self.placing = scipy.sparse.hstack([*columns, scipy.sparse.csr_array(ones[:, None])], format="csr")
        self._summing = self.placing.T.tocsr()
        # The last term is the source's, which is free.
        self.prior = np.r_[1 / np.concatenate([*shared_s2, *shared_s2[:2]]), 0]
        normal = self._summing @ (self.placing * self.weight[:, None]) + scipy.sparse.diags_array(self.prior)
        self._solve = scipy.sparse.linalg.splu(
            normal.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        ).solve

    @classmethod
    def of_noise(cls, sharing: Sharing, error_s: Floats, period_s: float, relative: bool = False) -> "Misfit":
        """The most hopeful misfit, from which an inversion starts.

        Picks that are `relative` to their reflector and class share the unknown loss of that reference.
        """
        shared_s2 = [
            np.full(group.max() + 1, (LEAST_SHARED_PERIODS * period_s) ** 2) for group in sharing.groups
        ]
        if relative:
            shared_s2[-1][:] = period_s**2
        return cls(sharing, error_s**2, shared_s2)

    def terms_s(self, residual_s: Floats) -> Floats:
        return self._solve(self._summing @ (self.weight * residual_s))

    def constant_s(self, residual_s: Floats) -> float:
        return float(self.terms_s(residual_s)[-1])

    def reference_s(self, residual_s: Floats) -> Floats:
        """The weighted mean residual of each pick's reflector and class."""
        group = self.sharing.groups[-1]
        return (np.bincount(group, self.weight * residual_s) / np.bincount(group, self.weight))[group]

    def unshared_s(self, residual_s: Floats) -> Floats:
        """What is left of each residual when the constant and the shared terms are taken off."""
        return residual_s - self.placing @ self.terms_s(residual_s)

    def gradient(self, residual_s: Floats) -> Floats:
        """`C⁻¹ r`."""
        return self.weight * self.unshared_s(residual_s)

    def matched(self, residual_s: Floats, hopeful: "Misfit") -> "Misfit":
        """The misfit whose variances match the residuals, and which leans less on picks far from the fit.

        No variance falls below half that of `hopeful`, since a fit takes up some of the noise.
        """
        sharing, noise_s2 = self.sharing, 0.5 / hopeful.weight
        unshared_s = self.unshared_s(residual_s)
        variance_s2 = noise_s2 * np.clip(np.median((MAD_TO_DEVIATION * unshared_s) ** 2 / noise_s2), 1, 2)
        variance_s2 += _excess_variance(unshared_s, variance_s2, sharing.reflector)
        # Past the limit a pick's influence stops growing (Huber), and then fades.
        far = np.abs(unshared_s) / np.sqrt(variance_s2) / HUBER_DEVIATIONS
        variance_s2 *= np.maximum(far, 1) * np.maximum(far / 2, 1)

        # Each kind of group is given what the coarser kinds leave of the residuals.
        # A trend with time is the background's error; taken for tuning, it would loosen the fit and grow.
        trend = np.polynomial.Polynomial.fit(sharing.time_s, residual_s, 2, w=variance_s2**-0.5)
        shared_s2, left_s = [], residual_s - trend(sharing.time_s)
        for group, least_s2 in zip(sharing.groups, hopeful.shared_s2, strict=True):
            total = np.bincount(group, 1 / variance_s2)
            mean_s = np.bincount(group, left_s / variance_s2) / total
            reflector = sharing.reflector[np.unique(group, return_index=True)[1]]
            excess_s2 = _excess_variance(mean_s, 1 / total, reflector)
            if group is not sharing.patch and group is not sharing.event:  # Those may be shadows.
                excess_s2 = np.maximum(excess_s2, (mean_s / HUBER_DEVIATIONS) ** 2 - 1 / total)
            shared_s2.append(np.maximum(excess_s2, least_s2))
            left_s = left_s - (mean_s * shared_s2[-1] / (shared_s2[-1] + 1 / total))[group]
        return Misfit(sharing, variance_s2, shared_s2)

    def inflation(self, residual_s: Floats) -> float:
        """How much more the residuals add up along reflectors than independent ones would, as a variance."""
        pulls = self.gradient(residual_s)
        sums = np.bincount(numbered(self.sharing.patch, self.sharing.spread_class), pulls)
        return max(float(sums @ sums / (pulls @ pulls + 1e-300)), 1.0)


class WaveMisfit:
    """A misfit that is blind to what rays cannot explain, at the shortest and the longest scales.

    A slow body diffracts, and fills its shadow with fringes about a wavelength wide; so residuals are
    smoothed along each reflector and class. On land the near surface changes over kilometres; so trends
    longer than `trend_m` are left free.
    """

    def __init__(self, misfit: Misfit, midpoint_m: Floats, blur_m: float, trend_m: float | None) -> None:
        tree = scipy.spatial.KDTree(np.c_[midpoint_m / blur_m, 2 * BLUR_REACH * misfit.sharing.groups[-1]])
        near = tree.sparse_distance_matrix(tree, BLUR_REACH, output_type="ndarray")
        weights = np.exp(-(near["v"] ** 2) / 2) * misfit.weight[near["j"]]
        weights /= np.bincount(near["i"], weights)[near["i"]]
        self.misfit, self.smoothing = misfit, scipy.sparse.csr_array((weights, (near["i"], near["j"])))
        trends = np.array(
            [
                np.cos(degree * np.arccos(2 * (along_m - along_m.min()) / np.ptp(along_m) - 1))
                for along_m in midpoint_m.T
                if trend_m and np.ptp(along_m) > 0
                for degree in range(1, 3 + int(np.ptp(along_m) / trend_m))
            ]
        ).reshape(-1, len(midpoint_m))
        self._pulls = np.array([self._smoothed(each) for each in trends]).reshape(trends.shape)
        self._covariance = np.linalg.pinv(self._pulls @ trends.T)

    def _smoothed(self, residual_s: Floats) -> Floats:
        return self.misfit.gradient(self.smoothing @ residual_s) @ self.smoothing

    def gradient(self, residual_s: Floats) -> Floats:
        return self._smoothed(residual_s) - self._covariance @ (self._pulls @ residual_s) @ self._pulls


Weighting: TypeAlias = Misfit | WaveMisfit


def _excess_variance(deviation: Floats, variance: Floats, reflector: Ints) -> Floats:
    """What must be added to the variances of each reflector to bring its robust spread down to one."""
    needed = (MAD_TO_DEVIATION * deviation) ** 2 - variance
    count = np.bincount(reflector)
    own = scipy.ndimage.median(needed, reflector, np.arange(len(count)))
    return np.maximum(np.where(count >= FEWEST_TO_POOL, own, np.median(needed)), 0)[reflector]
