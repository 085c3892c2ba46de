"""The pages that show a profile level by level, and the edits that they allow."""

import dataclasses

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.vsp.levels import nearest_level
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.vsp.pick_store import PickStore
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Figure, Gesture, Mouse
from qdesk.gui.views.vsp import components, levels, survey
from qdesk.model.items import Item
from qdesk.model.project import Cursor
from qdesk.workflows.vsp.evidence import level_table

_HODOGRAM_PAGE = "Hodograms"
_PICK = "Pick (ms)"
_SHOWN = {"depth_m": "depth_m", "shot": "shot", "first_break_ms": _PICK, "snr": "S/N", "used": "used"}
"""Short headings, so that all fit a narrow panel."""
_YES, _NO = ("y", "1", "true", "keep"), ("n", "0", "false", "leave")


class LevelPages:
    def __init__(self, bench: Workbench, store: PickStore) -> None:
        self._bench, self._project, self._store = bench, bench.project, store

        def is_rotated(item: Item) -> bool:
            return item.value.measurement.rotation is not None

        in_window = (
            Page("Levels", self._table, editable=(_PICK, "used"), on_edit=self._edit),
            Page("Geometry", lambda item: survey.geometry_figure(item.value.measurement)),
            Page("Cumulative attenuation", self._attenuation, on_gesture=self._move_reference),
            Page("Dominant frequency", lambda item: levels.frequency_figure(item.value)),
            Page("Spectra with depth", lambda item: levels.spectra_figure(item.value)),
            Page("Three components", self._components, applies=is_rotated, on_gesture=self._choose_level),
            Page("Rotation angles", self._angles, applies=is_rotated, on_gesture=self._choose_level),
            Page(_HODOGRAM_PAGE, self._hodograms, "spectrum", is_rotated),
        )
        self.pages = [
            Page("Survey quality", lambda item: survey.quality_figure(item.value), on_gesture=self._toggle),
            *(dataclasses.replace(page, in_report=False) for page in in_window),
        ]

    def _table(self, item: Item) -> Table:
        columns = level_table(item.value.measurement).columns
        return Table({heading: columns[name] for name, heading in _SHOWN.items() if name in columns})

    def _edit(self, item: Item, row: int, column: str, text: str) -> None:
        text = text.strip().lower()
        if column == "used":
            if text and not text.startswith(_YES + _NO):
                raise InputError(
                    "Type yes to use this level, no to leave it out, or nothing to let Qdesk judge."
                )
            self._set_use(item, row, text.startswith(_YES) if text else None)
            return
        try:
            time_s = float(text.replace(",", ".") or "nan") / 1000
        except ValueError:
            raise InputError(
                f"A first break needs a time in ms, not “{text}”. Leave it empty for none."
            ) from None
        vsp, measurement = self._project.inputs(item, "vsp")[0], item.value.measurement
        if not (np.isnan(time_s) or vsp.value.times_s[0] <= time_s <= vsp.value.times_s[-1]):
            raise InputError(f"{text} ms lies outside the record.")
        if picks := self._store.picks(vsp.id):
            # A fibre's level is a stack of channels, which all move alike.
            held = nearest_level(measurement.rays.depth_m, picks.depth_m) == row
            depth_m = picks.depth_m[held] if held.sum() > 1 else measurement.rays.depth_m[[row]]
            lead_s = np.nan_to_num(picks.nearest_s(depth_m) - measurement.first_break_s[row]) * (
                held.sum() > 1
            )
            self._store.set_times(vsp.id, depth_m, time_s + lead_s)

    def _toggle(self, item: Item, gesture: Gesture) -> None:
        """Undoes the user's choice at the nearest level, or else reverses the automatic one."""
        measurement, settings = item.value.measurement, item.settings.preparation
        level = int(nearest_level(measurement.rays.depth_m, gesture.value[1]))
        chosen = nearest_level(measurement.rays.depth_m, np.array(settings.exclude + settings.include))
        self._set_use(item, level, None if level in chosen else not measurement.good[level])

    def _set_use(self, item: Item, level: int, used: bool | None) -> None:
        depth_m, settings = item.value.measurement.rays.depth_m, item.settings.preparation
        lists = {
            name: tuple(z for z in getattr(settings, name) if nearest_level(depth_m, z) != level)
            for name in ("exclude", "include")
        }
        if used is not None:
            lists["include" if used else "exclude"] += (round(float(depth_m[level]), 2),)
        self._bench.recipes.change(
            item, "Leave out or keep a level", preparation=dataclasses.replace(settings, **lists)
        )

    def _attenuation(self, item: Item) -> Figure:
        return levels.attenuation_figure(item.value, self._project.view(f"reference {item.id}", -np.inf))

    def _move_reference(self, item: Item, gesture: Gesture) -> None:
        depth_m = gesture.value[1] if gesture.handle is Mouse.CLICK else gesture.value
        self._project.set_view(f"reference {item.id}", float(depth_m))

    def _level(self, item: Item) -> int:
        """At the cursor."""
        depth_m, at_m = item.value.measurement.rays.depth_m, self._project.cursor.value.depth_m
        return len(depth_m) // 2 if at_m is None else int(nearest_level(depth_m, np.array(at_m)))

    def _choose_level(self, item: Item, gesture: Gesture) -> None:
        if gesture.handle is Mouse.CLICK:
            self._project.cursor.set(Cursor(depth_m=float(gesture.value[1])))
            self._bench.pages.turn_to(item, _HODOGRAM_PAGE, "spectrum")

    def _components(self, item: Item) -> Figure | None:
        vsp = next(iter(self._project.inputs(item, "vsp")), None)
        if vsp is None or vsp.value is None:
            raise InputError("The traces of this VSP are not open.")
        prepared = self._store.prepared(vsp.id)
        return (
            self._bench.memo.now("three components", components.traces_figure, prepared) if prepared else None
        )

    def _angles(self, item: Item) -> Figure:
        return components.angles_figure(item.value.measurement, self._level(item))

    def _hodograms(self, item: Item) -> Figure:
        return components.hodogram_figure(item.value.measurement, self._level(item))
