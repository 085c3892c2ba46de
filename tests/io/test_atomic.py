import multiprocessing
import random
import subprocess
import sys
import time

import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.io.atomic import check_output
from qdesk.io.tables import write_table
from tests.synthetic.segy_bytes import noise, segy_bytes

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


def test_a_second_run_to_one_output_is_refused_until_the_first_ends_or_dies(qdesk, tmp_path):
    (tmp_path / "in.sgy").write_bytes(segy_bytes(noise(3)))
    output = tmp_path / "out.sgy"
    holder = "import sys, pathlib, qdesk.io.atomic as a\n"
    holder += "with a.claiming(pathlib.Path(sys.argv[1])): input('held\\n')"
    words = ("compensate", tmp_path / "in.sgy", "--q", "80", "-o", output)
    with subprocess.Popen(
        [sys.executable, "-c", holder, output], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as first:
        assert first.stdout.readline().strip() == b"held"
        code, _, err = qdesk(*words)
        first.kill()
    assert (code, "Another run is writing" in err, output.exists()) == (2, True, False)
    assert qdesk(*words)[0] == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.sgy", "out.sgy"]
