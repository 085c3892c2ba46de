"""The faintest pocket that the FORGE land line reveals, by planting bodies in its raw shots."""

from pathlib import Path

import numpy as np

from qdesk.io.reading import read_file
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.tomography.planting import planted_gathers
from qdesk.workflows.tomography.workflow import run_tomography

GATHERS = Path(__file__).parents[3] / "shared/data/gathers"
TOP_S, THICKNESS_S, WIDTH_CDPS = 0.3, 0.2, 48

if __name__ == "__main__":
    shots = read_file(GATHERS / "forge_line301.sgy")
    velocity = VELOCITY.convert(read_file(GATHERS / "forge_vrms.csv"))
    print(*run_tomography(shots, velocity).summary(), sep="\n", flush=True)
    for q in (6, 10):
        for cdp in (110, 200):
            result = run_tomography(
                planted_gathers(shots, velocity, cdp, TOP_S, WIDTH_CDPS, THICKNESS_S, 1 / q), velocity
            )
            cdps = [result.places.cdp[result.cells.nearest(each.centre_m)[0]] for each in result.anomalies]
            found = np.abs(np.subtract(cdps, cdp)) < WIDTH_CDPS / 2
            print(
                f"Q {q}, {1e3 * THICKNESS_S / q:.0f} ms, CDP {cdp}: {sum(found)} found, {sum(~found)} false"
            )
            print(*result.summary(), sep="\n  ", flush=True)
