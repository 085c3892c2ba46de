"""From a line to a compensated file, and back again after a save, all by mouse."""

import numpy as np
import pytest
import segyio
from PySide6.QtCore import Qt

from tests.gui.surveys import LINE_Q, draw_two_windows, write_line, write_vsp


def deep_centroid_hz(traces):
    spectrum = np.abs(np.fft.rfft(traces[:, 600:700].mean(axis=0)))
    return np.average(np.fft.rfftfreq(100, 0.002), weights=spectrum**2)


def test_pick_estimate_compensate_export_save_and_reopen(user, tmp_path):
    line = user.open(write_line(tmp_path / "line.sgy"))
    user.key(Qt.Key.Key_H)
    user.click((30, 305))
    assert user.selected.value.time_s == pytest.approx([0.3] * 120, abs=0.002)
    user.select(line)
    windows = draw_two_windows(user)
    assert 1 / windows.value.inv_q == pytest.approx(LINE_Q, rel=0.05)

    user.press("compensate")
    user.dialogs.files = [tmp_path / "out.sgy"]
    user.press("compute")
    with (
        segyio.open(tmp_path / "out.sgy", ignore_geometry=True) as new,
        segyio.open(tmp_path / "line.sgy", ignore_geometry=True) as old,
    ):
        assert [dict(each) for each in new.header] == [dict(each) for each in old.header]
        assert deep_centroid_hz(new.trace.raw[:]) > 1.4 * deep_centroid_hz(old.trace.raw[:])

    user.select(windows)
    user.key(Qt.Key.Key_PageUp)
    left = [(item.name, item.parent, item.recipe) for item in user.project]
    views, headline = dict(user.project.views), user.headline("spectrum")
    user.run("save", tmp_path / "job.qdesk")
    user.run("new")
    user.open(tmp_path / "job.qdesk")
    assert [(item.name, item.parent, item.recipe) for item in user.project] == left
    assert (user.selected.id, user.headline("spectrum")) == (windows.id, headline)
    assert user.project.views == views and not any(map(user.project.is_stale, user.project))


def test_a_vsps_q_compensates_the_line_and_the_viewer_follows_a_change_of_input(user, tmp_path):
    line = user.open(write_line(tmp_path / "line.sgy"))
    vsp = user.open(write_vsp(tmp_path / "vsp.sgy"))
    user.press("vsp-q")
    user.press("compensate")
    viewer = user.bench.viewer
    assert viewer.item.id == line.id
    user.fill("seismic", vsp.name)
    assert (viewer.item.id, user.selected.parent) == (vsp.id, vsp.id)
    assert viewer.comparison.version.seismic.trace_count == vsp.value.trace_count
    user.run("undo")
    assert viewer.item.id == line.id
