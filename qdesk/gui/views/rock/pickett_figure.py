"""The Pickett plot: porosity against resistivity, with a water line to drag."""

import dataclasses

import numpy as np

from qdesk.core.rock.resistivity import WaterLine
from qdesk.core.rock.zones import Zone
from qdesk.gui.views.plots.figure import Axis, Figure, Handle, Layer, Line, Nodes, Panel, Points, Text
from qdesk.workflows.rock.curves import RockLogs

WATER_LINE = Handle("water line")
NODE_POROSITIES = np.array([0.25, 0.08])
"""The first node moves the line, and the second turns it about the first."""
_POROSITY_LIMITS = (0.04, 0.55)
_MOST_POINTS = 500


def pickett_figure(logs: RockLogs, zone: Zone | None) -> Figure:
    line, depth_m = logs.water_line, logs.well.depth_m
    assert line is not None
    rt, porosity = logs.values("RT") / line.cooling(depth_m), logs.values("PHI")
    is_shown = (logs.values("RES") == 1) & np.isfinite(rt)
    in_zone = (depth_m >= zone.top_m) & (depth_m <= zone.base_m) if zone else np.zeros(len(rt), dtype=bool)
    layers: list[Layer] = []
    for group, colour in ((is_shown & ~in_zone, "muted"), (is_shown & in_zone, "c1")):
        samples = np.flatnonzero(group)
        samples = samples[:: len(samples) // _MOST_POINTS + 1]
        layers.append(Points(rt[samples], porosity[samples], colour, size=3))
    ends = np.array(_POROSITY_LIMITS)
    for sw in (1.0, 0.5, 0.25):
        layers.append(
            Line(line.resistivity_ohm_m(ends, sw), ends, "brine", width=1 + (sw == 1), dashed=sw < 1)
        )
        if sw < 1:
            layers.append(Text(line.resistivity_ohm_m(0.42, sw), 0.42, f"{sw:g}", "brine", (-0.1, 0.5)))
    layers.append(Nodes(line.resistivity_ohm_m(NODE_POROSITIES), NODE_POROSITIES, WATER_LINE))
    low, high = np.quantile(rt[is_shown][::7], [0.01, 0.995]) if is_shown.any() else (1.0, 10.0)
    nodes = line.resistivity_ohm_m(NODE_POROSITIES)
    # Whole decades hold still while the line is dragged.
    limits = 10 ** np.floor(np.log10(min(low, nodes[0]))), 10 ** np.ceil(np.log10(max(high, nodes[1])))
    at = "" if line.depth_m is None else f" as at {line.depth_m:.0f} m"
    return Figure(
        [
            Panel(
                layers,
                Axis(f"Resistivity{at} (ohm.m)", limits, log=True),
                Axis("Porosity", _POROSITY_LIMITS, log=True),
            )
        ],
        headline=f"Rw {line.rw_ohm_m:.3g} ohm.m, m {line.m:.2f}"
        + (f"; in colour, {zone.title}" if zone else ""),
        note="Drag the upper node for Rw, the lower for m.",
    )


def dragged(line: WaterLine, node: int, rt_ohm_m: float, porosity: float) -> WaterLine:
    """The line that passes through the place to which a node was dragged."""
    pivot, m = NODE_POROSITIES[0], line.m
    if node:
        porosity, pivot_ohm_m = min(porosity, 0.8 * pivot), line.resistivity_ohm_m(pivot)
        m = round(float(np.clip(np.log(rt_ohm_m / pivot_ohm_m) / np.log(pivot / porosity), 1, 4)), 2)
        rt_ohm_m, porosity = pivot_ohm_m, pivot
    rw_ohm_m = np.clip(rt_ohm_m * porosity**m / line.a, 1e-4, 1000)
    return dataclasses.replace(line, rw_ohm_m=float(f"{rw_ohm_m:.3g}"), m=m)
