"""Leads through the Tomography workspace, from gathers to the compensated image."""

from qdesk.gui.controllers.tomography.results import CHECKERBOARD, CONTRASTS, MODEL, PICKS, current_tomography
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.tomography.steps import Step, StepList
from qdesk.model.inputs import choose_inputs
from qdesk.model.items import Item, is_result_of
from qdesk.workflows.migration.migrate import MIGRATE
from qdesk.workflows.migration.settings import MigrationSettings
from qdesk.workflows.tomography.workflow import TOMOGRAPHY

_STEPS = (
    Step("open", "Open gathers and velocities", "CMP or image gathers, and velocities in time or depth."),
    Step(
        "invert", "Pick and invert", "Compare the beds along the survey at every offset, and invert for 1/Q."
    ),
    Step("review", "Review the picks", "See the shadows at each offset, and exclude picks that are wrong."),
    Step("test", "Test the resolution", "Invert a checkerboard through the same rays and noise."),
    Step("migrate", "Migrate with Q", "Migrate with and without this model, and compare the images."),
)


class Steps:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        self._view = StepList(_STEPS)
        self._view.chosen.connect(bench.guarded(self._take))
        bench.inspector.add_panel(self._view, self._draw)

    def _tomography(self) -> Item | None:
        """That of the gathers in hand: other gathers start at the beginning."""
        item = current_tomography(self._bench)
        gathers = choose_inputs(self._project, TOMOGRAPHY, {})["gathers"]
        selected = self._project.selected
        if item and selected and (item.parent in gathers or self._project.depends_on(selected, item.id)):
            return item
        return None

    def _migration(self, tomography: Item) -> Item | None:
        migrations = (each for each in self._project if is_result_of(each, MIGRATE))
        return next((each for each in migrations if self._project.depends_on(each, tomography.id)), None)

    def _draw(self, selected: Item) -> bool:
        if self._bench.workspaces.current != "Tomography":
            return False
        done, possible, item = set(), {"open"}, self._tomography()
        chosen = choose_inputs(self._project, TOMOGRAPHY, {})
        if all(chosen[each.name] for each in TOMOGRAPHY.inputs if not each.optional):
            done.add("open")
            possible.add("invert")
        if item is not None and item.value is not None:
            possible |= {"review", "test"}
            if item.value.gather_type in ("raw", "nmo"):
                possible.add("migrate")
            migration = self._migration(item)
            finished = {
                "invert": not self._project.is_stale(item),
                "review": self._project.view(f"reviewed {item.id}", False),
                "test": item.value.checkerboard is not None,
                "migrate": migration is not None and not self._project.is_stale(migration),
            }
            done |= {name for name, is_done in finished.items() if is_done}
        self._view.show_state(done, possible)
        return True

    def _take(self, step: str) -> None:
        bench, item = self._bench, self._tomography()
        if step == "open":
            bench.actions.run("open")
        elif item is None:
            bench.actions.run(TOMOGRAPHY.name)
        elif step == "migrate":
            self._show(self._migration(item) or self._start_migration(item))
        elif step == "review":
            self._project.selected_id.set(item.id)
            self._project.set_view(f"reviewed {item.id}", True)
            bench.pages.turn_to(item, CONTRASTS if item.value.contrasts else PICKS)
        else:
            if step == "test":
                bench.recipes.change(item, "Checkerboard test", checkerboard=True)
            bench.pages.turn_to(item, CHECKERBOARD if step == "test" else MODEL)
            self._show(self._project.get(item.id) or item)

    def _start_migration(self, tomography: Item) -> Item:
        assert tomography.recipe is not None
        gathers, velocity = (tomography.recipe.inputs[name] for name in ("gathers", "velocity"))
        settings = MigrationSettings(
            compare=True,
            cmp_spacing_m=tomography.settings.picking.cmp_spacing,
            conditioning=tomography.settings.conditioning,
        )
        return self._bench.recipes.create(
            MIGRATE, settings, gathers=gathers, velocity=velocity, q_model=tomography.id
        )

    def _show(self, item: Item) -> None:
        self._project.selected_id.set(item.id)
        if self._project.is_stale(item):
            self._bench.recipes.compute(item)
