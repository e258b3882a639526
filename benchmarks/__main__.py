"""Run the named parts, or all, and print Markdown tables."""

import argparse
import platform
from importlib.metadata import version

import joblib

from benchmarks import (
    accuracy,
    browser,
    budgets,
    chance,
    claims,
    library,
    quality,
    replay,
    scaling,
    search,
    small,
    stopping,
    study,
    tables,
    visits,
)

PARTS = {
    "library": library,
    "scaling": scaling,
    "quality": quality,
    "search": search,
    "small": small,
    "budgets": budgets,
    "chance": chance,
    "study": study,
    "accuracy": accuracy,
    "browser": browser,
    "replay": replay,
    "stopping": stopping,
    "visits": visits,
    "tables": tables,
    "claims": claims,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown part {min(unknown)}")
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pymoo", "streamlit"))
    print(f"{joblib.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {versions}")
    for name in parts:
        print(f"\n## {name}\n")
        columns = PARTS[name].COLUMNS
        print(markdown_row(columns), markdown_row(("---",) * len(columns)), sep="\n")
        for row in PARTS[name].rows():
            print(markdown_row(row), flush=True)


def markdown_row(cells: tuple[str, ...]) -> str:
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    main()
