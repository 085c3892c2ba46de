"""Full waves through fine layers, recorded with each trouble of the field."""

import dataclasses

import numpy as np
import pytest

from qdesk.core.data.seismic import ArraySeismic
from qdesk.core.errors import InputError
from qdesk.core.estimators.registry import ESTIMATORS
from qdesk.core.messages import Weight
from qdesk.core.progress import Progress
from qdesk.core.vsp import prepared, quality
from qdesk.core.vsp.hum import remove_hum
from qdesk.core.vsp.offsets import Ties, find_offsets
from qdesk.core.vsp.preparation import prepare_vsp
from qdesk.core.vsp.settings import Preparation
from qdesk.core.vsp.shots import Shots
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.workflows.vsp.profile import measure_vsp_q
from qdesk.workflows.vsp.settings import VspQSettings
from tests.synthetic.layered import BeddedWell
from tests.synthetic.vsp_field import BOUNDARY_M, MONITOR, PILOT, Recording
from tests.synthetic.vsp_waves import FREQUENCY_HZ, FineEarth

GIVEN = VspQSettings(intervals=BOUNDARY_M)
FIBRE = {"depth_m": np.arange(300, 1501, 2.5), "coupling": 0.0}


def measured(seismic, monitor=None, **preparation):
    return measure_vsp_q(
        seismic, dataclasses.replace(GIVEN, preparation=Preparation(**preparation)), monitor=monitor
    )


def error_of(profile):
    return np.sqrt(np.nanmean((profile.rows.inv_q / Recording().truth() - 1) ** 2))


def is_honest(profile):
    rows = profile.rows
    return not np.any((np.abs(rows.inv_q - Recording().truth()) > rows.half_width) & (rows.flag == ""))


def left_out_m(profile, fault):
    return profile.measurement.rays.depth_m[profile.measurement.fault == fault].tolist()


def only(seismic, kept):
    return ArraySeismic(seismic.samples[kept], seismic.axis, seismic.geometry.take(np.flatnonzero(kept)))


def test_the_modeller_gives_the_exact_wave_of_a_uniform_earth():
    earth, heard = FineEarth(np.full(130, 2500.0), np.ones(130), np.full(130, 1e9)), slice(5, 240)
    distance_m, wavenumber = np.hypot(300, earth.offset_m), 2 * np.pi * FREQUENCY_HZ[heard] / 2500
    exact = np.exp(-1j * wavenumber * distance_m) * 300 / distance_m**2 * (1 - 1j / (wavenumber * distance_m))
    assert 2500 * earth.velocity(300)[heard] == pytest.approx(exact, rel=1e-3)


def test_clean_data_pay_nothing_and_are_told_once_what_a_drift_would_do():
    recording = Recording()
    profile = measured(recording.seismic())
    assert error_of(profile) < 0.06 and is_honest(profile) and not any(profile.rows.flag)
    assert profile.measurement.good.all() and profile.measurement.troubles.spread_s.size == 0
    (note,) = profile.warnings
    drifted = measured(dataclasses.replace(recording, drift=0.05, levels_a_shot=1).seismic())
    moved = np.mean(drifted.rows.inv_q - profile.rows.inv_q)
    assert note.weight is Weight.NOTE and float(note.split("1/Q by ")[1].split(",")[0]) == pytest.approx(
        moved, rel=0.4
    )
    assert profile.table().numbers("top_ms") == pytest.approx(
        2000 * recording.earth.time_s(BOUNDARY_M[:-1]), abs=5
    )


@pytest.mark.parametrize(
    ("trouble", "said"),
    [
        ({"drift": 0.2, "monitors": True}, "shaped by its monitor"),
        ({"hydrophones": True}, "hydrophone"),
        ({"hum_hz": 60, "hum": 3}, "Hum of 60 Hz"),
        ({"sweep": True}, "correlated"),
        ({"tube_waves": 0.6}, "Tube waves"),
    ],
)
def test_a_trouble_is_treated_and_named(trouble, said):
    profile = measured(Recording(**trouble).seismic())
    assert error_of(profile) < 0.08 and is_honest(profile)
    assert any(said in each for each in profile.warnings)


def test_monitors_may_lie_in_another_file_or_lack_their_code(qdesk, tmp_path, read_rows):
    seismic = Recording(scatter=0.05, monitors=True, depth_m=np.arange(300, 1501, 20.0)).seismic()
    is_monitor, wanted = seismic.geometry.trace_code == MONITOR, measured(seismic).rows.inv_q
    uncoded = dataclasses.replace(seismic, geometry=dataclasses.replace(seismic.geometry, trace_code=None))
    assert measured(uncoded).rows.inv_q == pytest.approx(wanted)
    vsp, monitor, q, levels = (tmp_path / name for name in ("vsp.sgy", "monitor.sgy", "q.csv", "levels.csv"))
    write_segy(only(seismic, ~is_monitor), vsp)
    write_segy(only(seismic, is_monitor), monitor)
    words = ("--intervals", "300,600,900,1200,1500", "--levels", levels)
    assert qdesk("vsp-q", vsp, "--monitor", monitor, *words, "-o", q)[0] == 0
    assert [float(row["inv_q"]) for row in read_rows(q)] == pytest.approx(wanted, rel=0.001)
    assert len({row["source_hz"] for row in read_rows(levels)}) == 8
    others = only(seismic, is_monitor)
    others = dataclasses.replace(
        others, geometry=dataclasses.replace(others.geometry, shot=others.geometry.shot + 50)
    )
    with pytest.raises(InputError, match="field records 51 to 58"):
        measured(only(seismic, ~is_monitor), others)


@pytest.mark.parametrize("trouble", [{"drift": 0.2}, {"scatter": 0.05}, {"step": 0.15, "levels_a_shot": 1}])
def test_without_monitors_a_changing_source_is_found(trouble):
    profile = measured(Recording(**trouble).seismic())
    assert is_honest(profile) and error_of(profile) < 0.2
    assert any("changes" in each and each.weight is Weight.CAUTION for each in profile.warnings)


def test_with_one_level_a_shot_a_drift_shows_in_the_shape_of_the_spectra():
    profile = measured(Recording(source="ricker", drift=0.2, levels_a_shot=1).seismic())
    assert profile.measurement.troubles.drift == pytest.approx(0.2, abs=0.04)
    assert np.all(np.abs(profile.rows.inv_q - Recording().truth()) < profile.rows.half_width)


@pytest.mark.parametrize(("seed", "noise"), [(1, 0.0), (1, 0.02), (3, 0.0)])
def test_strong_beds_pass_for_neither_a_drift_nor_hum(seed, noise):
    seismic = BeddedWell(seed, (100, 500, 900), (45, 28)).vsp(step_m=20, noise=noise)
    profile = measure_vsp_q(seismic, VspQSettings(intervals=(100.0, 900.0)))
    assert [each.split(".")[0] for each in profile.warnings] == ["A source drift would read as Q"]
    assert profile.rows.inv_q_low[0] > 0 and not any(profile.rows.flag)


@pytest.mark.parametrize("resonating", [[], [0], [10], [20, 21], [39]])
def test_changes_of_q_do_not_pass_for_resonating_geophones(resonating):
    time_s = 0.2 + 0.025 * np.arange(40)
    t_star_s = np.cumsum(0.025 / np.repeat([25, 300, 25, 300], [6, 9, 5, 20]))
    t_star_s[resonating] -= 0.002
    no_ties = Ties(np.zeros(0, int), np.zeros(0), np.zeros(0))
    found = find_offsets(time_s, t_star_s, np.full(40, 3e-5), Shots.single(40), no_ties, 0.02, True)
    assert np.flatnonzero(found.loose).tolist() == resonating


def test_repeated_levels_tie_the_shots():
    tied, apart = (measured(Recording(scatter=0.05, overlap=count).seismic()) for count in (2, 0))
    assert is_honest(tied) and np.mean(tied.rows.half_width / apart.rows.half_width) < 0.8


def test_sweeps_without_their_pilots_are_refused_by_name():
    seismic = Recording(sweep=True, depth_m=np.arange(300, 1501, 40.0)).seismic()
    is_pilot = seismic.geometry.trace_code == PILOT
    with pytest.raises(InputError, match="uncorrelated vibroseis"):
        measured(only(seismic, ~is_pilot))
    given = measured(only(seismic, ~is_pilot), only(seismic, is_pilot))
    assert given.rows.inv_q == pytest.approx(measured(seismic).rows.inv_q)


def test_ringing_casing_and_loose_geophones_are_left_out_and_listed():
    profile = measured(
        Recording(casing_to_m=450, loose_m=((800, 950), (1100, 1100)), resonance_hz=90).seismic()
    )
    assert left_out_m(profile, quality.CASING) == list(range(300, 451, 10))
    assert left_out_m(profile, quality.LOOSE) == [*range(800, 951, 10), 1100]
    assert error_of(profile) < 0.08 and is_honest(profile)


@pytest.mark.parametrize("mains_hz", [50.0, 60.0])
def test_strong_hum_is_taken_for_its_own_mains(mains_hz):
    traces = Recording(depth_m=np.arange(300, 1501, 40.0)).seismic().samples
    assert remove_hum(traces, 0.002)[1] is None
    for seed in range(3):
        turns = (mains_hz + 0.1 * seed) * 0.002 * np.arange(traces.shape[1])
        hum = 20 * np.sin(2 * np.pi * (turns + np.random.default_rng(seed).random((len(traces), 1))))
        cleaned, found_hz = remove_hum(traces + hum.astype(np.float32), 0.002)
        assert found_hz == mains_hz and np.std(cleaned - traces) < 0.04


def test_a_fibre_needs_its_gauge_length():
    seismic = Recording(gauge_m=20.0, common_mode=0.3, **FIBRE).seismic()
    profile = measured(seismic, gauge_length=20.0)
    assert error_of(profile) < 0.08 and is_honest(profile)
    assert profile.table().numbers("top_ms")[1] == pytest.approx(2000 * Recording().earth.time_s(600), abs=5)
    unknown = measured(seismic)
    assert error_of(unknown) > 0.2 and is_honest(unknown)
    assert any("--gauge-length" in each for each in unknown.warnings)


def test_channels_below_the_noise_are_picked_and_noise_alone_is_refused():
    recording = Recording(gauge_m=10.0, noise=1.5, common_mode=2.0, **FIBRE)
    seismic = recording.seismic()
    picks = prepare_vsp(seismic).first_breaks
    late_s = (
        picks.time_s - recording.earth.time_s(picks.depth_m) * np.hypot(picks.depth_m, 50) / picks.depth_m
    )
    assert np.mean(np.abs(late_s - np.median(late_s)) < 0.003) > 0.9
    noise = np.random.default_rng(0).normal(size=seismic.samples.shape)
    with pytest.raises(InputError, match="No direct arrival"):
        prepare_vsp(dataclasses.replace(seismic, samples=noise))


def test_no_method_leans_on_the_joint_inversion(monkeypatch):
    seismic, every = (
        Recording(depth_m=np.arange(300, 1501, 30.0)).seismic(),
        dataclasses.replace(GIVEN, all_methods=True),
    )
    truth, fit = Recording().truth(), prepared.fit_jointly

    def doubled(*arguments):
        joint = fit(*arguments)
        return dataclasses.replace(joint, t_star_s=2 * joint.t_star_s, log_source=0 * joint.log_source)

    monkeypatch.setattr(prepared, "fit_jointly", doubled)
    monkeypatch.setattr(
        ESTIMATORS["sfvqm"], "closed_form", lambda self, pair: 0 * pair.lower.amplitude[..., 0]
    )
    found = {rows.method: np.mean(rows.inv_q / truth) for rows in measure_vsp_q(seismic, every).methods}
    assert found.pop("joint") == pytest.approx(2, rel=0.1) and found.pop("sfvqm") == pytest.approx(
        0, abs=0.01
    )
    assert found.pop("analytic-signal") == pytest.approx(1, rel=0.3)
    assert list(found.values()) == pytest.approx([1] * 6, rel=0.1)


def test_automatic_boundaries_lie_where_q_changes_and_progress_only_rises():
    done = []
    rows = measure_vsp_q(
        Recording().seismic(), progress=Progress(lambda share, step: done.append(share))
    ).rows
    assert all(np.abs(rows.top_m - each).min() <= 40 for each in BOUNDARY_M[:-1]) and len(rows.top_m) <= 6
    assert np.all(np.abs(rows.inv_q - Recording().earth.inv_q(rows.top_m, rows.base_m)) < rows.half_width)
    assert done == sorted(done)


@pytest.mark.parametrize("name", ["curtin_silixa", "curtin_terra15"])
def test_raw_fibre_records_are_picked_on_the_check_shots(shared_data, name):
    seismic = read_file(shared_data / "vsp" / f"{name}.sgy")
    shots = np.loadtxt(shared_data / "vsp" / "curtin_checkshots.csv", delimiter=",", skiprows=1)
    picks = prepare_vsp(seismic).first_breaks
    depth_m, time_s = (
        each[(picks.depth_m >= 160) & (picks.depth_m <= 600)] for each in (picks.depth_m, picks.time_s)
    )
    slant = np.hypot(depth_m, seismic.geometry.offset_m[0]) / depth_m
    late_ms = 1000 * time_s - slant * np.interp(depth_m, shots[:, 0], shots[:, 1])
    assert np.mean(np.abs(late_ms - np.median(late_ms)) < 3) >= 0.9
