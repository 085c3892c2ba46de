"""The Pickett plot of a well's logs, and the ways to set its water line."""

import dataclasses
from typing import TYPE_CHECKING

from qdesk.core.rock.zones import Zone
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.rock.wells import WORKSPACE, Wells
from qdesk.gui.controllers.rock.zones import Zones
from qdesk.gui.views.plots.figure import Gesture
from qdesk.gui.views.rock.pickett_figure import WATER_LINE, dragged, pickett_figure
from qdesk.model.items import Item

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


class WaterLines:
    def __init__(self, bench: "Workbench", wells: Wells, zones: Zones) -> None:
        self._bench, self._wells, self._zones = bench, wells, zones
        self.page = Page(
            "Pickett plot",
            lambda item: bench.memo.now("pickett", pickett_figure, item.value, self._zone(item)),
            applies=lambda item: item.value.water_line is not None,
            on_gesture=self._drag,
        )
        bench.actions.add(
            Command(
                "fit-water-line",
                WORKSPACE,
                "Fit Rw to this zone",
                "Take the chosen zone as wet, and put the Pickett plot's water line through it.",
                self._fit,
                needs=self._need_zone,
                follows=lambda item: item is wells.modelled() and not self._need_zone(),
            )
        )

    def _zone(self, item: Item) -> Zone | None:
        return self._zones.chosen_zone(item) if item in self._wells.items() else None

    def _need_zone(self) -> str:
        item = self._wells.modelled()
        if item is None or not self._wells.logs_of(item).has_resistivity:
            return "Open a well with a resistivity log first."
        return "" if self._zone(item) else "Pick a wet sand as a zone first."

    def _fit(self) -> None:
        item = self._wells.modelled()
        assert item is not None
        zone, water = self._zone(item), item.settings.water
        assert zone is not None
        water = dataclasses.replace(
            water,
            sw_from="archie" if water.sw_from == "log" else water.sw_from,
            wet=(zone.top_m, zone.base_m),
            rw=None,
            rw_depth=None,
            wet_above=None,
        )
        self._bench.recipes.change(item, "Fit water line", water=water)

    def _drag(self, item: Item, gesture: Gesture) -> None:
        if gesture.is_on(WATER_LINE) and item.value.water_line:
            line = dragged(item.value.water_line, *gesture.value)
            # What the fit chose besides Rw is kept, or the first touch would change every Sw.
            water = dataclasses.replace(
                item.settings.water,
                rw=line.rw_ohm_m,
                m=line.m,
                rw_depth=line.depth_m,
                wet_above=line.wet_above,
            )
            self._bench.recipes.change(item, "Move water line", gesture.ongoing, water=water)
