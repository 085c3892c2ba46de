"""The theme and the unit of depth."""

from functools import partial

from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.services import Services
from qdesk.gui.views.theme import THEMES, apply_theme, current_theme
from qdesk.gui.views.units import use_feet, uses_feet


class Appearance:
    def __init__(self, services: Services) -> None:
        self._project, self._window, self._preferences = (
            services.project,
            services.window,
            services.preferences,
        )
        self._prefers_feet = False
        for number, theme in enumerate(THEMES):
            services.actions.add(
                Command(
                    f"theme {theme}",
                    "View",
                    f"{theme.title()} theme",
                    "Change the window's colours.",
                    partial(self._choose_theme, theme),
                    checked=partial(lambda t: current_theme() == t, theme),
                    starts_group=number == 0,
                )
            )
        tip = "Show and type depths, distances and velocities in feet. Files are written as before."
        services.actions.add(
            Command("feet", "View", "Depths in feet", tip, self._swap_units, checked=uses_feet)
        )

    def restore(self) -> None:
        """Take the unit that was chosen in the last run."""
        self._prefers_feet = self._preferences.value("depths") == "ft"

    def refresh(self) -> None:
        """A project keeps its unit, for its report. One that has none takes the unit last chosen."""
        if self._prefers_feet:
            self._project.views.setdefault("feet", True)
        use_feet(bool(self._project.view("feet")))

    def _choose_theme(self, theme: str) -> None:
        self._preferences.setValue("theme", theme)
        apply_theme(theme)

    def _swap_units(self) -> None:
        self._prefers_feet = not uses_feet()
        self._preferences.setValue("depths", "ft" if self._prefers_feet else "m")
        self._project.set_view("feet", self._prefers_feet)
        self._window.read_out.clear()
