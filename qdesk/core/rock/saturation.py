"""Water saturation read from the patchy loss curve, which has two branches."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.rock.loss import patchy_loss
from qdesk.core.rock.moduli import DryRock, Values

_NODES = 4001
SENSITIVITY_FACTOR = 0.9


@dataclass(frozen=True, eq=False)
class SaturationCurve:
    """1/Q against Sw for one rock: zero at Swirr, a single peak, and zero again at 1."""

    rock: DryRock
    swirr: float
    brine_pa: float
    hydrocarbon_pa: float

    def loss(self, sw: Values) -> Values:
        return patchy_loss(self.rock, sw, self.swirr, self.brine_pa, self.hydrocarbon_pa)

    @cached_property
    def nodes(self) -> tuple[Floats, Floats]:
        """Sw and 1/Q, crowded towards Sw = 1, where a trace of soft gas makes all the difference."""
        sw = 1 - (1 - self.swirr) * np.linspace(1, 0, _NODES) ** 3
        inv_q = self.loss(sw)
        inv_q[[0, -1]] = 0
        return sw, inv_q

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
        """The least and greatest Sw on each branch whose loss is in the interval; NaN where none is."""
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
