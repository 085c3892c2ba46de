"""Generates the demo and runs its jobs."""

import hashlib
import tempfile
from collections.abc import Callable
from pathlib import Path

from qdesk.core.progress import SILENT, Progress
from qdesk.io.atomic import explaining_write_errors
from qdesk.io.folders import user_folder
from qdesk.model.demo.builder import DemoBuilder
from qdesk.model.demo.gas_line import add_gas_line
from qdesk.model.demo.line import add_line
from qdesk.model.demo.modelling import add_modelling
from qdesk.model.demo.saturation import add_saturation
from qdesk.model.demo.vsp import add_vsp
from qdesk.model.demo.well import add_well
from qdesk.model.sources import fingerprint
from qdesk.workflows.demo.survey import FILES, write_survey

# What the last part adds last is on the first screen.
_PARTS: tuple[Callable[[DemoBuilder], None], ...] = (
    add_gas_line,
    add_well,
    add_vsp,
    add_modelling,
    add_saturation,
    add_line,
)


def build_demo(progress: Progress = SILENT, folder: Path | None = None) -> DemoBuilder:
    """Without a folder, the files go among the user's own Qdesk files."""
    generating = progress.part(0, 0.5)
    if folder is None:
        folder = _keep_survey(generating)
    else:
        write_survey(folder, generating)
    demo = DemoBuilder(folder)
    for index, add in enumerate(_PARTS):
        progress.report(0.5 + 0.5 * index / len(_PARTS), "Estimating Q")
        add(demo)
    return demo


def _keep_survey(progress: Progress) -> Path:
    """The folder is named after its contents, so a project saved from an older demo keeps its files."""
    home = user_folder("state") / "demo"
    with explaining_write_errors(home):
        home.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=home) as scratch:
            write_survey(Path(scratch), progress)
            prints = " ".join(fingerprint(Path(scratch) / name) for name in FILES)
            folder = home / hashlib.sha256(prints.encode()).hexdigest()[:8]
            folder.mkdir(exist_ok=True)
            for name in FILES:
                if not (folder / name).exists() or fingerprint(folder / name) != fingerprint(
                    Path(scratch) / name
                ):
                    (Path(scratch) / name).replace(folder / name)
    return folder
