import dataclasses

import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.vsp.losses import METHODS
from qdesk.core.vsp.settings import Preparation
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.workflows.vsp.profile import measure_vsp_q
from qdesk.workflows.vsp.settings import VspQSettings
from tests.benchmarks.vsp_accuracy import coverage, error_in_noise, two_windows
from tests.synthetic.vsp import Earth, Survey

BOUNDARY_M = (200.0, 500.0, 800.0, 1100.0, 1400.0)
TRUE_Q = np.array([50, 30, 75, 45])
GIVEN = VspQSettings(intervals=BOUNDARY_M)
FIELD_LIKE = Survey(source="minimum", upgoing=True, noise=0.02, coupling=0.2)


def q_of(seismic, **preparation):
    settings = dataclasses.replace(GIVEN, preparation=Preparation(**preparation))
    return 1 / measure_vsp_q(seismic, settings).rows.inv_q


@pytest.mark.parametrize("source", ["ricker", "klauder", "minimum", "airgun"])
def test_without_noise_every_method_finds_q_from_20_to_150(source):
    survey = Survey(Earth(qp=(150, 150, 20, 100, 50, 60, 60)), np.arange(200, 1401, 20.0), source)
    profile = measure_vsp_q(survey.seismic(), dataclasses.replace(GIVEN, all_methods=True))
    assert {rows.method for rows in profile.methods} == set(METHODS)
    for rows in profile.methods:
        allowed = 0.15 if rows.method in ("analytic-signal", "rise-time") else 0.05
        assert 1 / rows.inv_q == pytest.approx([150, 20, 100, 50], rel=allowed), rows.method


@pytest.mark.parametrize("source", ["ricker", "klauder", "minimum", "airgun"])
def test_two_way_times_count_from_the_onset_or_from_a_lobe_of_zero_phase(source):
    survey = Survey(Earth(qp=(120,) * 7), np.arange(200, 801, 30.0), source, noise=0.01)
    table = measure_vsp_q(survey.seismic(), VspQSettings(intervals=(200.0, 800.0))).table()
    assert table.numbers("top_ms") == pytest.approx([2000 * survey.direct_time_s(200)], abs=5)


def test_joint_stands_noise_coupling_and_upgoing_waves():
    assert error_in_noise("minimum", TRUE_Q, 10).max() < 0.12


def test_the_intervals_of_every_method_hold_the_truth():
    scores = coverage(8, first=1000)
    for name, own in zip(METHODS, scores.swapaxes(0, 1), strict=True):
        assert np.mean(np.abs(own) < 1) > 0.85, name
        assert 1.96 * np.sqrt(np.mean(own**2)) > 0.45, f"the intervals of {name} are far too wide"


def test_two_windows_come_close_to_the_cramer_rao_bound():
    over_bound, held = two_windows("minimum", 0.02, 60)
    assert over_bound < 1.2 and held >= 0.9


def test_uncorrected_shows_the_bias_of_a_published_formula():
    seismic = Survey(source="airgun").seismic()
    settings = dataclasses.replace(GIVEN, method=METHODS["peak-shift"]())
    assert 1 / measure_vsp_q(seismic, settings).rows.inv_q == pytest.approx(TRUE_Q, rel=0.05)
    rows = measure_vsp_q(seismic, dataclasses.replace(settings, uncorrected=True)).rows
    assert np.abs(1 / rows.inv_q / TRUE_Q - 1).max() > 0.2
    assert all("uncorrected" in flag for flag in rows.flag)


@pytest.mark.parametrize("mains_hz", [50.0, 59.9])
def test_hum_and_bad_traces_do_not_move_q(mains_hz):
    traces, rng = FIELD_LIKE.traces(), np.random.default_rng(1)
    time_s = FIELD_LIKE.dt_s * np.arange(traces.shape[1])
    traces += 2 * np.sin(2 * np.pi * (mains_hz * time_s + rng.random((len(traces), 1))))
    traces[10], traces[40], traces[70] = 0, 30 * rng.normal(size=len(time_s)), -traces[70]
    profile = measure_vsp_q(FIELD_LIKE.seismic(traces), GIVEN)
    assert list(np.flatnonzero(~profile.measurement.good)) == [10, 40]
    assert 1 / profile.rows.inv_q == pytest.approx(TRUE_Q, rel=0.12)


@pytest.mark.parametrize("separation", ["median", "fk"])
def test_either_separation_serves(separation):
    assert q_of(FIELD_LIKE.seismic(), separation=separation) == pytest.approx(TRUE_Q, rel=0.12)


def test_the_order_scale_and_repeats_of_the_levels_do_not_matter():
    traces = FIELD_LIKE.traces()
    order = np.random.default_rng(0).permutation(np.r_[: len(traces), 5:30])
    shuffled = dataclasses.replace(FIELD_LIKE, depth_m=FIELD_LIKE.depth_m[order])
    assert q_of(shuffled.seismic(-1e-7 * traces[order])) == pytest.approx(
        q_of(FIELD_LIKE.seismic()), rel=0.01
    )


def test_an_offset_source_is_allowed_for():
    survey = Survey(Earth(qp=(50, 50, 50, 50, 50, 50, 50)), offset_m=400)
    profile = measure_vsp_q(survey.seismic(), GIVEN)
    assert 1 / profile.rows.inv_q == pytest.approx([50] * 4, rel=0.05)
    assert profile.table().numbers("velocity_m_s") == pytest.approx([2100, 2500, 2300, 2900], rel=0.02)


def test_a_deviation_survey_gives_vertical_velocities():
    vertical = Survey(depth_m=np.arange(200, 1401, 20.0))
    along_hole = dataclasses.replace(vertical, depth_m=1.25 * vertical.depth_m).seismic(vertical.traces())
    deviation = Table({"depth_m": np.array([0.0, 2000]), "tvd_m": np.array([0.0, 1600])})
    settings = VspQSettings(intervals=tuple(1.25 * np.array(BOUNDARY_M)))
    table = measure_vsp_q(along_hole, settings, deviation=deviation).table()
    assert table.numbers("velocity_m_s") == pytest.approx([2100, 2500, 2300, 2900], rel=0.02)
    assert table.numbers("q") == pytest.approx(TRUE_Q, rel=0.05)


def test_automatic_intervals_are_finer_where_there_is_less_noise():
    counts = []
    for noise in (0.01, 0.25):
        rows = measure_vsp_q(Survey(noise=noise).seismic()).rows
        truth = [Earth().inv_q(*ends) for ends in zip(rows.top_m, rows.base_m, strict=True)]
        assert np.mean(np.abs(rows.inv_q - truth) < rows.half_width) >= 0.75
        counts.append(len(truth))
    assert counts[0] > counts[1] > 1


def test_tops_name_the_intervals_and_a_window_slides():
    seismic = Survey(noise=0.01).seismic()
    tops = Table({"name": np.array(["B", "A"]), "depth_m": np.array([800.0, 500])})
    table = measure_vsp_q(seismic, tops=tops).table()
    assert list(table.columns["formation"]) == ["", "A", "B"]
    assert table.numbers("q")[1] == pytest.approx(30, rel=0.05)
    rows = measure_vsp_q(seismic, VspQSettings(sliding=300)).rows
    assert rows.inv_q == pytest.approx([Earth().inv_q(top, top + 300) for top in rows.top_m], rel=0.1)


def test_an_unresolved_interval_says_what_thickness_would_do():
    rows = measure_vsp_q(Survey(noise=0.1).seismic(), VspQSettings(intervals=(1000, 1030, 1060, 1090))).rows
    assert all("thinner than half a wavelength" in flag for flag in rows.flag)
    unresolved = rows.inv_q_low <= 0
    assert unresolved.any() and list(unresolved) == ["not resolved" in flag for flag in rows.flag]
    assert all("m or more" in advice for advice in rows.advice[unresolved])


@pytest.mark.parametrize("source", ["ricker", "minimum", "klauder", "airgun"])
def test_qs_is_measured_along_a_converted_wave(source):
    survey = Survey(source=source, offset_m=300, converted_from_m=1520, length_s=2.2)
    seed = (1200.0, 1000 * survey.converted_time_s(1200) + {"minimum": 15, "airgun": 5}.get(source, 0))
    table = measure_vsp_q(survey.seismic(), dataclasses.replace(GIVEN, converted=seed)).table()
    assert table.numbers("qs") == pytest.approx([25, 20, 40, 28], rel=0.1)
    assert table.numbers("qp_qs") == pytest.approx(TRUE_Q / [25, 20, 40, 28], rel=0.15)
    assert table.numbers("vp_vs") == pytest.approx([2] * 4, rel=0.08)


def test_qs_is_measured_along_a_downgoing_shear_wave_whatever_way_the_tool_turns():
    survey = Survey(depth_m=np.arange(200, 1401, 20.0), direct_shear=True, length_s=1.6, noise=0.002)
    seed = (700.0, 2000 * survey.direct_time_s(700))
    table = measure_vsp_q(survey.seismic(), dataclasses.replace(GIVEN, converted=seed)).table()
    assert table.numbers("qs") == pytest.approx([25, 20, 40, 28], rel=0.1)
    assert table.numbers("vp_vs") == pytest.approx([2] * 4, rel=0.03)


def test_a_p_reflection_is_refused_as_a_converted_wave():
    survey = Survey(upgoing=True)
    time_ms = 1000 * (2 * survey.direct_time_s(1100) - survey.direct_time_s(900))
    with pytest.raises(InputError, match=r"as fast as a P wave|No upgoing event|cannot be followed"):
        measure_vsp_q(survey.seismic(), dataclasses.replace(GIVEN, converted=(900.0, time_ms)))


@pytest.mark.parametrize(("name", "least", "most"), [("zstack_q", 60, 95), ("safod_shot2", 25, 70)])
def test_field_surveys_need_no_options_and_survive_thinning(shared_data, name, least, most):
    seismic = read_file(shared_data / "vsp" / f"{name}.sgy")
    rows = measure_vsp_q(seismic).rows
    if name == "zstack_q":  # A lossy bed stands out, and the whole well has the Q that its author reads.
        assert 1 / rows.inv_q[rows.row_at(1600)] < 40 < 90 < 1 / rows.inv_q[rows.row_at(1900)]
        rows = measure_vsp_q(seismic, VspQSettings(intervals=(rows.top_m[0], rows.base_m[-1]))).rows
    assert least < 1 / rows.inv_q[0] < most
    assert ("noisy" in rows.flag[-1]) == (name == "safod_shot2")
    depth_m = np.unique(seismic.geometry.receiver_depth_m)
    for first in (0, 1):
        thinned = Preparation(exclude=tuple(depth_m[first::2]))
        settings = VspQSettings(intervals=(*rows.top_m, rows.base_m[-1]), preparation=thinned)
        assert (np.abs(measure_vsp_q(seismic, settings).rows.inv_q - rows.inv_q) < rows.half_width).all()


def test_the_commands_pick_show_a_step_and_measure(qdesk, tmp_path, read_rows):
    survey, vsp = Survey(upgoing=True, noise=0.005), tmp_path / "vsp.sgy"
    write_segy(survey.seismic(), vsp)
    picks, up, q = (tmp_path / name for name in ("picks.csv", "up.sgy", "q.csv"))
    assert qdesk("vsp-pick", vsp, "-o", picks)[0] == 0
    picked_ms = [float(row["first_break_ms"]) for row in read_rows(picks)]
    assert picked_ms == pytest.approx([1000 * survey.direct_time_s(z) for z in survey.depth_m], abs=2)
    assert qdesk("vsp-step", vsp, "--step", "up", "-o", up)[0] == 0
    true_up = (
        survey.traces() - Survey().traces() * np.abs(survey.traces()[0]).max() / Survey().traces()[0].max()
    )
    assert np.corrcoef(read_file(up).read(slice(10, 110)).ravel(), true_up[10:110].ravel())[0, 1] > 0.8
    words = ("--first-breaks", picks, "--intervals", "200,500,800", "--band", "10,80", "--method", "sfvqm")
    assert qdesk("vsp-q", vsp, *words, "-o", q)[0] == 0
    rows = read_rows(q)
    assert [float(row["q"]) for row in rows] == pytest.approx([50, 30], rel=0.05)
    assert {(row["method"], row["f_low_hz"], row["f_high_hz"]) for row in rows} == {("sfvqm", "10", "80")}


def _without_depths(survey):
    seismic = survey.seismic()
    geometry = dataclasses.replace(seismic.geometry, layout="line", receiver_depth_m=None)
    return dataclasses.replace(seismic, geometry=geometry)


@pytest.mark.parametrize(
    ("make", "options", "words"),
    [
        (_without_depths, (), "depth"),
        (lambda s: dataclasses.replace(s, depth_m=np.full(4, 500.0)).seismic(), ("--layout", "vsp"), "one"),
        (lambda s: s.seismic(np.random.default_rng(0).normal(size=s.traces().shape)), (), "signal|noise"),
        (Survey.seismic, ("--band", "200,240"), "no signal"),
        (Survey.seismic, ("--intervals", "3000,4000"), "No interval"),
    ],
)
def test_unusable_input_gets_a_message_and_no_number(qdesk, tmp_path, make, options, words):
    write_segy(make(Survey(depth_m=np.arange(200, 1401, 40.0), noise=0.01)), tmp_path / "vsp.sgy")
    code, _, said = qdesk("vsp-q", tmp_path / "vsp.sgy", *options, "-o", tmp_path / "q.csv")
    assert code == 2 and any(each in said for each in words.split("|")), said
    assert not (tmp_path / "q.csv").exists()
