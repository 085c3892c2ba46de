"""The demo's well, with its attenuation logs."""

from qdesk.core.rock.zones import Zone
from qdesk.model.demo.builder import DemoBuilder
from qdesk.workflows.demo.earth import FORMATIONS, GAS_CONTACT_M, RESERVOIR
from qdesk.workflows.rock.logs import LOGS
from qdesk.workflows.rock.settings import LogsSettings

GAS_SAND = Zone(FORMATIONS[RESERVOIR].top_m, GAS_CONTACT_M, name="Gas sand")


def add_well(demo: DemoBuilder) -> None:
    well = demo.file("well.las", "Demo well")
    tops = demo.file("tops.csv", "Tops", well)
    demo.file("check_shots.csv", "Check shots", well)
    demo.file("vsp.sgy", "VSP", well)
    demo.file("true_q.csv", "True Q", well)
    demo.result(LOGS, "Attenuation logs", LogsSettings(zones=(GAS_SAND.spell(),)), well=well.id, tops=tops.id)
