"""From data and settings to compensated traces, with every check that can be made before the work."""

import dataclasses
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import cast

import numpy as np

from qdesk.core.arrays import Floats, evenly_spread
from qdesk.core.compensation.lazy import CompensatedSeismic
from qdesk.core.compensation.noise_limit import NoiseFloor
from qdesk.core.compensation.paths import Paths, Wave
from qdesk.core.compensation.response import Mode, QFilter
from qdesk.core.compensation.vsp_velocity import layers_of_first_breaks
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Geometry, Layout, Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.gathers.sorting import offsets_m, sort_midpoints
from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.modelling.layers import Layers
from qdesk.core.qmodel.coverage import check_coverage, horizon_times_s
from qdesk.core.qmodel.model import QModel
from qdesk.core.qmodel.shadows import with_shadows
from qdesk.core.qmodel.tables import model_of_layers
from qdesk.core.settings import check_settings
from qdesk.core.velocity.model import VelocityModel
from qdesk.core.vsp.levels import gather_levels
from qdesk.core.vsp.picking import pick_arrivals
from qdesk.core.vsp.settings import Preparation
from qdesk.workflows.compensation.settings import FilterSettings
from qdesk.workflows.gathers.nmo import is_nmo_applied

LEAST_Q = 1.0
PATH_POINTS = 32
TYPICAL_TRACES = 9


@dataclass(eq=False)
class Compensator:
    """Keeps what it has learnt about the data, so that a change of settings costs little.

    >>> from qdesk.core.data.seismic import ArraySeismic, SampleAxis
    >>> line = ArraySeismic(np.ones((3, 500)), SampleAxis(0, 0.004, 500), Geometry("line", np.arange(3)))
    >>> Compensator(line).traces(FilterSettings(q=80, max_gain=20)).read(slice(2)).shape
    (2, 500)
    """

    seismic: Seismic
    horizon: Horizon | None = None
    velocity: VelocityModel | None = None
    _starts: dict[bool, tuple[Floats, tuple[str, ...]]] = field(default_factory=dict, init=False)

    def learn(self) -> None:
        """Do now what is slow, so that no later call of `traces` has to."""
        layout = self.seismic.geometry.layout
        with suppress(InputError):
            if layout is Layout.VSP and self.velocity is None:
                _ = self._vsp_layers
            if layout is Layout.GATHERS and self.velocity is not None:
                _ = self._looks_flat

    def traces(
        self,
        settings: FilterSettings,
        q_model: QModel | Layers | Table | None = None,
        qs_model: QModel | None = None,
        shadows: Table | None = None,
    ) -> CompensatedSeismic:
        """The compensated traces, which are computed as they are read."""
        check_settings(settings)
        if isinstance(q_model, Table):  # Shadows alone, in rock that loses nothing unless a Q is given.
            q_model, shadows = None, q_model
        if shadows is not None and q_model is None and settings.q is None:
            settings = dataclasses.replace(settings, q=np.inf)
        paths, warnings = self._paths(settings, q_model, qs_model, shadows)
        q_filter = QFilter(
            self.seismic.dt_s,
            cast(Mode, settings.mode),
            settings.max_gain,
            settings.reference,
            settings.forward,
        )
        if settings.dispersion == "kjartansson":
            q_filter = dataclasses.replace(q_filter, kjartansson_path=_typical_path(paths))
        limited = settings.gain_from_noise and not settings.forward and settings.mode != "phase"
        return CompensatedSeismic(
            self.seismic, paths, q_filter, self._noise_floor if limited else None, warnings
        )

    def _paths(
        self,
        settings: FilterSettings,
        q_model: QModel | Layers | None,
        qs_model: QModel | None,
        shadows: Table | None,
    ) -> tuple[Paths, tuple[str, ...]]:
        axis, layout = self.seismic.time_axis, self.seismic.geometry.layout
        qp, qs = _models(settings, q_model, qs_model)
        wave = self._wave(settings, qs is not None, settings.qs is not None or qs_model is not None)
        used = [qp] if qs is None or wave == "pp" else [qp, qs]
        warnings = tuple(note for model in used for note in self._check(model, settings))
        if shadows is not None:
            if layout is Layout.VSP:
                raise InputError(
                    "Shadows", Flag("--shadows"), " belong to surface seismic, and this is a VSP."
                )
            qp = with_shadows(qp, shadows, self.seismic.geometry)
            warnings += qp.warnings
        start_s, notes = self._start_s(settings)
        paths = Paths(
            axis, self.seismic.geometry, qp, qs, settings.q_scale, start_s, None, settings.vp_vs, wave
        )
        # One Q from time zero gives t* = t / Q along any path.
        any_path = wave == "pp" and qp.is_uniform and not np.any(start_s)
        velocity = self.velocity or (q_model if isinstance(q_model, Layers) else None)
        if layout is Layout.GATHERS:
            paths, more = self._for_gathers(paths, settings, velocity, any_path)
            notes += more
        elif layout is Layout.VSP and not any_path:
            down = settings.vsp_field == "down"
            paths = dataclasses.replace(paths, velocity=velocity or self._vsp_layers, downgoing=down)
        elif wave != "pp" or any(model.top_s is None for model in used):
            paths = dataclasses.replace(paths, velocity=velocity)
        if any_path and not paths.nmo_applied:
            paths = dataclasses.replace(paths, qp=QModel(qp.inv_q[:1, :1], np.zeros((1, 1))))
        if paths.velocity is None:
            paths.t_star_s(slice(1))  # A model that is only known in depth is refused here.
        elif paths.velocity is self.velocity:
            notes += self._velocity_notes
        return paths, tuple(dict.fromkeys(warnings + notes))

    def _wave(self, settings: FilterSettings, has_qs: bool, asks_for_s: bool) -> Wave:
        has_components = bool(np.any(self.seismic.geometry.component))
        if settings.wave is None:
            if has_qs and has_components:
                return "by-component"
            return "ps" if asks_for_s else "pp"
        if settings.wave != "pp" and not has_qs:
            raise InputError(
                f"The S legs of wave {settings.wave} need a Qs",
                Flag("--qs"),
                " or a Qs model",
                Flag("--qs-model"),
                ".",
            )
        if settings.wave == "by-component" and not has_components:
            raise InputError(
                "The headers name no horizontal components. Choose one wave",
                Flag("--wave"),
                " for the whole file: pp, ps or ss.",
            )
        return cast(Wave, settings.wave)

    def _check(self, model: QModel, settings: FilterSettings) -> tuple[str, ...]:
        if (largest := float(model.inv_q.max()) / settings.q_scale) > 1 / LEAST_Q:
            raise InputError(f"A Q of {1 / largest:.3g} is less than any rock has. Give Q itself, not 1/Q.")
        return model.warnings + _coverage(
            model, self.seismic.geometry, self.seismic.axis, settings.extend_model
        )

    def _start_s(self, settings: FilterSettings) -> tuple[Floats | float, tuple[str, ...]]:
        start_s: Floats | float = 1e-3 * (settings.from_time or 0)
        notes: tuple[str, ...] = ()
        if self.horizon is not None:
            if (extend := settings.extend_model) not in self._starts:
                self._starts[extend] = horizon_times_s(self.horizon, self.seismic.geometry, extend)
            times_s, notes = self._starts[extend]
            start_s = times_s + start_s
        if (
            np.min(start_s) >= (end_s := self.seismic.times_s[-1]) > 0
            and self.seismic.geometry.layout is not Layout.VSP
        ):
            raise InputError(
                f"The loss is counted from {1e3 * np.min(start_s):g} ms, and the data end at "
                f"{1e3 * end_s:g} ms. Start it earlier."
            )
        return start_s, notes

    def _for_gathers(
        self,
        paths: Paths,
        settings: FilterSettings,
        velocity: VelocityModel | Layers | None,
        any_path: bool,
    ) -> tuple[Paths, tuple[str, ...]]:
        applied, notes = settings.nmo == "applied", cast(tuple[str, ...], ())
        if settings.nmo is None and self.velocity is not None and paths.wave == "pp" and self._looks_flat:
            applied, notes = (
                True,
                (
                    Message(
                        "The reflections are flat, so NMO is taken as applied",
                        Flag("--nmo"),
                        ".",
                        weight=Weight.NOTE,
                        remedy=Remedy("Take NMO as absent", {"--nmo": "absent"}),
                    ),
                ),
            )
        if any_path and not applied:
            return paths, notes
        if velocity is None:
            return paths, (
                Message(
                    "Without velocities", Flag("--velocity"), ", every trace gets the loss of zero offset."
                ),
            )
        return dataclasses.replace(
            paths, geometry=self._with_offsets, velocity=velocity, nmo_applied=applied
        ), notes

    @cached_property
    def _with_offsets(self) -> Geometry:
        geometry = self.seismic.geometry
        return (
            geometry
            if np.any(geometry.offset_m)
            else dataclasses.replace(geometry, offset_m=offsets_m(geometry))
        )

    @cached_property
    def _looks_flat(self) -> bool:
        assert self.velocity is not None
        return is_nmo_applied(None, self.seismic, sort_midpoints(self.seismic.geometry), self.velocity)[0]

    @cached_property
    def _velocity_notes(self) -> tuple[str, ...]:
        assert self.velocity is not None
        end_s = float(self.seismic.times_s[-1])
        return self.velocity.warnings + self.velocity.check_covers(self.seismic.geometry, end_s)

    @cached_property
    def _vsp_layers(self) -> Layers:
        levels = gather_levels(self.seismic, Preparation())
        picks_s = levels.header_first_break_s
        if not np.mean(picks_s > 0) > 0.5:
            position = pick_arrivals(levels.components[0], levels.depth_m).position
            picks_s = levels.axis.start + levels.axis.step * position
        cosine = levels.below_source_m / np.maximum(levels.distance_m, 1e-3)
        return layers_of_first_breaks(levels.depth_m, picks_s * cosine)

    @cached_property
    def _noise_floor(self) -> NoiseFloor:
        return NoiseFloor(self.seismic)


# Placing a large survey in a model is too slow for every step of a slider.
_coverage = lru_cache(maxsize=2)(check_coverage)


def _models(
    settings: FilterSettings, q_model: QModel | Layers | None, qs_model: QModel | None
) -> tuple[QModel, QModel | None]:
    if (settings.q is None) == (q_model is None):
        raise InputError(
            "Give either one Q", Flag("--q"), " or a Q model", Flag("--q-model"), ", and not both."
        )
    if settings.qs is not None:
        if qs_model is not None:
            raise InputError(
                "Give either one Qs", Flag("--qs"), " or a Qs model", Flag("--qs-model"), ", and not both."
            )
        qs_model = QModel.constant(settings.qs)
    if not isinstance(q_model, Layers):
        return q_model or QModel.constant(settings.q or np.inf), qs_model
    if qs_model is None and q_model.inv_qs is not None:
        qs_model = model_of_layers(q_model, q_model.inv_qs)
    return model_of_layers(q_model, q_model.inv_qp), qs_model


def _typical_path(paths: Paths) -> tuple[tuple[float, float], ...]:
    """t* and `∫ dt / Q²` along the trace, of a few, that loses most."""
    some = evenly_spread(len(paths.geometry), TYPICAL_TRACES)
    rows = paths.t_star_s(some).astype(float)
    t_star_s = np.maximum.accumulate(rows[np.argmax(rows[:, -1])])
    steps_s = np.diff(t_star_s, prepend=0)
    spans_s = np.r_[max(paths.axis.start, paths.axis.step), np.full(len(steps_s) - 1, paths.axis.step)]
    kept = np.linspace(0, len(t_star_s) - 1, PATH_POINTS).astype(int)
    pairs = zip(t_star_s[kept].tolist(), np.cumsum(steps_s**2 / spans_s)[kept].tolist(), strict=True)
    return ((0.0, 0.0), *pairs)
