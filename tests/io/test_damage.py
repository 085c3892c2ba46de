import tracemalloc

import pytest

from qdesk.core.errors import InputError
from tests.io.damage import try_damaged


@pytest.mark.filterwarnings("error")
def test_damaged_files_are_read_or_refused_with_a_sentence(tmp_path):
    outcomes = [try_damaged(seed, tmp_path / "file") for seed in range(600)]
    assert 100 < sum(outcomes) < 500


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("kind", "count"), [("seg2", 100), ("dlis", 80), ("workbook", 20), ("fibre", 8)])
def test_so_are_damaged_files_of_the_other_formats(tmp_path, kind, count):
    if kind == "fibre":
        pytest.importorskip("dascore")
    assert 0 < sum(try_damaged(seed, tmp_path / "file", kind) for seed in range(count)) < count


@pytest.mark.parametrize(
    "content",
    ["1," * 20_000 + "1\n", "x" * 1_100_000, "~V\n~C\n" + "A.m :\n" * 20_000 + "~A\n1\n"],
    ids=["columns", "line", "curves"],
)
def test_text_past_the_limits_is_refused_in_little_memory(read, content):
    tracemalloc.start()
    with pytest.raises(InputError, match=r"limit|more than"):
        read(content)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 30e6
