"""Projects saved in each format version. They are never made again: later versions must open these bytes."""

import shutil
from pathlib import Path

import pytest

from qdesk.model.project_archive import FORMAT_VERSION

SAVED = Path(__file__).parent / "saved_projects"


def test_every_format_version_has_a_saved_project():
    assert {each.name for each in SAVED.iterdir()} == {f"format_{n}" for n in range(1, FORMAT_VERSION + 1)}


def test_format_1_opens_whole_and_every_page_draws(user, tmp_path):
    user.bench.recipes.is_frozen = True
    user.open(shutil.copytree(SAVED / "format_1", tmp_path / "copy") / "project.qdesk")
    items = {item.name: item for item in user.project}
    assert len(items) == 26 and not user.notice
    assert user.selected.value.mean_inv_q == pytest.approx([0.01655305])
    assert items["Q profile"].value.layering.intrinsic == pytest.approx([0.01930143, 0.03402068])
    assert items["Q tomography"].value.anomalies[0].loss.high == pytest.approx(0.08703496)
    assert items["Compensate"].settings.max_gain == 25 and items["line"].value.trace_count == 16
    assert [name for name, item in items.items() if user.project.is_stale(item)] == ["Compensate"]
    draw_every_page(user)


def test_the_other_results_of_format_1_open_whole_and_every_page_draws(user, tmp_path):
    user.bench.recipes.is_frozen = True
    user.open(shutil.copytree(SAVED / "format_1", tmp_path / "copy") / "further_results.qdesk")
    items = {item.name: item for item in user.project}
    assert len(items) == 25 and not user.notice
    assert items["sfvqm"].value.inv_q == pytest.approx(0.01789321)
    assert items["Q tomography"].value.checkerboard is not None
    assert not any(map(user.project.is_stale, items.values()))
    draw_every_page(user)


def test_format_2_opens_whole_and_every_page_draws(user, tmp_path):
    user.bench.recipes.is_frozen = True
    user.open(shutil.copytree(SAVED / "format_2", tmp_path / "copy") / "project.qdesk")
    items = {item.name: item for item in user.project}
    assert len(items) == 58 and not user.notice and items["cube"].value.trace_count == 48
    assert items["vsp-q"].value.rows.inv_q == pytest.approx([0.02863502, 0.04748434])
    assert items["shadows"].value.table().numbers("excess_tstar_ms") == pytest.approx([8.07316186])
    assert items["vsp"].parent == items["well"].id and user.project.view("report").client == "A client"
    assert all(item.value is None for item in items.values() if user.project.is_stale(item))
    draw_every_page(user)


def draw_every_page(user):
    for item in list(user.project):
        user.select(item)
        for page in user.bench.pages.of(item):
            if page.dock:
                user.bench.pages.turn_to(item, page.title, page.dock)
                user.bench.settle()
                assert user.bench.pages.docks[page.dock].page.title == page.title
