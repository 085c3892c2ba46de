"""Shows the manual's Markdown pages."""

import re
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from qdesk.gui.views.theme import colour
from qdesk.io.resources import MANUAL

_PICTURE_WIDTH_PX = 740
_LINK = re.compile(r"\[([^\]]+)\]\(([\w-]+\.md)\)")


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image, scale = QImage(str(MANUAL / QUrl(name).path())), self.devicePixelRatioF()
        if image.width() > _PICTURE_WIDTH_PX:
            image = image.scaledToWidth(
                round(_PICTURE_WIDTH_PX * scale), Qt.TransformationMode.SmoothTransformation
            )
            image.setDevicePixelRatio(scale)
        return image


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Qdesk manual")
        self.resize(1020, 700)
        self.page_name = ""
        self.page, self._contents, search = _Page(), QListWidget(), QLineEdit()
        self.page.setOpenLinks(False)
        self.page.anchorClicked.connect(self._follow)
        links = _LINK.findall((MANUAL / "index.md").read_text(encoding="utf-8"))
        self._titles = {"index.md": "Contents"} | {name: title for title, name in links}
        self._contents.addItems(list(self._titles.values()))
        self._contents.currentRowChanged.connect(lambda row: self.show_page(list(self._titles)[row]))
        search.setPlaceholderText("Find in this page")
        search.setToolTip("Enter goes to the next match.")
        search.returnPressed.connect(lambda: self._find(search.text()))
        side, layout = QVBoxLayout(), QHBoxLayout(self)
        for part in (search, self._contents):
            part.setFixedWidth(200)
            side.addWidget(part)
        layout.addLayout(side)
        layout.addWidget(self.page, 1)

    def show_page(self, name: str) -> None:
        if name != self.page_name:
            self.page_name = name
            self.page.setMarkdown((MANUAL / name).read_text(encoding="utf-8"))
            self._restyle()
            if name in self._titles:
                self._contents.setCurrentRow(list(self._titles).index(name))
        self.show()
        self.raise_()

    def _restyle(self) -> None:
        document = self.page.document()
        document.setDocumentMargin(14)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                form = frame.format()
                form.setCellPadding(4)
                form.setBorderBrush(colour("faint"))
                form.setBottomMargin(10)
                frame.setFormat(form)
        block = document.begin()
        while block.isValid():
            spacing = block.blockFormat()
            spacing.setNonBreakableLines(False)
            if spacing.headingLevel():
                spacing.setTopMargin(16)
                spacing.setBottomMargin(6)
            QTextCursor(block).setBlockFormat(spacing)
            block = block.next()

    def _follow(self, link: QUrl) -> None:
        if link.scheme():
            QDesktopServices.openUrl(link)
        elif (MANUAL / link.path()).is_file():
            self.show_page(link.path())

    def _find(self, text: str) -> None:
        if not self.page.find(text):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(text)
