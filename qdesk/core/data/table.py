"""Named columns: what a CSV file holds, and what every result can be shown as."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints, Texts
from qdesk.core.errors import InputError
from qdesk.core.stored import stored


@stored("table")
@dataclass(frozen=True, eq=False)
class Table:
    """Equally long columns of numbers (NaN where missing) or text. A column's name carries its unit.

    The reader gives columns their standard names, so that a kind of table is known by its columns:
    tops `name, depth_m`; check shots `depth_m, time_ms` (two-way); deviation `depth_m, tvd_m, east_m,
    north_m`; and velocities, layers and Q tables as the commands write them.
    """

    columns: dict[str, Floats | Texts]
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def has(self, *names: str) -> bool:
        return all(name in self.columns for name in names)

    def numbers(self, name: str) -> Floats:
        if name not in self.columns:
            raise InputError(f"The table has no column “{name}”; it has {', '.join(self.columns)}.")
        try:
            return np.asarray(self.columns[name], dtype=float)
        except ValueError:
            raise InputError(f"The column “{name}” holds text where numbers are needed.") from None

    def take(self, rows: Ints | Bools) -> "Table":
        return Table({name: column[rows] for name, column in self.columns.items()})


class Tabular(ABC):
    """A result that has rows."""

    @abstractmethod
    def table(self) -> Table: ...

    def written(self) -> Table:
        """The rows of its CSV file, where they are not those that the window shows."""
        return self.table()

    def heading(self) -> Table:
        """A table with its columns. A result too large to tabulate at a glance leaves the rows out."""
        return self.table()


def q_columns(
    method: str, inv_q: Floats, inv_q_low: Floats, inv_q_high: Floats, flags: Sequence[str] | Texts
) -> dict[str, Floats | Texts]:
    """The columns that every Q result has. Low and high bound the 95% interval."""
    inv_q = np.asarray(inv_q, dtype=float)
    return {
        "method": np.full(len(inv_q), method),
        "q": 1 / np.where(inv_q > 0, inv_q, np.nan),
        "inv_q": inv_q,
        "inv_q_low": np.asarray(inv_q_low, dtype=float),
        "inv_q_high": np.asarray(inv_q_high, dtype=float),
        "flag": np.asarray(flags, dtype=str),
    }


def with_q_bounds(table: Table) -> Table:
    """A Q table with `q_low` and `q_high` as its last columns. `q_high` is missing where Q has no bound."""
    if not table.has("q", "inv_q_low", "inv_q_high"):
        return table
    inverses = {"q_low": table.numbers("inv_q_high"), "q_high": table.numbers("inv_q_low")}
    others = {name: column for name, column in table.columns.items() if name not in inverses}
    bounds = {name: 1 / np.where(each > 0, each, np.nan) for name, each in inverses.items()}
    return Table(others | bounds, table.warnings)


def describe_q(inv_q: float, inv_q_low: float, inv_q_high: float) -> str:
    """A Q with its 95% interval, in the words used wherever one is shown."""
    if not np.isfinite([inv_q, inv_q_low, inv_q_high]).all():
        return "Q not measured"
    if inv_q_low > 0:
        return f"Q = {1 / inv_q:.0f} (95%: {1 / inv_q_high:.0f} to {1 / inv_q_low:.0f})"
    verdict = "negative" if inv_q_high < 0 else "not resolved"
    return f"Q {verdict}: 1/Q = {inv_q:.4f} (95%: {inv_q_low:.4f} to {inv_q_high:.4f})"
