import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.io.notes import Notes
from qdesk.io.tables import table_text, write_table
from qdesk.io.text import plain
from qdesk.io.text.grid import read_grid


@pytest.mark.parametrize(("kind", "form"), [(np.float64, "%.12g"), (np.float32, "%.7g")])
def test_numbers_are_written_as_python_writes_them(kind, form):
    rng = np.random.default_rng(0)
    odd = [0, 1e-4, 0.99999999999999, 10000, 1e7, 1e12, 100000001, 0.5, -0.1, np.inf, -np.inf, np.nan]
    values = np.r_[rng.standard_normal(2000) * 10.0 ** rng.integers(-7, 14, 2000), odd].astype(kind)
    lines = table_text(Table({"a": values, "n": np.arange(len(values)) - 5})).splitlines()[1:]
    assert lines == [f"{'' if np.isnan(each) else form % each}\t{n - 5}" for n, each in enumerate(values)]


@pytest.fixture
def large(tmp_path, monkeypatch):
    monkeypatch.setattr(plain, "LEAST_BYTES", 0)
    monkeypatch.setattr(plain, "_LETTERS_A_PART", 500)
    rows = np.arange(300)
    flag = np.where(rows > 200, np.where(rows % 2, "tuned, or “thin”", "=late"), "")
    columns = {"inline": rows * np.nan, "cdp": rows, "q": np.where(rows % 7, rows / 3, np.nan), "flag": flag}
    write_table(Table(columns), tmp_path / "q.csv")
    return tmp_path / "q.csv"


def test_the_quick_reader_agrees_with_the_tolerant_one(large):
    quick = plain.read_plain_csv(large)
    tolerant = read_grid(large.read_text(encoding="utf-8").split("\n"), None, Notes())
    for one, other in zip(quick, tolerant, strict=True):
        assert (one.heading, one.texts(), one.is_text) == (other.heading, other.texts(), other.is_text)


@pytest.mark.parametrize("line", ["Total,,12,", ",301,n/a,", ",301,oops,", "# note", ",1,2,3,4", ",1,2,7"])
def test_anything_odd_is_left_to_the_tolerant_reader(large, line):
    with large.open("a") as stream:
        stream.write(line + "\n")
    assert plain.read_plain_csv(large) is None
