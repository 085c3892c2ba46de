"""The demo's line: interval Q between horizons, a compensation, and two windows, and the gas shadow."""

import numpy as np

from qdesk.model.demo.builder import Check, DemoBuilder
from qdesk.workflows.compensation.compensate import COMPENSATE
from qdesk.workflows.demo.earth import FORMATIONS, GAS_CONTACT_M, GAS_Q, RESERVOIR, WELL_X_M
from qdesk.workflows.demo.line import LINE_X_M, true_inv_q_on_line
from qdesk.workflows.demo.survey import HORIZON_FILES
from qdesk.workflows.shadows.shadows import SHADOWS, ShadowSettings
from qdesk.workflows.stack.settings import StackQSettings
from qdesk.workflows.stack.stack_q import STACK_Q
from qdesk.workflows.windows.window_q import WINDOW_Q, WindowQSettings

_WELL_TRACE = int(np.searchsorted(LINE_X_M, WELL_X_M))
_WINDOWS = WindowQSettings(upper=(1162, 1192, 1000, 1140), lower=(1162, 1192, 1160, 1290))


def add_line(demo: DemoBuilder) -> None:
    line = demo.file("line.sgy", "Line")
    horizons = [
        demo.file(name, f"Top {FORMATIONS[index].name.lower()}", line)
        for name, index in HORIZON_FILES.items()
    ]
    settings = StackQSettings(average=15)
    found = demo.result(
        STACK_Q, "Interval Q", settings, seismic=line.id, horizons=[each.id for each in horizons]
    ).value
    cdp = found.geometry.cdp
    for place, trace in (("at the well", _WELL_TRACE), ("on the flank", 25)):
        for index, horizon in enumerate(horizons[:-1]):
            (true,) = true_inv_q_on_line(demo.earth, cdp[[trace]], *found.time_s[index : index + 2, [trace]])
            inv_q, margin = found.inv_q[index, trace], found.margin[index, trace]
            what = f"Line, under {horizon.name.lower()}, {place}"
            demo.checks.append(Check(what, true, inv_q, inv_q - margin, inv_q + margin))
    demo.result(COMPENSATE, "Compensated", run=False, seismic=line.id, q_model=demo.file("true_q.csv").id)

    pair = demo.result(WINDOW_Q, "Two windows", _WINDOWS, seismic=line.id).value
    top_s = found.time_s[1, [_WELL_TRACE]]
    (true,) = true_inv_q_on_line(demo.earth, cdp[[_WELL_TRACE]], top_s, top_s + pair.delta_t_s)
    demo.checks.append(
        Check("Line, two windows, gas top to flat spot", true, pair.inv_q, pair.inv_q_low, pair.inv_q_high)
    )

    gas_m = np.array([FORMATIONS[RESERVOIR].top_m, GAS_CONTACT_M])
    thickness_ms = round(2e3 * float(np.ptp(demo.earth.column().layers.time_s(gas_m))))
    shadows = demo.result(
        SHADOWS, "Shadows", ShadowSettings(thickness=(thickness_ms,)), seismic=line.id
    ).value
    excess = 1 / GAS_Q - 1 / FORMATIONS[RESERVOIR].q
    for body in shadows.significant:
        inv_q = (1e3 * each / thickness_ms for each in (body.t_star_s, *body.interval_s))
        demo.checks.append(
            Check(f"Line, shadow at {shadows.place(body)}, less the wet sand's loss", excess, *inv_q)
        )
