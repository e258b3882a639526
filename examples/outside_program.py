"""Tune a program that is not a Python function, with results that arrive in any order.

When should a shop reorder, and how much, to keep both its costs and its lost sales low?
stock_simulator.py stands for any program that takes a case on its command line and prints its results.
"""

import json
import subprocess
import sys
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path

import pandas as pd

import probdom

SIMULATOR = [sys.executable, "-S", str(Path(__file__).with_name("stock_simulator.py"))]
WORKERS = 4


def simulate(number: int, level: int, size: int) -> pd.DataFrame:
    """One run of the program: the cost per day, and the percentage of demand that was lost."""
    # A design that is wanted twice needs new noise each time, so the evaluation's number is the seed.
    command = [*SIMULATOR, str(level), str(size), str(number)]
    results = json.loads(subprocess.run(command, capture_output=True, check=True, timeout=60).stdout)
    return pd.DataFrame([results], index=[number])


searcher = probdom.Search(
    variables={"level": probdom.Integer(0, 150), "size": probdom.Integer(10, 200)},
    objective_names=["cost", "lost"],
    budget=120,
    size=5,
    seed=1,
)
with ThreadPoolExecutor(WORKERS) as pool:
    running = set()
    while not searcher.done:
        designs = searcher.ask_frame(WORKERS - len(running))
        running |= {pool.submit(simulate, *design) for design in designs.itertuples()}
        finished, running = wait(running, return_when=FIRST_COMPLETED)
        searcher.tell_frame(pd.concat(job.result() for job in finished))

for level, size, cost, lost in searcher.result().to_frame().itertuples(index=False):
    print(f"reorder {size:3} at a stock of {level:3}: {cost:5.2f} a day, {lost:4.1f}% of sales lost")
