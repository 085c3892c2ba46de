"""One VSP gives one Q profile, whatever the form of its file."""

import numpy as np
import pytest

from tests.synthetic.segy_bytes import DEPTHS_M, segy_bytes, vsp_samples

SAMPLES, DEPTH = vsp_samples(), {41: -DEPTHS_M}
ODD = np.arange(40) % 2
THREE = np.repeat(np.arange(40), 3)
FORMS = {
    "IBM, little-endian": lambda: segy_bytes(SAMPLES, DEPTH, code=1, order="<"),
    "IEEE labelled IBM": lambda: segy_bytes(SAMPLES, DEPTH, {3225: 1}),
    "IBM labelled IEEE": lambda: segy_bytes(SAMPLES, DEPTH, {3225: 5}, code=1),
    "SU": lambda: segy_bytes(SAMPLES, DEPTH, order="<", su=True),
    "integers": lambda: segy_bytes(np.round(1e6 * SAMPLES), DEPTH, code=2),
    "no interval or count in the binary header": lambda: segy_bytes(SAMPLES, DEPTH, {3217: 0, 3221: 0}),
    "feet, with a changing scalar": lambda: segy_bytes(
        SAMPLES, {41: DEPTHS_M / 0.3048 * 10.0 ** (3 + ODD), 69: -(10 ** (3 + ODD))}, {3255: 2}
    ),
    "deepest first in byte 37": lambda: segy_bytes(SAMPLES[::-1], {37: DEPTHS_M[::-1]}),
    "delays": lambda: segy_bytes(
        np.where(ODD[:, None], np.roll(SAMPLES, -5, axis=1), SAMPLES), DEPTH | {109: 10 * ODD}
    ),
    "repeats, one dead and one with a NaN": lambda: segy_bytes(
        SAMPLES[THREE] * np.tile([[1], [50], [np.nan]], (40, 1)),
        {41: -DEPTHS_M[THREE], 29: np.tile([1, 2, 1], 40)},
    ),
    "three components": lambda: segy_bytes(
        SAMPLES[THREE] * np.tile([[0], [1], [0]], (40, 1)),
        {41: -DEPTHS_M[THREE], 29: np.tile([14, 12, 13], 40)},
    ),
    "bytes after the last trace": lambda: segy_bytes(SAMPLES, DEPTH) + bytes(100),
}


def test_every_form_gives_the_same_q(qdesk, read_rows, tmp_path):
    def inv_q(content):
        (tmp_path / "vsp.sgy").write_bytes(content)
        code, _, err = qdesk(
            "vsp-q", tmp_path / "vsp.sgy", "--intervals", "200,580,980", "-o", tmp_path / "q.csv"
        )
        assert code == 0, err
        return [float(row["inv_q"]) for row in read_rows(tmp_path / "q.csv")]

    clean = inv_q(segy_bytes(SAMPLES, DEPTH))
    assert clean == pytest.approx([1 / 60] * 2, rel=0.1)
    for name, form in FORMS.items():
        assert inv_q(form()) == pytest.approx(clean, rel=1e-3), name
