import numpy as np
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from qdesk.model.project_file import read_project
from tests.gui.test_files import choose, click
from tests.synthetic.other_formats import seg2_bytes
from tests.synthetic.segy_bytes import DEPTHS_M, vsp_samples

HORIZONS = "horizon,cdp,twt\nTop A,1,500\nTop A,2,504\nTop B,1,900\nTop B,2,904\n"


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    plain = Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(
        QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, Qt.MouseButton.NoButton, plain)
    )
    user.bench.settle()


def test_every_horizon_becomes_an_item_unless_one_is_chosen(user, tmp_path):
    (path := tmp_path / "tops.csv").write_text(HORIZONS)
    drop(user, path)
    assert ([item.name for item in user.project], user.dialogs.presented) == (["Top A", "Top B"], [])
    user.dialogs.keep_open, user.dialogs.files = True, [path]
    user.run("import")
    dialog = user.dialogs.presented[-1]
    choose(user, dialog.part, "Top B")
    click(user, dialog.take)
    assert [item.value.time_s[0] for item in user.project] == [0.5, 0.9, 0.9]


def test_a_dropped_folder_of_seg2_is_one_vsp_that_a_project_finds_again(user, tmp_path):
    (folder := tmp_path / "hole").mkdir()
    samples = vsp_samples(DEPTHS_M[:6])
    for number, depth_m in enumerate(DEPTHS_M[:6]):
        content = seg2_bytes(samples[number : number + 1], {"RECEIVER_LOCATION": f"0 0 -{depth_m}"})
        (folder / f"{number}.sg2").write_bytes(content)
    drop(user, folder)
    user.run("save", tmp_path / "a.qdesk")
    contents, warnings = read_project(tmp_path / "a.qdesk")
    assert (warnings, contents.items[0].value.geometry.layout) == ([], "vsp")
    np.testing.assert_array_equal(contents.items[0].value.read(slice(None)), samples)
