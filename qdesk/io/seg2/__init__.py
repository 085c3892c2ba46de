"""SEG-2, the format of engineering and downhole seismographs."""

from qdesk.io.seg2.records import is_seg2, read_record, records_in
from qdesk.io.seg2.survey import read_seg2

__all__ = ["is_seg2", "read_record", "read_seg2", "records_in"]
