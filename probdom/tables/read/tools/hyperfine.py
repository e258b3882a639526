"""``hyperfine --export-json``."""

from collections import ChainMap
from typing import Any

from probdom.tables.notes import Note
from probdom.tables.read.records import Record, has_keys, listed
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools.runs import Tool, told_apart
from probdom.tables.roles import Roles

_TOOL = Tool("hyperfine", "Use --runs 10 --export-json FILE")


def read(document: Any) -> Sheet | None:
    """The wall time of each run that ended with status 0, or with the status that all runs share."""
    results = listed(document, "results")
    if not any(has_keys(results, "command", key) for key in ("times", "mean", "measurements", "summary")):
        return None
    names = [result.get("name") or result["command"] for result in results]
    settings = [_parameters(result) for result in results]
    fuller = [
        " ".join([name, *(f"{k}={v}" for k, v in own.items())])
        for name, own in zip(names, settings, strict=True)
    ]
    outcomes = [_runs(result) for result in results]
    statuses = {str(status) for own in outcomes for status, _ in own}
    # Some commands, such as diff and grep, report their answer in the status.
    usual = statuses.pop() if len(statuses) == 1 and statuses != {"None"} else "0"
    runs, failed = [], []
    for name, own, parameters in zip(told_apart(names, fuller), outcomes, settings, strict=True):
        labels = {f"parameter_{key}": value for key, value in parameters.items()}
        for status, measured in own:
            if str(status) == usual:
                runs.append(ChainMap(labels, {"command": name, **measured, "time_unit": "s"}))
            else:
                failed.append(name)
    notes = [
        Note(f"Every run exited with status {usual}, so all were counted. Check that they did their work.")
    ]
    return _TOOL.sheet(runs, Roles(by=["command"], minimize=["time"]), failed, notes * (usual != "0"))


def _parameters(result: Record) -> Record:
    given = result.get("parameters") or {}
    return {k: v["value"] if isinstance(v, dict) else v for k, v in given.items()}


def _runs(result: Record) -> list[tuple[int | None, Record]]:
    """Each run's exit status, which is None after a signal, and what was measured."""
    if "measurements" not in result:
        times = result.get("times") or []
        statuses = result.get("exit_codes") or [0] * len(times)
        return [(status, {"time": time}) for status, time in zip(statuses, times, strict=True)]
    # From version 2 on, a run has several metrics.
    return [
        (
            run.get("exit_code", 0),
            {
                "time" if key == "time_wall_clock" else key: own["value"]
                for key, own in run.items()
                if isinstance(own, dict)
            },
        )
        for run in result["measurements"]
    ]
