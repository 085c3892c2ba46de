"""Water saturation read from the patchy loss curve, which has two branches."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.rock import mechanisms
from qdesk.core.rock.loss import patchy_loss
from qdesk.core.rock.mechanisms import VISCOSITIES_PA_S, PoreFluid, PorousRock, size_of_greatest_loss_m, white
from qdesk.core.rock.moduli import DryRock, Values

_NODES = 4001
_SIZES = 15
_GAS_BELOW_PA = 0.3e9
SENSITIVITY_FACTOR = 0.9


@dataclass(frozen=True)
class Patches:
    """White's patches, of a size known to within a factor."""

    size_m: float | None
    """None is the size that loses most."""
    spread: float
    frequency_hz: float
    permeability_md: float


@dataclass(frozen=True, eq=False)
class SaturationCurve:
    """1/Q against Sw for one rock: zero at Swirr, a single peak, and zero again at 1."""

    rock: DryRock
    swirr: float
    brine_pa: float
    hydrocarbon_pa: float
    patches: Patches | None = None
    """None puts the loss at the peak of a standard linear solid."""

    def loss(self, sw: Values) -> Values:
        if self.patches is None:
            return patchy_loss(self.rock, sw, self.swirr, self.brine_pa, self.hydrocarbon_pa)
        return np.maximum(
            mechanisms.inv_q(white(self._porous_rock, sw, self.patches.frequency_hz, self.size_m)), 0
        )

    @cached_property
    def size_m(self) -> float:
        assert self.patches is not None
        return self.patches.size_m or size_of_greatest_loss_m(self._porous_rock, self.patches.frequency_hz)

    @cached_property
    def family(self) -> list["SaturationCurve"]:
        """The curves of all the sizes that the patches may have."""
        if self.patches is None:
            return [self]
        sizes_m = self.size_m * self.patches.spread ** np.linspace(-1, 1, _SIZES)
        return [replace(self, patches=replace(self.patches, size_m=size_m)) for size_m in sizes_m]

    @property
    def _porous_rock(self) -> PorousRock:
        assert self.patches is not None
        viscosity_pa_s = VISCOSITIES_PA_S["gas" if self.hydrocarbon_pa < _GAS_BELOW_PA else "oil"]
        # Density plays no part in White's modulus.
        brine = PoreFluid(self.brine_pa, 0.0, VISCOSITIES_PA_S["brine"])
        hydrocarbon = PoreFluid(self.hydrocarbon_pa, 0.0, viscosity_pa_s)
        return PorousRock(self.rock, brine, hydrocarbon, self.patches.permeability_md, self.swirr)

    @cached_property
    def nodes(self) -> tuple[Floats, Floats]:
        """Sw and 1/Q, crowded towards Sw = 1, where a trace of soft gas makes all the difference."""
        sw = 1 - (1 - self.swirr) * np.linspace(1, 0, _NODES) ** 3
        loss = self.loss(sw)
        loss[[0, -1]] = 0
        return sw, loss

    @property
    def peak(self) -> tuple[float, float]:
        """Sw and 1/Q where the loss is greatest."""
        sw, inv_q = self.nodes
        return float(sw[inv_q.argmax()]), float(inv_q.max())

    def saturations(self, inv_q: Floats) -> tuple[Floats, Floats]:
        """Sw below the peak and Sw above it; NaN where 1/Q is negative or higher than the peak."""
        sw, curve = self.nodes
        top = int(curve.argmax())
        return (
            np.interp(inv_q, curve[: top + 1], sw[: top + 1], left=np.nan, right=np.nan),
            np.interp(inv_q, curve[top:][::-1], sw[top:][::-1], left=np.nan, right=np.nan),
        )

    def ranges(self, inv_q_low: Floats, inv_q_high: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The least and greatest Sw on each branch whose loss is in the interval; NaN where none is.

        They hold for any size that the patches may have.
        """
        found = np.array([curve._own_ranges(inv_q_low, inv_q_high) for curve in self.family])
        (low, other_low), (high, other_high) = np.fmin.reduce(found[:, ::2]), np.fmax.reduce(found[:, 1::2])
        # A size between two of the family may peak inside the interval, and its branches then meet.
        meet = np.isnan(found[:, 0]).any(axis=0) & np.isfinite(low)
        return (
            low,
            np.where(meet, np.fmax(high, other_low), high),
            np.where(meet, np.fmin(high, other_low), other_low),
            other_high,
        )

    def _own_ranges(self, inv_q_low: Floats, inv_q_high: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        highest = self.peak[1]
        meets = (inv_q_high >= 0) & (inv_q_low <= highest)
        low, other_high = self.saturations(np.where(meets, np.maximum(inv_q_low, 0), np.nan))
        high, other_low = self.saturations(np.where(meets, np.minimum(inv_q_high, highest), np.nan))
        return low, high, other_low, other_high

    def weakened(self) -> dict[str, "SaturationCurve"]:
        """The curve with each property in turn 10% lower: porosity, dry moduli, fluid moduli, mineral."""
        rock, less = self.rock, SENSITIVITY_FACTOR
        frame = replace(rock, bulk_pa=less * rock.bulk_pa, shear_pa=less * rock.shear_pa)
        return {
            "porosity": replace(self, rock=replace(rock, porosity=less * rock.porosity)),
            "frame": replace(self, rock=frame),
            "fluids": replace(self, brine_pa=less * self.brine_pa, hydrocarbon_pa=less * self.hydrocarbon_pa),
            "minerals": replace(self, rock=replace(rock, mineral_bulk_pa=less * rock.mineral_bulk_pa)),
        }
