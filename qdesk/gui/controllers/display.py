"""Each survey's display settings, and the commands and drags that change them."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from qdesk.core.data.seismic import Layout
from qdesk.gui.controllers.actions import Command
from qdesk.gui.views.plots.colour_bar import ColourScale, rescaled
from qdesk.gui.views.plots.figure import Image, Layer
from qdesk.gui.views.section.viewer import SectionViewer
from qdesk.model.display import Display
from qdesk.model.project import Project
from qdesk.model.section import Section

_LARGEST_GAIN_DB = 200
_GAIN_STEP_DB = 3
_ZOOM_STEP = 1.5


class DisplayControls:
    def __init__(self, project: Project, view: SectionViewer, section: Callable[[], Section | None]) -> None:
        self._project, self._view, self._section = project, view, section
        view.display_form.changed.connect(lambda display, ongoing: self.change(**vars(display)))
        view.plot.colour_bar.adjusted.connect(self._rescale)

    @property
    def settings(self) -> Display | None:
        """Of the traces on screen."""
        if (section := self._section()) is None:
            return None
        # A VSP's amplitudes fall a hundredfold down the well.
        usual = Display(normalise=section.seismic.geometry.layout is Layout.VSP)
        return self._project.view(f"display {section.item_id}", usual)

    def as_chosen(self, overlays: Sequence[Layer]) -> list[Layer]:
        """Colour overlays take the selected result's colour in the tree, and its dragged scale."""
        item = self._project.selected
        label, *scale = self._project.view(self._scale_key) or ("",)
        return [
            dataclasses.replace(layer, colour_map=self._project.colour_of(item, layer.colour_map))
            if item and isinstance(layer, Image) and layer.label and _is_one_sided(layer)
            else layer
            for layer in rescaled(overlays, {label: scale})
        ]

    def change(self, **fields: Any) -> None:
        if (section := self._section()) and (display := self.settings):
            self._project.set_view(f"display {section.item_id}", dataclasses.replace(display, **fields))

    def commands(self, need: Callable[[], str]) -> list[Command]:
        def command(
            name: str, text: str, tip: str, run: Callable[[], None], key: str, **more: Any
        ) -> Command:
            return Command(name, "View", text, tip, run, key, need, **more)

        def switch(name: str, text: str, tip: str, field: str) -> Command:
            def is_on() -> bool:
                return bool(getattr(self.settings, field, False))

            return command(name, text, tip, lambda: self.change(**{field: not is_on()}), "", checked=is_on)

        plot, gain = self._view.plot, self._change_gain
        return [
            command(
                "gain-up",
                "More gain",
                "Raise the display gain by 3 dB.",
                partial(gain, _GAIN_STEP_DB),
                "PgUp",
                starts_group=True,
            ),
            command(
                "gain-down",
                "Less gain",
                "Lower the display gain by 3 dB.",
                partial(gain, -_GAIN_STEP_DB),
                "PgDown",
            ),
            switch("agc", "AGC", "Even out the amplitudes on screen. No estimate is affected.", "agc"),
            switch("reverse-polarity", "Reverse polarity", "Show peaks as troughs.", "reverse_polarity"),
            command("zoom-in", "Zoom in", "Zoom in on the traces.", partial(plot.zoom_by, _ZOOM_STEP), "+"),
            command(
                "zoom-out", "Zoom out", "Show more of the traces.", partial(plot.zoom_by, 1 / _ZOOM_STEP), "-"
            ),
            command("whole-section", "Whole section", "Zoom out to all the traces.", plot.reset_view, "Home"),
        ]

    @property
    def _scale_key(self) -> str:
        return f"colour scale {self._project.selected_id.value}"

    def _change_gain(self, change_db: float) -> None:
        if display := self.settings:
            gain_db = round(display.gain_db + change_db, 1)
            self.change(gain_db=min(max(gain_db, -_LARGEST_GAIN_DB), _LARGEST_GAIN_DB))

    def _rescale(self, label: str, scale: ColourScale | None) -> None:
        picture = self._view.plot.picture
        if label != picture.label:
            self._project.set_view(self._scale_key, scale and (label, *map(float, scale)))
        elif scale is None:
            self.change(gain_db=0.0, opacity=1.0)
        else:
            self.change(gain_db=picture.display.gain_db, opacity=scale.opacity)
            self._change_gain(20 * math.log10(picture.level / scale.high))


def _is_one_sided(image: Image) -> bool:
    """One hue cannot show the sign of a change."""
    return image.levels is None or image.levels[0] != -image.levels[1]
