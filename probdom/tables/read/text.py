"""Text with a separator between its cells."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator

import pandas as pd
import pyarrow.csv

from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.read.grid import SEPARATORS, keep_data, sheet_of_rows
from probdom.tables.read.header import Head, Rows, find_head, trimmed
from probdom.tables.read.numbers import TEXT, is_number
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.units import is_quantity

_SAMPLE_LINES, _END_LINES = 300, 2000
_CLOSE = "Close the quote, or remove it"
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')


def read(text: str, header: bool | None) -> Sheet:
    """The table in the text."""
    if "```" in text:
        text = re.sub(r"(?m)^```\w*$", "", text)
    if declared := re.match(r'"?sep=(.)"?[^\S\n]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _detect(text)
    if bulk := _bulk(text, separator):
        ends, middle = bulk
        rows = _rows(ends, separator)
        head = find_head(rows, header, every_cell_filled=False)
        # The middle's rows were left out of the numbering.
        if head.start <= _END_LINES and len(middle.columns) == len(head.names) and not _repeats(middle, head):
            rows = {n + len(middle) * (n > _END_LINES): cells for n, cells in rows.items()}
            rows, notes = keep_data(rows, head)
            return sheet_of_rows(rows, head, notes, separator, middle)
    rows = _rows(text, separator)
    head = find_head(rows, header, every_cell_filled=separator == " ")
    rows, notes = keep_data(rows, head)
    if separator == " ":
        _align(text, rows, head.row, len(head.names) or max(map(len, rows.values())))
    return sheet_of_rows(rows, head, notes, separator)


def _rows(text: str, separator: str) -> Rows:
    rows: Rows = {}
    width = 0
    for number, cells in _read(text, separator):
        # The garbage collector ignores tuples of text, but would visit a million lists again and again.
        rows[number] = tuple(cells)
        if len(cells) > width:
            width = max(width, len(trimmed(cells)))
            limits.check_shape(len(rows), width)
    return rows


def _bulk(text: str, separator: str) -> tuple[str, pd.DataFrame] | None:
    """The two ends of a long text, and the rows between them, which Arrow splits many times faster.

    None unless those are regular: a line each, of one width, and with no comment among them.
    """
    if separator == " " or not separator.isascii() or text.count("\n") < 4 * _END_LINES:
        return None
    *top, rest = text.split("\n", _END_LINES)
    middle, *bottom = rest.rsplit("\n", _END_LINES)
    odd_quotes = any(line.count('"') % 2 for line in top + bottom) or ' "' in middle
    if odd_quotes or middle.lstrip('" ')[:1] == "#" or ("#" in middle and re.search('\n[" ]*#', middle)):
        return None
    try:
        names = [
            str(i) for i in range(len(next(csv.reader([middle.partition("\n")[0]], delimiter=separator))))
        ]
        table = pyarrow.csv.read_csv(
            io.BytesIO(middle.encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pyarrow.large_string())),
        )
    except (pyarrow.ArrowInvalid, csv.Error):
        return None
    if len(table) != middle.count("\n") + 1 or middle.count('"') % 2:
        return None
    rows = table.to_pandas(types_mapper=lambda _: TEXT).set_axis(pd.RangeIndex(len(table)) + _END_LINES + 1)
    return "\n".join(top + bottom), rows


def _repeats(rows: pd.DataFrame, head: Head) -> bool:
    """Whether the header may stand among these rows again."""
    return bool(rows.iloc[:, -1].isin([*filter(None, head.names)]).any())


def _align(text: str, rows: Rows, header: int | None, width: int) -> None:
    """Put the cells of short space-separated rows into their columns, where the layout shows which."""
    short = [number for number, cells in rows.items() if len(cells) < width]
    lines = text.split("\n") if short else []
    titles = [word.span() for word in _WORD.finditer(lines[header - 1])] if short and header else []
    for number in short:
        line = lines[number - 1]
        if len(single := next(csv.reader([line], delimiter=" "))) == width:
            rows[number] = single
            continue
        under = [
            [i for i, (start, stop) in enumerate(titles) if word.start() < stop and start < word.end()]
            for word in _WORD.finditer(line)
        ]
        places = [columns[0] for columns in under if len(columns) == 1]
        if len(titles) != width or len(set(places)) != len(under):
            raise InputError(
                f"row {number} has {len(under)} of {width} cells, and spaces do not show which are empty. "
                "Write n/a in the gaps, or separate the cells by commas or tabs"
            )
        cells = dict(zip(places, rows[number], strict=True))
        rows[number] = [cells.get(i, "") for i in range(width)]


def _read(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text)
    if separator == " ":
        for number, line in enumerate(lines, start=1):
            cells = (
                [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]
                if '"' in line
                else line.split()
            )
            if cells:
                yield number, cells
        return
    # The last line is a sentinel: a quote that is never closed swallows it.
    reader = csv.reader(itertools.chain(lines, ["\n"]), delimiter=separator, skipinitialspace=True)
    number, cells = 1, []
    try:
        for cells in reader:
            if any(cells):
                yield number, cells
            last, number = number, reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"row {number} has a quote that is never closed, or a cell of over 128 kB. {_CLOSE}"
        ) from None
    if cells:
        raise InputError(f"row {last} has a quote that is never closed. {_CLOSE}")


def _detect(text: str) -> str:
    """The separator that sets a number free on the most lines."""
    lines = [line for line in text[: 2**20].split("\n") if line.strip()][:_SAMPLE_LINES]
    lines = [line for line in lines if not line.lstrip().startswith("# ")] or lines
    if (
        len(lines) > 1
        and not re.search("[\t;,]", lines[0])
        and all(is_number(line.strip()) and " " not in line.strip() for line in lines[1:])
    ):
        # One column under one name: its commas are decimal ones.
        return "\t"
    scores = {separator: _score(lines, separator) for separator in SEPARATORS}
    most = max(score[0] for score in scores.values())
    # A title may hold a number, so a near miss counts. Tabs and semicolons are hardly ever anything else.
    for separator in "\t;":
        if scores[separator][0] >= max(0.6 * most, 1):
            return separator
    if most == 0:
        return max(
            "\t;,",
            key=lambda separator: sum(separator in line for line in lines[-3:]) + (separator == ",") / 2,
        )
    return max((s for s in ",| " if scores[s][0] >= 0.6 * most), key=lambda separator: scores[separator][1:])


def _score(lines: list[str], separator: str) -> tuple[int, bool, float]:
    """The lines with a number; whether a header is as wide as they are; the share of numbers in them."""
    rows = []
    for line in lines:
        try:
            rows += [cells for _, cells in _read(line, separator)]
        except ValueError:
            continue
    rows = [row for row in map(trimmed, rows) if row]
    counts = [sum(map(is_number, row)) for row in rows]
    if 2 * sum(map(bool, counts)) < len(rows):
        counts = [sum(map(is_quantity, row)) for row in rows]
    data = [row for row, count in zip(rows, counts, strict=True) if count]
    if not data or sum(separator in line for line in lines) < min(2, len(lines)) or max(map(len, rows)) < 2:
        return 0, False, 0.0
    widths = Counter(map(len, data))
    has_header = any(
        not count and len(row) >= max(widths) for row, count in zip(rows[:30], counts, strict=False)
    )
    exact_header = any(
        not count and len(row) in widths for row, count in zip(rows[:30], counts, strict=False)
    )
    return len(data), has_header and exact_header, sum(counts) / sum(map(len, data))
