"""Accuracy of `survey-change` on the Sleipner pair: beside the plume, with planted loss, and under it."""

import dataclasses
from pathlib import Path

import numpy as np

from qdesk.core.data.seismic import ArraySeismic
from qdesk.io.reading import read_file
from qdesk.workflows.repeats.settings import SurveyChangeSettings
from qdesk.workflows.repeats.survey_change import survey_change
from tests.synthetic.time_lapse import with_loss_below

WINDOWS = (
    ((300, 800), (1100, 1350)),
    ((500, 800), (1150, 1350)),
    ((600, 850), (1120, 1300)),
    ((400, 700), (1100, 1356)),
    ((250, 500), (1050, 1300)),
)
BESIDE, PLUME, PLANTED = np.r_[0:85, 255:468], np.r_[110:230], np.r_[300:400]


def main():
    base, monitor = (read_file(Path(f"../shared/data/seismic/sleipner_{y}.sgy")) for y in (1994, 2001))
    samples = monitor.read(slice(None))
    samples[PLANTED] = with_loss_below(samples[PLANTED], monitor.dt_s, 0.9, 0.005)
    planted = ArraySeismic(samples, monitor.axis, monitor.geometry)
    print("| Above, below | Average | Hold zero | Width over need | 5 ms reads | Within 1.5 | Held | Plume |")
    for average in (21, 1, 9, 41):
        for above, below in WINDOWS:
            settings = dataclasses.replace(SurveyChangeSettings(above, average), below=below)
            found, again = (survey_change(base, each, settings) for each in (monitor, planted))
            held = np.mean(((found.low_s <= 0) & (found.high_s >= 0))[BESIDE])
            needed_s = np.nanpercentile(np.abs(found.t_star_s[BESIDE]), 90)
            wide = np.nanmedian((found.high_s - found.low_s)[BESIDE]) / 2 / needed_s
            inner = PLANTED[20:-20]
            read_ms = 1e3 * again.t_star_s[inner]
            true = np.mean((again.low_s[inner] <= 0.005) & (again.high_s[inner] >= 0.005))
            plume = (
                f"{1e3 * np.nanmedian(found.t_star_s[PLUME]):+.1f} ± "
                f"{1e3 * np.nanmedian(found.margin_s[PLUME]):.1f}, "
                f"{np.mean(found.flags[PLUME] > 0):.0%} flagged"
            )
            print(
                f"| {above}, {below} | {average} | {held:.0%} | {wide:.2f} | {np.nanmean(read_ms):.1f} | "
                f"{np.mean(np.abs(read_ms - 5) < 1.5):.0%} | {true:.0%} | {plume} |"
            )


if __name__ == "__main__":
    main()
