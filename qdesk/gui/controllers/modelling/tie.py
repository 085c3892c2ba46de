"""The pages of a well tie, and the drags that shift, stretch and rotate it."""

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.pages import Page
from qdesk.gui.views.modelling import tie as views
from qdesk.gui.views.plots.figure import Figure, Gesture, Mouse
from qdesk.model.items import Item
from qdesk.model.moving import use_time_depth, with_followers
from qdesk.model.ownership import owner_of, time_depth_of
from qdesk.workflows.modelling.logs import LEAST_Q
from qdesk.workflows.ties.result import WellTie
from qdesk.workflows.ties.settings import STATISTICAL

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

_LEAST_GAP_MS = 20
_MOST_SQUEEZE = 0.5


def _by_hand(item: Item) -> dict[str, Any]:
    """The changes of settings that keep what an automatic tie found, for a drag to start from."""
    tie = item.value
    if not item.settings.auto or tie.match is None:
        return {}
    return {
        "auto": False,
        "shift": tie.shift_ms,
        "stretch": tie.stretch,
        "phase": round(tie.match.phase_deg, 1),
    }


def _is_matched(item: Item | None) -> bool:
    return item is not None and isinstance(item.value, WellTie) and item.value.match is not None


class TieEditor:
    def __init__(self, bench: "Workbench") -> None:
        self._bench, self._project = bench, bench.project
        self._unshifted_ms: float | None = None
        """The time, less the shift, of the point that a drag holds."""
        bench.pages.add(
            WellTie,
            Page(
                "Tie", lambda item: views.tie_figure(item.value), applies=_is_matched, on_gesture=self._warp
            ),
            Page("Wavelet", self._wavelet, applies=_is_matched, on_gesture=self._rotate),
            Page(
                "Chance",
                lambda item: views.chance_figure(item.value.match),
                applies=_is_matched,
                in_report=False,
            ),
            Page(
                "Q scan",
                lambda item: views.scan_figure(item.value),
                applies=_is_matched,
                on_gesture=self._take_q,
                in_report=False,
            ),
            Page(
                "Drift",
                lambda item: views.drift_figure(item.value),
                applies=lambda item: bool(item.value.drift),
            ),
        )
        self._add_command(
            "tie-automatically",
            "Tie automatically",
            "Find the shift and the phase at which the synthetic best fits the traces.",
            self._tie,
            lambda item: not item.settings.auto,
        )
        self._add_command(
            "use-tie",
            "Use as the well's times",
            "Make this tie the well's time–depth table, for every result at the well.",
            lambda item: use_time_depth(self._project, self._well_of(item), item),
            lambda item: time_depth_of(self._project, self._well_of(item)) is not item,
        )
        bench.refreshing.connect(self._adopt)

    def _add_command(
        self, name: str, text: str, tip: str, run: Callable[[Any], object], is_open: Callable[[Item], bool]
    ) -> None:
        project = self._project
        self._bench.actions.add(
            Command(
                name,
                "Seismic",
                text,
                tip,
                lambda: run(project.selected),
                needs=lambda: (
                    "" if _is_matched(project.selected) else "Select a well tie that has a synthetic."
                ),
                follows=lambda item: _is_matched(item) and is_open(item),
                rank=2,
            )
        )

    def _well_of(self, item: Item) -> Any:
        return owner_of(self._project, next(iter(self._project.inputs(item, "well")), None))

    def _tie(self, item: Item) -> None:
        self._bench.recipes.change(item, "Tie automatically", auto=True, stretch=(), phase=None)

    def _adopt(self) -> None:
        """A well's first tie that beats chance becomes its times, once, unless the user has chosen others."""
        project = self._project
        for item in filter(_is_matched, project.holding(WellTie)):
            well, key = self._well_of(item), f"adopted {item.id}"
            is_tied = item.recipe and (item.settings.auto or item.value.shift_ms or item.value.stretch)
            if (
                well
                and well.time_depth_id is None
                and is_tied
                and item.value.match.beats_chance
                and not project.view(key)
            ):
                project.set_view(key, True)
                project.amend(*with_followers(project, [dataclasses.replace(well, time_depth_id=item.id)]))

    def _wavelet(self, item: Item) -> Figure:
        return views.wavelet_figure(item.value.match, item.settings.wavelet == STATISTICAL)

    def _change(self, item: Item, label: str, ongoing: bool, **changes: Any) -> None:
        self._bench.recipes.change(item, label, ongoing, **(_by_hand(item) | changes))

    def _rotate(self, item: Item, gesture: Gesture) -> None:
        if gesture.is_on(views.PHASE):
            phase = float(np.clip(round(gesture.value), -180, 180))
            self._change(item, "Rotate the wavelet", gesture.ongoing, phase=phase)

    def _take_q(self, item: Item, gesture: Gesture) -> None:
        if gesture.handle is Mouse.CLICK:
            inv_q = gesture.value[0]
            q = float(max(round(1 / inv_q), LEAST_Q)) if inv_q > 1e-3 else None
            self._bench.recipes.change(item, "Change Q", q=q)

    def _warp(self, item: Item, gesture: Gesture) -> None:
        """Each change is reckoned from the untied times, so a result that lags the mouse does no harm."""
        tie = item.value
        held_ms, self._unshifted_ms = self._unshifted_ms, None
        depth_m = views.anchor_depths_m(tie)
        untied_ms = np.interp(depth_m, tie.depth_m, tie.logs.numbers("untied_ms"))
        added_ms = np.interp(depth_m, tie.stretch[::2] or (0,), tie.stretch[1::2] or (0,))
        tied_ms = untied_ms + added_ms + tie.shift_ms
        if gesture.is_on(views.SHIFT):
            if held_ms is None:
                held_ms = np.interp(views.shift_depth_m(tie), tie.depth_m, 1e3 * tie.time_s) - tie.shift_ms
            self._unshifted_ms = held_ms if gesture.ongoing else None
            shift = round(float(gesture.value[2] - held_ms), 1)
            self._change(item, "Shift the synthetic", gesture.ongoing, shift=shift)
            return
        if gesture.is_on(views.ANCHOR) and (index := gesture.index) < len(depth_m):
            gaps_ms = _MOST_SQUEEZE * np.diff(untied_ms)
            low_ms, high_ms = np.r_[-np.inf, tied_ms[:-1] + gaps_ms], np.r_[tied_ms[1:] - gaps_ms, np.inf]
            added_ms[index] += np.clip(gesture.value, low_ms[index], high_ms[index]) - tied_ms[index]
        elif gesture.handle is not Mouse.CLICK or gesture.panel != views.TRACES_PANEL:
            return
        elif not gesture.ctrl:
            if np.abs(tied_ms - gesture.value[1]).min() < _LEAST_GAP_MS:
                return
            at_ms = np.clip(gesture.value[1], 1e3 * tie.time_s[0], 1e3 * tie.time_s[-1])
            depth_m = np.r_[depth_m, np.interp(at_ms, 1e3 * tie.time_s, tie.depth_m)]
            added_ms = np.r_[added_ms, np.interp(at_ms, tied_ms, added_ms)]
        else:
            kept = (np.arange(len(depth_m)) != np.abs(tied_ms - gesture.value[1]).argmin()) & (
                len(depth_m) > 2
            )
            depth_m, added_ms = depth_m[kept], added_ms[kept]
        depth_m, order = np.unique(depth_m.round(1), return_index=True)
        stretch = tuple(np.c_[depth_m, added_ms[order].round(2)].ravel().tolist())
        self._change(item, "Stretch the synthetic", gesture.ongoing, stretch=stretch)
