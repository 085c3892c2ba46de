"""Builds installers into dist/.

python3 packaging/build.py deb
python3 packaging/build.py portable
python packaging/build.py windows      on Windows, with NSIS installed
"""

import argparse
import os
import platform
import runpy
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from bootstrap import ROOT, install_qt_libraries, prepare_environment

HERE, BUILD, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
FROZEN = BUILD / "frozen" / "qdesk"
VERSION = runpy.run_path(str(ROOT / "qdesk" / "version.py"))["VERSION"]
_ICON = ROOT / "resources" / "icons" / "qdesk.svg"


def freeze() -> None:
    """The program with its own Python, at the pinned versions, and the notices of all that it holds."""
    if install_qt_libraries(on_screen=True):
        sys.exit(2)
    pins = HERE / "constraints.txt"
    shutil.rmtree(BUILD / "frozen", ignore_errors=True)
    # The editable install only brings in the dependencies; the spec file reads the checkout.
    requirements = ["--constraint", str(pins), "pyinstaller", "--editable", f"{ROOT}[fibre]"]
    python = prepare_environment(BUILD / "venv", requirements, pins) / "python"
    _run(python, HERE / "windows" / "icon.py", _ICON, BUILD / "qdesk.ico")
    _run(
        python,
        "-m",
        "PyInstaller",
        "--noconfirm",
        "--log-level=WARN",
        "--distpath",
        FROZEN.parent,
        "--workpath",
        BUILD / "work",
        HERE / "qdesk.spec",
    )
    _run(python, HERE / "notices.py", FROZEN)


def build_deb() -> Path:
    tree = BUILD / "deb"
    shutil.rmtree(tree, ignore_errors=True)
    shutil.copytree(FROZEN, tree / "opt/qdesk", symlinks=True)
    for source, place in (
        (HERE / "linux/qdesk.desktop", "usr/share/applications/qdesk.desktop"),
        (HERE / "linux/qdesk.xml", "usr/share/mime/packages/qdesk.xml"),
        (_ICON, "usr/share/icons/hicolor/scalable/apps/qdesk.svg"),
        (FROZEN / "THIRD-PARTY-NOTICES.txt", "usr/share/doc/qdesk/copyright"),
    ):
        (tree / place).parent.mkdir(parents=True)
        shutil.copyfile(source, tree / place)
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin/qdesk").symlink_to("/opt/qdesk/qdesk")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    size_kb = sum(path.lstat().st_size for path in tree.rglob("*")) // 1024
    control = (HERE / "linux/control").read_text(encoding="utf-8")
    (tree / "DEBIAN").mkdir()
    (tree / "DEBIAN/control").write_text(
        control.format(
            version=VERSION, architecture=architecture, size_kb=size_kb, glibc=platform.libc_ver()[1]
        )
    )
    package = DIST / f"qdesk_{VERSION}_{architecture}.deb"
    _run("dpkg-deb", "--root-owner-group", "-Zzstd", "--build", tree, package)
    return package


def build_portable() -> Path:
    package = DIST / f"qdesk-{VERSION}-linux-{platform.machine()}.tar.gz"
    with tarfile.open(package, "w:gz", compresslevel=6) as archive:
        archive.add(FROZEN, "qdesk")
        archive.add(HERE / "linux/register.sh", "qdesk/register.sh")
        for path in (HERE / "linux/qdesk.desktop", HERE / "linux/qdesk.xml", _ICON):
            archive.add(path, f"qdesk/desktop/{path.name}")
    return package


def build_windows(frozen: Path = FROZEN, icon: Path = BUILD / "qdesk.ico", folder: Path = DIST) -> Path:
    package = folder / f"qdesk-{VERSION}-setup.exe"
    makensis = shutil.which("makensis") or shutil.which(
        "makensis", path=Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS"
    )
    if makensis is None:
        sys.exit("The Windows installer needs NSIS, and makensis was not found.")
    defines = {"VERSION": VERSION, "FROZEN": frozen, "ICON": icon, "OUTPUT": package}
    _run(
        makensis,
        "-V2",
        "-WX",
        *(f"-D{name}={value}" for name, value in defines.items()),
        HERE / "windows/qdesk.nsi",
    )
    return package


def _run(*words: str | Path) -> None:
    if subprocess.call(words):
        sys.exit(f"The build stopped at: {' '.join(map(str, words))}")


def main() -> None:
    builders = {"deb": build_deb, "portable": build_portable, "windows": build_windows}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("targets", nargs="+", choices=list(builders))
    targets = parser.parse_args().targets
    if any((target == "windows") != (os.name == "nt") for target in targets):
        parser.error("an installer is built on the system that it is for")
    os.umask(0o022)
    DIST.mkdir(exist_ok=True)
    freeze()
    for target in targets:
        print(builders[target]())


if __name__ == "__main__":
    main()
