"""Writes the results of this package."""

from pathlib import Path

from qdesk.core.stack.result import StackQ
from qdesk.core.stack.smooth import SmoothQ
from qdesk.io.segy import write_segy
from qdesk.io.tables import write_table_parts


def write_rows(result: StackQ, path: Path) -> None:
    write_table_parts(result.table_parts(), path)


def write_volume(result: StackQ | SmoothQ, path: Path) -> None:
    write_segy(result.volume(), path, "Measured 1/Q; zero where not measured")
