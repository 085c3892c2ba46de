"""Log ASCII Standard files."""

from qdesk.io.las.profiles import write_q_las
from qdesk.io.las.reading import read_las
from qdesk.io.las.sections import is_las
from qdesk.io.las.writing import write_las

__all__ = ["is_las", "read_las", "write_las", "write_q_las"]
