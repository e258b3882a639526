import numpy as np
import pytest

import probdom
from probdom.app.run.neighbors import compare_with_neighbors
from probdom.app.run.replay import Display, make_replay
from probdom.app.run.scores import score
from probdom.app.run.solutions import front_details
from probdom.app.run.tables import fronts_table


@pytest.mark.parametrize("operator", ["empirical", "mean"])
def test_a_comparison_with_the_neighbor_counts_the_pairs_of_samples_in_each_objectives_direction(operator):
    def function(x, rng):
        return x + rng.normal(0, 0.1, x.shape)

    problem = probdom.Problem(lambda x, rng: function(x.repeat(2), rng), [0], [1], maximize=[False, True])
    run = probdom.optimize(problem, operator=operator, generations=3, population=6, n_samples=9, seed=1)
    for i, (j, chances, verdicts) in enumerate(zip(*compare_with_neighbors(run), strict=True)):
        a, b = run.samples[i], run.samples[j]
        assert i != j
        assert chances == pytest.approx([(a[0, :, None] < b[0]).mean(), (a[1, :, None] > b[1]).mean()])
        assert list(verdicts) == [
            probdom.preference(a[k], b[k], operator=operator, maximize=bool(k)) for k in (0, 1)
        ]


def test_typed_variables_show_their_real_values():
    variables = {
        "rate": probdom.Real(1e-4, 1, log=True),
        "agents": probdom.Integer(2, 10),
        "policy": probdom.Categorical(["fifo", "skills"]),
    }
    problem = probdom.Problem(lambda x, rng: rng.normal(x["agents"] * x["rate"]), variables=variables)
    run = probdom.search(problem, 200, seed=1)
    table, histories = run.to_frame(), {"search": run.history}
    rate, agents, policy = front_details(problem, 0, run.history[-1], run)["variables"]
    assert [one["values"] for one in (rate, agents, policy)] == [table[name].tolist() for name in variables]
    assert rate["shares"] == pytest.approx(1 + np.log10(table.rate) / 4, abs=1e-3)
    assert agents["shares"] == pytest.approx((table.agents - 2) / 8, abs=1e-3)
    assert set(fronts_table(problem, histories).policy) <= {"fifo", "skills"}
    (entry,) = make_replay(problem, histories, Display(), score(problem, histories)).frames["contenders"]
    labels = [float(entry["columns"]["label"][row]) for row in entry["fronts"][-1]]
    assert labels == pytest.approx(table.rate, rel=1e-3)


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_the_frames_hold_every_generation_and_name_their_traces(n_obj):
    problem = probdom.get_problem("UDTLZ2", n_obj=n_obj)
    histories = {
        name: probdom.optimize(problem, operator=name, generations=6, n_samples=4, seed=1).history
        for name in ("reduced", "mean")
    }
    replay = make_replay(problem, histories, Display(noise_free=True), score(problem, histories))
    names = [trace["name"] for trace in replay.front["data"]]
    for entry, history in zip(replay.frames["contenders"], histories.values(), strict=True):
        assert [names.count(name) for name in entry["traces"].values()] == [1, 1, 1]
        for shown, front in zip(entry["shown"], history, strict=True):
            truth = problem.nominal(front.x)
            expected = {"point": front.means, "low": front.low, "high": front.high, "truth": truth}
            for column, values in expected.items():
                stored = np.array(entry["columns"][column])[entry["fronts"][shown]]
                assert stored == pytest.approx(values, abs=1e-4)
