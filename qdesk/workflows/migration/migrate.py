"""Kirchhoff prestack depth migration, with or without Q."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from qdesk.core.arrays import Ints
from qdesk.core.data.seismic import ArraySeismic, Seismic
from qdesk.core.errors import InputError
from qdesk.core.gathers.moveout import undo_nmo
from qdesk.core.gathers.sorting import sort_midpoints
from qdesk.core.messages import Flag
from qdesk.core.migration.kirchhoff import Kirchhoff, PartialImage
from qdesk.core.migration.survey import gather_geometry
from qdesk.core.progress import SILENT, Progress
from qdesk.core.qmodel.model import QModel
from qdesk.core.stored import stored
from qdesk.core.velocity.model import VelocityModel
from qdesk.io.segy import write_segy
from qdesk.workflows.compensation.kinds import Q_MODEL
from qdesk.workflows.engine.blocks import map_blocks
from qdesk.workflows.gathers.conditioning import condition
from qdesk.workflows.gathers.conditioning_notes import chosen_conditioning
from qdesk.workflows.gathers.nmo import is_nmo_applied
from qdesk.workflows.gathers.velocity import VELOCITY
from qdesk.workflows.kinds import GATHERS
from qdesk.workflows.migration.planning import plan_migration
from qdesk.workflows.migration.settings import MigrationSettings
from qdesk.workflows.workflow import Extra, Input, Workflow

# A block on threads ends soon after Cancel; one on a cluster has to be worth the image that it sends back.
_SAMPLES_PER_BLOCK = 3e8
_SAMPLES_PER_REMOTE_BLOCK = 1e10


@stored("migration")
@dataclass(frozen=True, eq=False, kw_only=True)
class Migration(ArraySeismic):
    """A depth image, with a trace under each CMP."""

    gathers: ArraySeismic
    """Common-image gathers, each trace scaled to the image's amplitude."""
    without_q: ArraySeismic | None
    compensated: bool
    chosen: dict[str, Any] = field(default_factory=dict)
    """What each automatic setting came to, by its flag."""

    @property
    def image(self) -> ArraySeismic:
        return ArraySeismic(self.samples, self.axis, self.geometry)


@dataclass(frozen=True, eq=False)
class _BlockMigration:
    gathers: Seismic
    kirchhoff: Kirchhoff
    nmo_velocity: VelocityModel | None

    def __call__(self, numbers: Ints) -> PartialImage:
        samples, survey = self.gathers.read(numbers), self.kirchhoff.survey
        if self.nmo_velocity is not None:
            rms_m_s = self.nmo_velocity.rms_m_s(survey.places.take(survey.cmp[numbers]), self.gathers.times_s)
            offset_m = np.linalg.norm(np.diff(survey.ends_m[numbers], axis=1)[:, 0], axis=1)
            for some in np.array_split(np.arange(len(numbers)), 1 + len(numbers) // 100):
                samples[some] = undo_nmo(samples[some], self.gathers.axis, offset_m[some], rms_m_s[some])
        return self.kirchhoff.migrate(numbers, samples)


def migrate(
    gathers: Seismic,
    velocity: VelocityModel,
    q_model: QModel | None = None,
    settings: MigrationSettings = MigrationSettings(),  # noqa: B008
    progress: Progress = SILENT,
) -> Migration:
    """Sum each trace along its isochrons, undoing the t* of each path where `q_model` is given."""
    progress.report(0, "sorting")
    midpoints = sort_midpoints(gathers.geometry)
    has_nmo, notes = is_nmo_applied(settings.nmo, gathers, midpoints, velocity)
    gathers = condition(
        gathers,
        replace(settings.conditioning, spreading=settings.time_power or settings.conditioning.spreading),
        settings.execution,
        progress.part(0, 0.05),
        flat=has_nmo,
        keep_amplitudes=True,
        midpoints=midpoints,
    )
    kirchhoff, warnings = plan_migration(gathers, midpoints, velocity, q_model, settings)
    survey, depth = kirchhoff.survey, kirchhoff.depth
    gather_columns = np.flatnonzero(kirchhoff.has_gather)
    image = np.zeros((len(survey.places), depth.count), np.float32)
    plain = np.zeros_like(image) if kirchhoff.also_plain else None
    by_offset = np.zeros((len(gather_columns), len(survey.class_share), depth.count), np.float32)

    work = _BlockMigration(gathers, kirchhoff, velocity if has_nmo else None)
    blocks = kirchhoff.blocks(
        _SAMPLES_PER_REMOTE_BLOCK if settings.execution.scheduler else _SAMPLES_PER_BLOCK
    )
    for part in map_blocks(work, blocks, settings.execution, progress.part(0.05, 1, "migrating")):
        image[part.columns] += part.image
        by_offset[np.searchsorted(gather_columns, part.columns[kirchhoff.has_gather[part.columns]])] += (
            part.gathers
        )
        if plain is not None:
            plain[part.columns] += part.plain
    if not image.any():
        raise InputError(
            "The image is empty: the traces are all zero, or no reflection within the widest angle",
            Flag("--max-angle"),
            " comes from these depths during the record. Check the offsets, the velocities and the "
            "deepest depth",
            Flag("--max-depth"),
            ".",
        )
    by_offset /= np.maximum(survey.class_share, 1e-9)[:, None].astype(np.float32)
    share = kirchhoff.unmuted_share()
    return Migration(
        np.divide(image, share, out=image),
        depth,
        survey.places,
        velocity.warnings + warnings + notes + gathers.warnings,
        gathers=ArraySeismic(
            by_offset.reshape(-1, depth.count), depth, gather_geometry(survey, gather_columns)
        ),
        without_q=None
        if plain is None
        else ArraySeismic(np.divide(plain, share, out=plain), depth, survey.places),
        compensated=q_model is not None,
        chosen=chosen_conditioning(gathers.conditioning) | _chosen(kirchhoff, has_nmo),
    )


def _chosen(kirchhoff: Kirchhoff, has_nmo: bool) -> dict[str, Any]:
    depth = kirchhoff.depth
    return {
        "--max-depth": float(depth.values()[-1]),
        "--depth-step": depth.step,
        "--aperture": float(round(kirchhoff.limits.aperture_m)),
        "--max-frequency": float(round(kirchhoff.filters.highest_hz)),
        "--offset-classes": len(kirchhoff.survey.class_share),
        "--table-step": round(float(kirchhoff.earth.grid.step_m[0]), 1),
        "--nmo": "applied" if has_nmo else "absent",
    }


def _describe(result: Migration) -> list[str]:
    return [
        f"A depth image {'with' if result.compensated else 'without'} Q under {result.trace_count:,} CMPs, "
        f"down to {result.axis.values()[-1]:,.0f} m in steps of {result.axis.step:g} m."
    ]


def write_image(result: Migration, path: Path) -> tuple[str, ...]:
    return write_segy(
        result.image, path, f"Kirchhoff depth migration {'with' if result.compensated else 'without'} Q"
    )


def write_image_gathers(result: Migration, path: Path) -> tuple[str, ...]:
    return write_segy(result.gathers, path, "Common-image gathers")


def write_image_without_q(result: Migration, path: Path) -> tuple[str, ...]:
    return write_segy(result.without_q or result.image, path, "Kirchhoff depth migration without Q")


def _path_without_q(settings: MigrationSettings, inputs: Collection[str], output: Path) -> Path | None:
    if settings.compare and "q_model" not in inputs:
        raise InputError(
            "Comparing", Flag("--compare"), " needs a Q model", Flag("--q-model"), " to compare with."
        )
    return output.with_stem(f"{output.stem}-without-q") if settings.compare else None


MIGRATE = Workflow(
    "migrate",
    "Q migration",
    "Kirchhoff prestack depth migration, compensated along each path where a Q model is given.",
    (
        Input("gathers", "Gathers", GATHERS),
        Input("velocity", "Velocity", VELOCITY, "--velocity"),
        Input("q_model", "Q model", Q_MODEL, "--q-model", optional=True),
    ),
    MigrationSettings,
    migrate,
    {".sgy": write_image},
    extras=(
        Extra("image_gathers", "Also write the common-image gathers.", write_image_gathers, "--gathers"),
        Extra("without_q", "The image without Q.", write_image_without_q, beside=_path_without_q),
    ),
    describe=_describe,
    chosen=lambda result: result.chosen,
)
