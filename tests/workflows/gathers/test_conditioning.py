"""Each trouble is planted in clean shots, and conditioning must give those back."""

from dataclasses import replace

import numpy as np
import pytest

from qdesk.core.conditioning.edits import Edit
from qdesk.core.errors import InputError
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.workflows.gathers.cmp_q import CMP_Q, CmpQSettings
from qdesk.workflows.gathers.conditioning import condition
from qdesk.workflows.gathers.conditioning_settings import ConditioningSettings
from qdesk.workflows.gathers.stack import STACK_GATHERS, StackSettings
from tests.synthetic.cmp_gathers import THREE
from tests.synthetic.raw_shots import RawShots

ALL = slice(None)
CLEAN = RawShots().gathers()


def conditioned(gathers, **settings):
    return condition(gathers, ConditioningSettings(**settings))


def misfit(samples, truth):
    return np.linalg.norm(samples - truth) / np.linalg.norm(truth)


def interval_inv_q(gathers):
    rows = CMP_Q.run({"gathers": gathers, "velocity": THREE.velocity_table()}, CmpQSettings(step=8)).intervals
    assert set(rows.number) == {1, 2}
    return [np.median(rows.inv_q[rows.number == number]) for number in (1, 2)]


@pytest.mark.parametrize("noise", [0, 0.01, 0.1])
def test_clean_gathers_are_left_as_they_are(noise):
    gathers = RawShots(noise=noise).gathers()
    traces = conditioned(gathers)
    assert np.array_equal(traces.read(ALL), gathers.samples) and traces.warnings == ()


def test_direct_waves_and_ground_roll_are_muted_and_reflections_are_not():
    traces = conditioned(RawShots(direct=8, ground_roll=5).gathers(), spreading=0)
    samples, (first_s, last_s) = traces.read(ALL), traces.clear_times_s(ALL)
    clear = (traces.times_s > first_s[:, None]) & (traces.times_s < last_s[:, None])
    assert misfit(samples * clear, CLEAN.samples * clear) < 0.05
    assert np.linalg.norm(CLEAN.samples * clear) > 0.75 * np.linalg.norm(CLEAN.samples)
    assert abs(samples).max() < 1.1 * abs(CLEAN.samples).max()


@pytest.mark.parametrize(("power", "direct"), [(1.0, 0), (2.0, 0), (0.5, 5)])
def test_spreading_is_told_from_absorption(power, direct):
    gathers = RawShots(spreading=power, direct=direct, noise=0.003).gathers()
    assert conditioned(gathers).conditioning.time_power == pytest.approx(power, abs=0.31)


def test_statics_flatten_the_hills_once():
    hilly = RawShots(relief_m=12, direct=3).gathers()
    settings = {"top_mute": "none", "spreading": 0, "datum_m": 1000, "station_spectra": False}
    traces = conditioned(hilly, **settings)
    assert traces.conditioning.replacement_m_s == pytest.approx(1900, rel=0.05)
    level = RawShots(direct=3).gathers()
    assert misfit(traces.read(ALL), level.samples) < 0.15 < 1 < misfit(hilly.samples, level.samples)
    shifted = conditioned(replace(level, geometry=hilly.geometry), **settings)
    assert shifted.conditioning.static_s is None and "applied already" in shifted.warnings[0]


def test_weak_shots_and_receivers_are_restored_and_a_pocket_is_kept():
    def pocket_s(source_m, receiver_m):
        return sum(0.006 * np.exp(-(((x_m - 2300) / 250) ** 2)) for x_m in (source_m, receiver_m))

    def weak_s(source_m, receiver_m):
        run = (source_m >= 3600) & (source_m <= 3960)
        return pocket_s(source_m, receiver_m) + 0.008 * ((source_m == 600) + run + 0.7 * (receiver_m == 1200))

    truth, weak = (RawShots(shots=90, noise=0.002, loss_s=each).gathers() for each in (pocket_s, weak_s))
    assert misfit(conditioned(truth).read(ALL), truth.samples) < 0.02
    hurt = abs(weak.samples - truth.samples).max(axis=1) > 0.01
    restored = conditioned(weak).read(ALL)
    assert (
        misfit(restored[hurt], truth.samples[hurt])
        < 0.15
        < 0.5
        < misfit(weak.samples[hurt], truth.samples[hurt])
    )


@pytest.mark.parametrize("size", [1.5, 8, 1000])
def test_spikes_and_bursts_do_not_reach_q(size):
    samples = CLEAN.samples.copy()
    samples[::24, 232] += size
    samples[301] += 0.5 * np.random.default_rng(1).standard_normal(samples.shape[1])
    traces = conditioned(replace(CLEAN, samples=samples))
    assert traces.conditioning.edits[301] == Edit.WILD
    assert misfit(traces.read(ALL)[::24], CLEAN.samples[::24]) < 0.1
    if size == 8:
        assert interval_inv_q(replace(CLEAN, samples=samples)) == pytest.approx([1 / 50, 1 / 90], rel=0.1)


def test_clipping_is_muted_and_the_q_below_it_is_right():
    layers = replace(THREE, strength=(3, -1, 1))
    whole = RawShots(layers, noise=0.003).gathers()
    clipped = replace(whole, samples=np.clip(whole.samples, -0.3, 0.3))
    result = CMP_Q.run({"gathers": clipped, "velocity": layers.velocity_table()}, CmpQSettings(step=8))
    assert any("are clipped" in each for each in result.warnings)
    assert result.intervals.top_s == pytest.approx(0.9, abs=0.02)
    assert np.median(result.intervals.inv_q) == pytest.approx(1 / 90, rel=0.12)
    for level in (0.05, 0.002):
        with pytest.raises(InputError, match="clipped"):
            interval_inv_q(replace(whole, samples=np.clip(whole.samples, -level, level)))


@pytest.mark.parametrize("direct", [0, 4])
def test_the_water_is_sounded_and_its_multiples_are_named(direct):
    sea = RawShots(replace(THREE, velocity_m_s=(1490, 2000, 2400)), direct=direct).gathers()
    traces = conditioned(sea)
    assert traces.water_depth_m == pytest.approx(1490 * 0.25, rel=0.03)
    assert "Multiples may lie below" in traces.warnings[-1]
    stated = replace(sea, geometry=replace(sea.geometry, water_depth_m=np.full(sea.trace_count, 380.0)))
    assert (conditioned(stated).water_depth_m == 380).all()
    assert conditioned(sea, water_depth=0).water_depth_m is None


@pytest.mark.parametrize("scale", [1e12, 1e-15, 1e30, 1e-30])
def test_q_from_raw_shots_is_right_at_any_scale(scale):
    raw = RawShots(direct=5, spreading=1, relief_m=8).gathers()
    assert interval_inv_q(replace(raw, samples=raw.samples * np.float32(scale))) == pytest.approx(
        [1 / 50, 1 / 90], rel=0.12
    )


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"top_mute": "100"}, "cannot be"),
        ({"inner_mute": "0:nan"}, "cannot be"),
        ({"top_mute": "0:9000"}, "leave nothing"),
        ({"kill": (10**9,)}, "cannot be killed"),
    ],
)
def test_bad_settings_are_explained(settings, cause):
    with pytest.raises(InputError, match=cause):
        conditioned(CLEAN, **settings)


def test_raw_shots_go_to_a_stack_by_command(qdesk, read_rows, tmp_path):
    raw, ready, picks, stack = (tmp_path / name for name in ("raw.sgy", "ready.sgy", "v.csv", "stack.sgy"))
    write_segy(RawShots(direct=5, spreading=1).gathers(), raw)
    assert qdesk("condition", raw, "--kill", "3", "-o", ready)[0] == 0
    once = read_file(ready)
    assert not once.read(ALL)[2].any() and np.array_equal(conditioned(once).read(ALL), once.read(ALL))
    assert qdesk("pick-velocity", raw, "--cmp", "40", "-o", picks)[0] == 0
    found = np.array([(row["time_ms"], row["vrms_m_s"]) for row in read_rows(picks)], float)
    assert found == pytest.approx(
        np.column_stack(list(THREE.velocity_table().columns.values()))[:3], rel=0.02
    )
    assert qdesk("stack", ready, "--velocity", picks, "-o", stack)[0] == 0
    trace = read_file(stack).read(ALL)[40]
    peaks = [at + np.argmax(abs(trace[at : at + 50])) for at in (100, 200, 300)]
    assert 0.004 * np.array(peaks) == pytest.approx(THREE.base_s, abs=0.012)
    assert list(np.sign(trace[peaks])) == list(THREE.strength)


def test_the_stack_keeps_a_reflection_s_amplitude():
    stack = STACK_GATHERS.run(
        {"gathers": CLEAN, "velocity": THREE.velocity_table()}, StackSettings(max_stretch=5)
    )
    assert stack.samples[40, 100:150].max() == pytest.approx(CLEAN.samples[1].max(), rel=0.1)


def test_field_records_get_the_steps_that_they_need(shared_data):
    land, sea = (
        conditioned(read_file(shared_data / "gathers" / name))
        for name in ("forge_line301.sgy", "viking_small.segy")
    )
    plan = land.conditioning
    assert plan.top_mute and plan.inner_mute and plan.static_s is not None and plan.water is None
    assert sea.conditioning.inner_mute is None and sea.conditioning.static_s is None
    assert np.median(sea.water_depth_m) == pytest.approx(360, abs=25)
