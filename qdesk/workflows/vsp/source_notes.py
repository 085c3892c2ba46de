"""What is said of the source, once for a whole profile."""

import numpy as np

from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.vsp.intervals import IntervalQ, levels_within
from qdesk.core.vsp.measurement import Measurement
from qdesk.core.vsp.slopes import weighted_slopes
from qdesk.core.vsp.troubles import SUPPOSED_DRIFT


def source_warnings(measurement: Measurement, rows: IntervalQ) -> tuple[Message, ...]:
    troubles = measurement.troubles
    if troubles is None:
        return ()
    warnings = [
        Message(
            f"The wavelet changes abruptly at {depth_m:.0f} m. Rock cannot do that, but a change of source, "
            "casing or tool can. The step was taken out."
        )
        for depth_m in troubles.step_m
    ]
    if troubles.between_shots:
        warnings.append(
            Message(
                "The source changes between shots. Q now rests mainly on the levels within each shot, and "
                "its intervals are wider. Source monitors",
                Flag("--monitor"),
                " would narrow them.",
            )
        )
    elif troubles.drift:
        warnings.append(
            Message(
                f"The source seems to drift by {abs(troubles.drift):.0%}. The spectra change shape as no "
                "constant Q makes them, so the intervals are wider. Source monitors",
                Flag("--monitor"),
                " would settle it.",
            )
        )
    elif troubles.drift_s is not None and (moves := _drift_words(measurement, rows)):
        warnings.append(
            Message(
                "A source drift would read as Q. No monitors rule one out. ",
                f"A drift of {SUPPOSED_DRIFT:.0%} in its frequencies over the survey would move {moves}.",
                weight=Weight.NOTE,
            )
        )
    return tuple(warnings)


def _drift_words(measurement: Measurement, rows: IntervalQ) -> str:
    """For the resolved interval that it would move most, which is the one of highest Q."""
    assert measurement.troubles is not None and measurement.troubles.drift_s is not None
    resolved = np.flatnonzero(rows.inv_q_low > 0)
    if len(resolved) == 0:
        return ""
    row = resolved[np.argmin(rows.inv_q[resolved])]
    used = levels_within(measurement, rows.top_m[0], rows.base_m[-1])
    time_s, drift_s = measurement.rays.time_s[measurement.good][used], measurement.troubles.drift_s[used]
    change = abs(weighted_slopes(time_s[:, None], drift_s, np.full(used.sum(), 1e-4))[0][0])
    inv_q = rows.inv_q[row]
    moved = (
        f"to between {1 / (inv_q + change):.0f} and {1 / (inv_q - change):.0f}"
        if inv_q > change
        else f"to above {1 / (inv_q + change):.0f}"
    )
    where = f"{rows.top_m[row]:.0f} to {rows.base_m[row]:.0f} m"
    return f"1/Q by {change:.2g}, and Q {1 / inv_q:.0f} at {where} {moved}"
