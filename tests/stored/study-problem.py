"""The problem of the stored studies. Python 3.11, 3.12 and 3.13 each spell its f-strings in their own way."""

import probdom

SPEC = {"name": "ramp", "noise": 0.1}
LABEL = f"{SPEC['name']:'^9} at {SPEC['noise']!r:>{5}}, {'loud' if SPEC['noise'] > 1 else 'faint'}"


def ramp(x, rng):
    return [x[0], 1 - x[0] + rng.normal(0, SPEC["noise"])]


problem = probdom.Problem(ramp, [0], [1], name=f"{SPEC['name']}")
