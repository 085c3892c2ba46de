"""Figures and tables that sum up a well's attenuation logs."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.zones import Zone
from qdesk.gui.views.plots.figure import Axis, Band, Figure, Layer, Line, Marker, Panel, series_colour
from qdesk.gui.views.rock.strips import SHARE_COLOURS, ScaledLog, Strip
from qdesk.gui.views.rock.track_layers import MOST_ROWS, track_layers
from qdesk.gui.views.rock.tracks_plot import whole_depth_m
from qdesk.model.rock.well_logs import COLUMN_LABELS, WellLogs
from qdesk.workflows.rock.curves import MODELLED_CAUTION, OUTPUTS, RockLogs, source_of
from qdesk.workflows.rock.frequency import loss_against_frequency
from qdesk.workflows.rock.intervals import interval_means
from qdesk.workflows.rock.settings import LogsSettings


def tracks_figure(strips: Sequence[Strip], measured: Sequence[Table], *depths_m: float) -> Figure:
    """The tracks for print, with their scales in the legend: whole, or between two depths."""
    if not strips:
        return Figure()
    view_m = (depths_m[0], depths_m[1]) if depths_m else whole_depth_m(strips)
    # A scale that the legend cannot place is of little use, so each entry names its track.
    tracks = [strip for strip in strips if strip.curves]
    scales: list[Layer] = [
        Line([], [], curve.colour, f"{number}: {_scale_words(curve)}")
        for number, strip in enumerate(tracks, 1)
        for curve in strip.curves
    ]
    if any(curve.as_logged for strip in tracks for curve in strip.curves):
        scales.append(Line([], [], "muted", "as logged"))
    for strip in strips[-1:]:
        names = {*strip.well.rock_shares, *(FLUID_NAMES if strip.well.fluid_columns else ())}
        scales += [
            Band([], [], [], "y", role, name, 0.8) for name, role in SHARE_COLOURS.items() if name in names
        ]
    names_at = [
        (strip, f"{number}: {strip.curves[0].log.label.split()[0]}") for number, strip in enumerate(tracks, 1)
    ]
    names_at += [(strip, COLUMN_LABELS[strip.column]) for strip in strips if strip.column in COLUMN_LABELS]
    across = Axis(
        "", (0, strips[-1].right), ticks=[(float(strip.place(0.5)), name) for strip, name in names_at]
    )
    layers = scales + track_layers(strips, measured, view_m, MOST_ROWS)
    return Figure(
        [Panel(layers, across, Axis("Measured depth (m)", view_m, down=True))],
        note=MODELLED_CAUTION,
        log_part=partial(tracks_figure, strips, measured),
    )


def _scale_words(curve: ScaledLog) -> str:
    kind = ", log" if curve.logarithmic else ""
    origin = "" if curve.log.origin == "measured" else f", {curve.log.origin}"
    return f"{curve.log.title} {curve.ends[0]:g} to {curve.ends[1]:g}{kind}{origin}"


def zones_table(logs: RockLogs, zones: Sequence[Zone]) -> Table:
    """A row a zone, or one for the whole well, with time-weighted means of the modelled logs."""
    depth_m = logs.well.depth_m
    zones = zones or [Zone(depth_m[0], depth_m[-1], name="whole well")]
    top_m, base_m = np.array([(zone.top_m, zone.base_m) for zone in zones]).T
    means = interval_means(logs, top_m, base_m).columns
    return Table(
        {"zone": np.array([zone.title for zone in zones])} | means | {"top_m": top_m, "base_m": base_m}
    )


def sources_table(logs: RockLogs) -> Table:
    curves = logs.well.curves
    return Table(
        {
            "curve": np.array([OUTPUTS[curve.mnemonic].label for curve in curves]),
            "name_in_files": np.array([curve.mnemonic for curve in curves]),
            "samples": np.array([np.count_nonzero(np.isfinite(curve.values)) for curve in curves]),
            "source": np.array([source_of(curve) for curve in curves]),
        }
    )


def curves_table(logs: RockLogs) -> Table:
    """Every curve under its name in words, with its codes spelled out."""
    columns = {"depth_m": logs.well.depth_m}
    for key, log in WellLogs("", logs.well, logs).logs.items():
        if key in OUTPUTS and log.names:
            codes = np.nan_to_num(log.values, nan=len(log.names)).astype(int)
            columns[log.label] = np.array([*log.names, ""], dtype=object)[codes]
        elif key in OUTPUTS:
            columns[log.title] = log.values
    return Table(columns)


def frequency_figure(logs: RockLogs, settings: LogsSettings, zone: Zone | None) -> Figure:
    depth_m = logs.well.depth_m
    zone = zone or Zone(depth_m[0], depth_m[-1], name="the whole well")
    if logs.well.named("LCRIT") is None:
        raise InputError(
            "The frequency dependence needs permeability. Type one in Settings, under Reservoir."
        )
    frequency_hz = np.geomspace(0.1, 1e5, 121)
    critical_m, losses = loss_against_frequency(logs, settings, zone, frequency_hz)
    layers: list[Layer] = [
        Line(frequency_hz, loss, series_colour(index), f"{size_m:.2g} m patches")
        for index, (size_m, loss) in enumerate(losses.items())
    ]
    layers.append(Marker(settings.loss.frequency))
    panel = Panel(layers, Axis("Frequency (Hz)", log=True), Axis("Patchy 1/Qp, modelled"))
    headline = f"Critical patch size in {zone.title}: {critical_m:.2g} m at {settings.loss.frequency:g} Hz"
    return Figure([panel], headline=headline)
