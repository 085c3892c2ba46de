"""The pages of attenuation logs."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from qdesk.core.data.table import Table
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.rock.crossplot import Crossplot
from qdesk.gui.controllers.rock.tracks import Tracks
from qdesk.gui.controllers.rock.wells import Wells
from qdesk.gui.controllers.rock.zones import Zones
from qdesk.gui.views.plots.figure import Figure
from qdesk.gui.views.rock import log_figures
from qdesk.gui.views.rock.crossplot_figure import with_points
from qdesk.model.items import Item
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.rock.log_findings import fluids_table, pay_table

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


def add_log_pages(
    bench: "Workbench", wells: Wells, zones: Zones, tracks: Tracks, crossplot: Crossplot, pickett: Page
) -> None:
    now = bench.memo.now

    def has_well(item: Item) -> bool:
        return item in wells.items()

    def printed_tracks(item: Item) -> Figure:
        return log_figures.tracks_figure(tracks.strips_of(item), list(wells.measured(item).values()))

    def printed_crossplot(item: Item) -> Figure:
        figure, scatter = crossplot.contents(item)
        return with_points(figure, crossplot.axes_of(item), scatter.cloud)

    def frequency(item: Item) -> Figure:
        zone = zones.chosen_zone(item)
        assert item.basis is not None
        return now("frequency", log_figures.frequency_figure, item.value, item.basis.recipe.settings, zone)

    bench.pages.add(
        RockLogs,
        Page("Crossplot", printed_crossplot, "", has_well),
        Page("Log tracks", printed_tracks, "", has_well),
        pickett,
        Page(
            "Measured against modelled",
            lambda item: now("tested", _one_table, wells.measured(item)),
            applies=lambda item: has_well(item) and bool(wells.measured(item)),
        ),
        Page(
            "Pay",
            lambda item: now("pay", pay_table, item.value),
            applies=lambda item: len(now("pay", pay_table, item.value)) > 0,
        ),
        Page(
            "Zone means, modelled",
            lambda item: now("zones", log_figures.zones_table, item.value, zones.of(item)),
            applies=has_well,
        ),
        Page(
            "Where each curve comes from",
            lambda item: now("sources", log_figures.sources_table, item.value),
            in_report=False,
        ),
        Page("Frequency and patch size", frequency, applies=has_well, in_report=False),
        Page("Fluids", lambda item: now("fluids", fluids_table, item.value), in_report=False),
        Page("Table", lambda item: now("log table", log_figures.curves_table, item.value), in_report=False),
    )

    def tracks_in_view(item: Item) -> Figure:
        measured = list(wells.measured(item).values())
        return log_figures.tracks_figure(tracks.strips_of(item), measured, *tracks.dock.plot.view_m)

    def of_active(draw: Callable[[Item], Figure]) -> Callable[[], Figure]:
        return lambda: draw(item) if (item := wells.active()) else Figure()

    bench.exports.figures[tracks.dock.plot] = of_active(tracks_in_view)
    bench.exports.figures[crossplot.dock.plot] = of_active(printed_crossplot)


def _one_table(tables: dict[str, Table]) -> Table:
    """The rows of all, with an empty cell where one lacks a column."""
    names = dict.fromkeys(
        name for table in sorted(tables.values(), key=lambda t: -len(t.columns)) for name in table.columns
    )
    columns = {
        name: np.concatenate(
            [table.columns.get(name, np.full(len(table), np.nan)) for table in tables.values()]
        )
        for name in names
    }
    return Table(
        columns | {"measured_by": np.repeat(list(tables), [len(table) for table in tables.values()])}
    )
