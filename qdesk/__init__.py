"""Qdesk: seismic attenuation. The names in `__all__` are the Python API; every submodule is private."""

import importlib
from typing import Any

from qdesk.core.errors import InputError
from qdesk.version import VERSION
from qdesk.workflows.catalogue import MODULES, workflow_named

_HOMES = {"Data": "data", "Result": "data", "Traces": "traces", "read": "inputs", "run": "calling"}
_COMMANDS = {name.replace("-", "_"): name for name in MODULES}

__version__ = VERSION
__all__ = ["InputError", "__version__"]
__all__ += [*_HOMES, *_COMMANDS]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that importing the package needs nothing but Python.
    if name in _HOMES:
        globals()[name] = getattr(importlib.import_module(f"qdesk.api.{_HOMES[name]}"), name)
    elif name in _COMMANDS:
        globals()[name] = importlib.import_module("qdesk.api.signatures").function_of(
            workflow_named(_COMMANDS[name])
        )
    else:
        raise AttributeError(f"module 'qdesk' has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
