"""One try at reading a file, with all that its preview shows."""

import dataclasses
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.io.overrides import NO_OVERRIDES, ReadOverrides
from qdesk.io.reading import Reading, examine_file, peek
from qdesk.io.segy import SegyFile
from qdesk.io.summary import summarise
from qdesk.model.items import Source
from qdesk.model.sources import source_of

_SHOWN_TRACES, _SHOWN_HEADERS, _MOST_SHOWN_SAMPLES = 400, 4000, 2_000_000


@dataclass(frozen=True, eq=False)
class FirstTraces:
    """The start of a seismic file."""

    samples: Floats
    headers: Ints
    """A row of bytes a trace."""
    order: str


@dataclass(frozen=True, eq=False)
class Attempt:
    source: Source
    format: str
    """"segy", "las" or "table"; empty for a file that is none of them."""
    text: tuple[str, ...]
    reading: Reading | None = None
    problem: str = ""
    """Why there is no reading."""
    summary: dict[str, Any] | None = None
    traces: FirstTraces | None = None

    @property
    def is_doubtful(self) -> bool:
        return self.reading is None or bool(self.reading.data.warnings)

    @property
    def is_hopeless(self) -> bool:
        """Whether it was refused for a cause that no override can mend."""
        return self.reading is None and not (self.format and " --" in self.problem)


def attempt_import(
    path: Path,
    overrides: ReadOverrides = NO_OVERRIDES,
    read_as: str | None = None,
    progress: Progress = SILENT,
) -> Attempt:
    attempt = Attempt(source_of(path, overrides, read_as), *peek(path, overrides.encoding))
    try:
        reading = examine_file(path, overrides, read_as, progress)
        traces = _first_traces(reading.data) if isinstance(reading.data, SegyFile) else None
        return dataclasses.replace(attempt, reading=reading, summary=summarise(reading.data), traces=traces)
    except InputError as error:
        attempt = dataclasses.replace(attempt, problem=error.message)
    if attempt.format == "segy" and not attempt.is_hopeless:
        # Its headers show which override it needs, so it is opened in the way that asks least of them.
        lenient = ReadOverrides(
            layout="line", byte=("delay=0",), sample_format=overrides.sample_format, sample_interval=1.0
        )
        with suppress(InputError):
            return dataclasses.replace(
                attempt, traces=_first_traces(examine_file(path, lenient, None, progress).data)
            )
    return attempt


def _first_traces(seismic: SegyFile) -> FirstTraces:
    count = min(seismic.trace_count, _SHOWN_TRACES, max(1, _MOST_SHOWN_SAMPLES // seismic.axis.count))
    headers = seismic.trace_headers(slice(_SHOWN_HEADERS))
    return FirstTraces(seismic.read(np.arange(count)), headers, seismic.structure.order)
