"""The Q bias against block size, and the feasibility of detecting a change."""

import numpy as np

from qdesk.gui.views.modelling.parts import DEPTH, INTRINSIC, STRATIGRAPHIC, TOTAL
from qdesk.gui.views.plots.figure import Axis, Band, Figure, Layer, Line, Marker, Panel, Points
from qdesk.workflows.modelling.block_bias import BlockBias
from qdesk.workflows.modelling.feasibility import ENOUGH_POWER, Feasibility


def bias_figure(bias: BlockBias) -> Figure:
    columns, blocks = bias.rows.columns, Axis("Block size (m)", log=True)
    block_m, intrinsic = columns["block_m"], columns["inv_q_intrinsic"]
    losses: list[Layer] = [
        Band(
            block_m, columns["inv_q_measured_low"], columns["inv_q_measured_high"], "x", TOTAL, opacity=0.18
        ),
        Line(block_m, columns["inv_q_measured"], TOTAL, "Measured", 2),
        Points(block_m, columns["inv_q_measured"], TOTAL),
        Line(block_m, intrinsic, INTRINSIC, "Intrinsic", 2),
        Line(
            block_m,
            intrinsic + columns["inv_q_thin_layer"],
            STRATIGRAPHIC,
            "With thin-layer formula",
            1,
            True,
        ),
    ]
    biases: list[Layer] = [
        Marker(0.0, "y"),
        Line(block_m, columns["q_bias"], "ink"),
        Points(block_m, columns["q_bias"], "ink"),
    ]
    return Figure(
        [Panel(losses, blocks, Axis("1/Q")), Panel(biases, blocks, Axis("Q bias: intrinsic − measured"))],
        columns=1,
        headline=bias.verdict,
        note=f"Over all receivers, at {columns['f_low_hz'][0]:.0f} to {columns['f_high_hz'][0]:.0f} Hz.",
    )


def thin_layer_figure(bias: BlockBias) -> Figure:
    line = Line(bias.thin_layer_log, bias.depth_m, STRATIGRAPHIC)
    return Figure(
        [Panel([Marker(0.0), line], Axis("Scattering 1/Q"), DEPTH)],
        note="Shapiro's thin-layer estimate from the logs alone, at the wavelet's dominant frequency.",
    )


def feasibility_figure(test: Feasibility) -> Figure:
    edges = np.histogram_bin_edges(np.r_[test.before, test.after], 24)
    position = np.repeat(edges, 2)[1:-1]
    counts = [
        Band(position, 0 * position, np.repeat(np.histogram(values, edges)[0], 2), "x", colour, label, 0.5)
        for values, colour, label in ((test.before, "c0", "Before"), (test.after, "c1", "After"))
    ]
    asked = abs(test.changed_inv_q - test.inv_q)
    change = np.linspace(
        0, 1.3 * max(asked, min(test.least_change(True), 0.3), min(test.least_change(False), 0.3)), 100
    )
    chances: list[Layer] = [
        Marker(100 * ENOUGH_POWER, "y"),
        Marker(asked, "x", "accent"),
        Line(change, 100 * test.chance(change, True), "c2", "Repeat survey", 2),
        Line(change, 100 * test.chance(change, False), "c3", "One survey", 2, dashed=True),
    ]
    return Figure(
        [
            Panel(counts, Axis("Measured 1/Q of the zone"), Axis("Trials")),
            Panel(chances, Axis("Change of 1/Q"), Axis("Chance of detection (%)", (0, 102))),
        ],
        columns=1,
        headline=test.verdict,
        note=f"The least change of 1/Q seen four times in five is {test.least_change(True):.2g} between "
        f"two surveys, and {test.least_change(False):.2g} in one survey against the Q expected.",
    )
