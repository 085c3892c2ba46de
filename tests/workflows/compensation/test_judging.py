import numpy as np
import pytest

from qdesk.core.data.seismic import Geometry
from qdesk.core.data.table import Table
from qdesk.core.qmodel.model import QModel
from qdesk.core.qmodel.shadows import with_shadows
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.workflows.compensation.kinds import as_q_model
from qdesk.workflows.horizons.track import TrackSettings, track_horizon
from qdesk.workflows.stack.settings import StackQSettings
from qdesk.workflows.stack.stack_q import stack_q
from tests.benchmarks.compensation_shadows import planted_and_restored
from tests.benchmarks.compensation_stripes import relative_gain
from tests.synthetic.attenuated import lossy_line

LINE = Geometry("line", 2 * np.arange(100))
LISTED = "shadow,cdp,top_ms,width_traces,excess_tstar_ms,flag"


def bodies(*rows):
    return Table(
        {
            name: np.array(column)
            for name, column in zip(LISTED.split(","), zip(*rows, strict=True), strict=True)
        }
    )


def test_shadows_add_their_loss_to_the_layers_and_flagged_ones_do_not():
    found = bodies((1, 40, 950, 20, 6, ""), (2, 50, 1500, 20, 3, ""), (3, 150, 500, 20, 9, "fault"))
    model = with_shadows(QModel.layered([0, 1], [100, 50]), found, LINE)
    excess_s = model.t_star_s(np.array([0.9, 1.0, 1.2, 2.0])) - [0.009, 0.01, 0.014, 0.03]
    assert 1e3 * excess_s[[22, 33, 75]] == pytest.approx(np.array([[0, 3, 6, 9], [0, 0, 0, 3], [0, 0, 0, 0]]))


def test_a_shadow_that_the_model_holds_already_is_not_counted_twice():
    found = bodies((1, 40, 950, 20, 6, ""))
    once = with_shadows(QModel.constant(100), found, LINE)
    assert with_shadows(once, found, LINE).t_star_s(np.array([2.0]))[20, 0] == pytest.approx(0.026)


def test_the_gain_and_the_remaining_q_by_command(qdesk, tmp_path, read_rows):
    write_segy(lossy_line(q=60), line := tmp_path / "line.sgy")
    for q, left in ((60, 0), (120, 1 / 120)):
        assert qdesk("remaining-q", line, "--q", q, "-o", tmp_path / "left.csv")[0] == 0
        (row,) = read_rows(tmp_path / "left.csv")
        assert float(row["inv_q"]) == pytest.approx(left, abs=0.003)
        assert float(row["inv_q_before_low"]) < 1 / 60 < float(row["inv_q_before_high"])
    recorded = read_file(line)
    (listed := tmp_path / "shadows.csv").write_text(f"{LISTED}\n1,{recorded.geometry.cdp[10]},300,8,5,\n")
    words = ("--q", 100, "--shadows", listed, "--frequency", 20, "-o", tmp_path / "gain.sgy")
    assert qdesk("compensation-gain", line, *words)[0] == 0
    gain_db = read_file(tmp_path / "gain.sgy").read(np.array([10, 0]))[:, round(0.6 / recorded.dt_s)]
    assert gain_db == pytest.approx(8.686 * np.pi * 20 * np.array([0.011, 0.006]), rel=0.01)


def test_q_between_penobscot_horizons_prints_no_pipe(shared_data):
    line = read_file(shared_data / "seismic/penobscot_xl1155.sgy")
    horizons = [track_horizon(line, TrackSettings((1300, 1155, ms))) for ms in (1110, 2020, 2540)]
    gain = relative_gain(line, as_q_model(stack_q(line, horizons, StackQSettings(average=25))), 2.5)
    assert np.abs(gain[5:] / gain[:-5] - 1).max() < 0.1


def test_a_planted_shadow_is_found_and_undone(shared_data):
    planted, *restored = planted_and_restored(
        read_file(shared_data / "seismic/npra_31_81.sgy"), 260, 60, 1.2, 0.007
    )
    assert planted[0] < 0.7
    assert np.array(restored) == pytest.approx(np.ones((2, 2)), abs=0.15)
