"""Telling a user's mistake from ours."""

import logging


class InputError(ValueError):
    """Bad input, with a message for the user. Any other exception is a fault of probdom."""


def explain(error: Exception) -> str:
    """What to tell the user of an error. One that is our fault is logged with its traceback."""
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger("probdom").error("An unexpected error", exc_info=error)
    return f"this is a fault of probdom, not of your input: {type(error).__name__}: {error}"
