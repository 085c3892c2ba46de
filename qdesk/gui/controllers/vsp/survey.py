"""Finds the profile, the first breaks and the prepared levels that belong to the traces on screen."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.progress import Progress
from qdesk.core.vsp.preparation import prepare_vsp
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.settings import Preparation
from qdesk.gui.controllers.workbench import Workbench
from qdesk.model.inputs import candidates
from qdesk.model.items import Item, is_result_of
from qdesk.model.recipes import workflow_of
from qdesk.model.section import Section
from qdesk.workflows.kinds import VSP
from qdesk.workflows.vsp.inputs import FIRST_BREAKS, FIRST_BREAKS_INPUT
from qdesk.workflows.vsp.profile import VSP_Q
from qdesk.workflows.vsp.recent import RECENT
from qdesk.workflows.vsp.result import VspProfile


def is_profile(item: Item | None) -> bool:
    return is_result_of(item, VSP_Q)


def takes_first_breaks(item: Item | None) -> bool:
    return bool(item and item.recipe and FIRST_BREAKS_INPUT in workflow_of(item).inputs)


def shows_levels(section: Section) -> bool:
    """And not the monitors or pilots of a VSP."""
    geometry = section.seismic.geometry
    is_vsp = VSP.suits(section.seismic) and geometry.receiver_depth_m is not None
    return is_vsp and not geometry.is_auxiliary[section.traces].all()


def column_depths_m(section: Section) -> Floats:
    depth_m = section.geometry.receiver_depth_m
    return np.zeros(len(section.traces)) if depth_m is None else depth_m


def columns_at(section: Section, depth_m: Floats) -> Floats:
    return np.interp(depth_m, column_depths_m(section), section.columns)


class Surveys:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project

    def result_on(self, vsp_id: str) -> Item | None:
        """The selected item, if it is measured on the first breaks of this VSP."""
        item = self._project.selected
        return (
            item
            if item
            and item.recipe
            and takes_first_breaks(item)
            and item.recipe.inputs.get("vsp") == (vsp_id,)
            else None
        )

    def profile_on(self, section: Section) -> Item | None:
        item = self.result_on(section.item_id)
        is_drawn = item and isinstance(item.value, VspProfile) and self._project.is_shown(item)
        return item if is_drawn and shows_levels(section) else None

    def picks_of(self, vsp_id: str) -> Item | None:
        """The first breaks that are in use: the selected ones, the selected result's, or else the newest."""
        if result := self.result_on(vsp_id):
            return next(iter(self._project.inputs(result, FIRST_BREAKS_INPUT.name)), None)
        own = [each for each in candidates(self._project, FIRST_BREAKS_INPUT) if each.parent == vsp_id]
        return self._project.selected if self._project.selected in own else next(reversed(own), None)

    def prepared(self, vsp_id: str) -> PreparedVsp | None:
        """As the selected result prepares it, or by default; None while a job is at work on it."""
        vsp, result, picks = self._project.get(vsp_id), self.result_on(vsp_id), self.picks_of(vsp_id)
        if vsp is None or vsp.value is None:
            return None
        settings = result.settings.preparation if result else Preparation()
        deviation, monitor = (
            next((each.value for each in self._project.inputs(result, name)), None) if result else None
            for name in ("deviation", "monitor")
        )
        first_breaks = FIRST_BREAKS.convert(picks.value) if picks else None
        return self._bench.memo.later(
            "Preparing the VSP", _prepare, (vsp.value, settings, first_breaks, deviation, monitor)
        )


def _prepare(arguments: tuple[object, ...], progress: Progress) -> PreparedVsp:
    return RECENT.of(prepare_vsp, *arguments, progress=progress)
