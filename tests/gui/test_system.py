import subprocess
import sys

import pytest

from qdesk.gui import system

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems need no libraries or display")


@on_linux
def test_missing_libraries_are_named_with_their_packages(qdesk, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system, "_loads", lambda library: library != "libxcb-icccm.so.4")
    code, _, message = qdesk()
    assert code == 2
    assert message.endswith("sudo apt-get install libxcb-icccm4\n")


@on_linux
def test_no_display_is_a_message(qdesk, monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    code, _, message = qdesk()
    assert (code, "no display" in message) == (2, True)


def loaded_by(program):
    listing = subprocess.run(
        [sys.executable, "-c", f"{program}\nimport sys; print(*sys.modules)"],
        capture_output=True,
        text=True,
        check=True,
    )
    return set(listing.stdout.split())


def test_no_command_loads_qt_or_numba_to_start():
    loaded = loaded_by(
        "from qdesk.cli import main\nfor name in main.command_names(): main.command_parser(name)"
    )
    assert "qdesk.cli.commands.report" in loaded
    assert not loaded & {"PySide6", "pyqtgraph", "numba", "dask"}


def test_the_window_starts_without_the_slow_libraries():
    loaded = loaded_by(
        "from qdesk.gui.launch import application\nfrom qdesk.gui.controllers.workbench import Workbench\n"
        "app = application(); bench = Workbench(); bench.install_subjects(); bench.window.close()"
    )
    assert "qdesk.gui.controllers.windows" in loaded
    assert not loaded & {"numba", "scipy.signal", "scipy.stats", "dask"}
