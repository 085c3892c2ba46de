import csv
import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Tests already fill the cores, so the threads of BLAS would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public field data beside the checkout."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the public data in ../shared/data is not here")
    return SHARED_DATA


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keeps preferences, caches and autosaves out of the user's own folders."""
    monkeypatch.setenv("QDESK_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def qdesk(capsys):
    """Runs a command in this process, and returns its exit code, standard output and standard error."""
    from qdesk.cli.main import main

    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return (code, *capsys.readouterr())

    return run


@pytest.fixture
def read_rows():
    """Reads a CSV output with the standard library, as a user's script would."""

    def read(path):
        with Path(path).open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream))

    return read


@pytest.fixture(scope="session")
def job_files(tmp_path_factory):
    """The folder of the files that the jobs of `every_workflow` read."""
    from tests.every_workflow import write_files

    write_files(folder := tmp_path_factory.mktemp("jobs"))
    return folder
