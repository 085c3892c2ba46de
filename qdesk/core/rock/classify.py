"""Where each fluid plots: template curves, and probabilities from the spread of the parameters."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.rock.fluids import FLUID_NAMES, Fluids
from qdesk.core.rock.formation import Formation
from qdesk.core.rock.moduli import DryRock
from qdesk.core.rock.response import crossplot_position
from qdesk.core.stored import stored

TEMPLATE_SW = 0.5
_DRAWS = 1500
_MOST_SAMPLES = 4000
_GRID = 160
_LEAST_BRINE_VP_VS = 1.55
_CLAY_ABOVE_CLEANEST = 0.15
# The resolution of a point on the crossplot, as standard deviations of ln(Vp/Vs) and ln(ratio).
_RESOLUTION = np.array([0.015, 0.12])
# Three to four kernel widths from the nearest model rock, no fluid explains a point.
_LEAST_LIKELIHOOD = 1e-3 / _DRAWS


@stored("fluid-models")
@dataclass(frozen=True, eq=False)
class FluidModels:
    """Model rocks for each of `FLUID_NAMES`, which is the first axis."""

    templates: Floats
    """Fluids × (Vp/Vs, 1/Qp, 1/Qs) × rocks: the typical reservoir rock, from stiff in shear to soft."""
    clouds: Floats
    """Fluids × (ln Vp/Vs, ln ratio) × draws."""

    def probabilities(self, vp_vs: Floats, ratio: Floats) -> Floats:
        """Fluids × samples, with equal priors; NaN where no fluid explains the sample."""
        with np.errstate(divide="ignore", invalid="ignore"):
            points = np.log([vp_vs, ratio])
        low = np.nanmin(self.clouds, axis=(0, 2)) - 5 * _RESOLUTION
        high = np.nanmax(self.clouds, axis=(0, 2)) + 5 * _RESOLUTION
        nodes = np.linspace(low, high, _GRID).T
        cells = (points - low[:, None]) / (high - low)[:, None] * (_GRID - 1)
        cells = np.nan_to_num(cells, nan=-1, posinf=-1, neginf=-1)
        likelihoods = []
        for cloud in self.clouds:
            across, up = (_kernel(nodes[axis], cloud[axis], _RESOLUTION[axis]) for axis in (0, 1))
            likelihoods.append(scipy.ndimage.map_coordinates(across @ up.T / _DRAWS, cells, order=1))
        return _normalised(np.array(likelihoods))


def model_fluids(
    formation: Formation, fluids: Fluids, brine_inv_qp: Floats, spread: float
) -> FluidModels | None:
    """Put each fluid in the well's own rock; None if it has no sound rock.

    Half the draws take a depth of the reservoir, and half any depth. Each moves its porosity, dry moduli and
    fluid moduli by `spread` (a relative standard deviation), and takes Sw evenly between Swirr and 1.
    """
    sound = np.flatnonzero(np.isfinite(formation.dry.bulk_pa + formation.swirr + brine_inv_qp))
    if len(sound) == 0:
        return None
    sound = sound[evenly_spread(len(sound), _MOST_SAMPLES)]
    clean = _reservoir(formation, sound)
    clouds = _clouds(formation, fluids, brine_inv_qp, (clean, sound), spread)
    if np.isnan(clouds).all():
        return None
    return FluidModels(_templates(formation, fluids, brine_inv_qp, clean), clouds.astype(np.float32))


def _reservoir(formation: Formation, sound: Ints) -> Ints:
    """The cleanest rock, less its tight streaks."""
    clay = formation.clay[sound]
    clean = sound[clay <= np.quantile(clay, 0.02) + _CLAY_ABOVE_CLEANEST]
    porosity = formation.dry.porosity[clean]
    return clean[porosity >= np.quantile(porosity, 0.9) / 2]


def _clouds(
    formation: Formation, fluids: Fluids, brine_inv_qp: Floats, pools: tuple[Ints, Ints], spread: float
) -> Floats:
    random = np.random.default_rng(0)
    samples = np.concatenate([random.choice(pool, _DRAWS // 2) for pool in pools])
    pores, frame, brine, hydrocarbon = np.exp(spread * random.standard_normal((4, _DRAWS)))
    dry, swirr = formation.dry.take(samples), formation.swirr[samples]
    dry = dataclasses.replace(
        dry, porosity=dry.porosity * pores, bulk_pa=dry.bulk_pa * frame, shear_pa=dry.shear_pa * frame
    )
    sw = random.uniform(swirr, 1)
    clouds = []
    for name in FLUID_NAMES:
        with np.errstate(invalid="ignore", divide="ignore"):
            vp_vs, inv_qp, inv_qs = crossplot_position(
                dry,
                1.0 if name == "brine" else sw,
                swirr,
                fluids.brine.modulus_pa * brine,
                fluids.named(name).modulus_pa * hydrocarbon,
                brine_inv_qp[samples],
            )
            clouds.append(np.log([vp_vs, inv_qp / inv_qs]))
    usable = dry.is_physical() & np.isfinite(clouds).all(axis=(0, 1))
    return np.where(usable, clouds, np.nan)


def _templates(formation: Formation, fluids: Fluids, brine_inv_qp: Floats, clean: Ints) -> Floats:
    rock = formation.dry.take(clean)
    typical = DryRock(
        **{name: np.median(value) if np.ndim(value) else value for name, value in vars(rock).items()}
    )
    # The typical rock lies in the middle. Shear moves it along Vp/Vs, and so spans the whole crossplot.
    scale = np.r_[np.geomspace(3, 1, 40), np.geomspace(1, 0.25, 41)[1:]]
    dry = dataclasses.replace(typical, shear_pa=typical.shear_pa * scale)
    in_reach = dry.filled_p_modulus_pa(fluids.brine.modulus_pa) / dry.shear_pa > _LEAST_BRINE_VP_VS**2
    dry = dataclasses.replace(dry, shear_pa=np.where(in_reach, dry.shear_pa, np.nan))
    swirr, background = np.median(formation.swirr[clean]), np.median(brine_inv_qp[clean])
    return np.array(
        [
            crossplot_position(
                dry,
                1.0 if name == "brine" else TEMPLATE_SW,
                swirr,
                fluids.brine.modulus_pa,
                fluids.named(name).modulus_pa,
                background,
            )
            for name in FLUID_NAMES
        ]
    )


def _kernel(positions: Floats, draws: Floats, width: float) -> Floats:
    return np.nan_to_num(np.exp(-0.5 * ((positions[:, None] - draws) / width) ** 2))


def _normalised(likelihoods: Floats) -> Floats:
    total = likelihoods.sum(axis=0)
    return likelihoods / np.where(total > _LEAST_LIKELIHOOD, total, np.nan)
