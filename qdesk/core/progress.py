"""Progress reports and cancellation, for any long computation."""

from collections.abc import Callable
from dataclasses import dataclass

from qdesk.core.errors import Cancelled


@dataclass(frozen=True)
class Progress:
    """Passed down into a job, which calls `report` often enough for Cancel to feel prompt."""

    listener: Callable[[float, str], None] = lambda fraction, step: None
    is_cancelled: Callable[[], bool] = lambda: False

    def report(self, fraction: float, step: str = "") -> None:
        """Say that `fraction` (0 to 1) is done; raises `Cancelled` if the user has asked to stop."""
        if self.is_cancelled():
            raise Cancelled
        self.listener(fraction, step)

    def part(self, start: float, end: float, step: str = "") -> "Progress":
        """The progress of a step that takes this job from `start` to `end`."""
        return Progress(
            lambda fraction, inner: self.listener(start + fraction * (end - start), inner or step),
            self.is_cancelled,
        )


SILENT = Progress()


def time_left(fraction: float, elapsed_s: float) -> str:
    """The time still to go, in words; empty while it is too early to tell."""
    if fraction <= 0 or elapsed_s < 1:
        return ""
    left_s = elapsed_s * (1 - fraction) / fraction
    return f"{left_s:.0f} s left" if left_s < 90 else f"{left_s / 60:.0f} min left"
