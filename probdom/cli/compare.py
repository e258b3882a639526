"""``probdom compare``: rank the alternatives in a table."""

import argparse
import json
import sys

from probdom.report.tables import number
from probdom.tables.formats import sheet_of_bytes
from probdom.tables.frames import read_bytes
from probdom.tables.measurements import gather, guess_by
from probdom.tables.ranking import Ranking
from probdom.text import one_line

_MOST_PAIRS_SHOWN = 15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags of this command."""
    parser.add_argument("file", metavar="FILE", help="CSV, TSV or XLSX; - for standard input")
    meaning = "the column that names the alternatives; without it, each numeric column is one"
    parser.add_argument("--by", metavar="COLUMN", help=meaning)
    columns = {"nargs": "+", "action": "extend", "metavar": "COLUMN"}
    meaning = "where smaller is better (default: every numeric column)"
    parser.add_argument("--minimize", default=[], help=meaning, **columns)  # type: ignore[arg-type]
    parser.add_argument("--maximize", default=[], help="where larger is better", **columns)  # type: ignore[arg-type]
    parser.add_argument("--operator", default="empirical", metavar="NAME", help="default: empirical")
    parser.add_argument("--threshold", type=float, default=0.7, metavar="G", help="default: 0.7")
    parser.add_argument("--json", action="store_true", help="print the ranks and every pair as JSON")
    reading = parser.add_argument_group("where the file leaves it open")
    reading.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether the table has a header row"
    )
    reading.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    reading.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    reading.add_argument("--sheet", metavar="NAME", help="of a workbook (default: the first)")


def run(arguments: argparse.Namespace) -> int:
    """Print the result. What was skipped or guessed goes to standard error."""
    data = read_bytes(sys.stdin.buffer if arguments.file == "-" else arguments.file)
    sheet = sheet_of_bytes(
        data, **{key: getattr(arguments, key) for key in ("header", "decimal", "encoding", "sheet")}
    )
    measurements = gather(sheet, arguments.by, arguments.minimize, arguments.maximize)
    ranking = Ranking(measurements, arguments.operator, arguments.threshold)
    notes = measurements.notes + (ranking.cautions() if arguments.json else [])
    if arguments.by is None and (likely := guess_by(sheet)) is not None:
        notes.append(f"Each column was taken as an alternative. If {likely!r} names them, say so with --by.")
    for note in notes:
        print(one_line(note), file=sys.stderr)
    print(_as_json(ranking) if arguments.json else _as_text(ranking))
    return 0


def _as_json(ranking: Ranking) -> str:
    alternatives = [
        {"name": name, "n": len(rows), "rank": int(rank)}
        for name, rows, rank in zip(ranking.names, ranking.measurements.rows, ranking.ranks, strict=True)
    ]
    return json.dumps({"alternatives": alternatives, "pairs": ranking.pairs().to_dict("records")})


def _as_text(ranking: Ranking) -> str:
    found, table = ranking.measurements, ranking.table().sort_values("rank", kind="stable")
    means = [
        f"mean {name} ({'max' if up else 'min'})"
        for name, up in zip(found.objectives, found.maximize, strict=True)
    ]
    rows = [
        [str(name), str(rank), str(n), *(number(mean, ".6g") for mean in rest)]
        for name, rank, n, *rest in table.itertuples()
    ]
    parts = [
        "\n".join(map(one_line, [ranking.conclusion(), *ranking.cautions()])),
        _aligned(["alternative", "rank", "n", *means], rows, 1),
    ]
    n_pairs = len(rows) * (len(rows) - 1) // 2 * len(means)
    if n_pairs > _MOST_PAIRS_SHOWN:
        parts.append("--json adds the probability and the interval of every pair.")
    elif n_pairs:
        pairs = [
            [a, b, name, f"{p:.3f}", f"{low:.3f} to {high:.3f}"]
            for a, b, name, p, low, high in ranking.pairs().to_numpy()
        ]
        parts.append(_aligned(["A", "B", "objective", "Pr(A > B)", "95% interval"], pairs, 3))
    return "\n\n".join(parts)


def _aligned(header: list[str], rows: list[list[str]], n_text_columns: int) -> str:
    cells = [[one_line(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    formats = [f"{'<' if i < n_text_columns else '>'}{width}" for i, width in enumerate(widths)]
    return "\n".join("  ".join(map(format, row, formats)) for row in cells)
