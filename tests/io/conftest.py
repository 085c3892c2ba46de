import pytest

from qdesk.io.overrides import ReadOverrides
from qdesk.io.reading import read_file


@pytest.fixture
def read(tmp_path):
    """Reads bytes or text as a file whose name gives nothing away; keywords are overrides."""
    names = iter(range(10**6))

    def read(content, read_as=None, **overrides):
        path = tmp_path / f"file{next(names)}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, ReadOverrides(**overrides), read_as)

    return read
