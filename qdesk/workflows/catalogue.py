"""Every workflow by name. Each is a command and a Python function, and is imported on first use."""

import importlib
import pkgutil
from typing import TYPE_CHECKING

from qdesk import workflows

if TYPE_CHECKING:
    from qdesk.workflows.workflow import Workflow

MODULES = {
    "block-bias": "modelling.block_bias",
    "cmp-q": "gathers.cmp_q",
    "compare-q": "modelling.comparison",
    "compensate": "compensation.compensate",
    "depth-q": "windows.depth_q",
    "feasibility": "modelling.feasibility",
    "gather-model": "modelling.gather_model",
    "logs": "rock.logs",
    "migrate": "migration.migrate",
    "q-model": "compensation.q_model",
    "reflection-split": "modelling.reflection_split",
    "saturation": "rock.saturation",
    "smooth-q": "stack.smooth_q",
    "stack-q": "stack.stack_q",
    "time-lapse": "rock.time_lapse",
    "tomography": "tomography.workflow",
    "track": "horizons.track",
    "vsp-model": "modelling.vsp_model",
    "vsp-pick": "vsp.steps",
    "vsp-q": "vsp.profile",
    "vsp-step": "vsp.steps",
    "well-tie": "horizons.well_tie",
    "window-q": "windows.window_q",
}


def workflow_named(name: str) -> "Workflow | None":
    from qdesk.workflows.workflow import WORKFLOWS  # Importing qdesk must need nothing but Python.

    if name in MODULES:
        importlib.import_module(f"{workflows.__name__}.{MODULES[name]}")
    else:
        load_workflows()
    return WORKFLOWS.get(name)


def load_workflows() -> None:
    """Import every workflow, which registers it and the classes that it stores."""
    for module in pkgutil.walk_packages(workflows.__path__, f"{workflows.__name__}."):
        importlib.import_module(module.name)
