"""The split of reflection data at a well, and the comparison of Q from every source."""

from typing import TYPE_CHECKING

import numpy as np

from qdesk.core.data.well import Well
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.views.modelling.at_the_well import (
    BOUNDARY,
    boundaries_ms,
    comparison_figure,
    reflection_figure,
)
from qdesk.gui.views.plots.figure import Gesture
from qdesk.model.inputs import candidates, choose_inputs, is_filled, items_of
from qdesk.model.items import Item
from qdesk.model.ownership import lies_on, well_of
from qdesk.model.project import Project
from qdesk.workflows.modelling.comparison import COMPARE_Q, QComparison
from qdesk.workflows.modelling.logs import attenuation_log
from qdesk.workflows.modelling.reflection_split import REFLECTION_SPLIT, ReflectionSplit
from qdesk.workflows.workflow import Workflow

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

_LEAST_INTERVAL_MS = 20


def create_with_all_inputs(bench: "Workbench", workflow: Workflow, **given: str) -> Item:
    """Fills each optional single input too, with what the well has, or a survey that it lies on."""
    project = bench.project
    chosen = choose_inputs(project, workflow, given)
    inputs = items_of(project, workflow, chosen)
    well = next((owner for each in inputs if (owner := well_of(project, each))), None)
    for each in workflow.inputs:
        if well and each.optional and not (each.many or is_filled(each) or chosen[each.name]):
            fitting = [item for item in candidates(project, each) if _is_at(project, item, well)]
            fitting = [item for item in fitting if item is project.selected] or fitting
            chosen[each.name] = tuple(item.id for item in fitting[-1:])
    return bench.recipes.create(workflow, None, "", False, **chosen)


def _is_at(project: Project, item: Item, well: Item) -> bool:
    root = project.root_of(item)
    assert root is not None
    return root is well or well in project.owners_used_by(item) or lies_on(project, well, root)


def _compare(bench: "Workbench") -> None:
    """A well's own attenuation log comes before the one that is modelled when it opens."""
    project = bench.project
    (logs_id,) = choose_inputs(project, COMPARE_Q, {})["well"]
    logged = [
        item.id
        for item in project.lineage(project.get(logs_id))
        if isinstance(item.value, Well) and attenuation_log(item.value) is not None
    ]
    create_with_all_inputs(bench, COMPARE_Q, well=next(iter(logged), logs_id))


def offer_reflection_split(bench: "Workbench") -> None:
    def move_boundary(item: Item, gesture: Gesture) -> None:
        if gesture.is_on(BOUNDARY):
            edges_ms, index = boundaries_ms(item.value), gesture.index
            limits_ms = np.r_[-np.inf, edges_ms, np.inf][[index, index + 2]]
            edges_ms[index] = np.clip(
                gesture.value, limits_ms[0] + _LEAST_INTERVAL_MS, limits_ms[1] - _LEAST_INTERVAL_MS
            )
            bench.recipes.change(
                item, "Move boundary", gesture.ongoing, times=tuple(edges_ms.round().tolist())
            )

    bench.recipes.offer(
        Offer(
            REFLECTION_SPLIT,
            "Model",
            "Seismic",
            "modelling.md",
            live=True,
            start=lambda: create_with_all_inputs(bench, REFLECTION_SPLIT),
            follows=lambda item: False,
            rank=3,
        )
    )
    bench.pages.add(
        ReflectionSplit, Page("Split", lambda item: reflection_figure(item.value), on_gesture=move_boundary)
    )


def offer_comparison(bench: "Workbench") -> None:
    bench.recipes.offer(
        Offer(
            COMPARE_Q,
            "Model",
            "VSP",
            "modelling.md",
            live=True,
            start=lambda: _compare(bench),
            follows=lambda item: isinstance(item.value, ReflectionSplit),
            rank=3,
        )
    )
    bench.pages.add(QComparison, Page("Comparison", lambda item: comparison_figure(item.value)))
