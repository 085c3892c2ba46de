import dataclasses
import pickle

import numpy as np
import pytest
import scipy

import qdesk as api
from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.core.shadows.result import ExcessVolume
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.shadows.shadows import SHADOWS, ShadowSettings
from tests.synthetic.shadow_lines import as_line, cube_of, layered_line, with_body

CENTRE, TOP_S, WIDTH, T_STAR_S = 130, 0.7, 50, 0.007
DISTANCE = np.abs(np.arange(320) - CENTRE)
HEADING = (
    "shadow,cdp,inline,crossline,x_m,y_m,top_ms,width_traces,"
    "excess_tstar_ms,excess_tstar_low_ms,excess_tstar_high_ms,flag"
)


def search(stack, horizon=None, **settings):
    return SHADOWS.run({"seismic": stack, "horizon": horizon}, ShadowSettings(**settings))


def changed(stack, samples):
    return dataclasses.replace(stack, samples=samples.astype(np.float32))


def assert_is_the_body(body, t_star_s=T_STAR_S, centre=CENTRE):
    assert abs(body.centre - centre) <= 6 and body.top_s == pytest.approx(TOP_S, abs=0.12)
    assert body.width_traces == pytest.approx(WIDTH, rel=0.25)
    assert body.t_star_s == pytest.approx(t_star_s, rel=0.25)
    assert body.interval_s[0] < t_star_s < body.interval_s[1] < 1.6 * t_star_s


@pytest.fixture(scope="module")
def clean():
    return layered_line(101, dip_ms=0.5, throw_ms=25)


@pytest.fixture(scope="module")
def lossy(clean):
    return with_body(clean, DISTANCE, TOP_S, WIDTH, 0.12, T_STAR_S)


def test_tuning_lenses_and_a_fault_are_not_listed(clean):
    assert search(clean).significant == ()


def test_a_lossy_layer_in_full_waves_is_found_at_its_size_through_noise():
    (body,) = search(layered_line(102, noise=0.25, body=(CENTRE, TOP_S, WIDTH, 0.12, 0.012))).significant
    assert_is_the_body(body, 0.012)


@pytest.mark.parametrize("scale", [1e-15, 1e12])
def test_scale_changes_nothing(lossy, scale):
    (one,), (other,) = (search(each).significant for each in (lossy, changed(lossy, scale * lossy.samples)))
    assert_is_the_body(one)
    assert (other.t_star_s, other.error_s) == pytest.approx((one.t_star_s, one.error_s), rel=1e-3)


def test_it_is_found_after_gain_control_and_among_dead_traces(lossy):
    samples = lossy.samples / np.sqrt(scipy.ndimage.uniform_filter1d(lossy.samples**2, 125))
    samples[::17] = samples[230:240] = 0
    (body,) = search(changed(lossy, samples)).significant
    assert_is_the_body(body)


def test_dimming_alone_is_not_loss(clean):
    gain = 1 - 0.5 * np.outer(DISTANCE < WIDTH / 2, clean.times_s > TOP_S)
    assert search(changed(clean, clean.samples * gain)).significant == ()


def test_a_dull_package_that_does_not_persist_is_not_loss(clean, lossy):
    within = (clean.times_s > TOP_S) & (clean.times_s < TOP_S + 0.35)
    assert search(changed(clean, np.where(within, lossy.samples, clean.samples))).significant == ()


@pytest.mark.parametrize(
    ("distance", "top_s", "words"),
    [(DISTANCE, -1.0, "starts at the top"), (np.arange(320), TOP_S, "edge of the data")],
)
def test_what_cannot_be_told_is_flagged(clean, distance, top_s, words):
    found = search(with_body(clean, distance, top_s, 70, 0.12, 0.01))
    assert found.significant == () and words in found.bodies[0].flag


def test_echoes_stacked_out_of_step_are_not_called_loss(clean):
    blurred = 0.65 * clean.samples + 0.35 * np.roll(clean.samples, 3, axis=1)
    under = np.outer(DISTANCE < WIDTH / 2, clean.times_s > TOP_S)
    found = search(changed(clean, np.where(under, blurred, clean.samples)))
    assert found.significant == ()


def test_noise_of_low_frequency_is_not_called_loss(clean):
    rumble = scipy.ndimage.gaussian_filter1d(np.random.default_rng(0).standard_normal(clean.samples.shape), 3)
    rumble *= 4.5 * clean.samples[:, 250:].std() * np.outer(DISTANCE < WIDTH / 2, clean.times_s > TOP_S)
    found = search(changed(clean, clean.samples + rumble))
    assert found.significant == () and "noisier" in found.bodies[0].flag


def test_two_bodies_are_listed_once_each(lossy):
    found = search(with_body(lossy, np.abs(np.arange(320) - 245), TOP_S, WIDTH, 0.12, 0.01))
    left, right = sorted(found.significant, key=lambda body: body.centre)
    assert_is_the_body(left)
    assert_is_the_body(right, 0.01, 245)


@pytest.mark.parametrize("by_horizon", [False, True])
def test_the_top_follows_folded_beds(clean, by_horizon):
    sag = np.rint(20 * np.cos(np.arange(320) / 25)).astype(int)
    flat = with_body(clean, DISTANCE, TOP_S, WIDTH, 0.12, T_STAR_S)
    folded = changed(
        flat, np.array([np.roll(trace, by) for trace, by in zip(flat.samples, sag, strict=True)])
    )
    horizon = Horizon(1 + 0.004 * sag, cdp=folded.geometry.cdp) if by_horizon else None
    (body,) = search(folded, horizon).significant
    assert body.interval_s[0] < T_STAR_S < body.interval_s[1]
    assert np.corrcoef(body.tops_s, sag[body.traces])[0, 1] > 0.95


def test_a_cube_gives_a_round_body_a_map_and_the_same_answer_on_any_threads(clean):
    cube = cube_of(as_line(clean.samples[:200, :400]), 80)
    distance = np.hypot(cube.geometry.inline - 140, (cube.geometry.crossline - 420) / 2)
    cube = with_body(cube, distance, 0.6, 32, 0.12, T_STAR_S)
    found, again = (search(cube, execution=Execution(jobs)) for jobs in (1, 3))
    (body,) = found.significant
    assert distance[body.centre] <= 3 and body.width_traces == pytest.approx(32, rel=0.15)
    assert body.t_star_s == again.bodies[0].t_star_s == pytest.approx(T_STAR_S, rel=0.2)
    excess_ms = found.maps()[0].values
    assert excess_ms[distance < 10].min() > 5 and excess_ms[distance > 26].max() < 0.5


def test_a_survey_too_large_for_its_cells_gets_wider_bins_and_says_so(lossy, monkeypatch):
    monkeypatch.setattr("qdesk.core.shadows.bins.MOST_CELLS", 1700)
    found = search(lossy)
    assert found.t_star_s.size <= 1700 and "averaged 6 at a time" in found.warnings[0]
    assert_is_the_body(*found.significant)


def test_the_volume_holds_the_excess_beneath_the_body_only(lossy):
    volume = pickle.loads(pickle.dumps(ExcessVolume(search(lossy)))).read(slice(None))
    assert volume[DISTANCE < 15, 250:450].mean() == pytest.approx(7, rel=0.25)
    assert abs(volume[DISTANCE < 15, :140].mean()) < 1 and np.abs(volume[DISTANCE > 45]).mean() < 1


def test_the_command_writes_its_columns_and_only_those_where_there_is_nothing(qdesk, tmp_path, clean, lossy):
    write_segy(lossy, tmp_path / "gas.sgy")
    write_segy(as_line(np.tile(clean.samples[0], (100, 1))), tmp_path / "flat.sgy")
    code, _, said = qdesk("shadows", tmp_path / "gas.sgy", "--thickness", 140, "-o", tmp_path / "gas.csv")
    rows = api.read(tmp_path / "gas.csv")
    assert code == 0 and "Shadow 1 at CDP" in said
    assert rows["q"][0] == pytest.approx(140 / rows["excess_tstar_ms"][0])
    assert qdesk("shadows", tmp_path / "flat.sgy", "-o", tmp_path / "flat.csv")[0] == 0
    (heading,) = (tmp_path / "flat.csv").read_text().splitlines()
    assert heading.startswith(HEADING)


@pytest.mark.parametrize(
    ("samples", "words"),
    [(np.s_[:, :60], "240 ms long"), (np.s_[:8], "side by side"), (np.s_[:1], "side by side")],
)
def test_too_little_data_is_refused_in_words(clean, samples, words):
    with pytest.raises(InputError, match=words):
        search(as_line(clean.samples[samples]))


def test_noise_lists_nothing_and_says_why():
    found = search(as_line(np.random.default_rng(0).standard_normal((200, 400))))
    assert found.significant == () and "not alike" in found.warnings[0]


@pytest.mark.parametrize("name", ["penobscot_xl1155", "volve_line", "f3_il362"])
def test_a_body_planted_in_a_field_line_is_found(shared_data, name):
    line = read_file(shared_data / "seismic" / f"{name}.sgy")
    line = as_line(line.read(slice(None)), line.dt_s)
    found = search(with_body(line, np.abs(np.arange(line.trace_count) - 160), TOP_S, WIDTH, 0.12, T_STAR_S))
    assert_is_the_body(found.significant[0], centre=160)
