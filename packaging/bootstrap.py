"""Runs Qdesk from a fresh checkout, with nothing but Python 3.11 or later.

python3 packaging/bootstrap.py demo     or any other qdesk command
python3 packaging/bootstrap.py test     further words go to pytest
python3 packaging/bootstrap.py lint     ruff, mypy and the import contracts
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_LINTERS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])


def main(words: list[str]) -> int:
    task = words[0] if words else ""
    extra = f"[{task}]" if task in ("test", "lint") else ""
    programs = prepare_environment(ROOT / ".venv", ["--editable", f"{ROOT}{extra}"])
    if task == "lint":
        return max(subprocess.call([programs / name, *rest], cwd=ROOT) for name, *rest in _LINTERS)
    if task == "test":
        if install_qt_libraries(on_screen=False):
            return 2
        sharing = ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
        command = [programs / "python", "-m", "pytest", "-q", *sharing, *words[1:]]
        return subprocess.call(command, cwd=ROOT)
    if task in ("", "demo", "report"):
        install_qt_libraries(on_screen=bool(os.environ.get("DISPLAY")))
    return subprocess.call([programs / "python", "-m", "qdesk", *words])


def prepare_environment(folder: Path, requirements: list[str], *also_read: Path) -> Path:
    """Make a virtual environment that holds `requirements`, and return the folder of its programs."""
    programs = folder / ("Scripts" if os.name == "nt" else "bin")
    if not shutil.which("pip", path=programs):
        if importlib.util.find_spec("ensurepip") is None and not _install(["python3-venv"]):
            sys.exit(
                "This Python cannot make virtual environments. "
                "On Debian or Ubuntu:\n  sudo apt-get install python3-venv"
            )
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    wanted = " ".join(requirements).encode() + b"".join(
        map(Path.read_bytes, (ROOT / "pyproject.toml", *also_read))
    )
    stamp = folder / f"installed-{hashlib.sha256(wanted).hexdigest()[:12]}"
    if not stamp.exists():
        print(f"Installing into {folder}; this is done once.", file=sys.stderr)
        pip = [programs / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if subprocess.call([*pip, *requirements]):
            sys.exit("pip could not install what Qdesk needs; its message is above.")
        stamp.touch()
    return programs


def install_qt_libraries(on_screen: bool) -> list[str]:
    """Install what is missing where that needs no password; name, and return, what still is."""
    sys.path.insert(0, str(ROOT))
    from qdesk.gui.system import missing_packages

    has_fonts = sys.platform != "linux" or any(Path("/usr/share/fonts").rglob("*.[ot]tf"))
    missing = missing_packages(on_screen) + ([] if has_fonts else ["fonts-dejavu-core"])
    if not missing or _install(missing):
        return []
    print(
        "Qt needs system packages that are missing. On Debian or Ubuntu:\n"
        f"  sudo apt-get install {' '.join(missing)}",
        file=sys.stderr,
    )
    return missing


def _install(packages: list[str]) -> bool:
    if not (shutil.which("apt-get") and os.geteuid() == 0):
        return False
    print(f"Installing {', '.join(packages)}.", file=sys.stderr)
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.call(["apt-get", "update", "-qq"], env=environment)
    install = ["apt-get", "install", "-qq", "--yes", "--no-install-recommends", *packages]
    return subprocess.call(install, env=environment, stdout=subprocess.DEVNULL) == 0


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036  (this is what an older Python runs)
        sys.exit("Qdesk needs Python 3.11 or later.")
    sys.exit(main(sys.argv[1:]))
