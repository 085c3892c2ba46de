import numpy as np
import pytest

from qdesk.core.data.positions import Positions
from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.data.table import Table, q_columns
from qdesk.core.errors import InputError
from qdesk.core.qmodel.model import QModel
from qdesk.core.qmodel.smoothing import smooth_in_time, smooth_sideways
from qdesk.core.qmodel.tables import model_of_table
from qdesk.core.qmodel.volumes import model_of_volume


def table(**columns):
    return Table({name: np.asarray(values, dtype=float) for name, values in columns.items()})


def result(inv_q, margin, **columns):
    inv_q = np.asarray(inv_q, dtype=float)
    measured = q_columns("joint", inv_q, inv_q - margin, inv_q + margin, [""] * len(inv_q))
    return Table(table(**columns).columns | measured)


def test_t_star_adds_time_over_q_from_the_first_top():
    model = model_of_table(table(top_ms=[1000, 200, 1500], q=[50, 100, np.inf]))
    assert model.t_star_s(np.array([0.1, 0.7, 1.25, 3.0]))[0] == pytest.approx([0, 0.005, 0.013, 0.018])
    assert model.inv_q_at_times(np.array([0.1, 0.2, 1.2, 9]))[0] == pytest.approx([0, 0.01, 0.02, 0])


@pytest.mark.parametrize("q", [0, -40, np.nan])
def test_a_typed_q_must_be_positive(q):
    with pytest.raises(InputError, match="Row 2"):
        model_of_table(table(top_ms=[0, 500], q=[80, q]))


def test_vsp_intervals_keep_depths_and_times_and_take_the_mean_outside():
    rows = result(
        [0.01, 0.04], 0.002, top_m=[500, 1100], base_m=[1100, 1400], top_ms=[400, 1000], base_ms=[1000, 1200]
    )
    model = model_of_table(rows)
    mean = (0.6 * 0.01 + 0.2 * 0.04) / 0.8
    assert model.inv_q_at_times(np.array([0.2, 0.5, 1.1, 2]))[0] == pytest.approx(
        [mean, 0.01, 0.04, mean], abs=1e-4
    )
    assert model.inv_q_at_depths(np.array([600.0, 1200]), np.zeros(2))[0] == pytest.approx(
        [0.01, 0.04], abs=1e-4
    )


def test_depths_alone_ask_for_a_velocity():
    model = model_of_table(result([0.01], 0.002, top_m=[500], base_m=[900]))
    with pytest.raises(InputError, match="--velocity"):
        model.t_star_s(np.array([1.0]))


def test_an_interval_is_drawn_to_the_mean_by_its_error():
    """For Gaussians, the share that stays is τ² / (τ² + σ²); τ is at its floor of half the mean."""
    tops, margin = np.arange(4) * 500, 1.96 * np.array([1e-5, 0.01, 1e-5, 0.01])
    model = model_of_table(result([0.02, 0.03, np.nan, 0.01], margin, top_ms=tops, base_ms=tops + 500))
    assert model.inv_q[0, :4] == pytest.approx([0.02, 0.025, 0.02, 0.015])
    assert "2 of" in model.warnings[0]


def along_a_line(inv_q, margin):
    count = len(inv_q)
    rows = result(inv_q, margin, cdp=np.arange(count), top_ms=np.zeros(count), base_ms=np.full(count, 900))
    return model_of_table(rows).inv_q[:, 0]


@pytest.mark.parametrize("shared_by", [1, 25])
def test_wiggles_within_the_errors_leave_no_trace_in_the_model(shared_by):
    spreads = []
    for seed in range(20):
        noise = np.convolve(np.random.default_rng(seed).standard_normal(600), np.ones(shared_by), "valid")
        spreads.append(np.ptp(along_a_line(0.02 + 0.005 * noise / np.sqrt(shared_by), 0.0098)))
    assert np.count_nonzero(np.array(spreads) > 1e-3) <= 2


@pytest.mark.parametrize(("error", "within"), [(0.001, 0.03), (0.01, 0.25)])
def test_a_body_stays_though_single_traces_may_not_resolve_it(error, within):
    truth = np.where(np.abs(np.arange(600) - 300) < 40, 0.04, 0.02)
    found = along_a_line(truth + error * np.random.default_rng(1).standard_normal(600), 1.96 * error)
    assert found[280:320].mean() - found[0] == pytest.approx(0.02, rel=within)
    assert np.ptp(np.r_[found[:200], found[400:]]) < 1e-4


def test_filling_noisy_positions_does_not_raise_the_mean():
    inv_q = 0.01 + 0.015 * np.random.default_rng(0).standard_normal(2000)
    model = model_of_table(
        result(inv_q, 0.03, cdp=np.arange(2000), top_ms=np.zeros(2000), base_ms=np.full(2000, 900))
    )
    assert model.inv_q.min() >= 0
    assert model.inv_q[:, 0].mean() == pytest.approx(inv_q.mean(), rel=0.03)


def test_layers_are_interpolated_between_positions_and_holes_closed():
    rows = result(
        [0.01, 0.02, np.nan, np.nan, 0.03, 0.04],
        0.001,
        cdp=[10, 10, 20, 20, 30, 30],
        interval=[1, 2] * 3,
        top_ms=[0, 500, np.nan, np.nan, 0, 700],
        base_ms=[500, 900, np.nan, np.nan, 700, 900],
    )
    here = model_of_table(rows).at(Geometry("line", np.array([10, 15, 20, 99])))
    assert here.top_s[:, 1] == pytest.approx([0.5, 0.55, 0.6, 0.7])
    assert here.t_star_s(np.array([0.8]))[:, 0] == pytest.approx([0.011, 0.0145, 0.018, 0.025])


def test_tomography_cells_are_placed_by_coordinates():
    x, y, depth = (a.ravel() for a in np.meshgrid([0, 100, 200.0], [0, 100.0], [50, 150.0], indexing="ij"))
    inv_q = np.where((x == 100) & (depth == 150), 0.05, 0.01)
    model = model_of_table(table(x_m=x, y_m=y, depth_m=depth, time_ms=depth, inv_q=inv_q))
    here = model.at(Positions(x_m=np.array([0.0, 100, 50]), y_m=np.array([0.0, 100, 50])))
    assert here.t_star_s(np.array([0.2]))[:, 0] == pytest.approx([0.002, 0.006, 0.004])
    assert here.inv_q_at_depths(np.array([120.0]), np.zeros(1))[:, 0] == pytest.approx([0.01, 0.05, 0.03])


def test_a_volume_gives_the_integral_of_its_samples_and_refuses_q():
    axis, geometry = SampleAxis(0, 0.004, 501), Geometry("line", np.array([1, 2]))
    inv_q = np.outer([0.01, 0.02], axis.values())
    model = model_of_volume(ArraySeismic(inv_q, axis, geometry))
    assert model.t_star_s(np.array([2.0]))[:, 0] == pytest.approx([0.02, 0.04], rel=1e-4)
    with pytest.raises(InputError, match="not Q"):
        model_of_volume(ArraySeismic(inv_q + 80, axis, geometry))


def test_a_model_is_read_back_from_its_table():
    model = QModel(
        np.array([[0, 0.02], [0.01, 0.03]]), np.array([[0, 0.4], [0, 0.6]]), None, Positions(np.array([5, 9]))
    )
    again = model_of_table(model.table())
    assert again.inv_q == pytest.approx(model.inv_q)
    assert again.top_s == pytest.approx(model.top_s)


def test_smoothing_keeps_the_loss():
    model = QModel.layered([0.3, 1.0, 1.2], [100, 20, 100])
    smooth = smooth_in_time(model, 0.4)
    assert smooth.inv_q.max() == pytest.approx(0.03)
    assert smooth.t_star_s(np.array([0.3, 3.0])) == pytest.approx(model.t_star_s(np.array([0.3, 3.0])))
    spike = QModel(
        np.where(np.arange(101) == 50, 0.1, 0.0)[:, None], np.zeros((1, 1)), None, Positions(np.arange(101))
    )
    spread = smooth_sideways(spike, 10).inv_q
    assert spread.max() < 0.02
    assert spread.sum() == pytest.approx(0.1, rel=0.02)
