import dataclasses
import io
import json
import shutil
import tracemalloc
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.io.overrides import ReadOverrides
from qdesk.model.items import Item
from qdesk.model.project_archive import FORMAT_VERSION
from qdesk.model.project_file import Contents, read_project, write_project
from qdesk.model.sources import item_from_file, relinked, reloaded
from qdesk.workflows.engine.blocks import Execution
from tests.synthetic.segy_bytes import noise, segy_bytes

PICKS = Item("Top", Horizon(np.array([0.5, 0.6]), cdp=np.array([1, 2])))


@pytest.fixture
def survey(tmp_path):
    """A saved project with a line and tops in a folder under it, and picks."""
    (tmp_path / "survey" / "data").mkdir(parents=True)
    line, tops = tmp_path / "survey/data/line.sgy", tmp_path / "survey/data/tops.csv"
    line.write_bytes(segy_bytes(noise(5)))
    tops.write_text("name,depth_m\nChalk,850\n")
    items = (item_from_file(line, ReadOverrides(sample_interval=1.0)), item_from_file(tops), PICKS)
    write_project(Contents(items, {}, None), tmp_path / "survey/p.qdesk")
    return tmp_path / "survey/p.qdesk"


def rewritten(path, change_index=lambda index: None, **members):
    with zipfile.ZipFile(path) as archive:
        content = {name: archive.read(name) for name in archive.namelist()}
    index = json.loads(content["project.json"])
    change_index(index)
    content["project.json"] = json.dumps(index)
    if "array" in members:
        content["arrays/0.npy"] = members["array"]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in content.items():
            archive.writestr(name, data)
    return path


def fields_of(index, number):
    return index["project"]["fields"]["items"][number]["fields"]


@given(
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
        lambda inner: (
            st.lists(inner).map(tuple) | st.dictionaries(st.sampled_from(["class", "array", "é"]), inner)
        ),
        max_leaves=8,
    )
)
def test_any_plain_value_round_trips(tmp_path_factory, value):
    path = tmp_path_factory.mktemp("trip") / "p.qdesk"
    write_project(Contents((), {"key": value}, None), path)
    assert read_project(path)[0].views == {"key": value}


def test_a_moved_folder_opens_with_its_overrides(survey, tmp_path):
    contents, warnings = read_project(survey.parent.rename(tmp_path / "moved") / "p.qdesk")
    line, _, picks = contents.items
    assert (warnings, line.value.dt_s, line.value.path) == ([], 0.001, tmp_path / "moved/data/line.sgy")
    assert (picks.id, picks.value.time_s.tolist()) == (PICKS.id, [0.5, 0.6])
    assert str(tmp_path) not in zipfile.ZipFile(tmp_path / "moved/p.qdesk").read("project.json").decode()


def test_a_project_that_moves_alone_finds_inputs_outside_its_folder(survey, tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "far/away").mkdir(parents=True)
    write_project(read_project(survey)[0], tmp_path / "work/p.qdesk")
    assert read_project(shutil.move(tmp_path / "work", tmp_path / "far/away/work") / "p.qdesk")[1] == []


def test_missing_inputs_are_told_survive_a_save_and_relink_together(survey, tmp_path):
    (survey.parent / "data").rename(tmp_path / "archive")
    write_project(read_project(survey)[0], survey)
    contents, warnings = read_project(survey)
    line, tops, _ = contents.items
    assert (line.value, len(tops.value), ["Relink" in each for each in warnings]) == (None, 1, [True, True])
    found, warnings = relinked(line, tmp_path / "archive/line.sgy", contents.items)
    assert [item.source.path for item in found] == [
        str(tmp_path / "archive" / name) for name in ("line.sgy", "tops.csv")
    ]
    assert (found[0].value.dt_s, found[0].revision, warnings) == (0.001, line.revision, [])


def test_changed_inputs_are_read_again_as_new_revisions(survey):
    before = read_project(survey)[0].items
    (survey.parent / "data/line.sgy").write_bytes(segy_bytes(noise(5, seed=1)))
    (survey.parent / "data/tops.csv").write_text("name,depth_m\nChalk,860\n")
    contents, warnings = read_project(survey)
    assert [old.revision == new.revision for old, new in zip(before, contents.items, strict=True)] == [
        False,
        False,
        True,
    ]
    assert contents.items[1].value.numbers("depth_m") == [860]
    assert ["has changed" in each for each in warnings] == [True, True]


@pytest.mark.parametrize("is_missing", [False, True])
def test_traces_cannot_be_relinked_to_a_table(survey, is_missing):
    if is_missing:
        (survey.parent / "data/line.sgy").unlink()
    items = read_project(survey)[0].items
    with pytest.raises(InputError, match=r"tops\.csv holds a table, but “line” needs seismic traces"):
        relinked(items[0], survey.parent / "data/tops.csv", items)


def test_an_input_overwritten_with_another_kind_of_data_keeps_its_copy(survey):
    before = read_project(survey)[0].items
    shutil.copy(survey.parent / "data/line.sgy", survey.parent / "data/tops.csv")
    fresh, told_on_return = reloaded(before)
    contents, told_on_opening = read_project(survey)
    assert (fresh, contents.items[1].value.numbers("depth_m").tolist()) == ([], [850])
    assert ["needs a table" in each for each in told_on_return + told_on_opening] == [True, True]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda index: index.update(format=FORMAT_VERSION + 1, project="anything"), "newer Qdesk"),
        (lambda index: fields_of(index, 2)["value"].update({"class": "os.system"}), "does not know"),
        (lambda index: fields_of(index, 2).update(parent=PICKS.id), "damaged"),
        (lambda index: fields_of(index, 2).update(revision="../../x"), "damaged"),
        (lambda index: fields_of(index, 2).update(name=5), "damaged"),
        (lambda index: index.update(padding=" " * 30_000_000), "limit"),
    ],
)
def test_refusals(survey, change, message):
    with pytest.raises(InputError, match=message):
        read_project(rewritten(survey, change))


def test_pickles_and_false_sizes_are_refused_before_memory_is_set_aside(survey):
    pickled, boastful = io.BytesIO(), io.BytesIO()
    np.save(pickled, np.array([print], dtype=object))
    np.lib.format.write_array_header_1_0(
        boastful, {"descr": "<f8", "fortran_order": False, "shape": (10**9,)}
    )
    read_project(survey)
    tracemalloc.start()
    for array in (pickled, boastful):
        with pytest.raises(InputError, match="not the array"):
            read_project(rewritten(survey, array=array.getvalue()))
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 5e6


def test_a_project_cannot_name_a_cluster(tmp_path):
    execution = dataclasses.replace(Execution(), scheduler="tcp://127.0.0.1:1")
    write_project(Contents((), {"key": execution}, None), tmp_path / "p.qdesk")
    assert read_project(tmp_path / "p.qdesk")[0].views["key"] == Execution()


def test_damaged_projects_open_whole_or_are_refused(survey):
    sound, rng, refused = survey.read_bytes(), np.random.default_rng(0), 0
    for trial in range(150):
        data, at = bytearray(sound), rng.integers(len(sound))
        data[at : None if trial % 10 == 0 else at + 2] = rng.bytes(2)
        survey.write_bytes(data)
        try:
            assert read_project(survey)[0].items[2].value.time_s.tolist() == [0.5, 0.6]
        except InputError:
            refused += 1
    assert refused > 75


def test_info_lists_the_items(qdesk, survey):
    summary = json.loads(qdesk("info", survey, "--json")[1])
    assert (summary["kind"], list(summary["items"]), summary["warnings"]) == (
        "project",
        ["1 line", "2 tops", "3 Top"],
        [],
    )
