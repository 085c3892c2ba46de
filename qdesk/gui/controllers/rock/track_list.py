"""Lets the user choose the tracks, their curves and their scales."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint

from qdesk.gui.controllers.rock.wells import Wells
from qdesk.gui.views.rock.docks import TracksDock
from qdesk.gui.views.rock.track_editor import TrackEditor
from qdesk.gui.views.text import menu_text
from qdesk.model.items import Item
from qdesk.model.rock.layout import CurveScale, Track, usual_scale, usual_tracks

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


class TrackList:
    def __init__(self, bench: "Workbench", wells: Wells, dock: TracksDock) -> None:
        self._project, self._wells, self._menu = bench.project, wells, dock.tracks_menu
        self._editor = editor = TrackEditor(dock)
        self._edited = 0
        slot = self._while_a_well_shows
        self._menu.aboutToShow.connect(self._menu.clear)
        self._menu.aboutToShow.connect(slot(self._fill_menu))
        dock.plot.header.clicked.connect(slot(self._open_editor))
        bench.project.selected_id.changed.connect(editor.hide)
        editor.curve_chosen.connect(slot(self._choose_curve))
        editor.scale_typed.connect(slot(self._set_scale))
        editor.fill_chosen.connect(
            slot(lambda fill: self._put(dataclasses.replace(self._tracks[self._edited], fill=fill)))
        )
        editor.moved.connect(slot(self._move))
        editor.removed.connect(slot(lambda: self._put(Track(()))))

    def of(self, item: Item) -> tuple[Track, ...]:
        well = self._wells.logs_of(item)
        chosen = self._project.view(f"tracks {item.id}", ())
        drawable = any(scale.key in well.logs for track in chosen for scale in track.curves)
        tracks = chosen if drawable else usual_tracks(well, len(self._wells.shown(item)))
        return tuple(Track(tuple(map(self._in_convention, track.curves)), track.fill) for track in tracks)

    def _in_convention(self, scale: CurveScale) -> CurveScale:
        key = self._wells.in_convention(scale.key)
        if key == scale.key:
            return scale
        left, right = (1 / end if end else None for end in (scale.right, scale.left))
        return CurveScale(key, left, right, scale.log)

    def _while_a_well_shows(self, act: Callable[..., None]) -> Callable[..., None]:
        """The panel outlives its well until the next refresh, and a click can come first."""
        return lambda *arguments: act(*arguments) if self._wells.active() else None

    @property
    def _item(self) -> Item:
        item = self._wells.active()
        assert item is not None
        return item

    @property
    def _tracks(self) -> list[Track]:
        return list(self.of(self._item))

    def _store(self, tracks: Sequence[Track]) -> None:
        self._project.set_view(f"tracks {self._item.id}", tuple(tracks))

    def _fill_menu(self) -> None:
        slot = self._while_a_well_shows
        self._menu.addAction("Restore the usual tracks").triggered.connect(slot(lambda *_: self._store(())))
        self._menu.addSeparator()
        shown = {scale.key for track in self._tracks for scale in track.curves}
        for text, key in self._wells.entries(self._item):
            action = self._menu.addAction(menu_text(text))
            action.setCheckable(True)
            action.setChecked(key in shown)
            action.triggered.connect(slot(lambda *_, key=key: self._toggle(key, key not in shown)))

    def _toggle(self, key: str, shown: bool) -> None:
        if shown:
            self._store([*self._tracks, Track((usual_scale(key, self._wells.logs_of(self._item)),))])
        else:
            tracks = (
                Track(tuple(c for c in track.curves if c.key != key), track.fill) for track in self._tracks
            )
            self._store([track for track in tracks if track.curves])

    def _open_editor(self, number: int, at: QPoint) -> None:
        self._edited = number
        self._show_edited()
        self._editor.move(at + QPoint(-40, 50))
        self._editor.show()

    def _show_edited(self) -> None:
        self._editor.show_track(self._tracks[self._edited], self._wells.entries(self._item))

    def _choose_curve(self, row: int, key: str | None) -> None:
        self._set_scale(row, usual_scale(key, self._wells.logs_of(self._item)) if key else None)

    def _set_scale(self, row: int, scale: CurveScale | None) -> None:
        # A field that loses focus as the editor closes must not write to the track that took its place.
        if self._editor.isVisible():
            track = self._tracks[self._edited]
            curves = (*track.curves[:row], *filter(None, [scale]), *track.curves[row + 1 :])
            self._put(Track(curves, track.fill))

    def _put(self, track: Track) -> None:
        tracks = self._tracks
        if not track.curves:
            self._editor.hide()
        tracks[self._edited : self._edited + 1] = [track] if track.curves else []
        self._store(tracks)
        if self._editor.isVisible() and self._edited < len(self._tracks):
            self._show_edited()

    def _move(self, step: int) -> None:
        tracks = self._tracks
        target = min(max(self._edited + step, 0), len(tracks) - 1)
        tracks.insert(target, tracks.pop(self._edited))
        self._edited = target
        self._store(tracks)
