"""Staff a call center for low cost and short waits, with an integer, a categorical and a log-scaled variable.

Run it, or open it in the dashboard: probdom --problem examples/call_center.py
"""

import heapq
from typing import Any

import numpy as np

import probdom

SHIFT = 240  # minutes
CALLS_PER_MINUTE = 1.1
# Four calls in five are quick questions, and the others are long cases.
LONG_SHARE, QUICK_MINUTES, LONG_MINUTES = 0.2, 3.0, 15.0
WAGE, CALLBACK_COST, MENU_COST = 120.0, 4.0, 30.0  # for an agent's shift, a callback, and the phone menu


def shift(v: dict[str, Any], rng: np.random.Generator) -> list[float]:
    """One shift's cost, and the mean minutes that a caller spends on hold.

    With the routing "quick first", a phone menu finds the quick questions, and they jump the queue.
    A caller who has held for ``callback after`` seconds hangs up, and is called back by a paid service.
    """
    arrivals = np.sort(rng.uniform(0, SHIFT, rng.poisson(CALLS_PER_MINUTE * SHIFT)))
    is_long = rng.random(len(arrivals)) < LONG_SHARE
    durations = rng.exponential(np.where(is_long, LONG_MINUTES, QUICK_MINUTES))
    has_menu, patience = v["routing"] == "quick first", v["callback after"] / 60

    free_at = [0.0] * v["agents"]
    queue: list[tuple[bool, int]] = []
    holds = np.zeros(len(arrivals))
    arrived = 0
    while arrived < len(arrivals) or queue:
        now = free_at[0] if queue else max(free_at[0], arrivals[arrived])
        while arrived < len(arrivals) and arrivals[arrived] <= now:
            heapq.heappush(queue, (has_menu and is_long[arrived], arrived))
            arrived += 1
        _, call = heapq.heappop(queue)
        now = max(now, arrivals[call])
        holds[call] = min(now - arrivals[call], patience)
        if holds[call] < patience:
            heapq.heapreplace(free_at, now + durations[call])

    cost = WAGE * v["agents"] + CALLBACK_COST * np.count_nonzero(holds == patience) + MENU_COST * has_menu
    return [cost, holds.mean()]


call_center = probdom.Problem(
    shift,
    variables={
        "agents": probdom.Integer(4, 12),
        "routing": probdom.Categorical(["first come", "quick first"]),
        "callback after": probdom.Real(30, 3600, log=True),
    },
    objective_names=["cost", "minutes on hold"],
)

if __name__ == "__main__":
    run = probdom.search(call_center, budget=300, size=8, seed=1)
    print(run.to_frame().round(2).to_string(index=False))
