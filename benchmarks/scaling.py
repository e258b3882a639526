"""What ten times the samples, the population or the generations costs."""

import math
from collections.abc import Iterator
from functools import partial

import probdom
from benchmarks.measuring import Row, in_turns, peak_bytes, ratio

COLUMNS = ("operator", "ten times the", "time", "memory", "by the order of growth")
_BASE = {"n_samples": 100, "population": 25, "generations": 400}
_PREDICTED = {"n_samples": 10 * math.log(1000) / math.log(100), "population": 100, "generations": 10}


def rows() -> Iterator[Row]:
    for operator in ("reduced", "empirical"):
        for key, predicted in _PREDICTED.items():
            settings = _BASE if key == "generations" else _BASE | {"generations": 50}
            small = partial(probdom.optimize, "UZDT1", operator=operator, seed=1, **settings)
            large = partial(small, **{key: 10 * settings[key]})
            time, memory = ratio(*in_turns(large, small, rounds=3)), peak_bytes(large) / peak_bytes(small)
            yield operator, key.removeprefix("n_"), f"{time:.1f}×", f"{memory:.1f}×", f"{predicted:.0f}×"
