"""The migration of one block of traces, and the division of a survey into such blocks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.migration.filters import TraceFilters
from qdesk.core.migration.survey import ImageGeometry
from qdesk.core.migration.tables import Earth

_FADE_DEG = 12.0
_APERTURE_FADE = 0.15
_TRACES_AT_ONCE = 8
_BLOCK_TABLE_BYTES = 100e6
_KEPT_TABLE_BYTES = 200e6
_MOST_BLOCK_TRACES = 2000
_LEAST_BLOCKS = 16
_LEAST_SHARE = 0.04


@dataclass(frozen=True)
class Limits:
    """How far each trace is spread."""

    aperture_m: float
    dip_deg: float
    angle_deg: float
    anti_alias: float
    """The triangle's half-length, over the time step between neighbouring CMPs."""


@dataclass(frozen=True, eq=False)
class PartialImage:
    """What one block adds under the CMPs that it reaches."""

    columns: Ints
    image: Floats
    gathers: Floats
    """Those of `columns` that have a gather × classes of offset × depths."""
    plain: Floats
    """The image without compensation; no rows unless it was asked for."""


class _Operator(NamedTuple):
    samples_per_node: int
    longest_triangle: int
    node_m: Any
    start_s: Any
    samples_per_s: Any
    line_factor: Any
    area_factor: Any
    aperture_m: Any
    aperture_fade: Any
    dip_cosine: Any
    dip_fade: Any
    angle_cosine: Any
    angle_fade: Any
    triangle_x: Any
    triangle_y: Any
    rung_scale: Any
    per_knee_s: Any


class _Traces(NamedTuple):
    ends_m: Floats
    slots: Ints
    shares: Floats
    weight: Floats
    offset_class: Ints


class _Target(NamedTuple):
    columns_m: Floats
    nodes: Floats
    has_gather: Bools
    first_row: Ints
    rows: Floats
    """One for each column, or one for each class of offsets where the column has a gather."""
    plain_rows: Floats


@dataclass(frozen=True, eq=False)
class Kirchhoff:
    survey: ImageGeometry
    earth: Earth
    filters: TraceFilters
    limits: Limits
    depth: SampleAxis
    has_gather: Bools
    also_plain: bool

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_table"}

    def blocks(self, samples_each: float) -> list[Ints]:
        """Trace numbers, in blocks that sum about `samples_each` image samples and need few tables."""
        survey, earth = self.survey, self.earth
        directions = 1 if survey.frame.is_line else 2
        stations = max(int((_BLOCK_TABLE_BYTES / 2 / earth.table_bytes) ** (1 / directions)) - 1, 1)
        patches = (earth.in_nodes(survey.ends_m) // (earth.nodes_per_station * stations)).reshape(-1, 4)
        order = np.lexsort((survey.cmp, *patches.T))
        order = order[survey.weight[order] > 0]
        reached = min(
            float(np.prod(2 * self.limits.aperture_m / survey.spacing_m[:directions])), len(survey.places)
        )
        size = min(
            samples_each / (reached * self.depth.count), len(order) / _LEAST_BLOCKS, _MOST_BLOCK_TRACES
        )
        groups = np.split(order, 1 + np.flatnonzero(np.diff(patches[order], axis=0).any(axis=1)))
        return [
            block
            for group in groups
            for block in np.array_split(group, int(np.ceil(len(group) / max(size, _TRACES_AT_ONCE))))
        ]

    def migrate(self, numbers: Ints, samples: Floats) -> PartialImage:
        """The image of the traces with these `numbers` in the file."""
        from qdesk.core.migration.summing_kernel import smear

        survey, earth, operator = self.survey, self.earth, self._operator()
        ends_m = survey.ends_m[numbers]
        stations, shares = earth.stations_around(ends_m)
        needed, slots = np.unique(stations, return_inverse=True)
        tables, first_nodes = np.stack([self._table(int(each)) for each in needed]), earth.first_nodes(needed)
        traces = _Traces(
            ends_m,
            slots.reshape(stations.shape),
            shares,
            survey.weight[numbers],
            survey.offset_class[numbers],
        )
        columns, target = self._target(ends_m.mean(axis=1))
        responses, fine_count = self.filters.responses(1), self.filters.fine_axis.count
        spectra = self.filters.spectra(samples)[:, None, : responses.shape[1]]
        padded = np.zeros((0, 0), np.complex64)
        for first in range(0, len(numbers) if len(columns) else 0, _TRACES_AT_ONCE):
            some, start = slice(first, first + _TRACES_AT_ONCE), 0
            batch = _Traces(*(each[some] for each in traces))
            while True:
                if padded.shape[1] != len(responses):
                    padded = np.zeros((_TRACES_AT_ONCE, len(responses), fine_count // 2 + 1), np.complex64)
                count = len(batch.weight)
                np.multiply(spectra[some], responses, out=padded[:count, :, : responses.shape[1]])
                banks = scipy.fft.irfft(padded[:count], fine_count)
                start, rungs = smear(banks, batch, tables, first_nodes, target, operator, start)
                if not rungs:
                    break
                responses = self.filters.responses(rungs)
        rows = target.rows[:, : self.depth.count]
        gather_rows = target.first_row[target.has_gather, None] + np.arange(len(survey.class_share))
        image = rows[target.first_row]
        image[target.has_gather] = rows[gather_rows].sum(axis=1)
        return PartialImage(columns, image, rows[gather_rows], target.plain_rows[:, : self.depth.count])

    def unmuted_share(self) -> Floats:
        """At each depth, how much of the fold of a flat reflector lies within the widest angle."""
        depths_m = self.depth.values()
        cosine = depths_m / np.hypot(depths_m, self.survey.class_offset_m[:, None] / 2 + 1e-3)
        ends, rate = _fading(self.limits.angle_deg)
        fade = np.clip((cosine - ends) * rate, 0, 1)
        share = self.survey.class_share @ (fade**2 * (3 - 2 * fade))
        return np.maximum(share, max(self.survey.class_share[0], _LEAST_SHARE)).astype(np.float32)

    @cached_property
    def _table(self) -> Callable[[int], Floats]:
        return lru_cache(int(_KEPT_TABLE_BYTES / self.earth.table_bytes))(self.earth.table)

    @property
    def _samples_per_node(self) -> int:
        return round(self.earth.grid.step_m[2] / self.depth.step)

    def _target(self, midpoints_m: Floats) -> tuple[Ints, _Target]:
        columns_m, reach_m = self.survey.columns_m, self.limits.aperture_m
        near = (columns_m > midpoints_m.min(axis=0) - reach_m) & (
            columns_m < midpoints_m.max(axis=0) + reach_m
        )
        columns = np.flatnonzero(near.all(axis=1))
        counts = np.where(self.has_gather[columns], len(self.survey.class_share), 1)
        length = (self.earth.grid.shape[2] - 1) * self._samples_per_node
        return columns, _Target(
            columns_m[columns].astype(np.float32),
            self.earth.in_nodes(columns_m[columns]),
            self.has_gather[columns],
            np.cumsum(counts) - counts,
            np.zeros((counts.sum(), length), np.float32),
            np.zeros((len(columns) * self.also_plain, length), np.float32),
        )

    def _operator(self) -> _Operator:
        fine, limits, is_line = self.filters.fine_axis, self.limits, self.survey.frame.is_line
        rung_scale, knee_s = self.filters.ladder
        reals = (
            self.earth.grid.step_m[2],
            fine.start,
            1 / fine.step,
            is_line / (2 * np.pi),
            (not is_line) / (2 * np.pi) ** 2,
            limits.aperture_m,
            1 / _APERTURE_FADE,
            *_fading(limits.dip_deg),
            *_fading(limits.angle_deg),
            *(limits.anti_alias * self.survey.spacing_m / fine.step),
            rung_scale,
            1 / knee_s,
        )
        longest = int(self.filters.longest_triangle_s / fine.step) + 1
        return _Operator(self._samples_per_node, longest, *np.array(reals, np.float32))


def _fading(limit_deg: float) -> tuple[float, float]:
    """The cosine at which the weight ends, and one over the range of cosines in which it fades."""
    ends, starts = np.cos(np.radians([limit_deg, max(limit_deg - _FADE_DEG, 0)]))
    return ends, 1 / (starts - ends)
