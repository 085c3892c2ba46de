"""Where each workspace puts the docks."""

import json
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QByteArray, Qt

from qdesk.gui.views.main_window import MainWindow

DOCK_TITLES = {
    "project": "Project",
    "viewer": "Traces",
    "spectrum": "Spectrum",
    "results": "Results",
    "logs": "Log tracks",
    "crossplot": "Crossplot",
    "map": "Map",
    "settings": "Settings",
}
_LEFT, _RIGHT = ("project",), ("settings",)
# Columns from left to right, each with its docks from the top.
WORKSPACES: dict[str, tuple[tuple[str, ...], ...]] = {
    "VSP": (_LEFT, ("viewer", "spectrum"), ("results",), _RIGHT),
    "Seismic": (_LEFT, ("viewer", "spectrum"), ("results", "map"), _RIGHT),
    "Rock physics": (_LEFT, ("logs",), ("crossplot", "results"), _RIGHT),
    "Tomography": (_LEFT, ("results", "viewer"), ("map", "spectrum"), _RIGHT),
}
_WIDTHS_PX = {"project": 206, "settings": 272, "map": 320}
# The traces have about two thirds of the plots' width, or a little less beside a VSP's profile.
_WIDTH_SHARES = {"viewer": 1.8, "logs": 1.3}
_OWN_WIDTH_SHARES = {"VSP": {"viewer": 1.3}, "Tomography": {"results": 1.8}}
_HEIGHT_SHARES = {"viewer": 1.75, "results": 1.3, "settings": 1.3, "crossplot": 1.9}


def arrange(window: MainWindow, workspace: str, shown: Collection[str]) -> None:
    """Show these docks alone. One that the workspace has no place for gets a column of its own."""
    placed = WORKSPACES[workspace]
    guests = [(name,) for name in shown if not any(name in column for column in placed)]
    columns = [[name for name in column if name in shown] for column in (*placed[:-1], *guests, placed[-1])]
    columns = [column for column in columns if column]
    desk, docks = window.desk, window.docks
    _put_away(window)
    for column in columns:
        desk.addDockWidget(Qt.DockWidgetArea.TopDockWidgetArea, docks[column[0]], Qt.Orientation.Horizontal)
        docks[column[0]].show()
    for column in columns:
        for upper, lower in pairwise(column):
            desk.splitDockWidget(docks[upper], docks[lower], Qt.Orientation.Vertical)
            docks[lower].show()
    window.size_docks = lambda: _size(window, columns, _WIDTH_SHARES | _OWN_WIDTH_SHARES.get(workspace, {}))
    window.size_docks()


def saved_layout(window: MainWindow, shown: Sequence[str]) -> str:
    sizes_px = [window.docks[name].size().toTuple() for name in shown]
    state = bytes(window.desk.saveState().toBase64().data()).decode()
    return json.dumps({"state": state, "desk": window.desk.size().toTuple(), "sizes": sizes_px})


def restore_layout(window: MainWindow, shown: Sequence[str], saved: object) -> None:
    """Qt's own state has the docks' places. It also brings back others, and gets the sizes wrong."""
    try:
        layout = json.loads(str(saved))
        state = QByteArray.fromBase64(layout["state"].encode())
        sizes_px = np.array(layout["sizes"], float).reshape(len(shown), 2) / np.maximum(layout["desk"], 1)
    except (ValueError, LookupError, TypeError, AttributeError):
        return
    # Restoring can resize the window, which must not size docks that are half in place.
    window.was_rearranged = True
    window.was_rearranged = window.desk.restoreState(state)
    _put_away(window, but=shown)
    widths_px, heights_px = np.rint(sizes_px * (window.desk.width(), window.desk.height())).astype(int).T
    docks = [window.docks[name] for name in shown]
    window.desk.resizeDocks(docks, widths_px.tolist(), Qt.Orientation.Horizontal)
    window.desk.resizeDocks(docks, heights_px.tolist(), Qt.Orientation.Vertical)


def _put_away(window: MainWindow, but: Collection[str] = ()) -> None:
    for name, dock in window.docks.items():
        if name not in but:
            if dock.isFloating():
                dock.setFloating(False)
            window.desk.removeDockWidget(dock)
            dock.hide()


def _size(window: MainWindow, columns: list[list[str]], width_shares: dict[str, float]) -> None:
    if any(window.docks[name].isFloating() or window.docks[name].isHidden() for c in columns for name in c):
        return  # The user has taken one out, so the columns are no longer these.
    heads = [column[0] for column in columns]
    # Side panels grow a little with the screen, and the plots share the rest.
    growth = max(window.width() / 1366, 1) ** 0.5
    fixed = {name: _WIDTHS_PX[name] * growth for name in heads if name in _WIDTHS_PX}
    shares = {name: width_shares.get(name, 1.0) for name in heads if name not in fixed}
    free_px = window.width() - sum(fixed.values()) - 6 * (len(heads) - 1)
    widths = [fixed.get(name) or free_px * shares[name] / sum(shares.values()) for name in heads]
    window.desk.resizeDocks(
        [window.docks[name] for name in heads], [round(w) for w in widths], Qt.Orientation.Horizontal
    )
    for column in (each for each in columns if len(each) > 1):
        heights = [_HEIGHT_SHARES.get(name, 1.0) for name in column]
        heights_px = [round(window.height() * share / sum(heights)) for share in heights]
        window.desk.resizeDocks([window.docks[name] for name in column], heights_px, Qt.Orientation.Vertical)
