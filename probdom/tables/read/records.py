"""JSON records and JSON Lines."""

import json
import re
from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd

from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.names import quoted
from probdom.tables.read.column import Column
from probdom.tables.read.sheet import Sheet

Record = dict[str, Any]
# Comments and Markdown's fences may stand around the documents.
_SPACE = re.compile(r"(?:\s+|(?://|#|```).*)*+")
_START = re.compile(_SPACE.pattern + r'(\{\s*["}]|\[\s*[\[{\]])')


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
            f"line {error.lineno} is not valid JSON, or the file is cut short: {problem}"
        ) from None
    return documents[0] if len(documents) == 1 else documents


def read(document: Any) -> Sheet:
    """A list of records; an object that holds such a list; or an object with a list for each column."""
    notes = []
    if isinstance(document, dict):
        lists = [key for key, value in document.items() if isinstance(value, list) and _are_records(value)]
        if lists:
            key = max(lists, key=lambda key: len(document[key]))
            notes = [f"Read the records under {key!r}, of {quoted(document)}."] * (len(document) > 1)
            document = document[key]
        elif document and all(isinstance(value, dict) for value in document.values()):
            # As pandas writes a table: for each column, its cells by row.
            index = dict.fromkeys(row for cells in document.values() for row in cells)
            limits.check_shape(len(index), len(document))
            document = [{name: cells.get(row) for name, cells in document.items()} for row in index]
        else:
            document = [document]
    if not _are_records(document):
        raise InputError(
            'the JSON holds no table. Give a record for each row: [{"name": "a", "time": 1.5}, …]'
        )
    rows = [(number, row) for number, record in enumerate(document, start=1) for row in _rows(record)]
    return Sheet(columns_of([row for _, row in rows], [number for number, _ in rows]), notes)


def columns_of(records: list[Record], rows: list[int]) -> dict[Hashable, Column]:
    """Flat records as columns. ``rows`` is what messages call each."""
    if not (names := dict.fromkeys(name for record in records for name in record)):
        raise InputError("the table is empty")
    limits.check_shape(len(records), len(names))
    cells = {
        name: ["" if (cell := record.get(name)) is None else cell for record in records] for name in names
    }
    return {name: Column(name, pd.Series(own, rows, object)) for name, own in cells.items()}


def listed(document: Any, key: str) -> Any:
    """What a document has under a key, if it is an object."""
    return document.get(key) if isinstance(document, dict) else None


def has_keys(items: Any, *keys: str) -> bool:
    """Whether this is a list of records, one of which has these keys."""
    return isinstance(items, list) and _are_records(items) and any(item.keys() >= set(keys) for item in items)


def _are_records(items: list[Any]) -> bool:
    return bool(items) and all(isinstance(item, dict) for item in items)


def _rows(record: Record) -> list[Record]:
    """A record as one row; or, if it has lists of numbers, as a row for each place in them."""
    flat = dict(_flattened(record, ""))
    lists = {name: value for name, value in flat.items() if isinstance(value, list)}
    # A list of words is a label. So is one of whole numbers beside a measurement, such as a shape.
    kinds = (float,) if any(isinstance(value, float) for value in flat.values()) else (int, float)
    if not any(type(item) in kinds for own in lists.values() for item in own):
        return [flat | {name: json.dumps(own, ensure_ascii=False) for name, own in lists.items()}]
    length = max(map(len, lists.values()))
    limits.check_shape(length, len(flat))
    return [
        flat | {name: own[i] if i < len(own) else None for name, own in lists.items()} for i in range(length)
    ]


def _flattened(record: Record, prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
