"""The controls of a form in which values are typed: one value, a range or other fixed set, and a list."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, get_args, get_origin

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLineEdit, QSlider, QVBoxLayout, QWidget

from qdesk.core.settings import Option, Steps, spell
from qdesk.gui.views.icons import icon
from qdesk.gui.views.text import tooltip
from qdesk.gui.views.units import shown_unit

Commit = Callable[..., None]
"""Takes a function that makes the new value, and whether a slider is still being dragged."""

_SLIDER_STEPS = 200
_MOST_CHIPS, _CHIPS_ACROSS = 24, 3


def entry_for(option: Option, commit: Commit) -> "Entry":
    members = get_args(option.type) if get_origin(option.type) is tuple else ()
    if option.type is Steps:
        return SetEntry(option, commit, ("first", "last", "step"))
    if members and members[-1] is not Ellipsis:
        return SetEntry(option, commit, ("",) * len(members))
    return ListEntry(option, commit) if members else ValueEntry(option, commit)


class Entry(QWidget):
    """It shows and takes numbers in the user's unit."""

    is_wide = False
    """It needs the form's whole width."""
    below: QWidget | None = None
    """A further row, of the form's whole width."""

    def __init__(self, option: Option, commit: Commit) -> None:
        super().__init__()
        self._option, self._commit, self._factor = option, commit, shown_unit(option.unit)[1]
        self._exact: dict[str, str] = {}

    def show_value(self, value: Any, chosen: Any = None) -> None:
        """`chosen` is what an automatic value came to."""
        raise NotImplementedError

    def _texts(self, value: Any, digits: int = 7) -> list[str]:
        values = dataclasses.astuple(value) if isinstance(value, Steps) else value
        values = () if value is None else values if isinstance(values, tuple | list) else (values,)
        digits = digits if self._factor == 1 else min(digits, 5)
        texts = []
        for each in values:
            is_scaled = isinstance(each, float) or (isinstance(each, int) and self._factor != 1)
            texts.append(spell(float(f"{each * self._factor:.{digits}g}") if is_scaled else each))
            if digits > 4:  # So that a value which the user leaves alone is not rounded.
                self._exact[texts[-1]] = spell(each)
        return texts

    def _unset(self, chosen: Any) -> str:
        texts = self._texts(chosen, 4)
        return f"{self._option.unset}: {', '.join(texts)}" if texts else self._option.unset

    def _take(self, texts: Sequence[str], ongoing: bool = False) -> None:
        separator = ":" if self._option.type is Steps else ","
        text = separator.join(map(self._in_own_unit, texts))
        self._commit(lambda: self._option.parse(text), ongoing)

    def _in_own_unit(self, text: str) -> str:
        with suppress(ValueError):
            if text not in self._exact and self._factor != 1:
                return spell(float(text) / self._factor)
        return self._exact.get(text, text)


class _Line(QLineEdit):
    """It reports a text that the user has changed, and keeps one that is being typed."""

    def __init__(self, typed: Callable[[], None]) -> None:
        super().__init__()
        self._shown, self._typed = "", typed
        self.setMinimumWidth(30)
        self.editingFinished.connect(self._finish)

    def show_text(self, text: str) -> None:
        if text != self._shown or (not self.hasFocus() and text != self.text()):
            self._shown = text
            self.setText(text)
            self.setCursorPosition(0)

    def _finish(self) -> None:
        if self.text() != self._shown:
            self._shown = self.text()
            self._typed()


class ValueEntry(Entry):
    """With a slider where the option asks for one."""

    def __init__(self, option: Option, commit: Commit) -> None:
        super().__init__(option, commit)
        self._line = _Line(lambda: self._take([self._line.text().strip()]))
        self._slider: QSlider | None = None
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._line)
        if option.slider:
            self._line.setFixedWidth(76 if option.optional else 52)
            self._slider = slider = QSlider(Qt.Orientation.Horizontal)
            slider.setRange(0, _SLIDER_STEPS)
            slider.setMinimumWidth(48)
            slider.valueChanged.connect(self._slid)
            slider.sliderReleased.connect(self._slid)
            layout.addWidget(slider, 1)

    def show_value(self, value: Any, chosen: Any = None) -> None:
        self._line.show_text("".join(self._texts(value)))
        unset = self._unset(chosen) if self._option.optional else ""
        self._line.setPlaceholderText(unset.replace("automatic:", "auto") if self._slider else unset)
        value = chosen if value is None else value
        if self._slider and isinstance(value, int | float) and not self._slider.isSliderDown():
            self._slider.blockSignals(True)
            self._slider.setValue(round(_SLIDER_STEPS * self._fraction_of(value)))
            self._slider.blockSignals(False)

    def _slid(self) -> None:
        assert self._slider is not None
        low, high, logarithmic = self._scale()
        fraction = self._slider.value() / _SLIDER_STEPS
        value = low * (high / low) ** fraction if logarithmic else low + (high - low) * fraction
        (text,) = self._texts(round(value) if self._option.type is int else float(f"{value:.3g}"))
        self._line.show_text(text)
        self._take([text], self._slider.isSliderDown())

    def _fraction_of(self, value: float) -> float:
        low, high, logarithmic = self._scale()
        value = min(max(value, low), high)
        return math.log(value / low) / math.log(high / low) if logarithmic else (value - low) / (high - low)

    def _scale(self) -> tuple[float, float, bool]:
        low, high = self._option.slider or (0, 1)
        return low, high, 0 < 10 * low <= high


class SetEntry(Entry):
    """A box for each of a fixed number of values. A band also has a slider with two handles."""

    def __init__(self, option: Option, commit: Commit, names: Sequence[str]) -> None:
        super().__init__(option, commit)
        self.is_wide = len(names) > 2
        self._names, self._lines = names, [_Line(self._typed) for _ in names]
        self._value: Any = None
        self._chosen: Any = None
        self._slider: Any = None
        self._column, row = QVBoxLayout(self), QHBoxLayout()
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addLayout(row)
        row.setSpacing(3)
        for line, name in zip(self._lines, names, strict=True):
            line.setToolTip(tooltip(name and f"{option.label}: the {name}."))
            row.addWidget(line)

    def show_value(self, value: Any, chosen: Any = None) -> None:
        self._value, self._chosen = value, chosen
        if value is None and self._is_half_typed():
            return
        texts, automatic = self._texts(value), self._automatic()
        unset = self._option.unset.replace("automatic", "auto")
        for index, line in enumerate(self._lines):
            line.show_text(texts[index] if texts else "")
            line.setPlaceholderText(f"auto {automatic[index]}" if automatic else self._names[index] or unset)
        self._show_slider()

    def showEvent(self, event: QShowEvent) -> None:
        is_range = len(self._lines) == 2 and (self._option.slider or self._option.unit == "Hz")
        if is_range and self._slider is None:
            from superqt import QRangeSlider  # Here, since an empty window should not wait for it.

            self._slider = QRangeSlider(Qt.Orientation.Horizontal)
            self._slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self._slider.wheelEvent = lambda event: event.ignore()
            self._show_slider()
            self._slider.valueChanged.connect(self._slid)
            self._slider.sliderReleased.connect(self._slid)
            self._column.addWidget(self._slider)

    def _automatic(self) -> list[str]:
        texts = self._texts(self._chosen, 3 if self._option.unit == "Hz" else 4)
        return texts if len(texts) == len(self._lines) else []

    def _is_half_typed(self) -> bool:
        filled = [bool(line.text()) for line in self._lines]
        return any(filled) and not all(filled)

    def _typed(self) -> None:
        texts = [line.text().strip() for line in self._lines]
        whole = next((text for text in texts if "," in text or ":" in text), None)
        if whole is not None:  # All of them, typed or pasted into one box.
            self._take(whole.replace(":", ",").split(","))
        elif self._value is not None and not all(texts):
            for line in self._lines:
                line.show_text("")
            self._take([])
        elif self._automatic() and any(texts):
            self._take([text or usual for text, usual in zip(texts, self._automatic(), strict=True)])
        elif all(texts) or any(text and not _is_number(text) for text in texts):
            self._take(texts)

    def _show_slider(self) -> None:
        if self._slider is None or self._slider.isSliderDown():
            return
        ends = self._value or (self._chosen if self._automatic() else None)
        ends = sorted(ends) if ends and all(abs(each) < 1e6 for each in ends) else None
        low, high = self._option.slider or (0, 50 * math.ceil(1.3 * max(ends[1] if ends else 0, 70) / 50))
        self._slider.blockSignals(True)
        self._slider.setRange(round(low), round(high))
        self._slider.setValue(tuple(round(min(max(each, low), high)) for each in ends or (low, high)))
        self._slider.blockSignals(False)

    def _slid(self) -> None:
        self._take(self._texts(tuple(map(float, self._slider.value()))), self._slider.isSliderDown())


class ListEntry(Entry):
    """A chip for each value, which can be changed or removed, and a box in which to add more."""

    def __init__(self, option: Option, commit: Commit) -> None:
        super().__init__(option, commit)
        self.adding = _Line(self._add)
        self.chips: list[_Line] = []
        self._shown: list[str] = []
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.adding)
        self.below = QWidget()
        self._grid, self._across = QGridLayout(self.below), 1 if option.repeats else _CHIPS_ACROSS
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        for column in range(self._across):
            self._grid.setColumnStretch(column, 1)

    def show_value(self, value: Any, chosen: Any = None) -> None:
        self._shown = self._texts(value)
        unseen = len(self._shown) - _MOST_CHIPS
        adding = f"{unseen} more; add…" if unseen > 0 else "add…"
        self.adding.setPlaceholderText(adding if self._shown else self._unset(chosen))
        self.adding.setToolTip(tooltip(self._unset(chosen)) if chosen and not self._shown else "")
        texts = self._shown[:_MOST_CHIPS]
        while len(self.chips) < len(texts):
            self._add_chip()
        for index, chip in enumerate(self.chips):
            chip.setVisible(index < len(texts))
            chip.show_text(texts[index] if index < len(texts) else "")

    def _add_chip(self) -> None:
        index = len(self.chips)
        chip = _Line(lambda: self._replace(index, self.chips[index].text()))
        remove = chip.addAction(icon("close", "muted"), QLineEdit.ActionPosition.TrailingPosition)
        remove.setToolTip("Remove this value.")
        remove.triggered.connect(lambda: self._replace(index, ""))
        self.chips.append(chip)
        self._grid.addWidget(chip, *divmod(index, self._across))

    def _replace(self, index: int, text: str) -> None:
        self._take([*self._shown[:index], *_parts(text), *self._shown[index + 1 :]])

    def _add(self) -> None:
        texts = [*self._shown, *_parts(self.adding.text())]
        self.adding.show_text("")
        with suppress(ValueError):  # A new boundary goes between its neighbours.
            if self._option.unit and len(self._shown) > 1 and self._shown == sorted(self._shown, key=float):
                texts = sorted(texts, key=float)
        self._take(texts)


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def _is_number(text: str) -> bool:
    with suppress(ValueError):
        return not math.isnan(float(text))
    return False
