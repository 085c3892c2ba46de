"""Steps the viewer through inlines, crosslines, time slices, arbitrary lines, gathers and components."""

import numpy as np

from qdesk.core.arrays import Ints
from qdesk.core.errors import InputError
from qdesk.core.maps.paths import ArbitraryLine
from qdesk.gui.controllers.services import Services
from qdesk.gui.views.section.viewer import Stepper
from qdesk.model.items import Item
from qdesk.model.section import ARBITRARY_LINE, TIME_SLICE, Section, Slicer


class Stepping:
    def __init__(self, services: Services, view: Stepper) -> None:
        self._services, self._project, self._view = services, services.project, view
        self._slicer: Slicer | None = None
        self._section: Section | None = None
        self._followed: Item | None = None
        view.direction.chosen.connect(self.go_to)
        view.slider.valueChanged.connect(self._go_to_index)
        view.number.returnPressed.connect(services.guarded(self._go_to_typed))
        self._project.cursor.changed.connect(self._follow_cursor)

    def section_of(self, item: Item) -> Section:
        """The section of this item that the user last chose. It stays one object while it is shown."""
        slicer = self._slicer_of(item)
        direction, number = self._project.view(f"section {item.id}", ("", 0))
        if direction == ARBITRARY_LINE and (lines := self._lines(item.id)):
            number = min(number or 1, len(lines))
            return self._services.memo.now(
                f"section {item.id}", Slicer.along, slicer, lines[number - 1].value.path, number
            )
        if direction not in slicer.directions:
            direction, number = slicer.directions[0], None
        if number is None or number not in slicer.numbers(direction):
            number = slicer.first_number(direction)
        return self._services.memo.now(f"section {item.id}", Slicer.section, slicer, direction, number)

    def show(self, item: Item) -> Section:
        """Make this the item that is stepped through, and return its section."""
        selected, lines = self._project.selected, self._lines(item.id)
        if selected in lines and selected is not self._followed:
            self._project.views[f"section {item.id}"] = (ARBITRARY_LINE, lines.index(selected) + 1)
        self._followed = selected
        self._slicer, self._section = self._slicer_of(item), self.section_of(item)
        return self._section

    def go_to(self, direction: str, number: int | None = None) -> None:
        """Show a section; without a number, the one through the cursor or the middle."""
        if slicer := self._slicer:
            cursor = self._project.cursor.value
            if number is None and cursor.seismic_id == slicer.item_id and cursor.trace is not None:
                number = slicer.number_of(direction, cursor.trace)
            self._project.set_view(f"section {slicer.item_id}", (direction, number))

    def step(self, count: int) -> None:
        if self._slicer and (item := self._project.get(self._slicer.item_id)):
            self._go_to_index(self._index(self.show(item)) + count)

    def draw(self, section: Section) -> None:
        assert self._slicer is not None
        slicer = self._slicer
        count = len(self._numbers(section.direction))
        directions = slicer.directions + [ARBITRARY_LINE] * bool(self._lines(section.item_id))
        label = slicer.label(section.direction, section.number)
        self._view.show_place(directions, section.direction, label, self._index(section), count)

    def _slicer_of(self, item: Item) -> Slicer:
        return self._services.memo.now(f"slicer {item.id}", Slicer, item.id, item.value)

    def _index(self, section: Section) -> int:
        return int(np.searchsorted(self._numbers(section.direction), section.number))

    def _numbers(self, direction: str) -> Ints:
        assert self._slicer is not None
        if direction == ARBITRARY_LINE:
            return 1 + np.arange(max(len(self._lines(self._slicer.item_id)), 1))
        return self._slicer.numbers(direction)

    def _lines(self, cube_id: str) -> list[Item]:
        """Those that were cut from the cube as it now is."""
        cube = self._project.get(cube_id)
        return [
            each
            for each in self._project.children(cube_id)
            if isinstance(each.value, ArbitraryLine)
            and cube
            and each.basis
            and cube.revision in each.basis.revisions
        ]

    def _go_to_index(self, index: int) -> None:
        if self._slicer and self._section:
            numbers = self._numbers(self._section.direction)
            self.go_to(self._section.direction, int(numbers[np.clip(index, 0, len(numbers) - 1)]))

    def _go_to_typed(self) -> None:
        if not (self._slicer and (section := self._section)):
            return
        text = self._view.number.text()
        self._view.number.clearFocus()
        try:
            wanted = float(text)
        except ValueError:
            raise InputError(f"Type a number to go to, not “{text}”.") from None
        on_slices = section.direction == TIME_SLICE
        places = (
            section.seismic.axis.values() * section.y_per_unit
            if on_slices
            else self._numbers(section.direction)
        )
        self._go_to_index(int(np.argmin(np.abs(places - wanted))))

    def _follow_cursor(self) -> None:
        cursor, slicer, section = self._project.cursor.value, self._slicer, self._section
        if slicer and section and cursor.seismic_id == slicer.item_id and cursor.trace is not None:
            number = slicer.number_of(section.direction, cursor.trace)
            if number is not None:
                self.go_to(section.direction, number)
