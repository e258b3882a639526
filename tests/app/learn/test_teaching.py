"""The answers of docs/teaching.md and of the recap's tasks."""

import re

import numpy as np
import pytest
from scipy import optimize, stats

import probdom
from probdom.app.learn.chapters import TOPICS
from probdom.app.learn.tasks import TASKS
from probdom.app.learn.topics import high_threshold, means
from tests.app.learn.reading import bold_values
from tests.processes import ROOT

PAGE = (ROOT / "docs" / "teaching.md").read_text("utf-8")
ANSWERS = [bold_values(answer) for answer in re.split(r"(?m)^\d\. ", PAGE.partition("## Answers")[2])[1:]]


def samples_for(error, a, b):
    """The size at which the estimate's normal limit has 99% of its errors within `error`."""
    levels = (np.arange(4000) + 0.5) / 4000
    return (2.576 / error) ** 2 * (b.cdf(a.ppf(levels)).var() + a.cdf(b.ppf(levels)).var())


def test_the_plan_takes_45_minutes_and_accounts_for_every_topic():
    assert sum(map(int, re.findall(r"(?m)^\| (\d+) \|", PAGE))) == 45
    at_home = re.findall(r"`(\w+)`", re.search("The plan leaves (.*)", PAGE)[1])
    assert {*re.findall(r"topic=(\w+)", PAGE), *at_home} == {*TOPICS, "recap"}


def test_the_six_exercises():
    jam = round(optimize.brentq(lambda jam: 0.9 * 26 + 0.1 * jam - 30, 40, 120))
    counted, thinned = (
        probdom.prob_greater([3, 5, 7, 9], [2, 4, 6, 8], operator=name) for name in ("empirical", "reduced")
    )
    normals = stats.norm(0.5, 0.1), stats.norm(0.45, 0.15)
    routes = np.array([[1, 6], [2, 3], [3, 4], [5, 1], [6, 2]])
    front = routes[probdom.nondominated_ranks(routes[..., None]) == 0]
    assert [
        [round(probdom.exact_prob_greater(stats.norm(30, 3), stats.norm(28, 4)), 3)],
        [jam, round(100 * means.build(True, jam).results[1])],
        [16 * counted, counted, thinned],
        pytest.approx([samples_for(error, *normals) for error in (0.02, 0.04)], rel=0.02),
        [len(front), probdom.epsilon(front, [[1, 4], [2, 2], [4, 0]], normalize=False)],
        pytest.approx(
            [*high_threshold.build(False, 0.7, 1).results, high_threshold.build(False, 0.55, 1).results[0]],
            abs=0.005,
        ),
    ] == ANSWERS


def test_the_three_tasks():
    a, b = stats.beta(0.3, 0.3), stats.norm(0.3, 0.05)
    exact, fitted = b.expect(a.sf, lb=0, ub=0.7), stats.norm.cdf(0.2 / np.hypot(a.std(), b.std()))
    compare, accuracy, run = (task.solve() for task in TASKS)
    assert bold_values(compare) == pytest.approx([exact, fitted], abs=6e-4)
    assert re.findall(r"\*: ([\w ]+)\.", compare) == ["a draw", "A is better"]
    assert bold_values(accuracy) == pytest.approx([samples_for(0.05, a, b), fitted - exact], rel=0.2)
    epsilons, spreads = np.reshape(bold_values(run), (2, 2)).T
    better = [("reduced", "mean")[place] for place in (epsilons.argmin(), spreads.argmax())]
    assert re.findall(r"`(\w+)` (?:has )?the better", run) == better
