"""What the user has chosen for a project's report."""

import dataclasses
from dataclasses import dataclass

from qdesk.core.data.table import Tabular
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.model.items import Item
from qdesk.model.project import Project
from qdesk.workflows.job import nearest

VIEW = "report"


@stored("report-settings")
@dataclass(frozen=True)
class ReportSettings:
    title: str | None = option(None, "Title", "The report's title.", unset="the project's name")
    client: str | None = option(None, "Client", "Whom the report is for.", unset="none")
    logo: str | None = option(None, "Logo", "A PNG, JPEG or SVG picture for page one.", unset="none")
    log_scale: int = option(2000, "Log scale", "Logs are printed at 1 to this.", minimum=200, maximum=50_000)
    section: tuple[str, ...] = option(
        (), "Sections", "The name of an item to print; the first gives the key figure.", unset="every result"
    )


def saved_settings(project: Project) -> ReportSettings:
    """As the user last left them, less any section that has gone since."""
    settings, ids = project.view(VIEW, ReportSettings()), {item.id for item in printable(project)}
    return dataclasses.replace(settings, section=tuple(each for each in settings.section if each in ids))


def printable(project: Project) -> list[Item]:
    """In the order of the tree."""
    order = {item.id: place for place, item in enumerate(project)}
    items = (item for item in project if item.value is not None)
    return sorted(items, key=lambda item: [order[each.id] for each in project.lineage(item)][::-1])


def chosen_items(project: Project, sections: tuple[str, ...]) -> list[Item]:
    """Those with these names or ids. With none: every result or, where there is no result, all the data."""
    items = printable(project)
    if not sections:
        return [item for item in items if item.recipe] or items
    found: list[Item] = []
    for name in sections:
        if not (named := [item for item in items if name in (item.id, item.name)]):
            hint = nearest(name, (item.name for item in items))
            raise InputError("The project has no section", Flag("--section"), f" “{name}”.{hint}")
        found += [item for item in named if item not in found]
    return found


def key_item(project: Project, sections: tuple[str, ...]) -> Item:
    """What page one shows: the first that is named, the selected result, or the first that measures a Q."""
    items = chosen_items(project, sections)
    if sections:
        return items[0]
    with_q = (item for item in items if isinstance(item.value, Tabular) and item.value.heading().has("inv_q"))
    return next((item for item in items if item is project.selected), None) or next(with_q, items[0])
