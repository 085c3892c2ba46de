"""The analytic-signal pages: the depth that they look at, and crossings picked by a click."""

import numpy as np

from qdesk.core.vsp.crossing import crossing_at, crossings_with_depth
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Figure, Gesture, Mouse
from qdesk.gui.views.vsp import analytic
from qdesk.model.items import Item

_CROSSING_PAGE, _ENVELOPE_PAGE = "Crossing", "Envelope"
_USUAL_REACH = 0.12
"""As a share of the well's length."""


class AnalyticPages:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self.pages = [
            Page("Analytic signal", self._with_depth, on_gesture=self._move, in_report=False),
            Page(_CROSSING_PAGE, self._crossing, "spectrum", on_gesture=self._pick, in_report=False),
            Page(_ENVELOPE_PAGE, self._envelope, "spectrum", in_report=False),
        ]

    def _centre_m(self, item: Item) -> float:
        depth_m = item.value.measurement.depth_m
        wanted_m = self._project.view(f"crossing depth {item.id}", np.median(depth_m))
        return float(depth_m[np.argmin(np.abs(depth_m - wanted_m))])

    def _reach_m(self, item: Item) -> float:
        usual_m = _USUAL_REACH * float(np.ptp(item.value.measurement.depth_m))
        return max(
            self._project.view(f"crossing reach {item.id}", usual_m), 3 * item.value.measurement.spacing_m
        )

    def _picked(self, item: Item) -> dict[float, float]:
        return dict(self._project.view(f"crossings {item.id}", ()))

    def _with_depth(self, item: Item) -> Figure:
        measurement, reach_m = item.value.measurement, self._reach_m(item)
        found = self._bench.memo.now("crossings", crossings_with_depth, measurement, reach_m)
        return analytic.depth_figure(measurement, found, self._centre_m(item), reach_m, self._picked(item))

    def _crossing(self, item: Item) -> Figure:
        crossing = crossing_at(item.value.measurement, self._centre_m(item), self._reach_m(item))
        return analytic.crossing_figure(crossing, self._picked(item).get(crossing.depth_m))

    def _envelope(self, item: Item) -> Figure:
        return analytic.envelope_figure(item.value.measurement, self._centre_m(item))

    def _move(self, item: Item, gesture: Gesture) -> None:
        depth_m = float(gesture.value[1] if gesture.handle is Mouse.CLICK else gesture.value)
        if gesture.is_on(analytic.REACH):
            self._project.set_view(f"crossing reach {item.id}", abs(depth_m - self._centre_m(item)))
        else:
            self._project.set_view(f"crossing depth {item.id}", depth_m)
        if self._project.view(f"page spectrum {item.id}") != _ENVELOPE_PAGE:
            self._bench.pages.turn_to(item, _CROSSING_PAGE, "spectrum")

    def _pick(self, item: Item, gesture: Gesture) -> None:
        if gesture.panel == 0:
            picked = self._picked(item) | {self._centre_m(item): float(gesture.value[0])}
            if gesture.ctrl:
                del picked[self._centre_m(item)]
            self._project.set_view(f"crossings {item.id}", tuple(picked.items()))
