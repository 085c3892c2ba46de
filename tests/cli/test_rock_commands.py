import lasio
import numpy as np
import pytest

from tests.synthetic.rock_wells import SURVEY_INV_Q, SURVEY_SW, TABLE_ROCK, true_logs, write_well_las
from tests.synthetic.stacks import write_stack
from tests.synthetic.time_lapse import repeated_surveys

PROMISED = {
    "DEPT",
    "VP",
    "VS",
    "RHOB",
    "VPVS",
    "VCLAY",
    "SW",
    "SWIRR",
    "INVQP",
    "INVQS",
    "QRATIO",
    "K",
    "MU",
    "M",
}


@pytest.fixture
def logs(qdesk, tmp_path):
    def run(well, *options):
        code, _, errors = qdesk("logs", well, *options, "-o", tmp_path / "out.las")
        assert code == 0, errors
        return lasio.read(tmp_path / "out.las")

    return run


def test_logs_writes_the_promised_curves_and_says_what_is_modelled(logs, tmp_path):
    las = logs(write_well_las(tmp_path / "well.las", true_logs()))
    assert set(las.keys()) >= PROMISED
    assert "measured" in las.curves["VP"].descr
    assert "modelled" in las.curves["INVQP"].descr
    assert "Only a measured Q tests it" in las.other


def test_gullfaks_sands(logs, shared_data):
    well = shared_data / "wells" / "gullfaks_A10.las"
    brine, oil, gas = (logs(well, "--fluid", fluid, "--sw", 0.5) for fluid in ("brine", "oil", "gas"))
    sand = brine["SWIRR"] < 0.4
    ratio, vp_vs = (
        [np.nanmedian(las[name][sand]) for las in (brine, oil, gas)] for name in ("QRATIO", "VPVS")
    )
    assert ratio[0] == pytest.approx(0.4, rel=0.1)
    assert 0.45 <= ratio[1] <= 0.55
    assert 1.0 <= ratio[2] <= 1.4
    assert vp_vs == pytest.approx([1.8, 1.78, 1.7], abs=0.02)
    assert np.array_equal(gas["INVQS"], brine["INVQS"], equal_nan=True)
    assert all(np.nanmin(las["INVQP"]) > 0 for las in (brine, oil, gas))


def test_qsi_oil_sand(logs, shared_data):
    las = logs(
        shared_data / "wells" / "qsi_well2.csv", "--k-brine", 2.8, "--k-hydrocarbon", 0.94, "--swirr", 0.1
    )
    oil, brine = (las["DEPT"] > 2158) & (las["DEPT"] < 2184), (las["SW"] == 1) & (las["VCLAY"] < 0.3)
    for sand, inv_qp, ratio in ((oil, 0.04, 2.4), (brine, 0.012, 1.2)):
        typical_p, typical_s = (np.nanmedian(las[name][sand]) for name in ("INVQP", "INVQS"))
        assert (typical_p, typical_p / typical_s) == pytest.approx((inv_qp, ratio), rel=0.2)


@pytest.mark.parametrize("name", ["panuke_B-90.las", "penobscot_L-30.las"])
def test_wells_with_sonic_and_density_alone(qdesk, shared_data, tmp_path, read_rows, name):
    code, _, errors = qdesk("logs", shared_data / "wells" / name, "-o", tmp_path / "out.csv")
    assert code == 0
    assert "Vs is predicted" in errors
    inv_qp = [float(row["INVQP"]) for row in read_rows(tmp_path / "out.csv") if row["INVQP"]]
    assert len(inv_qp) > 10_000
    assert 0.01 <= np.median(inv_qp) < 0.03


def test_saturation_keeps_the_inputs_columns(qdesk, tmp_path, read_rows):
    rows = [f"{year},note {year},{inv_q}" for year, inv_q in enumerate((*SURVEY_INV_Q, 0.2, ""))]
    (tmp_path / "q.csv").write_text("\n".join(["year,remark,inv_q", *rows]))
    code, _, errors = qdesk("saturation", tmp_path / "q.csv", *TABLE_ROCK, "-o", tmp_path / "sw.csv")
    *found, above, empty = read_rows(tmp_path / "sw.csv")
    assert code == 0
    assert list(above) == ["year", "remark", "inv_q", "sw", "sw_other", "flag"]
    assert [float(row["sw"]) for row in found] == pytest.approx(SURVEY_SW, abs=5e-4)
    assert (above["sw"], above["sw_other"], empty["sw"]) == ("", "", "")
    assert "above the model's peak" in above["flag"]
    assert "above the model's peak" in errors


def test_saturation_needs_inv_q(qdesk, tmp_path):
    (tmp_path / "q.csv").write_text("year,loss\n1,0.1\n")
    code, _, errors = qdesk("saturation", tmp_path / "q.csv", *TABLE_ROCK, "-o", tmp_path / "sw.csv")
    assert code == 2
    assert "inv_q" in errors
    assert not (tmp_path / "sw.csv").exists()


def test_zones_may_be_named_by_tops(logs, tmp_path):
    (tmp_path / "tops.csv").write_text("name,depth_m\nLower sand,1130\nShale,1160\n")
    well = write_well_las(tmp_path / "well.las", true_logs())
    las = logs(well, "--tops", tmp_path / "tops.csv", "--zones", "Lower sand:Shale:oil:0.4")
    assert las["DEPT"][np.isclose(las["SW"], 0.4)][[0, -1]] == pytest.approx([1130, 1160], abs=0.3)


def test_seven_surveys_give_back_their_saturations(qdesk, tmp_path, read_rows):
    surveys, horizons = repeated_surveys()
    files = [write_stack(tmp_path / f"year{year}.sgy", each) for year, each in enumerate(surveys)]
    for name, horizon in zip(("top", "base"), horizons, strict=True):
        rows = np.c_[horizon.cdp, 1e3 * horizon.time_s]
        np.savetxt(tmp_path / f"{name}.csv", rows, "%g", ",", header="cdp,time_ms", comments="")
    picks = ("--horizon", tmp_path / "top.csv", "--horizon", tmp_path / "base.csv")
    assert qdesk("time-lapse", *files, *picks, *TABLE_ROCK, "--means", "-o", tmp_path / "sw.csv")[0] == 0
    found = read_rows(tmp_path / "sw.csv")
    assert [float(row["sw"]) for row in found] == pytest.approx(SURVEY_SW, abs=0.02)
    assert float(found[-1]["sw_change_low"]) < 0.41 < float(found[-1]["sw_change_high"])

    tables = [tmp_path / "base-q.csv", tmp_path / "monitor-q.csv"]
    for survey, table in zip(files, tables, strict=False):
        assert qdesk("stack-q", survey, *picks, "-o", table)[0] == 0
    assert qdesk("saturation", *tables, *TABLE_ROCK, "-o", tmp_path / "traces.csv")[0] == 0
    changes = [row["sw_change"] for row in read_rows(tmp_path / "traces.csv") if row["survey"] == "2"]
    assert np.median([float(change) for change in changes if change]) == pytest.approx(0.04, abs=0.02)
