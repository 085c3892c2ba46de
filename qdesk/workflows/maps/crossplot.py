"""One map against another, place by place: does 1/Q only follow thickness, or brightness?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Bools, Ints
from qdesk.core.data.locator import Locator
from qdesk.core.data.table import Table, Tabular
from qdesk.core.errors import InputError
from qdesk.core.maps.bins import BinGrid, has_bins
from qdesk.core.maps.choosing import map_named
from qdesk.core.maps.correlation import LEAST_INDEPENDENT, Correlation, rank_correlation
from qdesk.core.maps.map import Map, Mappable
from qdesk.core.messages import Flag, Message
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rock.polygons import inside_polygon
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.maps.kinds import MAPS, WHICH_MAP
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.workflow import Input, Workflow

_LEAST_POINTS = 3
_NOTABLE = 0.3


@stored("map-crossplot-settings")
@dataclass(frozen=True)
class CrossplotSettings:
    x_map: str | None = option(None, "Map across", WHICH_MAP, in_form=False)
    y_map: str | None = option(None, "Map up", WHICH_MAP, in_form=False)
    lasso: tuple[float, ...] = option(
        (),
        "Lasso",
        "The corners of an outline on the crossplot, as X,Y,X,Y…; the places inside it are marked.",
        unset="none",
        in_form=False,
    )


@stored("map-crossplot")
@dataclass(frozen=True, eq=False)
class MapCrossplot(Tabular, Mappable):
    """Both maps at the first one's points."""

    x: Map
    y: Map
    correlation: Correlation
    selected: Bools
    warnings: tuple[str, ...] = ()

    @property
    def shared(self) -> Bools:
        return np.isfinite(self.x.values + self.y.values)

    def maps(self) -> Sequence[Map]:
        return self.y, self.x

    def table(self) -> Table:
        name = self.y.column + ("_2" if self.y.column == self.x.column else "")
        columns = self.x.table().columns | {name: self.y.values, "selected": self.selected.astype(int)}
        return Table(columns).take(self.shared)

    def describe(self) -> Iterator[str]:
        found = self.correlation
        way = "together" if found.value > 0 else "opposite ways"
        verdict = (
            "No link is seen" if abs(found.value) < _NOTABLE else f"They may go {way}, or it may be chance"
        )
        verdict = f"They go {way}" if found.low * found.high > 0 else verdict
        yield f"{verdict}: rank correlation {found.value:.2f} (95%: {found.low:.2f} to {found.high:.2f})."
        yield f"{self.shared.sum():,} places, worth about {found.independent:,.0f} independent ones."
        if self.selected.any():
            medians = (
                f"{each.label} {np.median(each.values[self.selected]):.4g}" for each in (self.x, self.y)
            )
            yield f"The lasso holds {self.selected.sum():,}. Their medians: {'; '.join(medians)}."


def in_lasso(x: Map, y: Map, corners: Sequence[float]) -> Bools:
    if not corners:
        return np.zeros(len(x.values), bool)
    if len(corners) % 2 or len(corners) < 6:
        raise InputError("The lasso", Flag("--lasso"), " needs at least three corners, as X,Y,X,Y,X,Y.")
    return inside_polygon(x.values, y.values, np.reshape(corners, (-1, 2)))


def crossplot_maps(x: Any, y: Any, settings: CrossplotSettings, progress: Progress = SILENT) -> MapCrossplot:
    across, up = map_named(x, settings.x_map, "--x-map"), map_named(y, settings.y_map, "--y-map")
    up = up.moved_to(across)
    shared = np.isfinite(across.values + up.values)
    if shared.sum() < _LEAST_POINTS:
        raise InputError(
            f"The two maps have values at only {shared.sum()} of the same places. Choose two of one survey."
        )
    found = rank_correlation(across.values[shared], up.values[shared], _cells(across)[shared])
    warnings = []
    if found.independent < LEAST_INDEPENDENT:
        warnings.append(Message("The maps are too smooth, or too even, to tell a link from chance."))
    return MapCrossplot(across, up, found, in_lasso(across, up, settings.lasso), tuple(warnings))


def _cells(values: Map) -> Ints:
    """Where each point lies among its neighbours."""
    if has_bins(values):
        bins = BinGrid(values)
        return np.c_[bins.column, bins.row]
    if values.cdp is None and values.inline is None:
        return np.rint(Locator(np.c_[values.x_m, values.y_m]).lattice()).astype(int)
    order = values.cdp if values.cdp is not None else values.inline + values.crossline  # type: ignore[operator]
    return np.unique(order, return_inverse=True)[1][:, None]


MAP_CROSSPLOT = Workflow(
    "map-crossplot",
    "Crossplot maps",
    "Plot one map against another, and say whether they go together by more than chance.",
    (Input("x", "Across", MAPS), Input("y", "Up", MAPS)),
    CrossplotSettings,
    crossplot_maps,
    RESULT_TABLE,
    describe=MapCrossplot.describe,
)
