"""Telling one function from another, when a journal or a study is carried on."""

import functools
import shutil
import subprocess
import threading
import warnings
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from probdom import Problem, run_study, search
from probdom.problems.identity import doubt_about_function, function_digests
from tests.processes import ROOT, python


def shifted(x, rng, offset):
    return x[0] + offset


@dataclass
class Model:
    offset: object

    def __call__(self, x, rng):
        return x[0] + self.offset

    def method(self, x, rng):
        return x[0] - self.offset


class Slotted:
    __slots__ = ("offset",)
    __init__, __call__ = Model.__init__, Model.__call__


def closure(offset):
    return lambda x, rng: x[0] + offset


def from_text(text):
    exec(text, scope := {})
    return scope["f"]


KINDS = {
    "partial": lambda k: partial(shifted, offset=k),
    "positional partial": lambda k: partial(lambda offset, x, rng: offset, k),
    "object": Model,
    "slots": Slotted,
    "method": lambda k: Model(k).method,
    "class attribute": lambda k: type("Fixed", (), {"offset": k, "__call__": Model.__call__})(),
    "closure": closure,
    "default": lambda k: lambda x, rng, offset=k: offset,
    "decorated": lambda k: functools.lru_cache(closure(k)),
    "code without a file": lambda k: from_text(f"def f(x, rng): return [y + {k} for y in x]"),
    "global": lambda k: from_text(f"K = {k}\ndef f(x, rng): return K"),
    "helper": lambda k: from_text(f"def g(): return {k} + g()\ndef f(x, rng): return g()"),
    "array": lambda k: closure(np.arange(5000) * (np.arange(5000) != 2500 + k)),
    "nested": lambda k: closure({"a": [{"b": {(1, 2): {k, "c"}}}]}),
    "table": lambda k: closure(pd.DataFrame({"a": ["x", str(k)]})),
    "ufunc": lambda k: closure(np.sin if k else np.cos),
    "distribution": lambda k: closure(stats.gumbel_r(k)),
}


def problem_of(function):
    return Problem(function, [0], [1], name="same")


@pytest.mark.parametrize("kind", KINDS)
def test_a_function_is_known_again_and_another_is_not(kind):
    stored = function_digests(problem_of(KINDS[kind](0)))
    assert doubt_about_function(problem_of(KINDS[kind](0)), stored) is None
    assert "has changed" in doubt_about_function(problem_of(KINDS[kind](1000)), stored)


@pytest.mark.slow
def test_another_process_gets_the_same_digests():
    script = "from tests.problems.test_identity import *; print(digests_of_all_kinds())"
    with python("-c", script, stdout=subprocess.PIPE, text=True) as process:
        assert process.communicate(timeout=120)[0].strip() == str(digests_of_all_kinds())


def digests_of_all_kinds():
    return [function_digests(problem_of(make(0))) for make in KINDS.values()]


def test_comments_and_layout_do_not_count():
    stored = function_digests(problem_of(from_text("def f(x, rng): return x + 1")))
    tidied = from_text("\n\ndef f(x, rng):\n    # Add one.\n    return (x + 1)")
    assert doubt_about_function(problem_of(tidied), stored) is None


def test_what_cannot_be_compared_is_said():
    problem = problem_of(Model(threading.Lock()))
    assert "cannot be identified, because offset" in doubt_about_function(problem, function_digests(problem))
    stored = function_digests(problem := problem_of(shifted)) | {"python": "3.2"}
    assert "cannot be identified" in doubt_about_function(problem, stored)


@pytest.mark.usefixtures("quick_search")
def test_a_journal_warns_of_another_partial_but_not_of_a_counter(tmp_path):
    calls = []

    def counting(x, rng, offset):
        calls.append(x)
        return x[0] + offset

    def carry_on(offset):
        return search(problem_of(partial(counting, offset=offset)), 50, checkpoint=tmp_path / "journal")

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        carry_on(0)
        carry_on(0)
    with pytest.warns(UserWarning, match="has changed, in offset"):
        carry_on(1000)


@pytest.mark.usefixtures("quick_search")
def test_a_journal_of_format_1_cannot_identify_an_object(tmp_path):
    path = shutil.copy(ROOT / "tests" / "stored" / "journal-format-1.jsonl", tmp_path / "journal")
    problem = Problem(partial(lambda k, x, rng: x * k, 1), [0, 0], [1, 1], name="counted")
    with pytest.warns(UserWarning, match="cannot be identified"):
        search(problem, 100, checkpoint=path)


def test_a_study_warns_of_another_partial(tmp_path):
    def carry_on(offset):
        problem = problem_of(partial(shifted, offset=offset))
        return run_study([problem], ["mean"], seeds=1, generations=0, n_samples=1, n_jobs=1, out=tmp_path)

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        carry_on(0)
        carry_on(0)
    with pytest.warns(UserWarning, match="has changed, in offset"):
        carry_on(1000)
