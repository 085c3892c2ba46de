"""Starts a compensation, and shows its traces before any are written."""

import dataclasses
from typing import Any

from qdesk.core.compensation.balancing import Balanced
from qdesk.core.compensation.filtering import load_kernels
from qdesk.core.compensation.lazy import CompensatedSeismic
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, joined
from qdesk.core.progress import Progress
from qdesk.core.qmodel.model import QModel
from qdesk.core.shadows.result import Shadows
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tools import Version
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.text import PlainLabel
from qdesk.model.items import Item, is_result_of
from qdesk.model.ownership import lies_on, owner_of
from qdesk.model.project import Project
from qdesk.model.recipes import gather_data
from qdesk.workflows.compensation.compensate import COMPENSATE
from qdesk.workflows.compensation.compensator import Compensator
from qdesk.workflows.compensation.kinds import Q_MODEL, SHADOWS
from qdesk.workflows.compensation.settings import CompensationSettings
from qdesk.workflows.kinds import SEISMIC
from qdesk.workflows.rock.saturation import Saturation

USUAL_Q = 100.0
_MODELS = ("q_model", "qs_model", "shadows")
_INPUTS = {each.name: each for each in COMPENSATE.inputs}


def is_compensation(item: Item | None) -> bool:
    return is_result_of(item, COMPENSATE)


def gives_q(item: Item) -> bool:
    """A saturation only repeats the Q that it was given."""
    return not isinstance(item.value, Saturation) and Q_MODEL.fits(item.value)


def is_recorded(item: Item) -> bool:
    """Whether it holds traces in time that could be compensated."""
    return isinstance(item.value, Seismic) and SEISMIC.suits(item.value) and not gives_q(item)


def shadows_on(project: Project, seismic: Item | None) -> list[str]:
    """The selected shadows, or else the newest that were found on these very traces."""
    if project.selected and SHADOWS.fits(project.selected.value):
        return [project.selected.id]
    found = [each for each in project.holding(Shadows) if seismic in project.inputs(each, "seismic")]
    return [each.id for each in found[-1:] if each.value.significant]


class Preview:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self._had_model: dict[str, bool] = {}
        self._notes = PlainLabel(role="warn")
        bench.recipes.offer(
            Offer(
                COMPENSATE,
                "Compensate",
                "Seismic",
                "compensation.md",
                start=self._start,
                follows=self._follows,
                rank=-1,
            )
        )
        bench.viewer.comparison.add_versions(self._versions)
        bench.inspector.add_panel(self._notes, self._show_notes)
        self._project.items_changed.connect(self._keep_one_q)

    def traces(self, item: Item, settings: CompensationSettings | None = None) -> CompensatedSeismic | None:
        """The item's traces, or those that other settings would give; None while a job prepares them."""
        assert item.recipe is not None
        memo, data = self._bench.memo, gather_data(self._project, item.recipe)
        survey = (data["seismic"], data["horizon"], data["velocity"])
        compensator = memo.later("Preparing compensation", _compensator, *survey)
        models = [self._model(name, data.get(name)) for name in _MODELS]
        if compensator is None or [each is None for each in models] != [data.get(n) is None for n in _MODELS]:
            return None
        if settings is not None:
            return compensator.traces(settings, *models)
        traces = memo.now("compensated", Compensator.traces, compensator, item.settings, *models)
        return traces if traces.paths.is_shared or memo.later("Compiling the filter", _compile) else None

    def _model(self, name: str, value: Any) -> Any:
        if value is None or isinstance(value, QModel):
            return value
        return self._bench.memo.later(f"Reading the {_INPUTS[name].label}", _prepared, name, value)

    def _follows(self, item: Item) -> bool:
        return (is_recorded(item) and not is_compensation(item)) or gives_q(item) or SHADOWS.fits(item.value)

    def _start(self) -> None:
        project = self._project
        selected, shown = project.selected, self._bench.viewer.item
        model = selected if selected and gives_q(selected) else None
        choices = [*project.lineage(selected), *filter(None, [shown]), *project]
        choices = [each for each in choices if is_recorded(each) and not is_compensation(each)]
        if not choices:
            raise InputError("Compensation needs seismic traces in time. Open some first.")
        seismic = choices[0]
        if model and seismic.value.geometry.layout is Layout.VSP:  # A VSP's Q is mostly wanted for the stack.
            stacks, well = (
                [each for each in choices if each.value.geometry.layout.is_stack],
                owner_of(project, model),
            )
            seismic = next(
                iter([each for each in stacks if well and lies_on(project, well, each)] or stacks), seismic
            )
        settings = CompensationSettings(q=None if model else USUAL_Q)
        self._bench.recipes.create(
            COMPENSATE,
            settings,
            "Compensated",
            seismic=seismic.id,
            q_model=[model.id] if model else [],
            shadows=shadows_on(project, seismic),
        )

    def _versions(self, item: Item) -> list[Version]:
        if not is_compensation(item):
            return []
        if (traces := self.traces(item)) is None:
            return []
        if item.settings.forward:
            return [Version("Attenuated", traces, "wipe")]
        if traces.geometry.layout is Layout.VSP:  # Each trace is shown at its own gain already.
            return [Version("Compensated", traces, "wipe")]
        balanced = self._bench.memo.now("balanced", Balanced, traces)
        return [
            Version("Compensated, balanced for display", balanced, "wipe"),
            Version("Compensated, true amplitude", traces),
        ]

    def _show_notes(self, item: Item) -> bool:
        if not is_compensation(item) or self._bench.recipes.failure(item):
            return False
        try:
            traces = self.traces(item)
        except InputError as error:
            self._notes.say(without_flags(error.message), "bad")
            return True
        notes = [note for note in (traces.warnings if traces else ()) if note not in item.warnings]
        self._notes.say(
            without_flags(joined("\n\n", notes)),
            "warn" if any(Message(each).weight for each in notes) else "muted",
        )
        return bool(notes)

    def _keep_one_q(self, changed: set[str]) -> None:
        """A typed Q and a Q model exclude each other: the one that was just chosen stays."""
        for item in filter(None, map(self._project.get, changed)):
            if item.recipe is None or not is_compensation(item):
                continue
            has_model = bool(item.recipe.inputs.get("q_model"))
            had_model, self._had_model[item.id] = self._had_model.get(item.id, False), has_model
            if has_model != (item.settings.q is not None):
                continue
            if has_model and had_model:
                self._project.amend(item.with_recipe(inputs=item.recipe.inputs | {"q_model": ()}))
            else:
                settings = dataclasses.replace(item.settings, q=None if has_model else USUAL_Q)
                self._project.amend(item.with_recipe(settings=settings))


def _compensator(seismic: Seismic, horizon: Horizon | None, velocity: Any, progress: Progress) -> Compensator:
    compensator = Compensator(seismic, horizon, _INPUTS["velocity"].prepare(velocity))
    compensator.learn()
    return compensator


def _prepared(name: str, value: Any, progress: Progress) -> Any:
    return _INPUTS[name].prepare(value)


def _compile(progress: Progress) -> bool:
    load_kernels()
    return True
