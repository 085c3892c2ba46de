import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qdesk.core.rock import loss
from qdesk.core.rock.moduli import DryRock
from qdesk.core.rock.saturation import SaturationCurve
from tests.synthetic.rock_wells import SURVEY_INV_Q, SURVEY_SW

ROCK = DryRock(0.3, 2.6e9, 3.2e9, 36.08e9)


def curve(swirr=0.0):
    return SaturationCurve(ROCK, swirr, 2.64e9, 0.08e9)


def test_patchy_loss_matches_the_check_table():
    assert curve().loss(np.array([*SURVEY_SW, 0.7])) == pytest.approx([*SURVEY_INV_Q, 0.1689], abs=1e-4)


@pytest.mark.parametrize(("swirr", "sw", "peak"), [(0, 0.84, 0.189), (0.4, 0.88, 0.158), (0.8, 0.94, 0.086)])
def test_peaks(swirr, sw, peak):
    assert curve(swirr).peak == (pytest.approx(sw, abs=0.006), pytest.approx(peak, abs=5e-4))


def test_no_patches_at_or_below_irreducible_saturation_or_when_full():
    assert curve(0.3).loss(np.array([0.1, 0.3, 1.0])) == pytest.approx(0, abs=1e-12)


def test_sensitivities():
    change = {name: each.loss(0.7) / curve().loss(0.7) - 1 for name, each in curve().weakened().items()}
    assert change["porosity"] == pytest.approx(0.043, abs=0.001)
    assert change["fluids"] == pytest.approx(-0.050, abs=0.001)
    assert abs(change["minerals"]) < 0.02 < change["frame"]


@given(st.floats(0, 0.9), st.floats(0.001, 0.999))
def test_a_saturation_comes_back_on_one_branch(swirr, fraction):
    sw, model = swirr + fraction * (1 - swirr), curve(swirr)
    low, high = model.saturations(np.minimum(model.loss(sw), model.peak[1]))
    assert low <= model.peak[0] <= high
    assert min(abs(low - sw), abs(high - sw)) < 5e-4


def test_ranges_end_at_the_peak_and_at_the_curves_ends():
    model = curve(0.2)
    ranges = np.array(model.ranges(np.array([-0.01, 0.1, 0.3]), np.array([0.02, 0.5, 0.4]))).T
    assert ranges[0, [0, 3]] == pytest.approx([0.2, 1])
    assert ranges[1, [1, 2]] == pytest.approx([model.peak[0]] * 2)
    assert np.isnan(ranges[2]).all()


def test_layering_loss_is_that_of_two_beds_that_share_their_pore_pressure():
    porosity, dry_pa, mineral_pa, brine_pa = np.array([0.3, 0.1]), np.array([5e9, 30e9]), 95e9, 2.5e9
    biot = 1 - dry_pa / mineral_pa
    storage = porosity / brine_pa + (biot - porosity) / mineral_pa
    # Biot's equations under unit stress, for two strains and one pressure, with no net inflow.
    equations = [[dry_pa[0], 0, -biot[0]], [0, dry_pa[1], -biot[1]], [*biot, storage.sum()]]
    relaxed = 1 / np.linalg.solve(equations, [1, 1, 0])[:2].mean()
    sealed = 1 / np.mean(
        [np.linalg.solve([[m, -a], [a, s]], [1, 0])[0] for m, a, s in zip(dry_pa, biot, storage, strict=True)]
    )
    bed = np.arange(4000) % 2
    rock = DryRock(porosity[bed], dry_pa[bed] / 2, dry_pa[bed] * 3 / 8, np.full(4000, mineral_pa))
    found = loss.layering_loss(rock, brine_pa, 0.01 * np.arange(4000), 15)
    assert found[2000] == pytest.approx((sealed - relaxed) / (2 * np.sqrt(sealed * relaxed)), rel=0.002)
    assert found[2000] > 0.005


def test_uniform_rock_has_no_layering_loss_and_keeps_its_gaps():
    porosity = np.where(np.arange(100) == 40, np.nan, 0.25)
    rock = DryRock(porosity, np.full(100, 6e9), np.full(100, 5e9), np.full(100, 37e9))
    found = loss.layering_loss(rock, 2.5e9, np.arange(100.0), 15)
    assert np.flatnonzero(np.isnan(found)).tolist() == [40]
    assert np.nanmax(found) < 1e-12


def test_brine_ratio_for_a_poisson_solid_and_where_it_is_undefined():
    assert loss.brine_loss_ratio(3.0) == pytest.approx(7 / 24)
    assert np.isnan(loss.brine_loss_ratio(np.array([2.0, 1.5]))).all()


def test_critical_patch_size_and_frequency():
    # One darcy, 2.25 GPa, 1 cP and a quarter pores diffuse 8.88 m² a second.
    assert loss.critical_patch_size_m(1000, 0.25, 2.25e9, 1e-3, 100) == pytest.approx(0.298, abs=0.001)
    assert loss.fraction_of_peak(np.array([0.1, 1, 10]), 1) == pytest.approx([0.02, 1, 0.02], rel=1e-3)
