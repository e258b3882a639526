import time

import pandas as pd
import pytest

from probdom import Problem, run_study
from probdom.optimizers.base import Settings
from probdom.studies import background
from probdom.studies.background import StudyQueue
from probdom.studies.spec import SWEEPS, StudySpec
from tests.processes import wait_until

TINY = Settings(generations=1, population=2, n_samples=1)
SHORT = StudySpec(("UZDT1",), ("mean",), 2, TINY)


def sleepy(seconds):
    return Problem(lambda x, rng: time.sleep(seconds) or [x[0], rng.normal()], [0], [1], name="sleepy")


def test_a_study_is_found_by_its_design_and_carries_on_to_the_same_numbers():
    queue, spec = StudyQueue(n_jobs=1), StudySpec((sleepy(0.01),), ("mean",), 12, TINY)
    job = queue.start("tab", spec)
    queue.leave("tab")
    wait_until(lambda: job.n_done >= 2)
    assert queue.watch("reloaded", spec._replace()) is job
    assert queue.watch("reloaded", SHORT) is job
    assert queue.watch("another", SHORT) is None
    job.stop()
    wait_until(lambda: job.stage == "waiting")
    assert len(job.studies()[0].finals) == job.n_done < 12
    assert queue.start("reloaded", spec) is job
    wait_until(lambda: not job.active)
    alone = run_study([sleepy(0)], ["mean"], seeds=12, n_jobs=1, **TINY._asdict())
    pd.testing.assert_frame_equal(job.studies()[0].curves, alone.curves)
    assert job.studies()[0].finals.epsilon.tolist() == alone.finals.epsilon.tolist()


@pytest.mark.slow
def test_an_unwatched_study_gives_way_and_ends_in_the_middle_of_a_run(tmp_path):
    def endless(x, rng):
        (tmp_path / "began").touch()
        time.sleep(600)

    queue = StudyQueue(unwatched_seconds=1, n_jobs=2)
    job = queue.start("tab", StudySpec((Problem(endless, [0], [1]),), ("mean",), 2, TINY))
    wait_until((tmp_path / "began").exists)
    later = queue.start("another", SHORT)
    time.sleep(1.3)
    assert (job.active, later.stage) == (True, "waiting")
    queue.leave("tab")
    wait_until(lambda: later.stage == "ended")
    wait_until(lambda: not job.active)
    assert (job.stopped, job.n_done) == ("Stopped after 1 s with nobody watching", 0)
    assert len(later.studies()[0].finals) == 2


def test_only_so_many_finished_studies_are_kept(monkeypatch):
    monkeypatch.setattr(background, "_MAX_KEPT", 2)
    queue, specs = StudyQueue(n_jobs=1), [SHORT._replace(first_seed=seed) for seed in range(5)]
    for spec in specs:
        job = queue.start("stays" if spec.first_seed == 0 else "tab", spec)
        wait_until(lambda job=job: not job.active)
    assert [bool(queue.watch(object(), spec)) for spec in specs] == [True, False, True, True, True]


def test_a_designs_size_is_what_its_runs_spend():
    sweep = SWEEPS["samples"]._replace(values=(20, 50))
    spec = StudySpec(("UZDT1", "Deb2009"), ("mean",), 2, Settings(generations=2, population=4), sweep=sweep)
    job = StudyQueue(n_jobs=1).start("tab", spec)
    wait_until(lambda: not job.active)
    finals = pd.concat(study.finals for study in job.studies().values())
    assert spec.size()[:2] == (len(finals), finals.evaluations.sum())
    with pytest.raises(ValueError, match="none of mean depends on Budget"):
        spec._replace(sweep=SWEEPS["budget"]).plans()
