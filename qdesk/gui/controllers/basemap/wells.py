"""Wells on the traces. One whose coordinates lie on the survey is drawn unasked."""

import contextlib
from typing import Any

import numpy as np

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.gui.controllers.horizons.lines import display_shift_s, shows_a_measurement, shows_stack
from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tools import Overlay
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.modelling.tie import SYNTHETIC, balanced
from qdesk.gui.views.plots.figure import Band, Gesture, Handle, Layer, Line, Nodes, Text, segments
from qdesk.model.inputs import candidates, choose_inputs, own_inputs
from qdesk.model.items import Item, is_result_of
from qdesk.model.ownership import NEAR_A_SURVEY_M, Sort, distance_m, owners, time_depth_choices
from qdesk.model.project import Project
from qdesk.model.section import TIME_SLICE, Section
from qdesk.workflows.horizons.well_tie import WELL_TIE, WellTie, WellTieSettings, well_in_time
from qdesk.workflows.kinds import CHECK_SHOTS, DEVIATION, STACK, TOPS

_LOG_SHARE_OF_WIDTH = 0.06
_LINES_AWAY = 5


def wells_on(bench: Workbench, seismic_id: str) -> list[tuple[str, WellTie]]:
    """The wells that are shown, and are placed on the survey by the user or by their coordinates."""
    project, found = bench.project, []
    survey = project.get(seismic_id)
    if survey is None or not isinstance(survey.value, Seismic):
        return []
    ties = [
        each for each in project if is_result_of(each, WELL_TIE) and survey in project.inputs(each, "seismic")
    ]
    for well in filter(project.is_shown, owners(project, Sort.WELL)):
        if own := [each for each in ties if well in project.owners_used_by(each)]:
            own = [each for each in own if each.value and project.is_shown(each)]
            found += [(well.name, each.value) for each in own if not bench.recipes.failure(each)]
        elif isinstance(well.value, Well) and well.value.x_m is not None:
            tables = [each and each.value for each in _tables_of(project, well).values()]
            if tie := bench.memo.now(f"well {well.id} {seismic_id}", _tie, survey.value, well.value, *tables):
                found.append((well.name, tie))
    return found


def _tie(survey: Seismic, well: Well, shots: object, *tables: Any) -> WellTie | None:
    with contextlib.suppress(InputError):
        return well_in_time(survey, well, CHECK_SHOTS.convert(shots), *tables)
    return None


def _tables_of(project: Project, well: Item) -> dict[str, Item | None]:
    """The well's check shots, tops and deviation."""
    wanted = (each for each in WELL_TIE.inputs if each.kind in (CHECK_SHOTS, TOPS, DEVIATION))
    return {each.name: next(reversed(own_inputs(project, each, [well])), None) for each in wanted}


def place_well(bench: Workbench, well: Item, survey: Item, at: tuple[float, ...]) -> Item:
    """Add the result that draws the well at this trace, or by its coordinates."""
    project = bench.project
    tables: dict[str, Any] = {
        name: each.id if each else () for name, each in _tables_of(project, well).items()
    }
    # A tie starts from measured times, never from another tie.
    shots = [each.id for each in time_depth_choices(project, well) if each.recipe is None]
    if tables["check_shots"] not in shots:
        tables["check_shots"] = tuple(shots[-1:])
    return bench.recipes.create(
        WELL_TIE, WellTieSettings(at=at), f"{well.name} tie", seismic=survey.id, well=well.id, **tables
    )


class WellsOnTraces:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        bench.recipes.offer(
            Offer(
                WELL_TIE,
                "Seismic",
                "Seismic",
                "well-tie.md",
                live=True,
                start=self._start,
                follows=self._follows,
                rank=2,
            )
        )
        bench.viewer.add_overlay(Overlay(self._layers, self._move))
        bench.editing.give_box(WellTie)

    def _follows(self, item: Item) -> bool:
        return isinstance(item.value, Well) and bool(candidates(self._project, WELL_TIE.inputs[0]))

    def _start(self) -> None:
        """A well that its coordinates cannot place starts at the cursor, or in the middle of the section."""
        bench, project = self._bench, self._project
        on_screen = bench.viewer.item
        given = {"seismic": on_screen.id} if on_screen and STACK.suits(on_screen.value) else {}
        chosen = choose_inputs(project, WELL_TIE, given)
        (survey_id,), wells = chosen["seismic"], chosen["well"]
        survey, well = project.get(survey_id), project.get(next(iter(wells), None))
        if survey is None or well is None:
            raise InputError("Select the well that is to be drawn, in the project tree.")
        at: tuple[float, ...] = ()
        apart_m = distance_m(well.value, survey.value)
        if apart_m is None or apart_m > NEAR_A_SURVEY_M:
            cursor, section = project.cursor.value, bench.viewer.section
            shown = section.traces[section.traces >= 0] if given and section else np.empty(0, int)
            trace = shown[len(shown) // 2] if len(shown) else survey.value.trace_count // 2
            trace = cursor.trace if cursor.seismic_id == survey.id and cursor.trace is not None else trace
            at = _name_of(survey.value, trace)
        place_well(bench, well, survey, at)

    def _layers(self, section: Section) -> list[Layer]:
        if not shows_stack(section) or section.direction == TIME_SLICE:
            return []
        selected = self._project.selected
        colours = {
            each.name: self._project.colour_of(each, "ink") for each in owners(self._project, Sort.WELL)
        }
        layers: list[Layer] = []
        for name, tie in wells_on(self._bench, section.item_id):
            x = self._bench.memo.now(f"well columns {name}", _columns, section, tie)
            if np.isfinite(x).any():
                y = 1e3 * (tie.time_s - display_shift_s(self._bench, tie.traces))
                layers.append(Line(x, y, colours[name], width=1.5))
                if not shows_a_measurement(self._bench):
                    width = _LOG_SHARE_OF_WIDTH * len(section.traces)
                    layers += _log_and_tops(name, tie, x, y, width) + _synthetic(tie, x, y, width / 4)
                if selected and selected.value is tie:
                    level = _handle_level(tie)
                    layers.append(Nodes([x[level]], [y[level]], Handle("well")))
        return layers

    def _move(self, section: Section, gesture: Gesture) -> None:
        """Sideways the drag moves the well to another trace, and up or down it shifts a tie made by hand."""
        item, (_, x, y) = self._project.selected, gesture.value
        if not (item and isinstance(item.value, WellTie) and item.basis):
            return
        tie, level = item.value, _handle_level(item.value)
        columns = _columns(section, tie)
        shift_ms = tie.shift_ms or item.basis.recipe.settings.shift  # Older results did not keep it.
        changes: dict[str, object] = {"shift": float(round(shift_ms + y - 1e3 * tie.time_s[level]))}
        if item.settings.auto:
            changes = {}
        head = section.trace_at(x + np.nan_to_num(columns[0] - columns[level]), y)
        if tie.head_m is None and head is not None:
            changes["at"] = _name_of(section.seismic, head)
        self._bench.recipes.change(item, "Move the well", gesture.ongoing, **changes)


def _handle_level(tie: WellTie) -> int:
    """The top of the log."""
    return int(np.argmax(np.isfinite(tie.values)))


def _name_of(seismic: Seismic, trace: int) -> tuple[float, ...]:
    at = seismic.geometry
    if at.inline is None or at.crossline is None:
        return (float(at.cdp[trace]),)
    return float(at.inline[trace]), float(at.crossline[trace])


def _columns(section: Section, tie: WellTie) -> np.ndarray:
    """The column of each level, or NaN where the well is not near this section of a cube."""
    if section.seismic.geometry.layout is not Layout.CUBE:
        return tie.traces.astype(float)
    return section.columns_near(tie.traces, _LINES_AWAY)


def _log_and_tops(name: str, tie: WellTie, x: np.ndarray, y: np.ndarray, width: float) -> list[Layer]:
    """The log to the left of the path, and the tops to its right, away from the names of horizons."""
    logged, first = np.isfinite(tie.values), int(np.argmax(np.isfinite(x)))
    layers: list[Layer] = [Text(x[first], y[first], f"{name}: {tie.mnemonic}", anchor=(0, 0))]
    if logged.any():
        low, high = np.percentile(tie.values[logged], [1, 99])
        swing = np.clip((tie.values - low) / (high - low or 1), 0, 1.2)
        layers.append(Line((x + width * (swing - 1.2))[logged], y[logged], "pick", width=1))
    top_x, top_y = (np.interp(tie.top_time_s, tie.time_s, each) for each in (x, y))
    layers.append(Line(*segments(top_x - width / 3, top_y, top_x + width / 3, top_y), "ink", width=1.5))
    for top, at_x, at_y in zip(tie.top_names, top_x, top_y, strict=True):
        layers.append(Text(at_x + width / 3, at_y, top, anchor=(0, 0.5)))
    return layers


def _synthetic(tie: WellTie, x: np.ndarray, y: np.ndarray, width: float) -> list[Layer]:
    """A wiggle along the path, with its peaks filled."""
    if tie.match is None:
        return []
    swing = width * tie.match.at(balanced(tie.match, tie.match.synthetic), tie.time_s)
    known = np.isfinite(x + swing + tie.synthetic_and_seismic()[0])
    x, y, swing = x[known], y[known], swing[known]
    peaks = Band(y, x, x + np.maximum(swing, 0), "y", SYNTHETIC, opacity=0.8)
    return [peaks, Line(x + swing, y, SYNTHETIC, width=1)] if known.any() else []
