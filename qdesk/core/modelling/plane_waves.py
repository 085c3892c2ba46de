"""P and SV plane waves in one layer, and across one interface.

Waves are `exp(iω(t − px − qz))` with z down, and are counted in pairs (P, S). A downgoing P wave of
amplitude 1 moves the rock by `(p, qα)` and an S wave by `(qβ, −p)`; upgoing waves are their mirror images.
Dividing an amplitude by the wave's velocity turns it into displacement, signed as by Aki and Richards.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Complexes


@dataclass(frozen=True, slots=True)
class Pairs:
    """A 2 × 2 matrix of arrays; the row is the wave that leaves, and the column the wave that came."""

    a: Any
    b: Any
    c: Any
    d: Any

    def __add__(self, other: "Pairs") -> "Pairs":
        return Pairs(self.a + other.a, self.b + other.b, self.c + other.c, self.d + other.d)

    def __sub__(self, other: "Pairs") -> "Pairs":
        return Pairs(self.a - other.a, self.b - other.b, self.c - other.c, self.d - other.d)

    def __matmul__(self, other: "Pairs") -> "Pairs":
        (a, c), (b, d) = self.times(other.a, other.c), self.times(other.b, other.d)
        return Pairs(a, b, c, d)

    def times(self, p_wave: Any, s_wave: Any) -> tuple[Any, Any]:
        return self.a * p_wave + self.b * s_wave, self.c * p_wave + self.d * s_wave

    def inverse(self) -> "Pairs":
        scale = 1 / (self.a * self.d - self.b * self.c)
        negative = -scale
        return Pairs(self.d * scale, self.b * negative, self.c * negative, self.a * scale)

    def entry(self, leaving: int, coming: int) -> Any:
        return (self.a, self.b, self.c, self.d)[2 * leaving + coming]


IDENTITY = Pairs(1.0, 0.0, 0.0, 1.0)


@dataclass(frozen=True, slots=True)
class Medium:
    """One layer, as waves of horizontal slowness p see it. Slownesses may be complex."""

    density: float
    p_slowness: Any
    s_slowness: Any
    qp: Complexes
    qs: Complexes

    @classmethod
    def of(cls, density: float, p_slowness: Any, s_slowness: Any, p: Any, omega: Any = 1.0) -> "Medium":
        """Each vertical slowness takes the root whose wave decays as it goes."""
        k_squared, turn = (omega * p) ** 2 + 0j, -1j / omega
        qp, qs = (turn * np.sqrt(k_squared - (omega * s) ** 2) for s in (p_slowness, s_slowness))
        return cls(density, p_slowness, s_slowness, qp, qs)

    @property
    def rigidity(self) -> Any:
        return self.density / self.s_slowness**2


def coupling(upper: Medium, lower: Medium, p: Any) -> tuple[Pairs, Pairs]:
    """(same, opposite), such that `D₁ = same D₂ + opposite U₂` and `U₁ = opposite D₂ + same U₂` keep
    displacement and traction continuous."""
    jump = p * ((lower.rigidity - upper.rigidity) / upper.density)
    ratio, jump_p = lower.density / upper.density / 2, jump * p
    plain, scaled = ratio - jump_p, 0.5 + jump_p
    mixed, over_qp, over_qs = p * (scaled - ratio), 1 / upper.qp, 1 / upper.qs
    even = Pairs(plain, -jump * lower.qs, mixed * over_qs, scaled * lower.qs * over_qs)
    odd = Pairs(scaled * lower.qp * over_qp, -mixed * over_qp, jump * lower.qp, plain)
    return even + odd, even - odd


def interface(upper: Medium, lower: Medium, p: Any) -> tuple[Pairs, Pairs, Pairs]:
    """Reflection and transmission of waves from above, and transmission of waves from beneath."""
    same, opposite = coupling(upper, lower, p)
    down = same.inverse()
    reflection = opposite @ down
    return reflection, down, same - reflection @ opposite


def free_surface(top: Medium, p: Any) -> Pairs:
    """The downgoing waves that cancel the traction of upgoing ones."""
    shear = 2 * top.rigidity * p
    normal = top.density - shear * p
    of_down = Pairs(normal, -shear * top.qs, shear * top.qp, normal)
    return of_down.inverse() @ Pairs(-normal, shear * top.qs, shear * top.qp, normal)
