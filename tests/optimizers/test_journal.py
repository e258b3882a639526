import json
import shutil

import numpy as np
import pandas as pd
import pytest

from probdom import EvaluationError, Problem, get_problem, search
from probdom.optimizers.search.journal import Journal
from tests.processes import ROOT, python, wait_until

SAMPLE = ROOT / "tests" / "stored" / "journal-format-1.jsonl"


class Counted:
    """A function that fails now and then, gives a penalty in one corner, and counts its evaluations."""

    __name__ = "counted"

    def __init__(self, vectorized=False, **keywords):
        self.calls, self.broken = 0, False
        self.problem = Problem(
            self, **{"lower": [0, 0], "upper": [1, 1], "vectorized": vectorized} | keywords
        )

    def __call__(self, x, rng):
        assert not self.broken, "no license"
        rows = np.atleast_2d(x)
        self.calls += len(rows)
        values = np.column_stack([rows[:, 0], 1 - rows[:, 0] + rows[:, 1]]) + rng.normal(0, 0.05, rows.shape)
        values[rows.min(axis=1) > 0.7] = np.inf
        values[rng.random(len(rows)) < 0.04] = np.nan
        return values.reshape(x.shape)

    def search(self, path, budget=200, **keywords):
        self.calls = 0
        return search(self.problem, budget, checkpoint=path, **{"seed": 1, "on_error": "skip"} | keywords)


def assert_same(a, b):
    assert np.array_equal(a.x, b.x)
    assert np.array_equal(a.samples, b.samples)
    assert (a.evaluations, a.seed) == (b.evaluations, b.seed)
    assert [front.evaluations for front in a.history] == [front.evaluations for front in b.history]
    pd.testing.assert_frame_equal(a.failures, b.failures)


def stored(path):
    return pd.read_json(path, lines=True, precise_float=True).dropna(subset="evaluation")


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_journal_cut_anywhere_ends_the_same(vectorized, tmp_path, rng):
    function, path = Counted(vectorized), tmp_path / "deep" / "journal"
    whole = function.search(path)
    assert_same(whole, function.search(None))
    content = path.read_bytes()
    assert len(stored(path)) == whole.evaluations
    breaks = np.flatnonzero(np.frombuffer(content, np.uint8) == 10)
    for size in [
        0,
        9,
        60,
        breaks[0] + 5,
        breaks[90],
        breaks[-1],
        len(content),
        *rng.integers(len(content), size=5),
    ]:
        path.write_bytes(content[:size])
        assert_same(function.search(path), whole)
        missing = whole.evaluations - max(np.count_nonzero(breaks <= size) - 2, 0)
        # The lines of one vectorized call stand or fall together.
        assert missing <= function.calls <= missing + 7 * vectorized
        assert path.read_bytes().rstrip() == content.rstrip()


def test_evaluations_may_finish_in_any_order(tmp_path):
    function, path = Counted(), tmp_path / "journal"
    whole = function.search(path)
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines[:2] + lines[20:2:-2]))
    assert_same(function.search(path), whole)
    assert function.calls == whole.evaluations - 9


SCRIPT = """
import pathlib, sys, time, probdom
folder = pathlib.Path(sys.argv[1])

def slow(x, rng):
    with (folder / "begun").open("a") as log:
        log.write(".")
    while (folder / "stall").exists() and (folder / "begun").stat().st_size > 107:
        time.sleep(0.05)
    return [x[0] + rng.normal(0, 0.05), 1 - x[0] + x[1]]

problem = probdom.Problem(slow, [0, 0], [1, 1])
run = probdom.search(problem, 200, checkpoint=folder / "journal", n_jobs=int(sys.argv[2]))
"""


def test_a_killed_search_carries_on_and_repeats_nothing(tmp_path, monkeypatch):
    path, begun = tmp_path / "journal", tmp_path / "begun"
    (tmp_path / "stall").touch()
    begun.touch()
    with python("-c", SCRIPT, tmp_path, 2) as process:
        # Both workers stall in the middle of a batch, and all that they finished is on disk.
        wait_until(lambda: 107 < begun.stat().st_size == path.read_bytes().count(b"\n"))
        process.kill()
    (tmp_path / "stall").unlink()
    kept, scope = len(stored(path)), {}
    monkeypatch.setattr("sys.argv", ["", str(tmp_path), "1"])
    exec(SCRIPT.replace('"begun"', '"after"'), scope)
    run = scope["run"]
    assert (tmp_path / "after").stat().st_size == run.evaluations - kept
    assert_same(run, search(run.problem, 200, seed=run.seed))


@pytest.mark.parametrize(
    "change", [{"budget": 600}, {"budget": 300, "seed": 2}, {"budget": 400, "start": [0.5, 0]}]
)
def test_another_search_begins_with_what_is_stored(change, tmp_path):
    function, path = Counted(), tmp_path / "journal"
    first = function.search(path)
    before = path.read_bytes()
    second = function.search(path, **change)
    assert first.evaluations + function.calls == second.evaluations == len(stored(path)) <= change["budget"]
    assert "start" not in change or [0.5, 0] in stored(path).x.tolist()
    after = path.read_bytes()
    assert after.startswith(before)
    path.write_bytes(after[: len(before) + 3000])
    assert_same(function.search(path, **change), second)
    assert path.read_bytes() == after


def test_the_stored_sample_keeps_opening(tmp_path):
    function, path = Counted(), shutil.copy(SAMPLE, tmp_path / "journal")
    old = stored(SAMPLE)
    run = function.search(path, 300)
    assert function.calls == run.evaluations - len(old) > 0
    assert run.failures.x1[: old.error.count()].tolist() == [x[0] for x in old.x[old.error.notna()]]
    assert path.read_bytes().startswith(SAMPLE.read_bytes())


def test_stored_designs_are_used_though_never_asked_for(tmp_path):
    """A needle that no search would find, as if an earlier release had."""
    needle, path = [0.123, 0.456], tmp_path / "journal"
    problem = Problem(lambda x, rng: rng.normal(-10 * (x.tolist() == needle), 0.1), [0, 0], [1, 1])
    search(problem, 100, seed=1, checkpoint=path)
    lines = path.read_text().splitlines()[:2]
    lines += [json.dumps({"evaluation": i, "x": needle, "values": [-10 + i / 50]}) for i in range(1, 6)]
    path.write_text("\n".join(lines) + "\n")
    assert search(problem, 100, seed=1, checkpoint=path).x.tolist() == [needle]


def test_a_full_journal_says_what_budget_another_search_needs(tmp_path):
    function, path = Counted(), tmp_path / "journal"
    function.search(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=r"another seed.*raise it to \d+") as caught:
        function.search(path, seed=2)
    assert path.read_bytes() == before
    function.search(path, int(str(caught.value).split("raise it to ")[1].split()[0]), seed=2)


def test_failures_of_a_broken_function_are_tried_again(tmp_path):
    function, path = Counted(), tmp_path / "journal"
    function.broken = True
    with pytest.raises(EvaluationError, match="no license"):
        function.search(path)
    function.broken = False
    assert_same(function.search(path), function.search(None))


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (Counted(upper=[1, 2]).problem, r"upper is \[1.0, 1.0\] there, and \[1.0, 2.0\] here"),
        (Counted(maximize=True).problem, "maximize is False there"),
        (Counted(constraints=1).problem, "constraints is"),
        (Counted(lower=[0] * 3, upper=[1] * 3).problem, "lower is"),
        (get_problem("UZDT1"), "name is counted there, and UZDT1 here"),
    ],
)
def test_another_problems_journal_is_refused_and_left_alone(other, message, tmp_path):
    path = tmp_path / "journal"
    path.write_bytes(SAMPLE.read_bytes()[:-9])
    with pytest.raises(ValueError, match=f"journal of another problem: {message}"):
        search(other, 300, checkpoint=path)
    assert path.read_bytes() == SAMPLE.read_bytes()[:-9]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: "my notes", "not the journal of a search"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "has journal format 2"),
        (lambda text: text.replace('{"evaluation": 3,', "", 1), "damaged in line 5"),
    ],
)
def test_other_files_are_refused_and_left_alone(spoil, message, tmp_path):
    path = tmp_path / "journal"
    path.write_text(text := spoil(SAMPLE.read_text()))
    with pytest.raises(ValueError, match=message):
        Counted().search(path)
    assert path.read_text() == text


def test_a_journal_serves_one_search_at_a_time(tmp_path):
    function = Counted()
    held = Journal(tmp_path / "journal", function.problem)
    with pytest.raises(ValueError, match="in use by another search"):
        function.search(tmp_path / "journal")
    held.close()


def test_bad_arguments_make_no_file(tmp_path):
    with pytest.raises(ValueError, match="budget"):
        Counted().search(tmp_path / "journal", 3)
    with pytest.raises(ValueError, match="checkpoint cannot be used as a file"):
        Counted().search(tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_changed_function_is_warned_of(tmp_path):
    before = Problem(lambda x, rng: x[0], [0], [1])
    after = Problem(lambda x, rng: x[0] + 1, [0], [1])
    search(before, 60, checkpoint=tmp_path / "journal")
    with pytest.warns(UserWarning, match="function's text has changed") as caught:
        search(after, 60, checkpoint=tmp_path / "journal")
    assert caught[0].filename == __file__
