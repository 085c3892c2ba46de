"""Progress, warnings and summaries, on standard error."""

import sys
import time
from collections.abc import Iterable

from qdesk.core.progress import Progress, time_left


class Console:
    def say(self, lines: Iterable[str]) -> None:
        for line in lines:
            print(line, file=sys.stderr)

    def warn(self, sentences: Iterable[str]) -> None:
        self.say(f"warning: {sentence}" for sentence in sentences)

    def progress(self) -> Progress:
        """A line every two seconds, so that quick jobs stay silent and logs stay short."""
        started = printed = time.monotonic()

        def show(fraction: float, step: str) -> None:
            nonlocal printed
            now = time.monotonic()
            if now - printed >= 2:
                printed = now
                self.say(
                    ["  ".join(filter(None, (f"{fraction:4.0%}", step, time_left(fraction, now - started))))]
                )

        return Progress(show)
