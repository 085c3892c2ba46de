"""The probabilities of brine, oil and gas behind a measured Q, from many rocks that the interval might be.

Nothing here depends on a saturation that was logged or put in. The rock enters by what fluids leave
unchanged: its porosity, shear modulus and minerals.
"""

import dataclasses
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.rock.fluids import FLUID_NAMES, Fluids
from qdesk.core.rock.loss import brine_loss_ratio
from qdesk.core.rock.mechanisms import PoreFluid, PorousRock, inv_q, size_of_greatest_loss_m, white
from qdesk.core.rock.moduli import DryRock

SURE = 0.8
CANNOT_TELL, NO_GAS, NO_FIT = "these data cannot tell", "brine or oil", "no fluid explains it"
# Two of three fluids are not gas before any measurement, so ruling it out takes more.
_SURE_OF_NO_GAS = 0.9
LEAST_OTHERS = 3
_USUAL_BACKGROUND = 0.0125
_DRAWS = 3000
_TRIALS = 120
_FARTHEST_ERRORS = 4.0
# Standard deviations of logarithms.
_POROSITY_SPREAD, _FLUID_SPREADS, _BACKGROUND_SPREAD, _SHEAR_LOSS_SPREAD = 0.15, (0.1, 0.25, 0.4), 0.5, 0.35
_LEAST_FILL, _HIGHEST_SW, _LEAST_LOSS_RATIO = 0.3, 0.95, 0.25
# Smooths the draws, as a share of each value, so that a very precise measurement still meets some.
_SMOOTHING = np.array([0.08, 0.08, 0.005])


@dataclass(frozen=True)
class Prior:
    """What is believed of an interval before its Q is measured. Spreads are those of logarithms."""

    dry: DryRock
    fluids: Fluids
    swirr: float = 0.1
    shear_spread: float = 0.15
    bulk_spread: float = 0.3
    """Of the dry bulk modulus over the shear modulus."""
    net: float = 1.0
    """The share of the travel time that is spent in reservoir."""
    other_vp_vs: float = 2.0
    """Of the rest of the interval."""
    other_spread: float = 0.15
    background: float = _USUAL_BACKGROUND
    patch_spread: float = 5.0
    """Patches are up to this many times larger or smaller than those that lose most."""
    is_excess: bool = False
    """1/Qp is measured against the same beds elsewhere, over a thickness that is itself uncertain."""


def usual_background(other_inv_q: Floats) -> float:
    """The loss to expect with brine: the median of a well's other intervals, drawn towards a Q of 80."""
    known = other_inv_q[np.isfinite(other_inv_q)]
    if len(known) < LEAST_OTHERS:
        return _USUAL_BACKGROUND
    median = max(float(np.median(known)), _USUAL_BACKGROUND / 3)
    return median * (_USUAL_BACKGROUND / median) ** (1 / (len(known) + 1))


def draw_rocks(prior: Prior, seed: int = 0, count: int = _DRAWS) -> Floats:
    """Fluids × draws × (1/Qp, 1/Qs, Vp/Vs) of the interval."""
    random, typical = np.random.default_rng(seed), prior.dry

    def around(value: float, spread: float) -> Floats:
        return value * np.exp(spread * random.standard_normal(count))

    porosity = np.minimum(around(typical.porosity, _POROSITY_SPREAD), 0.9)
    stiffness = around(1, prior.shear_spread)
    bulk_pa = around(typical.bulk_pa, prior.bulk_spread) * stiffness
    bulk_pa = np.minimum(bulk_pa, 0.95 * (1 - porosity) * typical.mineral_bulk_pa)
    dry = DryRock(porosity, bulk_pa, typical.shear_pa * stiffness, typical.mineral_bulk_pa)
    usual = [PoreFluid.named(name, prior.fluids.named(name)) for name in FLUID_NAMES]
    drawn = [
        dataclasses.replace(fluid, modulus_pa=around(fluid.modulus_pa, spread))
        for fluid, spread in zip(usual, _FLUID_SPREADS, strict=True)
    ]
    wet = dry.filled_p_modulus_pa(drawn[0].modulus_pa) / dry.shear_pa
    wet_vp_vs = prior.net * np.sqrt(wet) + (1 - prior.net) * around(prior.other_vp_vs, prior.other_spread)
    background = around(prior.background, _BACKGROUND_SPREAD)
    inv_qs = (
        background
        * around(1, _SHEAR_LOSS_SPREAD)
        / np.fmax(brine_loss_ratio(wet_vp_vs**2), _LEAST_LOSS_RATIO)
    )
    filled = prior.net * random.uniform(_LEAST_FILL, 1, count)
    sw = prior.swirr + (1 - prior.swirr) * random.uniform(0, _HIGHEST_SW, count)
    sizes = prior.patch_spread ** random.uniform(-1, 1, count)
    thickness = around(1, 0.4 * prior.is_excess)
    if prior.is_excess:
        background = background - around(prior.background, _BACKGROUND_SPREAD)
    rocks = [(thickness * background, inv_qs, wet_vp_vs)]
    for typical_fluid, fluid in zip(usual[1:], drawn[1:], strict=True):
        # Only size against the size of greatest loss matters, so any frequency and permeability will do.
        size_m = size_of_greatest_loss_m(PorousRock(typical, usual[0], typical_fluid, swirr=prior.swirr), 1.0)
        modulus_pa = white(PorousRock(dry, drawn[0], fluid, swirr=prior.swirr), sw, 1.0, size_m * sizes)
        softening = np.sqrt(modulus_pa.real / dry.shear_pa) - np.sqrt(wet)
        rocks.append(
            (thickness * (background + filled * inv_q(modulus_pa)), inv_qs, wet_vp_vs + filled * softening)
        )
    return np.array(rocks).transpose(0, 2, 1)


def probabilities(rocks: Floats, measured: Floats, errors: Floats) -> Floats:
    """Measurements × fluids, with equal priors; NaN where no rock comes near.

    `measured` has rows of (1/Qp, 1/Qs, Vp/Vs); `errors` has standard errors, NaN if not measured.
    """
    likelihoods = _likelihoods(rocks, measured, errors).sum(axis=2)
    total = likelihoods.sum(axis=1, keepdims=True)
    return likelihoods / np.where(total > 0, total, np.nan)


def verdict(chances: Floats) -> str:
    if np.isnan(chances).any():
        return NO_FIT
    if chances.max() >= SURE:
        return FLUID_NAMES[int(chances.argmax())]
    return NO_GAS if 1 - chances[-1] >= _SURE_OF_NO_GAS else CANNOT_TELL


def chance_of_a_call(rocks: Floats, measured: Floats, errors: Floats, better_errors: Floats) -> float:
    """How often a measurement with `better_errors` would give a verdict, on rocks that fit this one."""
    random, weights = (
        np.random.default_rng(0),
        _likelihoods(rocks, measured[None], errors).ravel().astype(float),
    )
    truths = random.choice(rocks.reshape(-1, 3), _TRIALS, p=weights / weights.sum())
    found = probabilities(
        rocks[:, ::2], truths + better_errors * random.standard_normal(truths.shape), better_errors
    )
    return float(np.mean([verdict(each) not in (CANNOT_TELL, NO_FIT) for each in found]))


def calibration(prior: Prior, errors: Floats, trials: int = 400) -> tuple[Floats, Floats]:
    """For new rocks measured with these errors: each stated probability, and whether it held."""
    truths = draw_rocks(prior, seed=1, count=trials).reshape(-1, 3)
    measured = truths + errors * np.random.default_rng(2).standard_normal(truths.shape)
    stated = probabilities(draw_rocks(prior), measured, errors)
    return stated, np.repeat(np.eye(len(FLUID_NAMES)), trials, axis=0)


def _likelihoods(rocks: Floats, measured: Floats, errors: Floats) -> Floats:
    """Measurements × fluids × draws; all zero for a measurement that no draw comes near."""
    misfit = np.zeros((len(measured), *rocks.shape[:2]), dtype=np.float32)
    scale = np.ones(rocks.shape[:2], dtype=np.float32)
    for kind in np.flatnonzero(np.isfinite(errors)):
        values = rocks[..., kind].astype(np.float32)
        width = np.hypot(errors[kind], _SMOOTHING[kind] * values).astype(np.float32)
        misfit += ((measured[:, kind, None, None].astype(np.float32) - values) / width) ** 2
        scale *= width.min() / width
    is_near = misfit.min(axis=(1, 2), keepdims=True) < _FARTHEST_ERRORS**2
    return np.exp(-np.minimum(misfit, 120) / 2) * scale * is_near
