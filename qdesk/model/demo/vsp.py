"""The demo's VSP, with a Q profile between its tops."""

from qdesk.core.settings import Steps
from qdesk.model.demo.builder import Check, DemoBuilder
from qdesk.workflows.vsp.profile import VSP_Q

BANDED_BEDS = Steps(700.0, 1100.0, 10.0)


def add_vsp(demo: DemoBuilder) -> None:
    vsp = demo.file("vsp.sgy", "VSP")
    rows = demo.result(VSP_Q, "Q profile", vsp=vsp.id, tops=demo.file("tops.csv").id).value.table()
    top_m, base_m = rows.numbers("top_m"), rows.numbers("base_m")
    estimates = zip(*map(rows.numbers, ("inv_q", "inv_q_low", "inv_q_high")), strict=True)
    true_inv_q = demo.earth.column().mean_inv_q(top_m, base_m)
    for top, base, true, estimate in zip(top_m, base_m, true_inv_q, estimates, strict=True):
        # There the layering adds to the rock's own loss; the split by the logs is the check.
        if abs(top - BANDED_BEDS.first) > BANDED_BEDS.step:
            demo.checks.append(Check(f"VSP, {top:.0f} to {base:.0f} m", true, *estimate))
