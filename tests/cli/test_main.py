import os
import subprocess
import sys

import numpy as np
import pytest

from qdesk.workflows.workflow import Workflow


@pytest.fixture
def horizon(tmp_path):
    (tmp_path / "top.csv").write_text("cdp,time_ms\n1,800\n2,804\n")
    return tmp_path / "top.csv"


def test_a_reader_that_stops_early_gets_no_traceback(horizon):
    reading, writing = os.pipe()
    os.close(reading)
    ended = subprocess.run(
        [sys.executable, "-m", "qdesk", "info", horizon], stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (0, b"")


@pytest.mark.parametrize(
    ("words", "nearest"),
    [(["vsp_q", "a.sgy"], "vsp-q"), (["vsp-q", "a.sgy", "--interval", "1,2"], "--intervals")],
)
def test_a_mistyped_command_or_option_gets_the_nearest(qdesk, words, nearest):
    code, _, said = qdesk(*words)
    assert code == 2 and f"Did you mean “{nearest}”?" in said


def test_neither_numpys_warnings_nor_a_lack_of_memory_reach_the_user_raw(
    qdesk, tmp_path, monkeypatch, recwarn
):
    monkeypatch.setattr(Workflow, "run", lambda *unused: (np.log(np.zeros(1)), np.empty(2**58)))
    code, _, said = qdesk("q-model", "--q", "50", "-o", tmp_path / "q.csv")
    assert code == 2 and "more memory" in said and not recwarn
