"""Checks what Qt needs of the system, since Qt itself aborts with a misleading message."""

import ctypes
import os
import sys

from qdesk.core.errors import InputError

# Each library, with its Debian package.
_ALWAYS = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_X11 = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}


def has_display() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return False
    return sys.platform != "linux" or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def missing_packages(on_screen: bool) -> list[str]:
    """The Debian packages of the libraries that Qt would not find."""
    if sys.platform != "linux":
        return []
    needed = _ALWAYS | (_FOR_X11 if on_screen and _uses_x11() else {})
    return [package for library, package in needed.items() if not _loads(library)]


def check_qt(on_screen: bool) -> None:
    if packages := missing_packages(on_screen):
        raise InputError(
            "Qt needs system libraries that are missing. On Debian or Ubuntu, install them with:\n"
            f"  sudo apt-get install {' '.join(packages)}"
        )
    if not on_screen or sys.platform != "linux":
        return
    if not (has_display() or os.environ.get("QT_QPA_PLATFORM")):
        raise InputError(
            "There is no display to open the window on. `qdesk --help` lists the commands that need none."
        )
    if _uses_x11() and not _x11_answers():
        raise InputError(
            f"The display {os.environ.get('DISPLAY')} does not answer. Check the DISPLAY variable."
        )


def _uses_x11() -> bool:
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    return platform == "xcb" or (
        not platform and bool(os.environ.get("DISPLAY")) and "WAYLAND_DISPLAY" not in os.environ
    )


def _x11_answers() -> bool:
    """The connection stays open: some servers reset when their last client leaves."""
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
