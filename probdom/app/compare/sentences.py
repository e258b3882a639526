"""The sentences and the tables of Compare."""

from __future__ import annotations

from typing import TYPE_CHECKING

from probdom.accuracy.estimates import Estimate
from probdom.app.compare.comparison import Comparison
from probdom.app.shared.glossary import operator_term, term
from probdom.app.shared.markup import Table
from probdom.app.shared.pair import VERDICTS, Pair
from probdom.text import counted, listing, markdown, probability

if TYPE_CHECKING:
    import pandas as pd


def answer(pair: Pair) -> str:
    """The exact probability and its verdict."""
    # A probability that rounds to the threshold needs more digits to show on which side it is.
    close = abs(abs(pair.exact - 0.5) - (pair.threshold - 0.5)) < 0.0005
    number = probability(pair.exact, 4 if close else 3)
    chance = f"A is {term('Pr(A > B)', 'larger than B')} with probability ***{number}***."
    rule = f"**{'Larger' if pair.maximize else 'Smaller'} wins** here"
    if not pair.verdict:
        return f"{chance} {rule}, but at {term('threshold γ', 'γ')} = {pair.threshold:g} it is **a draw**."
    return f"{chance} {rule}, so **{VERDICTS[pair.verdict]}**."


def mistakes(comparison: Comparison) -> str:
    """How many operators the samples mislead, and the key to the chart."""
    wrong, total = sum(map(comparison.is_wrong, comparison.sampled.values())), len(comparison.sampled)
    operators, verdict = term("operator", "operators"), term("verdict")
    if wrong:
        count = (
            f"**{wrong} of {total}** {operators} {'gives' if wrong == 1 else 'give'} the wrong {verdict} (✗)."
        )
    else:
        count = f"**All {total}** {operators} give the right {verdict}."
    dot, diamond = (f"{mark}\N{NO-BREAK SPACE}from" for mark in "●◇")
    return f"{count} {dot} {counted(comparison.n, 'sample')}, {diamond} the distributions."


def what_is_seen(comparison: Comparison, found: Estimate, steps: int | None) -> str:
    """What the chosen operator keeps, and its error. ``steps`` is K if it keeps quantile CDFs."""
    name = operator_term(comparison.chosen.name)
    if found.verdict is None:
        return f"{name}: {markdown(found.note)}"
    if found.probability is None:
        return f"The thin lines show what {name} keeps. Its verdict: {VERDICTS[found.verdict]}."
    error = abs(found.probability - comparison.pair.exact)
    result = f"It estimates {found.probability:.4f}, an error of **{error:.4f}**."
    if steps:
        staircase = term("quantile CDF", counted(steps, "step"))
        return f"{name} simplifies each CDF to {staircase}. {result} The bound is 1/K = {1 / steps:.4f}."
    return f"The thin lines show what {name} keeps. {result}"


def table(comparison: Comparison, estimates: dict[str, Estimate]) -> Table:
    """The exact value, and each operator's estimate, error and verdict."""
    exact = comparison.pair.exact
    rows = [["exact", f"{exact:.4f}", "", VERDICTS[comparison.pair.verdict]]]
    for name, found in estimates.items():
        chance = found.probability
        numbers = ["", ""] if chance is None else [f"{chance:.4f}", f"{abs(chance - exact):.4f}"]
        verdict = "" if found.verdict is None else VERDICTS[found.verdict] + " ✗" * comparison.is_wrong(found)
        rows.append([comparison.operators[name].label, *numbers, verdict])
    return Table([term("operator", "Operator"), "Estimate", "Error", term("verdict", "Verdict")], rows)


def table_notes(estimates: dict[str, Estimate]) -> str:
    """Why cells of the table are empty."""
    names_by_note: dict[str, list[str]] = {}
    for name, found in estimates.items():
        if found.note:
            names_by_note.setdefault(found.note, []).append(f"`{name}`")
    return " ".join(f"{listing(names)}: {markdown(note)}" for note, names in names_by_note.items())


def as_frame(comparison: Comparison, estimates: dict[str, Estimate]) -> pd.DataFrame:
    """The numbers of `table`, with all their digits."""
    import pandas as pd

    pair = comparison.pair
    labelled = {"exact": Estimate(pair.exact, pair.verdict)}
    labelled |= {comparison.operators[name].label: found for name, found in estimates.items()}
    frame = pd.DataFrame(labelled.values(), columns=["estimate", "verdict", "note"]).astype(
        {"estimate": float}
    )
    frame.insert(0, "operator", list(labelled))
    frame.insert(2, "error", (frame.estimate - pair.exact).abs())
    return frame.assign(verdict=frame.verdict.map(VERDICTS))


def both_as_frame(comparison: Comparison) -> pd.DataFrame:
    """The numbers of both tables, with a column that says from what each was estimated."""
    import pandas as pd

    sources = {"samples": comparison.sampled, "distributions": comparison.known}
    frames = {source: as_frame(comparison, estimates) for source, estimates in sources.items()}
    return pd.concat(frames, names=["source"]).reset_index(0)
