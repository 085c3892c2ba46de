import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.rock import fluid_call as bayes
from qdesk.core.rock.fluids import Fluids
from qdesk.core.rock.mechanisms import PoreFluid, PorousRock, inv_q, white
from qdesk.core.rock.moduli import DryRock
from qdesk.workflows.rock.fluid_call import FLUID_CALL, FluidCallSettings
from qdesk.workflows.rock.logs import compute_logs
from qdesk.workflows.rock.mechanisms import MECHANISMS, MechanismSettings
from qdesk.workflows.rock.reservoir import SaturationSettings
from qdesk.workflows.rock.saturation import compute_saturation
from qdesk.workflows.rock.settings import LogsSettings
from tests.synthetic.rock_fluids import measured_intervals
from tests.synthetic.rock_wells import true_logs, well_of

WELL = well_of(true_logs())


def measured(*values, error=0.002, depths_m=(1061, 1089), **more):
    value = np.array(values)
    columns = {"inv_q": value, "inv_q_low": value - 1.96 * error, "inv_q_high": value + 1.96 * error}
    more |= dict(zip(("top_m", "base_m"), depths_m or (), strict=False))
    return Table(columns | {name: np.full(len(value), each) for name, each in more.items()})


def call(q, logs=WELL):
    return FLUID_CALL.run({"q": q, "logs": logs}, FluidCallSettings()).table().columns


def test_much_loss_is_gas_and_an_impossible_loss_is_nothing():
    found = call(measured(0.06, 0.9, np.nan))
    assert found["verdict"].tolist() == ["gas", "no fluid explains it", "not measured"]
    assert np.isnan(found["p_gas"][1:]).all()
    assert call(measured(0.06, depths_m=(1000, 1050)))["verdict"] == "no reservoir"


def test_a_poor_measurement_cannot_tell_and_says_what_would():
    found = call(measured(0.06, error=0.03))
    assert found["verdict"] == "these data cannot tell"
    needed = float(found["what_would_tell"][0].split("±")[1].split(",")[0])
    assert call(measured(0.06, error=needed / 1.96))["verdict"] == "gas"


def test_the_fluid_put_into_the_logs_is_no_evidence():
    q = measured(0.025, vp_vs=1.8, inv_qs=0.02, inv_qs_low=0.01, inv_qs_high=0.03)
    wet, gas = (call(q, compute_logs(WELL, LogsSettings(fluid=name))) for name in ("brine", "gas"))
    assert wet["p_gas"] == pytest.approx(gas["p_gas"], abs=1e-4)
    with pytest.raises(InputError, match="measured Q"):
        call(compute_logs(WELL, LogsSettings()))


def test_a_shadow_is_an_excess_so_its_background_is_gone():
    total, excess = (
        call(measured(0.022, depths_m=None, **more), None)["p_gas"] for more in ({}, {"excess_tstar_ms": 3.0})
    )
    assert excess > total + 0.15


def test_calls_are_right_as_often_as_they_say_on_rocks_of_another_model():
    q, fluids = measured_intervals(600, 0.28, 5e9, 0.003, seed=0)
    rocks = bayes.draw_rocks(bayes.Prior(DryRock(0.28, 6.25e9, 5e9, 36e9), Fluids()))
    errors = np.array([0.003, np.nan, np.nan])
    p_gas = bayes.probabilities(rocks, np.repeat(q.numbers("inv_q")[:, None], 3, axis=1), errors)[:, 2]
    for low, high in ((0, 0.2), (0.2, 0.65), (0.65, 1.01)):
        rows = (p_gas >= low) & (p_gas < high)
        assert np.mean(fluids[rows] == "gas") == pytest.approx(p_gas[rows].mean(), abs=0.1)


def test_whites_interval_of_saturation_holds_whatever_the_patch_size():
    dry = DryRock(0.3, 2.6e9, 3.2e9, 36.08e9)
    rock = PorousRock(dry, PoreFluid(2.64e9, 1040, 1e-3), PoreFluid(0.08e9, 200, 2e-5))
    sw, size_m = (each.ravel() for each in np.meshgrid([0.3, 0.6, 0.9, 0.98], [0.11, 0.2, 0.37]))
    q = Table({"inv_q": inv_q(white(rock, sw, 30, size_m))})
    found = compute_saturation([q], SaturationSettings(patch_model="white", patch_size=0.2)).table().columns
    holds = [(found[f"{n}_low"] <= sw + 1e-3) & (sw - 1e-3 <= found[f"{n}_high"]) for n in ("sw", "sw_other")]
    assert (holds[0] | holds[1]).all()
    assert np.fmin(abs(found["sw"] - sw), abs(found["sw_other"] - sw))[size_m == 0.2].max() < 1e-3


def test_mechanisms_take_the_rock_of_a_wells_sand():
    result = MECHANISMS.run({"logs": WELL}, MechanismSettings(depths=(1130, 1160), sw=1))
    logs = true_logs()
    assert result.by_frequency.numbers("biot_vp_m_s")[0] == pytest.approx(
        np.median(logs["VP"][525:635]), rel=0.01
    )
    with pytest.raises(InputError, match="no reservoir rock"):
        MECHANISMS.run({"logs": WELL}, MechanismSettings(depths=(1000, 1050)))


def test_a_well_that_is_lossy_throughout_is_not_all_gas():
    assert call(measured(0.055))["verdict"] == "gas"
    assert "gas" not in call(measured(0.055, 0.04, 0.045, 0.05, 0.035, 0.04))["verdict"]
