"""The picture of a time slice, from the one pass over the cube that a job makes."""

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.progress import Progress
from qdesk.gui.controllers.memo import Memo
from qdesk.gui.views.plots.figure import Layer, Text
from qdesk.gui.views.section.plot import SectionPlot
from qdesk.model.display import Display, Filters
from qdesk.model.section import Section
from qdesk.model.slices import TimeSlices, slices_at_once


class Slices:
    def __init__(self, memo: Memo, plot: SectionPlot) -> None:
        self._memo, self._plot = memo, plot
        self._attempt = 0
        self._failed_on: Section | None = None

    def draw(self, section: Section, display: Display) -> list[Layer]:
        """Show the slice, if the section is one. While it cannot be shown, the layers say why."""
        cells, note = self._cells(section, display)
        self._plot.show_slice(cells)
        return [Text(4, 4, note, "muted", anchor=(0, 0), pinned=True)] if note else []

    def _cells(self, section: Section, display: Display) -> tuple[Floats | None, str]:
        if (bins := section.bins) is None:
            return None, ""
        memo, cube = self._memo, section.seismic
        if self._failed_on not in (None, section):
            self._attempt, self._failed_on = self._attempt + 1, None
        count = memo.now("slices at once", slices_at_once, cube)
        first = section.number // count * count
        try:
            slices = memo.later(
                "Time slices", _sorted, cube, display.filters, range(first, first + count), self._attempt
            )
        except InputError as error:
            self._failed_on = section
            return None, f"{error.message} Step to another slice to try again."
        if slices is None:
            return None, "Reading the cube once; every slice is then quick."
        cells = memo.now(
            "time slice", TimeSlices.on_grid, slices, section.number, bins, display.reverse_polarity
        )
        return cells, ""


def _sorted(cube: Seismic, filters: Filters, samples: range, attempt: int, progress: Progress) -> TimeSlices:
    return TimeSlices(cube, filters, samples, progress)
