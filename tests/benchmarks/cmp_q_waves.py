"""How often the 95% intervals of cmp-q hold the truth on finite-difference lines over real layering."""

import argparse

import numpy as np

from qdesk.workflows.gathers.cmp_q import CMP_Q, CmpQSettings
from tests.synthetic.wave_lines import random_line, recorded

CLEAR_M = 450


def score(line, shots):
    """Away from the pockets: whether each interval and each trend holds the rock's Q, and their margins."""
    result = CMP_Q.run({"gathers": shots, "velocity": line.velocity_table()}, CmpQSettings(step=10))
    away = np.all(
        [abs(result.places.x_m - each.x_m) > each.width_m / 2 + CLEAR_M for each in line.pockets], 0
    )
    rows, truth = result.intervals, 1 / line.background_q
    kept, trend = (
        away[rows.position] & np.isfinite(rows.inv_q),
        result.trend[away & np.isfinite(result.trend[:, 0])],
    )
    holds = abs(rows.inv_q - truth) <= rows.margin
    return (
        holds[kept],
        rows.margin[kept],
        (~holds & (rows.flag == ""))[kept],
        abs(trend[:, 0] - truth) <= trend[:, 1],
        trend[:, 1],
    )


def summarise(scores):
    holds, margin, silent, trend_holds, trend_margin = map(np.concatenate, zip(*scores, strict=True))
    print(
        f"| Intervals | {len(holds)} | {holds.mean():.0%} | {np.median(margin):.4f} | {silent.mean():.1%} |"
    )
    print(f"| Trends | {len(trend_holds)} | {trend_holds.mean():.0%} | {np.median(trend_margin):.4f} | |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=10)
    print("| Of | Count | Truth held | Median margin of 1/Q | Wrong and not flagged |")
    lines = map(random_line, range(1, parser.parse_args().lines + 1))
    summarise([score(line, recorded(line.shots(), seed=line.seed)) for line in lines])
