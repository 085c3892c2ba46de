"""What there is to print of each item. It changes the selection, so it is for an unseen window."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import options_of, spell, variant_name
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.area import PlotArea
from qdesk.gui.views.plots.figure import Figure
from qdesk.gui.views.plots.figure_view import FigurePlot
from qdesk.gui.views.plots.printing import write_plot
from qdesk.gui.views.report.document import Exhibit, ReportSection
from qdesk.io.atomic import replacing
from qdesk.io.overrides import ReadOverrides
from qdesk.model.command_line import option_words
from qdesk.model.items import Item
from qdesk.model.recipes import workflow_of
from qdesk.workflows.saving import file_stem

_PICTURE_PX = (900, 560)


def report_sections(bench: Workbench, progress: Progress = SILENT) -> Iterator[ReportSection]:
    project = bench.project
    order = {item.id: place for place, item in enumerate(project)}
    items = sorted(project, key=lambda item: [order[each.id] for each in project.lineage(item)][::-1])
    for index, item in enumerate(items):
        progress.report(index / len(items))
        project.selected_id.set(item.id)
        bench.settle()
        warnings = [bench.recipes.problem(item), *getattr(item.value, "warnings", ())]
        yield ReportSection(
            item.name,
            bench.inspector.summary(item),
            list(filter(None, warnings)),
            list(_facts(bench, item)),
            _exhibits(bench, item),
        )


def save_pictures(bench: Workbench, folder: Path) -> int:
    """Write the window and every figure as PNG files, and return how many."""
    with replacing(folder / "window.png") as scratch:
        for _ in range(2):  # Axes find their sizes in the first painting.
            picture = bench.window.grab()
            bench.settle()
        picture.save(str(scratch), "PNG")
    count = 1
    for section in report_sections(bench):
        for exhibit in section.exhibits:
            if isinstance(exhibit.content, PlotArea):
                exhibit.content.fit_for_print(*_PICTURE_PX)
                write_plot(
                    exhibit.content,
                    folder / f"{count:02}_{file_stem(f'{section.title} {exhibit.title}').lower()}.png",
                    1,
                )
                count += 1
    return count


def _facts(bench: Workbench, item: Item) -> Iterator[tuple[str, str]]:
    if item.source:
        yield "File", item.source.path
        yield "Size and digest", item.source.fingerprint
        if words := option_words(item.source.overrides, ReadOverrides()):
            yield "Read with", " ".join(words)
    if item.recipe:
        workflow = workflow_of(item)
        yield "Command", f"qdesk {workflow.name}"
        # What stands in the figures was computed with these, even if the form has changed since.
        recipe = item.basis.recipe if item.basis else item.recipe
        for wanted in workflow.inputs:
            inputs = map(bench.project.get, recipe.inputs.get(wanted.name, ()))
            if names := [each.name if each else "deleted" for each in inputs]:
                yield wanted.label, ", ".join(names)
        yield from _settings(recipe.settings)


def _settings(settings: Any) -> Iterator[tuple[str, str]]:
    for each in options_of(settings.__class__):
        value = getattr(settings, each.name)
        if each.variants:
            yield each.label, variant_name(each, value)
        if each.variants or each.is_group:
            yield from _settings(value)
        elif each.type is bool:
            yield each.label, "yes" if value else "no"
        else:
            yield each.label, f"{spell(value)} {each.unit}".strip() if spell(value) else each.unset


def _exhibits(bench: Workbench, item: Item) -> Iterator[Exhibit]:
    if (isinstance(item.value, Seismic) or bench.viewer.draws_selection()) and bench.viewer.section:
        yield Exhibit("Traces", bench.viewer.view.plot)
    for page in (each for each in bench.pages.of(item) if each.in_report):
        content = _content(bench, item, page)
        if isinstance(content, Figure) and content.panels:
            plot = FigurePlot()
            plot.draw(content)
            yield Exhibit(page.title, plot)
            plot.deleteLater()
        elif isinstance(content, Table):
            yield Exhibit(page.title, content)


def _content(bench: Workbench, item: Item, page: Page) -> Figure | Table | None:
    try:
        while (content := page.show(item)) is None and bench.jobs.wait():
            pass
    except InputError:  # The page does not apply to these data.
        return None
    return content
