"""How each item looks in the project tree."""

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.messages import Weight
from qdesk.gui.controllers.recipes import Recipes
from qdesk.gui.views.findings import MARKS
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.project_tree import Mark, Row
from qdesk.model.items import Item
from qdesk.model.project import Project
from qdesk.model.summaries import heading_of
from qdesk.workflows.kinds import CHECK_SHOTS, DEVIATION, TOPS

_LAYOUT_ICONS = {
    Layout.VSP: "waveform",
    Layout.LINE: "waves",
    Layout.CUBE: "cube-outline",
    Layout.GATHERS: "view-column-outline",
}
_TABLE_ICONS = {TOPS: "format-align-top", CHECK_SHOTS: "timer-outline", DEVIATION: "vector-curve"}


def row_of(project: Project, recipes: Recipes, item: Item, can_hide: bool) -> Row:
    problem = recipes.problem(item)
    state, remark = _state(recipes, item, problem)
    mark = _icon_name(item), project.colour_of(item, "accent" if item.recipe else "muted")
    is_shown = project.is_shown(item) if can_hide else None
    heading = "" if project.get(item.parent) else heading_of(item)
    return Row(item.id, item.name, item.parent, heading, mark, is_shown, state, remark, bool(problem))


def _icon_name(item: Item) -> str:
    value = item.value
    if isinstance(value, Seismic):
        return _LAYOUT_ICONS[value.geometry.layout]
    if isinstance(value, Horizon):
        return "chart-timeline-variant"
    if isinstance(value, Well):
        return "transmission-tower"
    if isinstance(value, Table):
        return next((name for kind, name in _TABLE_ICONS.items() if kind.accepts(value)), "table")
    return "chart-box-outline" if item.recipe else "file-outline" if value is None else "layers-outline"


def _state(recipes: Recipes, item: Item, problem: str) -> tuple[Mark | None, str]:
    if problem:
        if recipes.is_running(item):
            return ("progress-clock", "accent"), problem
        if item.source and item.value is None:
            return ("link-variant-off", "bad"), problem
        return ("close-circle-outline", "bad") if recipes.failure(item) else (
            "update",
            "warn",
        ), without_flags(problem)
    worst = next(iter(item.warnings), None)
    if worst is None or worst.weight is Weight.NOTE:
        return None, ""
    return MARKS[worst.weight], without_flags(worst)
