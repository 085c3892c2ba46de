"""One try at reading a file, with all that its preview shows."""

import dataclasses
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.io.formats import Format, peek
from qdesk.io.notes import Guess
from qdesk.io.overrides import NO_OVERRIDES, ReadOverrides
from qdesk.io.reading import Reading, examine_file
from qdesk.io.segy import SegyFile
from qdesk.io.summary import summarise
from qdesk.model.items import Item, Source
from qdesk.model.sources import source_of

_SHOWN_TRACES, _SHOWN_HEADERS, _MOST_SHOWN_SAMPLES = 400, 4000, 2_000_000


@dataclass(frozen=True, eq=False)
class FirstTraces:
    """The start of a seismic file."""

    samples: Floats
    headers: Ints | None = None
    """Of SEG-Y and SU: a row of bytes a trace."""
    order: str = ">"


@dataclass(frozen=True, eq=False)
class Attempt:
    source: Source
    format: Format | None
    text: tuple[str, ...]
    reading: Reading | None = None
    problem: str = ""
    """Why there is no reading."""
    summary: dict[str, Any] | None = None
    traces: FirstTraces | None = None
    parts: tuple[Reading, ...] = ()
    """Where the file holds several things and none alone was asked for: each, `reading` among them."""
    left_out: tuple[str, ...] = ()
    """Why other parts cannot be read."""

    @property
    def guesses(self) -> tuple[Guess, ...]:
        """Those of the reading, then the doubts of the other parts."""
        doubts = [
            f"“{part.part}”: " + each.sentence
            for part in self.parts
            for each in part.guesses
            if each.doubtful and self.reading and each not in self.reading.guesses
        ]
        others = tuple(Guess("part", sentence, doubtful=True) for sentence in (*doubts, *self.left_out))
        return (*(self.reading.guesses if self.reading else ()), *others)

    @property
    def is_doubtful(self) -> bool:
        return self.reading is None or any(each.doubtful for each in self.guesses)

    @property
    def is_hopeless(self) -> bool:
        """Whether it was refused for a cause that no override can mend."""
        return self.reading is None and not (self.format and " --" in self.problem)

    def items(self) -> list[Item]:
        """An item for each part of the file, or else one for the file."""
        assert self.reading is not None
        stem, items = Path(self.source.path).stem, []
        for each in self.parts or (self.reading,):
            overrides = dataclasses.replace(self.source.overrides, part=(each.part,))
            source = dataclasses.replace(self.source, overrides=overrides) if each.part else self.source
            # The tree shows only the start of a long name, so what tells the parts apart comes first.
            name = (
                stem
                if each.part in ("", "Logs")
                else each.part
                if isinstance(each.data, Horizon)
                else f"{each.part} ({stem})"
            )
            items.append(Item(name, each.data, source=source))
        return items


def attempt_import(
    path: Path,
    overrides: ReadOverrides = NO_OVERRIDES,
    read_as: str | None = None,
    progress: Progress = SILENT,
) -> Attempt:
    attempt = Attempt(source_of(path, overrides, read_as), *peek(path, overrides.encoding))
    try:
        reading = examine_file(path, overrides, read_as, progress)
        parts, left_out = reading.each_part(overrides)
        reading = next((each for each in parts if each.part == reading.part), reading)
        return dataclasses.replace(
            attempt,
            reading=reading,
            summary=summarise(reading.data),
            traces=_first_traces(reading.data) if isinstance(reading.data, Seismic) else None,
            parts=tuple(parts) if len(parts) > 1 else (),
            left_out=tuple(left_out),
        )
    except InputError as error:
        attempt = dataclasses.replace(attempt, problem=error.message)
    if attempt.format in (Format.SEGY, Format.SEG2) and not attempt.is_hopeless:
        # Its headers show which override it needs, so it is opened in the way that asks least of them.
        lenient = ReadOverrides(
            layout="line", byte=("delay=0",), sample_format=overrides.sample_format, sample_interval=1.0
        )
        with suppress(InputError):
            return dataclasses.replace(
                attempt, traces=_first_traces(examine_file(path, lenient, None, progress).data)
            )
    return attempt


def _first_traces(seismic: Seismic) -> FirstTraces:
    count = min(seismic.trace_count, _SHOWN_TRACES, max(1, _MOST_SHOWN_SAMPLES // seismic.axis.count))
    samples = seismic.read(np.arange(count))
    if not isinstance(seismic, SegyFile):
        return FirstTraces(samples)
    return FirstTraces(samples, seismic.trace_headers(slice(_SHOWN_HEADERS)), seismic.structure.order)
