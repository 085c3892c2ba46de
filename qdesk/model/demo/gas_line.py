"""The demo's gas-pocket line, with its Q from gathers, its tomography, and a migration to compute."""

from typing import Any

from qdesk.core.tomography.anomalies import MeanLoss
from qdesk.model.demo.builder import Check, DemoBuilder
from qdesk.workflows.demo.gas_line import GAS_LINE_Q, GAS_POCKETS
from qdesk.workflows.gathers.cmp_q import CMP_Q
from qdesk.workflows.gathers.settings import CmpQSettings
from qdesk.workflows.migration.migrate import MIGRATE
from qdesk.workflows.migration.settings import MigrationSettings
from qdesk.workflows.tomography.workflow import TOMOGRAPHY


def add_gas_line(demo: DemoBuilder) -> None:
    gathers = demo.file("gas_gathers.sgy", "Gas line")
    velocity = demo.file("gas_velocity.csv", "Velocity", gathers)
    inputs: dict[str, Any] = {"gathers": gathers.id, "velocity": velocity.id}
    demo.result(CMP_Q, "Q from gathers", CmpQSettings(step=4), **inputs)
    tomography = demo.result(TOMOGRAPHY, "Q tomography", **inputs)
    demo.result(
        MIGRATE, "Q migration", MigrationSettings(compare=True), False, q_model=tomography.id, **inputs
    )
    result = tomography.value

    def check(what: str, true_q: float, loss: MeanLoss) -> None:
        demo.checks.append(Check(f"Tomography, {what}", 1 / true_q, loss.inv_q, loss.low, loss.high))

    check("background", GAS_LINE_Q, result.background)
    for anomaly in result.anomalies:
        along_m, _, depth_m = anomaly.centre_m
        pocket = min(GAS_POCKETS, key=lambda each: abs(each.along_m - along_m))
        check(f"pocket {along_m:.0f} m along, {depth_m:.0f} m deep", pocket.q, anomaly.loss)
