"""No measurement depends on the unit of the amplitudes."""

import contextlib
import dataclasses

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import qdesk
from tests.every_workflow import from_python

MEASURED = {
    **dict.fromkeys(["cmp-q", "depth-q", "reflection-split", "remaining-q", "smooth-q"], "inv_q"),
    **dict.fromkeys(["stack-q", "time-lapse", "tomography", "vsp-q", "window-q"], "inv_q"),
    "shadows": "excess_tstar_ms",
    "survey-change": "tstar_change_ms",
}


@pytest.mark.parametrize(("name", "column"), MEASURED.items())
def test_no_q_depends_on_scale(name, column, job_files):
    def measured(scale):
        def read(path):
            data = qdesk.read(path)
            traces = data.traces
            return dataclasses.replace(traces, samples=traces.samples * np.float32(scale)) if traces else data

        with contextlib.chdir(job_files):
            return from_python(name, read)[column]

    expected = measured(1)
    assert np.isfinite(expected).any()

    @settings(max_examples=1)
    @given(st.floats(-20, 20).filter(lambda power: abs(power) > 1))
    @example(12)
    @example(-15)
    def holds(power):
        np.testing.assert_allclose(measured(10.0**power), expected, atol=0.02 * np.nanmax(np.abs(expected)))

    holds()
