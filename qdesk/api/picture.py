"""The window's figures, for notebooks and scripts."""

import dataclasses
import os
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from qdesk.core.errors import InputError
from qdesk.gui.launch import unseen_window
from qdesk.gui.system import check_qt
from qdesk.model.items import Item
from qdesk.model.project_file import Contents
from qdesk.workflows.job import nearest, quiet_arithmetic

if TYPE_CHECKING:
    from qdesk.gui.views.plots.printing import Printout

_NOTEBOOK_DPI = 144


class Picture:
    """A figure of the window. `pages` are the titles of all that the same data have."""

    def __init__(self, printout: "Printout", pages: Sequence[str]) -> None:
        self._printout, self.pages = printout, tuple(pages)

    def __repr__(self) -> str:
        return f"Picture({self._printout.title!r}); use .show() or .save(path)"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        printout = dataclasses.replace(self._printout, dpi=_NOTEBOOK_DPI)
        return printout.content(".png"), dict(zip(("width", "height"), printout.size_px, strict=True))

    def save(self, path: str | PathLike[str], dpi: int = 300) -> None:
        """As PNG, SVG or PDF, by the suffix."""
        dataclasses.replace(self._printout, dpi=dpi).write(Path(path))

    def show(self) -> None:
        """In a window of its own, until that is closed."""
        check_qt(on_screen=True)
        from qdesk.gui.views.plots.figure_view import show_alone

        show_alone(
            self._printout.drawing(*self._printout.size_px), self._printout.title, self._printout.size_px
        )


def picture_of(items: Sequence[Item], page: str | None, size_px: tuple[int, int]) -> Picture:
    """Of the last item."""
    # The window limits BLAS to one thread, which must not outlast this in the user's own program.
    threads = os.environ.get("OPENBLAS_NUM_THREADS")
    check_qt(on_screen=False)
    try:
        with threadpool_limits(), quiet_arithmetic():
            _start_qt()
            with unseen_window(Contents(tuple(items), {}, items[-1].id)) as bench:
                from qdesk.gui.controllers.report.exhibits import printout_of

                printout, titles = printout_of(bench, items[-1], page, size_px)
    finally:
        if threads is None:
            os.environ.pop("OPENBLAS_NUM_THREADS", None)
    if printout is None:
        hint = nearest(page, titles) if page else ""
        others = f" Its figures: {', '.join(titles)}." if titles else ""
        raise InputError(f"It has no figure{f' “{page}”' if page else ''}.{hint}{others}")
    return Picture(printout, titles)


def _start_qt() -> None:
    """On the screen where there is one, so that `show` works later."""
    from qdesk.gui.launch import application

    try:
        check_qt(on_screen=True)
    except InputError:
        application("offscreen")
    else:
        application()
