"""Numbers and tables as plain text."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from probdom.plot.style import operator_titles


def number(value: Any, spec: str = "#.3g") -> str:
    """A number, a dash for a missing one, or ∞."""
    return "–" if pd.isna(value) else format(value, spec).replace("inf", "∞").removesuffix(".")


def formatted(data: pd.DataFrame, columns: Mapping[str, tuple[str, str]]) -> pd.DataFrame:
    """Columns as text: ``columns`` maps each to its heading and format. Operators get their titles."""
    shown = {}
    for column, (heading, spec) in columns.items():
        values = data[column].map(operator_titles(data[column])) if column == "operator" else data[column]
        shown[heading] = [number(value, spec) if spec or pd.isna(value) else str(value) for value in values]
    return pd.DataFrame(shown)
