import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.core.modelling.preparation import empirical_inv_q, fill_gaps, find_spikes, logged_earth
from tests.synthetic.layered import bedded_logs, well_of

DEPTH = 300 + 0.5 * np.arange(2000)
VP, DENSITY = bedded_logs(0, 2000, 0.5)


def without(values, first, last):
    return np.where((np.arange(len(values)) >= first) & (np.arange(len(values)) < last), np.nan, values)


def test_clean_logs_become_layers_unchanged_beneath_an_overburden():
    earth = logged_earth(well_of(DEPTH, VP, DENSITY))
    layer = earth.layers.index_at(DEPTH)
    np.testing.assert_allclose(earth.layers.vp_m_s[layer], VP)
    np.testing.assert_allclose(earth.layers.density_kg_m3[layer], DENSITY)
    above = earth.layers.vp_m_s[: layer[0]]
    assert above[0] < 2000 and (np.diff(above) > 0).all()
    assert earth.warnings == ()


def test_a_given_overburden_velocity_sets_the_time_to_the_logs():
    earth = logged_earth(well_of(DEPTH, VP, DENSITY), overburden_m_s=1500)
    assert earth.layers.time_s(np.array([150.0]))[0] == pytest.approx(0.1)


def test_spikes_go_and_thin_beds_stay():
    vp = VP.copy()
    vp[[400, 900, 901]] *= [2.2, 0.4, 0.4]
    vp[1200:1204] *= 1.8
    assert list(np.flatnonzero(find_spikes(vp, 0.3))) == [400, 900, 901]
    earth = logged_earth(well_of(DEPTH, vp, DENSITY))
    assert earth.layers.vp_m_s[earth.layers.index_at(DEPTH[400])] == pytest.approx(VP[400], rel=0.2)
    assert "3 of 2000" in earth.warnings[0]


def test_only_short_gaps_are_bridged():
    filled = fill_gaps(np.arange(9.0), np.array([0, np.nan, 2, *[np.nan] * 4, 7, 8]), 3)
    np.testing.assert_array_equal(filled, [0, 1, 2, *[np.nan] * 4, 7, 8])


def test_a_missing_sonic_is_made_from_density_with_its_beds():
    earth = logged_earth(well_of(DEPTH, without(VP, 500, 1100), DENSITY))
    made = earth.layers.vp_m_s[earth.layers.index_at(DEPTH[500:1100])]
    assert np.corrcoef(made, VP[500:1100])[0, 1] > 0.9
    assert made.mean() == pytest.approx(VP[500:1100].mean(), rel=0.03)
    assert "sonic is missing over 300 m" in earth.warnings[0]
    assert earth.coverage(np.array([400.0]), np.array([1000.0]), sonic_only=True) == pytest.approx(
        0.5, abs=0.01
    )


@pytest.mark.parametrize("logs", [(VP, None), (None, 310 * VP**0.25)])
def test_one_log_gives_the_other_by_gardners_rule(logs):
    layers = logged_earth(well_of(DEPTH, *logs)).layers
    np.testing.assert_allclose(layers.vp_m_s[-1000:], VP[-1000:])
    np.testing.assert_allclose(layers.density_kg_m3[-1000:], 310 * VP[-1000:] ** 0.25)


def test_a_well_without_sonic_and_density_is_refused():
    with pytest.raises(InputError, match="neither a usable sonic nor a density"):
        logged_earth(well_of(DEPTH, None, None))


def test_a_gap_in_both_logs_does_not_count_as_covered():
    earth = logged_earth(well_of(DEPTH, without(VP, 200, 600), without(DENSITY, 200, 600)))
    shares = earth.coverage(np.array([100.0, 400, 700, 1200]), np.array([500.0, 600, 900, 1400]))
    np.testing.assert_allclose(shares, [0.25, 0, 1, 0.5], atol=0.01)


def test_the_empirical_q_rises_with_velocity_and_density():
    np.testing.assert_allclose(
        1 / empirical_inv_q(np.array([1500, 3000, 4500]), np.array([1800, 2400, 3000])), [20, 110, 200]
    )
