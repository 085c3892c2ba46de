"""Visco-acoustic shots in two dimensions, by finite differences. Shares no code with the product.

Pressure obeys `p̈ = K ∗ ∇·(∇p / ρ)`, where three standard linear solids give K a nearly constant Q.
With `p = u √ρ` the density becomes a potential, so one Laplacian serves: eighth order in space, second in
time. Sponges surround the model, so there is no free surface.
"""

import numba
import numpy as np

STENCIL = np.array([-205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560])
RELAXATIONS = np.array([0.15, 0.9, 5.0])
"""Their frequencies, over the reference frequency."""
SPONGE = 32
COURANT = 0.53

compiled = numba.njit(fastmath=True, cache=True, error_model="numpy")


def record_shot(velocity, density, inv_q, step_m, reference_hz, wavelet, source, receivers, dt_s, count):
    """Pressure from the node `source`, at the columns `receivers` of the same row.

    The model's arrays are x by depth, and its velocities hold at `reference_hz`. `wavelet(t)` is zero before
    `t = −1.5 / reference_hz`.
    """
    velocity, density, inv_q = (np.pad(each, SPONGE, "edge") for each in (velocity, density, inv_q))
    shares, unrelaxed = _solids(inv_q)
    fastest = velocity * unrelaxed
    substeps = int(np.ceil(dt_s * fastest.max() / (COURANT * step_m)))
    tick_s = dt_s / substeps
    early = substeps * int(np.ceil(1.5 / reference_hz / dt_s))
    force = wavelet((np.arange(early + count * substeps) - early) * tick_s)

    light = np.pad(density**-0.5, 4, "edge")
    shifted = (np.roll(light, lag, axis) * STENCIL[abs(lag)] for axis in (0, 1) for lag in range(-4, 5))
    potential = (sum(shifted) / light)[4:-4, 4:-4]
    into = [np.maximum(abs(np.arange(n) - (n - 1) / 2) - (n - 1) / 2 + SPONGE, 0) for n in velocity.shape]
    courant = fastest * tick_s / step_m
    damping = 0.3 * courant * ((into[0][:, None] / SPONGE) ** 2 + (into[1] / SPONGE) ** 2)
    arrays = courant**2, 2 * STENCIL[0] - potential, 1 / (1 + damping), shares
    half = np.pi * RELAXATIONS * reference_hz * tick_s
    traces = _run(
        *(np.ascontiguousarray(each, np.float32) for each in arrays),
        (half / (1 + half)).astype(np.float32),
        force.astype(np.float32),
        (source[0] + SPONGE, source[1] + SPONGE),
        np.asarray(receivers) + SPONGE,
    )
    return traces[:, early::substeps]


def _solids(inv_q):
    """Each solid's share of the unrelaxed modulus, and the unrelaxed velocity over the reference one."""
    levels, which = np.unique(inv_q.round(4), return_inverse=True)
    lagging = 1 / (1 + 1j * np.geomspace(0.2, 3.2, 30)[:, None] / RELAXATIONS)
    shares = np.array(
        [np.linalg.lstsq(each * lagging.real - lagging.imag, np.full(30, each))[0] for each in levels]
    )
    unrelaxed = ((1 - shares @ (1 / (1 + 1j / RELAXATIONS))) ** -0.5).real
    which = which.reshape(inv_q.shape)
    return shares.T[:, which], unrelaxed[which]


@compiled
def _run(stiffness, centre, kept, shares, rates, force, source, receivers):
    level = source[1]
    nx, nz = stiffness.shape
    # Subnormal numbers ahead of the wavefront would slow the loop tenfold.
    now = (1e-14 * np.sin(np.arange(nx * nz) ** 2)).astype(np.float32).reshape(nx, nz)
    old, memory = now.copy(), np.zeros((3, nx, nz), np.float32)
    traces, row = np.empty((len(receivers), len(force)), np.float32), np.empty(nz - 8, np.float32)
    relaxed = (row.copy(), row.copy(), row.copy())
    for tick in range(len(force)):
        traces[:, tick] = now[:, level][receivers]
        for i in range(4, nx - 4):
            _laplacian(row, centre[i, 4:], now[i])
            for lag in range(1, 5):
                _add(row, np.float32(STENCIL[lag]), now[i - lag, 4:], now[i + lag, 4:])
            for solid in range(3):
                _relax(memory[solid, i], relaxed[solid], shares[solid, i, 4:], rates[solid], row)
            _step(old[i, 4:], now[i, 4:], kept[i, 4:], stiffness[i, 4:], row, *relaxed)
        old[source] += force[tick]
        old, now = now, old
    return traces


# Short loops over single rows are what the compiler turns into vector instructions.
@compiled
def _laplacian(row, centre, now):
    c1, c2 = np.float32(STENCIL[1]), np.float32(STENCIL[2])
    c3, c4 = np.float32(STENCIL[3]), np.float32(STENCIL[4])
    for k in range(len(row)):
        near = c1 * (now[k + 3] + now[k + 5]) + c2 * (now[k + 2] + now[k + 6])
        row[k] = centre[k] * now[k + 4] + near + c3 * (now[k + 1] + now[k + 7]) + c4 * (now[k] + now[k + 8])


@compiled
def _add(row, weight, left, right):
    for k in range(len(row)):
        row[k] += weight * (left[k] + right[k])


@compiled
def _relax(memory, relaxed, share, rate, row):
    """One solid, by the trapezoid rule."""
    for k in range(len(row)):
        half = rate * (share[k] * row[k] - memory[k])
        relaxed[k] = memory[k] + half
        memory[k] += half + half


@compiled
def _step(old, now, kept, stiffness, row, slow, middle, fast):
    for k in range(len(row)):
        change = now[k] - old[k]
        old[k] += kept[k] * (change + change + stiffness[k] * (row[k] - slow[k] - middle[k] - fast[k]))
