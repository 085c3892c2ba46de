import dataclasses

import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.modelling.comparison import Profile, ratio_of, upscaled
from qdesk.workflows.modelling.comparison import COMPARE_Q, ComparisonSettings
from tests.synthetic.layered import well_of

DEPTH = np.arange(0.0, 1600.1, 0.5)
SLOW = DEPTH < 800
WELL = well_of(DEPTH, np.where(SLOW, 2000.0, 4000), 0 * DEPTH + 2300, INVQP=np.where(SLOW, 0.02, 0.005))


def q_table(inv_q, margin, **columns):
    inv_q = np.array(inv_q)
    bounds = {"inv_q": inv_q, "inv_q_low": inv_q - margin, "inv_q_high": inv_q + margin}
    return Table({name: np.array(values, float) for name, values in columns.items()} | bounds)


VSP = q_table([0.04, 0.01], 0.004, top_m=[400, 800], base_m=[800, 1200])
STACK = q_table(
    [0.09, 0.045], 0.01, cdp=[1, 2], x_m=[0, 500], y_m=[0, 0], top_ms=[400] * 2, base_ms=[1000] * 2
)


def rows(well=WELL, settings=None, **sources):
    columns = COMPARE_Q.run({"well": well, **sources}, settings or ComparisonSettings()).rows.columns
    names = zip(columns["source"], columns["interval"], strict=True)
    return {name: {key: values[index] for key, values in columns.items()} for index, name in enumerate(names)}


def test_all_sources_come_to_the_coarsest_intervals_weighted_by_time():
    found = rows(dataclasses.replace(WELL, x_m=480.0, y_m=10.0), vsp=VSP, seismic=STACK)
    logs, vsp, seismic = (found[source, "1"] for source in ("logs", "vsp", "seismic"))
    assert (logs["top_m"], logs["base_m"]) == pytest.approx((400, 1200), abs=1)
    assert [each["inv_q"] for each in (logs, vsp, seismic)] == pytest.approx([0.015, 0.03, 0.045], rel=0.003)
    assert [each["ratio"] for each in (logs, vsp, seismic)] == pytest.approx([1, 2, 3], rel=0.003)
    assert vsp["inv_q_high"] - vsp["inv_q"] == pytest.approx(0.004 * np.hypot(2 / 3, 1 / 3), rel=0.01)


def test_the_whole_ratio_leaves_out_what_a_source_does_not_cover():
    found = rows(settings=ComparisonSettings(intervals=(0, 400, 600, 800, 1200), reference="vsp"), vsp=VSP)
    assert "does not cover" in found["vsp", "1"]["flag"]
    assert "thicker interval" in found["vsp", "2"]["flag"]
    assert found["logs", "all"]["ratio"] == pytest.approx(0.5, rel=0.003)
    assert found["vsp", "all"]["inv_q_high"] - 0.03 == pytest.approx(0.004 * np.hypot(2 / 3, 1 / 3), rel=0.02)


def test_sliding_windows_are_not_counted_as_independent():
    top_s = np.arange(0, 1, 0.01)
    sliding = Profile(top_s, top_s + 0.2, np.full(100, 0.02), np.full(100, 0.005))
    mean = upscaled(sliding, np.array([0.2]), np.array([1.0]))
    assert (mean.inv_q[0], mean.margin[0]) == pytest.approx((0.02, 0.005 / 2), rel=0.1)


def test_the_ratios_bounds_hold_the_truth_95_times_in_100():
    rng, none = np.random.default_rng(0), np.zeros(5000)
    a, b = (
        Profile(none, none, rng.normal(mean, sd, 5000), none + 1.96 * sd) for mean, sd in ((3, 1), (2, 0.3))
    )
    _, low, high = ratio_of(a, b)
    assert np.mean((low < 1.5) & (high > 1.5)) == pytest.approx(0.95, abs=0.01)


@pytest.mark.parametrize("sources, words", [({}, "--vsp"), ({"seismic": STACK}, "--at")])
def test_what_is_lacking_is_named(sources, words):
    with pytest.raises(InputError, match=words):
        rows(**sources)
