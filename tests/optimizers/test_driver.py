import itertools
import os
import re
import time

import numpy as np
import pytest

from probdom import EvaluationError, Problem, search

pytestmark = pytest.mark.usefixtures("quick_search")


def plain(x, rng):
    return [x[0] + rng.normal(0, 0.05), 1 - x[0] + x[1] + rng.normal(0, 0.05)]


def at_once(x, rng):
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]]) + rng.normal(0, 0.05, (len(x), 2))


def square(function, **keywords):
    return Problem(function, [0, 0], [1, 1], **keywords)


@pytest.mark.slow
@pytest.mark.parametrize("on_error", ["raise", "skip"])
@pytest.mark.parametrize(
    "problem", [square(plain), square(at_once, vectorized=True)], ids=["plain", "vectorized"]
)
def test_workers_and_on_error_do_not_change_the_result(problem, on_error):
    alone, spread = search(problem, 200, seed=1), search(problem, 200, seed=1, n_jobs=2, on_error=on_error)
    assert np.array_equal(alone.x, spread.x)
    assert np.array_equal(alone.samples, spread.samples)
    assert spread.failures.empty


@pytest.mark.filterwarnings("ignore:Rare, extreme")
@pytest.mark.parametrize(("pause", "at_home"), [(0, True), (0.008, False)])
def test_only_a_slow_vectorized_function_goes_to_workers(pause, at_home):
    def where(x, rng):
        time.sleep(pause) if pause else None
        return np.column_stack([x[:, 0], np.full(len(x), os.getpid())])

    run = search(square(where, vectorized=True), 100, seed=1, n_jobs=2)
    assert (run.samples[:, 1] == os.getpid()).all() == at_home


def test_no_two_evaluations_share_their_noise():
    drawn = []
    run = search(square(lambda x, rng: drawn.append(rng.random()) or plain(x, rng)), 400, seed=1)
    assert len(set(drawn)) == len(drawn) == run.evaluations


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError"),
        (lambda: None, "returned None"),
        (lambda: np.nan, "returned NaN"),
        (lambda: [1, None], "returned NaN"),
    ],
)
def test_skipped_evaluations_are_listed_and_their_designs_ruled_out(fault, cause):
    calls = []

    def fragile(x, rng):
        calls.append((*x, x[0] < 0.3 or rng.random() < 0.05))
        return fault() if calls[-1][-1] else plain(x, rng)

    with pytest.raises(EvaluationError, match=cause):
        search(square(fragile), 400, seed=1)
    calls.clear()
    run = search(square(fragile, variable_names=["a", "b"]), 400, seed=1, on_error="skip")
    assert run.evaluations == len(calls) <= 400
    expected = [[number, a, b] for number, (a, b, failed) in enumerate(calls, 1) if failed]
    assert run.failures[["evaluation", "a", "b"]].to_numpy().tolist() == expected
    assert run.failures.error.str.startswith(cause).all()
    assert run.x[:, 0].min() >= 0.3
    assert np.isfinite(run.samples).all()


def test_a_vectorized_function_that_raises_costs_only_the_rows_at_fault():
    def fragile(x, rng):
        return at_once(x, rng) if x[:, 0].min() > 0.3 else 1 / 0

    run = search(square(fragile, vectorized=True), 400, seed=1, on_error="skip")
    assert 0 < run.failures.x1.max() <= 0.3 < run.x[:, 0].min()


def test_a_vectorized_function_names_the_row_that_gave_nan():
    rows = []

    def fragile(x, rng):
        rows.extend(x)
        return np.where((x[:, :1] == x[-1, 0]) & (len(rows) > 150), np.nan, at_once(x, rng))

    with pytest.raises(EvaluationError, match="returned NaN") as caught:
        search(square(fragile, vectorized=True), 400, seed=1)
    assert str(caught.value.x.tolist()) in str(caught.value)
    assert caught.value.run.evaluations > 90


@pytest.mark.slow
def test_a_crash_is_skipped_in_workers():
    problem = square(lambda x, rng: os._exit(1) if x[1] == 1 and x[0] == 0.5 else plain(x, rng))
    run = search(problem, 50, seed=1, n_jobs=2, on_error="skip", start=[[0.5, 1], *[[0, 0]] * 5])
    assert run.failures.error.str.contains("worker process died").tolist() == [True]


@pytest.mark.parametrize(
    ("sound", "message"), [(0, r"all \d+ evaluations"), (300, r"the last \d+ evaluations")]
)
def test_a_broken_function_stops_the_search_with_the_cause(sound, message):
    calls = itertools.count()
    problem = square(lambda x, rng: plain(x, rng) if next(calls) < sound else {}["license"])
    with pytest.raises(EvaluationError, match=f"{message} failed.*raised KeyError: 'license'") as caught:
        search(problem, 2000, seed=1, on_error="skip")
    assert next(calls) < sound + 140
    assert bool(caught.value.run) == bool(sound)


def test_a_wrong_shape_is_never_skipped():
    with pytest.raises(EvaluationError, match="changed its shape"):
        search(square(lambda x, rng: [1, 2, 3][: 2 + int(x[0] > 0.5)]), 200, seed=1, on_error="skip")


def test_ctrl_c_interrupts_even_with_skip_and_hands_over_the_run_so_far():
    calls = itertools.count()

    def interrupted(x, rng):
        if next(calls) == 250:
            raise KeyboardInterrupt
        return plain(x, rng)

    with pytest.raises(KeyboardInterrupt, match=r"\.run") as caught:
        search(square(interrupted), 400, seed=1, on_error="skip")
    run = caught.value.run
    assert 220 < run.evaluations <= 250
    assert len(run.to_frame()) == len(run.samples) > 0


def test_progress_counts_evaluations(capsys):
    run = search(square(plain), 200, seed=1, progress=True)
    assert re.search(rf"100%.* {run.evaluations}/{run.evaluations} \[.*<00:00", capsys.readouterr().err)


def test_an_unknown_on_error_is_refused():
    with pytest.raises(ValueError, match="unknown on_error 'ignore'; choose from raise, skip"):
        search("UZDT1", 200, on_error="ignore")
