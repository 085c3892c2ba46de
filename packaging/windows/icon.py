"""Makes the Windows icon from the drawing: icon.py DRAWING.svg ICON.ico"""

import sys

from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

reader = QImageReader(sys.argv[1])
reader.setScaledSize(QSize(256, 256))
if not reader.read().save(sys.argv[2]):
    sys.exit(f"{sys.argv[2]} could not be written.")
