"""A figure as plain data. One description serves the window, exported pictures and the report.

Colours are theme roles. NaN makes a gap. A layer with a `handle` can be dragged, and reports a `Gesture`.
A `highlight` marks the cursor or the selection, and is left out of exported pictures and the report.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from qdesk.core.arrays import Floats

Direction: TypeAlias = Literal["x", "y"]


class Mouse(Enum):
    """What was done on the plot itself. The gesture's value is (x, y), or for a drag its path."""

    CLICK = auto()
    DOUBLE_CLICK = auto()
    DRAG = auto()
    HOVER = auto()


@dataclass(frozen=True)
class Handle:
    """What a layer stands for when it is dragged; `index` tells several of a kind apart."""

    name: str
    index: int = 0

    def at(self, index: int) -> "Handle":
        return Handle(self.name, index)


@dataclass(frozen=True)
class Line:
    x: ArrayLike
    y: ArrayLike
    colour: str = "c0"
    label: str = ""
    width: float = 1.5
    dashed: bool = False
    highlight: bool = False


@dataclass(frozen=True)
class Points:
    x: ArrayLike
    y: ArrayLike
    colour: str | Sequence[str] = "c0"
    label: str = ""
    size: float = 7
    symbol: str = "o"
    """pyqtgraph's: o, s, t, d, +, x."""
    hollow: bool = False
    highlight: bool = False


@dataclass(frozen=True)
class Nodes:
    """A few points to drag; the gesture's value is (index, x, y)."""

    x: ArrayLike
    y: ArrayLike
    handle: Handle
    colour: str = "accent"


@dataclass(frozen=True)
class Band:
    """The area from `low` to `high` at each `position` along an axis."""

    position: ArrayLike
    low: ArrayLike
    high: ArrayLike
    along: Direction = "x"
    colour: str = "c0"
    label: str = ""
    opacity: float = 0.25
    highlight: bool = False


@dataclass(frozen=True)
class Image:
    """`values[i, j]` lies at `x[i]`, `y[j]`: evenly spaced cell centres. NaN is transparent.

    With a third axis of three, the values are red, green and blue between the levels.
    """

    values: Floats
    x: ArrayLike
    y: ArrayLike
    colour_map: str = "viridis"
    levels: tuple[float, float] | None = None
    label: str = ""
    """The caption of its colour bar; without one it has no bar."""
    opacity: float = 1.0
    confidence: Floats | None = None
    """From 0 to 1 for each cell, which fades as this falls."""
    readout: Callable[[int, int], str] | None = None
    """What is said of cell (i, j) while the mouse is over it."""
    placement: Floats | None = None
    """A 2 × 3 matrix that takes (x, y, 1) to the plot, for a grid that lies askew on a map."""


@dataclass(frozen=True)
class Marker:
    """A line across the plot at one value of an axis; the gesture's value is that number."""

    position: float
    axis: Direction = "x"
    colour: str = "muted"
    text: str = ""
    handle: Handle | None = None
    highlight: bool = False


@dataclass(frozen=True)
class Span:
    """A shaded range of an axis; the gesture's value is (low, high)."""

    low: float
    high: float
    axis: Direction = "x"
    colour: str = "accent"
    handle: Handle | None = None
    highlight: bool = False


@dataclass(frozen=True)
class Box:
    """A rectangle; the gesture's value is (left, top, right, bottom)."""

    left: float
    top: float
    right: float
    bottom: float
    colour: str = "c0"
    text: str = ""
    handle: Handle | None = None
    highlight: bool = False


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    text: str
    colour: str = "ink"
    anchor: tuple[float, float] = (0.0, 0.5)
    pinned: bool = False
    """x and y are pixels from the plot's top left corner, whatever the zoom."""


Layer: TypeAlias = Line | Points | Nodes | Band | Image | Marker | Span | Box | Text


@dataclass(frozen=True)
class Axis:
    label: str = ""
    """With its unit. Panels whose axes have the same label pan and zoom together."""
    limits: tuple[float, float] | None = None
    down: bool = False
    """Values grow downwards, as time and depth do."""
    log: bool = False
    ticks: Sequence[tuple[float, str]] = ()


@dataclass(frozen=True)
class Panel:
    layers: Sequence[Layer]
    x: Axis
    y: Axis
    title: str = ""
    equal_scales: bool = False
    weight: float = 1.0
    """Its share of the row's width."""
    lasso: bool = False
    """A drag reports its path as `Mouse.DRAG`, and is drawn as it goes. With Shift it pans."""
    compass: bool = False
    """It is a map in metres, and gets a north arrow and a scale bar."""


@dataclass(frozen=True)
class Figure:
    panels: Sequence[Panel] = ()
    columns: int = 0
    """Panels in a row; 0 puts them all in one."""
    headline: str = ""
    note: str = ""
    """A sentence under the plot: how to read it, or what the mouse does."""
    log_part: "Callable[[float, float], Figure] | None" = None
    """Of a well's logs: gives the figure between two depths in metres, for the report to print to scale."""


@dataclass(frozen=True)
class Gesture:
    """A handle was dragged, or the mouse acted on the plot itself."""

    handle: Handle | Mouse
    value: Any
    ongoing: bool = False
    ctrl: bool = False
    panel: int = 0

    def is_on(self, handle: Handle) -> bool:
        """Whether it moved that handle, with any index."""
        return isinstance(self.handle, Handle) and self.handle.name == handle.name

    @property
    def index(self) -> int:
        assert isinstance(self.handle, Handle)
        return self.handle.index


def steps(top: ArrayLike, base: ArrayLike, value: ArrayLike) -> tuple[Floats, Floats]:
    """Positions and values that draw one value for each interval as a staircase."""
    return np.column_stack([top, base]).ravel(), np.repeat(np.asarray(value, dtype=float), 2)


def segments(x_from: ArrayLike, y_from: ArrayLike, x_to: ArrayLike, y_to: ArrayLike) -> tuple[Floats, Floats]:
    """The x and y of one `Line` that draws separate strokes, such as error bars."""
    x_start, y_start, x_end, y_end = np.broadcast_arrays(*np.atleast_1d(x_from, y_from, x_to, y_to))
    gap = np.full(x_start.shape, np.nan)
    return np.column_stack([x_start, x_end, gap]).ravel(), np.column_stack([y_start, y_end, gap]).ravel()


def series_colour(index: int) -> str:
    return f"c{index % 9}"
