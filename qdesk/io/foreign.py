"""What the readers that rest on other libraries share."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from qdesk.core.errors import Cancelled, InputError


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """A library raises anything at a damaged file, and warns in its own terms. The user gets a sentence."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, Cancelled):
        raise
    except Exception as error:
        raise damaged(kind, " ".join(str(error).split())[:150].rstrip(".") or type(error).__name__) from error


def damaged(kind: str, cause: str) -> InputError:
    return InputError(f"It starts as {kind}, but cannot be read ({cause}). Copy or export it again.")
