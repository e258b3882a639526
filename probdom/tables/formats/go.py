"""The output of ``go test -bench``."""

import re
from typing import Any

from probdom.tables.design import Design
from probdom.tables.formats.records import has_keys
from probdom.tables.formats.runs import Tool
from probdom.tables.sheet import Sheet

_TOOL = Tool("go test", "Use -count 10")
_METRIC = r"([-+]?[0-9][0-9.e+-]*)[ \t]+([^\s0-9]\S*)"
_RESULT = re.compile(rf"\s*[0-9]+((?:[ \t]+{_METRIC})+)\s*")
_NAME = re.compile(r"(Benchmark[^\sa-z]\S*|Benchmark)(.*)")
_FAILURE = re.compile(r"--- (?:FAIL|SKIP): (Benchmark\S*)")


def read(text: str) -> Sheet | None:
    """Each result's ns/op, beside its other metrics."""
    if "Benchmark" not in text or not (
        text.startswith("goos: ") or re.search(r"(?m)^(Benchmark\S*)?[ \t]+[0-9]+[ \t]+[0-9.]+ ns/op", text)
    ):
        return None
    package, name, results = "", "", []
    for line in text.split("\n"):
        if line.startswith("pkg: "):
            package = line.removeprefix("pkg: ").strip()
        # What a benchmark prints comes between its name and its result.
        if named := _NAME.match(line):
            name, line = named[1], named[2]
        if name and (result := _RESULT.fullmatch(line)):
            results.append((package, name, {unit: float(n) for n, unit in re.findall(_METRIC, result[1])}))
            name = ""
    ambiguous = len({(package, name) for package, name, _ in results}) > len({name for _, name, _ in results})
    runs = []
    for package, name, metrics in results:
        function, _, arguments = re.sub("-[0-9]+$", "", name).partition("/")
        full = f"{package}.{name}" if ambiguous else name
        runs.append({"benchmark": full, **metrics, "function": function, "arguments": arguments})
    # A first run fails before its name has the number of processors.
    full_names = {re.sub("-[0-9]+$", "", name): name for _, name, _ in results}
    failed = [full_names.get(name, name) for name in _FAILURE.findall(text)]
    # A benchmark is reported as failed whenever one below it is.
    failed = [name for name in failed if not any(other.startswith(f"{name}/") for other in failed)]
    main = "ns/op" if not results or "ns/op" in results[0][2] else next(iter(results[0][2]))
    return _TOOL.sheet(runs, Design(by=["benchmark"], minimize=[main]), failed)


def read_events(document: Any) -> Sheet | None:
    """The same, as ``go test -json`` wraps it."""
    return (
        read("".join(event.get("Output", "") for event in document)) if has_keys(document, "Action") else None
    )
