"""Sound files of each format, and seeded ways to damage them."""

import io
import json
import re
import zipfile
from functools import cache

import numpy as np

from qdesk.io.overrides import ReadOverrides
from qdesk.io.reading import READ_AS
from qdesk.model.imports import attempt_import
from tests.io.test_las import FORMS as WELLS
from tests.io.test_other_formats import FRAMES
from tests.io.text.test_horizons import FORMS as HORIZONS
from tests.synthetic.other_formats import dlis_bytes, prodml_bytes, seg2_bytes, workbook_bytes
from tests.synthetic.segy_bytes import DEPTHS_M, float_words, noise, segy_bytes, vsp_samples

_COUNT = np.arange(12)
_TABLES = [
    "name,depth_m\nChalk,850.5\nUpper Sand 2,1200\n",
    "Well Surface MD\nA-1 Chalk 850.5\nA-1 Upper Sand 2 1200\n",
    "MD;Incl;Azim\nm;deg;deg\n0;0;0\n500;10,5;90\n900;30;95\n",
    "Depth\tTime\n500\t0.25\n2000\t0.8\n",
    "cdp,time_ms,vrms_m_s\n1,0,1500\n1,2000,2500\n",
    "tvd,north,east\n0 m,0,0\n500 m,0,20\n900 m,5,90\n",
    "606554 6080126 -30 0\n606554 6080126 1665 1695\n",
    "well,horizon,cdp,twt\nA,Top A,1,500\nA,Top A,2,504\nB,Top B,1,900\n",
    "Well,MD,TVDSS,East,North,Inc,Azi\nA,0,-30,450000,6200000,0,0\nA,900,850,450100,6200000,20,90\n",
    WELLS["clean"]
    + "~Tops\nChalk . 1000 :\n~Inclinometry_Definition\nMD.M :\nDEVI.DEG :\n~Inclinometry_Data\n0,0\n9,1\n",
    'top_m,base_m,method,q,inv_q,flag\n200,500,ratio,50,0.02,\n500,800,ratio,,-0.001,"thin, noisy"\n',
]
BINARY = [
    segy_bytes(
        vsp_samples(DEPTHS_M[:12], length=200), {41: -100 * DEPTHS_M[:12], 69: -100, 107: 80 + 8 * _COUNT}
    ),
    segy_bytes(vsp_samples(DEPTHS_M[_COUNT // 3], length=200), {37: DEPTHS_M[_COUNT // 3]}, order="<"),
    segy_bytes(
        noise(12, 20), {189: _COUNT // 4, 193: _COUNT % 4, 181: 25 * _COUNT, 109: 4}, {3501: 0x200}, code=1
    ),
    segy_bytes(noise(12, 20), {21: _COUNT // 4, 37: 50 * (_COUNT % 4), 73: 5, 81: 50 * _COUNT}, su=True),
    segy_bytes(100 * noise(2, 5), code=3),
    segy_bytes(noise(12, 40), {221: _COUNT // 4, 225: _COUNT % 4, 181: float_words(4e5 + _COUNT), 169: 2}),
    segy_bytes(vsp_samples(DEPTHS_M[:12], length=200), {41: 100 - DEPTHS_M[:12], 45: 100, 29: [1, 9] * 6}),
]
_LEVELS = {"RECEIVER_LOCATION": [f"0 0 -{10 * (n // 3)}" for n in range(6)], "DELAY": [0, 0.01] * 3}
OTHERS = {
    "seg2": lambda: [
        seg2_bytes(100 * noise(6, 8), _LEVELS | {"COMPONENT": [*"XYZXYZ"]}, code=code) for code in (1, 3)
    ],
    "dlis": lambda: [dlis_bytes(FRAMES)],
    "workbook": lambda: [
        workbook_bytes(Tops=[["name", "md"], ["Chalk", 850]], Shots=[["md", "owt"], [5, 2]])
    ],
    "fibre": lambda: [prodml_bytes(noise(4, 20))],
}
TEXT = [
    each if isinstance(each, bytes) else each.encode()
    for each in (*WELLS.values(), *(form for form, _ in HORIZONS.values()), *5 * _TABLES)
]
_WORDS = [
    *(b"\xff\xff", b"\x7f\xff\xff\xff", b"\x80\0\0\0", b"\0\0", b"\0\1", b"\0\2", b"\x7f\xc0\0\0"),
    *(b'"', b",", b";", b"\t", b" ", b"\n", b"\r", b".", b":", b"-", b"#", b"(", b"~A", b"~C", b"~"),
    *(
        b"1e999",
        b"1e28",
        b"nan",
        b"inf",
        b"-999.25",
        b"9" * 400,
        b"\xd9\xa3",
        b"\xc2\xb2",
        b"name",
        b"z",
        b"q",
    ),
]


def damaged(content, rng):
    data = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 4, 10])):
        at, kind = int(rng.integers(len(data) + 1)), rng.integers(8)
        if len(data) > 3900 and rng.random() < 0.6:
            at = int(rng.choice([3212, 3260, 3500, 3600, 3660, 3700, 3780]) + 2 * rng.integers(30))
        word = _WORDS[rng.integers(len(_WORDS))]
        if kind <= 2:
            data[at : at + len(word)] = word
        elif kind == 3:
            data[at:at] = word
        elif kind == 4:
            data[at : at + 4] = rng.bytes(4)
        elif kind == 5:
            del data[at : at + int(rng.integers(1, 40))]
        elif kind == 6:
            data[at:at] = data[max(at - 30, 0) : at] * int(rng.integers(1, 20))
        elif rng.random() < 0.4:
            del data[at:]
    return bytes(data)


@cache
def _originals(kind):
    return OTHERS[kind]()


def _with_a_damaged_member(content, rng):
    """Damage to a workbook's own bytes seldom gets past its checksums."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as sound, zipfile.ZipFile(stream, "w") as archive:
        victim = rng.choice([name for name in sound.namelist() if re.search("sheet|workbook|String", name)])
        for name in sound.namelist():
            archive.writestr(name, damaged(sound.read(name), rng) if name == victim else sound.read(name))
    return stream.getvalue()


def try_damaged(seed, path, kind=None):
    """Read one damaged file as far as the import preview does; True if it is read, False if it is refused.

    `kind` is a key of `OTHERS`; without one, the file is SEG-Y or text.
    """
    rng = np.random.default_rng(seed)
    originals = _originals(kind) if kind else BINARY if seed % 2 else TEXT
    damage = _with_a_damaged_member if kind == "workbook" and seed % 2 else damaged
    path.write_bytes(damage(originals[rng.integers(len(originals))], rng))
    choices = [{}] * 6 + [{"layout": name} for name in ("vsp", "cube", "gathers")] + [{"domain": "depth"}]
    read_as = rng.choice([None] * 9 + list(READ_AS))
    attempt = attempt_import(path, ReadOverrides(**choices[rng.integers(len(choices))]), read_as)
    json.dumps(attempt.summary, allow_nan=False)
    return attempt.reading is not None
