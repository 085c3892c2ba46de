"""Log ASCII Standard files."""

from qdesk.io.las.reading import is_las, read_las
from qdesk.io.las.writing import write_las

__all__ = ["is_las", "read_las", "write_las"]
