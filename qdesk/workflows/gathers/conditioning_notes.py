"""What conditioning did, in words."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from qdesk.core.conditioning.edits import Edit
from qdesk.core.conditioning.lazy import Conditioning
from qdesk.core.conditioning.water import Water
from qdesk.core.data.seismic import Geometry
from qdesk.core.data.table import Table
from qdesk.core.messages import Flag, Message, Weight
from qdesk.workflows.gathers.conditioning_settings import spell_mute

EDIT_WORDS = {
    Edit.SPIKY: "restored from spikes",
    Edit.CLIPPED: "muted down to their last clipped sample",
    Edit.DEAD: "dead",
    Edit.RUINED: "clipped to their end",
    Edit.WILD: "far too loud or weak",
    Edit.KILLED: "killed",
}
_NOTABLE_SHARE = 0.05


def steps_taken(plan: Conditioning) -> Iterator[str]:
    """A short phrase for each step that changes the traces."""
    if plan.top_mute:
        yield "first arrivals muted"
    if plan.inner_mute:
        yield "ground roll muted"
    if plan.time_power:
        yield f"spreading undone by time to the power {plan.time_power:g}"
    if plan.static_s is not None:
        yield (
            f"statics of {1e3 * plan.static_s.min():.0f} to {1e3 * plan.static_s.max():.0f} ms, to a datum "
            f"of {plan.datum_m:,.0f} m at {plan.replacement_m_s:,.0f} m/s"
        )
    for noun, spectra in (("sources", plan.sources), ("receivers", plan.receivers)):
        if spectra is not None and spectra.changed.any():
            yield f"own spectra taken out of {spectra.changed.sum():,} of {len(spectra.nepers):,} {noun}"
    if plan.edits is not None:
        counts = np.bincount(plan.edits, minlength=len(Edit))
        for edit, words in EDIT_WORDS.items():
            if counts[edit] and (edit is not Edit.DEAD or counts[edit] > _NOTABLE_SHARE * counts.sum()):
                yield f"{counts[edit]:,} of {counts.sum():,} traces {words}"


def conditioning_warnings(plan: Conditioning) -> tuple[str, ...]:
    warnings = []
    if steps := "; ".join(steps_taken(plan)):
        warnings.append(Message(f"The gathers are conditioned. Steps: {steps}.", weight=Weight.NOTE))
    if plan.edits is not None:
        clipped = np.isin(plan.edits, (Edit.CLIPPED, Edit.RUINED)).mean()
        if clipped > _NOTABLE_SHARE:
            warnings.append(
                Message(
                    f"{clipped:.0%} of the traces are clipped. Clipping adds high frequencies, so they "
                    "are muted down to their last clipped sample. Nothing is measured on them above it."
                )
            )
    if plan.water is not None:
        warnings.append(_water_warning(plan.water))
    return tuple(warnings)


def _water_warning(water: Water) -> Message:
    low_m, high_m = np.percentile(water.depth_m, (2, 98))
    depth = f"{np.median(water.depth_m):,.0f}" if high_m < 1.1 * low_m else f"{low_m:,.0f} to {high_m:,.0f}"
    return Message(
        f"Multiples may lie below {2e3 * np.median(water.seabed_s):,.0f} ms. The water is {depth} m "
        f"deep, {water.origin}",
        Flag("--water-depth"),
        ". Its multiples have lost less than the primaries beside them, so Q reads too high unless they "
        "have been removed.",
        weight=Weight.CAUTION if water.is_raw else Weight.NOTE,
    )


def chosen_conditioning(plan: Conditioning | None) -> dict[str, Any]:
    """What each automatic setting came to, by its flag."""
    if plan is None:
        return {}
    chosen = {
        "--top-mute": spell_mute(plan.top_mute),
        "--inner-mute": spell_mute(plan.inner_mute),
        "--spreading": plan.time_power,
        "--statics": "none" if plan.static_s is None else "apply",
        "--datum": plan.datum_m,
        "--replacement-velocity": plan.replacement_m_s,
        "--water-depth": 0.0 if plan.water is None else float(np.median(plan.water.depth_m).round()),
    }
    return {flag: value for flag, value in chosen.items() if value is not None}


def edit_table(plan: Conditioning, geometry: Geometry) -> Table:
    """A row for each trace that is restored or left out."""
    edits = np.zeros(len(geometry), np.int8) if plan.edits is None else plan.edits
    traces, words = np.flatnonzero(edits), np.array([EDIT_WORDS.get(each, "") for each in Edit])
    headers = {"shot": geometry.shot, "cdp": geometry.cdp, "offset_m": geometry.offset_m}
    known = {name: values[traces] for name, values in headers.items() if values is not None}
    return Table({"trace": traces + 1, **known, "edit": words[edits[traces]]})
