"""Runs first in the installed program: compiled kernels go to the user's cache, so uninstalling is clean."""

import os

from qdesk.io.folders import user_folder

os.environ.setdefault("NUMBA_CACHE_DIR", str(user_folder("cache") / "kernels"))
