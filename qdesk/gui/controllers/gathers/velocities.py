"""Picks RMS velocities on a semblance panel."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Geometry
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.velocity.building import velocity_from_table
from qdesk.core.velocity.picks import Pick, no_picks, picks_at, with_picks
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.gathers.conditioning import Conditioner
from qdesk.gui.controllers.gathers.focus import cmp_in_view, midpoints_of
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.form import SettingsForm
from qdesk.gui.views.gathers.parts import place_name
from qdesk.gui.views.gathers.semblance import PICK, semblance_figure
from qdesk.gui.views.plots.figure import Figure, Gesture
from qdesk.model.items import Item, is_result_of
from qdesk.workflows.gathers.condition import CONDITION
from qdesk.workflows.gathers.pick_velocity import (
    PICK_VELOCITY,
    PickVelocitySettings,
    ScanSettings,
    VelocityScan,
    scan_velocities,
    spread_cmps,
)
from qdesk.workflows.kinds import GATHERS

# A new pick takes the place of one this near in time.
_SAME_PICK_S = 0.05


class Velocities:
    def __init__(self, bench: Workbench, conditioner: Conditioner) -> None:
        self._bench, self._project, self._conditioner = bench, bench.project, conditioner
        self._form = SettingsForm(ScanSettings())
        self._form.changed.connect(
            lambda settings, ongoing: self._project.set_view("velocity scan", settings)
        )
        bench.inspector.add_panel(self._form, self._show_form)
        page = Page("Semblance", self._figure, applies=self._can_edit, on_gesture=self._edit, in_report=False)
        bench.pages.add(Table, page)
        bench.actions.add(
            Command(
                "pick-velocities",
                "Seismic",
                "Pick velocities",
                "Pick RMS velocities on semblance: along the survey at first, then at the CMP in view.",
                self._pick_automatically,
                "V",
                lambda: "" if self._gathers(self._project.selected) else f"Needs {GATHERS.noun}.",
                follows=lambda item: (
                    _is_prestack(item) or self._can_edit(item) or is_result_of(item, CONDITION)
                ),
                rank=1,
            )
        )

    def _gathers(self, item: Item | None) -> Item | None:
        """Those that the item belongs to, or else those on screen, or else any."""
        choices = [*self._project.lineage(item), *filter(None, [self._bench.viewer.item]), *self._project]
        return next(filter(_is_prestack, choices), None)

    def _can_edit(self, item: Item) -> bool:
        is_rms = isinstance(item.value, Table) and item.value.has("time_ms", "vrms_m_s")
        return is_rms and self._gathers(item) is not None

    @property
    def _settings(self) -> ScanSettings:
        return self._project.view("velocity scan", ScanSettings())

    def _show_form(self, item: Item) -> bool:
        if self._form.settings != self._settings:
            self._form.show_settings(self._settings)
        return self._can_edit(item)

    def _in_view(self, item: Item) -> tuple[VelocityScan | None, Geometry]:
        gathers = self._gathers(item)
        assert gathers is not None
        midpoints, number = midpoints_of(self._bench, gathers), cmp_in_view(self._bench, gathers)
        traces = self._conditioner.traces(gathers)
        scan = None
        if traces is not None:
            scan = self._bench.memo.later(
                "Semblance", scan_velocities, traces, midpoints, number, self._settings
            )
        return scan, midpoints.places.take(np.array([number]))

    def _figure(self, item: Item) -> Figure | None:
        scan, place = self._in_view(item)
        if scan is None:
            return None
        rms_m_s = _velocity_at(item.value, place, scan.axis.values())
        return semblance_figure(scan, place_name(place, 0), picks_at(item.value, place), rms_m_s)

    def _edit(self, item: Item, gesture: Gesture) -> None:
        scan, place = self._in_view(item)
        if scan is None or gesture.panel != 0:
            return
        picks, (velocity_m_s, time_ms) = picks_at(item.value, place), gesture.value[-2:]
        tried_m_s = scan.semblance.velocity_m_s
        point = (
            float(np.clip(time_ms / 1e3, *scan.axis.values()[[0, -1]])),
            float(np.clip(velocity_m_s, tried_m_s[0], tried_m_s[-1])),
        )
        if gesture.is_on(PICK):
            picks[gesture.value[0]] = _between_neighbours(point, picks, gesture.value[0])
        elif gesture.ctrl:
            picks = sorted(picks, key=lambda pick: abs(pick[0] - point[0]))[1:]
        else:
            point = scan.semblance.snapped(*point)
            picks = [*(pick for pick in picks if abs(pick[0] - point[0]) > _SAME_PICK_S), point]
        edited = item.with_value(with_picks(item.value, place, picks))
        self._project.edit("Edit velocities", [edited], ongoing=gesture.ongoing)

    def _pick_automatically(self) -> None:
        """At the CMP in view, into the velocities in hand; or, for new ones, along the survey too."""
        project, selected = self._project, self._project.selected
        gathers = self._gathers(selected)
        assert gathers is not None
        midpoints, number = midpoints_of(self._bench, gathers), cmp_in_view(self._bench, gathers)
        place = midpoints.places.take(np.array([number]))
        picked = [each for each in project.children(gathers.id) if each.source is None]
        target = next(filter(self._can_edit, [*filter(None, [selected]), *picked]), None)
        is_full = midpoints.fold[number] >= midpoints.fold.max() / 3
        numbers = [number] if target else np.union1d(spread_cmps(midpoints), np.repeat(number, int(is_full)))
        settings = PickVelocitySettings(
            self._settings,
            tuple(np.array(midpoints.names())[numbers].tolist()),
            conditioning=self._conditioner.settings_of(gathers).conditioning,
        )
        data = {"gathers": self._conditioner.traces(gathers) or gathers.value}

        def done(table: Table) -> None:
            if item := project.get(target.id if target else None):
                picks = picks_at(table, place)
                project.edit(
                    "Pick velocities",
                    [item.with_value(with_picks(item.value, place, picks))] if picks else [],
                )
                project.selected_id.set(item.id)
            elif project.get(gathers.id):
                project.add(Item(project.unused_name("Picked velocities"), table, gathers.id))

        def failed(message: str) -> None:
            self._bench.tell(message)
            done(no_picks(place))

        self._bench.jobs.start(
            "pick velocities",
            "Picking velocities",
            lambda progress: PICK_VELOCITY.run(data, settings, progress),
            self._bench.guarded(done),
            self._bench.guarded(failed),
        )


def _is_prestack(item: Item) -> bool:
    return GATHERS.fits(item.value)


def _velocity_at(table: Table, place: Geometry, times_s: Floats) -> Floats | None:
    try:
        return velocity_from_table(table).rms_m_s(place, times_s)[0]
    except InputError:  # There are no picks yet.
        return None


def _between_neighbours(point: Pick, picks: list[Pick], index: int) -> Pick:
    """A dragged pick keeps its place in the order, by which the drag knows it."""
    times_s = [-np.inf, *(time_s for time_s, _ in picks), np.inf]
    return float(np.clip(point[0], times_s[index] + 1e-3, times_s[index + 2] - 1e-3)), point[1]
