"""Bodies of excess loss in a line or cube, found unaided."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import SampleAxis, Seismic
from qdesk.core.messages import Message, Weight
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.shadows.bins import BIN_TRACES
from qdesk.core.shadows.evidence import Measured
from qdesk.core.shadows.listing import excess_field, shadow_of
from qdesk.core.shadows.result import ExcessVolume, Shadows
from qdesk.core.shadows.scan import WIDTHS
from qdesk.core.shadows.search import MOST_PER_ROUND, search
from qdesk.core.stored import stored
from qdesk.io.segy import write_segy
from qdesk.io.tables import write_table
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.shadows.measuring import INPUTS, Measuring, measure
from qdesk.workflows.workflow import Extra, Workflow

MOST_DESCRIBED = 4


@stored("shadow-settings")
@dataclass(frozen=True, kw_only=True)
class ShadowSettings(Measuring):
    thickness: tuple[float, ...] = option(
        (),
        "Thickness",
        "The two-way thickness for which Q is given: one for all the bodies, or one for each in turn.",
        unit="ms",
        above=0,
        maximum=10_000,
    )


def find_shadows(
    seismic: Seismic,
    settings: ShadowSettings,
    horizon: Horizon | None = None,
    progress: Progress = SILENT,
) -> Shadows:
    measured = measure(seismic, horizon, settings, progress.part(0, 0.8))
    return with_thickness(shadows_of(measured, progress.part(0.8, 1)), settings.thickness)


def shadows_of(measured: Measured, progress: Progress, share_of_survey: float = 1.0) -> Shadows:
    """A part of a survey is held to the significance that the whole would need."""
    found = search(measured.losses, progress.part(0, 0.8, "Searching"), share_of_survey)
    bodies = []
    for done, finding in enumerate(found.findings):
        progress.report(0.8 + 0.2 * done / len(found.findings), "Gathering the evidence")
        bodies.append(shadow_of(finding, measured, found))
    meter = measured.meter
    return Shadows(
        measured.seismic.geometry,
        measured.seismic.axis,
        tuple(sorted(bodies, key=lambda body: bool(body.flag))),
        measured.bins.size,
        SampleAxis(float(meter.centres_s[0]), meter.hop_s, meter.count),
        meter.window_s,
        *excess_field(found, bodies, meter),
        found.smallest_s,
        tuple(_warnings(measured, len(bodies))),
        meter.band_hz,
    )


def with_thickness(result: Shadows, thickness_ms: tuple[float, ...]) -> Shadows:
    """Bodies beyond a list of several keep their own."""
    each_ms = thickness_ms * len(result.bodies) if len(thickness_ms) == 1 else thickness_ms
    given = [replace(body, thickness_s=ms / 1e3) for body, ms in zip(result.bodies, each_ms, strict=False)]
    return replace(result, bodies=(*given, *result.bodies[len(given) :]))


def _warnings(measured: Measured, listed: int) -> Iterator[str]:
    if listed >= MOST_PER_ROUND:
        yield Message(
            f"Weaker bodies may be left out. The search stops at a few hundred, and has listed {listed}."
        )
    if not measured.meter.usual_noise.any():
        yield Message(
            "Neighbouring traces are not alike. Noise cannot be told from signal, so it is left in, and "
            "shadows may read too small."
        )
    if (side := measured.bins.size[1]) > BIN_TRACES:
        yield Message(
            f"Bodies under {WIDTHS[0] * side} traces wide may be missed. In a survey this large, traces are "
            f"averaged {side} at a time; search a part of it for finer ones.",
            weight=Weight.NOTE,
        )


def describe(result: Shadows) -> Iterator[str]:
    if not result.significant:
        yield (
            f"No significant shadow. At mid-record, one of about {1e3 * result.smallest_s:.1f} ms of "
            "excess t* would just be significant."
        )
    sure = result.significant
    for number, body in enumerate(sure[:MOST_DESCRIBED], 1):
        yield f"Shadow {number} at {result.place(body)}, {1e3 * body.top_s:.0f} ms: {body.describe()}."
    counts = len(sure[MOST_DESCRIBED:]), len(result.bodies) - len(sure)
    others = [
        f"{count} {kind}" for count, kind in zip(counts, ("significant", "doubtful"), strict=True) if count
    ]
    if others:
        yield f"The table {'also ' if sure else ''}lists {' and '.join(others)}."


def _chosen(result: Shadows) -> dict[str, Any]:
    chosen: dict[str, Any] = {"--window": 1e3 * result.window_s, "--band": result.band_hz}
    if result.bodies:
        chosen["--thickness"] = (round(1e3 * result.bodies[0].thickness_s),)
    return chosen


def _write_volume(result: Shadows, path: Path) -> tuple[str, ...]:
    return write_segy(ExcessVolume(result), path, "Excess t* in ms; zero where not measured")


SHADOWS = Workflow(
    "shadows",
    "Shadows",
    "Find bodies that absorb more than the same beds beside them, such as gas, on a line or in a cube.",
    INPUTS,
    ShadowSettings,
    find_shadows,
    {**RESULT_TABLE, ".sgy": _write_volume},
    extras=(
        Extra(
            "outlines",
            "Also write the top and the excess t* at every trace of each body, as CSV.",
            lambda result, path: write_table(result.outlines(), path),
            "--outlines",
        ),
    ),
    describe=describe,
    evidence={"outlines": Shadows.outlines, "spectra": Shadows.spectra, "loss": Shadows.loss_against_time},
    chosen=_chosen,
)
