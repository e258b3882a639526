"""`search` with 25,000 evaluations, against RTEA with as many and the paper's setting with 1,002,500."""

from collections.abc import Iterator
from statistics import geometric_mean

import joblib

from benchmarks import contest
from benchmarks.measuring import Row
from benchmarks.problems import HELD_OUT, TUNED

BUDGET = 25_000
COLUMNS = ("problem", "`search`", "RTEA", "paper", "÷ RTEA", "÷ paper")


def rows() -> Iterator[Row]:
    names, scores = [*TUNED, *HELD_OUT], {}
    results = joblib.Parallel(-1, return_as="generator")(map(joblib.delayed(_scores), names))
    for name, own in zip(names, results, strict=True):
        scores[name] = own
        yield _row(name + ", held out" * (name in HELD_OUT), own)
    groups = {"tuned on": TUNED, "held out": HELD_OUT, "all": names}
    groups["built in, noise 5 and 20"] = [name for name in names if name.endswith((" 5", " 20"))]
    for title, group in groups.items():
        means = [geometric_mean(column) for column in zip(*map(scores.get, group), strict=True)]
        yield _row(f"**geometric mean of {len(group)}: {title}**", means)


def _scores(name: str) -> list[float]:
    return [contest.of_search(name, BUDGET), contest.of_rtea(name, BUDGET), contest.of_the_paper(name)]


def _row(title: str, scores: list[float]) -> Row:
    ratios = (f"{scores[0] / rival:.2f}" for rival in scores[1:])
    return title, *(f"{score:#.3g}".rstrip(".") for score in scores), *ratios
