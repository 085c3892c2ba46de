"""Marine lines of shots by the wave equation, over the layering of a well, with bodies of known Q."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.data.table import Table
from tests.synthetic.finite_differences import record_shot

WELLS = Path(__file__).parents[3] / "shared/data/wells"
LOGS = {"panuke": ("panuke_B-90.las", "DT", 1.0), "penobscot": ("penobscot_L-30.las", "DT", 0.3048)}
"""The file, its sonic curve, and its unit of depth in metres."""
MARGIN_M = 250
ABOVE = 8
"""Rows of water between the source and the sponge."""


@dataclass(frozen=True)
class Body:
    """An ellipse. One with the line's own Q is only slow, and no pocket."""

    x_m: float
    depth_m: float
    width_m: float = 500
    thickness_m: float = 140
    q: float = 15
    slower: float = 0.1

    def holds(self, x_m, depth_m):
        return np.hypot((x_m - self.x_m) / self.width_m, (depth_m - self.depth_m) / self.thickness_m) <= 0.5


@dataclass(frozen=True)
class WaveLine:
    bodies: tuple = ()
    well: str | None = "panuke"
    """None for random beds with the statistics of a log, which need no file."""
    log_top_m: float = 1000
    """The depth in the well of the beds at the seabed."""
    background_q: float = 120
    water_m: float = 125
    v0_m_s: float = 1750
    gradient: float = 0.7
    fold_m: float = 30
    """The height of the folds, at depth."""
    dip: float = 0
    throw_m: float = 0
    """Of one fault in the middle of the line."""
    facies: float = 0
    """The share of the layering that changes from one end of the line to the other."""
    stepped: bool = False
    """Beds keep the grid's finest detail and fold in whole steps, each of which diffracts."""
    length_m: float = 5000
    depth_m: float = 1500
    shot_step_m: float = 25
    offsets_m: tuple = tuple(range(100, 1301, 25))
    step_m: float = 25 / 3
    peak_hz: float = 25
    dt_s: float = 0.004
    record_s: float = 1.6
    seed: int = 0

    @property
    def pockets(self):
        return tuple(body for body in self.bodies if body.q < self.background_q)

    def without_loss(self):
        """The same line, whose bodies are only slow."""
        slow = tuple(dataclasses.replace(body, q=self.background_q) for body in self.bodies)
        return dataclasses.replace(self, bodies=slow)

    def earth(self):
        """x and depth of the nodes, and the velocity, density and 1/Q at them."""
        x_m = np.arange(-MARGIN_M, self.length_m + MARGIN_M + 1, self.step_m)[:, None]
        depth_m = np.arange(0, self.depth_m + 1, self.step_m)
        random, along = np.random.default_rng(self.seed), x_m / self.length_m
        folds = sum(np.sin(2 * np.pi * (x_m / span_m + random.random())) for span_m in (2100, 3400)) / 2
        buried_m = depth_m - self.water_m
        faulted = np.tanh((x_m - self.length_m / 2 - 0.4 * buried_m) / 20) / 2
        relief_m = self.fold_m * folds + self.dip * (x_m - self.length_m / 2) + self.throw_m * faulted
        bed_m = buried_m - relief_m * np.clip(buried_m / 800, 0, 1)
        if self.stepped:
            bed_m = self.step_m * np.rint(bed_m / self.step_m)
        turn = np.arcsin(np.sqrt(self.facies)) * np.clip(along, 0, 1)
        beds = self._beds(random)
        slowness, density = (
            np.cos(turn) * np.interp(bed_m, *each) + np.sin(turn) * np.interp(bed_m + 333, *each)
            for each in beds
        )
        velocity = (self.v0_m_s + self.gradient * bed_m) * np.exp(-slowness)
        density, inv_q = 1.9 * np.exp(density), np.full(velocity.shape, 1 / self.background_q)
        for body in self.bodies:
            inside = scipy.ndimage.gaussian_filter(body.holds(x_m, depth_m).astype(float), 0.7)
            velocity *= 1 - body.slower * inside
            inv_q += (1 / body.q - 1 / self.background_q) * inside
        sea = np.broadcast_to(buried_m < 0, velocity.shape)
        velocity[sea], density[sea], inv_q[sea] = 1500, 1.4, 0
        return x_m[:, 0], depth_m, velocity, density, inv_q

    def excess_tstar_ms(self, body):
        """The two-way excess t* straight down through a body's centre."""
        x_m, depth_m, velocity, _, _ = self.earth()
        inside = velocity[np.abs(x_m - body.x_m).argmin(), body.holds(body.x_m, depth_m)]
        return 2e3 * body.thickness_m * np.mean(1 / inside) * (1 / body.q - 1 / self.background_q)

    def velocity_table(self):
        """Smoothed, as a velocity analysis would give it."""
        x_m, depth_m, velocity, _, _ = self.earth()
        rock = depth_m >= self.water_m
        velocity[:, rock] = 1 / scipy.ndimage.gaussian_filter(
            1 / velocity[:, rock], (80 / self.step_m, 40 / self.step_m), mode="nearest"
        )
        columns = (*np.meshgrid(x_m, depth_m, indexing="ij"), velocity)
        names = "x_m", "depth_m", "velocity_m_s"
        return Table({name: each[::6, ::2].ravel() for name, each in zip(names, columns, strict=True)})

    def shots(self):
        """Without noise, from a zero-phase Ricker source. The spreading is that of two dimensions."""
        model = [np.pad(each, ((0, 0), (ABOVE, 0)), "edge") for each in self.earth()[2:]]
        offsets_m, count = np.array(self.offsets_m, float), round(self.record_s / self.dt_s)
        sources_m = np.arange(0, self.length_m - offsets_m.max() + 1, self.shot_step_m)
        margin = round(MARGIN_M / self.step_m)
        receivers = margin + np.rint(offsets_m / self.step_m).astype(int)

        def ricker(time_s):
            square = (np.pi * self.peak_hz * time_s) ** 2
            return (1 - 2 * square) * np.exp(-square)

        def shot(source_m):
            first = round(source_m / self.step_m)
            under = (each[first : first + receivers.max() + margin] for each in model)
            return record_shot(
                *under, self.step_m, self.peak_hz, ricker, (margin, ABOVE), receivers, self.dt_s, count
            )

        samples = np.concatenate([shot(each) for each in sources_m])
        number = np.repeat(np.arange(len(sources_m)), len(offsets_m))
        source_m, offset_m = sources_m[number], np.tile(offsets_m, len(sources_m))
        x_m, zeros = source_m + offset_m / 2, np.zeros(len(number))
        geometry = Geometry(
            "gathers",
            np.rint(2 * x_m / np.diff(offsets_m).min()).astype(int),
            x_m=x_m,
            y_m=zeros,
            source_x_m=source_m,
            source_y_m=zeros,
            receiver_x_m=source_m + offset_m,
            receiver_y_m=zeros,
            offset_m=offset_m,
            shot=number + 1,
            gather=number + 1,
        )
        return ArraySeismic(samples, SampleAxis(0.0, self.dt_s, count), geometry)

    def _beds(self, random):
        """Depths below the seabed, with the swings there of the logarithms of slowness and of density."""
        depth_m = np.arange(-200, self.depth_m + 600, 0.5)
        if self.well is None:
            slowness = scipy.signal.lfilter([0.012], [1, -0.97], random.laplace(size=len(depth_m)))
            logs = slowness, -0.25 * slowness
        else:
            logs = [np.interp(self.log_top_m + depth_m, *each) for each in _logs(self.well)]
        # Beds finer than the grid would alias where the folds carry them across its rows.
        smooth, blur = scipy.ndimage.gaussian_filter1d, (0.6 if self.stepped else 1.1) * self.step_m
        return [(depth_m, smooth(each, blur) - smooth(each, 300)) for each in logs]


def _logs(well):
    import lasio

    name, sonic, unit_m = LOGS[well]
    las = lasio.read(WELLS / name, encoding="latin-1")
    for curve in (las[sonic], las["RHOB"]):
        known = curve > 0
        yield las.index[known] * unit_m, scipy.ndimage.median_filter(np.log(curve[known]), 9)


def recorded(shots, noise=0.1, source="ricker", shot_scatter_ms=0.0, seed=0):
    """The shots from another source, with white noise of this share of the rms of their last third.

    The source is `ricker`, `minimum` (a causal filter with a notch, as of a ghost) or `bright`. Each shot's
    spectrum may also be tilted as by a random t*, and scaled.
    """
    random, count = np.random.default_rng(seed), shots.axis.count
    f = np.fft.rfftfreq(2 * count, shots.dt_s)
    colour = {
        "ricker": 1 + 0 * f,
        "minimum": (1 - 0.8 * np.exp(-2j * np.pi * f * 0.012)) / (1 + 1j * f / 35) ** 2,
        "bright": f / 25 * np.exp(0.7j),
    }[source]
    tilt_s = random.normal(0, shot_scatter_ms / 1e3, shots.geometry.shot.max() + 1)[shots.geometry.shot]
    spectra = np.fft.rfft(shots.samples, 2 * count) * colour * np.exp(-np.pi * np.outer(tilt_s, f))
    samples = np.fft.irfft(spectra)[:, :count]
    samples += noise * samples[:, -count // 3 :].std() * random.standard_normal(samples.shape)
    return dataclasses.replace(shots, samples=samples.astype(np.float32))


def random_line(seed):
    """Two pockets and one body that is only slow, in any order, under a structure and source of their own."""
    random = np.random.default_rng(seed)
    between, background_q = random.uniform, random.choice([80, 100, 120, 150])
    places_m = random.permutation([1300, 2400, 3500]) + between(-150, 150, 3)
    bodies = tuple(
        Body(x_m, between(330, 680), between(440, 620), between(120, 170), q, between(0.06, 0.12))
        for x_m, q in zip(places_m, (between(12, 17), between(16, 22), background_q), strict=True)
    )
    return WaveLine(
        bodies,
        well=("panuke", "penobscot")[seed % 2],
        log_top_m=between(1100, 1700),
        background_q=background_q,
        water_m=random.choice([100, 125, 175]),
        fold_m=between(15, 55),
        dip=between(-0.03, 0.03),
        throw_m=random.choice([0, 0, 25]),
        facies=random.choice([0, 0, 0.25]),
        stepped=seed > 10,
        peak_hz=between(21, 27),
        seed=seed,
    )
