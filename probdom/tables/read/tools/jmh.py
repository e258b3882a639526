"""JMH's ``-rf json``."""

from collections import ChainMap
from typing import Any

from probdom.tables.names import folded
from probdom.tables.notes import Note
from probdom.tables.read.records import Record, has_keys
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools.runs import Tool
from probdom.tables.roles import Roles

_TOOL = Tool("JMH", "Use -i 10 -rf json, without -Djmh.json.rawData=false")


def read(document: Any) -> Sheet | None:
    """The score of each iteration: a throughput or a time. Of several modes, the first is used."""
    if not has_keys(document, "benchmark", "primaryMetric"):
        return None
    modes = list(dict.fromkeys(folded(own["mode"]) for own in document))
    by_threads = len({own.get("threads") for own in document}) > 1
    runs, failed = [], []
    for own in document:
        settings = {**(own.get("params") or {}), **({"threads": own["threads"]} if by_threads else {})}
        arguments = " ".join(f"{key}={value}" for key, value in settings.items())
        name, metric = f"{own['benchmark']} {arguments}".strip(), own["primaryMetric"]
        column = _column(mode := folded(own["mode"]))
        labels = {f"{column}_unit": metric["scoreUnit"], "mode": mode, "function": own["benchmark"]}
        scores = _scores(metric)
        failed += [name] * scores.count("NaN")
        if kept := [score for score in scores if score != "NaN"]:
            runs.append(ChainMap({"benchmark": name, column: kept, **labels, "arguments": arguments}))
    text = f"Of the modes {', '.join(modes)}, only one can be ranked at a time."
    notes = [Note(text, "To choose another", {"where": [("mode", modes[-1])]})] * (len(modes) > 1)
    where, columns = [("mode", modes[0])] * (len(modes) > 1), set(map(_column, modes))
    roles = Roles(["benchmark"], list(columns & {"time"}), list(columns & {"throughput"}), where=where)
    return _TOOL.sheet(runs, roles, failed, notes)


def _column(mode: str) -> str:
    return "throughput" if mode == "thrpt" else "time"


def _scores(metric: Record) -> list[float | str]:
    if "rawDataHistogram" not in metric:
        return [score for fork in metric.get("rawData", ()) for score in fork]
    # The samples of one iteration have lost their order and are not independent, so its mean stands for them.
    iterations = [counts for fork in metric["rawDataHistogram"] for counts in fork if counts]
    return [sum(value * n for value, n in counts) / sum(n for _, n in counts) for counts in iterations]
