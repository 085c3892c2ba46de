"""What the report says of each item."""

import dataclasses
from collections.abc import Iterator
from functools import partial
from typing import Any

from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Weight
from qdesk.gui.controllers.captions import method_and_band, settings_used, title_of
from qdesk.gui.controllers.report.exhibits import exhibits_of
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.report.contents import Chapter, Report
from qdesk.model.command_line import as_typed, command_words
from qdesk.model.items import Item
from qdesk.model.recipes import workflow_of
from qdesk.model.report import ReportSettings, chosen_items, key_item


def report_of(bench: Workbench, settings: ReportSettings, usual_title: str) -> Report:
    project = bench.project
    if not (items := chosen_items(project, settings.section)):
        raise InputError("The project holds nothing to report.")
    chapters = [_chapter(bench, item) for item in items]
    key = key_item(project, settings.section)
    used = [
        each for each in project if each in items or any(project.depends_on(item, each.id) for item in items)
    ]
    return Report(
        settings.title or usual_title,
        settings.client or "",
        settings.logo or "",
        settings.log_scale,
        chapters[items.index(key)],
        chapters,
        [(each.source.path, each.source.fingerprint) for each in used if each.source],
    )


def _chapter(bench: Workbench, item: Item) -> Chapter:
    findings = list(workflow_of(item).describe(item.value)) if item.recipe else []
    problem = bench.recipes.problem(item)
    return Chapter(
        title_of(bench.project, item),
        findings or bench.inspector.summary(item).splitlines(),
        method_and_band(item),
        [*([Message(problem, weight=Weight.SERIOUS)] if problem else []), *item.warnings],
        partial(exhibits_of, bench, item),
        list(_facts(bench, item)),
        _command(bench, item),
    )


def _command(bench: Workbench, item: Item) -> str:
    """Of what stands in the figures, even if the form has changed since."""
    if item.basis is None:
        return ""
    try:
        return as_typed(
            command_words(bench.project, dataclasses.replace(item, recipe=item.basis.recipe), None)
        )
    except InputError as error:
        return f"No command repeats it. {error.message.without_options()}"


def _facts(bench: Workbench, item: Item) -> Iterator[tuple[str, str]]:
    if item.basis is None:
        return
    data: dict[str, Any] = {}
    for wanted in workflow_of(item).inputs:
        inputs = list(map(bench.project.get, item.basis.recipe.inputs.get(wanted.name, ())))
        values = [each.value for each in inputs if each]
        data[wanted.name] = values if wanted.many else next(iter(values), None)
        if names := [each.name if each else "deleted" for each in inputs]:
            yield wanted.label, ", ".join(names)
    yield from ((each.label, words) for each, words in settings_used(item, data).values() if words != "none")
