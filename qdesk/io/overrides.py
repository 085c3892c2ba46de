"""What the user can say about a file when its own headers are wrong or silent."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Layout
from qdesk.core.errors import InputError
from qdesk.core.messages import Override
from qdesk.core.settings import option
from qdesk.core.stored import stored

METRES_PER_FOOT = 0.3048


@stored("read-overrides")
@dataclass(frozen=True)
class ReadOverrides:
    """Each reader takes the overrides that apply to its format, and detects whatever is left unset."""

    part: tuple[str, ...] = option(
        (), "Part", "Which horizon, well, sheet or set of logs to read, where a file holds several."
    )
    layout: str | None = option(
        None,
        "Layout",
        "How the traces were recorded.",
        choices=tuple(each.value for each in Layout),
        choice_labels={"vsp": "VSP", "line": "Stacked line", "cube": "Stacked cube", "gathers": "Gathers"},
    )
    byte: tuple[str, ...] = option(
        (),
        "Header bytes",
        "Where a trace header value starts, as NAME=BYTE or NAME=BYTE:WIDTH, such as depth=41 or inline=9; "
        "byte 0 ignores the value.",
    )
    channels: str | None = option(
        None,
        "Channel depths",
        "For a fibre or a string with no depths in its headers: the first channel's depth and the spacing, "
        "in metres, as FIRST_M:SPACING_M. The spacing is negative if the deepest comes first.",
    )
    sample_format: str | None = option(
        None,
        "Sample format",
        "How SEG-Y samples are coded.",
        choices=("ibm", "ieee", "int32", "int16", "int8"),
        choice_labels={
            "ibm": "IBM floats",
            "ieee": "IEEE floats",
            **{f"int{bits}": f"{bits}-bit integers" for bits in (32, 16, 8)},
        },
    )
    sample_interval: float | None = option(
        None,
        "Sample interval",
        "The time between samples, or the distance in a depth volume.",
        unit="ms",
        minimum=1e-6,
        maximum=1e6,
    )
    domain: str | None = option(
        None, "Domain", "Whether SEG-Y samples run in time or in depth.", choices=("time", "depth")
    )
    spikes: str | None = option(
        None,
        "Spikes",
        "What to do with a lone sample ten times as large as the rest of its trace. Default: repair it.",
        choices=("repair", "keep"),
    )
    depth_unit: str | None = option(
        None, "Depth unit", "The unit of the file's depths and distances.", choices=("m", "ft")
    )
    curve: tuple[str, ...] = option(
        (), "Curve roles", "Which log serves a role, as ROLE=MNEMONIC, such as gamma=GR; ROLE=none uses none."
    )
    curve_unit: tuple[str, ...] = option(
        (), "Curve units", "The unit of a log, as MNEMONIC=UNIT, such as DT=us/ft."
    )
    column: tuple[str, ...] = option(
        (),
        "Columns",
        "What a table's column holds, as NAME=NUMBER or NAME=HEADING, such as time_ms=3; "
        "NAME=none uses none.",
    )
    time_unit: str | None = option(
        None, "Time unit", "The unit of the times in a horizon or table.", choices=("ms", "s")
    )
    check_shot_time: str | None = option(
        None, "Check-shot time", "What the times of check shots measure.", choices=("one-way", "two-way")
    )
    decimal_mark: str | None = option(
        None, "Decimal mark", "What separates the decimals in a text file.", choices=("point", "comma")
    )
    encoding: str | None = option(None, "Encoding", "The code page of a text file, such as cp1251.")

    @property
    def metres_per_unit(self) -> float | None:
        return {"m": 1.0, "ft": METRES_PER_FOOT}.get(self.depth_unit or "")

    def channel_depths_m(self, steps: Floats) -> Floats:
        """The depths that `channels` gives to receivers so many spacings after the first."""
        try:
            first_m, spacing_m = map(float, (self.channels or "").split(":"))
        except ValueError:
            first_m = spacing_m = math.nan
        if not (abs(first_m) < 1e6 and 1e-3 <= abs(spacing_m) < 1e4):
            raise InputError(
                Override("--channels"),
                f" needs the first depth and the spacing in metres, such as 500:2.04, not “{self.channels}”.",
            )
        return first_m + spacing_m * steps


NO_OVERRIDES = ReadOverrides()


def assignments(texts: tuple[str, ...], flag: str, names: Collection[str] = ()) -> dict[str, str]:
    """`NAME=VALUE` texts as a dictionary with lower-case keys, which must be among `names` if given."""
    found = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"{flag} needs NAME=VALUE, not “{text}”.")
        if names and name.lower() not in names:
            raise InputError(f"{flag} does not know “{name}”. Use one of {', '.join(names)}.")
        found[name.lower()] = value
    return found


def with_assignments(texts: tuple[str, ...], values: dict[str, str]) -> tuple[str, ...]:
    """`NAME=VALUE` texts, with `values` in place of those of the same names. An empty name is skipped."""
    kept = [text for text in texts if text.partition("=")[0].strip().lower() not in values]
    return (*kept, *(f"{name}={value}" for name, value in values.items() if name))
