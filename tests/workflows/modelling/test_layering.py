import dataclasses
from functools import cache

import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.core.estimators.sfvqm import Sfvqm
from qdesk.io.las import write_las
from qdesk.io.segy import write_segy
from qdesk.workflows.modelling.layering import LayeringSettings
from qdesk.workflows.vsp.profile import measure_vsp_q
from qdesk.workflows.vsp.settings import VspQSettings
from tests.synthetic.layered import BeddedWell, well_of

EDGES = (100, 350, 600)
EXACT_LOGS = LayeringSettings(log_noise=0, log_depth_error=0)


@cache
def survey(seed=0, q=(45, 28), **recording):
    earth = BeddedWell(seed, EDGES, q)
    return earth, earth.vsp(**recording)


def split(vsp, well, layering=EXACT_LOGS, **settings):
    return measure_vsp_q(vsp, VspQSettings(**{"intervals": EDGES, **settings}, layering=layering), logs=well)


@pytest.mark.parametrize(
    "seed, q, recording, settings",
    [
        (0, (45, 28), {}, {}),
        (0, (45, 28), {}, {"method": Sfvqm()}),
        (1, (60, 20), {"causal": True, "peak_hz": 60}, {}),
        (2, (20, 60), {"field": "down"}, {"band": (15, 70)}),
    ],
)
def test_intrinsic_loss_is_within_5_percent_on_one_foot_layers(seed, q, recording, settings):
    earth, vsp = survey(seed, q, **recording)
    profile = split(vsp, earth.well(), **settings)
    assert np.max(profile.rows.inv_q * earth.q) > 1.25
    np.testing.assert_allclose(profile.layering.intrinsic * earth.q, 1, atol=0.05)


def test_the_iterated_synthetic_is_the_field_vsp_and_the_lossless_one_is_not():
    earth, vsp = survey()
    iterated, lossless = (
        split(vsp, earth.well(), dataclasses.replace(EXACT_LOGS, split=way)).layering
        for way in ("iterate", "subtract")
    )
    assert np.linalg.norm(iterated.synthetic - iterated.field) < 0.05 * np.linalg.norm(iterated.field)
    assert np.linalg.norm(lossless.synthetic - lossless.field) > 0.5 * np.linalg.norm(lossless.field)
    assert (np.diff(iterated.intrinsic_t_star_s) >= 0).all()
    np.testing.assert_allclose(lossless.intrinsic * earth.q, 1, atol=0.25)


def test_the_command_holds_the_truth_with_noisy_and_misplaced_logs(qdesk, read_rows, tmp_path):
    earth, vsp = survey()
    write_segy(vsp, tmp_path / "vsp.sgy")
    write_las(earth.well(noise=0.05, shift_m=1.0), tmp_path / "well.las")
    options = "--logs", tmp_path / "well.las", "--intervals", "100,350,600"
    assert qdesk("vsp-q", tmp_path / "vsp.sgy", *options, "-o", tmp_path / "q.csv")[0] == 0
    for row, q in zip(read_rows(tmp_path / "q.csv"), earth.q, strict=True):
        total, layering, intrinsic, low, high = (
            float(row[f"inv_q{end}"])
            for end in ("", "_stratigraphic", "_intrinsic", "_intrinsic_low", "_intrinsic_high")
        )
        assert 0.5 / q < low < 1 / q < high < 1.5 / q
        assert total == pytest.approx(layering + intrinsic, rel=1e-4)


def test_logs_with_too_much_layering_hold_intrinsic_loss_at_zero_and_say_so():
    _, vsp = survey(3, (400, 30))
    profile = split(vsp, BeddedWell(3, EDGES, scatter=0.17).well())
    assert profile.layering.intrinsic[0] == 0 > profile.layering.low[0]
    assert "layering alone explains more" in profile.table().columns["flag"][0]
    assert (np.diff(profile.layering.intrinsic_t_star_s) >= 0).all()


def test_the_logs_of_another_well_are_doubted():
    profile = split(survey()[1], BeddedWell(9, EDGES).well())
    assert any("lacks the reflections" in warning for warning in profile.warnings)


def test_a_shift_of_datum_is_found_and_can_be_undone():
    earth, vsp = survey()
    assert any("-12 m is added" in warning for warning in split(vsp, earth.well(shift_m=12)).warnings)
    profile = split(vsp, earth.well(shift_m=12), dataclasses.replace(EXACT_LOGS, log_shift=-12))
    np.testing.assert_allclose(profile.layering.intrinsic * earth.q, 1, atol=0.02)


def test_sliding_windows_are_split_too():
    earth, vsp = survey()
    intrinsic = split(vsp, earth.well(), intervals=(), sliding=250).layering.intrinsic
    np.testing.assert_allclose(intrinsic[[0, -1]] * earth.q, 1, atol=0.08)


def test_an_interval_outside_the_logs_keeps_its_total_and_is_not_split():
    earth, vsp = survey()
    profile = split(vsp, earth.well(top_m=330))
    columns = profile.table().columns
    assert np.isfinite(columns["inv_q"][0]) and np.isnan(columns["inv_q_intrinsic"][0])
    assert "logs do not cover" in columns["flag"][0]
    assert columns["inv_q_intrinsic_low"][1] < 1 / 28 < columns["inv_q_intrinsic_high"][1]
    assert any("logs cover 330" in warning for warning in profile.warnings)


@pytest.mark.parametrize(
    "well, words",
    [
        (well_of(np.arange(900.0, 1200), np.full(300, 3000.0), None), "logs cover 900 to 1199 m"),
        (well_of(np.arange(700.0), None, None), "neither a usable sonic nor a density"),
    ],
)
def test_logs_that_cannot_serve_are_explained(well, words):
    with pytest.raises(InputError, match=words):
        split(survey()[1], well)


def test_beds_that_pass_for_a_drifting_source_do_not_widen_the_intrinsic_interval():
    earth = BeddedWell(1, (100, 500, 900), (45, 28))
    rows = measure_vsp_q(
        earth.vsp(step_m=20), VspQSettings(intervals=(100, 500, 900)), logs=earth.well()
    ).table()
    low, high = rows.numbers("inv_q_intrinsic_low"), rows.numbers("inv_q_intrinsic_high")
    assert ((low < 1 / earth.q) & (1 / earth.q < high) & (high - low < 0.8 / earth.q)).all()
