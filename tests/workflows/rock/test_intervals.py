import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.rock.zones import Zone
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.rock.frequency import loss_against_frequency
from qdesk.workflows.rock.intervals import compare_with_measured, interval_means, ratio_with_bounds
from qdesk.workflows.rock.logs import compute_logs
from qdesk.workflows.rock.settings import LogsSettings, LossSettings
from tests.synthetic.rock_wells import GAS_SAND_M, between, true_logs, well_of


def two_beds():
    depth_m = np.arange(0.5, 200)
    beds = {
        "VP": (2000, 4000),
        "VS": (500, 2000),
        "INVQP": (0.04, 0.01),
        "INVQS": (0.02, 0.07),
        "FLAG": (0, 0),
    }
    curves = tuple(Curve(name, np.where(depth_m < 100, *values)) for name, values in beds.items())
    return RockLogs(Well("", depth_m, curves), np.empty(0), None, ())


def test_each_wave_weights_its_loss_by_its_own_time():
    means = interval_means(two_beds(), [0, 100], [200, 400]).columns
    assert (means["inv_qp"][0], means["inv_qs"][0], means["vp_vs"][0]) == pytest.approx((0.03, 0.03, 10 / 3))
    assert means["coverage"] == pytest.approx([1, 1 / 3])


def test_verdicts():
    inv_q = np.array([0.032, 0.05, 0.01, 0.002, 0.03])
    columns = {"top_m": np.zeros(5), "base_m": np.array([200.0] * 4 + [900]), "inv_q": inv_q}
    measured = Table(columns | {"inv_q_low": inv_q - 0.005, "inv_q_high": inv_q + 0.005})
    verdicts = compare_with_measured(two_beds(), measured).columns["verdict"]
    assert [verdict.split()[0] for verdict in verdicts] == ["agrees", "more", "less", "Q", "the"]


def test_the_ratios_interval_holds_the_truth_95_times_in_100():
    above, below = np.random.default_rng(0).normal([[0.06], [0.02]], [[0.012], [0.005]], (2, 20_000))
    _, low, high = ratio_with_bounds(
        (above, above - 1.96 * 0.012, above + 1.96 * 0.012),
        (below, below - 1.96 * 0.005, below + 1.96 * 0.005),
    )
    assert np.mean((low < 3) & (high > 3)) == pytest.approx(0.95, abs=0.005)
    assert np.isinf(high[(below > 0) & (below < 1.96 * 0.005)]).all()


def test_the_frequency_curves_agree_with_the_logs():
    well = well_of(true_logs())
    at_30_hz, at_500_hz = (LogsSettings(loss=LossSettings(patch_size=0.3, frequency=f)) for f in (30, 500))
    _, losses = loss_against_frequency(
        compute_logs(well, at_30_hz), at_30_hz, Zone(*GAS_SAND_M), np.array([500.0])
    )
    patchy = compute_logs(well, at_500_hz).values("INVQPATCH")[between(well.depth_m, GAS_SAND_M)]
    assert losses[0.3] == pytest.approx([patchy.mean()], rel=1e-4)
