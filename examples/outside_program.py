"""Tune a program that is not a Python function, with ask and tell.

When should a shop reorder, and how much, to keep both its costs and its lost sales low?
stock_simulator.py stands for any program that takes a case on its command line and prints its results.
"""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import probdom

SIMULATOR = [sys.executable, "-S", str(Path(__file__).with_name("stock_simulator.py"))]


def simulate(design: list[float], seed: int) -> list[float]:
    """One run of the program: the cost per day, and the percentage of demand that was lost."""
    command = [*SIMULATOR, *map(str, design), str(seed)]
    results = json.loads(subprocess.run(command, capture_output=True, check=True, timeout=60).stdout)
    return [results["cost"], results["lost"]]


searcher = probdom.Search(lower=[0, 10], upper=[150, 200], budget=240, size=5, seed=1)
rng = np.random.default_rng(1)
with ThreadPoolExecutor(4) as pool:
    while not searcher.done:
        x = searcher.ask()
        # A design that is wanted twice appears twice, and each row needs noise of its own.
        seeds = rng.integers(2**31, size=len(x))
        searcher.tell(list(pool.map(simulate, x.tolist(), seeds)))

run = searcher.result()
for (level, size), (cost, lost) in zip(run.x, run.means, strict=True):
    print(f"reorder {size:3.0f} at a stock of {level:3.0f}: {cost:5.2f} a day, {lost:4.1f}% of sales lost")
