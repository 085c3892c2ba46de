"""A form made from a settings class: named groups, and in them only what applies."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from qdesk.core.errors import InputError
from qdesk.core.settings import Option, variant_name
from qdesk.gui.views.choice import Choice, Ticks
from qdesk.gui.views.columns import choice_label
from qdesk.gui.views.entries import Commit, Entry, entry_for
from qdesk.gui.views.form_fields import (
    FieldPath,
    field_applies,
    fields_of,
    is_changed,
    value_at,
    with_value_at,
)
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.text import PlainLabel, menu_text, tooltip
from qdesk.gui.views.theme import colour
from qdesk.gui.views.units import shown_unit, uses_feet

Show = Callable[[Any, Any], None]
"""Takes the value, and what it came to if it is automatic."""

_MORE = "More"


@dataclass(frozen=True)
class _Row:
    path: FieldPath
    option: Option
    widgets: tuple[QWidget, ...]
    show: Show


class Heading(QWidget):
    """The name of a group, under a rule."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 6, 0, 0)
        self.row.addWidget(PlainLabel(text, bold=True), 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(colour("faint"))
            painter.drawLine(0, 3, self.width(), 3)


class _Group(QWidget):
    """Its settings that seldom need changing are folded away."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.rows: list[_Row] = []
        self.form = form_layout(self)
        self.more = QToolButton()
        self.more.setObjectName(f"more {title}")
        self.more.setToolTip(tooltip("Show the settings that seldom need changing."))
        self.more.setCheckable(True)
        self.more.setAutoRaise(True)
        self.more.setFixedHeight(self.fontMetrics().height() + 4)
        if title:
            heading = Heading(title)
            heading.row.addWidget(self.more)
            self.form.addRow(heading)

    def show_rows(self, applying: Collection[FieldPath], changed: Collection[FieldPath]) -> None:
        rows = [row for row in self.rows if row.path in applying]
        folded = [row.path for row in rows if row.option.advanced]
        for row in self.rows:
            is_shown = row in rows and (self.more.isChecked() or not row.option.advanced)
            for widget in row.widgets:
                self.form.setRowVisible(widget, is_shown)
        set_count = sum(path in changed for path in folded)
        count = f"{set_count} set" if set_count else f"{len(folded)}{' more' * (len(folded) < len(rows))}"
        self.more.setText("▾" if self.more.isChecked() else f"{count} ▸")
        if self.more.parent():
            self.more.setVisible(bool(folded))
        self.setVisible(bool(rows))


class SettingsForm(QWidget):
    """Shows a settings object and emits a changed copy. Each editor is named after its field."""

    changed = Signal(object, bool)
    """The new settings, and whether a slider is still being dragged."""

    def __init__(self, settings: Any = None) -> None:
        super().__init__()
        self.settings: Any = None
        self.only: Collection[str] | None = None
        """The names of the fields to show, if not all."""
        self._built: tuple[list[tuple[FieldPath, Option]], bool] = ([], False)
        self._data: Mapping[str, Any] | None = None
        self._chosen: Mapping[str, Any] = {}
        self._groups: list[_Group] = []
        self._unfolded: set[str] = set()
        self._problem = PlainLabel(role="bad")
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(2)
        self._column.addWidget(self._problem)
        self.show_settings(settings)

    def show_settings(
        self, settings: Any, data: Mapping[str, Any] | None = None, chosen: Mapping[str, Any] | None = None
    ) -> None:
        """`data` is that of each input, and `chosen` what each automatic setting came to, by its flag."""
        if settings is not self.settings:
            self._problem.say("")
        self.settings, self._data, self._chosen = settings, data, chosen or {}
        fields = [] if settings is None else fields_of(settings)
        fields = [field for field in fields if self.only is None or field[1].name in self.only]
        if (fields, uses_feet()) != self._built:
            self._built = fields, uses_feet()
            self._build(fields)
        for group in self._groups:
            for row in group.rows:
                row.show(value_at(settings, row.path), self._chosen.get(row.option.flag))
        self._show_rows()

    @property
    def is_sliding(self) -> bool:
        return any(slider.isSliderDown() for slider in self.findChildren(QSlider))

    def _show_rows(self) -> None:
        paths = [path for path, _ in self._built[0]]
        applying = {path for path in paths if field_applies(self.settings, path, self._data)}
        changed = {path for path in paths if is_changed(self.settings, path)}
        for group in self._groups:
            group.show_rows(applying, changed)

    def _unfold(self, title: str, unfolded: bool) -> None:
        (self._unfolded.add if unfolded else self._unfolded.discard)(title)
        self._show_rows()

    def _build(self, fields: list[tuple[FieldPath, Option]]) -> None:
        for group in self._groups:
            _discard(group)
        titles = [each.section or (_MORE if each.advanced else "") for _, each in fields]
        in_view = {title for title, (_, each) in zip(titles, fields, strict=True) if not each.advanced}
        order = sorted(
            dict.fromkeys(titles), key=lambda title: (title != "", title not in in_view, title == _MORE)
        )
        groups = {title: self._add_group(title) for title in order}
        for title, (path, each) in sorted(
            zip(titles, fields, strict=True), key=lambda one: one[1][1].advanced
        ):
            groups[title].rows.append(self._add_row(groups[title].form, path, each))
        self._groups = list(groups.values())

    def _add_group(self, title: str) -> _Group:
        group = _Group(title)
        group.more.setChecked(title in self._unfolded)
        group.more.toggled.connect(lambda unfolded: self._unfold(title, unfolded))
        self._column.insertWidget(self._column.count() - 1, group)
        return group

    def _add_row(self, rows: QFormLayout, path: FieldPath, each: Option) -> _Row:
        def commit(make: Callable[[], Any], ongoing: bool = False) -> None:
            try:
                self.settings = with_value_at(self.settings, path, make())
            except InputError as error:
                self._problem.say(without_flags(error.message))
            else:
                self._problem.say("")
                self.show_settings(self.settings, self._data, self._chosen)
                self.changed.emit(self.settings, ongoing)

        editor, show = _editor(each, commit)
        editor.setObjectName(each.name)
        editor.setToolTip(tooltip(without_flags(each.help)))
        if each.type is bool:
            rows.addRow(editor)
            return _Row(path, each, (editor,), show)
        text = f"{each.label} ({shown_unit(each.unit)[0]})" if each.unit else each.label
        is_wide = isinstance(editor, Entry) and editor.is_wide
        label = QLabel(text) if is_wide else form_label(text)
        label.setToolTip(editor.toolTip())
        if is_wide:
            rows.addRow(label)
            rows.addRow(editor)
            return _Row(path, each, (label, editor), show)
        rows.addRow(label, editor)
        if isinstance(editor, Entry) and editor.below:
            rows.addRow(editor.below)
            return _Row(path, each, (editor, editor.below), show)
        return _Row(path, each, (editor,), show)


def _editor(each: Option, commit: Commit) -> tuple[QWidget, Show]:
    def label(name: str) -> str:
        return (each.choice_labels or {}).get(name) or choice_label(name)

    if each.type is bool:
        box = QCheckBox(menu_text(each.label))
        box.clicked.connect(lambda checked: commit(lambda: checked))
        return box, lambda value, chosen: box.setChecked(bool(chosen if value is None else value))
    entries = [(label(name), name) for name in each.variants or each.choices]
    if variants := each.variants:
        choice = Choice(entries)
        choice.chosen.connect(lambda name: commit(variants[name]))
        return choice, lambda value, chosen: choice.choose(variant_name(each, value))
    if each.choices and each.repeats:
        ticks = Ticks()
        ticks.offer(entries)
        ticks.chosen.connect(lambda names: commit(lambda: names))
        return ticks, lambda value, chosen: ticks.choose(value or ())
    if each.choices:
        choice = Choice()
        choice.chosen.connect(lambda name: commit(lambda: name))

        def show(value: Any, chosen: Any) -> None:
            found = f": {label(str(chosen))}" if chosen is not None and value is None else ""
            unset = (each.unset.replace("automatic", "auto") if found else each.unset).capitalize()
            choice.offer([(unset + found, None)] * each.optional + entries)
            choice.choose(value)

        return choice, show
    entry = entry_for(each, commit)
    return entry, entry.show_value


def form_label(text: str) -> QLabel:
    """All have one width, so that forms above each other read as one."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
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
    while rows.rowCount():
        row: Any = rows.takeRow(0)
        for part in (row.labelItem, row.fieldItem):
            if part is not None:
                _discard(part.widget())


def _discard(widget: QWidget) -> None:
    """It goes later, since it may be in the midst of signalling."""
    for child in (widget, *widget.findChildren(QWidget)):
        child.blockSignals(True)
        child.setObjectName("")
    widget.hide()
    widget.deleteLater()
