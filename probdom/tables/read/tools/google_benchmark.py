"""Google Benchmark's ``--benchmark_format=json``."""

import re
from collections import ChainMap
from typing import Any

from probdom.tables.notes import routine
from probdom.tables.read.records import Record, has_keys, listed
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools.runs import Tool
from probdom.tables.roles import Roles
from probdom.text import counted

_TOOL = Tool("Google Benchmark", "Use --benchmark_repetitions=10, without --benchmark_report_aggregates_only")
_BOOKKEEPING = re.compile(r".*_index|repetitions|threads|iterations")


def read(document: Any) -> Sheet | None:
    """The real time of each repetition, beside its CPU time and counters."""
    benchmarks = listed(document, "benchmarks")
    if not any(has_keys(benchmarks, "name", key) for key in ("real_time", "run_type", "error_occurred")):
        return None
    single = [own for own in benchmarks if not _is_aggregate(own)]
    runs, failed = [], []
    for own in single:
        if own.get("error_occurred") or own.get("skipped"):
            failed.append(own["name"])
            continue
        function, _, arguments = own["name"].partition("/")
        measured = {k: v for k, v in own.items() if type(v) in (int, float) and not _BOOKKEEPING.fullmatch(k)}
        labels = {"time_unit": own.get("time_unit", "ns"), "function": function, "arguments": arguments}
        runs.append(ChainMap({"benchmark": own["name"], "real_time": own["real_time"], **measured, **labels}))
    left_out = len(benchmarks) - len(single)
    # With aggregates alone, that is what is wrong, whatever else failed.
    failed = failed if runs or not left_out else []
    notes = [routine(f"Left out {counted(left_out, 'row')} marked as aggregates.")]
    return _TOOL.sheet(runs, Roles(by=["benchmark"], minimize=["real_time"]), failed, notes * bool(left_out))


def _is_aggregate(run: Record) -> bool:
    if "run_type" in run:
        return bool(run["run_type"] == "aggregate")
    # Before version 1.5, only the name tells.
    return bool(re.search("_(mean|median|stddev|BigO|RMS)$", run["name"]))
