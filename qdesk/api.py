"""The commands, called from Python on files or arrays."""

import argparse
import csv
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from qdesk.cli.console import Console
from qdesk.cli.main import command_names, command_parser
from qdesk.cli.options import add_settings, read_settings
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis, Seismic
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.settings import spell
from qdesk.io.horizons import horizon_table
from qdesk.io.overrides import ReadOverrides
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.io.tables import from_text_cell, write_table
from qdesk.workflows.workflow import WORKFLOWS

_HEADERS = ("cdp", "inline", "crossline", "x_m", "y_m", "offset_m", "receiver_depth_m")
_TEXT_COLUMNS = ("flag", "method", "name")


@dataclass(frozen=True, eq=False)
class Traces:
    """Traces × samples. `step` and `start` are in ms, or in metres if `domain` is "depth".

    `headers` holds one value a trace under any of: cdp, inline, crossline, x_m, y_m, offset_m and
    receiver_depth_m. Receiver depths make it a VSP, offsets with repeated CDPs gathers, and
    inlines with crosslines a cube.
    """

    samples: np.ndarray
    step: float
    start: float = 0.0
    headers: Mapping[str, ArrayLike] = field(default_factory=dict)
    domain: str = "time"


@dataclass(frozen=True, eq=False)
class Data:
    """What a file or a command gives: the columns of a table, horizon or well, or traces."""

    columns: dict[str, np.ndarray] = field(default_factory=dict)
    traces: Traces | None = None
    warnings: tuple[str, ...] = ()


class _SilentConsole(Console):
    warnings: tuple[str, ...] = ()

    def say(self, lines: Iterable[str]) -> None:
        pass

    def warn(self, sentences: Iterable[str]) -> None:
        self.warnings += tuple(sentences)


def read(path: str | PathLike[str], **overrides: Any) -> Data:
    """A whole file, in memory. `overrides` are the reading options of the commands."""
    parser = argparse.ArgumentParser(allow_abbrev=False)
    add_settings(parser, ReadOverrides())
    given = _parse(parser, list(_option_words(parser, overrides, Path())))
    return _as_data(read_file(Path(path), read_settings(given, ReadOverrides())))


def run(command: str, /, *inputs: Any, output: str | PathLike[str] | None = None, **options: Any) -> Data:
    """Run a command. An input is a path, `Traces`, `Data`, or a table as a dictionary of columns.

    Options are the command's, with underscores for dashes. With `output`, the result is written there
    and only the warnings are returned.
    """
    parser = command_parser(command) if command in command_names() else None
    if parser is None or command not in WORKFLOWS:
        raise InputError(f"“{command}” is not a command that computes. `qdesk --help` lists the commands.")
    console = _SilentConsole()
    parser.set_defaults(console=console)
    with tempfile.TemporaryDirectory(prefix="qdesk-") as name:
        folder = Path(name)
        path = Path(output) if output else folder / f"result{next(iter(WORKFLOWS[command].exports), '.sgy')}"
        files = [str(_as_file(each, folder).absolute()) for each in inputs]
        arguments = _parse(parser, [*files, *_option_words(parser, options, folder), f"--output={path}"])
        arguments.run(arguments)
        if output:
            return Data(warnings=console.warnings)
        found = Data(_written_columns(path)) if path.suffix == ".csv" else _as_data(read_file(path))
        return Data(found.columns, found.traces, console.warnings)


def _parse(parser: argparse.ArgumentParser, words: list[str]) -> argparse.Namespace:
    def refuse(message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}.")

    parser.error = refuse  # type: ignore[method-assign]
    return parser.parse_args(words)


def _option_words(parser: argparse.ArgumentParser, options: Mapping[str, Any], folder: Path) -> Iterator[str]:
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if (action := parser._option_string_actions.get(flag)) is None:
            raise InputError(f"There is no option “{name}”.")
        values = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
        if value is None or (action.nargs == 0 and not value and len(action.option_strings) == 1):
            continue
        if action.nargs == 0:
            yield action.option_strings[0 if value else 1]
        elif action.type is Path:
            yield from (f"{flag}={_as_file(each, folder)}" for each in values)
        else:
            yield f"{flag}={(':' if action.metavar == 'FIRST:LAST:STEP' else ',').join(map(spell, values))}"


def _as_file(given: Any, folder: Path) -> Path:
    if isinstance(given, str | PathLike):
        return Path(given)
    if isinstance(given, Data):
        given = given.traces or given.columns
    stem = folder / f"input{len(list(folder.iterdir())) + 1}"
    if isinstance(given, Traces):
        write_segy(_as_seismic(given), stem.with_suffix(".sgy"))
        return stem.with_suffix(".sgy")
    if not isinstance(given, Mapping):
        raise InputError(f"An input is a path, Traces, Data or a dictionary, not {type(given).__name__}.")
    columns = {name: np.atleast_1d(values) for name, values in given.items()}
    if len({values.shape for values in columns.values()}) != 1:
        raise InputError("A table needs columns of one length.")
    write_table(Table(columns), stem.with_suffix(".csv"))
    return stem.with_suffix(".csv")


def _as_seismic(traces: Traces) -> Seismic:
    samples = np.atleast_2d(np.asarray(traces.samples, dtype=np.float32))
    headers: dict[str, Any] = {name: np.asarray(values) for name, values in traces.headers.items()}
    if samples.ndim != 2 or not samples.size or not traces.step > 0 or traces.domain not in ("time", "depth"):
        raise InputError(
            "Traces need samples as traces × samples, a positive step, and a time or depth domain."
        )
    for name, values in headers.items():
        if name not in _HEADERS or values.shape != (len(samples),):
            raise InputError(
                f"The header “{name}” must be one of {', '.join(_HEADERS)}, with a value a trace."
            )
    headers.setdefault("cdp", np.arange(1, len(samples) + 1))
    varied = {name for name, values in headers.items() if np.ptp(values) > 0}
    if "receiver_depth_m" in varied:
        geometry = Geometry(Layout.VSP, **headers)
    elif "offset_m" in varied and len(np.unique(headers["cdp"])) < len(samples):
        geometry = Geometry(Layout.GATHERS, gather=headers["cdp"], **headers)
    else:
        geometry = Geometry(Layout.CUBE if {"inline", "crossline"} <= varied else Layout.LINE, **headers)
    if traces.domain == "depth":
        return ArraySeismic(
            samples, SampleAxis(traces.start, traces.step, samples.shape[1], "depth"), geometry
        )
    return ArraySeismic(
        samples, SampleAxis(traces.start / 1000, traces.step / 1000, samples.shape[1]), geometry
    )


def _as_data(value: Seismic | Well | Horizon | Table) -> Data:
    if isinstance(value, Seismic):
        axis, scale = value.axis, 1000 if value.axis.domain == "time" else 1
        headers = {name: each for name in _HEADERS if (each := getattr(value.geometry, name)) is not None}
        traces = Traces(value.read(slice(None)), axis.step * scale, axis.start * scale, headers, axis.domain)
        return Data(traces=traces, warnings=value.warnings)
    if isinstance(value, Well):
        return Data(
            {"depth_m": value.depth_m} | {each.mnemonic: each.values for each in value.curves},
            None,
            value.warnings,
        )
    return Data(
        dict((horizon_table(value) if isinstance(value, Horizon) else value).columns), None, value.warnings
    )


def _written_columns(path: Path) -> dict[str, np.ndarray]:
    """Exactly the columns of the file, which the tolerant reader would take for a horizon or a well."""
    with path.open(encoding="utf-8", newline="") as stream:
        columns = list(zip(*csv.reader(stream), strict=True))
    return {name: _column(name, cells) for name, *cells in columns}


def _column(name: str, cells: list[str]) -> np.ndarray:
    if not name.endswith(_TEXT_COLUMNS):
        try:
            return np.array([float(cell or "nan") for cell in cells])
        except ValueError:
            pass
    return np.array([from_text_cell(cell) for cell in cells], dtype=str)
