"""``pytest --benchmark-json``."""

from collections import ChainMap
from typing import Any

from probdom.tables.read.records import has_keys, listed
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools.runs import Tool, told_apart
from probdom.tables.roles import Roles

_TOOL = Tool("pytest-benchmark", "Use --benchmark-json FILE, or add --benchmark-save-data")


def read(document: Any) -> Sheet | None:
    """The time of one call in each round. The plugin itself leaves out a benchmark that raised."""
    if not has_keys(benchmarks := listed(document, "benchmarks"), "name", "stats"):
        return None
    short = [own["name"] for own in benchmarks]
    names = told_apart(short, [own.get("fullname", own["name"]) for own in benchmarks])
    runs, failed = [], []
    for name, own in zip(names, benchmarks, strict=True):
        labels = {
            "function": own["name"].partition("[")[0],
            "arguments": own.get("param"),
            "group": own.get("group"),
        }
        if own.get("has_error"):
            failed.append(name)
        elif times := own["stats"].get("data"):
            runs.append(ChainMap({"benchmark": name, "time": times, "time_unit": "s", **labels}))
    return _TOOL.sheet(runs, Roles(by=["benchmark"], minimize=["time"]), failed)
