"""A well's own curves and its modelled ones, in one catalogue."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.rock.checked_logs import Fault
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.lithology import LITHOLOGY_NAMES
from qdesk.core.rock.polygons import CurveAxis, inside_polygon
from qdesk.core.rock.zones import Zone, zone_of_samples
from qdesk.core.stored import stored
from qdesk.workflows.rock.curves import (
    AS_LOGGED_SUFFIX,
    INVERSE_RATIO,
    OUTPUTS,
    RockLogs,
    logged_key,
    origin_of,
)

GAMMA = "GAMMA"
"""The key of whichever curve is the well's gamma log."""
AS_IN_FILE = "in the file"
COLUMN_LABELS = {"FLUID": "Fluid", "CLASS": "Polygon", "PGAS": "P(fluid)"}
"""Curves that can be drawn as a column of brine, oil and gas."""
CODE_NAMES = {
    "FLUID": FLUID_NAMES,
    "CLASS": FLUID_NAMES,
    "LITH": LITHOLOGY_NAMES,
    "RES": ("no", "yes"),
    "XOVER": ("no", "yes"),
}
"""What the values of a coded curve stand for."""
ROCK_SHARES = (*LITHOLOGY_NAMES, "washout", "crossover")
_FAULT_WORDS = dict(
    zip(Fault, ("log out of range", "no porosity", "no dry rock", "unsound 1/Qs", "washout"), strict=True)
)
_FAULT_NAMES = tuple(
    ", ".join(_FAULT_WORDS[each] for each in Fault(code)) or "none" for code in range(2 ** len(Fault))
)


@dataclass(frozen=True, eq=False)
class Log:
    label: str
    unit: str
    origin: str
    """Measured, predicted, assumed or modelled; or `AS_IN_FILE`."""
    values: Floats
    names: tuple[str, ...] = ()
    """Of its values, if they are codes."""

    def spell(self, value: float) -> str:
        return self.names[int(value)] if self.names else f"{value:.4g}"

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @cached_property
    def typical(self) -> Floats:
        """A few thousand of its values, enough to choose a scale by."""
        known = self.values[np.isfinite(self.values)]
        return known[:: len(known) // 5000 + 1]


@stored("log-selection")
@dataclass(frozen=True)
class Selection:
    """The samples within an outline on a crossplot, or between two depths."""

    x: str = ""
    y: str = ""
    corners: tuple[tuple[float, float], ...] = ()
    """As positions on the two axes, so logarithms where an axis is logarithmic."""
    depths_m: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class WellLogs:
    name: str
    well: Well
    result: RockLogs | None = None
    zones: tuple[Zone, ...] = ()
    tops: Table | None = None
    _positions: dict[CurveAxis, Floats] = field(default_factory=dict)

    @property
    def depth_m(self) -> Floats:
        return self.well.depth_m

    @cached_property
    def logs(self) -> dict[str, Log]:
        """By key: the modelled curves, then the file's, then depth."""
        found = {}
        for curve in self.result.well.curves if self.result else ():
            label, names = OUTPUTS[curve.mnemonic].label, CODE_NAMES.get(curve.mnemonic, ())
            names = _FAULT_NAMES if curve.mnemonic == "FLAG" else names
            found[curve.mnemonic] = Log(label, curve.unit, origin_of(curve), curve.values, names)
            if curve.mnemonic.startswith("QRATIO"):
                key = curve.mnemonic.replace("QRATIO", INVERSE_RATIO)
                found[key] = Log(label.replace("Qs/Qp", "Qp/Qs"), "", origin_of(curve), 1 / curve.values)
        if gamma := self.well.curve("gamma"):
            found[GAMMA] = Log("Gamma", "gAPI", "measured", gamma.values * gamma.scale)
        for curve in self.well.curves:
            if np.isfinite(curve.values).any():
                found[logged_key(curve)] = Log(curve.mnemonic, curve.unit, AS_IN_FILE, curve.values)
        return found | {"DEPT": Log("Depth", "m", "measured", self.depth_m)}

    def as_logged(self, key: str) -> Log | None:
        """The curve before fluid substitution, if there has been one that changes it."""
        return self.logs.get(key + AS_LOGGED_SUFFIX)

    @cached_property
    def has_resistivity(self) -> bool:
        return self.well.curve("resistivity") is not None

    @cached_property
    def rock_column(self) -> Floats | None:
        """Samples' shares of each of `ROCK_SHARES`. Washouts and crossover take its right side."""
        if self.result is None or "LITH" not in self.logs:
            return None
        is_washed_out = (self.result.values("FLAG").astype(np.uint8) & Fault.WASHOUT.value) > 0
        marks = 0.4 * np.array([is_washed_out, self.result.values("XOVER") == 1], dtype=np.float32)
        rocks = self.result.values("LITH") == np.arange(len(LITHOLOGY_NAMES), dtype=np.float32)[:, None]
        return np.vstack([rocks * (1 - marks.sum(axis=0)), marks])

    @cached_property
    def rock_shares(self) -> list[str]:
        """Those of `ROCK_SHARES` that the well has."""
        column = self.rock_column
        return [] if column is None else [ROCK_SHARES[row] for row in np.flatnonzero(column.any(axis=1))]

    @cached_property
    def entries(self) -> list[tuple[str, str]]:
        """The name and key of each curve, for menus."""
        return [
            (f"{log.label}, {log.origin}" if log.origin == AS_IN_FILE else log.label, key)
            for key, log in self.logs.items()
            if not key.endswith(AS_LOGGED_SUFFIX)
        ]

    @cached_property
    def step_m(self) -> float:
        return float(np.median(np.diff(self.depth_m[:10_000]))) if len(self.depth_m) > 1 else 1.0

    @cached_property
    def zone_numbers(self) -> Ints:
        return zone_of_samples(self.zones, self.depth_m)

    @cached_property
    def fluid_columns(self) -> dict[str, Floats]:
        """Fluids × samples of fractions, zero where unknown, for each of `COLUMN_LABELS` that is here."""
        logs, codes, columns = self.logs, np.arange(len(FLUID_NAMES), dtype=np.float32)[:, None], {}
        if "FLUID" in logs:
            sw = logs["SW"].values
            columns["FLUID"] = (codes == 0) * sw + (codes == logs["FLUID"].values) * (1 - sw)
        if "CLASS" in logs:
            columns["CLASS"] = codes == logs["CLASS"].values
        if "PGAS" in logs:
            columns["PGAS"] = np.array([logs[f"P{name.upper()}"].values for name in FLUID_NAMES])
        return {key: np.fmax(column, 0, dtype=np.float32) for key, column in columns.items()}

    def positions(self, axis: CurveAxis) -> Floats:
        """Where each sample lies on a crossplot's axis; NaN if the well lacks the curve."""
        if axis not in self._positions:
            log = self.logs.get(axis.mnemonic)
            values = np.full(len(self.depth_m), np.nan) if log is None else log.values
            self._positions[axis] = axis.position(values).astype(np.float32)
        return self._positions[axis]

    def selected(self, selection: Selection) -> Bools:
        if selection.depths_m:
            return (self.depth_m >= min(selection.depths_m)) & (self.depth_m <= max(selection.depths_m))
        x, y = (self.positions(CurveAxis.parse(text)) for text in (selection.x, selection.y))
        return inside_polygon(x, y, np.array(selection.corners))

    def sample_at(self, depth_m: float | None) -> int | None:
        if depth_m is None:
            return None
        after = int(np.searchsorted(self.depth_m, depth_m))
        near = [each for each in (after - 1, after) if 0 <= each < len(self.depth_m)]
        nearest = min(near, key=lambda each: abs(self.depth_m[each] - depth_m))
        return nearest if abs(self.depth_m[nearest] - depth_m) <= 5 * self.step_m else None
