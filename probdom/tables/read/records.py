"""JSON records and JSON Lines."""

import json
import re
from collections import ChainMap, Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.names import named_like, quoted
from probdom.tables.notes import Note
from probdom.tables.read.column import Column
from probdom.tables.read.header import EMPTY
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.units import is_quantity

Record = dict[str, Any]
#: A flat record that stands for a row at each place of its lists. What it shares with others is not copied.
Block = ChainMap[str, Any]

REMEDY = 'Give a record for each row: [{"name": "a", "time": 1.5}, …]'
# Comments and Markdown's fences may stand around the documents.
_SPACE = re.compile(r"(?:\s+|(?://|#|```).*)*+")
_START = re.compile(_SPACE.pattern + r'(\{\s*["}]|\[\s*[\[{\]])')
# An array's shape seldom has more entries, and a sample seldom has so few.
_LONGEST_SHAPE = 4


def parse(text: str) -> Any:
    """A JSON document, or several in a row as a list. None for a text that does not start like JSON."""
    if not _START.match(text):
        return None
    decoder, documents, place = json.JSONDecoder(), [], 0
    try:
        while (place := _SPACE.match(text, place).end()) < len(text):  # type: ignore[union-attr]
            document, place = decoder.raw_decode(text, place)
            documents.append(document)
    except json.JSONDecodeError as error:
        problem = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        raise InputError(
            f"line {error.lineno} is not valid JSON, or the file is cut short: {problem}. "
            "Correct that line, or export the file again"
        ) from None
    return documents[0] if len(documents) == 1 else documents


def read(document: Any) -> Sheet:
    """A list of records; an object that holds such lists; or an object with an entry for each column."""
    records, notes = _records_in(document) if isinstance(document, dict) else (document, [])
    if not _are_records(records):
        raise InputError(f"the JSON holds no table. {REMEDY}")
    numbered = [
        (n, block) for n, record in enumerate(records, 1) for block in _blocks(record, "", ChainMap())
    ]
    blocks = [block for _, block in numbered]
    parts = _parts(blocks)
    _label_shapes(parts)
    listed = {name for part in parts for name, value in part.items() if isinstance(value, list)}
    innermost = listed or {name for block in blocks for name in block.maps[0]}
    columns = columns_of(blocks, [number for number, _ in numbered])
    return Sheet(columns, notes, outer=set(columns) - innermost)


def columns_of(blocks: Sequence[Block], numbers: Sequence[int] | None = None) -> dict[Hashable, Column]:
    """Blocks as columns. Messages call a row by its block's number, or else by its own."""
    parts = _parts(blocks)
    if not (names := dict.fromkeys(name for part in parts for name in part)):
        raise InputError(EMPTY)
    longest = {id(part): max(map(len, _lists(part)), default=-1) for part in parts}
    lengths = [abs(max(longest[id(part)] for part in block.maps)) for block in blocks]
    # A small file can stand for a huge table, so its cells are counted before any is made.
    limits.check_shape(sum(lengths), len(names))
    rows = np.arange(1, sum(lengths) + 1) if numbers is None else np.repeat(numbers, lengths)
    cells: dict[str, list[Any]] = {name: [""] * len(rows) for name in names}
    start = 0
    for block, length in zip(blocks, lengths, strict=True):
        for part in reversed(block.maps):
            for name, value in part.items():
                if isinstance(value, list):
                    cells[name][start : start + len(value)] = ["" if v is None else v for v in value]
                elif value is not None:
                    cells[name][start : start + length] = [value] * length
        start += length
    return {name: Column(name, pd.Series(own, rows, object)) for name, own in cells.items()}


def listed(document: Any, key: str) -> list[Any]:
    """The list under a key of a document, or the lists of several documents that were joined."""
    documents = document if isinstance(document, list) else [document]
    if not all(isinstance(own, dict) and isinstance(own.get(key), list) for own in documents):
        return []
    return [item for own in documents for item in own[key]]


def has_keys(items: Any, *keys: str) -> bool:
    """Whether this is a list of records, one of which has these keys."""
    return _are_records(items) and any(item.keys() >= set(keys) for item in items)


def _records_in(document: Record) -> tuple[list[Record], list[Note]]:
    """The records that an object stands for."""
    if tables := {key: value for key, value in document.items() if _are_records(value)}:
        key = max(tables, key=lambda key: _count_numbers(tables[key]))
        alike = [other for other in tables if tables[other][0].keys() == tables[key][0].keys()]
        rest = {other: value for other, value in document.items() if other not in alike}
        lost = [other for other, value in rest.items() if _count_numbers(value, listed_only=True)]
        if _count_numbers(rest, listed_only=True) >= max(sum(_count_numbers(tables[k]) for k in alike), 1):
            raise InputError(f"the JSON has separate lists of numbers under {quoted([key, *lost])}. {REMEDY}")
        text = f"Read the records under {quoted(alike)}, of {quoted(document)}."
        notes = [
            Note(f"{text} The numbers under {quoted(lost)} are not used.") if lost else Note(text, gist=text)
        ]
        if len(alike) > 1:
            return [{"key": other, **record} for other in alike for record in tables[other]], notes
        return tables[key], notes if rest else []
    if not (document and all(isinstance(value, dict) for value in document.values())):
        return [document], []
    if any(len(own) > 1 and _count_numbers(own, listed_only=True) for own in document.values()):
        return [{"key": key, **record} for key, record in document.items()], []
    # As pandas writes a table: for each column, its cells by row.
    rows: dict[str, Record] = {}
    for name, cells in document.items():
        for row, cell in cells.items():
            rows.setdefault(row, {})[name] = cell
    return list(rows.values()), []


def _blocks(record: Record, prefix: str, outer: Block) -> Iterator[Block]:
    """A record as one block, or as the blocks of the records that are nested in it."""
    flat, nested = dict(_flattened(record, prefix)), {}
    lists = {name: value for name, value in flat.items() if isinstance(value, list)}
    lengths = {name: len(value) for name, value in lists.items() if _count_numbers(value)}
    for name, value in lists.items():
        if name in lengths and any(isinstance(item, dict) for item in value):
            nested[name] = flat.pop(name)
        elif name in lengths or (
            len(value) in lengths.values() and all(type(v) is not dict for v in value) and len(value) > 1
        ):
            flat[name] = list(_leaves(value))
        else:
            # A list of words is a label, unless it has an entry for each number.
            flat[name] = json.dumps(value, ensure_ascii=False) if value else None
    if len(nested) > 1 or (nested and any(_lists(flat))):
        names = [*nested, *(name for name, value in flat.items() if isinstance(value, list))]
        raise InputError(f"a record has separate lists of numbers under {quoted(names)}. {REMEDY}")
    block = ChainMap(flat, *filter(None, outer.maps))
    if not nested:
        yield block
    for name, items in nested.items():
        for item in filter(None, items):
            yield from _blocks(item, f"{name}.", block)


def _label_shapes(parts: list[Record]) -> None:
    """Turn short lists of whole numbers, such as ``[64, 64]``, into labels if a measurement stands beside."""
    short = [
        (part, name, json.dumps(value))
        for part in parts
        for name, value in part.items()
        if isinstance(value, list)
        and len(value) <= _LONGEST_SHAPE
        and all(type(item) is int for item in value)
    ]
    recurring = {name for (name, _), count in Counter(own[1:] for own in short).items() if count > 1}
    has_measurement = short and any(type(v) is float for part in parts for v in _leaves(list(part.values())))
    for part, name, label in short if has_measurement else ():
        if name in recurring or named_like("(.* )?(shape|sizes?|dims?|layers|args|params)", name):
            part[name] = label


def _parts(blocks: Sequence[Block]) -> list[Record]:
    """The dictionaries that the blocks consist of, each once, the outer ones first."""
    return list({id(part): part for block in blocks for part in reversed(block.maps)}.values())  # type: ignore[arg-type]


def _lists(part: Mapping[str, Any]) -> Iterator[list[Any]]:
    return (value for value in part.values() if isinstance(value, list))


def _are_records(items: Any) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(item, dict) for item in items)


def _count_numbers(value: Any, listed_only: bool = False) -> int:
    if isinstance(value, dict):
        return sum(_count_numbers(item, listed_only) for item in value.values())
    if isinstance(value, list):
        return sum(map(_count_numbers, value))
    return int(
        not listed_only and (type(value) in (int, float) or (type(value) is str and is_quantity(value)))
    )


def _leaves(items: list[Any]) -> Iterator[Any]:
    for item in items:
        yield from _leaves(item) if isinstance(item, list) else [item]


def _flattened(record: Record, prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
