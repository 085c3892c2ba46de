"""SEG-Y and Seismic Unix files."""

from qdesk.io.segy.copying import SegyWriter, write_segy
from qdesk.io.segy.file import SegyFile

__all__ = ["SegyFile", "SegyWriter", "write_segy"]
