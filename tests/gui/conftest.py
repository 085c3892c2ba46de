import gc

import pytest

from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.launch import application
from qdesk.gui.views.units import use_feet
from tests.gui.user import User


@pytest.fixture
def user(qapp, qtbot):
    """A user at an empty window of 1366 × 768. An exception in any slot fails the test."""
    application()
    gc.disable()  # As in the product, Qt objects are freed on the GUI thread alone.
    bench = Workbench()
    user = User(bench)
    bench.window.resize(1366, 768)
    bench.window.show()
    bench.install_subjects()
    yield user
    bench.window.may_close = lambda: True
    bench.window.close()
    bench.destroy()
    use_feet(False)
    gc.enable()
