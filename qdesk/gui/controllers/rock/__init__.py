"""Wells in the window: tracks, the crossplot, zones, and fluids from Q."""

from typing import TYPE_CHECKING

from qdesk.gui.controllers.rock.crossplot import Crossplot
from qdesk.gui.controllers.rock.fluid_call import add_fluid_call
from qdesk.gui.controllers.rock.log_pages import add_log_pages
from qdesk.gui.controllers.rock.saturation import Saturations
from qdesk.gui.controllers.rock.tracks import Tracks
from qdesk.gui.controllers.rock.water_line import WaterLines
from qdesk.gui.controllers.rock.wells import Wells
from qdesk.gui.controllers.rock.zones import Zones

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


def install(bench: "Workbench") -> None:
    wells = Wells(bench)
    zones = Zones(bench, wells)
    pickett = WaterLines(bench, wells, zones).page
    add_fluid_call(bench, wells, zones)
    add_log_pages(bench, wells, zones, Tracks(bench, wells, zones), Crossplot(bench, wells), pickett)
    Saturations(bench, wells, zones)
