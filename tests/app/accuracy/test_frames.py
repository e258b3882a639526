"""The views as pure functions, without a page."""

import math

import numpy as np
import pandas as pd
import pytest

from probdom import error_curves
from probdom.accuracy.error_map import ErrorMap, MapExperiment, axes_of, sharpening_maps
from probdom.accuracy.errors import ANY_THRESHOLD, ErrorExperiment
from probdom.accuracy.needed import Need
from probdom.accuracy.timing import Timing
from probdom.app.accuracy import frames, tables
from probdom.app.accuracy.map_chart import borders_of, patches_of
from probdom.app.accuracy.map_frame import ShownMap, map_view
from probdom.app.accuracy.results import Results, Setup, fewest_samples, reliable_from
from probdom.app.shared.markup import plain
from probdom.distributions.scenarios import SCENARIOS
from probdom.operators.registry import get_operator, get_operators
from probdom.plot.accuracy import Curve

NEVER = math.inf
LABELS = ("pairwise", "uniform-moments", "gaussian", "empirical", "reduced", "mean")
SETUP = Setup(SCENARIOS[1].a, SCENARIOS[1].b, True, LABELS, 1)
SIDES, SIZES = (SETUP.a.distribution, SETUP.b.distribution), (1, 10, 100, 1000)
#: Each operator's seconds for each sample, to prepare and to compare.
SPEEDS = dict(
    zip(LABELS, [(1e-12, 1e-9), *[(3e-9, 1e-11)] * 2, (4e-9, 2e-8), (2e-9, 1e-9), (1e-9, 1e-11)], strict=True)
)
NEEDS = {
    "pairwise": Need(810, 0, NEVER, 0, 1e-6),
    "uniform-moments": Need(NEVER, 0.05, NEVER, NEVER, NEVER),
    "gaussian": Need(700, 0.0064, NEVER, 2e-6, 2e-8),
    "empirical": Need(496, 0, NEVER, 2e-6, 1e-5),
    "reduced": Need(534, 0, NEVER, 2e-6, 5e-7),
}


@pytest.fixture(scope="module")
def rows():
    experiment = ErrorExperiment(*SIDES, get_operators(LABELS), 0.99, ANY_THRESHOLD, True, 1)
    return [row for n in SIZES for batch in experiment.measure(n, 100) for row in batch]


@pytest.fixture
def results(rows):
    timings = [
        Timing(label, n, n * prepare, n * compare)
        for n in SIZES
        for label, (prepare, compare) in SPEEDS.items()
    ]
    return Results(SETUP, 1000, rows, timings, {0.04: NEEDS})


def traces(chart):
    return {trace["name"]: trace for trace in chart["data"]}


def boxes(x, y):
    """The left, right, bottom and top of each patch."""
    return np.column_stack(
        [end(v[:-1].reshape(-1, 6), axis=1) for v in (x, y) for end in (np.nanmin, np.nanmax)]
    )


def says(text, *facts):
    return all(fact in plain(text) for fact in facts)


def test_the_answer_is_one_operator_and_one_n_and_time_breaks_the_tie(results):
    parts = frames.samples_view(results, None, 0.04, None)
    assert says(parts["answer"], "0.04", "use reduced", "about 530 samples")
    assert "***530***" in parts["answer"]
    assert says(parts["reasons"], "2 operators tie", "2.7\xa0µs", "pairwise needs more samples, about 810")
    assert says(parts["reasons"], "enough for uniform-moments", "assumes a flat shape, but A is skewed")
    assert fewest_samples(NEEDS | {"empirical": NEEDS["empirical"]._replace(n=480)}) == ["empirical"]
    assert fewest_samples(NEEDS | {"reduced": NEEDS["reduced"]._replace(lost=3000)})[0] == "empirical"


def test_a_target_that_none_reaches_and_one_that_is_still_measured(rows):
    hopeless = dict.fromkeys(NEEDS, Need(NEVER, 0, NEVER, NEVER, NEVER))
    early = Results(SETUP, 1000, rows[: len(LABELS)], [], {0.001: hopeless})
    for target, fact in ((0.001, "No operator reaches"), (0.04, "Measuring")):
        assert says(frames.samples_view(early, None, target, None)["answer"], fact)
        assert says(frames.time_view(early, None, target, 100, 50)["answer"], fact)
    assert says(frames.verdict_view(early, "mean", 0.7, None, 50)["answer"], "no estimate")


def test_both_charts_share_one_cursor_which_follows_the_answer_until_it_is_moved(results):
    for samples, n in ((None, 530), (20, 20), (10**6, 1000)):
        parts = frames.samples_view(results, None, 0.04, samples)
        assert traces(parts["errors"])["Cursor"]["x"] == traces(parts["times"])["Cursor"]["x"] == [n, n]
    (handle,) = parts["times"]["handles"]
    assert [handle.move(n, 0)["samples"] for n in (-5, 104, 234.5, 1e300)] == [1, 100, 230, 1000]
    times = [note["text"] for note in parts["times"]["layout"]["annotations"]]
    assert times[-3:] == ["empirical: <b>28 µs</b>", "gaussian: <b>6 µs</b>", "reduced: <b>5 µs</b>"]


def test_the_error_chart_marks_the_target_the_answer_and_a_floor(results):
    drawn = traces(frames.samples_view(results, "pairwise", 0.04, None)["errors"])
    assert drawn["Target"]["y"] == [0.04, 0.04]
    assert (drawn["Reaches the target"]["x"], drawn["Reaches the target"]["y"]) == ([810], [0.04])
    assert drawn["Floor of uniform-moments"]["y"] == [0.05, 0.05]
    assert [name for name, trace in drawn.items() if trace.get("opacity", 1) < 1] == ["uniform-moments"]


def test_error_against_time_shares_the_preparing_among_the_rivals(results):
    alone, crowded = (frames.time_view(results, None, 0.04, 1000, rivals) for rivals in (1, 50))
    assert says(alone["answer"], "pairwise", "810\xa0ns", "N ≈ 810")
    assert says(crowded["answer"], "gaussian", "91\xa0ns", "N ≈ 700")
    assert says(crowded["caveat"], "gaussian is biased", "reduced, at 580\xa0ns")
    line = traces(crowded["tradeoff"])["reduced"]
    assert line["x"] == pytest.approx(np.array(SIZES) * (1e-9 + 2 * 2e-9 / 50))
    assert line["y"] == pytest.approx(results.errors["reduced"].values)
    assert alone["tradeoff"]["layout"]["xaxis"] == crowded["tradeoff"]["layout"]["xaxis"]
    assert set(traces(crowded["compare"])) - set(traces(crowded["prepare"])) == {"pairwise"}
    assert says(crowded["steps-text"], "At N = 1,000, ")


@pytest.mark.parametrize("gamma", [0.5, 0.83])
def test_trials_judged_at_another_threshold_agree_with_the_library(results, gamma):
    options = {"sizes": SIZES, "operators": LABELS, "repetitions": 100, "maximize": True, "seed": 1}
    pd.testing.assert_frame_equal(
        results.error_table(gamma), error_curves(*SIDES, threshold=gamma, **options)
    )


def test_the_verdict_view_recommends_the_quickest_of_the_first_reliable(results):
    parts = frames.verdict_view(results, None, 0.6, None, 50)
    assert {parts["sizes"][label] for label in SETUP.estimating} == {100}
    assert says(parts["answer"], "Larger wins", "A is better", "pairwise finds it reliably with 100 or")
    parts = frames.verdict_view(results, "mean", 0.9, 10, 50)
    assert says(parts["answer"], "a draw")
    assert says(parts["reasons"], "mean is still wrong in 100%")
    assert says(parts["trials-text"], "100 trials of mean at N = 10.", "100.0%")


def test_a_verdict_is_reliable_only_from_where_it_stays_right():
    shares = {"lucky": [0, 0.5, 0.01], "lost": [0, 0, 0.02], "sure": [0, 0, 0]}
    curves = {label: Curve(np.array([1.0, 10, 100]), np.array(own)) for label, own in shares.items()}
    assert reliable_from(curves) == {"lucky": 100, "lost": NEVER, "sure": 1}


@pytest.mark.parametrize(
    ("label", "slope", "last", "floor", "facts"),
    [
        ("reduced", -0.48, 0.01, 0, ["1/√N."]),
        ("gaussian", -0.45, 0.02, 0.0064, ["stop at 0.0064", "normal shape"]),
        ("gaussian", -0.1, 0.008, 0.0064, ["levels off at 0.0064"]),
        ("uniform-moments", 0.2, 0.2, 0.3, ["larger"]),
        ("uniform-moments", -1.0, 1e-4, 0, ["faster"]),
    ],
)
def test_a_slope_is_explained(label, slope, last, floor, facts):
    assert says(tables.slope_remark(SETUP, label, slope, last, floor), *facts)


def test_the_map_paints_exactly_the_wrong_cells_at_any_threshold():
    pair, experiment = (SETUP.a, SETUP.b), MapExperiment(get_operator("mean"), None, 1, 0.99, True, 1)
    x, y = axes_of(pair)[1:3]
    *_, (cells,) = sharpening_maps(experiment, pair, x, y, 5)
    shown = ShownMap(SETUP, x, y, cells, ErrorMap(experiment, [2.0], [20.0], [experiment.cell(pair)]))
    for gamma in (0.6, 0.9):
        # The mean of a Beta distribution is α / (α + β).
        table = cells.table(gamma)
        said = np.sign((4 / (4 + table.x) - table.y / (table.y + 20)).round(12))
        wrong = said != np.digitize(table.exact, [1 - gamma, gamma]) - 1
        parts = map_view(shown, False, gamma)
        painted = traces(parts["map"])["Wrong verdict"]
        left, right, bottom, top = boxes(painted["x"], painted["y"]).T[:, :, None]
        across, up = table.x.to_numpy(), table.y.to_numpy()
        covered = ((left < across) & (across < right) & (bottom < up) & (up < top)).any(axis=0)
        assert covered.tolist() == wrong.tolist()
        assert says(parts["answer"], f" {wrong.mean():.0%} of this map")
        assert says(parts["this-pair"], "0.798", "is wrong" if gamma > 0.798 else "is right")
    assert [trace["name"] for trace in map_view(shown, True, 0.9)["map"]["data"][-3:]] == [
        "Scale",
        "This pair",
        "Largest error",
    ]


def test_patches_cover_runs_of_cells_and_borders_part_unequal_cells():
    across, up = np.array([0.0, 1, 3, 4]), np.array([0.0, 5, 6])
    x, y = patches_of(np.array([[True, True, False], [False, False, True]]), across, up)
    assert boxes(x, y).tolist() == [[0, 3, 0, 5], [3, 4, 5, 6]]
    x, y = (
        v[:-1].reshape(-1, 3)[:, :2] for v in borders_of(np.array([[1, 1, 0], [1, np.nan, 1]]), across, up)
    )
    assert np.hstack([x, y]).tolist() == [[3, 3, 0, 5], [3, 4, 5, 5]]
