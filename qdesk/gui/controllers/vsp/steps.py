"""Offers the traces after each step of the preparation, to compare with the raw ones."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Seismic
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.gui.controllers.tools import Version
from qdesk.gui.controllers.vsp.survey import Surveys, is_profile
from qdesk.gui.controllers.workbench import Workbench
from qdesk.model.items import Item
from qdesk.workflows.vsp.steps import step_samples

LABELS = {
    "levels": "Repeats stacked",
    "clean": "Without hum, rotated",
    "radial": "Radial",
    "transverse": "Transverse",
    "down": "Downgoing",
    "up": "Upgoing",
    "corrected": "Spreading undone",
    "envelope": "Envelope",
    "frequency": "Instantaneous frequency",
    "converted": "Upgoing shear",
}
_HORIZONTAL = ("radial", "transverse")


class StepTraces(Seismic):
    """Each trace of the file replaced by its level's, computed when first read."""

    def __init__(self, raw: Seismic, prepared: PreparedVsp, step: str) -> None:
        self.axis, self.geometry, self.warnings = raw.axis, raw.geometry, ()
        self._prepared, self._step = prepared, step
        self._samples: Floats | None = None

    def read(self, traces: Ints | slice) -> Floats:
        if self._samples is None:
            self._samples = step_samples(self._prepared, self._step)
        level = self._prepared.levels.level_of_trace[traces]
        return self._samples[level] * (level >= 0)[:, None].astype(np.float32)


class StepVersions:
    def __init__(self, bench: Workbench, surveys: Surveys) -> None:
        self._bench, self._surveys = bench, surveys

    def of(self, item: Item) -> list[Version]:
        vsp = next(iter(self._bench.project.inputs(item, "vsp")), None) if is_profile(item) else None
        prepared = self._surveys.prepared(vsp.id) if vsp else None
        return self._bench.memo.now("VSP steps", _versions, vsp.value, prepared) if vsp and prepared else []


def _versions(raw: Seismic, prepared: PreparedVsp) -> list[Version]:
    steps = [step for step in LABELS if len(prepared.components) == 3 or step not in _HORIZONTAL]
    return [Version(LABELS[step], StepTraces(raw, prepared, step)) for step in steps]
