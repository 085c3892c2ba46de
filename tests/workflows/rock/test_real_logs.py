import dataclasses

import numpy as np
import pytest

from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.rock.zones import Zone
from qdesk.io.reading import read_file
from qdesk.workflows.rock.log_findings import pay_table
from qdesk.workflows.rock.logs import compute_logs
from qdesk.workflows.rock.settings import LogsSettings, WaterSettings
from tests.synthetic.rock_wells import BRINE_SAND_M, GAS_SAND_M, between, resistivity_well, true_logs, well_of

TRUE = true_logs()
GAS, BRINE = (between(TRUE["DEPT"], sand) for sand in (GAS_SAND_M, BRINE_SAND_M))


def from_resistivity(well, sw_from="archie", **water):
    return compute_logs(well, LogsSettings(water=WaterSettings(sw_from, **water)))


@pytest.mark.parametrize(("equation", "shale_ohm_m"), [("archie", np.inf), ("simandoux", 1.5)])
def test_saturation_porosity_and_gas_come_back_from_resistivity(equation, shale_ohm_m):
    well, true = resistivity_well(shale_ohm_m=shale_ohm_m, m=1.8)
    result = from_resistivity(well, equation, rw=0.05, m=1.8)
    assert result.values("SW") == pytest.approx(true["SW"], abs=1e-3)
    assert result.values("PHI") == pytest.approx(true["PHIE"], abs=1e-3)
    assert np.array_equal(result.values("XOVER") == 1, GAS)
    assert (result.values("FLUID")[GAS] == 2).all()
    assert pay_table(result).numbers("thickness_m") == pytest.approx([30], abs=0.5)


@pytest.mark.parametrize("wet", [None, BRINE_SAND_M])
def test_the_water_line_is_fitted_and_wet_rock_stays_wet(wet):
    result = from_resistivity(resistivity_well(noise=0.1)[0], wet=wet)
    assert result.water_line.rw_ohm_m == pytest.approx(0.05, rel=0.05)
    assert np.mean(result.values("SW")[BRINE] == 1) > 0.95
    assert np.median(result.values("SW")[GAS]) == pytest.approx(0.3, abs=0.02)


def test_resistivity_is_offered_and_what_it_lacks_is_named():
    well = resistivity_well()[0]
    assert compute_logs(well, LogsSettings()).warnings[0].remedy.options == {"--sw-from": "archie"}
    with pytest.raises(InputError, match="deep resistivity"):
        from_resistivity(well_of(TRUE))
    with pytest.raises(InputError, match="wet zone"):
        from_resistivity(well, wet=(1000, 1040))


def test_washouts_are_masked_through_a_change_of_bit():
    depth_m, well = TRUE["DEPT"], well_of(TRUE)
    caved = between(depth_m, (1020, 1026)) | between(depth_m, (1170, 1180))
    caliper = Curve("CALI", np.where(depth_m < 1095, 0.311, 0.216) + 0.08 * caved, "m", "caliper")
    result = compute_logs(dataclasses.replace(well, curves=(*well.curves, caliper)), LogsSettings())
    assert np.array_equal(result.values("FLAG") == 16, caved)
    assert np.array_equal(np.isnan(result.values("INVQP")), caved)


def test_carbonates_are_guessed_and_a_zone_overrules_the_guess():
    depth_m = np.arange(0, 30, 0.25)
    beds = {"vp": (3500, 5900, 6500), "density": (2300, 2625, 2795), "clay": (0, 0, 0)}
    curves = tuple(Curve(role, np.repeat(values, 40) * 1.0, role=role) for role, values in beds.items())
    found, given = (
        compute_logs(Well("", depth_m, curves), LogsSettings(zones=z)) for z in ((), ("0:9:limestone",))
    )
    assert found.values("LITH")[20::40].tolist() == [0, 2, 3]
    assert found.values("PHI")[20::40] == pytest.approx([0.217, 0.051, 0.041], abs=1e-3)
    # Castagna's lines for sandstone, limestone and dolomite.
    assert found.values("VS")[20::40] == pytest.approx([1959, 3051, 3713], abs=1)
    assert given.values("PHI")[20] == pytest.approx(410 / 1670)
    zone = Zone.parse("0:9:gas+dolomite:0.4:A: B")
    assert Zone.parse(zone.spell()) == zone == Zone(0, 9, "gas", 0.4, "A: B", "dolomite")


def test_gas_goes_into_reservoir_alone_and_the_logged_rock_is_kept():
    result = compute_logs(well_of(TRUE), LogsSettings(fluid="gas", sw=0.4))
    assert np.array_equal(result.values("SW") < 1, GAS | BRINE)
    assert result.values("VP_LOG") == pytest.approx(TRUE["VP"])
    assert result.values("AI_LOG") == pytest.approx(TRUE["VP"] * TRUE["RHOB"] / 1e6)
    top = np.flatnonzero(BRINE)[0]
    assert result.values("SYN")[top] < result.values("SYN_LOG")[top] - 0.05


@pytest.mark.parametrize("name", ["panuke_B-90.las", "penobscot_L-30.las"])
def test_few_samples_of_a_good_hole_stay_unphysical(shared_data, name):
    result = from_resistivity(read_file(shared_data / "wells" / name))
    good = np.isfinite(result.values("VP") + result.values("RHOB")) & (result.values("FLAG") < 16)
    assert good.sum() > 15_000
    assert np.mean(result.values("FLAG")[good] > 0) < 0.05
