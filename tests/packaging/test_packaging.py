import importlib
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]


def test_every_dependency_is_pinned_within_its_range():
    lines = (ROOT / "packaging/constraints.txt").read_text().splitlines()
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines[1:])}
    for needed in map(
        Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    ):
        assert pins[canonicalize_name(needed.name)] in needed.specifier


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_windows_script_compiles_without_a_warning(tmp_path, monkeypatch):
    frozen, icon = tmp_path / "frozen", tmp_path / "qdesk.ico"
    (frozen / "_internal").mkdir(parents=True)
    (frozen / "qdesk.exe").write_bytes(b"program")
    drawing = ROOT / "resources/icons/qdesk.svg"
    subprocess.run([sys.executable, ROOT / "packaging/windows/icon.py", drawing, icon], check=True)
    monkeypatch.syspath_prepend(ROOT / "packaging")
    assert importlib.import_module("build").build_windows(frozen, icon, tmp_path).read_bytes()[:2] == b"MZ"


@pytest.mark.skipif(sys.platform != "linux", reason="the portable archive is for Linux")
def test_the_portable_archive_registers_and_leaves_no_trace(tmp_path):
    folder, home = tmp_path / "a folder", tmp_path / "home"
    shutil.copytree(ROOT / "packaging/linux", folder / "desktop")
    shutil.copy(ROOT / "resources/icons/qdesk.svg", folder / "desktop")
    script = shutil.copy(ROOT / "packaging/linux/register.sh", folder)
    environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
    subprocess.run([script], env=environment, check=True, capture_output=True)
    assert (home / ".local/bin/qdesk").readlink() == folder / "qdesk"
    assert (
        f'Exec="{home}/.local/bin/qdesk" %F' in (home / ".local/share/applications/qdesk.desktop").read_text()
    )
    subprocess.run([script, "--remove"], env=environment, check=True, capture_output=True)
    assert list(home.rglob("*qdesk*")) == []
