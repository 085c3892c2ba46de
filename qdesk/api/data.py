"""What files and workflows give to Python."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from qdesk.api.traces import Traces, origin_of, seismic_of, traces_of
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table, Tabular, describe_q, with_q_bounds
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import worst_first
from qdesk.io.atomic import check_output
from qdesk.io.horizons import horizon_table
from qdesk.model.items import Item
from qdesk.model.recipes import workflow_of, writers_of
from qdesk.model.summaries import summary_of
from qdesk.workflows.job import nearest, quiet_arithmetic
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.saving import writer_for

if TYPE_CHECKING:
    import pandas as pd

    from qdesk.api.picture import Picture

_MOST_ROWS_PRINTED = 12


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """What a file gives: the columns of a table, horizon or well, or traces, or the items of a project.

    `data["inv_q"]` is a column, a trace header or an item.
    """

    columns: dict[str, np.ndarray] = field(default_factory=dict)
    traces: Traces | None = None
    warnings: tuple[str, ...] = ()
    items: dict[str, "Data"] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        named = self._named()
        if name not in named:
            raise KeyError(f"There is no “{name}”.{nearest(str(name), named)} There are: {', '.join(named)}.")
        return named[name]

    def __contains__(self, name: object) -> bool:
        return name in self._named()

    def __repr__(self) -> str:
        lines = [*self._findings(), *(f"warning: {each}" for each in worst_first(self.warnings))]
        return "\n".join(filter(None, lines)) or "Data()"

    def to_dataframe(self) -> "pd.DataFrame":
        """The columns or, for traces, the headers. It needs pandas."""
        try:
            import pandas as pd
        except ImportError:
            raise InputError("A data frame needs pandas. Install it with: pip install pandas") from None
        headers = {**self.traces.headers} if self.traces else {}
        return pd.DataFrame(self.columns or headers)

    def save(self, path: str | PathLike[str]) -> None:
        """Write it as the command would. The suffix chooses the format."""
        items = self._project_items()
        if not (writers := writers_of(items[-1])):
            raise InputError("This has no form as a file.")
        check_output(Path(path), [Path(each.source.path) for each in items if each.source])
        with quiet_arithmetic():
            writer_for(writers, Path(path))(items[-1].value, Path(path))

    def plot(self, page: str | None = None, size: tuple[int, int] = (900, 560)) -> "Picture":
        """The window's first figure of it, or the one with the title `page`. `size` is in pixels.

        A notebook shows the picture inline. Elsewhere, call its `show()` or `save(path)`.
        """
        from qdesk.api.picture import picture_of

        return picture_of(self._project_items(), page, size)

    def _named(self) -> dict[str, Any]:
        return {**(self.traces.headers if self.traces else {}), **self.columns, **self.items}

    def _findings(self) -> Iterable[str]:
        if self.items:
            return [f"A project of {len(self.items)} items: {', '.join(self.items)}."]
        if self.traces:
            return [repr(self.traces)]
        return [summary_of(Table(self.columns))] if self.columns else []

    def _project_items(self) -> tuple[Item, ...]:
        """As the window would hold it: its inputs, then itself."""
        if self.items:
            raise InputError(f"Choose one of the project's items first: {', '.join(self.items)}.")
        if held := items_of(self):
            return held
        return (Item("Data", seismic_of(self.traces) if self.traces else Table(self.columns)),)


class Result(Data):
    """What a workflow gives: the columns or traces of its command's output, and what lies behind them."""

    @property
    def evidence(self) -> dict[str, Data]:
        """The tables behind the answer, by name."""
        tables = {}
        for name, make in workflow_of(self._item).evidence.items():
            with suppress(InputError), quiet_arithmetic():  # Such as a shear wave's, where none was chosen.
                tables[name] = Data(dict(with_q_bounds(make(self._item.value)).columns))
        return tables

    @property
    def chosen(self) -> dict[str, Any]:
        """What each automatic option came to."""
        chosen = workflow_of(self._item).chosen(self._item.value)
        return {flag.removeprefix("--").replace("-", "_"): value for flag, value in chosen.items()}

    @property
    def _item(self) -> Item:
        return vars(self)["_items"][-1]

    def _findings(self) -> Iterable[str]:
        workflow, value = workflow_of(self._item), self._item.value
        lines = list(workflow.describe(value)) or _q_lines(self.columns) or [summary_of(value)]
        held = repr(self.traces) if self.traces else f"Columns: {', '.join(self.columns)}."
        return [workflow.title, *lines, held]


def data_of(items: Iterable[Item]) -> Data:
    """The last item as Python sees it. Those before it are what it was made from."""
    items = tuple(items)
    item = items[-1]
    value, has_value = item.value, item.value is not None
    data = (Result if item.recipe and has_value else Data)(
        {name: np.array(column) for name, column in _columns(value).items()},
        traces_of(value) if isinstance(value, Seismic) else None,
        tuple(item.warnings) if has_value else ("It holds no data yet.",),
    )
    vars(data)["_items"] = items
    return data


def items_of(data: Data) -> tuple[Item, ...]:
    """What `data_of` was given; nothing if the user has made the data, or changed them since."""
    items = vars(data).get("_items", ())
    if not items or data.traces:
        return items if data.traces and origin_of(data.traces) else ()
    columns = _columns(items[-1].value)
    same = columns.keys() == data.columns.keys() and all(
        np.array_equal(values, data.columns[name], equal_nan=np.asarray(data.columns[name]).dtype.kind == "f")
        for name, values in columns.items()
    )
    return items if same else ()


def _columns(value: Any) -> dict[str, np.ndarray]:
    well = value.well if isinstance(value, RockLogs) else value
    if isinstance(well, Well):
        return {"depth_m": well.depth_m} | {each.mnemonic: each.values for each in well.curves}
    if isinstance(value, Horizon):
        return horizon_table(value).columns
    if isinstance(value, Tabular):
        with quiet_arithmetic():
            return with_q_bounds(value.written()).columns
    return value.columns if isinstance(value, Table) else {}


def _q_lines(columns: dict[str, np.ndarray]) -> list[str]:
    names = ("inv_q", "inv_q_low", "inv_q_high", "flag")
    if not columns.keys() >= set(names) or len(columns["inv_q"]) > _MOST_ROWS_PRINTED:
        return []
    rows = zip(*(columns[name] for name in names), strict=True)
    return [describe_q(*bounds) + (f"; {flag}" if flag else "") for *bounds, flag in rows]
