"""Where a well stands, and the levels that its depths and times are counted from."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.settings import option


def _level(label: str, help: str) -> Any:
    return option(
        None, label, help, unit="m", unset="unknown", section="Datum", minimum=-12_000, maximum=9000
    )


def _coordinate(label: str) -> Any:
    text = "Of the well head, in metres on the seismic's own grid."
    return option(None, label, text, unset="unknown", section="Position", minimum=-1e8, maximum=1e8)


@dataclass(frozen=True)
class WellHead:
    """The fields of a `Well` that its panel edits."""

    x_m: float | None = _coordinate("X (m)")
    y_m: float | None = _coordinate("Y (m)")
    kb_m: float | None = _level("KB", "The elevation that measured depths start from.")
    ground_m: float | None = _level("Ground", "The elevation of the ground, or of the seabed, at the well.")
    reference_m: float | None = _level("Reference level", "The elevation that seismic times start from.")

    @classmethod
    def of(cls, well: Well) -> "WellHead":
        return cls(**{field.name: getattr(well, field.name) for field in dataclasses.fields(cls)})

    def completed_by(self, path: Table) -> "WellHead":
        """What is unknown is taken from the first station of a deviation survey, if that has it."""

        def first(name: str, less: str) -> float | None:
            if not (len(path) and path.has(name, less)):
                return None
            value = float(path.numbers(name)[0] - path.numbers(less)[0])
            return value if math.isfinite(value) else None

        found = {
            "x_m": first("x_m", "east_m"),
            "y_m": first("y_m", "north_m"),
            "kb_m": first("tvd_m", "tvdss_m"),
        }
        return dataclasses.replace(
            self, **{name: found[name] for name in found if getattr(self, name) is None}
        )

    def on(self, well: Well) -> Well:
        return dataclasses.replace(well, **dataclasses.asdict(self))
