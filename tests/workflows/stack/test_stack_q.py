import dataclasses

import numpy as np
import pytest
import segyio

from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import Cancelled, InputError
from qdesk.core.estimators.registry import SPECTRAL_ESTIMATORS
from qdesk.core.progress import Progress
from qdesk.core.stack import tiles
from qdesk.core.stack.flags import Doubt
from qdesk.io.reading import read_file
from qdesk.workflows.compensation.kinds import as_q_model
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.stack.settings import StackQSettings
from qdesk.workflows.stack.stack_q import stack_q
from tests.local_cluster import local_cluster
from tests.synthetic.stacks import (
    WAVELETS,
    as_stack,
    horizons_at,
    layered_t_star,
    reflections,
    with_extra_loss,
    with_noise,
    write_stack,
)

DT_S = 0.002
INV_Q = 1 / np.array([80, 40])
TIMES_S = np.array([0.25, 0.55, 0.8]) + 0.02 * np.sin(np.arange(50) * 2 * np.pi / 50)[:, None]


def line(wavelet="ricker", noise=0.0, repeats=1, inv_q=INV_Q, times_s=TIMES_S):
    traces = reflections(times_s, [1, -0.9, 1], layered_t_star(times_s, inv_q), DT_S, 520, wavelet, 35)
    seismic = as_stack(with_noise(np.tile(traces, (repeats, 1)), noise), DT_S)
    return seismic, horizons_at(seismic, np.tile(times_s, (repeats, 1)))


def measure(seismic, horizons, **settings):
    return stack_q(seismic, horizons, StackQSettings(**settings))


def coverage(result, truth):
    return np.mean(np.abs(result.inv_q - np.reshape(truth, (len(result.inv_q), -1))) <= result.margin)


@pytest.mark.parametrize("wavelet", WAVELETS)
def test_isolated_reflectors_in_noise_give_the_mean_within_five_percent(wavelet):
    result = measure(*line(wavelet, 0.05, repeats=20))
    assert result.mean_inv_q == pytest.approx(INV_Q, rel=0.05)
    assert coverage(result, INV_Q) > 0.93
    assert np.all(np.median(result.margin, axis=1) < 3.5 * result.inv_q.std(axis=1))


@pytest.mark.parametrize("method", SPECTRAL_ESTIMATORS)
def test_every_spectral_method_agrees(method):
    result = measure(*line("minimum-butterworth", 0.02, repeats=6), estimator=SPECTRAL_ESTIMATORS[method]())
    assert result.mean_inv_q == pytest.approx(INV_Q, rel=0.05)


def test_clean_data_carry_no_flag_at_any_scale():
    seismic, horizons = line()
    for scale in (1e-18, 1e18):
        result = measure(dataclasses.replace(seismic, samples=scale * seismic.samples), horizons)
        assert not result.flags.any()
        assert pytest.approx(1, abs=0.02) == result.inv_q.T / INV_Q


def test_lateral_averaging_lowers_scatter_and_margins():
    data = line(noise=0.05, repeats=20)
    single, averaged = measure(*data), measure(*data, average=15)
    assert np.all(averaged.inv_q.std(axis=1) < 0.4 * single.inv_q.std(axis=1))
    assert np.all(np.median(averaged.margin, axis=1) < 0.5 * np.median(single.margin, axis=1))
    assert coverage(averaged, INV_Q) > 0.9


def test_neighbours_that_share_their_reflectivity_count_once():
    rng = np.random.default_rng(3)
    time_s = np.arange(0.1, 1.3, 0.004)
    trace = reflections(time_s, rng.standard_normal(len(time_s)), time_s / 80, 0.004, 350)
    margins = []
    for count in (20, 1000):
        seismic = as_stack(with_noise(np.repeat(trace, count, axis=0), 0.002), 0.004)
        margins.append(measure(seismic, horizons_at(seismic, [0.4, 0.9]), average=15).mean_margin[0])
    assert margins[1] > 0.8 * margins[0] > 0.002


def test_a_gas_anomaly_stands_out_on_the_map_of_a_cube(monkeypatch):
    monkeypatch.setattr(tiles, "TILE_TRACES", 200)
    row, column = np.divmod(np.arange(30 * 26), 26)
    gas = np.hypot(row - 12, column - 15) < 5
    times_s = np.array([[0.2, 0.45]] * 2)
    kinds = reflections(times_s, [1, -1], layered_t_star(times_s, [[0.01], [0.05]]), DT_S, 320, peak_hz=35)
    cube = as_stack(with_noise(kinds[gas.astype(int)], 0.02), DT_S, crosslines=26)
    inv_q = measure(cube, horizons_at(cube, times_s[0])).inv_q[0]
    assert (inv_q[gas].mean(), inv_q[~gas].mean()) == pytest.approx((0.05, 0.01), rel=0.07)
    assert np.mean((inv_q > 0.03) == gas) > 0.99


@pytest.mark.parametrize("noise", [0.0, 0.02])
@pytest.mark.parametrize("second", [-1.0, 0.7])
def test_a_tuning_wedge_without_loss_gives_no_unflagged_q(noise, second):
    thickness_s = np.linspace(0.002, 0.06, 200)
    times_s = np.c_[np.full(200, 0.25), np.full(200, 0.55), 0.55 + thickness_s]
    seismic = as_stack(with_noise(reflections(times_s, [1, 1, second], 0.0, DT_S, 400), noise), DT_S)
    result = measure(seismic, horizons_at(seismic, [0.25, 0.55]))
    false_q = np.abs(result.inv_q[0]) > 0.004
    assert false_q.sum() > 30
    assert np.mean(result.flags[0, false_q] & Doubt.TUNING > 0) > 0.9
    assert np.mean(result.flags == 0) < 0.03


def test_extra_loss_on_a_real_line_is_recovered(shared_data):
    line = read_file(shared_data / "seismic/npra_31_81.sgy")
    traces = line.read(slice(None))
    versions = [as_stack(each, line.dt_s) for each in (traces, with_extra_loss(traces, line.times_s, 100))]
    for times_s in ([0.6, 1.1, 1.6, 2.2], [0.5, 1.5, 2.5], [1.0, 2.0, 3.0]):
        before, after = (measure(each, horizons_at(each, times_s)) for each in versions)
        assert after.mean_inv_q - before.mean_inv_q == pytest.approx(0.01, abs=0.002)


def test_holes_crossings_and_dead_traces_are_empty_and_flagged():
    seismic, _ = line()
    seismic.samples[5] = 0
    times_s = TIMES_S.copy()
    times_s[10, 1], times_s[20, 1], times_s[30, 2], times_s[40, 1] = np.nan, 0.1, 5.0, times_s[40, 0] + 0.01
    result = measure(seismic, horizons_at(seismic, times_s))
    expected = {5: Doubt.DEAD, 10: Doubt.NO_HORIZON, 20: Doubt.CROSSING, 40: Doubt.TOO_THIN}
    assert {int(at): result.flags[0, at] for at in np.flatnonzero(np.isnan(result.inv_q[0]))} == expected
    assert result.flags[1, 30] == Doubt.OFF_TRACE and np.isnan(result.inv_q[1, 30])
    assert result.inv_q[0, :5] == pytest.approx(INV_Q[0], rel=0.03)
    assert any("cross" in sentence for sentence in result.warnings)


def test_horizons_out_of_order_are_sorted_with_a_warning():
    seismic, (first, second, third) = line()
    result = measure(seismic, (third, first, second))
    assert result.mean_inv_q == pytest.approx(INV_Q, rel=0.02)
    assert "order 2, 3, 1" in result.warnings[0]


def test_one_trace_and_sparse_picks_are_enough():
    seismic, horizons = line(times_s=TIMES_S[:1])
    assert measure(seismic, horizons).mean_inv_q == pytest.approx(INV_Q, rel=0.03)
    seismic, horizons = line(noise=0.005, repeats=4)
    sparse = [Horizon(each.time_s[::10], each.cdp[::10]) for each in horizons]
    result = measure(seismic, sparse)
    assert result.mean_inv_q == pytest.approx(INV_Q, rel=0.04)
    assert not (result.flags & Doubt.INCOHERENT).any()


def test_pure_noise_is_never_unflagged():
    seismic = as_stack(np.random.default_rng(0).standard_normal((200, 500), dtype=np.float32), DT_S)
    assert measure(seismic, horizons_at(seismic, [0.3, 0.7])).flags.all()


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"band": (60, 20)}, "LOW below HIGH"), ({"band": (300, 400)}, "Nyquist"), ({"window": (4,)}, "16 ms")],
)
def test_impossible_settings_are_explained(settings, words):
    with pytest.raises(InputError, match=words):
        measure(*line(), **settings)


def test_unusable_horizons_are_explained():
    seismic, (first, second, _) = line()
    for horizons, words in (
        ([first], "at least two"),
        ([first, Horizon(second.time_s, second.cdp + 900)], "Horizon 2 has no point"),
        ([Horizon(1e3 * first.time_s, first.cdp), second], "Horizon 1 lies at .* outside"),
    ):
        with pytest.raises(InputError, match=words):
            measure(seismic, horizons)


def test_typed_windows_lengthen_with_time_and_the_band_is_kept():
    result = measure(*line(), window=(120, 200), band=(15, 50))
    assert [2e3 * DT_S * window.above for window in result.plan.windows] == pytest.approx([120, 164, 200])
    assert result.plan.frequency_hz[[0, -1]] == pytest.approx([15, 50])
    assert result.mean_inv_q == pytest.approx(INV_Q, rel=0.03)


def test_it_can_be_cancelled():
    with pytest.raises(Cancelled):
        stack_q(*line(), StackQSettings(), Progress(is_cancelled=lambda: True))


def test_a_cluster_gives_the_same_numbers(tmp_path):
    seismic, horizons = line(noise=0.02)
    seismic = read_file(write_stack(tmp_path / "line.sgy", seismic))
    with local_cluster(workers=1) as cluster:
        remote = measure(seismic, horizons, execution=Execution(scheduler=cluster.scheduler_address))
    assert np.array_equal(remote.inv_q, measure(seismic, horizons).inv_q)


def test_the_result_is_a_q_model():
    model = as_q_model(measure(*line()))
    assert model.inv_q_at_times(np.array([0.4, 0.7])) / INV_Q == pytest.approx(1, abs=0.03)


def test_the_command_writes_rows_and_a_volume(qdesk, tmp_path, read_rows):
    words = ["stack-q", write_stack(tmp_path / "line.sgy", line()[0])]
    for index, times_s in enumerate(TIMES_S.T):
        points = "".join(f"{cdp},{1e3 * time_s}\n" for cdp, time_s in enumerate(times_s[:-1], 1))
        (tmp_path / f"{index}.csv").write_text("cdp,time_ms\n" + points)
        words += ["--horizon", tmp_path / f"{index}.csv"]
    assert qdesk(*words, "--method", "sfvqm", "-o", tmp_path / "q.csv")[0] == 0
    rows = read_rows(tmp_path / "q.csv")
    assert ",".join(rows[0]) == (
        "cdp,inline,crossline,x_m,y_m,interval,top_ms,base_ms,method,q,inv_q,inv_q_low,inv_q_high,flag"
        ",q_low,q_high"
    )
    assert [(row["cdp"], row["interval"], row["top_ms"]) for row in rows[:2]] == [
        ("1", "1", "250"),
        ("1", "2", "550"),
    ]
    assert float(rows[1]["q"]) == pytest.approx(40, rel=0.03)
    assert (len(rows), rows[-1]["inv_q"], rows[-1]["flag"]) == (100, "", "no horizon here")
    assert qdesk(*words, "-o", tmp_path / "q.sgy")[0] == 0
    with segyio.open(tmp_path / "q.sgy", ignore_geometry=True) as volume:
        assert volume.trace[0][[50, 200, 350, 450]] == pytest.approx([0, *INV_Q, 0], rel=0.03)


def test_horizons_that_share_no_coherent_band_give_flagged_values(shared_data):
    cube = read_file(shared_data / "seismic/f3_cube.sgy")
    found = measure(cube, horizons_at(cube, [0.13, 0.232]))
    measured = np.isfinite(found.inv_q)
    assert measured.mean() > 0.8 and (found.flags[measured] & Doubt.INCOHERENT).all()
    assert not found.describe(0).startswith("Q =")


def test_wide_holes_in_the_horizons_do_not_empty_the_survey_mean(shared_data):
    line = read_file(shared_data / "seismic/f3_il362.sgy")
    horizons = [read_file(shared_data / f"horizons/f3_il362_{each}.csv") for each in "abc"]
    with np.errstate(invalid="raise", divide="raise"):
        wide, narrow = (stack_q(line, horizons, StackQSettings(average=each)) for each in (31, 1))
    assert wide.mean_inv_q == pytest.approx(narrow.mean_inv_q, abs=0.001)
    assert wide.mean_margin == pytest.approx(narrow.mean_margin, rel=0.2)
