"""Say how a file is read: its main figures, every guess, and any warnings."""

import argparse
import dataclasses
import json
import sys
import zipfile
from pathlib import Path
from typing import Any

from qdesk.cli.options import add_settings, read_settings
from qdesk.io.notes import NeedsOverride
from qdesk.io.overrides import ReadOverrides
from qdesk.io.reading import READ_AS, examine_file
from qdesk.io.summary import summarise, summary_lines
from qdesk.io.traces import TraceFile

_MOST_CHECKED_SAMPLES = 250_000_000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="A seismic, log, horizon, table or project file, or a folder of SEG-2.",
    )
    parser.add_argument("--json", action="store_true", help="Print one JSON object, for scripts.")
    reading = parser.add_argument_group("how files are read")
    reading.add_argument(
        "--read-as", choices=READ_AS, help="What a table of text holds. Default: by its columns."
    )
    add_settings(reading, ReadOverrides())


def run(arguments: argparse.Namespace) -> None:
    summary = _describe(arguments.file, read_settings(arguments, ReadOverrides()), arguments.read_as)
    if arguments.json:
        print(json.dumps(summary, indent=2))
        return
    guesses, warnings = summary.pop("guesses", []), summary.pop("warnings")
    lines = [f"{label:22} {value}" for label, value in summary_lines(summary)]
    lines += [f"guess: {sentence}" for sentence in guesses] + [
        f"warning: {sentence}" for sentence in warnings
    ]
    text = "\n".join("".join(letter if letter.isprintable() else " " for letter in line) for line in lines)
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))


def _describe(path: Path, overrides: ReadOverrides, read_as: str | None) -> dict[str, Any]:
    if path.suffix.lower() == ".qdesk" or (path.is_file() and zipfile.is_zipfile(path)):
        # Projects bring in every workflow, which other files do not need.
        from qdesk.model.project_file import is_project, summarise_project

        if is_project(path):
            return summarise_project(path)
    try:
        reading = examine_file(path, overrides, read_as)
    except NeedsOverride as error:
        if error.override != "sample_interval" or error.candidates:
            raise
        # All but the interval can still be told.
        summary = _describe(path, dataclasses.replace(overrides, sample_interval=1.0), read_as)
        return summary | {
            "dt_ms": None,
            "warnings": [str(error).removeprefix(f"{path}: "), *summary["warnings"]],
        }
    guesses = [each.sentence for each in reading.guesses if not each.doubtful]
    if isinstance(reading.data, TraceFile):
        _check_samples(reading.data)
    parts = {"parts": list(reading.parts)} if reading.parts else {}
    return summarise(reading.data) | parts | {"guesses": guesses, "warnings": list(reading.data.warnings)}


def _check_samples(traces: TraceFile) -> None:
    """All of them, unless that would take more than a few seconds."""
    is_unchecked = not traces.census or traces.census.checked_traces < traces.trace_count
    if is_unchecked and traces.trace_count * traces.axis.count <= _MOST_CHECKED_SAMPLES:
        traces.check_samples(_MOST_CHECKED_SAMPLES)
