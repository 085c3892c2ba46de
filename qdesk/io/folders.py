"""Where Qdesk keeps its own files for this user. `QDESK_HOME` moves them all, for a portable install."""

import os
from pathlib import Path

import platformdirs


def user_folder(purpose: str) -> Path:
    """The folder for "cache", "config", "log" or "state". It may not exist yet."""
    if home := os.environ.get("QDESK_HOME"):
        return Path(home) / purpose
    return getattr(platformdirs.PlatformDirs("qdesk", appauthor=False), f"user_{purpose}_path")
