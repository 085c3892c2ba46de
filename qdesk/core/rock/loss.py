"""Attenuation from the flow of pore fluid."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.rock.moduli import DryRock, Values, reuss

MILLIDARCY_M2 = 9.869233e-16


def peak_loss(low_pa: Values, high_pa: Values) -> Values:
    """`1/Q = (M_high − M_low) / (2 √(M_high M_low))`: the peak of a standard linear solid."""
    # The models put M_high at or above M_low; only rounding can reverse them.
    return np.maximum(high_pa - low_pa, 0) / (2 * np.sqrt(high_pa * low_pa))


def patchy_loss(rock: DryRock, sw: Values, swirr: Values, brine_pa: Values, hydrocarbon_pa: Values) -> Values:
    """The peak 1/Qp of brine patches in rock that holds hydrocarbon and irreducible water.

    `M_low = M(Sw)` and `1/M_high = x/M(1) + (1 − x)/M(Swirr)`, with `x = (Sw − Swirr) / (1 − Swirr)`.
    At or below Swirr there are no patches, and no loss.
    """
    bound = np.minimum(sw, swirr)
    patches = (sw - bound) / np.maximum(1 - bound, 1e-12)
    high_pa = reuss(
        rock.filled_p_modulus_pa(brine_pa),
        rock.filled_p_modulus_pa(reuss(brine_pa, hydrocarbon_pa, bound)),
        patches,
    )
    return peak_loss(rock.filled_p_modulus_pa(reuss(brine_pa, hydrocarbon_pa, sw)), high_pa)


def layering_loss(rock: DryRock, brine_pa: float, depth_m: Floats, window_m: float) -> Floats:
    """The peak 1/Qp of flow between brine-filled beds, averaged ⟨⟩ over `window_m`.

    With `a = 1 − Md/Ms` and `1/B = φ/Kw + (a − φ)/Ms`:
    `1/M_low = ⟨1/Md⟩ − ⟨a/Md⟩² / ⟨a²/Md + 1/B⟩` and `1/M_high = ⟨1/(Md + a²B)⟩`.
    """
    dry_pa, mineral_pa = rock.p_modulus_pa, rock.mineral_p_modulus_pa
    known = np.isfinite(dry_pa + mineral_pa + rock.porosity)
    loss = np.full(len(depth_m), np.nan)
    if not known.any():
        return loss
    depth_m, dry_pa, mineral_pa, porosity = (
        each[known] for each in (depth_m, dry_pa, mineral_pa, rock.porosity)
    )
    first = np.searchsorted(depth_m, depth_m - window_m / 2 - 1e-6)
    # Nearness is mutual, so a window ends at the first sample whose own window starts below it.
    last = np.cumsum(np.bincount(first, minlength=len(first)))
    counts = (last - first).astype(float)

    def mean(values: Floats) -> Floats:
        # Summing departures from a typical value keeps a long well's running sum precise.
        typical = values.mean()
        running = np.concatenate([[0.0], np.cumsum(values - typical)])
        return typical + (running.take(last) - running.take(first)) / counts

    biot = 1 - dry_pa / mineral_pa
    storage = porosity / brine_pa + (biot - porosity) / mineral_pa
    relaxed = mean(1 / dry_pa) - mean(biot / dry_pa) ** 2 / mean(biot**2 / dry_pa + storage)
    loss[known] = peak_loss(1 / relaxed, 1 / mean(1 / (dry_pa + biot**2 / storage)))
    return loss


def brine_loss_ratio(p_over_shear: Values) -> Values:
    """(1/Qp) / (1/Qs) of brine-filled rock: `(r − 2)² (3r − 2) / (4 r (r − 1))`, with `r = M/G`.

    NaN at and below r = 2, where Poisson's ratio is not positive and the crack model does not hold.
    """
    r = np.where(p_over_shear > 2, p_over_shear, np.nan)
    return (r - 2) ** 2 * (3 * r - 2) / (4 * r * (r - 1))


def critical_patch_size_m(
    permeability_md: Values, porosity: Values, brine_pa: float, viscosity_pa_s: float, frequency_hz: Values
) -> Values:
    """`L = √(k Kw / (φ η f))`: how far pore pressure diffuses in a period. Patches this size lose most."""
    return np.sqrt(permeability_md * MILLIDARCY_M2 * brine_pa / (porosity * viscosity_pa_s * frequency_hz))


def fraction_of_peak(patch_size_m: Values, critical_size_m: Values) -> Values:
    """A standard linear solid's `2x / (1 + x²)`, where `x = f / f_peak = (size / critical size)²`."""
    x = (patch_size_m / critical_size_m) ** 2
    return 2 * x / (1 + x**2)
