"""Checks the exchange formats against independent readers and writers. They are no dependency of Qdesk.

pip install xtgeo zmapio && python -m tests.benchmarks.exchange
"""

import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import xtgeo
from zmapio import ZMAPGrid

from qdesk.core.maps.map import Map
from qdesk.io.grids import MAP_WRITERS
from qdesk.io.reading import read_file
from tests.synthetic.bins import ORIGIN_M, plane_ms, turned_geometry

FORMATS = {".irap": "irap_ascii", ".gri": "irap_binary", ".zmap": "zmap_ascii"}


def by_xtgeo(path):
    if path.suffix == ".xyz":
        return xtgeo.points_from_file(path, fformat="xyz").get_dataframe().to_numpy()[:, :3].T
    surface = xtgeo.surface_from_file(path, fformat=FORMATS[path.suffix])
    return [each.compressed() for each in surface.get_xyz_values()]


def by_zmapio(path):
    rows = ZMAPGrid(str(path)).to_pandas().dropna()
    return rows.to_numpy().T


def written(folder):
    for suffix, reader in (*((each, by_xtgeo) for each in (*FORMATS, ".xyz")), (".zmap", by_zmapio)):
        errors_ms, shares = [], []
        for degrees, mirrored in product((0, 28, 90, 133, 250), (True, False)):
            at = turned_geometry(31, 47, degrees, mirrored)
            hole = (np.abs(at.inline - 110) < 4) & (np.abs(at.crossline - 330) < 12)
            values = Map.on(at, np.where(hole, np.nan, plane_ms(at.x_m, at.y_m)), "Time", "time_ms")
            MAP_WRITERS[suffix](values, path := folder / f"ours{suffix}")
            x_m, y_m, time_ms = reader(path)
            errors_ms.append(np.abs(time_ms - plane_ms(x_m, y_m)).max())
            shares.append(len(time_ms) / (~hole).sum())
        print(
            f"Ours, {suffix}, {reader.__name__}: worst error {max(errors_ms):.1g} ms; "
            f"{min(shares):.2f} to {max(shares):.2f} nodes a pick"
        )


def read(folder):
    for suffix, form in FORMATS.items():
        errors_ms = []
        for degrees, flip in product((0, 28, 200), (1, -1)) if suffix != ".zmap" else ((0, 1),):
            surface = xtgeo.RegularSurface(23, 37, 25, 40, ORIGIN_M.real, ORIGIN_M.imag, flip, degrees, 0.0)
            values = np.ma.array(plane_ms(*surface.get_xy_values()))
            values[3:6, 10:20] = np.ma.masked
            surface.values = values
            surface.to_file(path := folder / f"theirs{suffix}", fformat=form)
            horizon = read_file(path)
            assert len(horizon.time_s) == values.count()
            errors_ms.append(np.abs(1e3 * horizon.time_s - plane_ms(horizon.x_m, horizon.y_m)).max())
        print(f"xtgeo's, {suffix}: worst error {max(errors_ms):.1g} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        written(Path(name))
        read(Path(name))
