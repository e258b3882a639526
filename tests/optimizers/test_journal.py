import json
import shutil
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from probdom import EvaluationError, Problem, get_problem, search
from probdom.optimizers.search.format1 import find_check
from probdom.optimizers.search.journal import Journal
from tests.optimizers.elsewhere import another_machine
from tests.processes import ROOT, python, wait_until
from tests.stored.functions import plain, rod

STORED = ROOT / "tests" / "stored"
SAMPLE = STORED / "journal-format-1.jsonl"
# The sample does not identify its function. Any other warning is a fault.
pytestmark = pytest.mark.filterwarnings("error", "ignore:The function cannot be identified")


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

    def search(self, path, budget=100, **keywords):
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
@pytest.mark.usefixtures("quick_search")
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
        breaks[50],
        breaks[-1],
        len(content),
        *rng.integers(len(content), size=2),
    ]:
        path.write_bytes(content[:size])
        assert_same(function.search(path), whole)
        kept = content[: size + 1].split(b"\n")[:-1]
        missing = whole.evaluations - sum(b'"evaluation"' in line for line in kept)
        # The lines of one vectorized call stand or fall together.
        assert missing <= function.calls <= missing + 7 * vectorized
        assert path.read_bytes().rstrip() == content.rstrip()


@pytest.mark.usefixtures("quick_search")
def test_evaluations_may_finish_in_any_order(tmp_path):
    function, path = Counted(), tmp_path / "journal"
    whole = function.search(path)
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines[:2] + lines[10:2:-2]))
    assert_same(function.search(path), whole)
    assert function.calls == whole.evaluations - 4


SCRIPT = """
import pathlib, sys, time, probdom
folder = pathlib.Path(sys.argv[1])

def slow(x, rng):
    with (folder / "begun").open("a") as log:
        log.write(".")
    while (folder / "stall").exists() and (folder / "begun").stat().st_size > 27:
        time.sleep(0.05)
    return [x[0] + rng.normal(0, 0.05), 1 - x[0] + x[1]]

problem = probdom.Problem(slow, [0, 0], [1, 1])
run = probdom.search(problem, 60, checkpoint=folder / "journal", n_jobs=int(sys.argv[2]))
"""


@pytest.mark.slow
def test_a_killed_search_carries_on_and_repeats_nothing(tmp_path, monkeypatch):
    path, begun = tmp_path / "journal", tmp_path / "begun"
    (tmp_path / "stall").touch()
    begun.touch()
    with python("-c", SCRIPT, tmp_path, 2) as process:
        # Both workers stall in the middle of a batch, and all that they finished is on disk.
        wait_until(lambda: 27 < begun.stat().st_size == path.read_bytes().count(b"\n"))
        process.kill()
    (tmp_path / "stall").unlink()
    kept, scope = len(stored(path)), {}
    monkeypatch.setattr("sys.argv", ["", str(tmp_path), "1"])
    with pytest.warns(UserWarning, match="has changed"):
        exec(SCRIPT.replace('"begun"', '"after"'), scope)
    run = scope["run"]
    assert (tmp_path / "after").stat().st_size == run.evaluations - kept
    assert_same(run, search(run.problem, 60, seed=run.seed))


@pytest.mark.parametrize(
    "change", [{"budget": 200}, {"budget": 180, "seed": 2}, {"budget": 180, "start": [0.5, 0]}]
)
@pytest.mark.usefixtures("quick_search")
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
    run = function.search(path, 150)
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


@pytest.mark.usefixtures("quick_search")
def test_a_full_journal_says_what_budget_another_search_needs(tmp_path):
    function, path = Counted(), tmp_path / "journal"
    function.search(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=r"another seed.*raise it to \d+") as caught:
        function.search(path, seed=2)
    assert path.read_bytes() == before
    function.search(path, int(str(caught.value).split("raise it to ")[1].split()[0]), seed=2)


@pytest.mark.usefixtures("quick_search")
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
        (lambda text: text.replace('"format": 1', '"format": 3'), "has journal format 3"),
        (lambda text: text.replace('{"evaluation": 3,', "", 1), "damaged in line 5"),
    ],
)
def test_other_files_are_refused_and_left_alone(spoil, message, tmp_path):
    path = tmp_path / "journal"
    path.write_text(text := spoil(SAMPLE.read_text()))
    with pytest.raises(ValueError, match=message):
        Counted().search(path)
    assert path.read_text() == text


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_a_journal_serves_one_search_at_a_time(platform, tmp_path, monkeypatch):
    pytest.importorskip("filelock")  # It picks its system calls on import, before the platform is changed.
    function = Counted()
    monkeypatch.setattr("sys.platform", platform)
    with Journal(tmp_path / "journal", function.problem).locked():
        with pytest.raises(ValueError, match="in use by another search"):
            function.search(tmp_path / "journal")
        assert function.calls == 0
    assert [path.name for path in tmp_path.iterdir()] == ["journal"]


def test_bad_arguments_make_no_file(tmp_path):
    with pytest.raises(ValueError, match="budget"):
        Counted().search(tmp_path / "journal", 3)
    with pytest.raises(ValueError, match="checkpoint cannot be used as a file"):
        Counted().search(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.usefixtures("quick_search")
def test_a_changed_function_is_warned_of(tmp_path):
    before = Problem(lambda x, rng: x[0], [0], [1])
    after = Problem(lambda x, rng: x[0] + 1, [0], [1])
    search(before, 60, checkpoint=tmp_path / "journal")
    with pytest.warns(UserWarning, match="function has changed, in its code") as caught:
        search(after, 60, checkpoint=tmp_path / "journal")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("name", "problem", "budget", "released"),
    [
        (
            "finished",
            Problem(plain, [0, 0], [1, 1]),
            120,
            (120, (11, 2, 2), 5.969328377579597, 23.363746258536732),
        ),
        (
            "constrained",
            Problem(rod, [0], [10], constraints=1, reliability=0.8),
            400,
            (372, (1, 1, 92), 3.710813840206921, 341.3948732990368),
        ),
    ],
    ids=["plain", "constrained"],
)
def test_a_finished_journal_of_format_1_gives_its_result(name, problem, budget, released, tmp_path):
    """The expected figures are what the release that wrote the journal returned."""
    content, path = (STORED / f"journal-format-1-{name}.jsonl").read_bytes(), tmp_path / "journal"
    path.write_bytes(content)
    run = search(problem, budget, checkpoint=path)
    assert (run.evaluations, run.samples.shape) == released[:2]
    assert (run.x.sum(), run.samples.sum()) == pytest.approx(released[2:], rel=1e-12)
    assert run.feasible.all()
    assert path.read_bytes() == content


def test_only_the_last_check_of_format_1_counts():
    """At this budget, checks begin after 280 evaluations. Design 3 fails the first one."""
    problem = Problem(rod, [0], [300], constraints=1, reliability=0.8)
    x = np.array([*range(280), *[3] * 64, *[7] * 56], float)[:, None]
    same_goal, check = find_check(problem, {"budget": 400, "size": 25}, x, np.full(400, 2))
    assert (same_goal, check.after, check.evaluations, check.designs.tolist()) == (True, 344, 56, [[7]])
    assert find_check(problem, {"budget": 300, "size": 25}, x, np.full(400, 2)) == (False, None)


@pytest.mark.parametrize("kept", [60, 95, 96, 100, 113, 119])
@pytest.mark.usefixtures("quick_search")
def test_a_journal_of_format_1_is_finished_from_anywhere(kept, tmp_path):
    """Its fresh check begins after 96 of the 120 evaluations."""
    lines, path = (STORED / "journal-format-1-finished.jsonl").read_bytes().splitlines(True), tmp_path / "j"
    path.write_bytes(content := b"".join(lines[: 2 + kept]))
    run = search(Problem(plain, [0, 0], [1, 1]), 120, checkpoint=path)
    assert kept < run.evaluations == len(stored(path)) <= 120
    assert len(run.x) > 3
    assert path.read_bytes().startswith(content)
    assert_same(search(run.problem, 120, checkpoint=path), run)


@pytest.mark.parametrize("lost", [0, 3, 19, 50])
@pytest.mark.usefixtures("quick_search")
def test_another_machine_loses_no_evaluation(lost, tmp_path):
    function, path = Counted(), tmp_path / "journal"
    whole = function.search(path)
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines[: len(lines) - lost]))
    kept = len(stored(path))
    with another_machine():
        run = function.search(path)
        assert kept + function.calls == run.evaluations == len(stored(path)) <= 100
        assert_same(function.search(path), run)
        assert function.calls == 0
    assert lost or np.array_equal(run.samples, whole.samples)


@pytest.mark.usefixtures("quick_search")
@pytest.mark.parametrize("kept", [70, 120])
def test_a_long_journal_is_adopted_in_parts(kept, tmp_path, monkeypatch):
    monkeypatch.setattr("probdom.optimizers.search.engine._MOST_AT_ONCE", 19)
    lines, path = (STORED / "journal-format-1-finished.jsonl").read_bytes().splitlines(True), tmp_path / "j"
    path.write_bytes(b"".join(lines[: 2 + kept]))
    run = search(Problem(plain, [0, 0], [1, 1]), 120, checkpoint=path)
    assert [front.evaluations for front in run.history[:3]] == [19, 38, 57]
    assert kept <= run.evaluations == len(stored(path)) <= 120


def test_a_journal_is_read_as_a_stream(tmp_path):
    journal = Journal(tmp_path / "journal", Counted().problem)
    with journal.path.open("w") as file:
        file.writelines(SAMPLE.read_text().splitlines(keepends=True)[:2])
        file.writelines(
            f'{{"evaluation": {i}, "x": [0, 1], "error": "{"no" * 1000}"}}\n' for i in range(1000)
        )
    with journal.locked():
        tracemalloc.start()
        count = sum(1 for _ in journal.records(journal.last_attempt()[2]))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert count == 1000
    assert peak < journal.path.stat().st_size / 10
