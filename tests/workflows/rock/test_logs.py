import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.workflows.rock.curves import source_of
from qdesk.workflows.rock.logs import compute_logs
from qdesk.workflows.rock.settings import FluidSettings, LogsSettings, LossSettings
from tests.synthetic.rock_wells import BRINE_SAND_M, GAS_SAND_M, ROLES, between, true_logs, well_of

TRUE = true_logs()
WELL = well_of(TRUE)
GAS, BRINE = (between(TRUE["DEPT"], sand, 8) for sand in (GAS_SAND_M, BRINE_SAND_M))


def logs(well=WELL, **settings):
    return compute_logs(well, LogsSettings(**settings))


def without(*mnemonics, source=TRUE):
    return well_of(source, [each for each in ROLES if each not in mnemonics])


def test_the_dry_rock_and_the_gas_in_place_are_recovered():
    result = logs()
    assert result.values("KDRY") == pytest.approx(TRUE["KDRY"], rel=1e-5)
    assert (result.values("FLUID")[GAS] == 2).all()
    assert result.values("VP") == pytest.approx(TRUE["VP"])


def test_gas_plots_high_and_left():
    result = logs()
    assert result.values("QRATIO")[GAS].min() > 2 * result.values("QRATIO")[BRINE].max()
    assert np.median(result.values("VPVS")[GAS]) < 0.9 * np.median(result.values("VPVS")[BRINE])
    assert result.values("QRATIO") == pytest.approx(result.values("INVQP") / result.values("INVQS"))


def test_substituting_brine_gives_the_logs_of_the_wet_well():
    wet, result = true_logs(gas_sw=1.0), logs(fluid="brine")
    for mnemonic in ("VP", "VS", "RHOB"):
        assert result.values(mnemonic) == pytest.approx(wet[mnemonic], rel=1e-5)
    assert result.values("INVQS") == pytest.approx(logs().values("INVQS"))
    assert source_of(result.well.named("VP")).startswith("modelled")


def test_a_zone_changes_its_own_depths_alone():
    result, before = logs(zones=("1130:1160:gas:0.7",)), logs()
    outside = ~between(TRUE["DEPT"], BRINE_SAND_M, -0.1)
    assert (result.values("INVQP")[BRINE] > 3 * before.values("INVQP")[BRINE]).all()
    assert np.array_equal(result.values("INVQP")[outside], before.values("INVQP")[outside])


@pytest.mark.parametrize(
    ("lacks", "predicted", "tolerance"),
    [(("VS",), "VS", 0.15), (("RHOB",), "RHOB", 1e-5), (("VP", "VS"), "VP", 0.5)],
)
def test_a_missing_curve_is_predicted_and_named(lacks, predicted, tolerance):
    result = logs(without(*lacks), in_place="gas")
    assert source_of(result.well.named(predicted)).startswith("predicted")
    assert "lacks" in result.warnings[0]
    for sand in (GAS, BRINE):
        assert np.median(result.values(predicted)[sand] / TRUE[predicted][sand]) == pytest.approx(
            1, abs=tolerance
        )


def test_porosity_from_density_and_from_sonic():
    assert logs(without("PHIE"), in_place="gas").values("PHI") == pytest.approx(TRUE["PHIE"], rel=1e-5)
    modelled = logs(without("VP", "VS", "RHOB"), in_place="gas")
    sonic_only = without("PHIE", "RHOB", "VS", source=TRUE | {"VP": modelled.values("VP")})
    assert logs(sonic_only, in_place="gas").values("PHI") == pytest.approx(TRUE["PHIE"], abs=1e-4)


def test_a_well_with_gamma_alone_names_what_it_lacks_and_takes_a_typed_porosity():
    with pytest.raises(InputError, match=r"no porosity curve.*--porosity"):
        logs(well_of(TRUE, ["GR"]))
    assert np.isfinite(logs(well_of(TRUE, ["GR"]), porosity=0.2).values("INVQP")).all()


def test_gaps_stay_gaps_and_unphysical_samples_are_counted():
    spoiled = TRUE | {"VP": TRUE["VP"].copy()}
    spoiled["VP"][100:120], spoiled["VP"][200:203], spoiled["VP"][300] = np.nan, 1500, 50_000
    result = logs(well_of(spoiled))
    assert np.flatnonzero(np.isnan(result.values("INVQP"))).tolist() == [*range(100, 120), 200, 201, 202, 300]
    assert np.flatnonzero(result.values("FLAG")).tolist() == [200, 201, 202, 300]
    assert any(warning.startswith("No dry rock at 3 samples") for warning in result.warnings)


def test_patches_far_from_the_critical_size_lose_little():
    peak = logs()
    critical_m = float(np.median(peak.values("LCRIT")[GAS]))
    for size_m, frequency_hz, fraction in (
        (critical_m, 30, 1),
        (critical_m, 3000, 0.02),
        (critical_m / 10, 30, 0.02),
    ):
        result = logs(loss=LossSettings(patch_size=size_m, frequency=frequency_hz))
        found = np.median(result.values("INVQPATCH")[GAS] / peak.values("INVQPATCH")[GAS])
        assert found == pytest.approx(fraction, rel=0.02)


def test_probabilities_and_polygons_find_the_gas():
    result = logs(classify=True, polygons=("gas:VPVS:log(QRATIO):1.3:1.3:1.8:1.3:1.8:30:1.3:30",))
    assert np.median(result.values("PGAS")[GAS]) > 0.9
    assert np.median(result.values("PGAS")[BRINE]) < 0.1
    assert (result.values("CLASS")[GAS] == 2).all()
    assert np.isnan(result.values("CLASS")[BRINE]).all()


def test_templates_pass_through_the_wells_own_sands():
    result = logs(fluid="gas", sw=0.5)
    vp_vs, inv_qp, inv_qs = result.models.templates[2]
    nearest = np.nanargmin(np.abs(vp_vs - np.median(result.values("VPVS")[GAS])))
    assert inv_qp[nearest] / inv_qs[nearest] == pytest.approx(
        np.median(result.values("QRATIO")[GAS]), rel=0.25
    )


def test_conditions_set_the_fluids_and_typed_values_win():
    result = logs(fluids=FluidSettings(pressure=20, temperature=60, k_oil=1.0))
    assert result.fluid_properties[:, 0] / 1e9 == pytest.approx([2.76, 1.0, 0.041], rel=0.03)
    with pytest.raises(InputError, match="--temperature"):
        logs(fluids=FluidSettings(pressure=20))


def test_gaps_are_predicted_only_when_asked_and_are_marked():
    deep, lost = TRUE["DEPT"] > 1100, TRUE["DEPT"] > 1190
    gappy = TRUE | {"VS": np.where(deep, np.nan, TRUE["VS"])}
    gappy |= {name: np.where(lost, np.nan, TRUE[name]) for name in ("VP", "RHOB", "PHIE")}
    assert any("--predict-gaps" in warning for warning in logs(well_of(gappy)).warnings)
    result = logs(well_of(gappy), predict_gaps=True)
    assert np.array_equal(result.values("PREDICTED"), 2 * (deep & ~lost))
    assert np.array_equal(np.isnan(result.values("INVQP")), lost)
    assert source_of(result.well.named("VS")).startswith("mixed")
    for samples, alike in ((GAS, logs()), (BRINE, logs(without("VS")))):
        assert result.values("QRATIO")[samples] == pytest.approx(alike.values("QRATIO")[samples], rel=1e-5)
