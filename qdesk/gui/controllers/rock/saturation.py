"""Saturation from Q, and time-lapse surveys, in the window."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from qdesk.core.data.table import Table
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.rock.wells import MANUAL_PAGE, WORKSPACE, Wells
from qdesk.gui.controllers.rock.zones import Zones
from qdesk.gui.views.plots.figure import Figure
from qdesk.gui.views.rock import saturation_figures as figures
from qdesk.model.inputs import candidates
from qdesk.model.items import Item
from qdesk.model.ownership import well_of
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.rock.reservoir import SaturationSettings, with_rock_of
from qdesk.workflows.rock.saturation import SATURATION, Saturation
from qdesk.workflows.rock.time_lapse import TIME_LAPSE, TimeLapseSettings

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


class Saturations:
    def __init__(self, bench: "Workbench", wells: Wells, zones: Zones) -> None:
        self._bench, self._project, self._wells, self._zones = bench, bench.project, wells, zones
        offer = partial(Offer, menu=WORKSPACE, workspace=WORKSPACE, page=MANUAL_PAGE, rank=1)
        bench.recipes.offer(offer(SATURATION, live=True, start=self._start_saturation))
        bench.recipes.offer(
            offer(TIME_LAPSE, at_once=False, start=self._start_time_lapse, follows=lambda item: False)
        )
        bench.actions.add(
            Command(
                "rock-from-zone",
                WORKSPACE,
                "Take the rock from the well's zone",
                "Fill in porosity, moduli, Swirr and background loss from the well's chosen zone.",
                self._take_rock,
                needs=self._need_zone,
                follows=_reads_saturation,
                rank=1,
            )
        )
        maps = (
            Page(
                f"Map: {title}",
                self._showing(figures.map_figure, name),
                applies=partial(self._is_mapped, name),
            )
            for name, (title, _) in figures.MAPS.items()
        )
        bench.pages.add(
            Saturation,
            Page("Saturation curve", self._showing(figures.curve_figure)),
            Page("Survey by survey", self._showing(figures.surveys_figure), applies=_is_repeated),
            *maps,
            Page("Sensitivity", self._showing(figures.sensitivity_figure)),
            Page("Survey means", self._showing(_survey_means), applies=_is_averaged),
        )

    def _start_saturation(self) -> None:
        """On one Q alone: the project's other results need not be repeats of it."""
        fitting = candidates(self._project, SATURATION.inputs[0])
        chosen = self._project.selected
        self._bench.recipes.create(SATURATION, q=(chosen if chosen and chosen in fitting else fitting[-1]).id)

    def _start_time_lapse(self) -> None:
        """On the surveys that came from files, and not on processed copies of them."""
        surveys = candidates(self._project, TIME_LAPSE.inputs[0])
        recorded = [item for item in surveys if item.recipe is None] or surveys
        self._bench.recipes.create(TIME_LAPSE, surveys=[item.id for item in recorded])

    def _showing(
        self, function: Callable[..., Figure | Table], *arguments: str
    ) -> Callable[[Item], Figure | Table]:
        name = f"saturation {function.__name__}"
        return lambda item: self._bench.memo.now(name, function, item.value, *arguments)

    def _is_mapped(self, column: str, item: Item) -> bool:
        return item.value.rows.has(column) and self._bench.memo.now(
            f"placed {item.id}", figures.is_placed, item.value
        )

    def _well_for(self, item: Item | None) -> Item | None:
        """The logs of the item's own well. Only a Q that has no well takes the one last shown."""
        own, last = well_of(self._project, item), self._wells.last_shown()
        if own is None or well_of(self._project, last) is own:
            return last
        return next((each for each in self._wells.items() if well_of(self._project, each) is own), None)

    def _need_zone(self) -> str:
        if not (self._project.selected and _reads_saturation(self._project.selected)):
            return "Select a saturation result first."
        well = self._well_for(self._project.selected)
        ready = well and isinstance(well.value, RockLogs) and self._zones.chosen(well) is not None
        return (
            ""
            if well and ready and not self._project.is_stale(well)
            else "Pick the reservoir as a zone of a well first."
        )

    def _take_rock(self) -> None:
        item = self._project.selected
        well = self._well_for(item)
        assert item is not None and well is not None
        zone = self._zones.of(well)[self._zones.chosen(well) or 0]
        settings = item.settings
        if isinstance(settings, TimeLapseSettings):
            settings = dataclasses.replace(
                settings, saturation=with_rock_of(settings.saturation, well.value, zone)
            )
        else:
            settings = with_rock_of(settings, well.value, zone)
        self._bench.recipes.set_settings(item, settings, "Take the rock from a zone")
        self._bench.exports.confirm(f"The rock is that of {zone.title} in {self._wells.logs_of(well).name}.")


def _reads_saturation(item: Item) -> bool:
    return isinstance(item.settings, SaturationSettings | TimeLapseSettings)


def _is_repeated(item: Item) -> bool:
    return item.value.means.has("sw_change")


def _is_averaged(item: Item) -> bool:
    return len(item.value.means) < len(item.value.rows)


def _survey_means(result: Saturation) -> Table:
    return result.spelled(result.means)
