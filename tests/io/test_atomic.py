import multiprocessing
import random
import time

import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.io.atomic import check_output
from qdesk.io.tables import write_table

ROWS = 3000


def write_for_ever(path):
    while True:
        write_table(Table({"q": np.full(ROWS, random.randrange(100))}), path)


@pytest.mark.skipif(
    "fork" not in multiprocessing.get_all_start_methods(),
    reason="starting a process takes too long without fork",
)
def test_a_kill_during_writing_leaves_a_whole_file(tmp_path, read_rows):
    path, rng = tmp_path / "q.csv", random.Random(0)
    write_table(Table({"q": np.zeros(ROWS)}), path)
    for _ in range(15):
        writer = multiprocessing.get_context("fork").Process(target=write_for_ever, args=(path,))
        writer.start()
        time.sleep(rng.uniform(0.01, 0.06))
        writer.kill()
        writer.join()
        rows = read_rows(path)
        assert len(rows) == ROWS and rows == rows[:1] * ROWS


def test_outputs_that_cannot_or_must_not_be_written(tmp_path):
    source = tmp_path / "input.csv"
    source.touch()
    for path, message in (
        (tmp_path, "is a folder"),
        (tmp_path / "no/q.csv", "does not exist"),
        (source, "is an input"),
    ):
        with pytest.raises(InputError, match=message):
            check_output(path, [source])
    with pytest.raises(InputError, match="could not be written"):
        write_table(Table({"q": np.ones(1)}), source / "q.csv")
