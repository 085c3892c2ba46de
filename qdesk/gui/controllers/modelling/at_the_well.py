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
    describe_ratios,
    reflection_figure,
)
from qdesk.gui.views.plots.figure import Gesture
from qdesk.model.items import Item
from qdesk.model.recipes import candidates, choose_inputs
from qdesk.workflows.modelling.comparison import COMPARE_Q, QComparison
from qdesk.workflows.modelling.logs import attenuation_log
from qdesk.workflows.modelling.reflection_split import REFLECTION_SPLIT, ReflectionSplit
from qdesk.workflows.workflow import Workflow

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

_LEAST_INTERVAL_MS = 20


def create_with_all_inputs(bench: "Workbench", workflow: Workflow, **given: str) -> Item:
    """Fills each optional single input too: with the selection if it fits, or else the newest that does."""
    project = bench.project
    for each in workflow.inputs:
        fitting = candidates(project, each) if each.optional and not each.many else []
        if fitting:
            given[each.name] = (project.selected if project.selected in fitting else fitting[-1]).id
    return bench.recipes.create(workflow, None, "", False, **given)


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
    bench.inspector.describe(ReflectionSplit, lambda split: split.tie)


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
    bench.inspector.describe(QComparison, describe_ratios)
