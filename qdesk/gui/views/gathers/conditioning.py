"""What conditioning does: its mutes and edits over the traces, and the spectra of the stations."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.conditioning.edits import Edit
from qdesk.core.conditioning.lazy import Conditioning
from qdesk.core.conditioning.mutes import Mute
from qdesk.core.data.seismic import SampleAxis
from qdesk.gui.views.plots.figure import Axis, Figure, Handle, Image, Layer, Line, Nodes, Panel, Points

TOP_MUTE, INNER_MUTE = Handle("top_mute"), Handle("inner_mute")
_COLOURS = {TOP_MUTE: "c1", INNER_MUTE: "c2"}
_DB_PER_NEPER = 20 / np.log(10)


def mute_layers(mute: Mute, handle: Handle, offset_m: Floats, axis: SampleAxis) -> list[Layer]:
    """Over columns with these unsigned offsets. A point beyond them or the record stands at their edge."""
    times_s, end_s = mute.times_s(offset_m), axis.values()[-1]
    shown = np.flatnonzero(times_s <= end_s)
    if len(shown) == 0:
        return []
    # Of a split spread, the points stand on the longer side.
    nearest, farthest = sorted((offset_m.argmin(), offset_m.argmax()))
    side = shown[(shown >= nearest) & (shown <= farthest)]
    side = side if len(side) else shown
    columns = side[np.abs(offset_m[side] - np.array(mute.offset_m)[:, None]).argmin(axis=1)]
    return [
        Line(
            np.arange(len(offset_m)),
            1e3 * np.where(times_s <= end_s, times_s, np.nan),
            _COLOURS[handle],
            width=2,
        ),
        Nodes(columns, 1e3 * np.maximum(times_s[columns], axis.start), handle, _COLOURS[handle]),
    ]


def edit_layers(edits: Ints, axis: SampleAxis) -> list[Layer]:
    """A mark at the top of each column that is restored or left out."""
    top_ms = 1e3 * (axis.start + 0.015 * axis.step * axis.count)
    kinds = (((edits > Edit.SOUND) & (edits < Edit.DEAD), "c0", "t"), (edits >= Edit.DEAD, "bad", "x"))
    return [
        Points(np.flatnonzero(chosen), np.full(chosen.sum(), top_ms), colour, size=9, symbol=symbol)
        for chosen, colour, symbol in kinds
        if chosen.any()
    ]


def stations_figure(plan: Conditioning) -> Figure:
    """How far each source and receiver departs from its neighbours, which is what is taken out."""
    kinds = [(name, each) for name, each in (("Source", plan.sources), ("Receiver", plan.receivers)) if each]
    most_db = max([3.0, *(_DB_PER_NEPER * np.percentile(np.abs(each.nepers), 99) for _, each in kinds)])
    panels = [
        Panel(
            [
                Image(
                    _DB_PER_NEPER * each.nepers,
                    np.arange(1, len(each.nepers) + 1),
                    plan.bands_hz,
                    "seismic",
                    (-most_db, most_db),
                    "Taken out (dB)" if name == kinds[-1][0] else "",
                )
            ],
            Axis(name),
            Axis("Frequency (Hz)"),
        )
        for name, each in kinds
        if plan.bands_hz is not None
    ]
    changed = " and ".join(f"{each.changed.sum():,} {name.lower()}s" for name, each in kinds)
    return Figure(
        panels,
        headline=f"Own spectra are taken out of {changed}" if kinds else "No station spectra are solved for",
        note="Drag the points of a mute. Triangles mark edited traces, crosses those left out.",
    )
