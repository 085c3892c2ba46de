"""Every workflow by name. Each is a command and a Python function, and is imported on first use."""

import importlib
import pkgutil
from typing import TYPE_CHECKING

from qdesk import workflows

if TYPE_CHECKING:
    from qdesk.workflows.workflow import Workflow

MODULES = {
    "arbitrary-line": "maps.arbitrary_line",
    "attribute": "attributes.attribute",
    "block-bias": "modelling.block_bias",
    "change-section": "repeats.sections",
    "cmp-q": "gathers.cmp_q",
    "compare-q": "modelling.comparison",
    "compensate": "compensation.compensate",
    "compensation-gain": "compensation.gain",
    "condition": "gathers.condition",
    "depth-q": "windows.depth_q",
    "export": "maps.export",
    "feasibility": "modelling.feasibility",
    "fluid-call": "rock.fluid_call",
    "gather-model": "modelling.gather_model",
    "horizon-map": "maps.horizon_map",
    "logs": "rock.logs",
    "map-crossplot": "maps.crossplot",
    "mechanisms": "rock.mechanisms",
    "migrate": "migration.migrate",
    "pick-velocity": "gathers.pick_velocity",
    "plant": "shadows.plant",
    "plant-test": "shadows.trials",
    "q-model": "compensation.q_model",
    "reflection-split": "modelling.reflection_split",
    "remaining-q": "compensation.remaining_q",
    "saturation": "rock.saturation",
    "shadows": "shadows.shadows",
    "smallest-shadow": "shadows.trials",
    "smooth-q": "stack.smooth_q",
    "stack": "gathers.stack",
    "stack-q": "stack.stack_q",
    "survey-change": "repeats.survey_change",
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
    return WORKFLOWS.get(name)


def load_workflows() -> None:
    """Import every workflow, which registers it and the classes that it stores."""
    for module in pkgutil.walk_packages(workflows.__path__, f"{workflows.__name__}."):
        importlib.import_module(module.name)
