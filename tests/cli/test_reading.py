import argparse

import pytest

from qdesk.cli.reading import Reader, add_overrides
from qdesk.core.errors import InputError
from qdesk.workflows.kinds import Kind
from qdesk.workflows.workflow import Input
from tests.synthetic.segy_bytes import DEPTHS_M, segy_bytes, vsp_samples


@pytest.fixture
def deepest_m(tmp_path, monkeypatch):
    """Of a VSP, of tops in metres and of tops with no unit, as a command with these words reads them."""
    monkeypatch.chdir(tmp_path)
    paths = [tmp_path / name for name in ("vsp.sgy", "metres.csv", "bare.csv")]
    paths[0].write_bytes(segy_bytes(vsp_samples(), {41: DEPTHS_M + 20}))
    paths[1].write_text("name,depth_m\nChalk,1000\n")
    paths[2].write_text("name,depth\nChalk,1000\n")

    def deepest_m(words):
        parser = argparse.ArgumentParser()
        add_overrides(parser)
        reader = Reader(parser.parse_args(words.split()), paths)
        vsp, *tables = (
            reader.read(path, Input("any", "Any", Kind("data", lambda value: True)))[0] for path in paths
        )
        return [
            round(vsp.geometry.receiver_depth_m[-1]),
            *(round(each.numbers("depth_m")[0]) for each in tables),
        ]

    return deepest_m


def test_a_shared_unit_leaves_alone_a_later_input_that_states_its_own(deepest_m):
    assert deepest_m("--depth-unit ft") == [305, 1000, 305]


def test_overrides_for_single_files(deepest_m):
    assert deepest_m("--for metres.csv --depth-unit ft") == [1000, 305, 1000]
    assert deepest_m("--depth-unit ft --for bare.csv --depth-unit m --for metres.csv --depth-unit ft") == [
        305,
        305,
        1000,
    ]


@pytest.mark.parametrize(
    "words", ["--for other.csv --depth-unit ft", "--for vsp.sgy -o q.csv", "--for vsp.sgy --depth-unit yd"]
)
def test_mistakes_after_for(deepest_m, words):
    with pytest.raises(InputError, match="--for"):
        deepest_m(words)
