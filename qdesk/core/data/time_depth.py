"""Results that can stand in for a well's check shots."""

from abc import ABC, abstractmethod

from qdesk.core.data.table import Table


class GivesTimeDepth(ABC):
    @abstractmethod
    def time_depth(self) -> Table:
        """Columns `depth_m`, along the hole, and `time_ms`, two-way on the seismic's own clock."""
