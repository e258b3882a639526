import threading

import probdom
from probdom.app.run.stages import count_lucky, luckier_generations
from probdom.app.run.stepped_run import SteppedRun
from probdom.optimizers.base import Settings
from probdom.optimizers.nsga2.breeding import replay_generation
from probdom.optimizers.registry import get_contender


def test_a_run_lets_go_of_its_caller_in_the_middle_of_a_step():
    entered, go_on = threading.Event(), threading.Event()

    def function(x, rng):
        entered.set()
        assert go_on.wait(60)
        return [x[0], -x[0]]

    problem = probdom.Problem(function, [0], [1])
    run = SteppedRun(get_contender("mean").start(problem, Settings(n_samples=1), 1))
    run.step_toward(3, patience=0)
    assert entered.wait(60)
    run.step_toward(3, patience=0.01)
    assert not run.history
    go_on.set()
    while run.is_short_of(3):
        run.step_toward(3, patience=1)
    assert len(run.snapshots[3].run.history) == len(run.history) == 3


def test_the_search_for_luck_ends_on_the_luckiest_generation():
    problem, settings = probdom.get_problem("UZDT1", noise=3), Settings(generations=12, n_samples=9)
    batches = luckier_generations(get_contender("mean").start(problem, settings, 1), batch_seconds=0)
    found = [generation for batch in batches for generation in batch]
    lucky = [count_lucky(replay_generation(problem, "mean", settings, 1, n)) for n in range(1, 13)]
    assert 0 < max(lucky) < 7
    assert found[-1] == 1 + lucky.index(max(lucky))
