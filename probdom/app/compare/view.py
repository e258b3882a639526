"""The live view of Compare: every chart and sentence, as a function of the controls."""

from probdom.accuracy.estimates import Estimate
from probdom.app.compare import sentences
from probdom.app.compare.comparison import Comparison
from probdom.app.compare.curve_chart import Drag, curve_chart, ranges_for
from probdom.app.compare.operator_chart import operator_chart
from probdom.app.shared.live.source import Parts
from probdom.app.shared.pair import Pair
from probdom.distributions.families import Member
from probdom.distributions.scenarios import SCENARIOS
from probdom.operators.base import Operator, Sketch
from probdom.operators.registry import OPERATORS


def draw(
    a: Member,
    b: Member,
    gamma: float = 0.7,
    maximize: bool = True,
    samples: int = 100,
    seed: int = 1,
    operator: Operator = OPERATORS["reduced"],
    from_samples: bool = True,
    steps: int = 10,
    at: float | None = None,
    pen: int | None = None,
    origin_a: Member | None = None,
    origin_b: Member | None = None,
    drag: Drag | None = None,
) -> Parts:
    """The picture shows what ``operator`` keeps of the samples, or of the distributions in ``steps``."""
    pair, origins = Pair(a, b, gamma, maximize), (origin_a or a, origin_b or b)
    comparison = Comparison(pair, origins, samples, seed, operator, drag.waiting if drag else frozenset())
    drag = drag or Drag(ranges_for(comparison), frozenset())
    at = drag.ranges.middle if at is None else min(max(at, drag.ranges.start), drag.ranges.stop)
    sketches, found, shown_steps = _as_seen(comparison, None if from_samples else steps)
    parts = {
        "comparison": comparison,
        "answer": sentences.answer(pair),
        "curves": curve_chart(comparison, sketches, at, drag, pen, rug=from_samples),
        "seen": sentences.what_is_seen(comparison, found, shown_steps),
        "operators": operator_chart(comparison),
        "mistakes": sentences.mistakes(comparison),
    }
    for name, estimates in (("from-samples", comparison.sampled), ("from-distributions", comparison.known)):
        parts |= {
            name: sentences.table(comparison, estimates),
            f"{name}-notes": sentences.table_notes(estimates),
        }
    return parts


def _as_seen(comparison: Comparison, steps: int | None) -> tuple[list[Sketch | None], Estimate, int | None]:
    """The chosen operator's sketches and estimate, and the steps of its staircases if it keeps ``steps``."""
    operator = comparison.chosen
    if steps and operator.name in comparison.waiting:
        return [None, None], comparison.known[operator.name], None
    summaries = comparison.of_distributions(operator, steps) if steps else comparison.of_samples(operator)
    sketches = [None if isinstance(summary, str) else operator.sketch(summary) for summary in summaries]
    is_staircase = steps and sketches[0] and sketches[0].kind == "cdf"
    return sketches, comparison.estimate(operator, summaries), len(summaries[0]) if is_staircase else None


def warm() -> None:
    """Draw the first scenario once, so that all it needs is loaded."""
    draw(SCENARIOS[1].a, SCENARIOS[1].b)
