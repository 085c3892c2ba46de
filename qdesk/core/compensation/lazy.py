"""Compensated traces, computed as they are read."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compensation.filtering import apply_q_filter
from qdesk.core.compensation.noise_limit import NoiseFloor, apply_with_local_limit, local_limit_db
from qdesk.core.compensation.paths import Paths
from qdesk.core.compensation.response import QFilter
from qdesk.core.data.seismic import Seismic
from qdesk.core.gathers.moveout import sample_at


@dataclass(eq=False)
class CompensatedSeismic(Seismic):
    """The window previews these traces, and the command writes them."""

    source: Seismic
    paths: Paths
    q_filter: QFilter
    noise_floor: NoiseFloor | None = None
    """Lowers the gain limit where the data are noisy."""
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.axis, self.geometry = self.source.axis, self.source.geometry

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker has the source's headers already, and those of a large survey are too many to send."""
        paths = dict(vars(self.paths))
        if paths["geometry"] is self.geometry:
            del paths["geometry"]
        return _rebuilt, (self.source, paths, self.q_filter, self.noise_floor)

    def read(self, traces: Ints | slice) -> Floats:
        samples = self.source.read(traces)
        if len(samples) == 0:
            return samples
        t_star_s = self.paths.t_star_s(traces)
        if self.noise_floor is None or not t_star_s.any():
            filtered = apply_q_filter(samples, t_star_s, self.q_filter)
        else:
            limit_db = self.limit_db(traces, t_star_s)
            filtered = apply_with_local_limit(samples, t_star_s, self.q_filter, limit_db)
        if not self.paths.nmo_applied or self.q_filter.mode == "amplitude" or not t_star_s.any():
            return filtered
        delay_s = self.paths.stretch_advance_s(traces, t_star_s) * (-1 if self.q_filter.forward else 1)
        return np.where(filtered == 0, filtered, sample_at(filtered, self.axis, self.axis.values() - delay_s))

    def limit_db(self, traces: Ints | slice, t_star_s: Floats) -> Floats:
        """The gain limit at each sample of these traces, or one value for all."""
        if self.noise_floor is None:
            return np.array(self.q_filter.max_gain_db)
        numbers = np.arange(*traces.indices(self.trace_count)) if isinstance(traces, slice) else traces
        return local_limit_db(self.noise_floor.frequency_hz(numbers), t_star_s, self.q_filter.max_gain_db)


def _rebuilt(source: Seismic, paths: dict[str, Any], *others: Any) -> CompensatedSeismic:
    paths.setdefault("geometry", source.geometry)
    return CompensatedSeismic(source, Paths(**paths), *others)
