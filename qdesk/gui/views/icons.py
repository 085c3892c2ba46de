"""Icons in the theme's colours. Their font loads on first use, so an empty window does not wait for it."""

from functools import cache

from PySide6.QtGui import QIcon

from qdesk.gui.views.theme import colour

_SIZES_PX = (16, 20, 32, 40)

COMMAND_ICONS = {
    "open": "folder-open-outline",
    "save": "content-save-outline",
    "undo": "undo",
    "redo": "redo",
    "export": "export-variant",
    "report": "file-document-outline",
    "export-picture": "image-outline",
    "arbitrary-line": "vector-line",
    "plant-body": "ellipse-outline",
    "top-mute": "arrow-collapse-up",
    "inner-mute": "arrow-collapse-left",
    "kill-traces": "playlist-remove",
    "rename": "rename-box",
    "duplicate": "content-copy",
    "delete": "delete-outline",
    "copy-command": "console",
    "compute": "play-outline",
    "box-zoom": "selection-search",
    "zoom-in": "magnify-plus-outline",
    "zoom-out": "magnify-minus-outline",
    "whole-section": "fit-to-screen-outline",
    "gain-up": "plus-circle-outline",
    "gain-down": "minus-circle-outline",
    "agc": "equalizer-outline",
    "reverse-polarity": "plus-minus-variant",
    "pick-horizon": "vector-polyline",
    "pick-first-breaks": "ray-start-arrow",
    "pick-converted-wave": "call-split",
    "draw-windows": "vector-difference",
}


def icon(name: str, role: str = "ink") -> QIcon:
    """`name` is that of a Material Design icon."""
    return _icon(name, colour(role).name(), colour("faint").name(), colour("on_accent").name())


@cache
def _icon(name: str, usual: str, disabled: str, selected: str) -> QIcon:
    import qtawesome

    # As pixmaps: qtawesome's own icons are drawn by Python at every repaint.
    drawn = QIcon()
    for mode, tint in (
        (QIcon.Mode.Normal, usual),
        (QIcon.Mode.Disabled, disabled),
        (QIcon.Mode.Selected, selected),
    ):
        glyph = qtawesome.icon(f"mdi6.{name}", color=tint)
        for size_px in _SIZES_PX:
            drawn.addPixmap(glyph.pixmap(size_px), mode)
    return drawn
