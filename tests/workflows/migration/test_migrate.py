"""Migration of gathers from closed-form rays, whose reflectors' depths and amplitudes are known."""

from dataclasses import replace

import numpy as np
import pytest
import scipy

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.data.table import Table
from qdesk.core.errors import Cancelled, InputError
from qdesk.core.gathers.moveout import apply_nmo
from qdesk.core.progress import Progress
from qdesk.core.qmodel.model import QModel
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.io.tables import write_table
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.migration.migrate import MIGRATE
from qdesk.workflows.migration.settings import MigrationSettings
from tests.local_cluster import local_cluster
from tests.synthetic.gas_pockets import Pocket, Reflector, Survey
from tests.synthetic.pocket_scores import peaks

LOSSLESS = Survey(
    (),
    (Reflector(400, 1), Reflector(700, -1, 0.2)),
    np.inf,
    length_m=2000,
    offsets_m=tuple(range(100, 801, 100)),
    record_s=1.4,
    noise=0,
)
MIDDLE = slice(30, 50)


def run(survey, gathers=None, q_model=None, **settings):
    data = {"gathers": gathers or survey.gathers(), "velocity": survey.velocity_table(), "q_model": q_model}
    return MIGRATE.run(data, MigrationSettings(**settings))


def true_model(survey, step_m=25):
    along = np.arange(0, survey.length_m + 1, step_m)
    x, y, z = np.meshgrid(along, np.arange(0, survey.width_m + 1, step_m), np.arange(10, 1200, 20.0))
    east_m, north_m = survey.to_world(x.ravel(), y.ravel())
    return Table(
        {"x_m": east_m, "y_m": north_m, "depth_m": z.ravel(), "inv_q": survey.inv_q(x, y, z).ravel()}
    )


@pytest.fixture(scope="module")
def lossless():
    gathers = LOSSLESS.gathers()
    return gathers, run(LOSSLESS, gathers)


def test_reflectors_keep_their_depth_polarity_and_amplitude(lossless):
    image = lossless[1].image
    for reflector in LOSSLESS.reflectors:
        error_m, amplitude = peaks(image, reflector.depth_m + reflector.slope_x * image.geometry.x_m)
        assert abs(error_m[MIDDLE]).max() < 2
        assert amplitude[MIDDLE] == pytest.approx(reflector.strength, rel=0.15)


def test_image_gathers_are_flat_only_with_the_right_velocity(lossless):
    gathers, right = lossless
    wrong = run(replace(LOSSLESS, v0_m_s=1700), gathers)
    spreads_m = []
    for result in (right, wrong):
        own = (result.gathers.geometry.cdp == 41) & (result.gathers.geometry.offset_m <= 700)
        error_m, _ = peaks(replace(result.gathers, samples=result.gathers.samples[own]), 390)
        spreads_m.append(np.ptp(error_m))
    assert spreads_m[0] < 1.5 and spreads_m[1] > 8
    assert list(right.gathers.geometry.offset_m[:8]) == list(LOSSLESS.offsets_m)


@pytest.mark.parametrize(("q", "reference_hz"), [(60, None), (100, 12_500)])
def test_constant_q_gives_back_the_lossless_wavelet(lossless, q, reference_hz):
    lossy = replace(LOSSLESS, background_q=q, reference_hz=reference_hz or 125)
    result = run(
        lossy,
        q_model=QModel.constant(q),
        compare=True,
        max_gain_db=60,
        reference_hz=reference_hz,
        depth_step_m=lossless[1].image.axis.step,
        max_frequency_hz=90,
    )
    truth = lossless[1].image.samples[MIDDLE].ravel()
    assert np.corrcoef(result.image.samples[MIDDLE].ravel(), truth)[0, 1] > 0.99
    assert np.corrcoef(result.without_q.samples[MIDDLE].ravel(), truth)[0, 1] < 0.9


def test_the_shadow_of_a_pocket_is_lifted_on_a_turned_line():
    survey = replace(
        LOSSLESS,
        pockets=(Pocket(1000, 450),),
        reflectors=(Reflector(200), Reflector(800)),
        background_q=120,
        noise=0.02,
        origin_m=(500_000, 6_200_000),
        azimuth_deg=125,
    )
    result = run(survey, q_model=true_model(survey), compare=True)
    under, beside = slice(37, 44), np.r_[14:20, 61:67]
    error_m, amplitude = peaks(result.image, 800)
    assert amplitude[under].mean() == pytest.approx(amplitude[beside].mean(), rel=0.1)
    assert abs(error_m[under]).max() < 3
    _, shaded = peaks(result.without_q, 800)
    assert shaded[under].mean() < 0.6 * shaded[beside].mean()
    assert np.allclose(result.without_q.samples, run(survey).image.samples, atol=1e-4)


def test_a_3d_survey_images_a_plane_that_dips_both_ways_under_a_pocket():
    plane = Reflector(380, 1, 0.08, -0.06)
    survey = Survey(
        (Pocket(400, 110, 400, 100, y_m=400),),
        (plane,),
        100,
        length_m=800,
        width_m=800,
        offsets_m=(100, 200),
        record_s=0.7,
        peak_hz=22,
        noise=0,
        azimuth_deg=20,
    )
    result = run(survey, q_model=true_model(survey), compare=True, aperture_m=350, max_depth_m=500)
    x_m, y_m = survey.to_local(result.image.geometry.x_m, result.image.geometry.y_m)
    depth_m = plane.depth_m + plane.slope_x * x_m + plane.slope_y * y_m
    away_m = np.maximum(abs(x_m - 400), abs(y_m - 400))
    under, beside = away_m < 110, abs(away_m - 275) < 10
    error_m, amplitude = peaks(result.image, depth_m)
    assert result.image.geometry.layout == "cube"
    assert abs(error_m[away_m < 230]).max() < 3
    # The shadow's own edge diffracts, so the fair measure is the same earth without the pocket.
    clear = run(replace(survey, pockets=()), q_model=QModel.constant(100), aperture_m=350, max_depth_m=500)
    assert amplitude[under].mean() == pytest.approx(peaks(clear.image, depth_m)[1][under].mean(), rel=0.1)
    lossless = run(replace(survey, pockets=(), background_q=np.inf), aperture_m=350, max_depth_m=500)
    assert peaks(lossless.image, depth_m)[1][under] == pytest.approx(1, rel=0.05)
    _, shaded = peaks(result.without_q, depth_m)
    assert shaded[under].mean() < 0.75 * shaded[beside].mean()


def test_a_diffraction_collapses_where_velocity_varies_sideways():
    """`v = v0 + g x` has the travel time `arccosh(1 + g² r² / (2 v1 v2)) / g`."""
    midpoint_m, offset_m = (a.ravel() for a in np.meshgrid(np.arange(0, 2001, 12.5), (0.0, 300.0)))

    def time_s(x_m):
        ends = (2000 + 0.5 * x_m) * (2000 + 0.5 * 1100)
        return np.arccosh(1 + 0.25 * ((x_m - 1100) ** 2 + 600**2) / (2 * ends)) / 0.5

    axis = SampleAxis(0.1, 0.002, 600)
    arrival_s = time_s(midpoint_m - offset_m / 2) + time_s(midpoint_m + offset_m / 2)
    phase = (np.pi * 30 * (axis.values() - arrival_s[:, None])) ** 2
    geometry = Geometry("gathers", np.rint(midpoint_m / 12.5).astype(int), x_m=midpoint_m, offset_m=offset_m)
    gathers = ArraySeismic((1 - 2 * phase) * np.exp(-phase), axis, geometry)
    x_m = np.array([-500.0, 2500])
    velocity = Table({"x_m": x_m, "top_m": 0 * x_m, "velocity_m_s": 2000 + 0.5 * x_m})
    image = MIGRATE.run({"gathers": gathers, "velocity": velocity}, MigrationSettings()).image
    envelope = abs(scipy.signal.hilbert(image.samples))
    column, sample = np.unravel_index(envelope.argmax(), envelope.shape)
    assert image.geometry.x_m[column] == 1100
    assert image.axis.values()[sample] == pytest.approx(600, abs=5)
    assert envelope[abs(image.geometry.x_m - 1100) > 100].max() < 0.15 * envelope.max()


def test_anti_aliasing_quietens_the_image_above_a_coarsely_sampled_reflector():
    survey = replace(LOSSLESS, reflectors=(Reflector(800),), cmp_step_m=50, length_m=4000, offsets_m=(100,))
    images = [run(survey, anti_alias=each, aperture_m=1500).image for each in (0, 1)]
    noise = [each.samples[MIDDLE, each.axis.values() < 700].std() for each in images]
    assert noise[1] < 0.2 * noise[0]


def test_nmo_is_noticed_and_undone(lossless):
    gathers, expected = lossless
    rms_m_s = VELOCITY.convert(LOSSLESS.velocity_table()).rms_m_s(gathers.geometry, gathers.times_s)
    flat = replace(
        gathers, samples=apply_nmo(gathers.samples, gathers.axis, gathers.geometry.offset_m, rms_m_s)
    )
    result = run(LOSSLESS, flat, depth_step_m=expected.image.axis.step)
    assert any("NMO" in warning for warning in result.warnings) and not expected.warnings
    assert abs(result.image.samples - expected.image.samples).max() < 0.05


def test_trace_order_and_a_cluster_do_not_change_the_image(lossless):
    gathers = lossless[0]
    order = np.random.default_rng(1).permutation(gathers.trace_count)
    shuffled = ArraySeismic(gathers.samples[order], gathers.axis, gathers.geometry.take(order))
    options = {"q_model": QModel.constant(80), "max_frequency_hz": 80}
    with local_cluster(workers=1) as cluster:
        remote = run(LOSSLESS, shuffled, execution=Execution(scheduler=cluster.scheduler_address), **options)
    assert np.allclose(remote.image.samples, run(LOSSLESS, gathers, **options).image.samples, atol=2e-3)


def test_gathers_without_coordinates_need_their_spacing(lossless):
    gathers, expected = lossless
    bare = replace(
        gathers, geometry=Geometry("gathers", gathers.geometry.cdp, offset_m=gathers.geometry.offset_m)
    )
    with pytest.raises(InputError, match="--cmp-spacing"):
        run(LOSSLESS, bare)
    assert np.allclose(run(LOSSLESS, bare, cmp_spacing_m=25).image.samples, expected.image.samples, atol=1e-3)


def test_bad_input_is_explained(lossless):
    gathers = lossless[0]
    stack = replace(gathers, geometry=Geometry("line", np.arange(gathers.trace_count)))
    with pytest.raises(InputError, match="no offsets"):
        run(LOSSLESS, stack)
    with pytest.raises(InputError, match="at least 5"):
        run(replace(LOSSLESS, length_m=25))
    with pytest.raises(InputError, match="Q model does not cover"):
        run(LOSSLESS, gathers, true_model(replace(LOSSLESS, origin_m=(50_000, 0), background_q=50)))
    with pytest.raises(InputError, match="all zero"):
        run(LOSSLESS, replace(gathers, samples=0 * gathers.samples))
    shallow = Table({"depth_m": np.array([0.0, 2]), "velocity_m_s": np.array([1800.0, 2800])})
    with pytest.raises(InputError, match="velocity model does not cover"):
        MIGRATE.run({"gathers": gathers, "velocity": shallow}, MigrationSettings())


def test_cancel_stops_it(lossless):
    seen = []
    progress = Progress(lambda fraction, step: seen.append(fraction), lambda: bool(seen) and seen[-1] > 0.2)
    with pytest.raises(Cancelled):
        MIGRATE.run(
            {"gathers": lossless[0], "velocity": LOSSLESS.velocity_table()}, MigrationSettings(), progress
        )
    assert max(seen) < 0.5


def test_the_command_writes_image_gathers_and_comparison(lossless, qdesk, tmp_path):
    gathers, expected = lossless
    write_segy(gathers, tmp_path / "in.sgy")
    write_table(LOSSLESS.velocity_table(), tmp_path / "v.csv")
    (tmp_path / "q.csv").write_text("top_ms,q\n0,100\n")
    words = ("migrate", tmp_path / "in.sgy", "--velocity", tmp_path / "v.csv", "-o", tmp_path / "image.sgy")
    code, _, message = qdesk(*words, "--gathers", tmp_path / "in.sgy")
    assert code == 2 and "never replaces" in message and not (tmp_path / "image.sgy").exists()
    assert (
        qdesk(*words, "--q-model", tmp_path / "q.csv", "--compare", "--gathers", tmp_path / "cig.sgy")[0] == 0
    )
    image, plain, cig = (read_file(tmp_path / f"{name}.sgy") for name in ("image", "image-without-q", "cig"))
    assert image.axis == plain.axis == cig.axis == expected.image.axis
    assert np.allclose(plain.read(slice(None)), expected.image.samples, atol=1e-3)
    assert image.read(MIDDLE).std() > 1.5 * plain.read(MIDDLE).std()
    assert cig.geometry.layout == "gathers" and list(cig.geometry.offset_m[:8]) == list(LOSSLESS.offsets_m)


def test_a_q_model_whose_times_miss_the_data_is_refused_or_doubted():
    def model(*top_ms):
        return Table({"top_ms": np.array(top_ms), "q": np.full(len(top_ms), 60.0)})

    with pytest.raises(InputError, match="starts at 5000 ms"):
        run(LOSSLESS, q_model=model(5000.0, 6000.0))
    assert any("in seconds, not ms" in each for each in run(LOSSLESS, q_model=model(0, 0.5, 1.2)).warnings)
