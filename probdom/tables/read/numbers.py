"""Numbers as people write them: with a decimal point or comma, and with thousands separators."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from probdom.arrays import Floats

TEXT = pd.StringDtype("pyarrow")
MISSING = ("", "n/a", "na", "n.a.", "nan", "null", "none", "#n/a", "-", "–", "—")
#: What stands in a cell whose formula a workbook has never calculated.
UNCALCULATED = "=(no stored value)"
FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")
GAPS = " \u00a0\u202f\u2009'’"


def _number_pattern(decimal: str, thousands: str) -> str:
    groups = f"[1-9][0-9]{{0,2}}(?:[{thousands}{GAPS}][0-9]{{3}})+"
    lakhs = f"[1-9][0-9]?(?:[{thousands}][0-9]{{2}})+[{thousands}][0-9]{{3}}"
    grouped = f"{groups}|{lakhs}" if thousands == "," else groups
    digits = f"(?:(?:[0-9]+|{grouped})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)"
    return f"(?:[+−-]?(?:{digits}(?:[eE][+−-]?[0-9]+)?|[iI][nN][fF](?:inity)?|∞))"


PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
NUMBER = f"(?:{'|'.join(PATTERNS.values())})"
_ANY_NUMBER = re.compile(NUMBER)
# Zero-padded whole numbers are codes, such as 007, more often than measurements.
CODE = "0[0-9]+"


def is_number(cell: str) -> bool:
    """Whether a cell is a number in either convention."""
    return _ANY_NUMBER.fullmatch(cell.translate(FULL_WIDTH)) is not None


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return cell.lower() in MISSING


def is_code(cell: str) -> bool:
    """Whether a cell is a number that reads like a name."""
    return re.fullmatch(CODE, cell) is not None


def values_of(texts: pa.Array, mark: str) -> Floats:
    """The values of texts that are numbers under a decimal mark, NaN where there is no text."""
    plain = compute.replace_substring_regex(texts, f"[{',' if mark == '.' else '.'}{GAPS}+]", "")
    for typed, meant in ((",", "."), ("−", "-"), ("∞", "inf")):
        plain = compute.replace_substring(plain, typed, meant)
    return np.array(plain.cast(pa.float64()), float)
