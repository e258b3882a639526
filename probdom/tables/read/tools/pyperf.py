"""The JSON that pyperf writes with ``-o``."""

from collections import ChainMap
from typing import Any

from probdom.tables.read.records import has_keys, listed
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools.runs import Tool, told_apart
from probdom.tables.roles import Roles

_TOOL = Tool("pyperf", "Run the benchmark again with -o FILE")
#: For each of pyperf's units, the objective's name and its unit.
_OBJECTIVES = {"second": ("time", "s"), "byte": ("memory", "bytes"), "integer": ("count", None)}


def read(document: Any) -> Sheet | None:
    """The values of each run, which are per loop already. Warm-ups and calibration runs hold no values."""
    if not any(_has_values(own) for own in listed(document, "benchmarks")):
        return None
    # A benchmark inherits the metadata of its file. A file with one benchmark has the name only there.
    benchmarks = [
        (ChainMap(own.get("metadata", {}), suite.get("metadata", {})), own["runs"])
        for suite in (document if isinstance(document, list) else [document])
        for own in suite["benchmarks"]
    ]
    names = [metadata.get("name", "benchmark") for metadata, _ in benchmarks]
    blocks, objectives = [], []
    for name, (metadata, runs) in zip(told_apart(names, names), benchmarks, strict=True):
        objective, unit = _OBJECTIVES[metadata.get("unit", "second")]
        if values := [value for run in runs for value in run.get("values", ())]:
            objectives.append(objective)
            labels = {"metadata.name": name} | ({f"{objective}_unit": unit} if unit else {})
            blocks.append(ChainMap({"benchmark": name, objective: values, **labels}))
    return _TOOL.sheet(blocks, Roles(by=["benchmark"], minimize=objectives[:1]))


def _has_values(benchmark: Any) -> bool:
    runs = benchmark.get("runs") if isinstance(benchmark, dict) else None
    return has_keys(runs, "values") or has_keys(runs, "warmups")
