"""The view "Safety margin": how far the best solutions keep from the constraints, at any reliability."""

from probdom.app.run.words import rounded
from probdom.app.shared.glossary import term
from probdom.app.shared.live.source import Parts
from probdom.app.shared.problems import ProblemChoice
from probdom.plot.margins import margin_chart
from probdom.problems.chance import ChanceBenchmark
from probdom.problems.margins import margins


def draw_margin(problem: ProblemChoice, reliability: float) -> Parts:
    """The live view. The ``reliability`` replaces that of the ``problem``."""
    built = problem._replace(reliability=reliability).build()
    assert isinstance(built, ChanceBenchmark)
    return {
        "answer": margin_sentence(built),
        "price": _price(built),
        "margins": margin_chart(built),
        "table": lambda: margins(built).drop(columns="designs"),
    }


def margin_sentence(problem: ChanceBenchmark) -> str:
    """The margin that the problem's reliability needs, in Markdown."""
    table, wanted = margins(problem), float(problem.reliability[0])
    reliability = f"{term('reliability')} of {wanted:g}"
    if not problem.knows_front:
        return f"No solution reaches a {reliability} at this noise. The margins leave no room."
    # The edge of the constraints is found on a grid, which gives three decimals.
    margin = rounded(round(table.margin[table.reliability == wanted].iloc[0], 3))
    return (
        f"For a {reliability}, a solution must keep a {term('safety margin')} of ***{margin}*** "
        "from the constraints."
    )


def _price(problem: ChanceBenchmark) -> str:
    if not problem.knows_front:
        return "Lower the reliability or the noise."
    lowest, name = margins(problem).iloc[0], problem.names(problem.n_obj)[0]
    best = f"The best safe {name} is {rounded(problem.pareto_front()[:, 0].min(), 3)}."
    if lowest.reliability == problem.reliability[0]:
        return best
    at_lowest = rounded(problem.nominal(lowest.designs)[:, 0].min(), 3)
    return f"{best} At a reliability of {lowest.reliability:g} it would be {at_lowest}."
