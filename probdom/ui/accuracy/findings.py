"""What the measurements say, in sentences and small tables."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd

from probdom.distributions.families import Member
from probdom.experiments.accuracy import Row
from probdom.experiments.timing import fitted_slope
from probdom.figures.accuracy import rounded
from probdom.operators.registry import get_operator
from probdom.text import duration, listing, probability
from probdom.ui.accuracy.measuring import QUANTILE, Measurements, Setup
from probdom.ui.pair import VERDICTS

# Two operators whose N differ by less than this are told apart by chance.
_TIE = 1.1
_FAR_FROM_HALF = 0.15
_VISIBLE_FLOOR = 1e-4
_SLOPE_SIZES = 6


def leaders(needed: pd.DataFrame) -> list[str]:
    """The operators that need the fewest samples, those without a floor first."""
    reached = needed[np.isfinite(needed.n)]
    return list(reached[reached.n <= _TIE * reached.n.min()].sort_values(["floor", "n"]).index)


def error_answer(setup: Setup, needed: pd.DataFrame, target: float) -> str:
    """Which operator reaches the target with the fewest samples, which in the least time, and which never."""
    goal = f"To get Pr(A > B) within **{target:g}** in 99 of 100 tries,"
    if needed.empty:
        return f"{goal} how many samples does each operator need? Measuring…"
    sentences = [f"{goal} **no operator will do** with up to a million samples."]
    if best := leaders(needed):
        first, quickest = needed.loc[best[0]], needed.seconds.idxmin()
        amount = "just **1**" if first.n == 1 else f"about **{rounded(first.n)}**"
        aside = f", level with {_names(setup, best[1:], 2)}" if best[1:] else ""
        if math.isfinite(first.lost):
            aside = f", though it misses again at {rounded(first.lost)}"
        sentences = [
            f"{goal} {_name(setup, best[0])} needs the fewest samples: {amount} of each value{aside}.",
            f"The quickest is {_name(setup, quickest)}, at {duration(needed.seconds[quickest])}.",
        ]
    never = list(needed[np.isinf(needed.n) & (needed.floor > target)].sort_values("floor").index)
    if never:
        sentences.append(f"{'But' if best else 'And'} {_name(setup, never[0])} never gets there:")
        sentences.append(f"it {_why(setup, never[0])}.")
        if others := never[1:]:
            sentences.append(f"Nor {'do' if others[1:] else 'does'} {_names(setup, others, 3)}.")
    elif best:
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
    return stays_right.idxmax().where(stays_right.any(), math.inf)


def surest(sizes: pd.Series) -> str:
    """The estimating operator that is right from the smallest size. In a tie, one that converges."""
    estimating = [o for o in map(get_operator, sizes.index) if o.gives_probability]
    return min(estimating, key=lambda operator: (sizes[operator.label], not operator.converges)).label


def verdict_answer(measured: Measurements) -> str:
    """Which operator's verdict can be trusted first, and which is still wrong at the end."""
    setup, errors = measured.setup, measured.errors
    sizes, last = right_from(errors), errors[errors.n == errors.n.max()].set_index("operator")
    text = f"The exact verdict at γ = {setup.pair.threshold:g}: **{VERDICTS[setup.pair.verdict]}**. "
    first = surest(sizes)
    if math.isfinite(sizes[first]):
        level = [label for label in sizes.index[sizes == sizes[first]] if label != first]
        text += f"The first estimate to say so in 99 of 100 tries is that of {_name(setup, first)}, from "
        text += (
            f"**N = {sizes[first]:,.0f}** on{f', level with {_names(setup, level, 2)}' if level else ''}. "
        )
        if sizes.min() < sizes[first]:
            text += f"Sooner still is {_name(setup, sizes.idxmin())}, which ignores γ and happens to agree. "
    else:
        gap = abs(abs(setup.pair.exact - 0.5) + 0.5 - setup.pair.threshold)
        text += f"No estimate says so reliably yet: Pr(A > B) is {gap:.2g} from where the verdict changes. "
    worst = last.wrong_verdicts.idxmax()
    if (share := last.wrong_verdicts[worst]) > 0.5:
        text += f"At N = {errors.n.max():,}, {_name(setup, worst)} is still wrong in {share:.0%}: "
        text += f"it {_why(setup, worst)}."
    return text.strip()


def verdict_table(measured: Measurements, chosen: str, n: int) -> pd.DataFrame:
    """From which size each operator's verdict is right, and how often it is wrong at ``n``."""
    rows = {}
    for label, size in right_from(measured.errors).items():
        point = measured.point(label, n)
        share = f"{point['wrong_verdicts']:.1%}" if point else "…"
        rows[label] = [f"{size:,.0f}" if math.isfinite(size) else "not yet", share]
    return _table(measured.setup, rows, ["Right from N", f"Wrong at {n:,}"], chosen)


def point_caption(setup: Setup, point: Row, target: float | None) -> str:
    """What the tries behind one point came to."""
    text = f"{_name(setup, point['operator'])} at N = {point['n']:,}, tried {point['repetitions']:,} times: "
    if target is None:
        shaded = "" if math.isnan(point["error"]) else " Estimates in the shaded range give the right one."
        return f"{text}**{point['wrong_verdicts']:.1%}** of the verdicts are wrong.{shaded}"
    within = np.mean(np.abs(point["estimates"] - setup.pair.exact) <= target + 1e-12)
    return f"{text}**{within:.1%}** land within {target:g} (shaded) of {probability(setup.pair.exact)}."


def slope_table(measured: Measurements, needed: pd.DataFrame) -> pd.DataFrame:
    """Each error curve's fitted slope and floor, and what shapes it."""
    rows = []
    for label, curve in measured.errors.groupby("operator", sort=False):
        errors = curve.error.to_numpy().round(12)
        slope = fitted_slope(curve.n.to_numpy(float), errors) if len(curve) >= _SLOPE_SIZES else math.nan
        if not get_operator(label).gives_probability:
            remark = "Gives a verdict but no probability; see Wrong verdicts."
        elif needed.empty or len(curve) < _SLOPE_SIZES:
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
        f"{duration(seconds[x])} with {_name(setup, x)}" for x in (seconds.idxmin(), seconds.idxmax())
    )
    return (
        "An operator first prepares a summary of each value, and then compares summaries. "
        f"At N = {n:,}, one comparison takes from {least} to {most}."
    )


@lru_cache(maxsize=256)
def why_biased(label: str, a: Member, b: Member) -> str:
    """What keeps an operator from the truth about a pair."""
    return get_operator(label).why_biased(a.distribution, b.distribution)


def _why(setup: Setup, label: str) -> str:
    return why_biased(label, setup.pair.a, setup.pair.b)


def _remark(setup: Setup, label: str, slope: float, last: float, floor: float) -> str:
    converges, exact = get_operator(label).converges, setup.pair.exact
    if last == 0 or math.isnan(slope):
        return "Has no error left to lose."
    if abs(slope + 0.5) <= _FAR_FROM_HALF:
        until = f", but only down to its floor of {floor:.2g}: it {_why(setup, label)}"
        return f"Falls as 1/√N{until if floor >= _VISIBLE_FLOOR else ''}."
    if slope > -0.5 and not converges:
        if slope > 0.05:
            return f"Far from −½. More samples make it worse: it {_why(setup, label)}."
        course = f"Levels off toward its floor of {floor:.2g}" if floor > last / 8 else "Falls slowly"
        return f"Far from −½. {course}: it {_why(setup, label)}."
    if min(exact, 1 - exact) < 1 - QUANTILE:
        return "Far from −½. A and B overlap so rarely that few tries see it, and the error moves in jumps."
    if converges or slope > -0.75:
        return "Far from −½ over these sizes, because its estimates move in steps, or by chance."
    return "Far from −½. Falls faster: the extreme samples close in on a sharp bound as 1/N."


def _table(setup: Setup, rows: dict[str, list[str]], columns: list[str], chosen: str) -> pd.DataFrame:
    looks = setup.looks
    named = [[("▸ " if label == chosen else "") + looks[label].title, *row] for label, row in rows.items()]
    return pd.DataFrame(named, columns=["Operator", *columns])


def _name(setup: Setup, label: str) -> str:
    return f"**{setup.looks[label].title}**"


def _names(setup: Setup, labels: list[str], most: int) -> str:
    return listing([setup.looks[label].title for label in labels], most)
