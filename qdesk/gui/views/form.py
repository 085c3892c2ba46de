"""A form made from a settings class."""

import dataclasses
import math
from collections.abc import Callable, Collection
from typing import Any, get_origin

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from qdesk.core.errors import InputError
from qdesk.core.settings import Option, options_of, spell, variant_name
from qdesk.gui.views.choice import Choice
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.text import PlainLabel, tooltip

FieldPath = tuple[str, ...]
_SLIDER_STEPS = 200


class SettingsForm(QWidget):
    """Shows a settings object and emits a changed copy. Each editor is named after its field."""

    changed = Signal(object, bool)
    """The new settings, and whether a slider is still being dragged."""

    def __init__(self, settings: Any = None) -> None:
        super().__init__()
        self.settings: Any = None
        self.only: Collection[str] | None = None
        """The names of the fields to show, if not all."""
        self._fields: list[tuple[FieldPath, Option]] = []
        self._setters: list[Callable[[Any], None]] = []
        self._main, self._advanced = QWidget(), QWidget()
        self._problem = PlainLabel(role="bad")
        self._more = QToolButton()
        self._more.setText("More")
        self._more.setToolTip(tooltip("Show the settings that seldom need changing."))
        self._more.setCheckable(True)
        self._more.setAutoRaise(True)
        self._more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._more.toggled.connect(self._unfold)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for part in (self._main, self._more, self._advanced, self._problem):
            layout.addWidget(part)
        self._rows, self._advanced_rows = form_layout(self._main), form_layout(self._advanced)
        self._unfold(False)
        self.show_settings(settings)

    def show_settings(self, settings: Any) -> None:
        self.settings = settings
        fields = [] if settings is None else _fields(settings)
        fields = [field for field in fields if self.only is None or field[1].name in self.only]
        if fields != self._fields:
            self._fields = fields
            self._build()
        self._more.setVisible(self._advanced_rows.rowCount() > 0)
        for (path, _), show in zip(self._fields, self._setters, strict=True):
            show(_get(settings, path))
        self._problem.say("")

    @property
    def is_sliding(self) -> bool:
        return any(slider.isSliderDown() for slider in self.findChildren(QSlider))

    def _unfold(self, unfolded: bool) -> None:
        self._advanced.setVisible(unfolded)
        self._more.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)

    def _build(self) -> None:
        self._setters = []
        clear_form(self._rows)
        clear_form(self._advanced_rows)
        for path, each in self._fields:
            rows = self._advanced_rows if each.advanced else self._rows
            editor, show = self._editor(path, each)
            editor.setObjectName(each.name)
            editor.setToolTip(tooltip(without_flags(each.help)))
            self._setters.append(show)
            if each.type is bool:
                rows.addRow(editor)
            else:
                label = form_label(f"{each.label} ({each.unit})" if each.unit else each.label)
                label.setToolTip(editor.toolTip())
                rows.addRow(label, editor)

    def _editor(self, path: FieldPath, each: Option) -> tuple[QWidget, Callable[[Any], None]]:
        def commit(make: Callable[[], Any], ongoing: bool = False) -> None:
            try:
                self.settings = _put(self.settings, path, make())
            except InputError as error:
                self._problem.say(without_flags(error.message))
            else:
                self._problem.say("")
                self.changed.emit(self.settings, ongoing)

        if each.type is bool:
            box = QCheckBox(each.label)
            box.clicked.connect(lambda checked: commit(lambda: checked))
            return box, box.setChecked
        if variants := each.variants:
            choice = Choice([(name, name) for name in variants])
            choice.chosen.connect(lambda name: commit(variants[name]))
            return choice, lambda value: choice.choose(variant_name(each, value))
        if each.choices:
            unset = [(each.unset, None)] if each.optional else []
            choice = Choice([*unset, *((name, name) for name in each.choices)])
            choice.chosen.connect(lambda name: commit(lambda: name))
            return choice, choice.choose
        entry = _Entry(each, commit)
        return entry, entry.show_value


class _Entry(QWidget):
    """A typed value, with a slider where the option asks for one."""

    def __init__(self, option: Option, commit: Callable[..., None]) -> None:
        super().__init__()
        self._option, self._commit, self._shown = option, commit, ""
        self._line = QLineEdit()
        self._line.setPlaceholderText(
            option.unset if option.optional or get_origin(option.type) is tuple else ""
        )
        self._line.setMinimumWidth(70)
        self._line.editingFinished.connect(self._typed)
        self._slider: QSlider | None = None
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._line)
        if option.slider:
            self._line.setFixedWidth(68 if option.optional else 52)
            self._slider = slider = QSlider(Qt.Orientation.Horizontal)
            slider.setRange(0, _SLIDER_STEPS)
            slider.setMinimumWidth(48)
            slider.valueChanged.connect(self._slid)
            slider.sliderReleased.connect(self._slid)
            layout.addWidget(slider, 1)

    def show_value(self, value: Any) -> None:
        text = spell(_rounded(value))
        if text != self._shown or not self._line.hasFocus():
            self._shown = text
            self._line.setText(text)
            self._line.setCursorPosition(0)
        if self._slider and value is not None and not self._slider.isSliderDown():
            self._slider.blockSignals(True)
            self._slider.setValue(round(_SLIDER_STEPS * self._fraction_of(value)))
            self._slider.blockSignals(False)

    def _typed(self) -> None:
        if self._line.text() != self._shown:
            self._shown = self._line.text()
            self._commit(lambda: self._option.parse(self._line.text()))

    def _slid(self) -> None:
        assert self._slider is not None
        low, high, logarithmic = self._scale()
        fraction = self._slider.value() / _SLIDER_STEPS
        value = low * (high / low) ** fraction if logarithmic else low + (high - low) * fraction
        text = f"{value:.0f}" if self._option.type is int else spell(float(f"{value:.3g}"))
        self._line.setText(text)
        self._shown = text
        self._commit(lambda: self._option.parse(text), self._slider.isSliderDown())

    def _fraction_of(self, value: float) -> float:
        low, high, logarithmic = self._scale()
        value = min(max(value, low), high)
        return math.log(value / low) / math.log(high / low) if logarithmic else (value - low) / (high - low)

    def _scale(self) -> tuple[float, float, bool]:
        low, high = self._option.slider or (0, 1)
        return low, high, 0 < 10 * low <= high


def form_label(text: str) -> QLabel:
    """All have one width, so that forms above each other read as one."""
    label = QLabel(text)
    label.setWordWrap(True)
    label.setFixedWidth(label.fontMetrics().horizontalAdvance("Background 1/Q "))
    return label


def form_layout(owner: QWidget) -> QFormLayout:
    rows = QFormLayout(owner)
    rows.setContentsMargins(0, 0, 0, 0)
    rows.setVerticalSpacing(4)
    rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return rows


def clear_form(rows: QFormLayout) -> None:
    """Empty a form. Its widgets go later, since one of them may be in the midst of signalling."""
    while rows.rowCount():
        row: Any = rows.takeRow(0)
        for widget in (part.widget() for part in (row.labelItem, row.fieldItem) if part is not None):
            for child in (widget, *widget.findChildren(QWidget)):
                child.blockSignals(True)
                child.setObjectName("")
            widget.hide()
            widget.deleteLater()


def _fields(settings: Any, path: FieldPath = (), advanced: bool = False) -> list[tuple[FieldPath, Option]]:
    found = []
    for each in options_of(settings.__class__):
        if not each.in_form:
            continue
        folded, own_path = advanced or each.advanced, (*path, each.name)
        if not each.is_group:
            found.append((own_path, dataclasses.replace(each, advanced=folded)))
        if each.is_group or each.variants:
            found += _fields(getattr(settings, each.name), own_path, folded)
    return found


def _get(settings: Any, path: FieldPath) -> Any:
    return _get(getattr(settings, path[0]), path[1:]) if path else settings


def _put(settings: Any, path: FieldPath, value: Any) -> Any:
    if not path:
        return value
    return dataclasses.replace(settings, **{path[0]: _put(getattr(settings, path[0]), path[1:], value)})


def _rounded(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_rounded, value))
    return float(f"{value:.7g}") if isinstance(value, float) else value
