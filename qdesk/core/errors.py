"""The two ways a job ends without a result."""

from qdesk.core.messages import Message, Part


class InputError(ValueError):
    """The input cannot be used. The message is a sentence for the user: the cause and the way out."""

    def __init__(self, *parts: Part) -> None:
        super().__init__(Message(*parts))

    @property
    def message(self) -> Message:
        return self.args[0]


class Cancelled(Exception):
    """The user stopped the job."""
