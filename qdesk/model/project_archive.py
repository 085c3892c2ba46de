"""The container of a project: a zip of one JSON index and `.npy` arrays, read within stated limits."""

import json
import math
import zipfile
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from qdesk.core.errors import InputError
from qdesk.io import limits
from qdesk.io.atomic import replacing
from qdesk.model import codec
from qdesk.model.migrations import migrated
from qdesk.version import VERSION

FORMAT_VERSION = 2
_INDEX = "project.json"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, SyntaxError),
    *(ArithmeticError, AttributeError, LookupError, TypeError, ValueError),
)


def write_archive(value: Any, path: Path) -> None:
    names: dict[int, tuple[str, np.ndarray]] = {}
    with (
        replacing(path) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):

        def keep_array(array: np.ndarray) -> str:
            if id(array) not in names:
                names[id(array)] = (f"arrays/{len(names)}.npy", array)
                with archive.open(names[id(array)][0], "w", force_zip64=True) as stream:
                    np.save(stream, array, allow_pickle=False)
            return names[id(array)][0]

        index = {"format": FORMAT_VERSION, "written_by": VERSION, "project": codec.encode(value, keep_array)}
        archive.writestr(_INDEX, json.dumps(index, allow_nan=False))


def read_archive(path: Path, check: Callable[[Any], None]) -> Any:
    """The stored value, which `check` has passed. It can hold only data: nothing in it is ever run."""
    try:
        with zipfile.ZipFile(path) as archive:
            _check_claims(archive, path.stat().st_size)
            index = json.loads(_unpacked(archive, _INDEX))
            if index["format"] > FORMAT_VERSION:
                raise InputError(
                    f"a newer Qdesk ({str(index.get('written_by'))[:20]}) saved it in format "
                    f"{index['format']}, "
                    f"and this one reads up to format {FORMAT_VERSION}. Update Qdesk"
                )
            value = codec.decode(
                migrated(index["project"], index["format"]), cache(lambda name: _load_array(archive, name))
            )
            check(value)
            return value
    except InputError as error:
        raise InputError(f"{path} cannot be opened: {str(error).rstrip('.')}.") from error
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror or error}. Check its name and folder."
        ) from error
    except _DAMAGE as error:
        raise InputError(
            f"{path} is damaged, or is not a Qdesk project ({str(error)[:100]}). Open an earlier copy."
        ) from error


def is_archive(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            if stream.read(4) != b"PK\3\4":
                return False
        with zipfile.ZipFile(path) as archive:
            return _INDEX in archive.namelist()
    except (OSError, *_DAMAGE):
        return False


def _check_claims(archive: zipfile.ZipFile, size: int) -> None:
    claimed = sum(entry.file_size for entry in archive.infolist())
    most = min(limits.MOST_PROJECT_BYTES, limits.FREE_EXPANSION_BYTES + limits.MOST_EXPANSION * size)
    if claimed > most:
        raise InputError(f"it claims to unpack to {claimed:,} bytes, and the limit for its size is {most:,}")
    # JSON takes many times its size once it is parsed, so its room to expand is less.
    most = min(limits.MOST_PROJECT_INDEX_BYTES, limits.FREE_EXPANSION_BYTES // 16 + 100 * size)
    if (claimed := archive.getinfo(_INDEX).file_size) > most:
        raise InputError(f"its index claims {claimed:,} bytes, and the limit for its size is {most:,}")
    if any(
        each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in archive.infolist()
    ):
        raise ValueError("an unknown compression")


def _unpacked(archive: zipfile.ZipFile, name: str) -> bytes:
    # With no size given, zipfile would inflate all that is there before it compares that with the claim.
    with archive.open(name) as stream:
        return stream.read(archive.getinfo(name).file_size)


def _load_array(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    with archive.open(name) as stream:
        if np.lib.format.read_magic(stream) != (1, 0):
            raise ValueError(f"{name} is not a plain array")
        shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
        claimed = math.prod(shape) * max(dtype.itemsize, 1)
        if dtype.kind not in "biufcU" or claimed != archive.getinfo(name).file_size - stream.tell():
            raise ValueError(f"{name} is not the array of numbers or text that it claims to be")
    with archive.open(name) as stream:
        return np.lib.format.read_array(stream, allow_pickle=False)
