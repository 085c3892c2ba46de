"""Changes of scale: Backus blocks, and sonic velocities made to agree with seismic times."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.modelling.layers import Layers

DRIFT_KNOT_M = 150.0
LARGEST_DRIFT = 0.4
"""The most that calibration changes the logarithm of a velocity in one step."""


def backus_blocks(layers: Layers, block_m: float | None) -> Layers:
    """Even blocks from the surface down. Blocks far thinner than the layers would change nothing."""
    if block_m is None or len(layers) < 2 or block_m <= layers.top_m[-1] / (4 * len(layers)):
        return layers
    return backus_average(layers, np.arange(0, layers.top_m[-1], block_m))


def backus_average(layers: Layers, top_m: Floats) -> Layers:
    """Blocks with these tops, which a long vertical wave cannot tell from the beds in them.

    Density is `⟨ρ⟩`, each modulus `1 / ⟨1/M⟩`, and 1/Q is weighted by `1/M`, as the stored energy is.
    """
    edges_m = np.r_[top_m, max(top_m[-1], layers.top_m[-1]) + layers.thickness_m[-2]]

    def mean(values: Floats) -> Floats:
        return np.diff(layers.integral(values, edges_m)) / np.diff(edges_m)

    density = mean(layers.density_kg_m3)

    def blocked(velocity: Floats, inv_q: Floats) -> tuple[Floats, Floats]:
        compliance = 1 / (layers.density_kg_m3 * velocity**2)
        return 1 / np.sqrt(density * mean(compliance)), mean(compliance * inv_q) / mean(compliance)

    vp, inv_qp = blocked(layers.vp_m_s, layers.inv_qp)
    vs, inv_qs = (
        (None, None)
        if layers.vs_m_s is None or layers.inv_qs is None
        else blocked(layers.vs_m_s, layers.inv_qs)
    )
    return Layers(top_m, vp, density, inv_qp, vs, inv_qs, layers.reference_hz, layers.dispersion)


def remove_drift(layers: Layers, depth_m: Floats, lag_s: Floats, log_top_m: float | None = None) -> Layers:
    """Slow the layers smoothly, so that one-way times to `depth_m` grow by `lag_s`.

    The stretch is linear between knots, so it adds no reflections. Given the top of the logs, the overburden
    takes the lag that all depths share; otherwise only differences of lag count.
    """
    first_m, last_m = depth_m.min(), depth_m.max()
    knots_m = np.linspace(
        first_m, last_m, max(1, min(round((last_m - first_m) / DRIFT_KNOT_M), len(depth_m) // 3)) + 1
    )
    shapes = np.array([np.interp(layers.top_m, knots_m, hat) for hat in np.eye(len(knots_m))])
    if log_top_m is not None:
        shapes = np.vstack([shapes, np.clip(1 - layers.top_m / max(log_top_m, first_m), 0, None)])
    design = np.array([layers.integral(shape / layers.vp_m_s, depth_m) for shape in shapes]).T
    if log_top_m is None:
        design, lag_s = design - design.mean(axis=0), lag_s - lag_s.mean()
    # A 10% change from knot to knot costs as much as one pick that is 1 ms out.
    roughness = 0.01 * np.diff(np.eye(len(knots_m), len(shapes)), axis=0)
    system = np.vstack([design, roughness, 1e-4 * np.eye(len(shapes))])
    weights = np.linalg.lstsq(system, np.r_[lag_s, np.zeros(len(system) - len(lag_s))])[0]
    stretch = np.clip(1 + weights @ shapes, np.exp(-LARGEST_DRIFT), np.exp(LARGEST_DRIFT))
    vs = None if layers.vs_m_s is None else layers.vs_m_s / stretch
    return dataclasses.replace(layers, vp_m_s=layers.vp_m_s / stretch, vs_m_s=vs)


def calibrate(
    layers: Layers, depth_m: Floats, time_s: Floats, frequency_hz: float, log_top_m: float
) -> Layers:
    """Make the one-way times at `frequency_hz` pass through first breaks or check shots."""
    for _ in range(3):
        layers = remove_drift(layers, depth_m, time_s - layers.time_s(depth_m, frequency_hz), log_top_m)
    return layers


def interval_mean(layers: Layers, values: Floats, top_m: Floats, base_m: Floats) -> Floats:
    """The mean of a value of each layer over each interval, weighted by time; nulls are left out."""
    known = np.isfinite(values)
    ends_m = np.array([top_m, base_m])
    total = np.diff(layers.integral(np.where(known, values, 0) / layers.vp_m_s, ends_m), axis=0)[0]
    time_s = np.diff(layers.integral(known / layers.vp_m_s, ends_m), axis=0)[0]
    return total / np.where(time_s > 1e-12, time_s, np.nan)
