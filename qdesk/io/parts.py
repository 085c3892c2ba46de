"""Files that hold several things: horizons, wells, sheets, frames, or logs with their tops and survey."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any, TypeAlias

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.limits import MOST_PARTS
from qdesk.io.notes import NeedsOverride, Notes, prefixed
from qdesk.io.overrides import ReadOverrides
from qdesk.io.text.titles import NO_ROWS

PartReader: TypeAlias = Callable[[Notes], Any]

# A part serves a purpose if it has any one of these sets of columns.
_COLUMNS_FOR: dict[str, list[tuple[str, ...]]] = {
    "tops": [("name", "depth_m")],
    "check_shots": [("depth_m", "time_ms")],
    "deviation": [("depth_m", "tvd_m", "east_m")],
    "first_breaks": [("depth_m", "first_break_ms")],
    "vrms": [("vrms_m_s",)],
    "velocity": [("vrms_m_s",), ("velocity_m_s",)],
    "q_model": [("q",), ("inv_q",), ("qp",)],
    "layers": [("thickness_m",)],
    "table": [()],
}


def read_part(
    readers: Mapping[str, PartReader],
    plural: str,
    read_as: str | None,
    overrides: ReadOverrides,
    notes: Notes,
    rivals: Collection[str] | None = None,
) -> Any:
    """Of the parts that the user names, or of all, the first that serves `read_as`, or else that reads.

    Choosing among `rivals`, which by default are all, gives a warning. A sheet may itself hold several
    horizons; `notes.parts` gets the outermost parts only.
    """
    if len(readers) == 1:
        return next(iter(readers.values()))(notes)
    named = named_parts(readers, overrides)
    if not notes.parts:
        if overrides.part and not named:
            raise NeedsOverride(
                Message(
                    Override("--part"), f" names “{overrides.part[0]}”, but it holds {listing(readers)}."
                ),
                "part",
            )
        notes.parts = {}  # Each copy shares it, and so knows that it is inside a part.
        notes.parts |= {name: partial(_read_alone, reader, notes.copy()) for name, reader in readers.items()}
    rivals = [name for name in named or readers if rivals is None or name in rivals]
    outcomes: list[tuple[str, Any, Notes]] = []
    failures = []
    for name in named or list(readers)[:MOST_PARTS]:
        own = notes.copy()
        if name in rivals and len(rivals) > 1:
            own.warn(
                "part",
                Message(
                    f"It holds several {plural}, and only “{name}” is read. Choose among {listing(rivals)} "
                    "with ",
                    Override("--part"),
                    ".",
                ),
            )
        else:
            own.guess("part", f"Of {listing(readers)}, “{name}” is read.")
        try:
            outcomes.append((name, readers[name](own), own))
        except InputError as error:
            failures.append(prefixed(f"In “{name}”: ", error))
            continue
        if _serves(outcomes[-1][1], read_as):
            outcomes, failures = outcomes[-1:], []
            break
    # The part that failed may be the one that was wanted, unless it is only a sheet of notes.
    telling = [each for each in failures if NO_ROWS not in each.message]
    if not outcomes or (telling and read_as):
        raise (telling or failures)[0]
    name, data, own = outcomes[0]
    vars(notes).update(vars(own), part=name)
    return data


def named_parts(names: Collection[str], overrides: ReadOverrides) -> list[str]:
    """Those that the user chose, in the user's order. Letter case counts only where it must."""
    folded = {name.casefold(): name for name in names} | {name: name for name in names}
    return [name for each in overrides.part if (name := folded.get(each) or folded.get(each.casefold()))]


def listing(names: Collection[str]) -> str:
    shown = ", ".join(f"“{name[:60]}”" for name in list(names)[:12])
    return shown + (f" and {len(names) - 12:,} more" if len(names) > 12 else "")


def distinct_name(name: str, taken: Collection[str]) -> str:
    """`name` as an option can give it, numbered if it is taken."""
    name = " ".join(name.replace(",", " ").split()) or "unnamed"
    return next(
        each for n in range(1, len(taken) + 2) if (each := name if n == 1 else f"{name} {n}") not in taken
    )


def _read_alone(reader: PartReader, before: Notes) -> tuple[Any, Notes]:
    notes = before.copy()
    return reader(notes), notes


def _serves(data: Any, read_as: str | None) -> bool:
    if isinstance(data, Well):
        return read_as in (None, "well", "layers") and any(curve.role for curve in data.curves)
    if isinstance(data, Horizon):
        return read_as in (None, "horizon")
    if isinstance(data, Table):
        wanted = (
            _COLUMNS_FOR.get(read_as, [])
            if read_as
            else [each for sets in _COLUMNS_FOR.values() for each in sets if each]
        )
        return any(data.has(*names) for names in wanted)
    return True
