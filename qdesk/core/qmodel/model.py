"""The Q model: layers of constant 1/Q under each of a set of positions."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.positions import Positions
from qdesk.core.data.seismic import Geometry, SampleAxis
from qdesk.core.data.table import Table, Tabular
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.stored import stored


@stored("q-model")
@dataclass(frozen=True, eq=False)
class QModel(Tabular):
    """Profiles × layers. A layer reaches from its top to the next, the last for ever; above the first
    nothing is lost. An array with one row holds for every profile.
    """

    inv_q: Floats
    """Finite, and never negative."""
    top_s: Floats | None
    """Vertical two-way time; None for a model that is only known in depth."""
    top_m: Floats | None = None
    positions: Positions | None = None
    """None for a model that is the same everywhere."""
    warnings: tuple[str, ...] = ()
    axis: SampleAxis | None = None
    """The samples of the volume that gave the model; it is not known beyond them."""

    @classmethod
    def constant(cls, q: float) -> "QModel":
        return cls.layered([0.0], [q])

    @classmethod
    def layered(cls, top_s: Floats | list[float], q: Floats | list[float]) -> "QModel":
        """Interval Q from each time down; `inf` is lossless."""
        top_s, q = np.asarray(top_s, dtype=float), np.asarray(q, dtype=float)
        if not (q > 0).all():
            raise InputError(f"Q must be above zero, not {q[~(q > 0)][0]:g}. Use inf for no loss.")
        if not (np.isfinite(top_s).all() and (np.diff(top_s) > 0).all()):
            raise InputError("The tops of a Q model's layers must be times that increase, one for each Q.")
        return cls(1 / q[None], top_s[None])

    @property
    def is_shared(self) -> bool:
        return self.positions is None

    @property
    def is_uniform(self) -> bool:
        """One Q everywhere, from the surface down."""
        tops = self.top_m if self.top_s is None else self.top_s
        return tops is not None and bool((tops[:, 0] <= 0).all() and np.ptp(self.inv_q) == 0)

    @property
    def summary(self) -> str:
        with np.errstate(divide="ignore"):
            least, most = 1 / self.inv_q.max(), 1 / self.inv_q.min()
        q = f"Q {least:.0f}" if least == most else f"Q from {least:.0f} to {most:.0f}"
        count = self.inv_q.shape[1]
        places = max(len(each) for each in (self.inv_q, self.top_s, self.top_m) if each is not None)
        where = f" at {places:,} positions" * (places > 1)
        return f"{count} layer{'s' * (count > 1)}{where}, {q.replace('inf', '∞')}."

    @property
    def times_s(self) -> Floats:
        """`top_s`, for a caller that cannot do without."""
        if self.top_s is None:
            raise InputError(
                "The Q model has depths but no times. Give a velocity model",
                Flag("--velocity"),
                " to convert it, or add the columns top_ms and base_ms (time_ms for cells).",
            )
        return self.top_s

    def at(self, traces: Geometry | Positions) -> "QModel":
        """One profile a trace, interpolated along the layers; beyond the model's edge, the edge's.

        A shared model keeps its single row.
        """
        if self.positions is None:
            return self
        blend = self.positions.place(traces, "Q model").blend
        return QModel(
            blend(self.inv_q),
            None if self.top_s is None else blend(self.top_s),
            None if self.top_m is None else blend(self.top_m),
            traces if isinstance(traces, Positions) else Positions.of(traces),
        )

    def t_star_s(self, times_s: Floats) -> Floats:
        """`t* = ∫ dt / Q` down to each two-way time (one row, or one a profile): profiles × times."""
        return integrate_layers(self.times_s, self.inv_q, times_s)

    def inv_q_at_times(self, times_s: Floats) -> Floats:
        return _sample_layers(self.times_s, self.inv_q, times_s)

    def inv_q_at_depths(self, depths_m: Floats, two_way_times_s: Floats) -> Floats:
        """Profiles × depths. The times of those depths serve if the model has no depths of its own."""
        if self.top_m is None:
            return self.inv_q_at_times(two_way_times_s)
        return _sample_layers(self.top_m, self.inv_q, depths_m)

    def with_times(self, top_s: Floats) -> "QModel":
        return dataclasses.replace(self, top_s=np.maximum.accumulate(top_s, axis=1))

    def table(self) -> Table:
        """A row a position and layer, in the form that is read back as this model."""
        tops = {"top_ms": None if self.top_s is None else 1e3 * self.top_s, "top_m": self.top_m}
        given = {name: values for name, values in tops.items() if values is not None}
        inv_q, *rows = np.broadcast_arrays(self.inv_q, *given.values())
        places = self.positions.columns() if self.positions else {}
        columns = {name: np.repeat(values, inv_q.shape[1]) for name, values in places.items()}
        columns |= {name: values.ravel() for name, values in zip(given, rows, strict=True)}
        with np.errstate(divide="ignore"):
            return Table(columns | {"q": 1 / inv_q.ravel().astype(float)})


def integrate_layers(tops: Floats, values: Floats, ends: Floats) -> Floats:
    """The integral of a layered property from its first top down to each end, row by row."""
    ends = np.atleast_2d(ends)
    rows = max(len(tops), len(values), len(ends))
    if len(tops) == len(ends) == 1 < rows:  # A volume: every row ends in the same layers.
        layer = np.maximum(np.searchsorted(tops[0], ends[0], "right") - 1, 0)
        above = np.zeros(values.shape)
        np.cumsum(np.diff(tops) * values[:, :-1], axis=1, out=above[:, 1:])
        return above[:, layer] + values[:, layer] * np.maximum(ends - tops[:, layer], 0)
    bottom = np.full((len(tops), 1), max(tops.max(), ends.max()) + 1.0)
    knots = np.hstack([tops, bottom])
    steps = np.diff(knots) * values
    totals = np.hstack([np.zeros((len(steps), 1)), np.cumsum(steps, axis=1)])
    if len(totals) == 1:
        return np.interp(ends, knots[0], totals[0])
    # Laid end to end, all rows are one interpolation.
    shift = (bottom[0, 0] - tops.min() + 1.0) * np.arange(rows)[:, None]
    return np.interp(np.maximum(ends, tops[:, :1]) + shift, (knots + shift).ravel(), totals.ravel())


def _sample_layers(tops: Floats, values: Floats, where: Floats) -> Floats:
    where = np.atleast_2d(where)
    layer = np.array([np.searchsorted(row, at + 1e-9, "right") for row, at in _paired_rows(tops, where)])
    padded = np.pad(values, ((0, 0), (1, 0)))
    return padded[np.arange(len(padded))[:, None], layer]


def _paired_rows(first: Floats, second: Floats) -> list[tuple[Floats, Floats]]:
    rows = max(len(first), len(second))
    return [(first[row % len(first)], second[row % len(second)]) for row in range(rows)]
