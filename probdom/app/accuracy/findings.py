"""What the measurements say, in sentences and small tables."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd

from probdom.accuracy.errors import Row
from probdom.accuracy.timing import fitted_slope
from probdom.app.accuracy.measuring import QUANTILE, Measurements, Setup
from probdom.app.shared.pair import VERDICTS
from probdom.distributions.families import Member
from probdom.operators.registry import OPERATORS, get_operator
from probdom.plot.accuracy import rounded
from probdom.text import duration, listing, probability

# Two operators whose N differ by less than this are told apart by chance.
_TIE = 1.1
_FAR_FROM_HALF = 0.15
_VISIBLE_FLOOR = 1e-4
_NO_ERROR = 1e-7
_SLOPE_SIZES = 6
GLOSSARY = "".join(f"- **{name}**: {operator.description}\n" for name, operator in OPERATORS.items())
GLOSSARY += "\nThe number after a histogram is its bin width ω."


def leaders(needed: pd.DataFrame) -> list[str]:
    """The operators that need the fewest samples, those without a floor first."""
    reached = needed[np.isfinite(needed.n)]
    return list(reached[reached.n <= _TIE * reached.n.min()].sort_values(["floor", "n"]).index)


def error_answer(setup: Setup, needed: pd.DataFrame, target: float) -> str:
    """Which operator reaches the target with the fewest samples, which in the least time, and which never."""
    goal = f"To estimate Pr(A > B) within **{target:g}** in 99 of 100 tries,"
    if needed.empty:
        return f"{goal} how many samples does each operator need? Measuring…"
    sentences = [f"{goal} **no operator will do** with up to a million samples."]
    if best := leaders(needed):
        first, quickest = needed.loc[best[0]], needed.seconds.idxmin()
        amount = "just **1**" if first.n == 1 else f"about **{rounded(first.n)}**"
        aside = _tied_with(setup, best[1:])
        if math.isfinite(first.lost):
            aside = f", though it misses again from about {rounded(first.lost)}"
        fewest = f"{_name(setup, best[0])} needs the fewest samples: {amount} each of A and B{aside}"
        if len(best) == len(needed) and math.isinf(first.lost):
            fewest = f"**all operators** need the same number of samples: {amount} each of A and B"
        who = "It is also the quickest" if best == [quickest] else f"The quickest is {_name(setup, quickest)}"
        more = "" if quickest in best else f", with {rounded(needed.n[quickest])} samples"
        sentences = [f"{goal} {fewest}.", f"{who}, at {_time(needed.seconds[quickest])}{more}."]
    never = list(needed[np.isinf(needed.n) & (needed.floor > target)].sort_values("floor").index)
    if never:
        also = f"Like {_names(setup, never[1:], 2)}," if never[1:] else "But" if best else "And"
        sentences.append(f"{also} {_name(setup, never[0])} never gets there: it {_why(setup, never[0])}.")
    elif 0 < len(best) < len(needed):
        late = list(needed.index[np.isinf(needed.n)])
        too_many = f"A million samples are too few for {_names(setup, late, 3)}."
        sentences.append(too_many if late else "Every operator gets there.")
    return " ".join(sentences)


def needed_table(setup: Setup, needed: pd.DataFrame, target: float, chosen: str) -> pd.DataFrame:
    """Samples, time and floor of each operator that gives a probability."""
    rows = {label: ["…"] * 3 for label in setup.labels if get_operator(label).gives_probability}
    for label, n, floor, seconds, lost in needed.itertuples():
        if math.isfinite(n):
            rows[label][:2] = rounded(n) + (", briefly" if math.isfinite(lost) else ""), duration(seconds)
        else:
            rows[label][:2] = "never" if floor > target else "over 10⁶", "–"
        rows[label][2] = "0" if floor == 0 else f"{floor:.2g}" if floor >= _VISIBLE_FLOOR else "< 0.0001"
    return _table(setup, rows, ["Samples", "Time", "Floor"], chosen)


def right_from(errors: pd.DataFrame) -> pd.Series:
    """For each operator, the measured size from which 99 of 100 verdicts are right; inf if there is none."""
    wrong = errors.pivot(index="n", columns="operator", values="wrong_verdicts")[errors.operator.unique()]
    stays_right = (wrong <= 1 - QUANTILE)[::-1].cummin()[::-1]
    return stays_right.idxmax().astype(float).where(stays_right.any(), math.inf)


def surest(sizes: pd.Series) -> str:
    """The estimating operator that is right from the smallest size. In a tie, one that converges."""
    estimating = [o for o in map(get_operator, sizes.index) if o.gives_probability]
    return min(estimating, key=lambda operator: (sizes[operator.label], not operator.converges)).label


def verdict_answer(measured: Measurements) -> str:
    """Which operator's verdict can be trusted first, and which is still wrong at the end."""
    setup, errors = measured.setup, measured.errors
    sizes, last = right_from(errors), errors[errors.n == errors.n.max()].set_index("operator")
    pair, first = setup.pair, surest(sizes)
    text = f"{'Larger' if pair.maximize else 'Smaller'} is better, so the exact verdict at "
    text += f"γ = {pair.threshold:g} is “**{VERDICTS[pair.verdict]}**”. "
    if math.isfinite(sizes[first]):
        tied = [label for label in sizes.index[sizes == sizes[first]] if label != first]
        text += f"From **N = {sizes[first]:,.0f}** on, {_name(setup, first)} says so in 99 of 100 tries"
        text += f"{_tied_with(setup, tied)}. "
        if sizes.min() < sizes[first]:
            text += f"Sooner still is {_name(setup, sizes.idxmin())}, which ignores γ and happens to agree. "
    else:
        gap = round(abs(abs(pair.exact - 0.5) + 0.5 - pair.threshold), 9)
        where = f"only {gap:.2g} from" if gap else "just"
        text += f"No estimate says so reliably yet: Pr(A > B) is {where} where the verdict changes. "
    biased = last.wrong_verdicts[[not get_operator(label).converges for label in last.index]]
    if (share := biased.max()) > 0.5:
        text += f"At N = {errors.n.max():,}, {_name(setup, biased.idxmax())} is still wrong in {share:.0%} "
        text += f"of tries: it {_why(setup, biased.idxmax())}."
    return text.strip()


def verdict_table(measured: Measurements, chosen: str, n: int) -> pd.DataFrame:
    """From which size each operator's verdict is right, and how often it is wrong at ``n``."""
    rows, too_late = {}, f"not by {measured.errors.n.max():,}"
    for label, size in right_from(measured.errors).items():
        point = measured.point(label, n)
        share = f"{point['wrong_verdicts']:.1%}" if point else "…"
        rows[label] = [f"{size:,.0f}" if math.isfinite(size) else too_late, share]
    return _table(measured.setup, rows, ["Right from N", f"Wrong at N = {n:,}"], chosen)


def point_caption(setup: Setup, point: Row, target: float | None) -> str:
    """What the tries behind one point came to."""
    text = f"{_name(setup, point['operator'])} at N = {point['n']:,}, tried {point['repetitions']:,} times: "
    if target is None:
        shaded = "" if math.isnan(point["error"]) else " Estimates in the shaded range give the right one."
        return f"{text}**{point['wrong_verdicts']:.1%}** of the verdicts are wrong.{shaded}"
    within = np.mean(np.abs(point["estimates"] - setup.pair.exact) <= target + 1e-12)
    exact = probability(setup.pair.exact)
    text += f"**{within:.1%}** land within {target:g} (shaded) of the exact value, {exact}."
    return text + f" That is short of {QUANTILE:.0%}." * bool(within < QUANTILE)


def description(setup: Setup, label: str) -> str:
    """What an operator does."""
    return f"{_name(setup, label)}: {get_operator(label).description}"


def slope_table(measured: Measurements, needed: pd.DataFrame) -> pd.DataFrame:
    """Each error curve's fitted slope and floor, and what shapes it."""
    rows = []
    for label, curve in measured.errors.dropna(subset="error").groupby("operator", sort=False):
        errors = curve.error.to_numpy().round(12)
        slope = fitted_slope(curve.n.to_numpy(float), errors) if len(curve) >= _SLOPE_SIZES else math.nan
        if needed.empty or len(curve) < _SLOPE_SIZES:
            remark = "Measuring…"
        else:
            remark = _remark(measured.setup, label, slope, errors[-1], needed.floor[label])
        rows.append((label, slope, remark))
    return pd.DataFrame(rows, columns=["operator", "slope", "remark"])


def cost_answer(setup: Setup, timings: pd.DataFrame, n: int) -> str:
    """The cheapest and the dearest comparison at one size."""
    seconds = timings[timings.n == n].set_index("operator").compare_seconds
    if len(seconds) < len(setup.labels):
        return f"The times have not reached N = {n:,} yet."
    least, most = (
        f"{_time(seconds[x])} with {_name(setup, x)}" for x in (seconds.idxmin(), seconds.idxmax())
    )
    return (
        "An operator first prepares a summary of the samples, and then compares summaries. "
        f"At N = {n:,}, that second step takes from {least} to {most}."
    )


def bargain(points: pd.DataFrame, measure: str) -> str:
    """The quickest of the operators that are about as good as the best."""
    near = points[points[measure] <= _TIE * points[measure].min()]
    return str(near.operator[near.seconds.idxmin()])


def tradeoff_answer(setup: Setup, points: pd.DataFrame, measure: str) -> str:
    """Which operator gives the most for its time."""
    label, least = bargain(points, measure), "least error" if measure == "error" else "fewest wrong verdicts"
    row = points.set_index("operator").loc[label]
    return (
        f"Of the operators within {_TIE - 1:.0%} of the {least} at N = {row.n:,}, "
        f"the quickest is {_name(setup, label)}, at {_time(row.seconds)}."
    )


@lru_cache(maxsize=256)
def why_biased(label: str, a: Member, b: Member) -> str:
    """What keeps an operator from the truth about a pair."""
    return get_operator(label).why_biased(a.distribution, b.distribution)


def _why(setup: Setup, label: str) -> str:
    return why_biased(label, setup.pair.a, setup.pair.b)


def _remark(setup: Setup, label: str, slope: float, last: float, floor: float) -> str:
    converges, exact = get_operator(label).converges, setup.pair.exact
    if last < _NO_ERROR or math.isnan(slope):
        return "Has no error left to lose."
    if abs(slope + 0.5) <= _FAR_FROM_HALF:
        until = f", but only down to its floor of {floor:.2g}: it {_why(setup, label)}"
        return f"Falls as 1/√N{until if floor >= _VISIBLE_FLOOR else ''}."
    if slope > -0.5 and not converges:
        if slope > 0.05 or last < 0.9 * floor:
            return f"Far from −½. More samples make it worse in the end: it {_why(setup, label)}."
        course = f"Levels off toward its floor of {floor:.2g}" if floor > last / 3 else "Falls slowly"
        return f"Far from −½. {course}: it {_why(setup, label)}."
    if min(exact, 1 - exact) < 1 - QUANTILE:
        return "Far from −½. A and B overlap so rarely that few tries see it, and the error moves in jumps."
    if converges or slope > -0.75:
        return "Far from −½ over these sizes, because its estimates move in steps, or by chance."
    return "Far from −½. Falls faster: the extreme samples close in on a sharp bound as 1/N."


def _table(setup: Setup, rows: dict[str, list[str]], columns: list[str], chosen: str) -> pd.DataFrame:
    looks = setup.looks
    named = [[looks[label].title + " ◄" * (label == chosen), *row] for label, row in rows.items()]
    return pd.DataFrame(named, columns=["Operator", *columns])


def _tied_with(setup: Setup, labels: list[str]) -> str:
    others = f"{len(labels)} other operators" if len(labels) > 2 else _names(setup, labels, 2)
    return f", in a tie with {others}" if labels else ""


def _time(seconds: float) -> str:
    return duration(seconds).replace(" ", "\N{NO-BREAK SPACE}")


def _name(setup: Setup, label: str) -> str:
    return f"**{setup.looks[label].title}**"


def _names(setup: Setup, labels: list[str], most: int) -> str:
    return listing([setup.looks[label].title for label in labels], most)
