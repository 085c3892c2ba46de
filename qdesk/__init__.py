"""Qdesk: seismic attenuation. The names in `__all__` are the Python API; every submodule is private."""

from typing import TYPE_CHECKING, Any

from qdesk.core.errors import InputError
from qdesk.version import VERSION

if TYPE_CHECKING:
    from qdesk.api import Data, Traces, read, run

__version__ = VERSION
__all__ = ["Data", "InputError", "Traces", "__version__", "read", "run"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that importing the package needs nothing but Python.
    if name in __all__:
        from qdesk import api

        return getattr(api, name)
    raise AttributeError(f"module 'qdesk' has no attribute {name!r}")
