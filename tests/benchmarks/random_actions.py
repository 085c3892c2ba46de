"""Random user actions on the demo: nothing may raise, and undoing everything must restore the start."""

import argparse
import gc
import os
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

from tests.benchmarks.measure import report


def run(seed, count, folder, errors):
    """One window, closed with jobs still running. True if undo restored the start."""
    from qdesk.gui.controllers.workbench import Workbench
    from tests.gui.random_user import RandomUser, state_of
    from tests.gui.user import User

    def note(kind, error, trace):
        lines = traceback.format_exception(kind, error, trace)
        if lines[-2] not in errors:
            print(f"seed {seed}, after {monkey.history[-6:]}:\n{''.join(lines[-5:])}", flush=True)
        errors.append(lines[-2])

    user = User(Workbench())
    monkey = RandomUser(user, seed, folder, [])
    sys.excepthook = note
    # pyqtgraph turns an exception in a mouse handler into this warning.
    warnings.filterwarnings("error", "Error sending")
    user.window.resize(1366, 768)
    user.window.show()
    user.bench.install_subjects()
    user.run("demo")
    monkey.files = sorted({Path(item.source.path) for item in user.project if item.source})
    start = state_of(user.project)
    for _ in range(count):
        try:
            monkey.act()
        except Exception:
            note(*sys.exc_info())
    monkey.undo_everything()
    is_restored = state_of(user.project) == start
    if not is_restored:
        differing = [each for each in state_of(user.project) if each not in start]
        print(f"seed {seed}: undo left {differing}, after {monkey.history}", flush=True)
    while user.project.redo_label:
        user.project.redo()
    user.bench.refresh()
    user.dialogs.answers = ["Discard"]
    user.window.close()
    user.bench.destroy()
    return is_restored


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--actions", type=int, default=2000)
    parser.add_argument("--per-window", type=int, default=250)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"QDESK_HOME": folder, "QT_QPA_PLATFORM": "offscreen"}
        from qdesk.gui.launch import application

        application()
        gc.disable()
        errors, restored = [], []
        for seed in range(
            arguments.first_seed, arguments.first_seed + arguments.actions // arguments.per_window
        ):
            restored.append(run(seed, arguments.per_window, Path(folder), errors))
            gc.collect()
    report(f"Exceptions in {len(restored) * arguments.per_window:,} random actions", len(errors), "", "0")
    report(
        "Windows in which undo did not restore the start", restored.count(False), f"of {len(restored)}", "0"
    )


if __name__ == "__main__":
    main()
