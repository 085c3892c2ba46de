"""How often the fluid call is right, on simulated rocks whose gas lies in layers rather than in its spheres.

python -m tests.benchmarks.fluid_call
"""

import itertools

import numpy as np

from qdesk.core.rock import fluid_call as bayes
from qdesk.core.rock.fluids import FLUID_NAMES, Fluids
from qdesk.core.rock.moduli import DryRock
from tests.synthetic.rock_fluids import measured_intervals

ROCKS = {"loose sand": (0.32, 3e9), "firm sand": (0.24, 8e9), "tight sand": (0.12, 18e9)}
COUNT = 900


def study(wet_q, learns):
    stated, held = [], []
    print("Rock, error of 1/Qp, Vp/Vs too: share called gas, right; share called not gas, right; cannot tell")
    cases = itertools.product(ROCKS.items(), (0.002, 0.01), (False, True))
    for seed, ((name, (porosity, shear_pa)), error, with_vp_vs) in enumerate(cases, 200):
        q, fluids = measured_intervals(COUNT, porosity, shear_pa, error, seed, wet_q)
        # As from six other intervals of the same VSP, all wet.
        background = bayes.usual_background(q.numbers("inv_q")[fluids == "brine"][: 6 * learns])
        dry = DryRock(porosity, 1.25 * shear_pa, shear_pa, 36e9)
        rocks = bayes.draw_rocks(bayes.Prior(dry, Fluids(), background=background))
        errors = np.array([error, np.nan, 0.03 * np.median(q.numbers("vp_vs")) if with_vp_vs else np.nan])
        chances = bayes.probabilities(
            rocks, np.c_[q.numbers("inv_q"), np.zeros(COUNT), q.numbers("vp_vs")], errors
        )
        verdicts = np.array([bayes.verdict(each) for each in chances])
        gas, wet = verdicts == "gas", np.isin(verdicts, ("brine", "oil", bayes.NO_GAS))
        right = [
            f"{np.mean(each):.0%}" if len(each) else "-"
            for each in (fluids[gas] == "gas", fluids[wet] != "gas")
        ]
        print(
            f"{name}, {error}, {with_vp_vs}: {gas.mean():.0%}, {right[0]}; {wet.mean():.0%}, {right[1]}; "
            f"{np.mean(verdicts == bayes.CANNOT_TELL):.0%}"
        )
        stated.append(chances)
        held.append(fluids[:, None] == FLUID_NAMES)
    stated, held = np.concatenate(stated), np.concatenate(held)
    for low, high in itertools.pairwise((0, 0.1, 0.3, 0.5, 0.75, 0.85, 0.95, 1.001)):
        rows = (stated >= low) & (stated < high)
        print(f"Stated {stated[rows].mean():.0%}: right {held[rows].mean():.0%} of {rows.sum()}")


if __name__ == "__main__":
    for wet_q, learns in (
        (None, False),
        (None, True),
        ((35, 190), False),
        ((20, 80), False),
        ((20, 80), True),
    ):
        print(f"\nQ with brine: {wet_q or 'as assumed'}; background from other intervals: {learns}")
        study(wet_q, learns)
