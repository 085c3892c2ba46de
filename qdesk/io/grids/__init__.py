"""Maps and horizons for other programs: ZMAP+ and Irap grids in and out, and points out."""

from qdesk.io.grids.reading import is_grid, read_grid_file
from qdesk.io.grids.writing import MAP_WRITERS

__all__ = ["MAP_WRITERS", "is_grid", "read_grid_file"]
