import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.workflows.rock.reservoir import SaturationSettings, ScatteringSettings
from qdesk.workflows.rock.saturation import compute_saturation
from tests.synthetic.rock_wells import SURVEY_INV_Q, SURVEY_SW


def survey(inv_q, margin=0.003, **columns):
    inv_q = np.array(inv_q)
    bounds = {"inv_q": inv_q, "inv_q_low": inv_q - margin, "inv_q_high": inv_q + margin}
    return Table({name: np.array(column) for name, column in columns.items()} | bounds)


def saturation(*tables, **settings):
    return compute_saturation(tables, SaturationSettings(**settings)).table().columns


def test_the_error_is_carried_to_both_branches():
    found = saturation(survey([0.0375], margin=0.0035))
    assert (found["sw_low"], found["sw_high"]) == pytest.approx((0.15, 0.18), abs=0.001)
    assert 0.84 < found["sw_other_low"] < found["sw_other"] < found["sw_other_high"] < 1


def test_flags_keep_the_inputs_words():
    found = saturation(survey([0.05, 0.25, -0.01, np.nan, 0.188], flag=["", "tuning", "", "", ""]))
    assert np.isnan(found["sw"]).tolist() == [False, True, True, True, False]
    assert found["flag"][0] == ""
    assert found["flag"][1].startswith("tuning; 1/Q is above the model's peak of 0.189")
    assert "below zero" in found["flag"][2]
    assert "branches meet" in found["flag"][4]


def test_changes_are_matched_by_position_whatever_the_order():
    base = survey([0.0248, 0.0340], cdp=[1, 2], inline=[np.nan] * 2, crossline=[np.nan] * 2)
    monitor = survey(
        [0.05, 0.0674, 0.0410], 0.004, cdp=[3, 2, 1], inline=[np.nan] * 3, crossline=[np.nan] * 3
    )
    found = saturation(base, monitor)
    assert found["survey"].tolist() == [1, 1, 2, 2, 2]
    assert found["sw_change"] == pytest.approx([0, 0, np.nan, 0.14, 0.07], abs=0.001, nan_ok=True)
    margins = found["inv_q_change_high"] - found["inv_q_change"]
    assert margins == pytest.approx([0, 0, np.nan, 0.005, 0.005], nan_ok=True)


def test_one_table_may_name_its_surveys():
    found = saturation(survey(SURVEY_INV_Q, survey=list("zyxwvut")))
    assert found["sw_change"] == pytest.approx(np.array(SURVEY_SW) - 0.11, abs=0.001)


def test_rows_that_cannot_be_matched_get_no_change():
    result = compute_saturation([survey([0.02, 0.03])] * 2, SaturationSettings())
    assert not result.table().has("sw_change")
    assert "cannot be matched" in result.warnings[0]


def test_means_average_inv_q_with_its_negative_values():
    rows = survey([-0.02, 0.5, 0.102, 0.5, np.nan, 0.5], cdp=[1, 1, 2, 2, 3, 3], interval=[1, 2] * 3)
    found = saturation(rows, means=True, interval=1)
    assert (found["positions"], found["sw"]) == (2, pytest.approx(0.18, abs=0.001))
    with pytest.raises(InputError, match="no interval 3"):
        saturation(rows, interval=3)


def test_background_and_scattering_come_off_first():
    # Shapiro's loss peaks at S/2, where kh is 1.
    beds = ScatteringSettings(0.0328, 10, 20 * np.pi)
    found = saturation(survey([0.0774]), background=0.01 + 0.0005, scattering=beds, sensitivity=True)
    assert found["sw"] == pytest.approx(0.22, abs=0.001)
    assert found["sw_no_scattering"] == pytest.approx(0.288, abs=0.002)
    assert found["sw_porosity"] < found["sw"] < found["sw_fluids"]


@pytest.mark.parametrize("settings", [{"k_dry": 30}, {"k_hydrocarbon": 2.64}, {"k_brine": 40}])
def test_impossible_rocks_are_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings)).replace("_", "-")):
        saturation(survey([0.05]), **settings)


def test_the_intrinsic_part_is_used_when_asked_and_offered_otherwise():
    split = survey(
        [0.0674], inv_q_intrinsic=[0.041], inv_q_intrinsic_low=[0.034], inv_q_intrinsic_high=[0.0505]
    )
    found = saturation(split, intrinsic=True)
    assert [found[name][0] for name in ("sw_low", "sw", "sw_high")] == pytest.approx(
        [0.15, 0.18, 0.22], abs=0.001
    )
    assert "--intrinsic" in compute_saturation([split], SaturationSettings()).warnings[0]
    with pytest.raises(InputError, match="vsp-q --logs"):
        saturation(survey([0.05]), intrinsic=True)
