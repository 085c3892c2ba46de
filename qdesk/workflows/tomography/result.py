"""A finished tomography, and its tables."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.conditioning.lazy import Conditioning
from qdesk.core.data.positions import BINS, CDP, Positions
from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis
from qdesk.core.data.table import Table, Tabular, describe_q, q_columns
from qdesk.core.errors import InputError
from qdesk.core.rays.frame import SurveyFrame, has_coordinates
from qdesk.core.rays.grid import Grid
from qdesk.core.stored import stored
from qdesk.core.tomography.anomalies import Anomaly, MeanLoss
from qdesk.core.tomography.checkerboard import Checkerboard
from qdesk.core.tomography.contrasts import Contrasts
from qdesk.core.tomography.dips import Events
from qdesk.core.tomography.paths import Facets
from qdesk.core.tomography.picks import Picks

EXCESS_COLUMNS = ("excess_tstar_ms", "excess_tstar_low_ms", "excess_tstar_high_ms")
USEFUL_PERIODS = 0.5
"""No usual pocket adds this much t*, so the survey is blind where only a stronger one would show."""


@stored("tomography-stack")
@dataclass(frozen=True, eq=False)
class StationStack:
    """One stacked trace for each column of cells that holds gathers, with the events found on it."""

    traces: Floats
    axis: SampleAxis
    columns: Ints
    events: Events
    facets: Facets


@stored("tomography")
@dataclass(frozen=True, eq=False)
class Tomography(Tabular):
    """Arrays over cells have the grid's shape; the frame takes the grid's x and y to the map."""

    frame: SurveyFrame
    cells: Grid
    places: Geometry
    """Of each column of cells: its centre, and the numbers of the nearest CMP."""
    placed_by_numbers: bool
    """The coordinates were made from CDP numbers, and are not the gathers' own."""
    filled_inv_q: Floats
    """Cells without rays hold the background here."""
    coverage: Ints
    """How many rays cross each cell."""
    time_s: Floats
    """Vertical two-way time."""
    water: Bools
    background: MeanLoss
    anomalies: tuple[Anomaly, ...]
    anomaly_numbers: Ints
    stack: StationStack
    picks: Picks
    residual_s: Floats
    """Picked less modelled t*."""
    source_peak_hz: float
    period_s: float
    gather_type: str
    regularisation: float
    checkerboard: Checkerboard | None
    warnings: tuple[str, ...]
    contrasts: Contrasts | None = None
    """None where no bed could be compared with itself."""
    faintest_s: Floats | None = None
    """For each cell, the least excess t* at which a pocket of the size `probe_m` there would be listed."""
    probe_m: tuple[float, float] = (np.nan, np.nan)
    """Length and thickness."""
    conditioning: Conditioning | None = None

    @property
    def inv_q(self) -> Floats:
        """NaN where no ray passes."""
        return np.where((self.coverage > 0) | self.water, self.filled_inv_q, np.nan)

    def columns_under(self, traces: Geometry) -> Ints:
        """The column of cells (a row of `places`) under each trace, or −1."""
        own = Positions.of(self.places)
        if self.placed_by_numbers or not has_coordinates(traces):
            own = own.only(BINS if self.places.layout is Layout.CUBE else CDP)
        try:
            return own.nearest(traces, 1.5)
        except InputError:  # They share no kind of position.
            return np.full(len(traces), -1)

    def table(self) -> Table:
        """A row a cell."""
        places, layers = self.places, self.cells.shape[2]
        assert places.x_m is not None
        assert places.y_m is not None
        columns = {
            "x_m": np.repeat(places.x_m, layers),
            "y_m": np.repeat(places.y_m, layers),
            "depth_m": np.tile(self.cells.axis_m(2), len(places)),
            "inv_q": self.inv_q,
            "coverage": self.coverage,
            "time_ms": 1e3 * self.time_s,
            "anomaly": np.where(self.anomaly_numbers > 0, self.anomaly_numbers, np.nan),
        }
        for name in ("inline", "crossline") if places.layout is Layout.CUBE else ("cdp",):
            columns[name] = np.repeat(getattr(places, name), layers)
        if self.checkerboard is not None:
            columns["checkerboard_true"] = self.checkerboard.true_inv_q
            columns["checkerboard_found"] = np.where(self.coverage > 0, self.checkerboard.inv_q, np.nan)
        return Table({name: values.ravel() for name, values in columns.items()})

    def volume(self) -> ArraySeismic:
        """1/Q in depth, a trace a column, with samples from the surface at half the cell height."""
        columns = self.filled_inv_q.reshape(len(self.places), -1)
        samples = np.repeat(columns, 2, axis=1)
        samples[:, 2::2] = (columns[:, 1:] + columns[:, :-1]) / 2
        return ArraySeismic(
            samples, SampleAxis(0.0, self.cells.step_m[2] / 2, samples.shape[1], "depth"), self.places
        )

    def anomaly_table(self) -> Table:
        centres_m = np.array([each.centre_m for each in self.anomalies]).reshape(-1, 3)
        sizes_m = np.array([each.size_m for each in self.anomalies]).reshape(-1, 3)
        losses = np.array([(each.loss.inv_q, each.loss.low, each.loss.high) for each in self.anomalies])
        x_m, y_m = self.frame.to_map(centres_m[:, 0], centres_m[:, 1])
        columns = {
            "anomaly": np.arange(1, len(self.anomalies) + 1),
            "x_m": x_m,
            "y_m": y_m,
            "depth_m": centres_m[:, 2],
            "length_m": sizes_m[:, 0],
            "width_m": sizes_m[:, 1] + (np.nan if self.cells.is_line else 0),
            "thickness_m": sizes_m[:, 2],
        }
        inv_q, low, high = losses.reshape(-1, 3).T
        columns |= q_columns("tomography", inv_q, low, high, [each.flag for each in self.anomalies])
        excess_ms = 1e3 * np.array([each.excess_t_star_s for each in self.anomalies]).reshape(-1, 3)
        return Table(columns | dict(zip(EXCESS_COLUMNS, excess_ms.T, strict=True)))

    def contrast_table(self) -> Table:
        """A row for each window, station, and class of offset and azimuth."""
        if self.contrasts is None:
            return Table({})
        picks, beds = self.contrasts.picks, self.contrasts.beds
        x_m, y_m = self.frame.to_map(*picks.midpoint_m.T)
        return Table(
            {
                "x_m": x_m,
                "y_m": y_m,
                "stack_time_ms": 1e3 * beds.time_s[picks.event],
                "offset_m": picks.offset_m,
                "excess_tstar_ms": 1e3 * picks.t_star_s,
                "error_ms": 1e3 * picks.error_s,
                "residual_ms": 1e3 * self.contrasts.residual_s,
                "flag": np.where(picks.kept, "", "left out"),
            }
        )

    def pick_table(self) -> Table:
        """The effective Q volume: a row for each event, station, and class of offset and azimuth."""
        picks, events = self.picks, self.stack.events
        x_m, y_m = self.frame.to_map(*picks.midpoint_m.T)
        return Table(
            {
                "x_m": x_m,
                "y_m": y_m,
                "reflector": events.reflector[picks.event] + 1,
                "stack_time_ms": 1e3 * events.time_s[picks.event],
                "offset_m": picks.offset_m,
                "travel_time_ms": 1e3 * picks.time_s,
                "peak_hz": picks.peak_hz,
                "t_star_ms": 1e3 * picks.t_star_s,
                "error_ms": 1e3 * picks.error_s,
                "effective_inv_q": picks.effective_inv_q,
                "residual_ms": 1e3 * self.residual_s,
                "flag": np.where(picks.kept, "", "left out"),
            }
        )

    @property
    def findings(self) -> str:
        count = len(self.anomalies)
        return f"{count or 'No'} {'anomaly' if count == 1 else 'anomalies'} found."

    @property
    def is_seen(self) -> Bools:
        """The cells where a usual pocket could be found."""
        known = (self.coverage > 0) & ~self.water
        return (
            known if self.faintest_s is None else known & (self.faintest_s < USEFUL_PERIODS * self.period_s)
        )

    @property
    def reach(self) -> str:
        """What the survey could have revealed."""
        if self.faintest_s is None:
            return ""
        known, (length_m, thickness_m) = (self.coverage > 0) & ~self.water, self.probe_m
        layers = np.flatnonzero(self.is_seen.sum(axis=(0, 1)) > known.any(axis=2).sum() / 2)
        some = self.is_seen & np.isin(np.arange(known.shape[2]), layers) if len(layers) else known
        # Depths are counted by their rays, since the deepest cells have few reflectors under them.
        t_star_s = float(
            np.quantile(self.faintest_s[some], 0.5, weights=self.coverage[some], method="inverted_cdf")
        )
        if not len(layers):
            needed = f"; one would need about {1e3 * t_star_s:.0f} ms of excess t*" * (t_star_s < 1)
            return f"These gathers could not reveal a usual pocket over most of the survey{needed}."
        top_m, base_m = self.cells.step_m[2] * (layers[[0, -1]] + (0, 1))
        across_s = thickness_m * float(
            np.median(np.gradient(self.time_s, self.cells.step_m[2], axis=2)[some])
        )
        q = 1 / (t_star_s / across_s + self.background.inv_q)
        return (
            f"From {top_m:,.0f} to {base_m:,.0f} m, a pocket {length_m:,.0f} m long would be listed from "
            f"about {1e3 * t_star_s:.1f} ms of excess t*: Q {q:.0f} over {thickness_m:.0f} m."
        )

    def summary(self) -> list[str]:
        """The findings, a sentence a line."""
        lines = [self.findings]
        for number, each in enumerate(self.anomalies, 1):
            x_m, y_m = self.frame.to_map(*np.array(each.centre_m[:2]))
            place = f"x {x_m:.0f} m, y {y_m:.0f} m, depth {each.centre_m[2]:.0f} m"
            lines.append(
                f"{number}: {describe_anomaly(each)} at {place}{'; ' if each.flag else ''}{each.flag}."
            )
        return [*lines, f"Background {describe_loss(self.background)}.", *filter(None, [self.reach])]


def describe_loss(loss: MeanLoss) -> str:
    return describe_q(loss.inv_q, loss.low, loss.high)


def describe_anomaly(anomaly: Anomaly) -> str:
    """Its excess t* comes first, since the data fix that far better than its Q or its thickness."""
    t_star_ms, low_ms, high_ms = 1e3 * np.array(anomaly.excess_t_star_s)
    excess = f"excess t* {t_star_ms:.1f} ms (95%: {low_ms:.1f} to {high_ms:.1f}); " if t_star_ms > 0 else ""
    size = " × ".join(f"{side:.0f}" for side in anomaly.size_m if side)
    return f"{excess}{describe_loss(anomaly.loss)}; {size} m"
