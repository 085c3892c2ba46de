"""An attribute, or a blend of three, as colour."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from qdesk.core.arrays import Floats
from qdesk.core.attributes.frequency import ATTRIBUTES
from qdesk.core.attributes.volume import AttributeVolume
from qdesk.core.maps.map import Map
from qdesk.gui.views.plots.figure import Axis, Figure, Image, Line, Panel

Levels = tuple[float, float]
_BLEND_COLOURS = "gas", "oil", "brine"
"""The theme's red, green and blue."""


def levels_of(volume: AttributeVolume, values: Floats) -> Levels:
    """An amplitude's scale starts at zero."""
    known = values[values > 0]
    low, high = np.percentile(known, [2, 98.5]) if len(known) else (0, 1)
    return float(low) if ATTRIBUTES[volume.name].unit and low < high else 0.0, float(high)


def attribute_image(
    volumes: Sequence[AttributeVolume],
    values: Sequence[Floats],
    levels: Sequence[Levels],
    x: ArrayLike,
    y: ArrayLike,
) -> Image:
    """Each frequency of a blend has its own scale, so that grey is the survey's usual spectrum."""

    def readout(i: int, j: int) -> str:
        return " · ".join(
            f"{volume.label}: {each[i, j]:.4g}" for volume, each in zip(volumes, values, strict=True)
        )

    if len(volumes) == 1:
        colour_map = "viridis" if ATTRIBUTES[volumes[0].name].unit else "inferno"
        return Image(values[0], x, y, colour_map, levels[0], volumes[0].label, readout=readout)
    blend = np.stack([each / high for each, (_, high) in zip(values, levels, strict=True)], axis=-1)
    return Image(blend, x, y, levels=(0, 1), readout=readout)


def blend_caption(volumes: Sequence[AttributeVolume]) -> str:
    red, green, blue = (f"{each.analysis.frequency_hz:.3g}" for each in volumes)
    return f"Red {red}, green {green}, blue {blue} Hz"


def profile_figure(maps: Sequence[Map], position: Floats, header: str) -> Figure:
    """Along a line's horizon; the maps have a value for each position."""
    if len(maps) == 1:
        return Figure([Panel([Line(position, maps[0].values)], Axis(header), Axis(maps[0].label))])
    lines = [
        Line(position, each.values, colour, each.label)
        for each, colour in zip(maps, _BLEND_COLOURS, strict=True)
    ]
    return Figure([Panel(lines, Axis(header), Axis("Amplitude"))])
