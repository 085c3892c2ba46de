from dataclasses import replace

import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Geometry
from qdesk.core.errors import InputError
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.io.tables import write_table
from qdesk.workflows.compensation.kinds import as_q_model
from qdesk.workflows.gathers.cmp_q import CMP_Q, CmpQSettings
from tests.synthetic.cmp_gathers import THIN_BED, THREE, Layers, line_of
from tests.synthetic.gas_pockets import Pocket, Reflector, Survey

LAYERS = Layers()


def run(layers, gathers, horizons=(), **settings):
    data = {"gathers": gathers, "velocity": layers.velocity_table(), "horizons": horizons}
    return CMP_Q.run(data, CmpQSettings(**settings))


def means(result):
    rows = result.intervals
    return np.bincount(rows.number, rows.inv_q)[1:] / np.bincount(rows.number)[1:]


@pytest.mark.parametrize(
    ("wavelet", "peak_hz", "flattened"),
    [("ricker", 35, True), ("minimum-ricker", 35, False), ("ormsby", 25, False)],
)
def test_each_mean_is_within_15_percent_at_5_percent_noise(wavelet, peak_hz, flattened):
    layers = replace(LAYERS, wavelet=wavelet, peak_hz=peak_hz)
    result = run(layers, layers.survey(60, 0.05, len(wavelet), flattened), step=5)
    rows = result.intervals
    assert result.nmo_applied == flattened
    assert means(result) == pytest.approx(1 / np.array(layers.q[1:]), rel=0.15)
    assert np.mean(abs(rows.inv_q - layers.inv_q(rows.top_s, rows.base_s)) < rows.margin) >= 0.85
    assert np.mean(["tuned" in flag for flag in rows.flag]) < 0.1


@pytest.mark.parametrize("method", ["joint", "peak-shift"])
def test_one_clean_gather_gives_the_layers_and_the_overburden(method):
    result = run(LAYERS, LAYERS.survey(1, 0), method=method, overburden=True)
    assert list(result.intervals.number) == [0, 1, 2, 3, 4]
    assert result.intervals.inv_q[1:] == pytest.approx(1 / np.array(LAYERS.q[1:]), rel=0.04)
    assert result.intervals.inv_q[0] == pytest.approx(1 / 150, rel=0.1)
    loss = np.pi * 35 * np.cumsum(np.diff(LAYERS.base_s, prepend=0) / LAYERS.q) / 4
    assert result.events.pf_hz[0] == pytest.approx(35 * (np.hypot(loss, 1) - loss), rel=0.02)


def test_the_trend_is_the_q_of_a_uniform_earth():
    layers = replace(LAYERS, q=(70,) * 5)
    inv_q, margin = run(layers, layers.survey(5, 0.05), step=5).trend[0]
    assert abs(inv_q - 1 / 70) < margin < 0.15 / 70


def test_no_loss_is_not_resolved():
    layers = replace(THREE, q=(1e9,) * 3)
    assert all("not resolved" in flag for flag in run(layers, layers.survey(5), step=5).intervals.flag)


def test_dipping_reflectors_do_not_pass_for_loss():
    gathers = [replace(THREE, base_s=(0.5, 0.9 + 0.004 * n, 1.3 + 0.007 * n)).gather() for n in range(9)]
    result = run(THREE, line_of(gathers, THREE, 0.02))
    assert result.events.time_s[:, 2] == pytest.approx(1.3 + 0.007 * np.arange(9), abs=0.008)
    assert means(result) == pytest.approx([1 / 50, 1 / 90], rel=0.1)


def test_an_anomaly_stands_out_in_3d():
    usual, gassy = THREE.gather(), replace(THREE, q=(120, 20, 90)).gather()
    gathers = line_of([gassy if n % 6 >= 3 else usual for n in range(18)], THREE, 0.02, crosslines=6)
    table = run(THREE, gathers).table()
    first, crossline = table.numbers("interval") == 1, table.numbers("crossline")
    assert table.numbers("inv_q")[first & (crossline <= 21)] == pytest.approx(1 / 50, rel=0.2)
    assert table.numbers("inv_q")[first & (crossline >= 24)] == pytest.approx(1 / 20, rel=0.2)


def test_a_thin_bed_is_flagged_and_can_be_edited_out():
    result = run(THIN_BED, THIN_BED.survey(7, 0.02))
    assert all("tuned" in flag for flag in result.intervals.flag)
    assert (result.events.gf_hz_s[:, 1] < 0).all()
    for edit in ({"skip_tuned": True}, {"drop": ("103:905",)}):
        rows = replace(result, settings=CmpQSettings(**edit)).intervals
        assert list(rows.position) == list(range(7)) and not any(rows.flag)
        assert rows.inv_q == pytest.approx((1 / 50 + 1 / 90) / 2, rel=0.1)
    kept = replace(result, settings=CmpQSettings(skip_tuned=True, keep=("101:900",)))
    assert len(kept.table()) == 14


def test_horizons_bound_the_intervals_and_their_faults_are_flagged():
    cdp = 101 + np.arange(5)
    top, middle = Horizon(np.full(5, 0.504), cdp), Horizon(np.array([0.9, 0.9, 0.45, 0.9]), cdp[:4])
    base = Horizon(np.array([1.3, 2.9, 1.3, 1.3, 1.3]), cdp)
    table = run(THREE, THREE.survey(5, 0.02), (base, top, middle)).table()
    inv_q, flag = table.numbers("inv_q").reshape(5, 2), table.columns["flag"].reshape(5, 2)
    assert inv_q[[0, 3]] == pytest.approx(np.tile([1 / 50, 1 / 90], (2, 1)), rel=0.15)
    assert table.numbers("top_ms")[0] == 504
    assert np.isnan(inv_q[[1, 2, 4, 4], [1, 0, 0, 1]]).all()
    assert "off the record" in flag[1, 1] and "cross" in flag[2, 0] and "no point" in flag[4, 0]


def test_dead_traces_and_dead_gathers_are_passed_over():
    gathers = THREE.survey(5, 0.02)
    gathers.samples[::7] = 0
    gathers.samples[25:50] = 0
    gathers.samples[80, 100] = np.nan
    result = run(THREE, gathers, supergather=1)
    assert set(result.intervals.position) == {0, 2, 3, 4}
    assert means(result) == pytest.approx([1 / 50, 1 / 90], rel=0.15)
    assert "1 of 5 positions" in " ".join(result.warnings)


def test_bad_input_is_explained():
    gathers = THREE.survey(2)
    with pytest.raises(InputError, match="no offsets"):
        run(THREE, replace(gathers, geometry=Geometry("line", np.arange(50))))
    with pytest.raises(InputError, match="No reflection stands out"):
        run(THREE, line_of([np.full((25, 426), 1e-9)] * 2, THREE))
    with pytest.raises(InputError, match="Horizon 2 has no point"):
        run(THREE, gathers, [Horizon(np.ones(1), np.array([cdp])) for cdp in (101, 7)])
    with pytest.raises(InputError, match="CDP:MS"):
        run(THREE, gathers, drop=("900",))
    one = replace(THREE, strength=(0, 1, 0))
    with pytest.raises(InputError, match="--overburden"):
        run(one, one.survey(2))


def test_the_command_writes_a_table_and_a_volume_that_serve_as_q_models(qdesk, read_rows, tmp_path):
    write_segy(THREE.survey(3, 0.01), tmp_path / "in.sgy")
    write_table(THREE.velocity_table(), tmp_path / "v.csv")
    for name in ("q.csv", "q.sgy"):
        assert (
            qdesk("cmp-q", tmp_path / "in.sgy", "--velocity", tmp_path / "v.csv", "-o", tmp_path / name)[0]
            == 0
        )
        model = as_q_model(read_file(tmp_path / name))
        assert model.inv_q_at_times(np.array([0.7, 1.1]))[1] == pytest.approx([1 / 50, 1 / 90], rel=0.1)
    rows = read_rows(tmp_path / "q.csv")
    contract = "cdp inline crossline x_m y_m interval top_ms base_ms method q inv_q inv_q_low inv_q_high flag"
    assert list(rows[0])[:14] == contract.split()
    assert [(row["cdp"], row["interval"], row["inline"]) for row in rows[:2]] == [
        ("101", "1", ""),
        ("101", "2", ""),
    ]


@pytest.mark.parametrize(
    ("name", "velocities", "options"),
    [
        ("gom_cdp_nmo.su", "1900,1500\n3000,1650\n5000,2000\n7000,2400", ("--depth-unit", "ft")),
        ("viking_small.segy", "480,1480\n1000,1750\n2400,2250", ("--step", "6")),
    ],
)
def test_field_gathers_run_with_their_doubts_flagged(
    qdesk, read_rows, shared_data, tmp_path, name, velocities, options
):
    (tmp_path / "v.csv").write_text(f"time_ms,vrms_m_s\n{velocities}\n")
    words = (
        shared_data / "gathers" / name,
        "--velocity",
        tmp_path / "v.csv",
        *options,
        "-o",
        tmp_path / "q.csv",
    )
    code, _, message = qdesk("cmp-q", *words)
    rows = read_rows(tmp_path / "q.csv")
    assert code == 0 and len(rows) > 5 and ("NMO is taken as applied" in message) == ("nmo" in name)
    assert any("tuned" in row["flag"] for row in rows)
    assert all(row["flag"] for row in rows if float(row["inv_q_low"]) <= 0)


def test_the_error_bars_widen_where_far_offsets_pass_beside_a_pocket():
    reflectors = tuple(Reflector(depth_m) for depth_m in (250, 600, 900, 1200))
    survey = Survey(
        (Pocket(900, 420),),
        reflectors,
        length_m=2600,
        offsets_m=tuple(range(100, 1801, 100)),
        record_s=1.6,
        noise=0.02,
    )
    result = run(survey, survey.gathers(), step=6)
    rows, x_m = result.intervals, result.places.x_m[result.intervals.position]
    assert np.mean((abs(rows.inv_q - 1 / 120) < rows.margin)[rows.number > 1]) >= 0.85
    sideways = np.array(["sideways" in flag for flag in rows.flag])
    assert sideways[(abs(x_m - 900) < 200) & (rows.number > 1)].all() and not sideways[x_m > 1900].any()
