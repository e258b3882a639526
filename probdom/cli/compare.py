"""``probdom compare``: rank the alternatives in a table."""

import argparse
import itertools
import json
import math
import sys
import unicodedata
from typing import Any

import pandas as pd

from probdom.app.shared.tables import number
from probdom.tables.frames import read_bytes
from probdom.tables.interpret.columns import guess_by
from probdom.tables.interpret.dataset import gather
from probdom.tables.rank.estimates import Comparison
from probdom.tables.rank.ranking import Ranking
from probdom.tables.rank.report import Report, roughly
from probdom.tables.read.files import sheet_of_bytes
from probdom.tables.roles import Roles
from probdom.text import counted, one_line

_MOST_GROUPS_SHOWN, _MOST_PAIRS_BY_GROUP = 30, 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags of this command."""
    meaning = "CSV, TSV, XLSX, JSON, or a benchmarking tool's results; - for standard input"
    parser.add_argument("file", metavar="FILE", help=meaning)
    repeated: dict[str, Any] = {"action": "append", "metavar": "COLUMN"}
    meaning = (
        "the column that names the alternatives; without it, each numeric column is one; may be repeated"
    )
    parser.add_argument("--by", default=[], help=meaning, **repeated)
    meaning = "compare only inside each group, such as a patient or a data set; may be repeated"
    parser.add_argument("--within", help=meaning, **repeated)
    meaning = "keep only such rows; may be repeated"
    parser.add_argument(
        "--where", action="append", default=[], type=_condition, metavar="COLUMN=VALUE", help=meaning
    )
    columns: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "COLUMN", "default": []}
    parser.add_argument("--minimize", help="where smaller is better (default: all measurements)", **columns)
    parser.add_argument("--maximize", help="where larger is better", **columns)
    parser.add_argument("--operator", default="empirical", metavar="NAME", help="default: empirical")
    parser.add_argument("--threshold", type=float, default=0.7, metavar="G", help="default: 0.7")
    parser.add_argument("--json", action="store_true", help="print the ranks and every pair as JSON")
    reading = parser.add_argument_group("where the file leaves it open")
    reading.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether the table has a header row"
    )
    reading.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    reading.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    reading.add_argument("--sheet", metavar="NAME", help="of a workbook (default: the first with a table)")


def run(arguments: argparse.Namespace) -> int:
    """Print the result. What was chosen, skipped or guessed goes to standard error."""
    data = read_bytes(sys.stdin.buffer if arguments.file == "-" else arguments.file)
    design = Roles(*(getattr(arguments, field) for field in Roles._fields))
    options = {key: getattr(arguments, key) for key in ("header", "decimal", "encoding", "sheet")}
    measurements = gather(sheet_of_bytes(data, columns=[*design.labeling, *design.named], **options), design)
    findings = Report(Ranking(measurements, arguments.operator, arguments.threshold))
    notes = findings.notes() + (findings.cautions() + findings.details() if arguments.json else [])
    if not measurements.design.by and (likely := guess_by(measurements.sheet)) not in [
        None,
        *measurements.design.labeling,
    ]:
        notes.append(f"Each column was taken as an alternative. If {likely!r} names them, say so with --by.")
    for note in notes:
        print(one_line(note), file=sys.stderr)
    print(_as_json(findings.ranking) if arguments.json else _as_text(findings))
    return 0


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not (column and equals):
        raise argparse.ArgumentTypeError(f"write COLUMN=VALUE, not {text!r}")
    return column, value.strip()


def _as_json(ranking: Ranking) -> str:
    alternatives = [
        {"name": name, "n": len(rows), "rank": int(rank)}
        for name, rows, rank in zip(ranking.names, ranking.measurements.rows, ranking.ranks, strict=True)
    ]
    tables = {"pairs": ranking.pairs()} | ({"groups": ranking.groups_table()} if ranking.groups else {})
    records = {
        key: own.astype(object).where(own.notna(), None).to_dict("records") for key, own in tables.items()
    }
    return json.dumps({"alternatives": alternatives, **records})


def _as_text(findings: Report) -> str:
    ranking, found = findings.ranking, findings.measurements
    means = [
        f"mean {name} ({f'{unit}, ' * bool(unit)}{'larger' if up else 'smaller'} is better)"
        for name, unit, up in zip(found.objectives, found.units, found.maximize, strict=True)
    ]
    table = ranking.table().to_numpy(object)
    rows = [
        [ranking.names[i], *map(str, table[i, :2]), *(number(mean, ".6g") for mean in table[i, 2:])]
        for i in ranking.ranks.argsort(kind="stable")
    ]
    parts = [
        "\n".join(map(one_line, [findings.conclusion(), *findings.cautions()])),
        _aligned(["alternative", "rank", "n", *means], rows, 1),
    ]
    if not ranking.has_few_pairs:
        best = one_line(ranking.names[ranking.order[0]])
        parts.append(f"Each against the best, {best}. --json has every pair.")
    if pairs := ranking.main_pairs():
        parts += [_pairs(findings, pairs), *([_groups(ranking, pairs)] if ranking.groups else [])]
    return "\n\n".join(filter(None, [*parts, "\n".join(map(one_line, findings.details()))]))


def _pairs(findings: Report, pairs: list[Comparison]) -> str:
    ranking, rows = findings.ranking, []
    for pair in pairs:
        p, more = ranking.probabilities(pair.objective)[pair.a, pair.b], pair.shortfall(ranking.threshold)
        rows.append(
            [
                *(ranking.names[i] for i in (pair.a, pair.b)),
                str(ranking.measurements.objectives[pair.objective]),
                _probability(p),
                _interval(pair),
                "" if not more else "too near γ" if math.isinf(more) else f"{roughly(more):,}",
            ]
        )
    header = ["A", "B", "objective", "Pr(A > B)", "95% interval", f"more {findings.noun}s needed"]
    width = len(header) - (not any(row[-1] for row in rows))
    return _aligned(header[:width], [row[:width] for row in rows], 3)


def _groups(ranking: Ranking, pairs: list[Comparison]) -> str:
    """Pr(A > B) in each group: of the only pair, or of the next few alternatives against the best."""
    names, objectives, (best, *others) = ranking.names, ranking.measurements.objectives, ranking.order
    title = f"Pr({names[pairs[0].a]} > {names[pairs[0].b]})"
    if len(others) > 1:
        pairs = [ranking.pair(i, best, k) for i in others for k in range(len(objectives))]
        title = f"Pr(A > {names[best]})"
    shown = pairs[:_MOST_PAIRS_BY_GROUP]
    table = pd.concat([ranking.by_group(pair).prob_greater for pair in shown], axis=1).sort_index()
    header = [
        ", ".join([names[p.a]] * (len(others) > 1) + [str(objectives[p.objective])] * (len(objectives) > 1))
        or "Pr"
        for p in shown
    ]
    rows = [
        [ranking.group_names[g], *map(_probability, own)]
        for g, *own in table.head(_MOST_GROUPS_SHOWN).itertuples()
    ]
    if len(shown) == 1 and ranking.groups[0].sizes.max() > 1:
        header.append("95% interval for this group")
        for row, group in zip(rows, table.index, strict=False):
            row.append(_interval(ranking.pair(*shown[0][:3], group)))
    within = " ".join(map(str, ranking.measurements.design.within or ()))
    lines = [one_line(f"{title} in each group:"), _aligned([within, *header], rows, 1)]
    if len(rows) < len(table) or len(shown) < len(pairs):
        lines.append(f"--json has all {counted(len(table), 'group')}, for each alternative.")
    return "\n".join(lines)


def _interval(pair: Comparison) -> str:
    return "{:.3f} to {:.3f}".format(*pair.interval)


def _probability(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.3f}"


def _aligned(header: list[str], rows: list[list[str]], n_text_columns: int) -> str:
    cells = [[one_line(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(place: int, cell: str) -> str:
        room = " " * (widths[place] - _width(cell))
        return cell + room if place < n_text_columns else room + cell

    return "\n".join("  ".join(itertools.starmap(padded, enumerate(row))).rstrip() for row in cells)


def _width(text: str) -> int:
    """In a terminal, a Chinese character takes two places and a combining accent none."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") - bool(unicodedata.combining(c)) for c in text)
