"""How far a result can be trusted, from its warnings and the flags of its rows."""

from dataclasses import dataclass

from qdesk.core.messages import Weight
from qdesk.model.items import Item
from qdesk.workflows.kinds import heading_of


@dataclass(frozen=True)
class Trust:
    weight: Weight | None
    """None where nothing speaks against the result."""
    text: str


def trust_in(item: Item) -> Trust | None:
    """None for a result that estimates nothing, such as a synthetic, and has no caution."""
    worst = max((each.weight for each in item.warnings), default=Weight.NOTE)
    table = heading_of(item.value)
    flags = table.columns["flag"] if table is not None and table.has("flag") else ()
    doubted = sum(1 for flag in flags if flag)
    if worst is Weight.SERIOUS:
        return Trust(worst, "Do not use it as it is")
    if doubted:
        rows = "the answer is" if len(flags) == 1 else f"{doubted:,} of {len(flags):,} rows"
        return Trust(Weight.CAUTION, f"Use with care: {rows} in doubt")
    if worst is Weight.CAUTION:
        return Trust(worst, "Use with care")
    is_estimate = table is not None and (table.has("flag") or table.has("inv_q"))
    return Trust(None, "No doubts were found") if is_estimate else None
