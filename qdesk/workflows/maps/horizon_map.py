"""A map along a horizon, or of the interval between two."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.attributes.frequency import ATTRIBUTES, ISO_FREQUENCY, Analysis
from qdesk.core.attributes.volume import AttributeVolume
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import require_stack
from qdesk.core.maps import extraction
from qdesk.core.maps.map import Map
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.engine.blocks import Execution, map_blocks
from qdesk.workflows.kinds import HORIZON, STACK
from qdesk.workflows.saving import MAP_EXPORTS
from qdesk.workflows.workflow import Input, Workflow

AMPLITUDE, RMS, ISOCHRON = "amplitude", "rms", "isochron"
QUANTITIES = {
    AMPLITUDE: "Amplitude",
    RMS: "RMS amplitude",
    ISOCHRON: "Isochron",
    **{name: each.label for name, each in ATTRIBUTES.items()},
}
RMS_WINDOW_MS = (-12.0, 12.0)
_BLOCK_SAMPLES = 2**20


@stored("horizon-map-settings")
@dataclass(frozen=True)
class MapSettings:
    name: str = option(
        AMPLITUDE,
        "Quantity",
        "Over an interval, amplitude is that of the strongest peak or trough, and an attribute is its mean.",
        choices=tuple(QUANTITIES),
        choice_labels=QUANTITIES,
    )
    window: tuple[float, float] | None = option(
        None,
        "Window",
        "From so far below the horizon, to so far below it or the base; negative is above. Automatic is "
        "the horizons themselves, or −12,12 for the RMS along one.",
        unit="ms",
        minimum=-10_000,
        maximum=10_000,
        applies=lambda settings, data: settings.name != ISOCHRON,
    )
    frequency: float = option(
        30.0,
        "Frequency",
        "Of the iso-frequency amplitude.",
        unit="Hz",
        above=0,
        slider=(5, 100),
        applies=lambda settings, data: settings.name == ISO_FREQUENCY,
    )
    execution: Execution = option(Execution(), "Execution", "Where the work runs.", advanced=True)


@dataclass(frozen=True, eq=False)
class _Extractor:
    seismic: Seismic
    settings: MapSettings
    is_interval: bool

    def __call__(self, block: tuple[Ints, Floats, Floats]) -> Floats:
        traces, top, base = block
        return extraction.where_recorded(self._measure, self.seismic.read(traces), top, base)

    def _measure(self, samples: Floats, top: Floats, base: Floats) -> Floats:
        name, seismic = self.settings.name, self.seismic
        if name == RMS:
            return extraction.rms_between(samples, top, base)
        if name == AMPLITUDE and self.is_interval:
            return extraction.strongest_between(samples, top, base)
        if name == AMPLITUDE:
            return extraction.amplitude_at(samples, top)
        volume = AttributeVolume(seismic, name, Analysis(seismic.dt_s, self.settings.frequency))
        if not self.is_interval:
            return volume.at_times(samples, seismic.start_s + top * seismic.dt_s)
        first = max(int(top.min()) - volume.reach, 0)
        values = ATTRIBUTES[name](samples[:, first : int(base.max()) + volume.reach + 2], volume.analysis)
        return extraction.mean_between(values, top - first, base - first)


def horizon_map(
    seismic: Seismic,
    horizon: Horizon,
    base: Horizon | None,
    settings: MapSettings,
    progress: Progress = SILENT,
) -> Map:
    require_stack(seismic.geometry)
    top_s, base_s, warnings = _limits_s(seismic, horizon, base, settings)
    is_interval = base is not None or bool(np.any(base_s > top_s))
    if settings.name == ISOCHRON:
        values = 1e3 * (base_s - top_s)
    else:
        values = _extract(_Extractor(seismic, settings, is_interval), top_s, base_s, progress)
    if np.isnan(values).all():
        raise InputError(
            "The window lies in a mute or off the traces everywhere. Move it", Flag("--window"), "."
        )
    if lost := np.count_nonzero(np.isnan(values) & np.isfinite(top_s)):
        text = f"{lost:,} traces are left empty. They are dead, muted or too short at that time."
        warnings.append(Message(text, weight=Weight.NOTE))
    return Map.on(seismic.geometry, values, **_looks(settings, values, is_interval), warnings=tuple(warnings))


def _limits_s(
    seismic: Seismic, horizon: Horizon, base: Horizon | None, settings: MapSettings
) -> tuple[Floats, Floats, list[str]]:
    """The top and base at each trace, both NaN where either is unknown or they cross."""
    if base is None and settings.name == ISOCHRON:
        raise InputError("An isochron needs a second horizon as its base", Flag("--base"), ".")
    top_s = horizon.times_on(seismic.geometry)
    base_s = top_s if base is None else base.times_on(seismic.geometry)
    if not (both := np.isfinite(top_s + base_s)).any():
        raise InputError(
            "The horizon has no point on these traces."
            if base is None
            else "The horizons share no trace of this survey."
        )
    if np.median((base_s - top_s)[both]) < 0:
        top_s, base_s = base_s, top_s
    usual = RMS_WINDOW_MS if settings.name == RMS and base is None else (0.0, 0.0)
    above_ms, below_ms = usual if settings.window is None or settings.name == ISOCHRON else settings.window
    top_s, base_s = top_s + above_ms / 1e3, base_s + below_ms / 1e3
    needs_length = settings.name == RMS or (base is not None and settings.name != ISOCHRON)
    open_ = base_s > top_s if needs_length else base_s >= top_s
    if not open_.any():
        remedy = Remedy("Use the automatic window", {"--window": "automatic"})
        raise InputError(Message("The window", Flag("--window"), " must end below its top.", remedy=remedy))
    crossed = np.count_nonzero(both & ~open_)
    warnings: list[str] = [f"The top and the base cross at {crossed:,} traces, which are left empty."] * bool(
        crossed
    )
    return np.where(open_, top_s, np.nan), np.where(open_, base_s, np.nan), warnings


def _extract(extractor: _Extractor, top_s: Floats, base_s: Floats, progress: Progress) -> Floats:
    seismic, settings = extractor.seismic, extractor.settings
    if settings.name == ISO_FREQUENCY and settings.frequency >= (nyquist_hz := 0.5 / seismic.dt_s):
        raise InputError("The frequency", Flag("--frequency"), f" must be below Nyquist, {nyquist_hz:g} Hz.")
    top, base = ((each - seismic.start_s) / seismic.dt_s for each in (top_s, base_s))
    traces, step = np.flatnonzero(np.isfinite(top)), max(_BLOCK_SAMPLES // seismic.axis.count, 1)
    blocks = [(some, top[some], base[some]) for some in np.split(traces, range(step, len(traces), step))]
    values = np.full(seismic.trace_count, np.nan)
    values[traces] = np.concatenate(list(map_blocks(extractor, blocks, settings.execution, progress)))
    return values


def _looks(settings: MapSettings, values: Floats, is_interval: bool) -> dict:
    name, label = settings.name, QUANTITIES[settings.name]
    if name == ISOCHRON:
        return {"label": "Isochron (ms)", "column": "isochron_ms", "colour_map": "structure"}
    if name == AMPLITUDE:
        low, high = np.nanpercentile(values, [1, 99])
        size, label = float(max(-low, high)), "Strongest amplitude" if is_interval else label
        signed = {"colour_map": "seismic", "levels": (-size, size)} if low < 0 < high else {}
        return {"label": label, "column": name, **signed}
    if name in ATTRIBUTES and (unit := ATTRIBUTES[name].unit):
        return {"label": f"{label} ({unit})", "column": f"{name}_{unit.lower()}"}
    label = f"Amplitude at {settings.frequency:g} Hz" if name == ISO_FREQUENCY else label
    return {"label": label, "column": "rms_amplitude" if name == RMS else name.replace("-", "_")}


HORIZON_MAP = Workflow(
    "horizon-map",
    "Map along a horizon",
    "Amplitude, RMS, isochron or an attribute, along a horizon or between two.",
    (
        Input("seismic", "Seismic", STACK),
        Input("horizon", "Horizon", HORIZON, "--horizon"),
        Input("base", "Base", HORIZON, "--base", optional=True),
    ),
    MapSettings,
    horizon_map,
    MAP_EXPORTS,
    describe=lambda result: [result.describe()],
)
