"""What a crossplot shows: its points, and the templates, polygons and measurements among them."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, evenly_spread
from qdesk.core.data.table import Table
from qdesk.core.rock.classify import TEMPLATE_SW
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.lithology import LITHOLOGY_NAMES
from qdesk.core.rock.moduli import poisson_ratio
from qdesk.core.rock.polygons import CurveAxis, FluidPolygon
from qdesk.gui.views.plots.figure import (
    Axis,
    Figure,
    Handle,
    Image,
    Layer,
    Line,
    Nodes,
    Panel,
    Points,
    Text,
    segments,
    series_colour,
)
from qdesk.gui.views.rock.cloud import COLOUR_MAP, COUNT_LIMIT, FIRST_SHADE, NO_VALUE, SHADES, Cloud
from qdesk.gui.views.rock.strips import SHARE_COLOURS
from qdesk.model.rock.layout import CrossplotAxes, round_range
from qdesk.model.rock.well_logs import WellLogs
from qdesk.workflows.rock.curves import AS_LOGGED_SUFFIX, INVERSE_RATIO
from qdesk.workflows.rock.intervals import MEASURED_CURVES

POLYGON = Handle("polygon")
GROUPINGS = {"zone": "Zone", "well": "Well", "count": "Number of points"}
_MOST_ARROWS = 24
_ARROW_HEAD = 0.02
_MOST_IN_LEGEND = 12
_MOST_PRINTED = 4000
# As shares of the plot's width and height.
_LABEL_SIZE = (0.3, 0.06)


@dataclass(frozen=True, eq=False)
class Scatter:
    """The samples of all the wells, one after another."""

    cloud: Cloud
    key: tuple[Layer, ...]
    """Layers without data, which make the legend or the colour bar."""


def scatter_of(wells: Sequence[WellLogs], axes: CrossplotAxes) -> Scatter:
    x, y = (joined([well.positions(axis) for well in wells]) for axis in axes.axes)
    if axes.colour == "count":
        bar = _colour_bar((0, np.log10(COUNT_LIMIT)), "log₁₀ of points at a pixel")
        return Scatter(Cloud(x, y, None), (bar,))
    if axes.colour in (*GROUPINGS, "FLUID", "CLASS", "LITH"):
        names, roles, groups = _groups(wells, axes.colour)
        of_group = np.r_[NO_VALUE, FIRST_SHADE + np.arange(len(names)) % SHADES].astype(np.uint8)
        shades = of_group[np.fmax(groups + 1, 0).astype(np.intp)]
        present = np.flatnonzero(np.bincount(shades, minlength=256)[FIRST_SHADE:])[:_MOST_IN_LEGEND]
        return Scatter(Cloud(x, y, shades, roles), tuple(Points([], [], roles[i], names[i]) for i in present))
    logs = [well.logs[axes.colour] for well in wells if axes.colour in well.logs]
    low, high = round_range(np.concatenate([log.typical for log in logs]))
    fraction = np.clip(
        (joined([well.positions(CurveAxis(axes.colour)) for well in wells]) - low) / (high - low), 0, 1
    )
    shades = np.nan_to_num(FIRST_SHADE + fraction * (SHADES - 1), nan=NO_VALUE).astype(np.uint8)
    return Scatter(Cloud(x, y, shades), (_colour_bar((low, high), logs[0].title),))


def crossplot_figure(
    wells: Sequence[WellLogs],
    axes: CrossplotAxes,
    scatter: Scatter,
    polygons: Sequence[FluidPolygon],
    measured: Sequence[Table],
) -> Figure:
    """All but the points. The first well gives the templates."""
    x, y = axes.axes
    templates = list(_templates(wells[0], x, y))
    points = [
        table for table in measured if table.has(*(MEASURED_CURVES.get(a.mnemonic, "") for a in (x, y)))
    ]
    x_axis = _axis(wells[0], x, scatter.cloud.x, [line.x for line in templates], points)
    y_axis = _axis(wells[0], y, scatter.cloud.y, [line.y for line in templates], points)
    # A fluid that is in the legend already needs no second entry for its line.
    named = {layer.label for layer in scatter.key if isinstance(layer, Points)}
    layers = [*scatter.key, *(dataclasses.replace(t, label="") if t.label in named else t for t in templates)]
    layers += _arrows(wells[0], (x, y), (x_axis, y_axis))
    for table in points:
        layers += _measured(table, x, y, x_axis, y_axis)
    for number, polygon in enumerate(polygons):
        if (polygon.x, polygon.y) == (x, y):
            across, up = np.array([*polygon.corners, polygon.corners[0]]).T
            layers += [
                Line(across, up, polygon.fluid),
                Nodes(across[:-1], up[:-1], POLYGON.at(number), polygon.fluid),
            ]
    note = f"Dashed: model rock; oil and gas at Sw {TEMPLATE_SW}." if templates else ""
    return Figure([Panel(layers, x_axis, y_axis)], note=note)


def with_points(figure: Figure, axes: CrossplotAxes, cloud: Cloud) -> Figure:
    """The figure with a few thousand of its points as a layer, for print."""
    known = np.flatnonzero(np.isfinite(cloud.x + cloud.y))
    shown = known[:: len(known) // _MOST_PRINTED + 1]
    palette = ["#{:02x}{:02x}{:02x}".format(*row) for row in cloud.palette()]
    colours = "c0" if cloud.shades is None else [palette[shade] for shade in cloud.shades[shown]]
    x, y = axes.axes
    points = Points(x.value(cloud.x[shown]), y.value(cloud.y[shown]), colours, size=3)
    (panel,) = figure.panels
    layers = [layer for layer in panel.layers if not isinstance(layer, Nodes)]
    return dataclasses.replace(figure, panels=[dataclasses.replace(panel, layers=[points, *layers])])


def joined(arrays: Sequence[Floats]) -> Floats:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def _colour_bar(levels: tuple[float, float], label: str) -> Image:
    return Image(np.full((1, 1), np.nan), [0], [0], COLOUR_MAP, levels, label)


def _groups(wells: Sequence[WellLogs], by: str) -> tuple[Sequence[str], tuple[str, ...], Floats]:
    """Each group's name and colour, and each sample's group, which is negative or NaN where it has none."""
    if by in ("FLUID", "CLASS"):
        return FLUID_NAMES, FLUID_NAMES, joined([well.positions(CurveAxis(by)) for well in wells])
    if by == "LITH":
        roles = tuple(SHARE_COLOURS[name] for name in LITHOLOGY_NAMES)
        return LITHOLOGY_NAMES, roles, joined([well.positions(CurveAxis(by)) for well in wells])
    if by == "well":
        names = [well.name for well in wells]
        groups = np.repeat(np.arange(len(wells)), [len(well.depth_m) for well in wells])
    else:
        # Zones of one name, in whichever well, share a colour; the first well's match its tracks.
        names = [zone.title for well in wells for zone in well.zones]
        numbers = [np.array([*(names.index(zone.title) for zone in well.zones), -1]) for well in wells]
        groups = joined([own[well.zone_numbers] for own, well in zip(numbers, wells, strict=True)])
    return names, tuple(map(series_colour, range(len(names)))), groups


def _templates(well: WellLogs, x: CurveAxis, y: CurveAxis) -> Iterator[Line]:
    models = well.result.models if well.result else None
    for name, (vp_vs, inv_qp, inv_qs) in zip(FLUID_NAMES, models.templates if models else (), strict=False):
        curves = {
            "VPVS": vp_vs,
            "PR": poisson_ratio(vp_vs),
            "INVQP": inv_qp,
            "INVQS": inv_qs,
            "QRATIO": inv_qp / inv_qs,
            INVERSE_RATIO: inv_qs / inv_qp,
        }
        if x.mnemonic in curves and y.mnemonic in curves:
            yield Line(curves[x.mnemonic], curves[y.mnemonic], name, name, dashed=True)


def _arrows(well: WellLogs, curves: tuple[CurveAxis, ...], axes: tuple[Axis, ...]) -> Iterator[Layer]:
    """From the rock as logged to the rock as substituted, for some of the samples that moved."""
    before = [
        dataclasses.replace(each, mnemonic=each.mnemonic + AS_LOGGED_SUFFIX)
        if well.as_logged(each.mnemonic)
        else each
        for each in curves
    ]
    spans = [np.ptp(curve.position(np.array(axis.limits))) for curve, axis in zip(curves, axes, strict=True)]
    # As shares of the plot, so that a head has the same shape on any axes.
    tail, tip = (
        well.positions(x) / spans[0] + 1j * well.positions(y) / spans[1] for x, y in (before, curves)
    )
    moved = np.flatnonzero(np.abs(tip - tail) > _ARROW_HEAD / 4)
    if len(moved) == 0:
        return
    tail, tip = (each[moved[evenly_spread(len(moved), _MOST_ARROWS)]] for each in (tail, tip))
    back = (tail - tip) / np.abs(tail - tip) * np.minimum(_ARROW_HEAD, np.abs(tail - tip) / 2)
    path = np.column_stack(
        [tail, tip, tip + back * (1 + 0.4j), tip, tip + back * (1 - 0.4j), tip * np.nan]
    ).ravel()

    def placed(points: Floats) -> tuple[Floats, Floats]:
        return curves[0].value(points.real * spans[0]), curves[1].value(points.imag * spans[1])

    yield Line(*placed(path), "ink", width=1)
    yield Points(*placed(tail), "ink", "as logged", size=5, hollow=True)


def _axis(
    well: WellLogs, axis: CurveAxis, positions: Floats, templates: Sequence[object], measured: Sequence[Table]
) -> Axis:
    """Wide enough for nearly all points, every measurement, and the middle of each template."""
    sample = positions[:: len(positions) // 8000 + 1]
    sample = sample[np.isfinite(sample)]
    wanted = [np.quantile(sample, [0.005, 0.995]) if len(sample) else np.empty(0)]
    wanted += [axis.position(np.asarray(line)[len(np.asarray(line)) // 2, None]) for line in templates]
    wanted += [axis.position(table.numbers(MEASURED_CURVES[axis.mnemonic])) for table in measured]
    known = np.concatenate(wanted)
    known = known[np.isfinite(known)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
    margin = 0.12 * (high - low or abs(high) or 1)
    limits = axis.value(np.array([low - margin, high + margin]))
    log = well.logs[axis.mnemonic]
    label = f"{log.title}, {log.origin}" if axis.mnemonic != "DEPT" else log.title
    return Axis(label, (limits[0], limits[1]), axis.mnemonic == "DEPT", axis.logarithmic)


def _measured(table: Table, x: CurveAxis, y: CurveAxis, x_axis: Axis, y_axis: Axis) -> Iterator[Layer]:
    def with_bounds(curve: CurveAxis, axis: Axis) -> tuple[Floats, Floats, Floats]:
        name = MEASURED_CURVES[curve.mnemonic]
        low, high = (
            table.numbers(name + end if table.has(name + end) else name) for end in ("_low", "_high")
        )
        # A bound of zero or infinity runs off the plot.
        least, most = axis.limits or (0, 1)
        return (
            table.numbers(name),
            np.maximum(low, least / 100 if axis.log else -np.inf),
            np.minimum(high, 100 * most),
        )

    (across, left, right), (up, bottom, top) = with_bounds(x, x_axis), with_bounds(y, y_axis)
    across = np.where(np.isfinite(up), across, np.nan)
    spans = [np.ptp(curve.position(np.array(axis.limits))) for curve, axis in ((x, x_axis), (y, y_axis))]
    places = np.c_[x.position(across), y.position(up)] / spans
    labelled: list[int] = []
    for row in np.flatnonzero(np.isfinite(places).all(axis=1))[:_MOST_IN_LEGEND]:
        if not (np.abs(places[labelled] - places[row]) < _LABEL_SIZE).all(axis=1).any():
            labelled.append(row)
            depths = f"{table.numbers('top_m')[row]:.0f}–{table.numbers('base_m')[row]:.0f} m"
            yield Text(across[row], up[row], depths, anchor=(-0.1, 0.5))
    yield Line(*segments(left, up, right, up), "ink")
    yield Line(*segments(across, bottom, across, top), "ink")
    for flagged, label in ((False, "measured, 95%"), (True, "measured, flagged")):
        rows = ((table.columns["flag"] != "") == flagged) & np.isfinite(across + up)
        if rows.any():
            yield Points(across[rows], up[rows], "ink", label, size=11, symbol="d", hollow=flagged)
