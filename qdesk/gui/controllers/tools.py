"""What a subject can attach to the trace viewer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from qdesk.core.data.seismic import Seismic
from qdesk.gui.views.plots.figure import Gesture, Layer
from qdesk.model.section import Section

Point = tuple[float, float]
"""In the viewer's coordinates, which `Section` explains."""


class Tool:
    """A mouse tool: a small state machine that the viewer feeds while the tool is in hand."""

    id: str
    label: str
    hint: str
    """What the mouse does, for the status bar and the tooltip."""
    key = ""
    drags = False
    """Whether a left drag is the tool's; otherwise it pans."""

    def suits(self, section: Section) -> bool:
        return True

    def click(self, section: Section, at: Point, ctrl: bool) -> None:
        """A left click."""

    def drag(self, section: Section, start: Point, now: Point, ongoing: bool, ctrl: bool) -> None:
        """Called for each move, and a last time with `ongoing` false."""

    def leave(self) -> None:
        """The tool has been put down."""


class BoxZoom(Tool):
    id = "box-zoom"
    label = "Box zoom"
    hint = "Drag a box to zoom in on it, as Shift and a drag do at any time · Home shows everything."
    key = "B"


@dataclass(frozen=True)
class Overlay:
    layers: Callable[[Section], Sequence[Layer]]
    """Called at each refresh."""
    on_gesture: Callable[[Section, Gesture], object] = lambda section, gesture: None
    """Gets the drags of the handles that it drew."""


@dataclass(frozen=True)
class Version:
    """The viewer's traces after some processing: as many traces, on the same axis."""

    label: str
    seismic: Seismic
    """It may compute its traces when they are read. Keep it in the memo, or it is read at each refresh."""
    shown: str = ""
    """How it is shown until the user chooses: "wipe" or "alone". If empty, it is only offered."""
