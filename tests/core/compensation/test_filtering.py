import numpy as np
import pytest

from qdesk.core.compensation.filtering import apply_q_filter
from qdesk.core.compensation.response import QFilter
from qdesk.core.qmodel.model import QModel
from tests.synthetic.attenuated import THESIS_EVENTS_S, THESIS_MODELS, THESIS_TOPS_S, events, likeness

DT_S, COUNT = 0.002, 1400
TIMES_S = DT_S * np.arange(COUNT)


def noise(traces, count=COUNT, seed=0):
    return np.random.default_rng(seed).standard_normal((traces, count)).astype(np.float32)


@pytest.mark.parametrize("q", THESIS_MODELS.values(), ids=THESIS_MODELS)
@pytest.mark.parametrize(
    ("peak_hz", "gain_db", "reference_hz"), [(30, 60, None), (18, 40, 25.0), (30, 100, None)]
)
def test_the_thesis_models_are_restored_wherever_the_loss_is_within_the_limit(
    q, peak_hz, gain_db, reference_hz
):
    true_s = np.cumsum(0.3 / np.array(q))
    recorded = events(THESIS_EVENTS_S, true_s, DT_S, COUNT, peak_hz, reference_hz=reference_hz)
    wanted = events(THESIS_EVENTS_S, 0, DT_S, COUNT, peak_hz)
    t_star_s = QModel.layered(THESIS_TOPS_S, q).t_star_s(TIMES_S)
    restored = apply_q_filter(recorded[None], t_star_s, QFilter(DT_S, "both", gain_db, reference_hz))[0]
    within = 20 * np.log10(np.exp(np.pi * 2 * peak_hz * true_s)) <= gain_db
    assert within.sum() >= 2
    for time_s in THESIS_EVENTS_S[within]:
        correlation, amplitude = likeness(restored, wanted, time_s, DT_S)
        assert correlation >= 0.99
        assert amplitude == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(("dt_s", "length_s", "q"), [(0.00025, 1.0, 40), (0.001, 3.0, 90), (0.004, 10.0, 60)])
def test_it_equals_the_fourier_sum_at_every_output_time(dt_s, length_s, q):
    count, rng = round(length_s / dt_s), np.random.default_rng(1)
    given = events(rng.uniform(0.1, length_s, 200), 0, dt_s, count, sizes=rng.normal(size=200))
    times_s = dt_s * np.arange(count)
    hz = np.fft.rfftfreq(4 * count, dt_s)[1:]
    some = np.linspace(0, 0.85 * count, 60).astype(int)
    at_s, sigma_squared = times_s[some, None], 1 / (4 * 10**1.5 * (10**1.5 - 1))
    loss = np.exp(-np.pi * hz * at_s / q)
    turn = np.exp(2j * hz * at_s * (np.pi - np.log(hz / hz[-1]) / q))
    terms = (loss + sigma_squared) / (loss**2 + sigma_squared) * turn * np.fft.rfft(given, 4 * count)[1:]
    wanted = terms.real.sum(axis=1) / (2 * count)
    got = apply_q_filter(given[None], times_s / q, QFilter(dt_s))[0, some]
    assert np.std(got - wanted) < 0.01 * wanted.std()


def test_a_trace_that_ends_inside_a_reflection_does_not_ring():
    rng = np.random.default_rng(2)
    times_s = rng.uniform(0.1, 2.2, 150)
    whole = events(times_s, times_s / 80, DT_S, COUNT, sizes=rng.normal(size=150))[None]
    q_filter = QFilter(DT_S, max_gain_db=60)
    wanted = apply_q_filter(whole, TIMES_S / 80, q_filter)[:, :600]
    assert np.std(apply_q_filter(whole[:, :600], TIMES_S[:600] / 80, q_filter) - wanted) < 0.02 * wanted.std()


def test_it_equals_the_thesis_scheme_of_one_layer_after_another():
    q, gain_db = [150, 120, 100, 80, 60], 80
    hz = np.fft.rfftfreq(4 * COUNT, DT_S)[1:]
    recorded = events(THESIS_EVENTS_S[:5], np.cumsum(0.3 / np.array(q)), DT_S, COUNT, 25)
    carried, stepped = np.ones(len(hz), complex), np.zeros(COUNT)
    for layer_q, time_s in zip(q, THESIS_EVENTS_S, strict=False):
        carried *= np.exp(0.3 / layer_q * hz * (np.pi - 2j * np.log(hz / hz[-1])))
        event = np.fft.rfft(recorded * np.exp(-(((TIMES_S - time_s - 0.02) / 0.13) ** 8)), 4 * COUNT)
        stepped += np.fft.irfft(np.r_[0, event[1:] * carried * (hz < 90)])[:COUNT]
    t_star_s = QModel.layered(THESIS_TOPS_S[:5], q).t_star_s(TIMES_S)
    restored = apply_q_filter(recorded[None], t_star_s, QFilter(DT_S, max_gain_db=gain_db))[0]
    assert np.corrcoef(restored, stepped)[0, 1] > 0.999
    assert restored.std() == pytest.approx(stepped.std(), rel=0.02)


@pytest.mark.parametrize("dt_s", [0.00025, 0.002, 0.008])
@pytest.mark.parametrize("gain_db", [0, 6, 30, 60])
@pytest.mark.parametrize("reference_hz", [None, 20.0])
def test_no_frequency_gains_more_than_the_limit(dt_s, gain_db, reference_hz):
    spike = np.zeros((1, 2048))
    spike[0, 1024] = 1
    for t_star_s in dt_s * np.array([0.3, 4, 25]):
        q_filter = QFilter(dt_s, "both", gain_db, reference_hz)
        impulse = apply_q_filter(spike, np.full(2048, t_star_s), q_filter)
        peak_db = 20 * np.log10(abs(np.fft.rfft(impulse)).max())
        assert peak_db <= gain_db + 0.05
    assert peak_db > gain_db - 0.2


@pytest.mark.parametrize("gain_db", [6, 30])
def test_noise_stays_within_the_limit_at_every_time_up_to_the_ends(gain_db):
    lifted = apply_q_filter(noise(1000, 600), (0.1 + TIMES_S[:600]) / 40, QFilter(DT_S, max_gain_db=gain_db))
    assert 20 * np.log10(lifted.std(axis=0).max()) <= gain_db


def test_phase_alone_keeps_the_spectrum_and_amplitude_alone_keeps_the_phase():
    recorded = events([1.0], 0.02, DT_S, COUNT)[None]
    band = slice(20, 150)
    ratio = {
        mode: (
            np.fft.rfft(apply_q_filter(recorded, np.full(COUNT, 0.02), QFilter(DT_S, mode, 60)))[0, band]
            / np.fft.rfft(recorded)[0, band]
        )
        for mode in ("phase", "amplitude", "both")
    }
    np.testing.assert_allclose(abs(ratio["phase"]), 1, atol=0.02)
    np.testing.assert_allclose(np.angle(ratio["amplitude"]), 0, atol=0.01)
    np.testing.assert_allclose(ratio["phase"] * ratio["amplitude"], ratio["both"], rtol=0.03)


@pytest.mark.parametrize("forward", [False, True])
def test_nothing_wraps_around(forward):
    quiet = 1e-9 * noise(2)
    quiet[0, -40:], quiet[1, :40] = noise(2, 40)
    out = apply_q_filter(quiet, TIMES_S / 40, QFilter(DT_S, forward=forward))
    assert abs(out[0, :700]).max() < 1e-6
    assert abs(out[1, 700:]).max() < 1e-6


@pytest.mark.parametrize("forward", [False, True])
def test_mutes_and_dead_traces_stay_zero_and_a_lone_zero_does_not(forward):
    given = noise(3)
    given[0, :200] = given[0, 600:640] = given[0, -3:] = given[1] = given[2, 700] = 0
    out = apply_q_filter(given, TIMES_S / 60, QFilter(DT_S, forward=forward))
    assert ((out[:2] == 0) == (given[:2] == 0)).all()
    assert out[2].all()


def test_no_loss_returns_the_input_exactly():
    given = noise(3)
    assert (apply_q_filter(given, TIMES_S / np.inf, QFilter(DT_S)) == given).all()
    out = apply_q_filter(given, np.maximum(TIMES_S - 1, 0) / 50, QFilter(DT_S))
    assert (out[:, 1:500] == given[:, 1:500]).all()


@pytest.mark.parametrize("forward", [False, True])
def test_traces_with_their_own_t_star_match_each_filtered_alone(forward):
    given, t_star_s = noise(3), TIMES_S / np.array([[30], [80], [np.inf]])
    q_filter = QFilter(DT_S, forward=forward)
    alone = [apply_q_filter(given[[n]], t_star_s[n], q_filter)[0] for n in range(3)]
    np.testing.assert_allclose(apply_q_filter(given, t_star_s, q_filter), alone, atol=1e-3)


def test_forward_attenuates_each_reflector_by_its_own_t_star():
    times_s, sizes = np.array([0.4, 1.0, 1.03, 2.2]), np.array([1, -1, 0.6, 1])
    lossy = apply_q_filter(
        events(times_s, 0, DT_S, COUNT, sizes=sizes)[None], TIMES_S / 70, QFilter(DT_S, forward=True)
    )
    wanted = events(times_s, times_s / 70, DT_S, COUNT, sizes=sizes)
    for time_s in times_s:
        correlation, amplitude = likeness(lossy[0], wanted, time_s, DT_S)
        assert correlation > 0.999
        assert amplitude == pytest.approx(1, abs=0.03)


def test_kjartansson_undoes_the_exact_law_better_than_futterman_at_low_q():
    recorded = events([0.3], 0, DT_S, COUNT, 25, reference_hz=12_500, exact_q=12)[None]
    wanted, t_star_s = events([0.3], 0, DT_S, COUNT, 25), np.full(COUNT, 0.3 / 12)

    def correlation(path):
        restored = apply_q_filter(recorded, t_star_s, QFilter(DT_S, "both", 70, 12_500, False, path))
        return likeness(restored[0], wanted, 0.3, DT_S)[0]

    assert correlation(((0, 0), (1 / 12, 1 / 144))) > 0.999
    assert correlation(()) < 0.95


@pytest.mark.parametrize("count", [1, 2, 7, 40])
def test_very_short_traces_and_extreme_loss_stay_finite(count):
    out = apply_q_filter(noise(2, count), 1 + TIMES_S[:count], QFilter(0.004))
    assert out.shape == (2, count)
    assert np.isfinite(out).all()
