"""Which well the tracks and the crossplot show, what it is compared with, and what is selected in it."""

from typing import TYPE_CHECKING

import numpy as np

from qdesk.core.arrays import Bools
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.rock.zones import Zone
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.views.units import in_user_units
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Item, Recipe, is_result_of
from qdesk.model.ownership import belongings
from qdesk.model.project import Cursor
from qdesk.model.recipes import workflow_of
from qdesk.model.rock.layout import turned
from qdesk.model.rock.well_logs import Selection, WellLogs
from qdesk.workflows.kinds import TOPS, VSP, heading_of, table_of
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.rock.intervals import MEASURED_COLUMNS, compare_with_measured
from qdesk.workflows.rock.logs import LOGS
from qdesk.workflows.rock.settings import LogsSettings
from qdesk.workflows.vsp.profile import VSP_Q

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

WORKSPACE, MANUAL_PAGE = "Rock physics", "rock-physics.md"


class Wells:
    """A well is shown through an item: its attenuation logs or, where it has none, the well itself."""

    def __init__(self, bench: "Workbench") -> None:
        self._bench, self._project = bench, bench.project
        self._last_id: str | None = None
        self._items: list[Item] | None = None
        self.hint = ""
        """What the mouse does in the plot that it last visited."""
        bench.recipes.offer(Offer(LOGS, WORKSPACE, WORKSPACE, MANUAL_PAGE, live=True, rank=-1))
        bench.actions.add(
            Command(
                "q-ratio",
                "View",
                "Show Qp/Qs, not Qs/Qp",
                "Turn the ratio over, in the VSP's profile, the log tracks and the crossplot. Files keep "
                "theirs.",
                lambda: self._project.set_view("q ratio", "qs/qp" if self.shows_inverse else "qp/qs"),
                checked=lambda: self.shows_inverse,
                follows=_has_measured_ratio,
                rank=3,
            )
        )
        bench.project.items_changed.connect(self._forget_items)
        bench.opened.connect(self._follow_opening)

    @property
    def shows_inverse(self) -> bool:
        """Whether the ratio is shown as Qp/Qs."""
        return self._project.view("q ratio", "qs/qp") == "qp/qs"

    def in_convention(self, key: str) -> str:
        """A curve's key, with the ratio turned the way that the user has chosen."""
        return turned(key, self.shows_inverse)

    def entries(self, item: Item) -> list[tuple[str, str]]:
        """The name and key of each curve to offer."""
        return [(name, key) for name, key in self.logs_of(item).entries if self.in_convention(key) == key]

    def items(self) -> list[Item]:
        if self._items is None:
            self._items = self._find_items()
        return self._items

    def _forget_items(self, changed: set[str]) -> None:
        self._items = None

    def _find_items(self) -> list[Item]:
        modelled = [item for item in self._project if is_logs(item) and self._well_of(item)]
        used = {item_id for item in modelled if item.recipe for item_id in item.recipe.input_ids()}
        return [item for item in self._project.holding(Well) if item.id not in used] + modelled

    def active(self) -> Item | None:
        """That of the selection, or else the last one shown. Other rock physics has the room to itself."""
        items, selected = self.items(), self._project.selected
        offer = self._bench.recipes.offer_of(selected)
        if offer and offer.workspace == WORKSPACE and selected not in items:
            return None
        for each in self._project.lineage(selected):
            derived = [item for item in items if self._project.depends_on(item, each.id)]
            if derived:
                self._last_id = next((item for item in derived if item.id == self._last_id), derived[-1]).id
                break
        return self.last_shown()

    def last_shown(self) -> Item | None:
        items = self.items()
        return next((item for item in items if item.id == self._last_id), items[-1] if items else None)

    def modelled(self) -> Item | None:
        """The active item, if it has settings to change."""
        item = self.active()
        return item if item and is_logs(item) else None

    def logs_of(self, item: Item) -> WellLogs:
        well = self._well_of(item)
        assert well is not None
        tops = next((each.value for each in self._project.inputs(item, "tops")), None)
        has_twins = sum(self._well_of(each) is well for each in self.items()) > 1
        name = f"{well.name}: {item.name}" if has_twins else well.name
        zones = item.settings.zones if is_logs(item) else ()
        result = item.value if is_logs(item) else None
        return self._bench.memo.now(f"logs {item.id}", _well_logs, name, well.value, result, zones, tops)

    def shown(self, item: Item) -> tuple[WellLogs, ...]:
        others = [each for each in self.items() if each is not item and self.is_compared(item, each)]
        return tuple(map(self.logs_of, [item, *others]))

    def measurements(self) -> list[Item]:
        """Interval Q by depth: that measured on a VSP here, and tables of it from files."""

        def is_measured(item: Item) -> bool:
            of_vsp = item.recipe is not None and any(
                each.kind is VSP for each in workflow_of(item).inputs[:1]
            )
            table = table_of(item.value) if of_vsp or isinstance(item.value, Table) else None
            return table is not None and table.has(*MEASURED_COLUMNS)

        return self._bench.memo.now(
            "measurements", lambda *items: list(filter(is_measured, items)), *self._project
        )

    def measured(self, item: Item) -> dict[str, Table]:
        """By name, each measured Q that is compared with the item and up to date."""
        if not isinstance(item.value, RockLogs):
            return {}
        return {
            each.name: self._bench.memo.now(
                f"measured {item.id} {each.id}", _compared, item.value, each.value
            )
            for each in self.measurements()
            if self.is_compared(item, each) and not self._bench.recipes.problem(each)
        }

    def is_compared(self, item: Item, other: Item) -> bool:
        """Until the user chooses, a measured Q goes with the well that owns it, or that it used."""
        well = self._well_of(item)
        belongs = well and (
            other in belongings(self._project, well) or self._project.depends_on(other, well.id)
        )
        return self._project.view(
            f"compare {item.id} {other.id}", bool(belongs) and other not in self.items()
        )

    def toggle_compared(self, item: Item, other: Item) -> None:
        self._project.set_view(f"compare {item.id} {other.id}", not self.is_compared(item, other))

    def selection(self, item: Item) -> Selection | None:
        return self._project.view(f"log selection {item.id}")

    def select(self, item: Item, selection: Selection | None) -> None:
        self._project.set_view(f"log selection {item.id}", selection)

    def selected(self, item: Item) -> dict[WellLogs, Bools]:
        selection = self.selection(item)
        return (
            self._bench.memo.now("log selection", _selected, self.shown(item), selection) if selection else {}
        )

    def point_at(self, well: WellLogs, depth_m: float, keys: list[str]) -> None:
        """Move the cursor to a depth, and read out these curves there."""
        self._project.cursor.set(Cursor(depth_m=depth_m))
        sample, parts = well.sample_at(depth_m), [in_user_units(f"{depth_m:.1f} m")]
        for log in filter(None, map(well.logs.get, keys if sample is not None else ())):
            if np.isfinite(value := log.values[sample]):
                parts.append(f"{log.label} {log.spell(float(value))}")
        self._bench.window.read_out.setText(" · ".join(parts))

    def _well_of(self, item: Item) -> Item | None:
        well = next(iter(self._project.inputs(item, "well")), None) if is_logs(item) else item
        return well if well and isinstance(well.value, Well) else None

    def _follow_opening(self, opened: Item) -> None:
        """Within the opening's own step of undo, a well gets its logs. Its tops are shown on those."""
        project = self._project
        if isinstance(opened.value, Well):
            recipe = Recipe(LOGS.name, choose_inputs(project, LOGS, {"well": opened.id}), LogsSettings())
            logs = Item(project.unused_name(LOGS.title), parent=opened.id, recipe=recipe)
            project.amend(logs)
            project.selected_id.set(logs.id)
            self._last_id = logs.id
        elif TOPS.accepts(opened.value):
            for logs in filter(is_logs, belongings(project, opened)):
                project.selected_id.set(logs.id)


def is_logs(item: Item) -> bool:
    return is_result_of(item, LOGS)


def _has_measured_ratio(item: Item) -> bool:
    heading = heading_of(item.value) if is_result_of(item, VSP_Q) else None
    return heading is not None and heading.has("qp_qs")


def _well_logs(
    name: str, well: Well, result: RockLogs | None, zones: tuple[str, ...], tops: Table | None
) -> WellLogs:
    # Until it is computed again, a result may belong to the well that was chosen before.
    fits = result is not None and np.array_equal(result.well.depth_m, well.depth_m)
    return WellLogs(name, well, result if fits else None, tuple(map(Zone.parse, zones)), tops)


def _compared(logs: RockLogs, measured: object) -> Table:
    table = table_of(measured)
    assert table is not None
    return compare_with_measured(logs, table)


def _selected(wells: tuple[WellLogs, ...], selection: Selection) -> dict[WellLogs, Bools]:
    return {well: well.selected(selection) for well in wells}
