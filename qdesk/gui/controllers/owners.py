"""Puts opened files under their wells and surveys, says why, and asks where there is no evidence."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QTimer

from qdesk.gui.controllers.inspector import Inspector
from qdesk.gui.controllers.services import Services
from qdesk.gui.views.owner_panel import OwnerPanel
from qdesk.model.items import Item
from qdesk.model.joining import join
from qdesk.model.moving import homes_for, moved, sorts_for, wants_owner
from qdesk.model.ownership import is_vsp

_MOST_BUTTONS, _MOST_REASONS = 3, 4
_READING_MS = 12_000


class Owners:
    def __init__(self, services: Services, inspector: Inspector) -> None:
        self._services, self._project, self._bar = services, services.project, services.window.question
        self._unplaced: list[str] = []
        self._said: list[str] = []
        self._fade = QTimer(self._bar, singleShot=True, interval=_READING_MS)
        self._fade.timeout.connect(self._bar.hide)
        self._panel = OwnerPanel()
        self._panel.home.chosen.connect(services.guarded(self._move_selected))
        inspector.add_panel(self._panel, self._show_panel)
        self._project.items_changed.connect(self._drop_settled)

    def take_in(self, opened: Sequence[Item]) -> None:
        """Join items that were opened together, within the step of undo that opened the last."""
        project, ids = self._project, {each.id for each in opened}
        joined = join(project, opened)
        self._said = [self._reason(each) for each in joined[:_MOST_REASONS]]
        if len(joined) > _MOST_REASONS:
            self._said.append(f"{len(joined) - _MOST_REASONS} more were placed too: see the tree.")
        for item in filter(self._is_unplaced, project):
            is_new = item.id in ids or any(home.id in ids for home in homes_for(project, item))
            if is_new and item.id not in self._unplaced:
                self._unplaced.append(item.id)
        self._speak()

    def move(self, item: Item, home: Item | None) -> None:
        """Put the item under `home`, or leave it loose, as one step of undo."""
        if item.parent != (home and home.id):
            self._project.edit(f"Move {item.name}", moved(self._project, item, home))

    def _is_unplaced(self, item: Item | None) -> bool:
        is_loose = item is not None and item.parent is None and (wants_owner(item) or is_vsp(item))
        return item is not None and is_loose and bool(homes_for(self._project, item))

    def _drop_settled(self, changed: set[str]) -> None:
        left = [each for each in self._unplaced if self._is_unplaced(self._project.get(each))]
        if left != self._unplaced or not len(self._project):
            self._unplaced, self._said = left, []
            self._speak()

    def _speak(self) -> None:
        self._fade.stop()
        item = self._project.get(next(iter(self._unplaced), None))
        if item is None:
            self._bar.say("\n".join(self._said))
            self._fade.start()
            return
        homes = homes_for(self._project, item)[::-1]
        answers: dict[str, Callable[[], object]] = {}
        if len(homes) == 1:
            question = f"Does “{item.name}” belong to “{homes[0].name}”?"
            answers = {
                "Yes": partial(self._answer, item.id, homes[0].id),
                "No": partial(self._answer, item.id, None),
            }
        else:
            question = f"Which {sorts_for(item)[0].value} does “{item.name}” belong to?"
            answers = {each.name: partial(self._answer, item.id, each.id) for each in homes[:_MOST_BUTTONS]}
            answers["None of these"] = partial(self._answer, item.id, None)
            question += " For another, drag it there in the tree." * (len(homes) > _MOST_BUTTONS)
        self._bar.say("\n".join([*self._said, question]), answers)

    def _answer(self, item_id: str, home_id: str | None) -> None:
        self._unplaced, self._said = [each for each in self._unplaced if each != item_id], []
        if (item := self._project.get(item_id)) and (home := self._project.get(home_id)):
            self.move(item, home)
        self._speak()

    def _reason(self, item: Item) -> str:
        home = self._project.get(item.parent)
        return f"“{item.name}” was put under “{home.name}”, because {item.joined}." if home else ""

    def _move_selected(self, home_id: str | None) -> None:
        if item := self._project.selected:
            self.move(item, self._project.get(home_id))

    def _show_panel(self, item: Item) -> bool:
        homes, parent = homes_for(self._project, item), self._project.get(item.parent)
        if not homes:
            return False
        listed = dict.fromkeys([*homes, *filter(None, [parent])])
        self._panel.home.offer([("Nothing", None), *((each.name, each.id) for each in listed)])
        self._panel.home.choose(item.parent)
        if wants_owner(item):
            self._panel.reason.say(f"No {sorts_for(item)[0].value} uses it until you choose one.", "warn")
        else:
            self._panel.reason.say(f"Because {item.joined}." if item.joined and parent else "", "muted")
        return True
