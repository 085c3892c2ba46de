"""Colours by role, in a light and a dark theme, and colour maps."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from qdesk.io.resources import RESOURCES

THEMES = ("light", "dark")
_current = THEMES[0]

_Role = QPalette.ColorRole
_PALETTE = {
    "window": (_Role.Window, _Role.AlternateBase),
    "paper": (_Role.Base, _Role.ToolTipBase, _Role.Light),
    "button": (_Role.Button,),
    "ink": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText),
    "muted": (_Role.PlaceholderText, _Role.Dark),
    "faint": (_Role.Mid, _Role.Midlight),
    "accent": (_Role.Highlight, _Role.Link, _Role.Accent),
    "on_accent": (_Role.HighlightedText,),
}


@cache
def _roles(theme: str) -> dict[str, str]:
    return json.loads((RESOURCES / "themes" / f"{theme}.json").read_text(encoding="utf-8"))


def current_theme() -> str:
    return _current


def colour(role: str, opacity: float = 1.0) -> QColor:
    """A role of resources/themes (ink, muted, accent, warn, gas, c0 to c8…), or "#rrggbb"."""
    found = QColor(_roles(_current).get(role, role))
    found.setAlphaF(opacity)
    return found


def apply_theme(theme: str) -> None:
    """Widgets learn of it through Qt's palette-change event."""
    global _current
    _current = theme if theme in THEMES else THEMES[0]
    palette = QPalette(colour("button"), colour("window"))
    for role, qt_roles in _PALETTE.items():
        for qt_role in qt_roles:
            palette.setColor(qt_role, colour(role))
    for qt_role in _PALETTE["ink"]:
        palette.setColor(QPalette.ColorGroup.Disabled, qt_role, colour("muted"))
    pg.setConfigOptions(background=colour("paper"), foreground=colour("ink"))
    QApplication.setPalette(palette)
    # Fusion outlines a check box in a shade of the window's colour, which is lost on a dark window.
    if colour("window").lightnessF() < 0.5:
        palette.setColor(_Role.Window, colour("muted"))
    for with_boxes in ("QCheckBox", "QTreeWidget", "QListWidget"):
        QApplication.setPalette(palette, with_boxes)  # type: ignore[arg-type]  # The stub asks for bytes.


@contextmanager
def on_paper() -> Iterator[None]:
    """Plots drawn within this take the light theme's colours, whatever the window's theme."""
    global _current
    before, _current = _current, "light"
    try:
        yield
    finally:
        _current = before


@cache
def colour_map(name: str) -> pg.ColorMap:
    """ "seismic" (diverging), "grey", "loss" (for 1/Q), one of pyqtgraph's, or white to a role's."""
    own = json.loads((RESOURCES / "colour_maps.json").read_text(encoding="utf-8"))
    if name in own:
        return pg.ColorMap(np.linspace(0, 1, len(own[name])), own[name])
    if name in _roles(THEMES[0]):
        return pg.ColorMap([0, 1], ["#ffffff", _roles(THEMES[0])[name]])
    return pg.colormap.get(name)


@cache
def lookup_table(name: str) -> np.ndarray:
    return colour_map(name).getLookupTable(nPts=256, alpha=False)
