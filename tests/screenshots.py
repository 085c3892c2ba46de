"""Makes the manual's pictures from the demo: python -m tests.screenshots"""

import os
import tempfile
from pathlib import Path

from PySide6.QtGui import QImage

from qdesk.cli.main import main as qdesk
from tests.benchmarks.frames import user_at_screen

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SELECTIONS = {
    "shadows": "Shadows",
    "two-windows": "Two windows",
    "vsp": "Q profile",
    "seismic": "Interval Q",
    "gathers": "Q from gathers",
    "compensation": "Compensated",
    "rock-physics": "Attenuation logs",
    "modelling": "Intrinsic Q",
    "tomography": "Q tomography",
    "migration": "Q migration",
    "window": "Line",
}


def save(widget, user, name):
    for _ in range(3):  # Axes find their sizes as they are painted.
        user.bench.settle()
        picture = widget.grab().toImage()
    picture.convertToFormat(QImage.Format.Format_RGB888).save(str(IMAGES / f"{name}.png"), "PNG", 0)


def main(folder):
    assert qdesk(["demo", "--save", str(folder)]) == 0
    user = user_at_screen()
    user.window.resize(1366, 768)
    user.open(folder / "demo.qdesk")
    for name, item_name in SELECTIONS.items():
        user.select(next(item for item in user.project if item.name == item_name))
        if name == "migration":
            user.run("compute")
        if name == "vsp":
            user.click((1.5, 1500), "results")
        save(user.window, user, name)
    user.dialogs.keep_open = True
    user.dialogs.files = [folder / "vsp.sgy"]
    user.run("import")
    save(user.dialogs.presented[-1], user, "files")
    user.dialogs.presented[-1].reject()
    user.window.may_close = lambda: True
    user.window.close()
    user.bench.destroy()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
