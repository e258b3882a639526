"""JSON that no known tool has written."""

import json
import tracemalloc

import pandas as pd
import pytest

from tests.tables.making import read

RECORDS = [{"id": name, "x": x} for name, values in (("a", [2, 1.5]), ("007", [3.5, 4])) for x in values]


@pytest.mark.parametrize(
    "content",
    [
        f"```json\n// exported\n{json.dumps(RECORDS, indent=2)}\n```\n",
        "\n\n".join(map(json.dumps, [*RECORDS, {"id": "a", "x": None}])),
        json.dumps({"version": 3, "runs": RECORDS}),
        json.dumps([{"ID": own["id"], "stats": {"x": f"{own['x']} ms"}, "tags": ["t"]} for own in RECORDS]),
        json.dumps([{"id": "a", "x": [2, 1.5]}, {"id": "007", "x": [3.5, 4]}]),
        json.dumps(pd.DataFrame(RECORDS).to_dict("list")),
        pd.DataFrame(RECORDS).to_json(),
        json.dumps(
            [
                {"id": "a", "loops": 90, "runs": [{"x": [2]}, {"x": [1.5]}]},
                {"id": "007", "loops": 8, "runs": [{"x": [3.5, 4]}]},
            ]
        ),
        json.dumps([{"id": "a", "forks": [[2], [1.5]]}, {"id": "007", "forks": [[3.5, 4]]}]),
        json.dumps([{"id": "a", "scale": 9.5, "x": [2, 1]}, {"id": "007", "scale": 0.5, "x": [3, 4]}]),
        json.dumps([{"id": "a", "x": ["2 ms", "1 ms"]}, {"id": "007", "x": ["3 ms", "4 ms"]}]),
        json.dumps([own | {"shape": [64, 64]} for own in RECORDS]),
    ],
    ids=range(12),
)
def test_json_records_are_a_table(content, ranked):
    assert ranked(content, "--by id")[:2] == ({"a": (0, 2), "007": (1, 2)}, 0)


def test_json_with_a_list_for_each_alternative(ranked):
    assert ranked('{"old": [3, 5, 4], "new": [2, 1]}')[0] == {"old": (1, 3), "new": (0, 2)}


@pytest.mark.parametrize(
    "document",
    [
        {"old": [{"t": 3.5}, {"t": 4.5}], "new": [{"t": 1.5}, {"t": 2.5}]},
        {"old": {"mean": 4.0, "t": [3.5, 4.5]}, "new": {"mean": 2.0, "t": [1.5, 2.5]}},
    ],
    ids=range(2),
)
def test_the_keys_of_an_object_can_name_the_alternatives(document, ranked):
    assert ranked(json.dumps(document), "--by key")[0] == {"old": (1, 2), "new": (0, 2)}


def test_nested_numbers_are_never_dropped_in_silence(refused, compare):
    assert "separate lists of numbers" in refused(json.dumps([{"id": "a", "t": [1.5], "runs": [{"x": 2}]}]))
    assert "separate lists of numbers" in refused(json.dumps({"runs": [{"x": 2}], "t": [1.5, 2.5]}))
    notes = compare(json.dumps({"runs": RECORDS, "cores": [4, 8]}), "--by", "id")[2]
    assert "The numbers under 'cores' are not used" in notes


KEYS = {f"k{i}": 1 for i in range(1000)}


@pytest.mark.parametrize(
    "document",
    [
        [{"x": [1.5] * 200, **KEYS}] * 20,
        [{"runs": [{"x": [1.5] * 10}] * 20, **KEYS}] * 20,
        {"results": [{"command": "a", "times": [1.5] * 3200, "parameters": KEYS}]},
    ],
    ids=range(3),
)
def test_cells_are_counted_before_any_is_made(document, monkeypatch):
    monkeypatch.setattr("probdom.tables.limits.MOST_CELLS", 3_000_000)
    content = json.dumps(document)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="more than the limit of 3,000,000 cells"):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 8e6
    finally:
        tracemalloc.stop()
