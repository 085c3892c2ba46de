import dataclasses

import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.core.estimators.sfvqm import Sfvqm
from qdesk.io.las import write_las
from qdesk.io.segy import write_segy
from qdesk.workflows.modelling.reflection_split import REFLECTION_SPLIT, ReflectionSplitSettings
from tests.synthetic.layered import BeddedWell

EARTH = BeddedWell(2, (100, 1100), (50,), scatter=0.09)


@pytest.fixture(scope="module")
def line():
    return EARTH.line(40, causal=True, noise=0.03, delay_s=0.05)


def split(line, well, horizons=(), **settings):
    data = {"seismic": line, "well": well, "horizons": horizons}
    return REFLECTION_SPLIT.run(data, ReflectionSplitSettings(**{"at": (4,), **settings}))


@pytest.mark.parametrize("method", [{}, {"estimator": Sfvqm()}])
def test_the_synthetic_takes_out_tuning_and_narrows_the_error_bar(line, method):
    row = {
        name: values[0]
        for name, values in split(line, EARTH.well(), times=(300, 780), **method).rows.columns.items()
    }
    assert row["inv_q_intrinsic"] == pytest.approx(1 / 50, rel=0.2)
    assert row["inv_q_intrinsic_low"] < 1 / 50 < row["inv_q_intrinsic_high"]
    assert row["inv_q_intrinsic_high"] - row["inv_q_intrinsic_low"] < 0.7 * (
        row["inv_q_high"] - row["inv_q_low"]
    )
    assert row["inv_q"] == pytest.approx(row["inv_q_intrinsic"] + row["inv_q_stratigraphic"])
    assert row["tie"] > 0.85
    assert 0 < row["inv_q_thin_layer"] < 0.02


def test_the_logs_of_another_well_are_flagged_and_gain_nothing(line):
    columns = split(line, BeddedWell(7, (100, 1100), (50,)).well(), times=(300, 780)).rows.columns
    assert "ties poorly" in columns["flag"][0]
    assert (
        columns["inv_q_intrinsic_high"] - columns["inv_q_intrinsic"]
        > columns["inv_q_high"] - columns["inv_q"]
    )


def test_horizons_bound_the_intervals_and_coordinates_place_the_well(line):
    horizons = [Horizon(np.full(7, time_s), cdp=line.geometry.cdp) for time_s in (0.75, 0.3)]
    well = dataclasses.replace(EARTH.well(), x_m=130.0, y_m=40.0)
    columns = split(line, well, horizons, at=()).rows.columns
    assert (columns["cdp"][0], columns["top_ms"][0], columns["base_ms"][0]) == (
        5,
        pytest.approx(300),
        pytest.approx(750),
    )


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"at": ()}, "no coordinates"),
        ({"at": (90,)}, "nothing at CDP 90"),
        ({"times": (300, 1100)}, "logs cover"),
        ({"times": (500, 300)}, "rising"),
    ],
)
def test_bad_requests_are_explained(line, settings, words):
    with pytest.raises(InputError, match=words):
        split(line, EARTH.well(), **settings)


def test_the_command_feeds_the_comparison(line, qdesk, read_rows, tmp_path):
    well = EARTH.well()
    write_segy(line, tmp_path / "line.sgy")
    loss = dataclasses.replace(
        well.curves[0], mnemonic="INVQP", values=0 * well.depth_m + 0.01, unit="", role=""
    )
    write_las(dataclasses.replace(well, curves=(*well.curves, loss)), tmp_path / "well.las")
    words = "reflection-split", tmp_path / "line.sgy", "--logs", tmp_path / "well.las", "--at", 4
    assert qdesk(*words, "--times", "300,780", "-o", tmp_path / "split.csv")[0] == 0
    assert (
        qdesk(
            "compare-q", tmp_path / "well.las", "--seismic", tmp_path / "split.csv", "-o", tmp_path / "c.csv"
        )[0]
        == 0
    )
    whole = read_rows(tmp_path / "c.csv")[-1]
    assert (whole["method"], whole["interval"]) == ("seismic intrinsic", "all")
    assert float(whole["ratio_low"]) < 2 < float(whole["ratio_high"])
