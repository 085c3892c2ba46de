"""Horizons on the traces: drawn, picked, tracked, filled and flattened on."""

from qdesk.core.data.horizon import Horizon
from qdesk.core.horizons.editing import filled
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.horizons.lines import HorizonLines, shows_stack
from qdesk.gui.controllers.horizons.tool import HorizonTool
from qdesk.gui.controllers.workbench import Workbench
from qdesk.model.items import Item
from qdesk.workflows.kinds import STACK


def install(bench: Workbench) -> None:
    project, viewer = bench.project, bench.viewer
    lines = HorizonLines(bench)
    tool = HorizonTool(bench, lines)
    viewer.add_tool(tool, "")

    def need_stack() -> str:
        return (
            ""
            if viewer.section and shows_stack(viewer.section)
            else "Needs a stacked line or cube on screen."
        )

    def need_horizon() -> str:
        return need_stack() or ("" if is_picked(project.selected) else "Select a horizon first.")

    def fill() -> None:
        item, section = project.selected, viewer.section
        assert item is not None and section is not None

        def done(horizon: Horizon) -> None:
            if (present := project.get(item.id)) and present.value is item.value:
                project.edit("Fill holes", [present.with_value(horizon)])
                bench.exports.confirm(
                    f"{len(horizon.time_s) - len(item.value.time_s):,} points were filled in."
                )

        geometry = section.seismic.geometry
        bench.jobs.start(
            f"fill {item.id}", "Filling holes", lambda progress: filled(item.value, geometry), done
        )

    for command in (
        Command(
            "new-horizon",
            "Seismic",
            "New horizon",
            "Start a horizon: the next click on a reflection tracks it.",
            tool.begin,
            "Shift+H",
            need_stack,
            follows=lambda item: is_picked(item) or STACK.fits(item.value),
            rank=-2,
        ),
        Command(
            "fill-horizon",
            "Seismic",
            "Fill holes",
            "Interpolate the selected horizon across the holes that its picks enclose.",
            fill,
            needs=need_horizon,
            follows=is_picked,
            rank=-1,
        ),
        Command(
            "flatten",
            "Seismic",
            "Flatten on horizon",
            "Shift the traces on screen so that the selected horizon lies flat. No estimate is affected.",
            lines.toggle_flattening,
            needs=need_horizon,
            checked=lines.is_flattened,
            follows=is_picked,
            rank=-1,
        ),
    ):
        bench.actions.add(command)


def is_picked(item: Item | None) -> bool:
    return item is not None and isinstance(item.value, Horizon) and len(item.value.time_s) > 0
