"""How much a table may hold."""

from probdom.errors import InputError

MOST_BYTES = 50 * 2**20
MOST_ALTERNATIVES = 1000
MOST_OBJECTIVES = 20
MOST_COLUMNS = MOST_ALTERNATIVES + 24
# Rows times columns. Only a table that is mostly gaps gets here within the limit on bytes.
MOST_CELLS = 30_000_000

SUMMARY = f"{MOST_BYTES >> 20} MB, {MOST_ALTERNATIVES:,} alternatives and {MOST_OBJECTIVES} objectives"
_REMEDY = "Keep only the rows and columns that you need"


def check_bytes(size: int, what: str) -> None:
    """Refuse too large a file."""
    if size > MOST_BYTES:
        raise InputError(f"{what} is larger than the limit of {MOST_BYTES >> 20} MB. {_REMEDY}")


def check_shape(n_rows: int, n_columns: int) -> None:
    """Refuse too large a grid."""
    if n_columns > MOST_COLUMNS:
        raise InputError(
            f"the table has {n_columns:,} columns; the limit is {MOST_ALTERNATIVES:,} alternatives. {_REMEDY}"
        )
    if n_rows * n_columns > MOST_CELLS:
        raise InputError(
            f"the table has more than the limit of {MOST_CELLS:,} cells, counting the empty ones. {_REMEDY}"
        )
