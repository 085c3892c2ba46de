import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.workflows.horizons.well_tie import WellTieSettings, tie_well
from tests.synthetic.stacks import as_stack

LINE = as_stack(np.zeros((100, 300), np.float32), 0.004)
DEPTH_M = np.arange(0.0, 1500)
TOPS = Table({"name": np.array(["Sand"]), "depth_m": np.array([1000.0])})


def well(x_m=500.0):
    curves = Curve("VP", 2000 + 0 * DEPTH_M, role="vp"), Curve("GR", 1.0 * (DEPTH_M > 1000), role="gamma")
    return Well("W", DEPTH_M, curves, x_m=x_m, y_m=0.0)


def test_check_shots_and_the_shift_move_log_and_tops_together():
    shots = Table({"depth_m": np.array([1000.0]), "time_ms": np.array([800.0])})
    tie = tie_well(LINE, well(), WellTieSettings(shift=20), shots, TOPS)
    assert tie.top_time_s == pytest.approx([0.82]) and set(tie.traces) == {20}
    assert tie.time_s[np.argmax(tie.values > 0.5)] == pytest.approx(0.82, abs=0.003)


def test_a_slanting_hole_is_timed_by_its_vertical_depth_and_crosses_traces():
    path = Table(
        {
            name: np.array([0, end])
            for name, end in {"depth_m": 1500, "tvd_m": 1200, "east_m": 900, "north_m": 0}.items()
        }
    )
    tie = tie_well(LINE, well(), WellTieSettings(), tops=TOPS, deviation=path)
    assert tie.top_time_s == pytest.approx([0.8], abs=1e-4)
    assert np.interp(0.8, tie.time_s, tie.traces) == pytest.approx((500 + 600) / 25, abs=0.5)


@pytest.mark.parametrize(
    ("x_m", "settings", "words"),
    [
        (9e4, {}, "km from this survey"),
        (None, {}, "--at"),
        (0.0, {"log": "NPHI"}, "VP, GR"),
        (None, {"at": (500,)}, "CDP from 1 to 100"),
    ],
)
def test_a_well_that_cannot_be_drawn_is_explained(x_m, settings, words):
    with pytest.raises(InputError, match=words):
        tie_well(LINE, well(x_m), WellTieSettings(**settings))


def test_the_command_times_the_penobscot_tops(qdesk, tmp_path, shared_data, read_rows):
    files = [shared_data / name for name in ("seismic/penobscot_xl1155.sgy", "wells/penobscot_L-30.las")]
    tops = shared_data / "wells/penobscot_L-30_tops.txt"
    assert qdesk("well-tie", *files, "--tops", tops, "--at", "1190,1155", "-o", tmp_path / "t.csv")[0] == 0
    times_ms = [float(row["time_ms"]) for row in read_rows(tmp_path / "t.csv") if row["top"]]
    assert len(times_ms) == 9 and 850 < times_ms[0] < 1050
