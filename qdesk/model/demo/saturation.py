"""The demo's saturation: the VSP's Q in the gas sand, read off the curve of the well's own rock."""

import numpy as np

from qdesk.model.demo.builder import DemoBuilder
from qdesk.model.demo.well import GAS_SAND
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.rock.reservoir import SaturationSettings, with_rock_of
from qdesk.workflows.rock.saturation import SATURATION
from qdesk.workflows.vsp.result import VspProfile


def add_saturation(demo: DemoBuilder) -> None:
    logs = demo.project.holding(RockLogs)[0]
    profile = next(
        item for item in demo.project.holding(VspProfile) if item.parent == demo.file("vsp.sgy").id
    )
    interval = int(np.abs(profile.value.rows.top_m - GAS_SAND.top_m).argmin()) + 1
    settings = with_rock_of(SaturationSettings(interval=interval), logs.value, GAS_SAND)
    demo.result(SATURATION, "Saturation of the gas sand", settings, q=profile.id)
