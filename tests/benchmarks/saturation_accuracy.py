"""Saturation recovered from seven generated time-lapse surveys, over wavelets, noise and seeds."""

import numpy as np

from qdesk.workflows.rock.time_lapse import TimeLapseSettings, time_lapse
from tests.synthetic.rock_wells import SURVEY_SW
from tests.synthetic.time_lapse import repeated_surveys

SEEDS = 4
CASES = {
    "Ricker 30 Hz, no noise": {"noise": 0.0},
    "Ricker 30 Hz, noise 1%": {"noise": 0.01},
    "Ricker 30 Hz, noise 3%": {},
    "Ricker 30 Hz, noise 3%, 100 traces": {"traces": 100},
    "Ricker 30 Hz, noise 10%": {"noise": 0.1},
    "Ormsby, noise 3%": {"wavelet": "ormsby"},
    "Minimum phase, noise 3%": {"wavelet": "minimum-butterworth"},
    "Ricker 45 Hz, 100 ms reservoir, noise 3%": {"peak_hz": 45.0, "thickness_s": 0.1},
}


def main():
    print("| Case | Worst error | Surveys with no Sw | Coverage, means | Coverage, traces |")
    for name, case in CASES.items():
        errors, held, held_by_trace = [], [], []
        for seed in range(SEEDS if case.get("noise") != 0 else 1):
            result = time_lapse(*repeated_surveys(seed=seed, **case), TimeLapseSettings())
            errors.append(np.abs(result.means.numbers("sw") - SURVEY_SW))
            for found, table in ((held, result.means), (held_by_trace, result.rows)):
                truth = np.array(SURVEY_SW)[table.columns["survey"] - 1]
                inside = (table.numbers("sw_low") <= truth) & (truth <= table.numbers("sw_high"))
                found += list(inside[np.isfinite(table.numbers("inv_q"))])
        cells = [name, f"{np.nanmax(errors):.3f}", f"{np.isnan(errors).sum()} of {np.size(errors)}"]
        cells += [f"{np.mean(each):.0%}" for each in (held, held_by_trace)]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
