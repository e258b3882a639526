"""A column of cells, read as numbers or as labels."""

import re
import unicodedata
from collections.abc import Hashable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from probdom.arrays import Bools, Floats, Ints
from probdom.errors import InputError
from probdom.tables.names import quoted
from probdom.tables.notes import TableError
from probdom.tables.read import units
from probdom.tables.read.numbers import (
    CODE,
    FULL_WIDTH,
    MISSING,
    NUMBER,
    PATTERNS,
    TEXT,
    UNCALCULATED,
    values_of,
)
from probdom.text import counted

# A column with more labels holds identifiers, and looking for different spellings would take seconds.
_MOST_LABELS_COMPARED = 20_000
# The longest rating scale in common use runs from 0 to 10.
_MOST_CATEGORIES = 11
# So many cells show whether the texts of a column recur.
_SAMPLE = 10_000
_NO_TEXT = pa.array([""], pa.large_string())


class Labels(NamedTuple):
    """Each row's place among the ``names``, or -1 if it has no label."""

    codes: Ints
    names: pd.Index


class _Parts(NamedTuple):
    """For each text its number and its unit; and whether it is spelled otherwise, as 9:35 or True is."""

    number: pa.Array
    unit: pa.Array | None
    spelled: Bools


class Column:
    """Cells as typed: text, or numbers that no decimal mark may reinterpret. The index names the rows.

    ``unit`` is that of the cells that are numbers already.
    """

    def __init__(self, name: Hashable, cells: pd.Series, unit: str = "") -> None:
        self.name, self.cells, self.unit = name, cells, unit
        self._numbers: dict[str, Floats] = {}
        typed = np.full(len(cells), cells.dtype.kind in "biuf")
        if cells.dtype == object:
            typed = np.fromiter((type(cell) in (int, float) for cell in cells.array), bool, len(cells))
        self._stored, self._places, texts = np.full(len(cells), np.nan), np.zeros(len(cells), int), [_NO_TEXT]
        if typed.any():
            self._stored[typed] = cells.array[typed].to_numpy(float, na_value=np.nan)
        if not typed.all():
            # Each different text is looked at once, unless hardly any recurs and finding out would cost more.
            distinct = (cells[~typed] if typed.any() else cells).astype(TEXT).array
            if len(distinct[:_SAMPLE].unique()) > 0.95 * _SAMPLE:
                places = np.where(distinct.isna(), -1, np.arange(len(distinct)))
                distinct = distinct.fillna("")
            else:
                places, distinct = distinct.factorize()
            # Place 0 stands for the cells without any text.
            self._places[~typed] = places + 1
            texts += pa.chunked_array(pa.array(distinct)).cast(pa.large_string()).chunks
        self._texts = compute.utf8_trim_whitespace(pa.concat_arrays(texts))
        if compute.any(compute.match_substring_regex(self._texts, "[０-９]")).as_py():
            self._texts = pa.array(
                [text.translate(FULL_WIDTH) for text in self._texts.to_pylist()], pa.large_string()
            )

    def matches(self, pattern: str) -> Bools:
        """Where a cell's text fits a pattern, in any letter case."""
        return _fit(self._texts, f"(?i:{pattern})")[self._places]

    def first(self, where: Bools) -> str:
        """Name the first cell at which ``where`` holds."""
        return self.cell(int(where.argmax()))

    def cell(self, place: int) -> str:
        """Name a cell."""
        return f"row {self.cells.index[place]}, column {self.name!r}: {str(self.cells.iloc[place])[:40]!r}"

    @cached_property
    def labels(self) -> Labels:
        """The cells as labels. Those that look the same are one, in the first spelling."""
        try:
            codes, names = pd.factorize(self.cells)
        except TypeError:
            codes, names = pd.factorize(self.cells.map(str))
        if names.dtype.kind == "O" and (empty := np.flatnonzero(names.isin([""]))).size:
            codes, names = np.where(codes == empty[0], -1, codes - (codes > empty[0])), names.delete(empty[0])
        if len(names) > _MOST_LABELS_COMPARED:
            return Labels(codes, names)
        merged, _ = pd.factorize(pd.Series([_look(name) for name in names], dtype=object))
        return Labels(np.append(merged, -1)[codes], names[np.unique(merged, return_index=True)[1]])

    @cached_property
    def repeats(self) -> bool:
        """Whether it reads like labels, because its few values all recur."""
        counts = np.bincount(self.labels.codes + 1)[1:]
        return bool(len(counts) and counts.min() > 1)

    @property
    def is_constant(self) -> bool:
        """Whether all the values that it has are the same."""
        places, stored = self._places[~self.missing], np.nan_to_num(self._stored[~self.missing])
        return bool(len(places) > 1 and (places == places[0]).all() and (stored == stored[0]).all())

    @cached_property
    def missing(self) -> Bools:
        """Where a cell is empty or says n/a."""
        return self._blank[self._places] & np.isnan(self._stored)

    @cached_property
    def valid(self) -> dict[str, Bools]:
        """For each decimal mark, where a cell is a number, with or without a unit."""
        known = ~np.isnan(self._stored) | self._parts.spelled[self._places]
        return {mark: own[self._places] | known for mark, own in self._fits.items()}

    @cached_property
    def not_numbers(self) -> Bools:
        """Where a cell has a value, but no number."""
        return ~(self.missing | self.valid["."] | self.valid[","])

    @cached_property
    def mostly_numbers(self) -> bool:
        """Whether it has numbers, and no fewer than other values. Formulas are taken to be numbers."""
        words = (self.not_numbers & ~self._uncalculated).sum()
        return bool((~self.missing & ~self.not_numbers).any() and (~self.missing).sum() >= 2 * words)

    @cached_property
    def units(self) -> pd.Series | None:
        """Each cell's unit as typed, or None if no cell has one."""
        if (own := self._parts.unit) is None:
            return pd.Series(np.where(self._places, "", self.unit), dtype=TEXT) if self.unit else None
        return pd.Series(pd.array(own.take(self._places), TEXT))

    @cached_property
    def usual_unit(self) -> str:
        """The unit of most of its numbers, or "" for none."""
        numbers = ~(self.missing | self.not_numbers)
        return "" if self.units is None or not numbers.any() else self.units[numbers].value_counts().idxmax()

    @cached_property
    def whole(self) -> bool:
        """Whether every cell is a plain whole number."""
        stored = (self._stored == np.floor(self._stored)) & (np.abs(self._stored) < 1e15)
        return bool((self.matches("-?[0-9]{1,15}") | stored).all()) and not self.unit

    @cached_property
    def counts(self) -> bool:
        """Whether its numbers are whole, even if written as 7.0, or with gaps."""
        whole = self.matches("-?[0-9]+(?:[.,]0{1,2})?") | (self._stored == np.floor(self._stored))
        return bool((whole | self.missing).all()) and not self.unit

    @cached_property
    def has_codes(self) -> bool:
        """Whether it holds something like 007."""
        return bool(self.matches(CODE).any())

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that some cell allows and the other does not."""
        return {mark for mark, other in (".,", ",.") if (self.valid[mark] & ~self.valid[other]).any()}

    @property
    def odd_place(self) -> int | None:
        """The first cell that is no number, or else the first whose unit is of an unusual kind."""
        odd = self.not_numbers
        if not odd.any() and self.units is not None:
            kinds = self.units.map({name: units.kind_of(name) for name in self.units.unique()})
            odd = (kinds != units.kind_of(self.usual_unit)).to_numpy(bool) & ~self.missing
        return int(odd.argmax()) if odd.any() else None

    def check_calculated(self) -> None:
        """Refuse formulas whose values the workbook does not hold."""
        if count := int(self._uncalculated.sum()):
            raise InputError(
                f"column {self.name!r} has {counted(count, 'formula')} without a stored value, the first in "
                f"row {self.cells.index[self._uncalculated.argmax()]}. Open the workbook in Excel or "
                "LibreOffice, let it recalculate, and save it"
            )

    def numbers(self, mark: str) -> Floats:
        """The values under a decimal mark, each in its own unit, NaN where missing."""
        if self.not_numbers.any():
            self.check_calculated()
            raise self._not_a_number()
        if (wrong := ~(self.valid[mark] | self.missing)).any():
            kind = "point" if mark == "." else "comma"
            raise InputError(
                f"{self.first(wrong)} is not a number with a decimal {kind}, which the column has. "
                "Use one decimal mark in the whole column"
            )
        values = self.numbers_or_nan(mark)
        if np.isinf(values).any():
            huge = np.isinf(values) & np.isnan(self._stored) & ~self.matches("[^0-9]*")
            if huge.any():
                raise InputError(f"{self.first(huge)} is too large a number. Correct it, or write inf")
        return values

    def numbers_or_nan(self, mark: str) -> Floats:
        """The same, with NaN for every cell that is no number."""
        if mark not in self._numbers:
            texts, _, spelled = self._parts
            values = values_of(compute.if_else(self._fits[mark] & ~spelled, texts, None), mark)
            others = [text.lower() for text in texts.filter(spelled).to_pylist()]
            values[spelled] = [units.TRUTHS[t] if t in units.TRUTHS else units.seconds(t) for t in others]
            self._numbers[mark] = np.where(self._places > 0, values[self._places], self._stored)
        return self._numbers[mark]

    def _not_a_number(self) -> InputError:
        problem, text = (
            f"{self.first(self.not_numbers)} is not a number",
            str(self.cells.iloc[self.not_numbers.argmax()]),
        )
        if not self.mostly_numbers and self.may_be_categories:
            return self.order_needed(problem)
        if re.fullmatch("#[A-Z/0_]+[!?]", text):
            return InputError(
                f"{problem}, but a spreadsheet's error. Mend its formula, or empty the cell to skip it"
            )
        if marked := re.fullmatch(rf"([^\d]*?){NUMBER}([^\d]*)", text):
            extra = quoted(filter(None, map(str.strip, marked.groups())))
            return InputError(
                f"{problem}. Remove the {extra} to count the value, or empty the cell to skip it"
            )
        return InputError(f"{problem}. Correct it, or empty the cell to skip it")

    @property
    def categories(self) -> list[Any]:
        """The words of an ordered pandas Categorical, from lowest to highest."""
        dtype = self.cells.dtype
        is_ordered = isinstance(dtype, pd.CategoricalDtype) and dtype.ordered
        return dtype.categories.tolist() if is_ordered and dtype.categories.dtype.kind not in "iuf" else []

    @property
    def may_be_categories(self) -> bool:
        """Whether it has as few different values as a rating scale."""
        return 1 < len(self.labels.names) <= min(_MOST_CATEGORIES, len(self.cells) - 1)

    def order_needed(self, problem: str) -> TableError:
        """The refusal of a column of words. Their order is never guessed."""
        labels = quoted(self.labels.names, _MOST_CATEGORIES)
        return TableError(problem, f"If {labels} in {self.name!r} are ordered categories", order=None)

    def number_matches(self, pattern: str) -> Bools:
        """Where a cell's number, without its unit, fits a pattern."""
        return (_fit(self._parts.number, pattern) & ~self._parts.spelled)[self._places]

    @cached_property
    def _blank(self) -> Bools:
        return np.array(compute.is_in(compute.utf8_lower(self._texts), pa.array(MISSING, pa.large_string())))

    @cached_property
    def _uncalculated(self) -> Bools:
        return np.array(compute.equal(self._texts, UNCALCULATED))[self._places]

    @cached_property
    def _plain(self) -> dict[str, Bools]:
        return _fit_each(self._texts)

    @cached_property
    def _fits(self) -> dict[str, Bools]:
        return self._plain if self._parts.unit is None else _fit_each(self._parts.number)

    @cached_property
    def _parts(self) -> _Parts:
        texts, spelled = self._texts, np.zeros(len(self._texts), bool)
        others = ~(self._blank | self._plain["."] | self._plain[","])
        if not (others.any() and _fit(texts.filter(others), units.MAYBE_QUANTITY).any()):
            return _Parts(texts, None, spelled)
        # Accountants write a loss in brackets.
        signed = compute.replace_substring_regex(texts, r"^\(([^()]*[$€£][^()]*)\)$", r"-\1")
        sign, before, number, after = compute.extract_regex(signed, f"(?i)^{units.WITH_UNIT}$").flatten()
        number, unit = (
            compute.binary_join_element_wise(*two, _NO_TEXT[0]) for two in ((sign, number), (before, after))
        )
        fits = _fit(unit.fill_null(""), ".+") & _fit(number.fill_null(""), NUMBER)
        number, unit = compute.if_else(fits, number, texts), compute.if_else(fits, unit, "")
        for pattern, name in units.SPELLINGS.items():
            own = _fit(texts, f"(?i:{pattern})")
            unit, spelled = compute.if_else(own, name, unit), spelled | own
        return _Parts(number, unit if (fits | spelled).any() else None, spelled)


def _fit(texts: pa.Array, pattern: str) -> Bools:
    return np.array(compute.match_substring_regex(texts, f"^(?:{pattern})$"), bool)


def _fit_each(texts: pa.Array) -> dict[str, Bools]:
    return {mark: _fit(texts, pattern) for mark, pattern in PATTERNS.items()}


def _look(label: Any) -> Any:
    return " ".join(unicodedata.normalize("NFC", label).split()) if isinstance(label, str) else label
