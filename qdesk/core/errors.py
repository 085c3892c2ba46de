"""The two ways a job ends without a result."""


class InputError(ValueError):
    """The input cannot be used. The message is a sentence for the user: the cause and the way out."""


class Cancelled(Exception):
    """The user stopped the job."""
