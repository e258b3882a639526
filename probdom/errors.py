"""Telling bad input from a fault in probdom."""

import logging


class InputError(ValueError):
    """Bad input, with a message for the user. Any other exception is a fault of probdom."""


def explain(error: Exception) -> str:
    """The message to show for an error. A fault in probdom is also logged with its traceback."""
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger("probdom").error("An unexpected error", exc_info=error)
    return f"this is a fault of probdom, not of your input: {type(error).__name__}: {error}"
