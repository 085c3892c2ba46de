"""The inputs that the workflows of maps share."""

from qdesk.core.data.seismic import Layout
from qdesk.core.maps.choosing import has_maps
from qdesk.workflows.kinds import Kind, seismic_kind

CUBE = seismic_kind("a stacked cube", Layout.CUBE)
MAPS = Kind("a map, a horizon, or a result or table with a value at each place", has_maps)
WHICH_MAP = "A column, such as inv_q; with an interval's number, inv_q:2. Automatic takes the main one."
