"""The fluid call from a measured Q, and the loss mechanisms of a zone, in the window."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.rock.wells import WORKSPACE, Wells, is_logs
from qdesk.gui.controllers.rock.zones import Zones
from qdesk.gui.views.plots.figure import Figure
from qdesk.gui.views.rock import call_figures as figures
from qdesk.model.items import Item
from qdesk.model.ownership import belongings
from qdesk.workflows.kinds import heading_of
from qdesk.workflows.rock.fluid_call import BOUNDED_Q, FLUID_CALL, FluidCall
from qdesk.workflows.rock.mechanisms import MECHANISMS, Mechanisms, MechanismSettings
from qdesk.workflows.rock.surveys import INTRINSIC

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


def add_fluid_call(bench: "Workbench", wells: Wells, zones: Zones) -> None:
    project = bench.project

    def own_q(item: Item | None) -> Item | None:
        """The item if it is a measured Q; of a well's logs, the well's newest, intrinsic if there is one."""
        if item and is_logs(item):
            return max(reversed(belongings(project, item, BOUNDED_Q)), key=_is_intrinsic, default=None)
        return item if item and BOUNDED_Q.fits(item.value) else None

    def call() -> None:
        q = own_q(project.selected)
        inputs: dict[str, Any] = {"q": q.id} if q else {}
        bench.recipes.create(FLUID_CALL, **inputs)

    def model_zone() -> None:
        item = wells.modelled()
        if item is None or item.value is None:
            bench.recipes.create(MECHANISMS)
            return
        zone = zones.chosen_zone(item)
        is_oil = zone is not None and zone.fluid == "oil"
        depths = None if zone is None else (zone.top_m, zone.base_m)
        settings = MechanismSettings(depths, "oil" if is_oil else "gas")
        bench.recipes.create(MECHANISMS, settings, logs=item.id)

    def page(title: str, draw: Callable[[Any], Figure], **details: Any) -> Page:
        return Page(title, lambda item: bench.memo.now(f"fluid {title}", draw, item.value), **details)

    bench.recipes.offer(
        Offer(
            FLUID_CALL,
            WORKSPACE,
            WORKSPACE,
            "fluid-call.md",
            live=True,
            start=call,
            rank=-1,
            follows=lambda item: own_q(item) is not None,
        )
    )
    bench.recipes.offer(
        Offer(
            MECHANISMS,
            WORKSPACE,
            WORKSPACE,
            "fluid-call.md",
            live=True,
            start=model_zone,
            follows=is_logs,
            rank=2,
        )
    )
    bench.pages.add(
        FluidCall,
        page("Verdicts", figures.call_figure),
        page("Calibration", figures.calibration_figure, applies=lambda item: len(item.value.calibration) > 0),
    )
    bench.pages.add(
        Mechanisms,
        page("Against frequency", figures.frequency_figure),
        page("Against saturation", figures.saturation_figure),
        Page("Table", lambda item: bench.memo.now("table", Mechanisms.table, item.value), in_report=False),
    )


def _is_intrinsic(item: Item) -> bool:
    heading = heading_of(item.value)
    return heading is not None and heading.has(INTRINSIC)
