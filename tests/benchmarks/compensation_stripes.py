"""Whether Q models from field stacks print stripes: how the gain changes sideways, against a constant Q."""

from pathlib import Path

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.io.reading import read_file
from qdesk.workflows.compensation.compensator import Compensator
from qdesk.workflows.compensation.kinds import as_q_model
from qdesk.workflows.compensation.settings import CompensationSettings
from qdesk.workflows.horizons.track import TrackSettings, track_horizon
from qdesk.workflows.stack.settings import StackQSettings
from qdesk.workflows.stack.stack_q import stack_q

DATA = Path("../shared/data")
FLAT_S = {
    "penobscot_xl1155": ((0.8, 1.5, 2.2, 2.9), (1.0, 1.3, 1.6)),
    "npra_31_81": ((0.8, 1.6, 2.4), (1.0, 1.3, 1.7, 2.2, 2.8)),
    "volve_line": ((0.8, 1.6, 2.4, 3.0), (1.2, 1.5, 2.6)),
    "f3_il362": ((0.5, 1.0, 1.6), (0.4, 0.7, 1.0, 1.3)),
    "sleipner_1994": ((0.3, 0.7, 1.15),),
}


def relative_gain(line, model, top_s):
    """Each live trace's RMS under `top_s` after compensation by the model, over that by its mean Q."""
    t_star_s = model.at(line.geometry).t_star_s(np.array([top_s])).mean()
    compensator, deep = Compensator(line), (line.times_s > top_s) & (line.times_s < top_s + 0.5)
    own, constant = (
        np.linalg.norm(traces.read(slice(None))[:, deep], axis=1)
        for traces in (
            compensator.traces(CompensationSettings(), model),
            compensator.traces(CompensationSettings(q=top_s / t_star_s)),
        )
    )
    return own[constant > 0] / constant[constant > 0]


def cases():
    for name, sets in FLAT_S.items():
        line = read_file(DATA / "seismic" / f"{name}.sgy")
        for times_s in sets:
            flat = [Horizon(np.full(line.trace_count, each), line.geometry.cdp) for each in times_s]
            yield f"{name}, flat at {times_s} s", line, flat
        if name.startswith("penobscot"):
            seeds = [TrackSettings((1300, 1155, ms)) for ms in (1110, 2020, 2540)]
            yield f"{name}, tracked", line, [track_horizon(line, seed) for seed in seeds]
        if name.startswith("f3"):
            yield (
                f"{name}, tracked",
                line,
                [read_file(DATA / f"horizons/{name}_{each}.csv") for each in "abc"],
            )


if __name__ == "__main__":
    print("| Line and horizons | Average | Largest change in five traces | Along the line | Model |")
    for title, line, horizons in cases():
        for average in (1, 25):
            result = stack_q(line, horizons, StackQSettings(average=average))
            try:
                model = as_q_model(result)
            except InputError as error:
                print(f"| {title} | {average} | | | {error} |")
                continue
            gain = np.log(relative_gain(line, model, float(np.nanmedian(result.time_s[-1]))))
            step, whole = np.expm1([np.abs(gain[5:] - gain[:-5]).max(), np.ptp(gain)])
            found = next(each for each in model.warnings if "regional" in each).split("errors")[1]
            print(f"| {title} | {average} | {step:.1%} | {whole:.1%} | Contrast{found} |")
