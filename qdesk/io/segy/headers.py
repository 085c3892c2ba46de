"""Trace header values by name, in metres, with the user's overrides applied."""

from dataclasses import dataclass, replace

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.io.segy import fields
from qdesk.io.segy.fields import NAMED_FIELDS, Field, scaled
from qdesk.io.segy.text_header import Stamp

INDEXED_FIELDS = (
    *NAMED_FIELDS.values(),
    fields.FILE_SEQUENCE,
    fields.SOURCE_POINT,
    fields.CHANNEL,
    fields.RECEIVER_WATER,
    fields.COORDINATE_UNIT,
    fields.SAMPLE_COUNT,
    fields.INTERVAL,
    fields.TIME_SCALAR,
    fields.SPARE_INLINE,
)


@dataclass(frozen=True)
class Headers:
    columns: dict[Field, Ints]
    chosen: dict[str, Field | None]
    stamp: Stamp
    metres_per_unit: float

    def __len__(self) -> int:
        return len(self.columns[fields.CDP])

    def take(self, traces: Ints) -> "Headers":
        if len(traces) == len(self):
            return self
        return replace(self, columns={field: values[traces] for field, values in self.columns.items()})

    def field(self, name: str) -> Field | None:
        """Where the value is. A field that the user has given to another value holds only that."""
        if name in self.chosen:
            return self.chosen[name]
        return None if NAMED_FIELDS[name] in self.chosen.values() else NAMED_FIELDS[name]

    def raw(self, name: str) -> Ints:
        field = self.field(name)
        return self.columns[field] if field else np.broadcast_to(np.int32(0), len(self))

    def is_declared(self, name: str) -> bool:
        """Whether the user, or our own stamp, says that the file holds this value."""
        return self.field(name) is not None and (name in self.chosen or name in self.stamp.holds)

    def holds(self, *names: str) -> bool:
        return any(self.is_declared(name) or self.raw(name).any() for name in names)

    def depth_m(self, values: Ints) -> Floats:
        return scaled(values, self.raw("depth_scalar")) * self.metres_per_unit

    def time_ms(self, name: str) -> Floats:
        """A time, with the scalar that the standard gives to bytes 95 to 114, if that is valid."""
        field, scalars = self.field(name), self.columns[fields.TIME_SCALAR]
        is_scaled = field and 95 <= field.byte <= 114 and np.isin(scalars, fields.TIME_SCALARS).all()
        return scaled(self.raw(name), scalars if is_scaled else np.zeros(1))

    def point_m(self, prefix: str) -> tuple[Floats, Floats]:
        """The coordinates whose names start with `prefix`: "source_", "receiver_", or "" for the CDP's."""
        x, y = (scaled(self.raw(prefix + axis), self.raw("coordinate_scalar")) for axis in "xy")
        return x * self.metres_per_unit, y * self.metres_per_unit


def varies(*columns: Floats | None) -> bool:
    return any(values is not None and values.min() != values.max() for values in columns)


def distinct(values: Floats) -> int:
    return int(np.count_nonzero(np.diff(np.sort(values)))) + 1


def pair_keys(first: Ints, second: Ints) -> Ints:
    return (first.astype(np.int64) << 32) + second


def ordinals(keys: Floats) -> Ints:
    """Numbers the distinct keys from 1, in sorted order."""
    return np.unique(keys, return_inverse=True)[1].astype(np.int32) + 1
