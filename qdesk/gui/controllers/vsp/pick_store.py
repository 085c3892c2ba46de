"""The first breaks in use on a VSP, and every edit of them."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.core.vsp.levels import level_depths_m, receiver_traces
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.gui.controllers.vsp.survey import Surveys, takes_first_breaks
from qdesk.model.items import Item
from qdesk.model.project import Project
from qdesk.workflows.vsp.inputs import FIRST_BREAKS, FIRST_BREAKS_INPUT


class PickStore:
    def __init__(self, project: Project, surveys: Surveys) -> None:
        self._project, self._surveys = project, surveys
        self.is_held = False
        """During a drag the preparation stays as it was, so that nothing moves under the mouse."""
        self._known: tuple[object, PreparedVsp] | None = None

    def prepared(self, vsp_id: str) -> PreparedVsp | None:
        """The last preparation of this VSP; it serves while an edit is being prepared anew."""
        vsp = self._project.get(vsp_id)
        if vsp and not self.is_held and (prepared := self._surveys.prepared(vsp_id)):
            self._known = (vsp.value, prepared)
        return self._known[1] if vsp and self._known and self._known[0] is vsp.value else None

    def picks(self, vsp_id: str) -> FirstBreaks | None:
        """None while the automatic ones are on their way. Where the picker fails, none are picked."""
        if item := self._surveys.picks_of(vsp_id):
            return FIRST_BREAKS.convert(item.value)
        try:
            prepared = self.prepared(vsp_id)
        except InputError:
            vsp = self._project.get(vsp_id)
            assert vsp is not None
            depth_m = level_depths_m(vsp.value.geometry.take(receiver_traces(vsp.value.geometry)))[0]
            return FirstBreaks(depth_m, np.full(len(depth_m), np.nan))
        return prepared.first_breaks if prepared else None

    def set_times(self, vsp_id: str, depth_m: Floats, time_s: Floats, ongoing: bool = False) -> None:
        """The first edit makes the picks an item, and gives it to every result that had automatic ones."""
        if (picks := self.picks(vsp_id)) is None:
            return
        item, picks = self._surveys.picks_of(vsp_id), picks.with_times(depth_m, time_s)
        if item is None:
            item = Item(self._project.unused_name("First breaks"), picks, vsp_id)
        else:
            item = item.with_value(picks, recipe=None, basis=None)
        name = FIRST_BREAKS_INPUT.name
        results = [
            each.with_recipe(inputs=each.recipe.inputs | {name: (item.id,)})
            for each in self._project.children(vsp_id)
            if each.recipe and takes_first_breaks(each) and not each.recipe.inputs.get(name)
        ]
        self._project.edit("Edit first breaks", [item, *results], ongoing=ongoing)
