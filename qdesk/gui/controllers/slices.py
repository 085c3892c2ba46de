"""The picture of a time slice, from the one pass over the cube that a job makes."""

from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.progress import Progress
from qdesk.gui.controllers.memo import Memo
from qdesk.gui.views.plots.figure import Image, Layer, Text
from qdesk.gui.views.section.picture import TracePicture
from qdesk.model.display import Filters
from qdesk.model.section import Section
from qdesk.model.slices import TimeSlices, slices_at_once


class SlicePicture:
    def __init__(self, memo: Memo, picture: TracePicture) -> None:
        self._memo, self._picture = memo, picture
        self._attempt = 0
        self._failed_on: Section | None = None

    def layers(self, section: Section) -> list[Layer]:
        if (bins := section.bins) is None:
            return []
        memo, cube, display, level = self._memo, section.seismic, self._picture.display, self._picture.level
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
            return [_note(f"{error.message} Step to another slice to try again.")]
        if slices is None:
            return [_note("Reading the cube once; every slice is then quick.")]
        cells = memo.now(
            "time slice", TimeSlices.on_grid, slices, section.number, bins, display.reverse_polarity
        )
        colours = (display.colour_map, (-level, level), self._picture.label, display.opacity)
        return [Image(cells, bins.crosslines, bins.inlines, *colours)]


def _sorted(cube: Seismic, filters: Filters, samples: range, attempt: int, progress: Progress) -> TimeSlices:
    return TimeSlices(cube, filters, samples, progress)


def _note(text: str) -> Text:
    return Text(4, 4, text, "muted", anchor=(0, 0), pinned=True)
