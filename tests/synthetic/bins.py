"""Cubes that lie askew on the map, as real ones do."""

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis

ORIGIN_M = 620_000 + 6_080_000j


def turned_geometry(inlines, crosslines, degrees=28.0, mirrored=True):
    """Bins of 12.5 by 25 m. Most surveys are `mirrored`: inlines grow clockwise from crosslines."""
    row, column = np.divmod(np.arange(inlines * crosslines), crosslines)
    place = ORIGIN_M + (12.5 * column + (-25j if mirrored else 25j) * row) * np.exp(1j * np.radians(degrees))
    return Geometry("cube", 1 + np.arange(len(row)), 100 + row, 300 + 2 * column, place.real, place.imag)


def plane_ms(x_m, y_m):
    """A surface that dips differently in X and Y, so that no flip or turn of it goes unseen."""
    return 400 + 0.04 * (x_m - ORIGIN_M.real) - 0.07 * (y_m - ORIGIN_M.imag)


def cube_of(samples, geometry, dt_s=0.004):
    return ArraySeismic(np.asarray(samples, np.float32), SampleAxis(0.0, dt_s, samples.shape[1]), geometry)
