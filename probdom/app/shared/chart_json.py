"""A chart as JSON for the browser. This runs for every frame of a drag, so Plotly's validation is skipped."""

import base64
import json
from typing import Any

import numpy as np

from probdom.app.shared.live.handles import Brush, Handle
from probdom.plot.style import Chart


def chart_json(chart: Chart) -> str:
    """The chart with its handles."""
    try:
        return json.dumps(chart, default=_encode, allow_nan=False, separators=(",", ":"))
    except ValueError:
        # JSON has no NaN or infinity. Plotly reads null as a gap.
        return json.dumps(json.loads(json.dumps(chart, default=_encode), parse_constant=lambda _: None))


def _encode(value: Any) -> Any:
    if isinstance(value, Handle | Brush):
        return value.describe()
    array = np.asarray(value)
    if array.dtype.kind == "f" and array.ndim == 1:
        # Plotly's own format for arrays. It is exact, and many times faster than decimals.
        return {"dtype": "f8", "bdata": base64.b64encode(array.astype("<f8").tobytes()).decode()}
    if array.dtype == object and array.ndim == 0:
        raise TypeError(f"a chart cannot hold a {type(value).__name__}")
    return array.tolist()
