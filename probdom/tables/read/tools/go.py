"""The output of ``go test -bench``."""

import re
from typing import Any, NamedTuple

from probdom.tables import limits
from probdom.tables.read.records import Block, has_keys
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools.runs import Tool
from probdom.tables.roles import Roles

_TOOL = Tool("go test", "Use -count 10")
_METRIC = r"([-+]?(?:[0-9][0-9.e+-]*|NaN|Inf))[ \t]+([^\s0-9]\S*)"
_RESULT = re.compile(rf"\s*([0-9]+)((?:[ \t]+{_METRIC})+)\s*")
_NAME = re.compile(r"(Benchmark[^\sa-z]\S*|Benchmark)(.*)")
_SETTING = re.compile(r"([a-z][\w-]*): +(.*\S)\s*")
_FAILURE = re.compile(r"--- (?:FAIL|SKIP): (Benchmark\S*)")
_PROCESSORS = re.compile("-[0-9]+$")


def read(text: str) -> Sheet | None:
    """Each result's ns/op, beside its other metrics and the settings above it, such as ``cpu: …``."""
    if "Benchmark" not in text or not (
        text.startswith("goos: ") or re.search(r"(?m)^(Benchmark\S*)?[ \t]+[0-9]+[ \t]+[0-9.]+ ns/op", text)
    ):
        return None
    results, failed = _results(text)
    ambiguous = len({(own.settings.get("pkg"), own.name) for own in results}) > len(
        {own.name for own in results}
    )
    bare = {name: _PROCESSORS.sub("", name) for name, _, _ in results}
    # With one processor Go adds no suffix, so that the 10 of size-10 is a part of the name. Either that
    # or a list of processor counts shows in names that differ only there, or that have no such ending.
    has_suffix = len(set(bare.values())) == len(bare) and all(name != own for name, own in bare.items())
    runs: list[Block] = []
    for name, metrics, settings in results:
        function, arguments = (
            bare[name].partition("/")[0],
            (bare[name] if has_suffix else name).partition("/")[2],
        )
        full = f"{settings.get('pkg', '')}.{name}" if ambiguous else name
        runs.append(
            Block({"benchmark": full, **metrics, "function": function, "arguments": arguments}, settings)
        )
    # A first run fails before its name has the number of processors.
    full_names = {own: name for name, own in bare.items() if has_suffix}
    failed = [full_names.get(name, name) for name in failed]
    # A benchmark is reported as failed whenever one below it is.
    failed = [name for name in failed if not any(other.startswith(f"{name}/") for other in failed)]
    main = "ns/op" if not results or "ns/op" in results[0].metrics else next(iter(results[0].metrics))
    return _TOOL.sheet(runs, Roles(by=["benchmark"], minimize=[main]), failed)


def read_events(document: Any) -> Sheet | None:
    """The same, as ``go test -json`` wraps it."""
    return (
        read("".join(event.get("Output", "") for event in document)) if has_keys(document, "Action") else None
    )


class _Result(NamedTuple):
    name: str
    metrics: dict[str, float]
    settings: dict[str, str]


def _results(text: str) -> tuple[list[_Result], list[str]]:
    """The runs that ended well, and the name of each other one."""
    name, settings, results, failed = "", dict[str, str](), [], []
    for line in text.split("\n"):
        # What a benchmark prints comes between its name and its result.
        if named := _NAME.match(line):
            name, line = named[1], named[2].strip()
        if failure := _FAILURE.search(line):
            failed.append(failure[1])
        elif not name or line.startswith("pkg: "):
            setting = _SETTING.fullmatch(line)
            settings = settings | {setting[1]: setting[2]} if setting else settings
            limits.check_shape(1, len(settings))
        elif (result := _RESULT.fullmatch(line)) and int(result[1]):
            metrics = {unit: float(value) for value, unit in re.findall(_METRIC, result[2])}
            results.append(_Result(name, metrics, settings))
        # One that is skipped after its first round reports 0 iterations.
        elif result or line.startswith("panic: "):
            failed.append(name)
        else:
            continue
        name = ""
    return results, failed
