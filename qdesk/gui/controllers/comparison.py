"""Compares the viewer's traces with another version of them: wipe, flicker or difference."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QTimer

from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.gui.controllers.services import Services
from qdesk.gui.controllers.tools import Overlay, Version
from qdesk.gui.views.plots.figure import Gesture, Handle, Layer, Marker, Text
from qdesk.gui.views.section.viewer import SectionViewer
from qdesk.model.items import Item
from qdesk.model.section import TIME_SLICE, Section

WIPE = Handle("wipe")


WAYS = ("wipe", "flicker", "difference", "alone")
_FLICKER_MS = 600


class Comparison:
    def __init__(self, services: Services, view: SectionViewer) -> None:
        self._project, self._view = services.project, view
        self.overlay = Overlay(self._layers, self._move_wipe)
        self.version: Version | None = None
        """The version on screen."""
        self._providers: list[Callable[[Item], Sequence[Version]]] = []
        self._versions: list[Version] = []
        self._way, self._label, self._flickered = WAYS[0], "", False
        self._wipe_share = 0.5
        self._flicker = QTimer(view, interval=_FLICKER_MS)
        self._flicker.timeout.connect(services.guarded(self._flip))
        view.compare_how.offer([(way, way) for way in WAYS])
        view.compare_with.chosen.connect(lambda label: self.choose(label, self._way))
        view.compare_how.chosen.connect(lambda way: self.choose(self._label, way))

    def add_versions(self, provider: Callable[[Item], Sequence[Version]]) -> None:
        """`provider` gets the selected item at each refresh, and offers versions of the traces under it."""
        self._providers.append(provider)

    def choose(self, label: str, way: str) -> None:
        """While the present item is selected, show the version or item of this name; "" for none."""
        self._project.set_view(self._key, (label, way))

    def collect_versions(self, item: Item | None) -> list[Version]:
        self._versions = []
        for provider in self._providers:
            try:
                self._versions += provider(item) if item else ()
            except InputError:  # The Settings dock says what is wrong with the item.
                continue
        return self._versions

    def apply(self, section: Section) -> Seismic | None:
        """Set up the controls and the picture, and return the other traces if some are compared."""
        others = [
            Version(item.name, item.value)
            for item in self._project.holding(Seismic)
            if item.id != section.item_id
        ]
        offered = {each.label: each for each in (*others, *self._versions) if _fits(each.seismic, section)}
        usual = next(((each.label, each.shown) for each in self._versions if each.shown), ("", WAYS[0]))
        self._label, self._way = self._project.view(self._key, usual)
        self.version = offered.get(self._label)
        self._view.show_comparison(list(offered), self._label if self.version else "", self._way)
        if not (self.version and self._way == "flicker"):
            self._flicker.stop()
        elif not self._flicker.isActive():
            self._flicker.start()
        picture = self._view.plot.picture
        picture.difference = self._way == "difference"
        hidden = self._way == "flicker" and not self._flickered
        picture.split = self._wipe_column(section) if self._way == "wipe" else np.inf if hidden else -np.inf
        return self.version.seismic if self.version else None

    @property
    def shown_alone(self) -> Seismic | None:
        """The other version, if it has taken the place of the traces."""
        return self.version.seismic if self.version and self._way == "alone" else None

    @property
    def _key(self) -> str:
        return f"compare {self._project.selected_id.value}"

    def _wipe_column(self, section: Section) -> float:
        return self._wipe_share * (len(section.traces) - 1)

    def _flip(self) -> None:
        self._flickered = not self._flickered

    def _layers(self, section: Section) -> list[Layer]:
        if self.version is None:
            return []
        if self._way == "wipe":
            caption = f"{self._label.split(', ')[0]} →"
            return [Marker(self._wipe_column(section), "x", "on_traces", caption, handle=WIPE)]
        captions = {
            "flicker": self._label if self._flickered else "Original",
            "difference": f"{self._label} minus original",
        }
        return [Text(0, 0, captions.get(self._way, self._label), anchor=(0, 0), pinned=True)]

    def _move_wipe(self, section: Section, gesture: Gesture) -> None:
        self._wipe_share = float(np.clip(gesture.value / max(len(section.traces) - 1, 1), 0, 1))


def _fits(other: Seismic, section: Section) -> bool:
    own = section.seismic
    return section.direction != TIME_SLICE and other.axis == own.axis and other.trace_count == own.trace_count
