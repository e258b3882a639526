"""The page's tables: one row for each operator."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from probdom.accuracy.needed import NEEDED_COLUMNS, Need
from probdom.accuracy.timing import fitted_slope
from probdom.app.accuracy.results import QUANTILE, Needs, Results, Setup, two_digits
from probdom.app.accuracy.sentences import name, why_biased
from probdom.app.shared.glossary import explained, term
from probdom.app.shared.markup import Table, plain
from probdom.app.shared.tables import number
from probdom.operators.registry import get_operator
from probdom.plot.accuracy import Curves
from probdom.text import duration

#: A slope counts as −½ within this distance. The noise of the trials moves a slope by much less.
_NEAR_HALF = 0.15
#: Floors are shown to four decimals, so a smaller floor is not worth a remark.
_VISIBLE_FLOOR = 1e-4
#: A smaller error is only the rounding of the exact value.
_NO_ERROR = 1e-7
#: With fewer sizes, the four largest would include N = 1 or 3, where no law holds yet.
_SLOPE_SIZES = 6


class Shown(NamedTuple):
    """A table for the reader, and its numbers for a download."""

    table: Table
    data: pd.DataFrame


def needed(setup: Setup, needs: Needs, target: float, focus: str, rivals: int = 1) -> Table:
    """The samples, the time and the floor of each operator that gives a probability."""
    rows = {x: _need_cells(needs[x], target, rivals) if needs else ["…"] * 3 for x in setup.estimating}
    time = explained("Time", f"The computing time for one {'estimate' if rivals == 1 else 'comparison'}.")
    samples = explained("Samples", "“Briefly” means that the operator misses the target again at a larger N.")
    return _table(setup, [samples, time, term("floor", "Floor")], rows, focus)


def needed_data(needs: Needs, rivals: int = 1) -> pd.DataFrame:
    """The numbers behind `needed`."""
    rows = [(label, need.n, need.floor, need.seconds(rivals), need.lost) for label, need in needs.items()]
    return pd.DataFrame(rows, columns=[*NEEDED_COLUMNS, "lost"])


def reliable(results: Results, sizes: Mapping[str, float], wrong: Curves, focus: str, n: int) -> Table:
    """From which size each operator's verdict is reliable, and how often it is wrong at size ``n``."""
    rows = {
        label: [
            f"{size:,.0f}" if math.isfinite(size) else f"not by {results.sizes[-1]:,}",
            f"{wrong[label].values[results.sizes.index(n)]:.1%}",
        ]
        for label, size in sizes.items()
    }
    return _table(results.setup, ["Reliable from N", f"Wrong at N = {n:,}"], rows, focus)


def error_slopes(results: Results, needs: Needs) -> Shown:
    """Each error curve's fitted slope, and what shapes the curve."""
    rows = {}
    for label, curve in results.errors.items():
        errors = curve.values.round(12)
        if not needs or len(errors) < _SLOPE_SIZES:
            rows[label] = math.nan, "Measuring…"
        else:
            slope = fitted_slope(curve.n, errors)
            rows[label] = slope, slope_remark(results.setup, label, slope, errors[-1], needs[label].floor)
    cells = {label: [_slope(slope), remark] for label, (slope, remark) in rows.items()}
    data = [(label, slope, plain(remark)) for label, (slope, remark) in rows.items()]
    table = _table(results.setup, ["Slope", "What it means"], cells)
    return Shown(table, pd.DataFrame(data, columns=["operator", "slope", "remark"]))


def slope_remark(setup: Setup, label: str, slope: float, last: float, floor: float) -> str:
    """Why an error curve has this slope. ``last`` is its error at the largest size."""
    converges = get_operator(label).converges
    if last < _NO_ERROR or math.isnan(slope):
        return "The error is already 0."
    if abs(slope + 0.5) <= _NEAR_HALF and floor < _VISIBLE_FLOOR:
        return "The error falls as 1/√N."
    reason = why_biased(setup, label, setup.a, setup.b)
    if abs(slope + 0.5) <= _NEAR_HALF:
        return f"The error falls as 1/√N, but it will stop at {floor:.2g}. {reason}"
    if slope > -0.5 and not converges:
        if slope > 0.05 or last < 0.9 * floor:
            return f"More samples make the error larger. {reason}"
        if floor > last / 3:
            return f"The error levels off at {floor:.2g}. {reason}"
        return f"The error falls slowly. {reason}"
    if min(setup.exact, 1 - setup.exact) < 1 - QUANTILE:
        return "A and B overlap so rarely that few trials see it. So the error moves in jumps."
    if converges or slope > -0.75:
        return (
            "The slope is far from −½ at these sizes. The cause is chance, or estimates that move in steps."
        )
    return "The error falls faster than 1/√N, because the extreme samples approach a sharp bound as 1/N."


def time_slopes(results: Results) -> Shown:
    """How each step's time grows with N, in theory and as measured."""
    rows = {}
    for label in results.compare:
        operator = get_operator(label)
        prepare = math.nan if operator.prepare_order == "none" else fitted_slope(*results.prepare[label])
        compare = fitted_slope(*results.compare[label])
        rows[label] = operator.prepare_order, prepare, operator.compare_order, compare
    header = ["Prepare, in theory", "Prepare, fitted slope", "Compare, in theory", "Compare, fitted slope"]
    cells = {label: [row[0], _slope(row[1]), row[2], _slope(row[3])] for label, row in rows.items()}
    columns = ["operator", "prepare_order", "prepare_slope", "compare_order", "compare_slope"]
    data = pd.DataFrame([(label, *row) for label, row in rows.items()], columns=columns)
    return Shown(_table(results.setup, header, cells), data)


def _need_cells(need: Need, target: float, rivals: int) -> list[str]:
    floor = f"{need.floor:.4f}" if need.floor == 0 or need.floor >= _VISIBLE_FLOOR else "< 0.0001"
    if math.isinf(need.n):
        return ["never" if need.floor > target else "over 1 million", "–", floor]
    samples = f"{two_digits(need.n):,}{', briefly' * math.isfinite(need.lost)}"
    return [samples, duration(need.seconds(rivals)), floor]


def _slope(slope: float) -> str:
    return number(slope, "z.2f").replace("-", "−")


def _table(setup: Setup, header: list[str], rows: Mapping[str, list[str]], focus: str = "") -> Table:
    cells = [
        [name(setup, label), *(f"**{cell}**" if label == focus else cell for cell in row)]
        for label, row in rows.items()
    ]
    return Table([term("operator", "Operator"), *header], cells, rich=True)
