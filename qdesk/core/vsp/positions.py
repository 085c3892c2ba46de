"""Where each receiver lies from its source."""

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.data.seismic import Geometry
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.vsp.settings import Preparation


def positions_m(geometry: Geometry, settings: Preparation, deviation: Table | None) -> tuple[Floats, Floats]:
    """Each trace's vertical and horizontal distance from its source."""
    depth_m = np.asarray(geometry.receiver_depth_m, float)
    zero = np.zeros(len(depth_m))
    receiver, source = (
        zero + 0j if x is None or y is None else x + 1j * y
        for x, y in (
            (geometry.receiver_x_m, geometry.receiver_y_m),
            (geometry.source_x_m, geometry.source_y_m),
        )
    )
    top = np.argmin(depth_m)
    wellhead = receiver[top]
    drift: Complexes = receiver - wellhead
    header_m = zero if geometry.offset_m is None else np.abs(geometry.offset_m)
    # Coordinates count if both ends have them, or if they are local, with the well at the origin.
    located = source.any() and (receiver.any() or np.abs(source).max() < 2 * header_m.max())
    source = source - wellhead if located else header_m + 0j
    if not located and np.ptp(header_m) > 0 and deviation is None:
        drift = zero + 0j  # The offsets already follow the well.
    vertical_m = depth_m
    if deviation is not None:
        vertical_m, surveyed = _along_survey(deviation, depth_m)
        drift = drift if surveyed is None else surveyed
    if settings.source_offset is not None:
        source = np.asarray(settings.source_offset * np.exp(1j * np.angle(source)), complex)
    if settings.source_azimuth is not None:
        source, located = np.abs(source) * np.exp(1j * np.radians(90 - settings.source_azimuth)), True
    offset_m = np.abs(source - drift) if located else np.hypot(np.abs(source), np.abs(drift))
    source_m = zero if geometry.source_depth_m is None else geometry.source_depth_m
    buried = np.abs(source_m) < max(depth_m.min(), 50)
    return np.maximum(vertical_m - np.where(buried, source_m, 0), 0.01), offset_m


def _along_survey(deviation: Table, depth_m: Floats) -> tuple[Floats, Floats | None]:
    """True vertical depth, and east + i north of the wellhead where the survey has them."""
    order = np.argsort(deviation.numbers("depth_m"))
    along_m = deviation.numbers("depth_m")[order]
    if len(along_m) < 2 or depth_m.max() > along_m[-1] + 0.1 * np.ptp(along_m):
        raise InputError(f"The deviation survey ends above the deepest receiver, at {depth_m.max():.0f} m.")

    def at_levels(name: str) -> Floats:
        values = deviation.numbers(name)[order]
        known = np.isfinite(values + along_m)
        return scipy.interpolate.interp1d(along_m[known], values[known], fill_value="extrapolate")(depth_m)

    across = at_levels("east_m") + 1j * at_levels("north_m") if deviation.has("east_m", "north_m") else None
    return at_levels("tvd_m"), across
