# PyInstaller's recipe. build.py runs it.
import os
import re
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

root = Path(SPECPATH).parent
sources = sorted((root / "qdesk").rglob("*.py"))
own = [".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__") for path in sources]
# Commands, subjects and SciPy's subpackages are imported by name at run time, which PyInstaller cannot see.
lazy = {name for path in sources for name in re.findall(r"\bscipy\.[a-z]+", path.read_text(encoding="utf-8"))}

analysis = Analysis(
    [str(root / "qdesk" / "__main__.py")],
    pathex=[str(root)],
    hiddenimports=[*own, *sorted(lazy), "segyio._segyio", "segyio.su", *collect_submodules("dascore")],
    datas=[
        *((str(root / name), f"qdesk/_shipped/{name}") for name in ("resources", "docs")),
        # DASCore finds its formats through its entry points, and its units in a file of its own.
        *copy_metadata("dascore"),
        *collect_data_files("dascore"),
        *collect_data_files("pint"),
    ],
    hooksconfig={"matplotlib": {"backends": "Agg"}},
    runtime_hooks=[str(root / "packaging" / "kernel_cache.py")],
    excludes=["tkinter", "pyqtgraph.examples", "pyqtgraph.opengl", "PySide6.QtNetwork", "setuptools", "readline"],
    # Numba keeps compiled kernels only for modules whose source it can read.
    module_collection_mode={"qdesk": "py"},
)
archive = PYZ(analysis.pure)
common = {"exclude_binaries": True, "icon": str(root / "build" / "qdesk.ico") if os.name == "nt" else None}
programs = [EXE(archive, analysis.scripts, name="qdesk", console=True, **common)]
if os.name == "nt":
    programs.append(EXE(archive, analysis.scripts, name="qdesk-window", console=False, **common))
COLLECT(*programs, analysis.binaries, analysis.datas, name="qdesk")
