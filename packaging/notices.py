"""Writes the licences of everything in a frozen program beside it. Run by the Python that froze it."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

_INTRODUCTION = """\
Qdesk is shipped with the software below, each part under its own licence.

Qt and PySide6 are used unchanged under the GNU Lesser General Public License, version 3
(https://www.gnu.org/licenses/lgpl-3.0.html), as shared libraries in _internal/PySide6, which you may
replace. Their source is at https://code.qt.io.
"""
_LICENCE_NAME = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_COMMON_LICENCES = Path("/usr/share/common-licenses")


def notices(frozen: Path) -> Iterator[tuple[str, str]]:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    python = next((place / "LICENSE.txt" for place in places if (place / "LICENSE.txt").exists()), None)
    yield f"Python {sys.version.split()[0]}", _text(python) if python else "The PSF License Agreement."
    for name in sorted((_needed_by("qdesk") | {"pyinstaller"}) - {"qdesk"}):
        package = metadata.distribution(name)
        files = [Path(str(each.locate())) for each in package.files or () if _is_licence(each)]
        stated = package.metadata.get("License-Expression") or package.metadata.get("License") or ""
        yield f"{package.name} {package.version}", "\n".join(map(_text, files)) or stated
    for name in _system_packages(frozen):
        yield name, _text(Path("/usr/share/doc") / name / "copyright")
    for path in sorted(_COMMON_LICENCES.glob("*GPL-[23]*")):
        yield path.name, _text(path)


def _needed_by(name: str) -> set[str]:
    needs = map(Requirement, metadata.requires(name) or ())
    names = (
        each.name
        for each in needs
        if each.marker is None or each.marker.evaluate({"extra": "fibre" if name == "qdesk" else ""})
    )
    return {name.lower()}.union(*map(_needed_by, names))


def _is_licence(path: metadata.PackagePath) -> bool:
    return bool(_LICENCE_NAME.search(path.name)) and path.suffix not in (".py", ".pyc")


def _system_packages(frozen: Path) -> list[str]:
    """The Debian packages whose libraries PyInstaller copied."""
    if not shutil.which("dpkg-query"):
        return []
    patterns = [f"*/{path.name}" for path in (frozen / "_internal").glob("lib*.so*") if not path.is_symlink()]
    found = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True, check=False)
    names = {line.split(":")[0] for line in found.stdout.splitlines()}
    return sorted(name for name in names if (Path("/usr/share/doc") / name / "copyright").exists())


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    parts = [f"{'=' * 78}\n{title}\n{'=' * 78}\n{text}\n" for title, text in notices(folder)]
    (folder / "THIRD-PARTY-NOTICES.txt").write_text("\n".join([_INTRODUCTION, *parts]), encoding="utf-8")
