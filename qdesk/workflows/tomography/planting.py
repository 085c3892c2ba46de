"""A body of known Q, put into gathers along the rays of level reflectors as they are read."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compensation.filtering import apply_q_filter
from qdesk.core.compensation.response import QFilter
from qdesk.core.data.derived import DerivedSeismic
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.gathers.moveout import has_nmo
from qdesk.core.messages import Flag
from qdesk.core.shadows.planting import share_within
from qdesk.core.tomography.survey import RayGeometry
from qdesk.core.velocity.model import VelocityModel

BODY_LAYERS = 8
OTHER_LAYERS = 40
RAY_PARAMETERS = 200
TRACES_AT_ONCE = 500


@dataclass(eq=False)
class PlantedGathers(DerivedSeismic):
    """Rays obey Snell's law in the layers under the body's centre. The loss is causal, as in a stack."""

    midpoint_m: Floats
    """From the body's centre."""
    half_offset_m: Floats
    width_m: float
    inv_q: float
    layer_s: Floats
    """The vertical two-way time across each layer."""
    velocity_m_s: Floats
    body: slice
    """Its layers."""

    def read(self, traces: Ints | slice) -> Floats:
        samples, midpoint_m, half_m = (
            self.source.read(traces),
            self.midpoint_m[traces],
            self.half_offset_m[traces],
        )
        near = np.flatnonzero(np.hypot(*midpoint_m.T) < np.hypot(*half_m.T) + self.width_m)
        for first in range(0, len(near), TRACES_AT_ONCE):
            rows = near[first : first + TRACES_AT_ONCE]
            t_star_s = self.t_star_s(midpoint_m[rows], half_m[rows])
            if (touched := t_star_s.any(axis=1)).any():
                rows = rows[touched]
                samples[rows] = apply_q_filter(
                    samples[rows], t_star_s[touched], QFilter(self.dt_s, forward=True)
                )
        return samples

    def t_star_s(self, midpoint_m: Floats, half_m: Floats) -> Floats:
        """At each recorded time of each trace."""
        length_m = np.hypot(*half_m.T)
        direction = half_m / np.maximum(length_m, 1e-9)[:, None]
        arrivals_s, losses_s = [], []
        for count in range(max(self.body.start, 1), len(self.layer_s) + 1):
            layer_s, velocity_m_s = self.layer_s[:count], self.velocity_m_s[:count]
            sines = np.sin(np.linspace(0, 1.56, RAY_PARAMETERS))[:, None] * velocity_m_s / velocity_m_s.max()
            legs_s = layer_s / 2 / np.sqrt(1 - sines**2)
            runs_m = legs_s * velocity_m_s * sines
            ray = np.minimum(np.searchsorted(runs_m.sum(axis=1), length_m), RAY_PARAMETERS - 1)
            arrivals_s.append(2 * np.interp(length_m, runs_m.sum(axis=1), legs_s.sum(axis=1)))
            # How far from the midpoint each leg crosses the middle of each layer of the body.
            out_m = (runs_m[:, ::-1].cumsum(axis=1)[:, ::-1] - runs_m / 2)[ray, self.body]
            ends_m = (midpoint_m[:, None] + side * out_m[..., None] * direction[:, None] for side in (-1, 1))
            inside = sum(share_within(np.linalg.norm(each, axis=-1), self.width_m) for each in ends_m)
            losses_s.append(self.inv_q * (inside * legs_s[ray, self.body]).sum(axis=1))
        # Where moveouts cross, the deeper reflection is kept.
        rising_s = np.minimum.accumulate(np.array(arrivals_s)[::-1])[::-1]
        return np.array(
            [
                np.interp(self.times_s, *each, left=0)
                for each in zip(rising_s.T, np.transpose(losses_s), strict=True)
            ]
        )


def planted_gathers(
    gathers: Seismic,
    velocity: VelocityModel,
    cdp: float,
    top_s: float,
    width_cdps: float,
    thickness_s: float,
    inv_q: float,
) -> PlantedGathers:
    """The body is a flat slab, or a disc in 3-D, under `cdp`. Its times are vertical and two-way."""
    end_s, survey = max(gathers.times_s[-1], top_s + 2 * thickness_s), RayGeometry.of(gathers, velocity, None)
    numbers = survey.places.cdp
    if not numbers.min() <= cdp <= numbers.max():
        raise InputError(
            "The place",
            Flag("--at"),
            f" is at CDP {cdp:g}, and they run from {numbers.min()} to {numbers.max()}.",
        )
    centre = np.abs(numbers - cdp).argmin(axis=0, keepdims=True)
    (station,) = survey.stations([centre], survey.local_m[centre])
    if (
        has_nmo([(station.read(gathers, survey.axis, "raw"), station.offset_m, station.rms_m_s)], survey.axis)
        and survey.midpoints.fold[centre] > 8
    ):
        raise InputError(
            "These gathers seem to have had NMO. Plant the body in gathers that have their moveout."
        )
    above = int(np.ceil(OTHER_LAYERS * max(top_s, 0) / end_s))
    edges_s = np.r_[
        np.linspace(0, top_s, above, endpoint=False),
        np.linspace(max(top_s, 0), max(top_s, 0) + thickness_s, BODY_LAYERS, endpoint=False),
        np.linspace(max(top_s, 0) + thickness_s, end_s, OTHER_LAYERS - above + 2),
    ]
    depths_m = velocity.depths_m(survey.places.take(centre), edges_s)[0]
    return PlantedGathers(
        gathers,
        (survey.local_m - survey.local_m[centre])[survey.midpoints.gather_of_trace()],
        survey.half_offset_m,
        width_cdps * float(survey.spacing_m[0]),
        inv_q,
        np.diff(edges_s),
        2 * np.diff(depths_m) / np.diff(edges_s),
        slice(above, above + BODY_LAYERS),
    )
