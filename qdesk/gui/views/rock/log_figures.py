"""Figures and tables that sum up a well's attenuation logs."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.zones import Zone
from qdesk.gui.views.plots.figure import Axis, Figure, Layer, Line, Marker, Panel, series_colour
from qdesk.gui.views.rock.strips import ScaledLog, Strip
from qdesk.gui.views.rock.track_layers import MOST_ROWS, track_layers
from qdesk.gui.views.rock.tracks_plot import whole_depth_m
from qdesk.model.rock.well_logs import COLUMN_LABELS
from qdesk.workflows.rock.curves import MODELLED_CAUTION, RockLogs, source_of
from qdesk.workflows.rock.frequency import loss_against_frequency
from qdesk.workflows.rock.intervals import interval_means
from qdesk.workflows.rock.materials import GPA
from qdesk.workflows.rock.settings import LogsSettings


def tracks_figure(strips: Sequence[Strip], measured: Sequence[Table], *depths_m: float) -> Figure:
    """The tracks for print, with their scales in the legend: whole, or between two depths."""
    view_m = (depths_m[0], depths_m[1]) if depths_m else whole_depth_m(strips)
    scales: list[Layer] = [Line([], [], c.colour, _scale_words(c)) for strip in strips for c in strip.curves]
    names = [
        (strip, strip.curves[0].log.label if strip.curves else COLUMN_LABELS.get(strip.column, ""))
        for strip in strips
    ]
    across = Axis("", (0, strips[-1].right), ticks=[(float(strip.place(0.5)), name) for strip, name in names])
    layers = scales + track_layers(strips, measured, view_m, MOST_ROWS)
    return Figure(
        [Panel(layers, across, Axis("Measured depth (m)", view_m, down=True))],
        note=MODELLED_CAUTION,
        log_part=partial(tracks_figure, strips, measured),
    )


def _scale_words(curve: ScaledLog) -> str:
    kind = ", logarithmic" if curve.logarithmic else ""
    return f"{curve.log.title}, {curve.log.origin}: {curve.ends[0]:g} to {curve.ends[1]:g}{kind}"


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
            "curve": np.array([curve.mnemonic for curve in curves]),
            "samples": np.array([np.count_nonzero(np.isfinite(curve.values)) for curve in curves]),
            "source": np.array([source_of(curve) for curve in curves]),
        }
    )


def fluids_table(logs: RockLogs) -> Table:
    modulus_pa, density_kg_m3 = logs.fluid_properties.T
    return Table({"fluid": np.array(FLUID_NAMES), "k_gpa": modulus_pa / GPA, "density_kg_m3": density_kg_m3})


def frequency_figure(logs: RockLogs, settings: LogsSettings, zone: Zone | None) -> Figure:
    depth_m = logs.well.depth_m
    zone = zone or Zone(depth_m[0], depth_m[-1], name="the whole well")
    if logs.well.named("LCRIT") is None:
        raise InputError("The frequency dependence needs permeability. Type one in Settings, under More.")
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
