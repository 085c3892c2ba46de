"""Log ASCII Standard files. The reader, in `reading`, loads on use."""

from qdesk.io.las.profiles import write_q_las
from qdesk.io.las.writing import write_las

__all__ = ["write_las", "write_q_las"]
