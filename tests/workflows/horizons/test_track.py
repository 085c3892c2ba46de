import re

import numpy as np
import pytest

from qdesk.core.errors import Cancelled
from qdesk.core.progress import Progress
from qdesk.io.reading import read_file
from qdesk.workflows.horizons.track import TrackSettings, track_horizon
from tests.synthetic.stacks import as_stack, reflections, with_noise, write_stack

DT_S = 0.004
X = np.arange(160)
FOLD_S = 0.3 + 0.06 * np.sin(X / 15)


def section(time_s, noise=0.05, below_s=(0.0, 0.11, 0.19), **source):
    traces = reflections(time_s[:, None] + below_s, [1, -0.6, 0.8], 0.002, DT_S, 180, **source)
    return with_noise(traces, noise)


def tracked(seismic, *seed, **settings):
    return track_horizon(seismic, TrackSettings(seed, **settings)).times_on(seismic.geometry)


@pytest.mark.parametrize("peak_hz", [15, 30, 45])
@pytest.mark.parametrize("below_s", [0.0, 0.11])
def test_a_fold_is_followed_from_a_rough_seed(peak_hz, below_s):
    seismic = as_stack(section(FOLD_S, peak_hz=peak_hz), DT_S)
    times_s = tracked(seismic, 81, 1e3 * (FOLD_S[80] + below_s) + 3)
    assert np.mean(np.abs(times_s - FOLD_S - below_s) < DT_S) > 0.95


def test_a_zero_crossing_is_followed():
    times_s = tracked(as_stack(section(FOLD_S), DT_S), 1, 305, event="zero-falling")
    assert times_s - FOLD_S == pytest.approx(1 / (np.pi * 30 * np.sqrt(2)), abs=0.003)


@pytest.mark.parametrize("throw_s", [0.016, 0.024, 0.033, 0.05, -0.04])
def test_tracking_stops_at_a_fault(throw_s):
    times_s = tracked(as_stack(section(0.3 + throw_s * (X >= 100)), DT_S), 20, 300)
    assert np.array_equal(np.isfinite(times_s), X < 100)


def test_dead_traces_are_stepped_over_and_a_mute_stops_it():
    traces = section(FOLD_S)
    traces[[30, 60, 61]] = 0
    traces[120:, :95] = 0
    times_s = tracked(as_stack(traces, DT_S), 1, 300)
    assert np.flatnonzero(np.isnan(times_s)).tolist() == [30, 60, 61, *range(120, 160)]


def test_in_a_cube_it_goes_round_the_tip_of_a_fault():
    row, column = np.divmod(np.arange(24 * 20), 20)
    surface_s = 0.3 + (column >= 10) * np.maximum(row - 4, 0) * 0.002
    seismic = as_stack(section(surface_s), DT_S, crosslines=20)
    assert tracked(seismic, 122, 202, 300) == pytest.approx(surface_s, abs=0.002)


def test_it_can_be_cancelled():
    with pytest.raises(Cancelled):
        cancelled = Progress(is_cancelled=lambda: True)
        track_horizon(as_stack(section(FOLD_S), DT_S), TrackSettings((1, 300)), cancelled)


@pytest.mark.parametrize(
    ("seed", "words"),
    [("999,300", "CDP from 1 to 160"), ("5,9000", "outside"), ("3,300", "dead"), ("300", "CDP,MS")],
)
def test_a_bad_seed_is_explained(qdesk, tmp_path, seed, words):
    traces = section(FOLD_S)
    traces[2] = 0
    path = write_stack(tmp_path / "line.sgy", as_stack(traces, DT_S))
    code, _, message = qdesk("track", path, "--seed", seed, "-o", tmp_path / "h.csv")
    assert code == 2 and words in message and not (tmp_path / "h.csv").exists()


def test_the_penobscot_seabed_agrees_with_its_interpreters(qdesk, tmp_path, shared_data, read_rows):
    output = tmp_path / "seabed.csv"
    qdesk("track", shared_data / "seismic/penobscot_xl1155.sgy", "--seed", "1300,1155,225", "-o", output)
    ours = {row["inline"]: float(row["time_ms"]) for row in read_rows(output)}
    theirs = read_rows(shared_data / "horizons/penobscot_xl1155_seabed.csv")
    assert np.mean([abs(ours.get(row["inline"], 0) - float(row["time_ms"])) <= 4 for row in theirs]) >= 0.95


def test_a_horizon_fills_the_f3_cube(qdesk, tmp_path, shared_data, read_rows):
    output = tmp_path / "f3.csv"
    qdesk("track", shared_data / "seismic/f3_cube.sgy", "--seed", "122,884,156", "-o", output)
    assert len(read_rows(output)) >= 0.98 * 414


def spoiled(time_s, gap):
    traces = section(time_s)
    traces[gap] = with_noise(1e-3 * traces[gap], 100)
    return as_stack(traces, DT_S)


def test_a_gap_is_bridged_where_the_event_goes_on_at_its_dip():
    time_s = 0.25 + 0.0005 * X
    seismic, gap = spoiled(time_s, slice(70, 90)), (X >= 70) & (X < 90)
    assert np.isnan(tracked(seismic, 20, 260, bridge=0)[90:]).all()
    horizon = track_horizon(seismic, TrackSettings((20, 260)))
    assert horizon.times_on(seismic.geometry)[~gap] == pytest.approx(time_s[~gap], abs=DT_S)
    assert "carried over 1 gap" in horizon.warnings[0]


@pytest.mark.parametrize("throw_s", [0.02, 0.033, -0.05])
def test_a_fault_in_a_gap_is_not_bridged_but_offered_as_the_next_seed(qdesk, tmp_path, read_rows, throw_s):
    path = write_stack(tmp_path / "line.sgy", spoiled(0.3 + throw_s * (X >= 80), slice(70, 90)))
    message = qdesk("track", path, "--seed", "20,300", "-o", tmp_path / "a.csv")[2]
    assert len(read_rows(tmp_path / "a.csv")) < 75
    seed = re.search(r"go on at (\d+,\d+)", message)[1]
    qdesk("track", path, "--seed", seed, "--extend", tmp_path / "a.csv", "-o", tmp_path / "b.csv")
    times_ms = {int(row["cdp"]): float(row["time_ms"]) for row in read_rows(tmp_path / "b.csv")}
    assert [times_ms[1], times_ms[160]] == pytest.approx([300, 300 + 1e3 * throw_s], abs=3)


def test_a_strip_across_a_whole_cube_is_bridged():
    column = np.arange(6 * 50) % 50
    traces = section(0.3 + 0.0 * column)
    traces[(column >= 20) & (column < 30)] = 0
    times_s = tracked(as_stack(traces, DT_S, crosslines=50), 102, 204, 300)
    assert times_s[column >= 30] == pytest.approx(0.3, abs=0.002)


def test_one_seed_crosses_the_sleipner_line_alike_in_both_surveys(shared_data):
    base, monitor = (
        tracked(read_file(shared_data / f"seismic/sleipner_{year}.sgy"), 157, 456) for year in (1994, 2001)
    )
    assert np.mean(np.abs(base - monitor) < 0.008) > 0.95
