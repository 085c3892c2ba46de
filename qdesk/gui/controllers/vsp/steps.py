"""Offers the traces after each step of the preparation, to compare with the raw ones."""

from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Seismic
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.separation import shifted
from qdesk.gui.controllers.tools import Version
from qdesk.gui.controllers.vsp.pick_store import PickStore
from qdesk.gui.controllers.vsp.survey import is_profile, shows_levels
from qdesk.gui.controllers.workbench import Workbench
from qdesk.model.items import Item
from qdesk.model.project import Project
from qdesk.model.section import Section
from qdesk.workflows.vsp.steps import STEP_LABELS, step_samples

FLATTENED = STEP_LABELS["flattened"]
_HORIZONTAL = ("radial", "transverse")


class StepTraces(Seismic):
    """Each trace of the file replaced by its level's, computed when first read."""

    def __init__(self, raw: Seismic, prepared: PreparedVsp, step: str) -> None:
        self.axis, self.geometry, self.warnings = raw.axis, raw.geometry, ()
        self._prepared, self._step = prepared, step
        is_by_channel = prepared.channels is not None and step != "tube"
        self._level = (
            prepared.channels if prepared.channels and is_by_channel else prepared
        ).levels.level_of_trace

    @cached_property
    def _samples(self) -> Floats:
        return step_samples(
            self._prepared if self._step == "tube" else self._prepared.by_channel(), self._step
        )

    def read(self, traces: Ints | slice) -> Floats:
        level = self._level[traces]
        block = self._samples[level] * (level >= 0)[:, None].astype(np.float32)
        return np.pad(
            block, ((0, 0), (0, self.axis.count - block.shape[1]))
        )  # A correlated record is shorter.


class FlatTraces(StepTraces):
    """The cleaned traces of equal size, each delayed so that its first break lies at one time."""

    def __init__(self, raw: Seismic, prepared: PreparedVsp) -> None:
        super().__init__(raw, prepared, "clean")
        picks = prepared.first_breaks
        known = np.isfinite(picks.time_s)
        picks_s = np.interp(picks.depth_m, picks.depth_m[known], picks.time_s[known])
        self._delay_s = prepared.levels.axis.start + prepared.window.centre * raw.axis.step - picks_s
        self.delay_ms = 1000 * self._delay_s[self._level]
        """Of each trace of the file."""

    @cached_property
    def _samples(self) -> Floats:
        prepared = self._prepared
        traces, delay = (prepared.channels or prepared).traces, self._delay_s / self.axis.step
        size = scipy.fft.next_fast_len(traces.shape[1] + int(np.abs(delay).max()), real=True)
        flat = shifted(traces, delay, size)[:, : traces.shape[1]]
        peak = np.abs(flat[:, prepared.window.span]).max(axis=1, keepdims=True)
        return flat * (prepared.levels.scale * np.median(peak) / (peak + 1e-30)).astype(np.float32)


def is_flattened(project: Project) -> bool:
    """Whether the user has asked for it, for the selected item."""
    return bool(project.view(f"compare {project.selected_id.value}", ("",))[0] == FLATTENED)


def flattening_ms(bench: Workbench, section: Section) -> Floats:
    """How far each column has been moved down on screen."""
    shown = bench.viewer.comparison.shown_alone
    return shown.delay_ms[section.traces] if isinstance(shown, FlatTraces) else np.zeros(len(section.traces))


class StepVersions:
    def __init__(self, bench: Workbench, store: PickStore) -> None:
        self._bench, self._store = bench, store

    def of(self, item: Item) -> list[Version]:
        """Of a profile's VSP; or of the one on screen, once the user asks to flatten it."""
        project, section = self._bench.project, self._bench.viewer.section
        vsp = next(iter(project.inputs(item, "vsp")), None) if is_profile(item) else None
        if vsp is None and section and shows_levels(section) and is_flattened(project):
            vsp = project.get(section.item_id)
        prepared = self._store.prepared(vsp.id) if vsp else None
        return self._bench.memo.now("VSP steps", _versions, vsp.value, prepared) if vsp and prepared else []


def _versions(raw: Seismic, prepared: PreparedVsp) -> list[Version]:
    lacking = {
        "flattened",
        *_HORIZONTAL * (len(prepared.components) < 3),
        *("tube",) * (prepared.tube_waves is None),
    }
    versions = [
        # Picks mean nothing on uncorrelated sweeps.
        Version(
            label, StepTraces(raw, prepared, step), "alone" * (step == "clean" and prepared.levels.was_swept)
        )
        for step, label in STEP_LABELS.items()
        if step not in lacking
    ]
    return [Version(FLATTENED, FlatTraces(raw, prepared)), *versions]
