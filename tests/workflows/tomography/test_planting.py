import dataclasses

import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.tomography.planting import planted_gathers
from tests.synthetic.gas_pockets import FLAT, SHORT_LINE, Pocket

LINE = dataclasses.replace(
    SHORT_LINE,
    pockets=(),
    reflectors=FLAT[3:4],
    noise=0,
    cmp_step_m=50,
    offsets_m=tuple(range(100, 1601, 150)),
)


def planted(gathers, cdp=19):
    top_s, base_s = 4 * np.log(1 + np.array([360, 540]) / 3600)
    velocity = VELOCITY.convert(LINE.velocity_table())
    return planted_gathers(gathers, velocity, cdp, top_s, 8, base_s - top_s, 1 / 15 - 1 / 120)


def test_a_planted_body_shades_the_traces_that_a_modelled_one_does():
    def loss(gathers):
        spectra = np.abs(np.fft.rfft(gathers.read(slice(None)), 500))
        return np.log(spectra[:, 30] / spectra[:, 90]) / (np.pi * 30)

    clean = LINE.gathers()
    true_s = loss(dataclasses.replace(LINE, pockets=(Pocket(900, 450),)).gathers()) - loss(clean)
    found_s = loss(planted(clean)) - loss(clean)
    assert true_s.max() > 0.01
    assert np.linalg.norm(found_s - true_s) < 0.1 * np.linalg.norm(true_s)


def test_a_place_off_the_line_and_flattened_gathers_are_refused():
    gathers = LINE.gathers()
    with pytest.raises(InputError, match="CDP 900"):
        planted(gathers, 900)
    with pytest.raises(InputError, match="NMO"):
        planted(LINE.flattened(gathers))
