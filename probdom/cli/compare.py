"""``probdom compare``: rank the alternatives in a table."""

import argparse
import itertools
import json
import math
import shlex
import sys
import unicodedata
from typing import Any

import pandas as pd

from probdom.errors import InputError
from probdom.tables.interpret.readings import Interpretation
from probdom.tables.notes import Note, Options, TableError
from probdom.tables.rank.conclusion import beaten_by
from probdom.tables.rank.doubts import OtherResults
from probdom.tables.rank.estimates import PairEstimate
from probdom.tables.rank.ranking import Ranking
from probdom.tables.rank.report import Report
from probdom.tables.rank.sentences import pair_outcome
from probdom.tables.read.files import read_bytes, sheet_of_bytes
from probdom.tables.roles import Roles
from probdom.text import counted, one_line

DOUBTED = 2
_MOST_GROUPS_SHOWN, _MOST_PAIRS_BY_GROUP = 30, 4
#: What stands for the value of a flag that the user must fill in.
_PLACEHOLDERS = {"decimal": "MARK", "encoding": "NAME", "sheet": "NAME", "order": "LOW … HIGH"}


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
    meaning = "a column that plays no part, so that no doubt is raised about it; may be repeated"
    parser.add_argument("--ignore", default=[], help=meaning, **repeated)
    meaning = "the categories of an objective that holds words, from lowest to highest"
    parser.add_argument("--order", nargs="+", default=[], metavar="CATEGORY", help=meaning)
    parser.add_argument("--operator", default="empirical", metavar="NAME", help="default: empirical")
    parser.add_argument("--threshold", type=float, default=0.7, metavar="G", help="default: 0.7")
    parser.add_argument("--json", action="store_true", help="print the ranks and every pair as JSON")
    meaning = "exit with status 2 if another plausible reading of the table gives another result"
    parser.add_argument("--strict", action="store_true", help=meaning)
    parser.add_argument("--verbose", action="store_true", help="print the routine notes in full")
    reading = parser.add_argument_group("where the file leaves it open")
    reading.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether the table has a header row"
    )
    reading.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    reading.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    reading.add_argument("--sheet", metavar="NAME", help="of a workbook (default: the first with a table)")


def run(arguments: argparse.Namespace) -> int:
    """Print the result. What was skipped, converted or guessed goes to standard error."""
    try:
        report = _report(arguments)
    except TableError as error:
        raise InputError(error.worded(in_flags)) from None
    notes = _worded(report.notes(), arguments.verbose)
    if arguments.json:
        doubts = report.headline(in_flags) if report.doubts else []
        _remark([report.reading(), *doubts, *notes, *report.cautions(), *report.details()])
        print(_as_json(report))
    else:
        print(one_line(report.reading()), flush=True)
        _remark(notes)
        print(f"\n{_as_text(report)}")
    return DOUBTED if arguments.strict and report.doubts else 0


def flags_of(options: Options) -> list[str]:
    """Options as the arguments of this command."""
    flags = []
    for name, value in options.items():
        if value is None:
            flags += [f"--{name}", *_PLACEHOLDERS.get(name, "COLUMN").split()]
        elif name == "header":
            flags.append("--header" if value else "--no-header")
        else:
            values = [value] if isinstance(value, str) else value
            for text in ("=".join(map(str, own)) if name == "where" else str(own) for own in values):
                # A value that starts with a dash would be taken for a flag.
                flags += [f"--{name}={text}"] if text.startswith("-") else [f"--{name}", text]
    return flags


def in_flags(options: Options) -> str:
    """The command's wording."""
    return "use " + " ".join(flag if flag == "…" else shlex.quote(flag) for flag in flags_of(options))


def _report(arguments: argparse.Namespace) -> Report:
    data = read_bytes(sys.stdin.buffer if arguments.file == "-" else arguments.file)
    roles = Roles(*(getattr(arguments, field) for field in Roles._fields))
    options = {key: getattr(arguments, key) for key in ("header", "decimal", "encoding", "sheet")}
    reading = Interpretation(sheet_of_bytes(data, columns=[*roles.labeling, *roles.named], **options), roles)
    ranking = Ranking(reading.dataset, arguments.operator, arguments.threshold)
    return Report(ranking, OtherResults(reading, arguments.operator))


def _worded(notes: list[Note], verbose: bool) -> list[str]:
    """A line for each note, but only one for all the routine ones."""
    gists = [note.gist for note in notes if note.gist]
    if verbose or len(gists) < 2:
        return [note.worded(in_flags) for note in notes]
    line = " ".join([*dict.fromkeys(gists), "For details, use --verbose."])
    return [*(note.worded(in_flags) for note in notes if not note.gist), line]


def _remark(lines: list[str]) -> None:
    for line in lines:
        print(one_line(line), file=sys.stderr)


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not (column and equals):
        raise argparse.ArgumentTypeError(f"write COLUMN=VALUE, not {text!r}")
    return column, value.strip()


def _as_json(report: Report) -> str:
    ranking = report.ranking
    alternatives = [
        {"name": name, "n": len(rows), "rank": int(rank)}
        for name, rows, rank in zip(ranking.names, ranking.dataset.rows, ranking.ranks, strict=True)
    ]
    tables = {"pairs": ranking.pairs()} | ({"groups": ranking.groups_table()} if ranking.groups else {})
    records = {
        key: own.astype(object).where(own.notna(), None).to_dict("records") for key, own in tables.items()
    }
    doubts = [
        {"message": report.describe_doubt(doubt, in_flags), "flags": flags_of(doubt.options)}
        for doubt in report.doubts
    ]
    return json.dumps({"alternatives": alternatives, **records, "doubts": doubts})


def _as_text(report: Report) -> str:
    ranking, found = report.ranking, report.dataset
    means = [
        f"mean {name} ({f'{unit}, ' * bool(unit)}{'larger' if up else 'smaller'} is better)"
        for name, unit, up in zip(found.objectives, found.units, found.maximize, strict=True)
    ]
    table, rows = ranking.table().to_numpy(object), []
    winners = {i: ranking.names[j] for i, j in beaten_by(ranking).items() if j is not None}
    for i in ranking.ranks.argsort(kind="stable"):
        numbers = [*map(str, table[i, :2]), *(f"{mean:.6g}" for mean in table[i, 2:])]
        rows.append([ranking.names[i], *numbers, winners.get(i, "")])
    header = ["alternative", "rank", "n", *means, "beaten by" * bool(winners)]
    parts = [
        "\n".join(map(one_line, [*report.headline(in_flags), *report.cautions()])),
        "The rest of this output is for the table as it was read." * bool(report.doubts),
        _aligned(header, rows, {0, len(header) - 1}),
    ]
    if not ranking.has_few_pairs:
        best = one_line(ranking.names[ranking.order[0]])
        parts.append(f"Each against the best, {best}. --json has every pair.")
    if pairs := ranking.main_pairs():
        parts += [_pairs(ranking, pairs), *([_groups(ranking, pairs)] if ranking.groups else [])]
    return "\n\n".join(filter(None, [*parts, "\n".join(map(one_line, report.details()))]))


def _pairs(ranking: Ranking, pairs: list[PairEstimate]) -> str:
    rows = []
    for pair in pairs:
        a, b, k = pair[:3]
        p_holm = ranking.p_holm[k, a, b]
        labels = ranking.names[a], ranking.names[b], str(ranking.dataset.objectives[k])
        numbers = _probability(ranking.probabilities(k)[a, b]), _interval(pair)
        rows.append(
            [
                *labels,
                *numbers,
                "<0.001" if p_holm < 0.001 else _probability(p_holm),
                pair_outcome(ranking, a, b, k),
            ]
        )
    header = ["A", "B", "objective", "Pr(A > B)", "95% interval", "p_holm", "outcome"]
    return _aligned(header, rows, {0, 1, 2, 6})


def _groups(ranking: Ranking, pairs: list[PairEstimate]) -> str:
    """Pr(A > B) in each group: of the only pair, or of the next few alternatives against the best."""
    names, objectives, (best, *others) = ranking.names, ranking.dataset.objectives, ranking.order
    title = f"Pr({names[pairs[0].a]} > {names[pairs[0].b]})"
    if len(others) > 1:
        pairs = [ranking.estimate(i, best, k) for i in others for k in range(len(objectives))]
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
            row.append(_interval(ranking.estimate(*shown[0][:3], group)))
    within = " ".join(map(str, ranking.dataset.roles.within or ()))
    lines = [one_line(f"{title} in each group:"), _aligned([within, *header], rows, {0})]
    if len(rows) < len(table) or len(shown) < len(pairs):
        lines.append(f"--json has all {counted(len(table), 'group')}, for each alternative.")
    return "\n".join(lines)


def _interval(pair: PairEstimate) -> str:
    return "{:.3f} to {:.3f}".format(*pair.interval)


def _probability(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.3f}"


def _aligned(header: list[str], rows: list[list[str]], text_columns: set[int]) -> str:
    cells = [[one_line(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(place: int, cell: str) -> str:
        room = " " * (widths[place] - _width(cell))
        return cell + room if place in text_columns else room + cell

    return "\n".join("  ".join(itertools.starmap(padded, enumerate(row))).rstrip() for row in cells)


def _width(text: str) -> int:
    """In a terminal, a Chinese character takes two places and a combining accent none."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") - bool(unicodedata.combining(c)) for c in text)
