"""The library's calls against SciPy, pymoo, and the work that no method can avoid."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from statistics import median

import numpy as np
from scipy import stats

import probdom
from benchmarks.measuring import Row, Work, in_turns, peak_bytes, ratio
from benchmarks.rival import pymoo_front
from probdom.text import duration

COLUMNS = ("work", "time", "against", "faster by", "times the unavoidable work")
_mann_whitney = partial(stats.mannwhitneyu, method="asymptotic")


def rows() -> Iterator[Row]:
    starts = {
        "`import probdom` and a first `prob_greater`": (
            "-c",
            "import probdom; probdom.prob_greater([1], [2])",
        ),
        "`probdom --help`": ("-m", "probdom", "--help"),
    }
    for title, arguments in starts.items():
        own, bare = in_turns(partial(_python, *arguments), partial(_python, "-c", "import numpy"))
        cost = ratio(own, bare)
        yield title, duration(median(own)), "`import numpy`", "", f"{cost:.1f}×"

    rng = np.random.default_rng(1)
    for n in (100, 10**4, 10**6):
        a, b = rng.normal(size=(2, n))
        works = partial(probdom.prob_greater, a, b), partial(_mann_whitney, a, b)
        yield _row(f"`prob_greater`, N = {n:,}", *works, "SciPy", lambda a=a, b=b: (np.sort(a), np.sort(b)))

    values = rng.normal(size=(100, 1000))
    first, second = (values[index] for index in np.triu_indices(100, 1))
    for operator in ("empirical", "reduced"):
        works = (
            partial(probdom.prob_matrix, values, operator=operator),
            partial(_mann_whitney, first, second, axis=1),
        )
        yield _row(f"`prob_matrix`, 100 × 1,000, {operator}", *works, "SciPy", partial(np.sort, values))

    for name in ("UZDT1", "UDTLZ2"):
        problem = probdom.get_problem(name)
        for operator in ("reduced", "empirical", "histogram"):
            works = (
                partial(probdom.optimize, problem, operator=operator, seed=1),
                partial(pymoo_front, problem, 1),
            )
            yield _row(f"`optimize`, {name}, {operator}", *works, "pymoo", partial(_draw_a_run, problem))
        run = partial(probdom.optimize, problem, seed=1)
        yield _row(f"`run.indicators()`, {name}", run().indicators, run, "the run")

    large = partial(probdom.prob_matrix, rng.normal(size=(1000, 1000)))
    peak, seconds = peak_bytes(large), duration(median(in_turns(large, rounds=1)[0]))
    yield f"`prob_matrix`, 1,000 × 1,000: {peak / 1e6:.0f} MB at its peak", seconds, "", "", ""


def _row(title: str, ours: Work, theirs: Work, rival: str, floor: Work | None = None) -> Row:
    own, other, *least = in_turns(ours, theirs, *([floor] if floor else []))
    gain, above = ratio(other, own), f"{ratio(own, least[0]):.1f}×" if least else ""
    return title, duration(median(own)), rival, f"{gain:.1f}×", above


def _python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def _draw_a_run(problem: probdom.Problem) -> None:
    rng = np.random.default_rng(1)
    x = rng.random((25, problem.n_var))
    for _ in range(401):
        problem.draw(x, 100, rng, 1, None)
