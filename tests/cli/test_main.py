import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from qdesk.cli.main import command_parser
from qdesk.workflows.workflow import Workflow

RELEASED = Path(__file__).with_name("released_options.txt")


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


@pytest.mark.parametrize("line", RELEASED.read_text().splitlines()[1:], ids=lambda line: line.split()[0])
def test_every_released_option_and_choice_is_still_offered(line):
    command, *released = line.split()
    offered = command_parser(command)._option_string_actions
    for flag, _, choices in (each.partition("=") for each in released):
        assert flag in offered
        assert not choices or set(choices.split("|")) <= set(offered[flag].choices), flag
    assert {flag for flag, each in offered.items() if each.required} <= {
        each.split("=")[0] for each in released
    }
