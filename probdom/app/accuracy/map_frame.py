"""The map's view, as a function from the threshold γ to its chart and its sentences."""

from typing import NamedTuple

import numpy as np

from probdom.accuracy.error_map import Axis, ErrorMap, Members
from probdom.app.accuracy.map_chart import Place, error_map, verdict_map
from probdom.app.accuracy.results import Setup
from probdom.app.accuracy.sentences import name, why_biased
from probdom.app.shared.glossary import term
from probdom.app.shared.live.source import Parts
from probdom.app.shared.pair import VERDICTS
from probdom.arrays import Floats
from probdom.text import counted, markdown, probability

#: A smaller error is only the rounding of the exact value.
_NEGLIGIBLE = 1e-6


class ShownMap(NamedTuple):
    """A map with its axes, and the page's own pair as a map of one cell."""

    setup: Setup
    x: Axis
    y: Axis
    cells: ErrorMap
    here: ErrorMap

    def pair_at(self, place: Place) -> Members:
        """The two distributions at a place on the map."""
        return self.y.moved(self.x.moved((self.setup.a, self.setup.b), place[0]), place[1])


def map_view(shown: ShownMap, by_error: bool, gamma: float) -> Parts:
    """Where does it go wrong? The map is colored by the error, or else by the wrong verdicts."""
    _, x, y, cells, here = shown
    errors, shares = cells.error(gamma), cells.wrong_verdicts(gamma)
    worst = None if np.isnan(errors).all() else int(np.nanargmax(errors))
    starred = None if worst is None or errors[worst] < _NEGLIGIBLE else worst
    if by_error:
        picture = error_map(
            cells, x, y, gamma, here.place(0), None if starred is None else cells.place(starred)
        )
    else:
        picture = verdict_map(cells, x, y, gamma, here.place(0), shares)
    return {
        "worst": None if worst is None else cells.place(worst),
        "answer": _answer(shown, by_error, errors, shares),
        "map": picture,
        "this-pair": _this_pair(shown, gamma),
        "details": _details(shown, starred, errors, shares, gamma),
    }


def _answer(shown: ShownMap, by_error: bool, errors: Floats, shares: Floats) -> str:
    operator, n = shown.cells.experiment[:2]
    subject = (
        f"With {counted(n, 'sample') if n else 'unlimited samples'}, {name(shown.setup, operator.label)}"
    )
    if np.isnan(shown.cells.exact).all():
        return "No pair of distributions exists within these ranges. Choose other ranges."
    if np.isnan(errors).all():
        return f"{subject} has ***no value*** on this map. Choose a number of samples."
    if not by_error:
        gives = "usually gives" if n else "gives"
        return f"{subject} {gives} the wrong {term('verdict')} on ***{_area(shares)}*** of this map."
    if np.nanmax(errors) >= _NEGLIGIBLE:
        return f"{subject} misses {term('Pr(A > B)')} by up to ***{np.nanmax(errors):.2g}*** on this map."
    if operator.converges and not n:
        return f"{subject} is ***right everywhere*** on this map. Choose a number of samples to see errors."
    return f"{subject} is ***right everywhere*** on this map. Choose another operator or pair to see errors."


def _this_pair(shown: ShownMap, gamma: float) -> str:
    here, pair = shown.here, shown.setup.pair(gamma)
    operator, n = here.experiment[:2]
    exact = (
        f"This pair (○) has {term('Pr(A > B)')} = **{probability(pair.exact, 3)}**: {VERDICTS[pair.verdict]}."
    )
    if here.notes[0]:
        return f"{exact} {markdown(here.notes[0])}."
    estimate, wrong = "", here.wrong_verdicts(gamma)[0]
    if operator.gives_probability:
        estimate = f"The {'median ' if n else ''}estimate is **{probability(here.estimate[0], 3)}**. "
    if n:
        return f"{exact} {estimate}The verdict is wrong in **{wrong:.0%}** of {term('trial', 'trials')}."
    return f"{exact} {estimate}The operator's verdict is {'**wrong**' if wrong else 'right'}."


def _details(shown: ShownMap, starred: int | None, errors: Floats, shares: Floats, gamma: float) -> str:
    setup, x, y, cells, _ = shown
    operator, n, trials = cells.experiment[:3]
    points = ["Each cell is one pair of distributions. Click a cell to load its pair."]
    if starred is not None:
        place = cells.place(starred)
        reason = why_biased(setup, operator.label, *shown.pair_at(place))
        if operator.converges or abs(cells.estimate[starred] - cells.exact[starred]) < errors[starred] / 2:
            reason = "That error is mostly chance, so more samples reduce it."
        points.append(
            f"The error is largest where {x.title} = {place[0]:g} and {y.title} = {place[1]:g}. {reason}"
        )
    if not np.isnan(shares).all():
        points.append(
            f"At {term('threshold γ', 'γ')} = {gamma:g}, the verdict is {'usually ' if n else ''}wrong on "
            f"{_area(shares)} of the map."
        )
    if n:
        points.append(f"A cell's error is the {term('99th percentile')} of {trials} trials.")
    if not operator.gives_probability:
        points.append(
            f"{name(setup, operator.label)} gives only a verdict. Its error is the distance from the exact "
            "value to the nearest value that would have that verdict."
        )
    if note := next(filter(None, cells.notes), ""):
        points.append(f"Some cells are blank. {markdown(note)}.")
    return "\n".join(f"- {point}" for point in points)


def _area(shares: Floats) -> str:
    """The share of the cells in which most verdicts are wrong. A few cells are never rounded to 0%."""
    area = np.count_nonzero(shares > 0.5) / np.count_nonzero(~np.isnan(shares))
    return "under 1%" if 0 < area < 0.01 else f"{area:.0%}"
