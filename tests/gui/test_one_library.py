"""The window, the commands and Python are one library."""

import contextlib
from pathlib import Path

import numpy as np
import pytest

import qdesk as library
from qdesk.api.inputs import keyword_of
from qdesk.model.items import Item, Recipe
from qdesk.workflows.catalogue import MODULES, load_workflows, workflow_named
from qdesk.workflows.job import offered, settings_from
from qdesk.workflows.workflow import WORKFLOWS
from tests.every_workflow import JOBS, from_python, parsed


def opened(user, path):
    user.open(path.absolute())
    return next(item.id for item in user.project if item.source and Path(item.source.path).name == path.name)


def export_from_window(user, name, path):
    workflow, files, options = parsed(name)
    user.bench.recipes.is_frozen = True
    inputs = {each.name: tuple(opened(user, file) for file in paths) for each, paths in files.items()}
    recipe = Recipe(name, inputs, settings_from(workflow.settings(), options))
    item = user.project.add(Item("Result", parent=recipe.input_ids()[0], recipe=recipe))
    user.dialogs.files = [path] if workflow.streams else []
    user.bench.recipes.compute(item)
    user.bench.settle()
    assert not user.bench.recipes.failure(item)
    if not workflow.streams:
        user.project.selected_id.set(item.id)
        user.bench.settle()
        user.run("export", path)


def test_every_workflow_is_in_the_catalogue_and_has_a_job():
    load_workflows()
    assert set(WORKFLOWS) == set(MODULES) == set(JOBS)


@pytest.mark.parametrize("name", JOBS)
def test_a_file_what_was_read_the_command_and_the_window_give_one_result(
    name, user, qdesk, job_files, tmp_path
):
    suffix = next(iter(workflow_named(name).exports), ".sgy")
    paths = {way: tmp_path / f"{way}{suffix}" for way in ("command", "file", "read", "window")}
    with contextlib.chdir(job_files):
        code, _, said = qdesk(name, *JOBS[name].split(), "-o", paths["command"])
        assert code == 0, said
        result = from_python(name, Path)
        result.save(paths["file"])
        from_python(name, library.read).save(paths["read"])
        export_from_window(user, name, paths["window"])
    assert str(result).startswith(workflow_named(name).title)
    assert all(each.columns for each in result.evidence.values())
    # A result may state its band though no option sets it, for the captions of its pictures.
    assert set(result.chosen) <= {"band", *map(keyword_of, offered(workflow_named(name).settings()))}
    for way, path in paths.items():
        if suffix == ".sgy":
            np.testing.assert_array_equal(library.read(path).traces.samples, result.traces.samples, way)
        else:
            assert path.read_text() == paths["command"].read_text(), way
    if suffix == ".csv":
        heading, *rows = paths["command"].read_text().splitlines()
        assert (
            list(result.columns) == heading.split(",") and len(result[heading.split(",")[0]]) == len(rows) > 0
        )
