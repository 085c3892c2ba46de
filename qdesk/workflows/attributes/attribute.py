"""One attribute of a survey, or three frequencies of it to blend."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread, is_live
from qdesk.core.attributes.frequency import ATTRIBUTES, ISO_FREQUENCY, WINDOW_S, Analysis
from qdesk.core.attributes.volume import AttributeVolume
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.errors import InputError
from qdesk.core.maps.map import Map, Mappable
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.io.tables import write_table
from qdesk.workflows.engine.blocks import Execution, map_blocks
from qdesk.workflows.engine.streaming import SAMPLES_PER_BLOCK, stream_segy
from qdesk.workflows.kinds import HORIZON, SEISMIC
from qdesk.workflows.workflow import Input, Workflow

BLEND = "rgb"
COLOURS = "red", "green", "blue"
LABELS = {name: each.label for name, each in ATTRIBUTES.items()} | {BLEND: "RGB blend of three frequencies"}
SAMPLED_TRACES = 48
POWER_SHARES = 0.15, 0.5, 0.85


@stored("attribute-settings")
@dataclass(frozen=True)
class AttributeSettings:
    name: str = option(
        ISO_FREQUENCY,
        "Attribute",
        "What is computed.",
        choices=tuple(LABELS),
        choice_labels=LABELS,
        required=True,
    )
    frequency: float | None = option(
        None,
        "Frequency",
        "Of the iso-frequency amplitude; automatic is the middle of the survey's spectrum.",
        unit="Hz",
        above=0,
        slider=(5, 120),
        applies=lambda settings, data: settings.name == ISO_FREQUENCY,
    )
    frequencies: tuple[float, float, float] | None = option(
        None,
        "Red, green, blue",
        "The three frequencies of a blend; automatic spreads them over the survey's spectrum.",
        unit="Hz",
        above=0,
        applies=lambda settings, data: settings.name == BLEND,
    )
    window: float = option(
        1e3 * WINDOW_S,
        "Window",
        "A longer one is sharper in frequency and blurrier in time.",
        unit="ms",
        above=0,
        maximum=2000,
        slider=(24, 400),
        applies=lambda settings, data: settings.name != "envelope",
    )
    execution: Execution = option(Execution(), "Execution", "Where the work runs.")


@stored("horizon-attribute")
@dataclass(frozen=True, eq=False)
class HorizonAttribute(Tabular, Mappable):
    time_s: Floats
    values: tuple[Map, ...]
    """On the traces that the horizon reaches."""
    warnings: tuple[str, ...] = ()

    def maps(self) -> Sequence[Map]:
        return self.values

    def table(self) -> Table:
        *places, _ = self.values[0].table().columns.items()
        return Table(
            dict(places) | {"time_ms": 1e3 * self.time_s} | {each.column: each.values for each in self.values}
        )


def sample_of(seismic: Seismic) -> Floats:
    """Live traces from all over a survey."""
    traces = seismic.read(evenly_spread(seismic.trace_count, SAMPLED_TRACES))
    return traces[is_live(traces)]


def volumes_of(seismic: Seismic, settings: AttributeSettings, sample: Floats) -> list[AttributeVolume]:
    """One, or the three of a blend. `sample` is from `sample_of`."""
    dt_s, is_blend = seismic.dt_s, settings.name == BLEND
    if settings.window < 4e3 * dt_s:
        raise InputError(
            "The window", Flag("--window"), f" must be at least four samples: {4e3 * dt_s:g} ms."
        )
    suggested_hz = usual_hz(sample, dt_s)
    wanted_hz = (
        (settings.frequencies or suggested_hz) if is_blend else (settings.frequency or suggested_hz[1],)
    )
    if max(wanted_hz) >= 0.5 / dt_s and settings.name in (BLEND, ISO_FREQUENCY):
        flag = Flag("--frequencies" if is_blend else "--frequency")
        raise InputError("The frequency", flag, f" must be below Nyquist, which is {0.5 / dt_s:g} Hz.")
    name = ISO_FREQUENCY if is_blend else settings.name
    return [AttributeVolume(seismic, name, Analysis(dt_s, hz, settings.window / 1e3)) for hz in wanted_hz]


def usual_hz(sample: Floats, dt_s: float) -> tuple[float, ...]:
    """A low, a middle and a high frequency of these traces."""
    scaled = sample / np.abs(sample).max(axis=1, keepdims=True, initial=0)
    power = np.cumsum((np.abs(np.fft.rfft(scaled)) ** 2).sum(axis=0) + 1e-30)
    found_hz = np.interp(POWER_SHARES, power / power[-1], np.fft.rfftfreq(sample.shape[1], dt_s))
    return tuple(float(f"{each:.2g}") for each in np.clip(found_hz, 0.005 / dt_s, 0.45 / dt_s))


def attribute(
    seismic: Seismic,
    output: Path | None,
    settings: AttributeSettings,
    horizon: Horizon | None = None,
    progress: Progress = SILENT,
) -> Seismic | HorizonAttribute:
    volumes = volumes_of(seismic, settings, sample_of(seismic))
    suffix = Path(output).suffix.lower() if output else ""
    if horizon is not None:
        if suffix in (".sgy", ".segy", ".su"):
            raise InputError(
                "Values along a horizon are a table. Name a .csv file, or leave the horizon",
                Flag("--horizon"),
                " out for a volume.",
            )
        found = _along(volumes, horizon, settings.execution, progress)
        if output:
            write_table(found.table(), Path(output))
        return found
    if suffix == ".csv":
        raise InputError("A table needs a horizon", Flag("--horizon"), ". For a volume, name a .sgy file.")
    if len(volumes) > 1 and output is None:
        raise InputError("A blend is three volumes. Give an output file, or ask for each frequency in turn.")
    further = [
        Path(output).with_stem(f"{Path(output).stem}_{each}") for each in COLOURS[1 : len(volumes)] if output
    ]
    written = [
        stream_segy(
            volume,
            seismic,
            path,
            f"Qdesk {volume.label}, window {settings.window:g} ms",
            settings.execution,
            progress.part(done / len(volumes), (done + 1) / len(volumes)),
        )
        for done, (volume, path) in enumerate(zip(volumes, [output and Path(output), *further], strict=True))
    ]
    if further:
        note = f"This file is the red. Green and blue are in {further[0].name} and {further[1].name}."
        written[0].warnings += (Message(note, weight=Weight.NOTE),)
    if settings.name in (BLEND, ISO_FREQUENCY) and not (
        settings.frequencies if further else settings.frequency
    ):
        chosen = ", ".join(f"{each.analysis.frequency_hz:g}" for each in volumes)
        written[0].warnings += (Message(f"The spectrum suggested {chosen} Hz.", weight=Weight.NOTE),)
    return written[0]


@dataclass(frozen=True, eq=False)
class _Sampler:
    volumes: list[AttributeVolume]

    def __call__(self, block: tuple[Ints, Floats]) -> Floats:
        samples = self.volumes[0].source.read(block[0])
        return np.array([volume.at_times(samples, block[1]) for volume in self.volumes])


def reached_by(horizon: Horizon, seismic: Seismic) -> tuple[Ints, Floats]:
    """The traces on which a horizon has a time, and those times."""
    times_s = horizon.times_on(seismic.geometry)
    traces = np.flatnonzero((times_s >= seismic.start_s) & (times_s <= seismic.times_s[-1]))
    if len(traces) == 0:
        raise InputError("The horizon", Flag("--horizon"), " has no point within these traces.")
    return traces, times_s[traces]


def _along(
    volumes: list[AttributeVolume], horizon: Horizon, execution: Execution, progress: Progress
) -> HorizonAttribute:
    seismic = volumes[0].source
    traces, times_s = reached_by(horizon, seismic)
    step = max(SAMPLES_PER_BLOCK // seismic.axis.count, 1)
    blocks = [(traces[at : at + step], times_s[at : at + step]) for at in range(0, len(traces), step)]
    values = np.hstack(list(map_blocks(_Sampler(volumes), blocks, execution, progress)))
    placed = seismic.geometry.take(traces)
    columns = COLOURS if len(volumes) > 1 else [volumes[0].column]
    maps = zip(values, (each.label for each in volumes), columns, strict=True)
    return HorizonAttribute(times_s, tuple(Map.on(placed, *each) for each in maps))


def describe(result: Seismic | HorizonAttribute) -> Iterator[str]:
    for each in result.values if isinstance(result, HorizonAttribute) else ():
        if len(known := each.values[np.isfinite(each.values)]):
            low, middle, high = np.percentile(known, [5, 50, 95])
            yield f"{each.label}: median {middle:.3g}, with nine tenths from {low:.3g} to {high:.3g}."


ATTRIBUTE = Workflow(
    "attribute",
    "Frequency attribute",
    "Compute a frequency attribute as a volume, or as a table of its values along a horizon.",
    (
        Input("seismic", "Seismic", SEISMIC),
        Input("horizon", "Along horizon", HORIZON, "--horizon", optional=True),
    ),
    AttributeSettings,
    attribute,
    streams=True,
    describe=describe,
)
