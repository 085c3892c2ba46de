"""Ends a window's process at random moments while it picks, saves and exports (Linux and macOS)."""

import argparse
import os
import random
import signal
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QTimer

from qdesk.core.data.horizon import Horizon
from qdesk.gui.controllers import files
from qdesk.gui.controllers.files.autosave import Autosave
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.launch import application
from qdesk.io.reading import read_file
from qdesk.model.items import Item
from qdesk.model.project_file import read_project
from qdesk.model.recovery import Recovery
from qdesk.workflows.catalogue import load_workflows
from tests.benchmarks.measure import report
from tests.gui.user import ScriptedDialogs

POINTS = 30_000


def work(folder, ready, saves):
    """Every pick holds the moment at which it was made."""
    app, bench = application(), Workbench()
    bench.dialogs = ScriptedDialogs()
    files.install(bench)
    item = bench.project.add(Item("Top", Horizon(np.ones(1), cdp=np.ones(1, int))))
    started = time.monotonic()

    def pick():
        horizon = Horizon(np.full(POINTS, 1 + time.monotonic() - started), cdp=np.arange(POINTS))
        bench.project.edit("Pick", [item.with_value(horizon)], ongoing=True)
        for command, name in (("save-as", "p.qdesk"), ("export", "top.csv")) if saves else ():
            if bench.jobs.count < 2:
                bench.dialogs.files = [folder / name]
                bench.actions.run(command)

    if saves:
        bench.window.findChild(Autosave).timer.setInterval(20)
    timer = QTimer(interval=5 if saves else 100)
    timer.timeout.connect(pick)
    timer.start()
    os.write(ready, b"!")
    app.exec()


def run_and_kill(folder, life_s, saves):
    waiting, ready = os.pipe()
    if (child := os.fork()) == 0:
        try:
            work(folder, ready, saves)
        finally:
            os._exit(1)
    os.close(ready)
    os.read(waiting, 1)
    time.sleep(life_s)
    os.kill(child, signal.SIGKILL)
    assert os.WIFSIGNALED(os.waitpid(child, 0)[1]), "the window ended by itself"
    os.close(waiting)


def is_whole(horizon):
    return len(horizon.time_s) == POINTS and np.ptp(horizon.time_s) == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    kills, rng = parser.parse_args().kills, random.Random(0)
    load_workflows()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ |= {"QDESK_HOME": name, "QT_QPA_PLATFORM": "offscreen"}
        run_and_kill(folder, 5, saves=True)
        damaged = midway = 0
        for _ in range(kills):
            run_and_kill(folder, rng.uniform(0, 0.4), saves=True)
            projects = [folder / "p.qdesk", *(each.path for each in Recovery.all())]
            horizons = [
                read_file(folder / "top.csv"),
                *(read_project(path)[0].items[0].value for path in projects),
            ]
            damaged += not all(len(each.time_s) == 1 or is_whole(each) for each in horizons)
            partial = list(folder.glob(".*.partial"))
            midway += bool(partial)
            for path in (*partial, *projects[1:]):
                path.unlink()
        report(
            f"Damaged files after {kills} kills, {midway} of them in the midst of writing", damaged, "", "0"
        )
        life_s = 29.5  # Just before the second autosave, when the most is lost.
        run_and_kill(folder, life_s, saves=False)
        kept_s = read_project(Recovery.all()[0].path)[0].items[0].value.time_s[0] - 1
        report("Picks lost by a kill at the worst moment", life_s - kept_s, "s", "under 60 s")


if __name__ == "__main__":
    main()
