"""Edits the zones of the active well."""

import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING

from qdesk.core.errors import InputError
from qdesk.core.rock.zones import AS_LOGGED, Zone, zones_between_tops
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.rock.wells import WORKSPACE, Wells, is_logs
from qdesk.gui.views.rock.zone_panel import ZoneForm, ZonePanel
from qdesk.model.items import Item

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


class Zones:
    def __init__(self, bench: "Workbench", wells: Wells) -> None:
        self._bench, self._project, self._wells = bench, bench.project, wells
        self._panel = panel = ZonePanel()
        panel.zones.chosen.connect(self.choose)
        panel.remove.clicked.connect(lambda: bench.guarded(self._remove_chosen)())
        panel.form.changed.connect(bench.guarded(self._take_form))
        bench.inspector.add_panel(panel, self._show_panel)
        bench.actions.add(
            Command(
                "zones-from-tops",
                WORKSPACE,
                "Zones from tops",
                "Make a zone from each of the well's tops to the next.",
                self._from_tops,
                needs=self._need_tops,
                follows=lambda item: is_logs(item) and bool(self._project.inputs(item, "tops")),
            )
        )

    def of(self, item: Item) -> tuple[Zone, ...]:
        return self._wells.logs_of(item).zones

    def chosen(self, item: Item) -> int | None:
        count = len(self.of(item))
        return min(self._project.view(f"zone {item.id}", 0), count - 1) if count else None

    def chosen_zone(self, item: Item) -> Zone | None:
        number = self.chosen(item)
        return None if number is None else self.of(item)[number]

    def choose(self, number: int) -> None:
        """Also selects the logs, so that Settings shows the zone."""
        if item := self._wells.modelled():
            self._project.set_view(f"zone {item.id}", int(number))
            self._project.selected_id.set(item.id)

    def put(self, item: Item, number: int, zone: Zone, label: str, ongoing: bool = False) -> None:
        """Replace a zone, or add one if `number` is past the end."""
        zones = self.of(item)
        self._store(item, [*zones[:number], zone, *zones[number + 1 :]], label, ongoing)
        self.choose(number)

    def remove(self, item: Item, number: int) -> None:
        zones = self.of(item)
        self._store(item, [*zones[:number], *zones[number + 1 :]], "Remove zone")

    def _store(self, item: Item, zones: Sequence[Zone], label: str, ongoing: bool = False) -> None:
        if not all(round(zone.top_m, 3) < round(zone.base_m, 3) for zone in zones):
            raise InputError("A zone's top must lie above its base.")
        self._bench.recipes.change(item, label, ongoing, zones=tuple(zone.spell() for zone in zones))

    def _remove_chosen(self) -> None:
        if (item := self._wells.modelled()) and (number := self.chosen(item)) is not None:
            self.remove(item, number)

    def _take_form(self, form: ZoneForm, ongoing: bool) -> None:
        if (item := self._wells.modelled()) and (number := self.chosen(item)) is not None:
            before, zone = self.of(item)[number], Zone(**vars(form))
            if zone.sw != before.sw and zone.fluid in (AS_LOGGED, "brine"):
                # A saturation means nothing without a hydrocarbon.
                zone = dataclasses.replace(zone, fluid="gas")
            self.put(item, number, zone, "Change zone", ongoing)

    def _show_panel(self, item: Item) -> bool:
        number = self.chosen(item) if item is self._wells.modelled() else None
        if number is None:
            return False
        zones, panel = self.of(item), self._panel
        panel.zones.offer([(zone.title, index) for index, zone in enumerate(zones)])
        panel.zones.choose(number)
        if (form := ZoneForm(**vars(zones[number]))) != panel.form.settings:
            panel.form.show_settings(form)
        return True

    def _need_tops(self) -> str:
        item = self._wells.modelled()
        return "" if item and self._wells.logs_of(item).tops else "Open a well and a file of its tops first."

    def _from_tops(self) -> None:
        item = self._wells.modelled()
        assert item is not None
        well = self._wells.logs_of(item)
        assert well.tops is not None
        names = [str(name) for name in well.tops.columns["name"]]
        found = zones_between_tops(names, well.tops.numbers("depth_m"), well.depth_m[0], well.depth_m[-1])
        if not found:
            raise InputError("No top lies above the end of the logs. Check that both are in the same unit.")
        # The zones already there come last, so that they hold where they overlap.
        kept = {zone.name for zone in well.zones}
        new = [zone for zone in found if Zone.parse(zone.spell()).name not in kept]
        self._store(item, [*new, *well.zones], "Zones from tops")
        self.choose(0)
