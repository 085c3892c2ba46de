"""Which curves the tracks and the crossplot show, and on what scales."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.rock.polygons import CurveAxis
from qdesk.core.stored import stored
from qdesk.model.rock.well_logs import GAMMA, Log, WellLogs
from qdesk.workflows.rock.curves import INVERSE_RATIO, logged_key

FILLS = ("none", "left", "right", "between")
MOST_OVERLAID = 3
_MOST_PLAIN_TRACKS = 6
_LOGARITHMIC_ROLES = ("resistivity", "permeability")


@stored("curve-scale")
@dataclass(frozen=True)
class CurveScale:
    key: str
    left: float | None = None
    """None fits the curve."""
    right: float | None = None
    log: bool = False

    def ends(self, log: Log) -> tuple[float, float]:
        if self.left is not None and self.right is not None and self.left != self.right:
            return self.left, self.right
        low, high = round_range(log.typical, self.log)
        left, right = (low if self.left is None else self.left), (high if self.right is None else self.right)
        return (left, right) if left != right else (low, high)


@stored("log-track")
@dataclass(frozen=True)
class Track:
    curves: tuple[CurveScale, ...]
    fill: str = "none"
    """From the first curve to that edge, or between the first two."""


@stored("crossplot-axes")
@dataclass(frozen=True)
class CrossplotAxes:
    x: str
    """As `CurveAxis` spells it."""
    y: str
    colour: str = "FLUID"
    """A curve's key, or "zone", "well" or "count"."""

    @property
    def axes(self) -> tuple[CurveAxis, CurveAxis]:
        return CurveAxis.parse(self.x), CurveAxis.parse(self.y)


PRESETS = {
    "Q ratio against Vp/Vs": ("VPVS", "log(QRATIO)"),
    "1/Qp against 1/Qs": ("log(INVQS)", "log(INVQP)"),
    "1/Qp against Sw": ("SW", "INVQP"),
    "Vp/Vs against Vp": ("VP", "VPVS"),
    "Vp/Vs against P impedance": ("AI", "VPVS"),
}
# Fixed scales hold still under the saturation slider, and read alike from well to well.
_USUAL_SCALES = {
    scale.key: scale
    for scale in (
        CurveScale("VCLAY", 0, 1),
        CurveScale("RHOB", 1950, 2950),
        CurveScale("PHI", 0.45, -0.15),
        CurveScale("VP", 500, 5500),
        CurveScale("VS", 500, 5500),
        CurveScale("VPVS", 1.4, 3),
        CurveScale("SW", 1, 0),
        CurveScale("SWIRR", 1, 0),
        CurveScale("INVQP", 0.001, 1, True),
        CurveScale("INVQS", 0.001, 1, True),
        CurveScale("INVQPATCH", 0.001, 1, True),
        CurveScale("INVQLAYER", 0.001, 1, True),
        CurveScale("QRATIO", 0.1, 10, True),
        CurveScale(INVERSE_RATIO, 0.1, 10, True),
        CurveScale("RT", 0.1, 1000, True),
        CurveScale("PHID", 0.6, 0),
        CurveScale("PHIN", 0.6, 0),
        CurveScale("SYN", -0.25, 0.25),
        CurveScale("LCRIT", log=True),
    )
}


def turned(key: str, inverse: bool) -> str:
    """A curve's key, or an axis as `CurveAxis` spells it, with the Q ratio as Qp/Qs if `inverse`."""
    axis = CurveAxis.parse(key)
    if axis.mnemonic not in ("QRATIO", INVERSE_RATIO):
        return key
    return CurveAxis(INVERSE_RATIO if inverse else "QRATIO", axis.logarithmic).spell()


def usual_scale(key: str, well: WellLogs) -> CurveScale:
    spans_decades = any(logged_key(c) == key and c.role in _LOGARITHMIC_ROLES for c in well.well.curves)
    return _USUAL_SCALES.get(key, CurveScale(key, log=spans_decades))


def usual_tracks(well: WellLogs, wells: int = 1) -> tuple[Track, ...]:
    """The chain's main curves or, where it has not run, the file's own. The more wells, the fewer each."""
    if well.result is None:
        return tuple(
            Track((usual_scale(key, well),)) for key in _own_keys(well)[: _MOST_PLAIN_TRACKS // wells or 1]
        )
    clay, loss = (("VCLAY", GAMMA), "left"), (("INVQP", "INVQS"), "none")
    tracks: list[tuple[tuple[str, ...], str]] = [clay, loss] if wells == 2 else [loss]
    if wells == 1:
        pores: tuple[tuple[str, ...], str]
        pores = (("PHIN", "PHID"), "between") if "XOVER" in well.logs else (("RHOB", "PHI"), "none")
        water = [(("RT", "SW"), "none")] if "RT" in well.logs else []
        # After a substitution, the two synthetic traces take the place of porosity, which stays the same.
        pores = (("SYN",), "none") if "SYN" in well.logs else pores
        tracks = [clay, *water, pores, (("VP", "VS"), "none"), loss, (("QRATIO", "VPVS"), "none")]
    return tuple(Track(tuple(usual_scale(key, well) for key in keys), fill) for keys, fill in tracks)


def usual_axes(well: WellLogs) -> CrossplotAxes:
    if well.result is None:
        x, y, *_ = *_own_keys(well), "DEPT", "DEPT"
        return CrossplotAxes(x, y, "DEPT")
    return CrossplotAxes(*next(iter(PRESETS.values())))


def round_range(values: Floats, log: bool = False) -> tuple[float, float]:
    """Round ends that hold all but the extreme values."""
    values = values[values > 0] if log else values
    if len(values) == 0:
        return (1.0, 10.0) if log else (0.0, 1.0)
    low, high = np.quantile(values.astype(float), [0.005, 0.995])
    if log:
        first = np.floor(np.log10(low))
        return float(10**first), float(10 ** max(np.ceil(np.log10(high)), first + 1))
    unit = 10 ** np.floor(np.log10((high - low or abs(high) or 1) / 2))
    first = np.floor(low / unit)
    return float(f"{first * unit:.9g}"), float(f"{max(np.ceil(high / unit), first + 1) * unit:.9g}")


def _own_keys(well: WellLogs) -> list[str]:
    with_roles_first = sorted(well.well.curves, key=lambda curve: not curve.role)
    return [key for key in map(logged_key, with_roles_first) if key in well.logs]
