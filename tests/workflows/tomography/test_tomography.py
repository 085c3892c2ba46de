import dataclasses
from functools import cache

import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import ArraySeismic, SampleAxis
from qdesk.core.data.table import Table
from qdesk.core.errors import Cancelled, InputError
from qdesk.core.progress import Progress
from qdesk.io.reading import read_file
from qdesk.workflows.compensation.kinds import as_q_model
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.migration.migrate import MIGRATE
from qdesk.workflows.migration.settings import MigrationSettings
from qdesk.workflows.tomography.settings import PickingSettings, TomographySettings
from qdesk.workflows.tomography.workflow import TOMOGRAPHY
from tests.local_cluster import local_cluster
from tests.synthetic.gas_pockets import DIPPING, FLAT, SHORT_LINE, Pocket, Reflector, Survey
from tests.synthetic.pocket_scores import score, score_waves, shadows
from tests.synthetic.wave_lines import Body, WaveLine

gathers_of = cache(Survey.gathers)


def run(survey, gathers=None, velocity=None, seabed=None, **settings):
    data = {"gathers": gathers or gathers_of(survey), "velocity": velocity or survey.velocity_table()}
    return TOMOGRAPHY.run(data | {"seabed": seabed}, TomographySettings(**settings))


def assert_recovers(survey, result):
    found = score(survey, result.table().columns, result.anomaly_table().columns)
    assert (found.found, found.false) == (len(survey.pockets), 0)
    assert all(0.6 <= share <= 1.2 for share in found.recovered)
    assert found.background == pytest.approx(1, abs=0.2)


def short_line(**changes):
    return dataclasses.replace(SHORT_LINE, **changes)


def changed(gathers, **columns):
    return dataclasses.replace(gathers, geometry=dataclasses.replace(gathers.geometry, **columns))


@pytest.fixture(scope="module")
def plain():
    return run(SHORT_LINE, checkerboard=True)


@pytest.mark.parametrize(
    "survey", [Survey(seed=11), Survey(reflectors=DIPPING, seed=12)], ids=["flat", "dipping"]
)
def test_five_pockets_are_found_unaided(survey):
    result = run(survey)
    assert_recovers(survey, result)
    assert result.background.low < 1 / 120 < result.background.high
    assert result.source_peak_hz == pytest.approx(30, rel=0.06)
    assert result.warnings == ()

    data = {"gathers": gathers_of(survey), "velocity": survey.velocity_table(), "q_model": result}
    migration = MIGRATE.run(data, MigrationSettings(compare=True, max_depth_m=1400))
    under_all = survey.reflectors[3]
    lifted, depth_error_m = shadows(survey, migration.image, under_all)
    # A pocket's blurred floor can reach past a reflector just beneath it, which leaves that one the dimmest.
    assert np.sort(lifted)[1:] == pytest.approx(1, abs=0.15) and lifted.min() > 0.8
    assert depth_error_m < 4
    assert np.ptp(shadows(survey, migration.without_q, under_all)[0]) > 0.3


def test_a_pocket_is_found_in_a_turned_3d_survey():
    survey = short_line(
        pockets=(Pocket(450, 450, y_m=600),),
        length_m=1100,
        width_m=1000,
        cmp_step_m=50,
        offsets_m=tuple(range(100, 1201, 100)),
        origin_m=(5e5, 6e6),
        azimuth_deg=-20,
    )
    result = run(survey, survey.gathers())
    assert_recovers(survey, result)
    assert result.anomalies[0].size_m[:2] == pytest.approx((400, 400), abs=120)


def test_both_pockets_of_a_wave_equation_line_are_found_and_the_slow_body_is_not(shared_data):
    line = WaveLine((Body(1300, 400, 500, 140, 15), Body(3200, 600, 600, 160, 20, 0.08)))
    names = "wave_line.sgy", "wave_line_velocity.csv"
    pockets, false = score_waves(
        line, run(None, *(read_file(shared_data / "gathers" / each) for each in names)), 1e4
    )
    assert false == 0
    assert all(each.listed and each.holds_tstar and each.holds_q for each in pockets)
    assert [each.model_share for each in pockets] == pytest.approx([1, 1], abs=0.25)


def test_a_pocket_between_two_stretches_is_listed_once_with_spreading_left_in(monkeypatch):
    monkeypatch.setattr("qdesk.workflows.tomography.stretches.STRETCH_WAVELENGTHS", 15)
    survey = short_line(pockets=(Pocket(1000, 450),), spreading=True, noise=0.02)
    result = run(survey)
    assert_recovers(survey, result)
    assert result.conditioning.time_power > 0.5
    contrasts = result.contrast_table().columns
    under = (
        (abs(contrasts["x_m"] - 1000) < 100)
        & (contrasts["offset_m"] < 300)
        & (contrasts["stack_time_ms"] > 650)
    )
    assert np.nanmedian(contrasts["excess_tstar_ms"][under]) == pytest.approx(10.4, rel=0.15)


def test_a_survey_without_pockets_reports_none():
    survey = short_line(pockets=(), background_q=60, wavelet="minimum")
    assert_recovers(survey, run(survey))


def test_tuning_of_wedges_is_no_pocket_and_is_warned_of():
    random = np.random.default_rng(5)
    beds = zip(
        random.uniform(200, 1300, 22), random.laplace(size=22), random.normal(0, 0.01, 22), strict=True
    )
    result = run(short_line(pockets=(), reflectors=tuple(Reflector(*bed) for bed in beds), noise=0.02))
    assert result.anomalies == ()
    assert result.background.low < 1 / 120 < result.background.high
    assert any("thin beds" in warning for warning in result.warnings)


def test_velocity_may_vary_sideways_on_a_line_in_any_direction():
    survey = short_line(
        gradient_x=0.12, v0_m_s=1600, origin_m=(4e5, 7e6), azimuth_deg=130, wavelet="gaussian"
    )
    assert_recovers(survey, run(survey))


@pytest.mark.parametrize(("axis", "kind"), [(None, "nmo"), (SampleAxis(0.0, 8.0, 180, "depth"), "migrated")])
def test_stretch_is_recognised_and_removed(axis, kind):
    result = run(SHORT_LINE, SHORT_LINE.flattened(gathers_of(SHORT_LINE), axis))
    assert result.gather_type == kind
    assert_recovers(SHORT_LINE, result)


def test_shuffled_dead_noisy_and_humming_traces_do_no_harm():
    gathers, random = gathers_of(SHORT_LINE), np.random.default_rng(1)
    count = gathers.trace_count
    samples = gathers.samples + 0.05 * np.sin(
        2 * np.pi * 50 * gathers.times_s + random.uniform(0, 7, (count, 1))
    )
    samples *= np.exp(random.normal(0, 0.3, (count, 1))) * (random.random((count, 1)) > 0.08)
    samples[random.integers(count, size=25)] = random.normal(0, 3, (25, samples.shape[1]))
    order = random.permutation(count)
    result = run(SHORT_LINE, ArraySeismic(1e14 * samples[order], gathers.axis, gathers.geometry.take(order)))
    assert_recovers(SHORT_LINE, result)
    assert any("hum" in warning for warning in result.warnings)


def test_spikes_and_clipping_change_neither_the_pocket_nor_the_background():
    gathers, random = gathers_of(SHORT_LINE), np.random.default_rng(2)
    samples = np.clip(gathers.samples, -0.5, 0.5)
    samples[::240, random.integers(150, 350)] = 30
    result = run(SHORT_LINE, dataclasses.replace(gathers, samples=samples))
    assert_recovers(SHORT_LINE, result)
    assert result.background.low < 1 / 120 < result.background.high


def test_picks_give_the_loss_from_the_source(plain):
    picks, facets = plain.picks, plain.stack.facets
    on_last = np.abs(facets.point_m[picks.event, 2] - FLAT[4].depth_m) < 20
    middle, half = (
        np.c_[each[on_last], np.zeros(on_last.sum())] for each in (picks.midpoint_m, picks.half_offset_m)
    )
    error_s = picks.t_star_s[on_last] - SHORT_LINE.arrivals(FLAT[4], middle - half, middle + half)[1]
    assert on_last.sum() > 200
    assert abs(error_s.mean()) < 0.0007
    assert np.std(error_s / picks.error_s[on_last]) == pytest.approx(1, abs=0.3)


def test_cells_without_rays_are_unknown_but_the_volume_is_filled(plain):
    table = plain.table()
    assert (table.numbers("coverage") == 0).any()
    assert np.array_equal(np.isnan(table.numbers("inv_q")), table.numbers("coverage") == 0)
    assert np.nanmin(plain.inv_q) >= 0
    assert plain.volume().samples.min() > 0


def test_the_checkerboard_comes_back_best_where_rays_cross(plain):
    depth_m = plain.cells.nodes_m()[2]
    shallow, deep = (
        plain.checkerboard.correlation((depth_m > top) & (depth_m < top + 350)) for top in (200, 950)
    )
    assert shallow > 0.8
    assert deep < shallow


def test_the_result_serves_as_a_q_model(plain):
    gathers = gathers_of(SHORT_LINE)
    traces = [np.argmin(np.abs(gathers.geometry.x_m - x_m)) for x_m in (900, 1700)]
    under, beside = (
        as_q_model(plain).at(gathers.geometry.take(np.array(traces))).t_star_s(np.array([1.0]))[:, 0]
    )
    assert beside == pytest.approx(1 / 120, rel=0.15)
    assert under - beside == pytest.approx(2 * 180 / 2025 * (1 / 15 - 1 / 120), rel=0.15)


def test_water_is_held_lossless_under_a_seabed():
    survey = short_line(water_m=250)
    seabed = Horizon(np.full(3, 4 * np.log(1 + 125 / 1800)), cdp=np.array([1, 40, 80]))
    result = run(survey, seabed=seabed)
    assert_recovers(survey, result)
    assert np.array_equal(result.water, result.cells.nodes_m()[2] < 250)
    assert not result.inv_q[result.water].any()


def test_excluded_picks_are_left_out_and_numbers_can_place_the_gathers():
    gathers = changed(gathers_of(SHORT_LINE), x_m=None, y_m=None)
    with pytest.raises(InputError, match="--cmp-spacing"):
        run(SHORT_LINE, gathers)
    result = run(
        SHORT_LINE, gathers, picking=PickingSettings(cmp_spacing=25), exclude=("1400:1800:900:1100",)
    )
    assert_recovers(SHORT_LINE, result)
    picks = result.pick_table().columns
    inside = (abs(picks["x_m"] - 1600) < 180) & (abs(picks["stack_time_ms"] - 1000) < 100)
    assert set(picks["flag"][inside]) == {"left out"}
    assert np.mean(picks["flag"][~inside] == "") > 0.97


def test_wrong_velocities_are_warned_of():
    velocity = short_line(v0_m_s=2050, gradient=0.57).velocity_table()
    assert any("too fast" in warning for warning in run(SHORT_LINE, velocity=velocity).warnings)


def test_a_cluster_gives_the_same_model(plain):
    with local_cluster(workers=1) as cluster:
        result = run(SHORT_LINE, execution=Execution(scheduler=cluster.scheduler_address))
    assert result.filled_inv_q == pytest.approx(plain.filled_inv_q, abs=1e-3)


def test_unusable_input_is_explained():
    gathers = gathers_of(SHORT_LINE)
    noise = dataclasses.replace(gathers, samples=np.random.default_rng(0).normal(size=gathers.samples.shape))
    few = ArraySeismic(gathers.samples[:64], gathers.axis, gathers.geometry.take(slice(64)))
    elsewhere = Table(
        {"x_m": np.array([9e4, 9.1e4]), "depth_m": np.zeros(2), "velocity_m_s": np.array([2000.0, 2100])}
    )
    for arguments, message in (
        ({"gathers": changed(gathers, offset_m=None, source_x_m=None)}, "no offsets"),
        ({"gathers": noise}, "No reflections"),
        ({"gathers": few}, "at least 8 CMP"),
        ({"velocity": elsewhere}, "does not cover"),
        ({"exclude": ("5:1:0:9",)}, "FROM:TO:TOP:BASE"),
        ({"picking": PickingSettings(window=10)}, "--window"),
        ({"picking": PickingSettings(cell_width=25, cell_height=0.01)}, "larger cells"),
        ({"water_depth": 5000}, "in the water"),
    ):
        with pytest.raises(InputError, match=message):
            run(SHORT_LINE, **arguments)


def test_cancel_stops_the_inversion():
    steps = []
    progress = Progress(lambda fraction, step: steps.append(step), lambda: "Inverting" in steps)
    data = {"gathers": gathers_of(SHORT_LINE), "velocity": SHORT_LINE.velocity_table()}
    with pytest.raises(Cancelled):
        TOMOGRAPHY.run(data, TomographySettings(), progress)
    assert steps.count("Inverting") == 1


def test_a_pocket_is_flagged_only_if_each_place_has_one_offset(plain):
    gathers = short_line(offsets_m=tuple(range(400, 1601, 20)), noise=0.02).gathers()
    geometry = gathers.geometry
    # As in a few shots from one end, the offset follows the position.
    rows = np.flatnonzero(np.abs(geometry.offset_m - (1600 - 0.6 * geometry.x_m)) < 40)
    result = run(SHORT_LINE, ArraySeismic(gathers.samples[rows], gathers.axis, geometry.take(rows)))
    assert {"one offset" in each.flag for each in result.anomalies} == {True}
    assert [each.flag for each in plain.anomalies] == [""]


@pytest.mark.parametrize(
    ("first_ms", "vrms_m_s"), [(500.0, [1490.0, 1780, 2200]), (0.0, [1500.0, 1700, 2000])]
)
def test_four_field_shots_give_no_pocket_and_no_loss_in_the_sea(shared_data, first_ms, vrms_m_s):
    gathers = read_file(shared_data / "gathers/viking_small.segy")
    velocity = Table({"time_ms": np.array([first_ms, 1250, 2250]), "vrms_m_s": np.array(vrms_m_s)})
    result = run(None, gathers, velocity)
    assert result.anomalies == ()
    assert not result.filled_inv_q[result.cells.nodes_m()[2] < 340].any()
    assert "could not reveal a usual pocket" in result.reach
