"""`Search` with results that come late, in part and out of order."""

import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from probdom import Categorical, Integer, Problem, Real, Search, search
from probdom.optimizers.search.journal import Journal
from tests.optimizers.elsewhere import another_machine
from tests.processes import ROOT

VARIABLES = {"n": Integer(1, 9), "mode": Categorical(["slow", "fast"]), "delay": Real(1, 1e4, log=True)}
SAMPLE = ROOT / "tests" / "stored" / "journal-format-2.jsonl"
new = partial(Search, variables=VARIABLES, budget=70, objective_names=["cost", "wait"], size=5, seed=1)


def simulate(designs):
    """The noise is a function of the evaluation number, so the order of evaluation does not matter."""
    noise = 0.05 * np.sin(1000.0 * designs.index)
    wait = 9 / designs["n"] + (designs["mode"] == "slow") + (np.log10(designs["delay"]) - 1) ** 2
    return pd.DataFrame({"wait": wait + noise, "cost": designs["n"] - noise})


def finish(searcher):
    searcher.tell_frame(simulate(searcher.pending))
    while not searcher.done:
        searcher.tell_frame(simulate(searcher.ask_frame(10)))
    return searcher.result()


@pytest.fixture(scope="module")
def in_order():
    return finish(new())


def test_results_are_matched_by_number_and_name(in_order, rng):
    searcher = new()
    while not searcher.done:
        designs = searcher.ask_frame(10)
        results = designs.join(simulate(designs)).assign(host="a").sample(frac=1, random_state=rng)
        searcher.tell_frame(results[:3])
        assert_frame_equal(searcher.pending, designs.drop(results.index[:3]), check_index_type=False)
        searcher.tell_frame(results[3:].reset_index())
    assert_frame_equal(searcher.result().to_frame(), in_order.to_frame())
    assert searcher.ask_frame(5).empty
    assert searcher.pending.empty


def test_each_mean_belongs_to_its_design_however_late_results_come(rng):
    searcher, numbers = new(), []
    while not searcher.done:
        numbers += searcher.ask_frame(8 - len(searcher.pending)).index.tolist()
        searcher.tell_frame(simulate(searcher.pending.sample(1, random_state=rng)))
    run = searcher.result()
    assert numbers == list(range(1, run.evaluations + 1))
    found = run.to_frame()
    assert found[["wait", "cost"]].to_numpy() == pytest.approx(simulate(found).to_numpy(), abs=0.1)


def test_a_huge_request_is_cut_to_what_can_be_learned_at_once():
    searcher = Search([0] * 6, [1] * 6, 60_000, seed=1)
    for n in (100, 29_000):
        designs = searcher.ask_frame(n)
        searcher.tell_frame(designs.assign(a=designs["x1"], b=designs["x2"] - designs["x1"]))
    assert 1000 < len(designs) < 29_000
    assert searcher.pending.empty


def test_asking_runs_dry_until_more_is_told():
    searcher = new()
    while len(searcher.ask_frame(1000)):
        pass
    assert 0 < len(searcher.pending) < 70
    assert list(searcher.ask_frame(1)) == list(VARIABLES)
    searcher.tell_frame(simulate(searcher.pending))
    assert len(searcher.ask_frame(1)) == 1


@pytest.mark.usefixtures("quick_search")
def test_nan_is_a_failed_evaluation():
    searcher = new()
    designs = searcher.ask_frame(4)
    searcher.tell_frame(pd.DataFrame({"anything": [None]}, index=[4]))
    searcher.tell_frame(simulate(designs[:2]).astype("Float64").replace(simulate(designs).iloc[0, 1], pd.NA))
    failures = finish(searcher).failures.set_index("evaluation")
    assert_frame_equal(failures.drop(columns="error"), designs.loc[[1, 4]], check_index_type=False)


def test_a_search_in_which_everything_fails_says_so():
    searcher = new()

    def fail_forever():
        while True:
            searcher.tell_frame(simulate(searcher.ask_frame(10)) * np.nan)

    for _ in range(2):
        with pytest.raises(ValueError, match="evaluations failed"):
            fail_forever()


def test_a_refusal_changes_nothing(in_order, tmp_path):
    searcher = new(checkpoint=tmp_path / "journal")
    good = simulate(searcher.ask_frame(10))
    searcher.tell_frame(good[:1])
    content = (tmp_path / "journal").read_bytes()
    for wrong, message in [
        (good[::-1], "evaluation 1 was told already"),
        (good[1:].rename({10: 11}), "evaluation 11 was never asked for"),
        (good[1:].reset_index(drop=True), "evaluation 0 was never asked for"),
        (good.loc[[2, 3, 2]], "evaluation 2 more than once"),
        (good[1:].rename({10: 9.5}), "numbers that ask_frame gave, not 9.5"),
        (good[1:].drop(columns="cost"), "no column named cost"),
        (good[1:].assign(cost="high"), "column cost of results must hold real numbers"),
        (pd.DataFrame([[1.0]], index=[2]), "1 column, but needs 2 objectives"),
        (good.to_numpy(), "must be a DataFrame"),
    ]:
        with pytest.raises(ValueError, match=message):
            searcher.tell_frame(wrong)
    assert (tmp_path / "journal").read_bytes() == content
    assert_frame_equal(finish(searcher).to_frame(), in_order.to_frame())


@pytest.mark.parametrize(
    "results",
    [
        pd.DataFrame({"load": [-1], "x1": [0.5], "first": [1], "second": [2]}, index=[1]),
        pd.DataFrame({"f2": [2], "f1": [1], "load": [-1]}, index=[1.0]),
        pd.DataFrame([[1, 2, -1]], index=[1]),
        pd.Series({"first": 1, "second": 2, "load": -1}, name=1),
        pd.Series([[1, 2, -1]], index=[1], name="x1"),
    ],
)
def test_columns_without_objective_names(results, tmp_path):
    searcher = Search([0], [1], 200, constraints=["load"], checkpoint=tmp_path / "journal")
    searcher.ask_frame(1)
    searcher.tell_frame(results)
    assert (tmp_path / "journal").read_text().endswith('"values": [1.0, 2.0, -1.0]}\n')


def test_a_new_process_for_every_call_changes_nothing(in_order, tmp_path):
    reopen = partial(new, checkpoint=tmp_path / "journal", seed=None)
    designs = reopen(seed=1).ask_frame(10)
    assert_frame_equal(reopen().pending, designs)
    reopen().tell_frame(simulate(designs[5:]))
    reopen().tell_frame(simulate(designs[:5]))
    designs = reopen().ask_frame(10)
    finish(pickle.loads(pickle.dumps(reopen())))
    assert_frame_equal(reopen().result().to_frame(), in_order.to_frame())


@pytest.mark.parametrize("rounds", [0, 3, -1], ids=["opening", "searching", "checking"])
@pytest.mark.parametrize("change", ["machine", "budget"])
def test_pending_designs_survive_a_journal_that_cannot_be_replayed(rounds, change, tmp_path):
    path = tmp_path / "journal"
    searcher = new(checkpoint=path)
    designs = searcher.ask_frame(10)
    while rounds and b"check_after" not in path.read_bytes():
        searcher.tell_frame(simulate(designs))
        designs, rounds = searcher.ask_frame(10), rounds - 1
    searcher.tell_frame(simulate(designs[1:3]))
    budget = 100 if change == "budget" else 70
    with another_machine() if change == "machine" else nullcontext():
        later = new(checkpoint=path, budget=budget)
        assert_frame_equal(later.pending, searcher.pending)
        run = finish(later)
        assert_frame_equal(new(checkpoint=path, budget=budget).result().to_frame(), run.to_frame())
    told = pd.read_json(path, lines=True).evaluation.dropna()
    assert sorted(told) == list(range(1, run.evaluations + 1))
    assert budget - 5 <= run.evaluations <= budget


def test_several_open_searches_share_one_journal(tmp_path):
    searchers = [new(checkpoint=tmp_path / "journal", seed=None) for _ in range(3)]
    with ThreadPoolExecutor(3) as pool:
        asked = list(pool.map(lambda searcher: searcher.ask_frame(3), searchers))
        assert sorted(pd.concat(asked).index) == list(range(1, 10))
        list(pool.map(Search.tell_frame, searchers[::-1], map(simulate, asked)))
    with pytest.raises(ValueError, match="told already"):
        searchers[0].tell_frame(simulate(asked[0]))
    assert all(searcher.pending.empty for searcher in searchers)
    with Journal(tmp_path / "journal", searchers[0]._problem).locked():
        assert "9 of 70 evaluations told, 0 pending" in repr(searchers[0])


def test_a_failed_write_or_a_lost_journal_is_reported(tmp_path, monkeypatch):
    searcher = new(checkpoint=tmp_path / "journal")
    designs = searcher.ask_frame(2)
    with monkeypatch.context() as patch:
        patch.setattr(Journal, "append", lambda *_: 1 / 0)
        for call in (lambda: searcher.ask_frame(2), lambda: searcher.tell_frame(simulate(designs))):
            with pytest.raises(ZeroDivisionError):
                call()
    assert_frame_equal(searcher.pending, designs)
    (tmp_path / "journal").unlink()
    with pytest.raises(ValueError, match="deleted or cut short"):
        searcher.ask_frame(1)


def test_other_kinds_of_variable_are_another_problem(tmp_path):
    path = shutil.copy(SAMPLE, tmp_path / "journal")
    with pytest.raises(ValueError, match="another problem: kinds is"):
        new(variables=VARIABLES | {"mode": Categorical(["fast", "slow"])}, checkpoint=path)


def test_the_stored_sample_of_format_2_keeps_opening(tmp_path):
    """It ends within its fresh check, with one failure behind it and two evaluations pending."""
    lines = pd.read_json(SAMPLE, lines=True, precise_float=True)
    searcher = new(checkpoint=shutil.copy(SAMPLE, tmp_path / "journal"))
    first, designs = lines.dropna(subset="asked").iloc[-1][["asked", "designs"]]
    assert searcher.pending.index.tolist() == [first, first + 1]
    assert searcher.pending["delay"].tolist() == [design[2] for design in designs[:2]]
    run = finish(searcher)
    assert run.failures.evaluation.tolist() == [2]
    assert all(design in lines.dropna(subset="check_after").designs.iloc[0] for design in run.x.tolist())


def test_tell_warns_of_reordered_rows(recwarn):
    searcher = Search([0], [1], 100, seed=1)
    table = pd.DataFrame(searcher.ask())
    with pytest.warns(UserWarning, match="reordered") as caught:
        searcher.tell(table.sample(frac=1, random_state=1))
    assert caught[0].filename == __file__
    table = pd.DataFrame(searcher.ask())
    searcher.tell(pd.concat([table[:2], table[2:].reset_index(drop=True)]))
    searcher.tell(pd.DataFrame(searcher.ask())[0])
    assert not recwarn


@pytest.mark.usefixtures("quick_search")
def test_a_batch_size_sets_every_batch_and_the_result():
    sizes, searcher = [], Search([0], [1], 160, batch_size=32, size=4, seed=1)
    while not searcher.done:
        sizes.append(len(x := searcher.ask()))
        searcher.tell(np.hstack([x, 1 - x]))
    assert sizes[:3] == [32, 32, 32]
    assert max(sizes) == 32
    run = search(Problem(lambda x, rng: [x[0], 1 - x[0]], [0], [1]), 160, batch_size=32, size=4, seed=1)
    assert np.array_equal(run.x, searcher.result().x)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"budget": None}, "budget is missing"),
        ({"batch_size": 0}, "batch_size must be at least 1"),
        ({"statistic": ["mean"] * 3}, "3 entries for 2 objectives"),
        ({"variables": None}, "both lower and upper, or else variables"),
    ],
)
def test_bad_arguments_make_no_file(keywords, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        new(checkpoint=tmp_path / "journal", **keywords)
    assert not list(tmp_path.iterdir())
