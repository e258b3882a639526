"""All that is known of units: times, sizes, rates, percent and money, in cells and in titles."""

import itertools
import re
import unicodedata
from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Floats, Ints
from probdom.tables.names import named_like, words
from probdom.tables.read.numbers import FULL_WIDTH, NUMBER, is_number

#: What stands for the unit of a time on a clock, of a truth value, and of an ordered category.
CLOCK, TRUTH, CATEGORY = "m:ss", "True/False", "ordered categories"


class Unit(NamedTuple):
    """Units of one kind can be converted into one another."""

    kind: str
    size: float


_TIMES = {
    "ps": 1e-12,
    "ns nsec nanosecond nanoseconds": 1e-9,
    "µs μs us µsec μsec usec microsecond microseconds": 1e-6,
    "ms msec millis millisecond milliseconds": 1e-3,
    "s sec secs second seconds": 1,
    "m min mins minute minutes": 60,
    "h hr hrs hour hours": 3600,
    "d day days": 86400,
    "wk week weeks": 604800,
}
_PREFIXES = {"": 1, **{letter: 1000**power for power, letter in enumerate("kmgtp", start=1)}}
_PREFIXES |= {f"{letter}i": 1024**power for power, letter in enumerate("kmgtp", start=1)}
_BYTES = {"b": 1, "byte": 1, "bytes": 1, "bit": 1 / 8, "bits": 1 / 8}
_OTHERS: dict[str, dict[str, float]] = {
    "size": {"bn": 1e9, **{prefix: _PREFIXES[prefix] for prefix in ("k", "t", "ki", "mi", "gi", "ti")}},
    "length": {"nm": 1e-9, "µm": 1e-6, "μm": 1e-6, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "km": 1e3},
    "mass": {"mg": 1e-3, "g": 1, "kg": 1e3, "oz": 28.349523125, "lb": 453.59237},
    "volume": {"ml": 1e-3, "l": 1},
    "percent": {"%": 1, "％": 1},
}
#: The symbols with several meanings. The first of each holds where the other units decide nothing.
_MEANINGS = {
    "m": {"minutes": Unit("time", 60), "meters": Unit("length", 1), "million": Unit("size", 1e6)},
    "b": {"bytes": Unit("size", 1), "billion": Unit("size", 1e9)},
    "g": {"grams": Unit("mass", 1), "billion": Unit("size", 1e9)},
    "t": {"trillion": Unit("size", 1e12), "tonnes": Unit("mass", 1e6)},
    "mi": {"mebibytes": Unit("size", 2**20), "miles": Unit("length", 1609.344)},
}
#: The words in the names of columns that hold a kind of quantity.
_KIND_WORDS = {
    "time": "(run ?)?time|duration|latency|elapsed|wall|real|user|sys",
    "size": "size|mem(ory)?|rss|heap",
}
_UNIT_COLUMN = "(?:(.*?) ?)??(?:units?|uom|einheit|unité|unidad)(?: of (.*))?"
_SCALES = {"": 1, "k": 1e3, "m": 1e6, "b": 1e9, "bn": 1e9}
_MONEY = ["$ us$ usd", "€ eur", "£ gbp", "¥ ￥", "₹ inr", "₩ krw", "₽ rub", "zł pln", "r$ brl", "kr"]
_MONEY += ["chf", "jpy", "cny", "cad", "aud", "sek", "nok", "dkk"]
# All in lower case, so b is a byte.
_UNITS = {
    **{name: Unit("time", size) for names, size in _TIMES.items() for name in names.split()},
    **{a + b: Unit("size", many * size) for a, many in _PREFIXES.items() for b, size in _BYTES.items()},
    **{f"{prefix}bps": Unit("size/time", many / 8) for prefix, many in _PREFIXES.items()},
    **{name: Unit(kind, size) for kind, sizes in _OTHERS.items() for name, size in sizes.items()},
    **{
        name + suffix: Unit(f"money {names}", size)
        for names in _MONEY
        for name in names.split()
        for suffix, size in (_SCALES if name in ("$", "€", "£") else {"": 1}).items()
    },
}
TRUTHS = {
    **dict.fromkeys(("true", "yes", "wahr", "vrai", "verdadero"), 1.0),
    **dict.fromkeys(("false", "no", "falsch", "faux", "falso"), 0.0),
}


def _any_of(kind: str) -> str:
    names = sorted((name for name, unit in _UNITS.items() if unit.kind.startswith(kind)), key=len)
    return f"(?:{'|'.join(map(re.escape, reversed(names)))})"


_GAP, _KNOWN, _DECIMAL = "[ \u00a0\u202f\u2009]*", _any_of(""), "[0-9]+(?:[.,][0-9]+)?"
#: A number with money in front, or with a unit or a rate behind.
WITH_UNIT = (
    f"(?P<sign>[+−-]?)(?P<before>{_any_of('money')}|%)?{_GAP}(?P<number>{NUMBER}){_GAP}"
    f"(?P<after>{_KNOWN}(?:/[a-z]+)?|[a-z]+/{_KNOWN})?"
)
_PART = f"({_DECIMAL}){_GAP}({_any_of('time')}){_GAP}"
#: 9:35, 1:02:03.5, and 1 day, 0:00:01.
ON_CLOCK = "(?:([0-9]{1,9}) days?,? )?(?:([0-9]{1,9}):([0-5][0-9])|([0-9]{1,9})):([0-5][0-9](?:[.,][0-9]+)?)"
#: 1m23.4s, and 2 h 5 min.
IN_PARTS = f"(?:{_PART}){{2,}}"
_RANGE = rf"[\[(]{NUMBER} ?(?:[,;–-]|to) ?{NUMBER}[\])]"
#: 71.2 ± 0.4, 71.2 (0.4), and 71.2 [70.8, 71.6].
WITH_SPREAD = rf"{NUMBER} ?[^ ]{{0,3}}{_GAP}(?:(?:±|\+/?[−-]|\$?\\pm\$?).*[0-9].*|\({_DECIMAL}\)|{_RANGE})"
#: The quantities that are not a number and a unit, and the unit that they count as.
SPELLINGS = {ON_CLOCK: CLOCK, IN_PARTS: "s", "|".join(TRUTHS): TRUTH}
#: A quick test that spares most labels the others.
MAYBE_QUANTITY = rf"(?i:[^a-z0-9]*(?:[a-zł$]{{2,3}} ?-?)?[0-9∞].*|{'|'.join(TRUTHS)})"
_QUANTITY = re.compile("|".join([WITH_UNIT, WITH_SPREAD, *SPELLINGS]))


def is_quantity(cell: str) -> bool:
    """Whether a cell holds a number in any way, plain or not."""
    return _QUANTITY.fullmatch(cell.translate(FULL_WIDTH).lower()) is not None


def unit_of(name: str) -> Unit | None:
    """A unit or a rate, such as ``MB/s``, in any letter case."""
    top, per, bottom = name.strip().lower().partition("/")
    if name == CLOCK or not per:
        return _UNITS["s"] if name == CLOCK else _UNITS.get(top)
    if (top not in _UNITS and bottom not in _UNITS) or re.search("[0-9 ]", top + bottom):
        return None
    above, below = (_UNITS.get(part, Unit(part, 1)) for part in (top, bottom))
    return Unit(f"{above.kind}/{below.kind}", above.size / below.size)


def kind_of(name: str) -> str:
    """What a unit measures. One that is not known is a kind of its own."""
    return unit.kind if (unit := unit_of(name)) else name.lower()


def is_cost(name: str) -> bool:
    """Whether a unit is one of time, size or money. A time on a clock may be the time of day."""
    return name != CLOCK and kind_of(name).split()[0] in ("time", "size", "money")


def is_speed(name: str) -> bool:
    """Whether a unit is so much in a time, as ``req/s`` is. Money in a time may as well be a cost."""
    kind = unit.kind if (unit := unit_of(name)) else ""
    return kind.endswith("/time") and not kind.startswith(("money", "time"))


def seconds(text: str) -> float:
    """The value of a text that fits `ON_CLOCK` or `IN_PARTS`."""
    text = re.sub("(?<=[0-9]),(?=[0-9])", ".", text)
    if clock := re.fullmatch(ON_CLOCK, text):
        parts = zip(clock.groups("0"), (86400, 3600, 60, 60, 1), strict=True)
        return round(sum(float(count) * size for count, size in parts), 12)
    return round(sum(float(count) * _UNITS[unit].size for count, unit in re.findall(_PART, text)), 12)


def is_time(name: Hashable, unit: str) -> bool:
    """Whether a column holds times, going by its unit or else by its name."""
    titled = str(name) if "/" in str(name) else units_in_titles({name: str(name)}).get(name, "")
    if unit := unit or titled:
        return kind_of(unit).partition("/")[0] == "time" and unit.lower() not in _MEANINGS
    return bool(named_like("(.* )?((run ?)?times?|duration|latency|elapsed|seconds|ms)( .*)?", name))


def is_unit_column(name: Hashable) -> bool:
    """Whether a column is named like ``unit`` or ``time_unit``."""
    return bool(named_like(_UNIT_COLUMN, name))


def columns_with_unit(unit_column: Hashable, unit: str, names: list[Hashable]) -> list[Hashable]:
    """The columns that a column of units belongs to by name: ``cpu_time`` for ``time_unit``, or for ms."""
    match = named_like(_UNIT_COLUMN, unit_column)
    subject = re.escape(match[1] or match[2] or "") if match else ""
    for hint in filter(None, (subject, _KIND_WORDS.get(kind_of(unit)))):
        if found := [name for name in names if re.search(rf"\b({hint})\b", words(name))]:
            return found
    return []


def units_in_titles(titles: Mapping[Hashable, str]) -> dict[Hashable, str]:
    """The units in titles such as ``old (ms)`` and ``old_ms``, of columns that stand side by side."""
    bracketed, suffixed = {}, {}
    for name, typed in titles.items():
        title = unicodedata.normalize("NFKC", typed)
        stem, _, last = title.replace("_", " ").rpartition(" ")
        if match := re.fullmatch(r"(.*?) ?[(\[]([^()\[\]]+)[)\]]", title):
            bracketed[name] = match[1], match[2].strip()
        # The KB of "cache 64 KB" belongs to the 64.
        elif stem and not is_number(stem.split(" ")[-1]):
            suffixed[name] = stem, last
    tags = bracketed | suffixed
    found = {name: tag for name, (_, tag) in tags.items() if unit_of(tag)}
    letters = {name: tag for name, (_, tag) in tags.items() if len(tag) == 1 and tag.isalpha()}
    is_one_kind = len(set(map(kind_of, found.values()))) == 1
    # Single letters often tell variants apart, as in "plan (a)", "size (M)" and "model_s".
    are_variants = len({stem for stem, _ in tags.values()}) == 1 and (
        not bracketed or any(map(str.isupper, letters.values()))
    )
    if not set(letters) <= set(found) or (set(letters) == set(found) and (are_variants or not is_one_kind)):
        found = {name: tag for name, tag in found.items() if name not in letters}
    # The last word of a name is a unit by chance more often than a word in brackets is.
    is_sure = is_one_kind and len(found) > 1
    return {
        name: tag
        for name, tag in found.items()
        if is_sure or name in bracketed or (kind_of(tag) in _KIND_WORDS and name not in letters)
    }


class Mismatch(ValueError):
    """The value at ``place`` has the unit ``own``, which cannot be converted to the ``usual`` one."""

    def __init__(self, place: int, own: str, usual: str) -> None:
        self.place, self.own, self.usual = place, own, usual

    def describe(self, cell: str) -> str:
        """What is wrong with the value, which messages call ``cell``."""
        if not self.usual:
            return f"{cell} is not a number like the others"
        if not self.own:
            return f"{cell} has no unit, but the others are in {self.usual}"
        return f"{cell} cannot be converted to {self.usual}"


class Converted(NamedTuple):
    """Values in one unit; whether any had another; and what each ambiguous symbol was taken to mean."""

    values: Floats
    unit: str
    changed: bool = False
    meanings: tuple[tuple[str, str], ...] = ()


def in_one_unit(values: Floats, units: pd.Series) -> Converted:
    """The values in their commonest unit. ``units`` has each value's unit, or "" for none."""
    places, distinct = pd.factorize(units)
    names = distinct.tolist()
    # Nothing and infinity are the same in any unit, and 1 is True.
    plain = np.asarray(distinct == "")[places]
    free = np.isnan(values) | (
        plain & ((values == 0) | np.isinf(values) | ((values == 1) & (TRUTH in names)))
    )
    if free.all():
        return Converted(values, "")
    # A clock shows a time under a minute as plain seconds.
    names = [name or "s" * (CLOCK in names) for name in names]
    main = int(np.bincount(places[~free]).argmax())
    known, meanings = _in_company(names, values, places)
    if (other := np.array([unit.kind != known[main].kind for unit in known])[places] & ~free).any():
        raise Mismatch(int(other.argmax()), names[places[other.argmax()]], names[main])
    factors = np.array([unit.size / known[main].size for unit in known])[places]
    changed = (factors != 1) & ~free
    values = values.copy()
    values[changed] = _rounded(values[changed] * factors[changed])
    unit = {CLOCK: "s", TRUTH: ""}.get(names[main], names[main])
    return Converted(values, unit, bool(changed.any()), meanings)


def _in_company(
    names: list[str], values: Floats, places: Ints
) -> tuple[list[Unit], tuple[tuple[str, str], ...]]:
    """The units of values that are compared, and the meanings of those that a reader may take otherwise.

    A symbol with several meanings gets the one that fits the other units and puts the values closest.
    """
    lower = [name.lower() for name in names]
    known = [unit_of(name) or Unit(name.lower(), 1) for name in names]
    if len(symbols := set(lower) - {""}) < 2:
        return known, ()
    options = {symbol: _MEANINGS[symbol] for symbol in sorted(symbols & set(_MEANINGS))}
    if not symbols <= {"b", "k", "m", "t", "bn"}:
        # Beside KB or G, a B is a byte.
        options.pop("b", None)
    usable = np.isfinite(values) & (values != 0)
    magnitudes = pd.Series(np.log(np.abs(values[usable]))).groupby(places[usable]).mean()

    def units_for(choice: dict[str, str]) -> list[Unit]:
        return [options[s][choice[s]] if s in choice else unit for s, unit in zip(lower, known, strict=True)]

    def misfit(choice: dict[str, str]) -> tuple[int, float]:
        units = units_for(choice)
        logs = [magnitude + np.log(units[place].size) for place, magnitude in magnitudes.items()]
        return len({unit.kind for unit in units}), float(np.ptp(logs or [0]))

    choices = (dict(zip(options, own, strict=True)) for own in itertools.product(*options.values()))
    known = units_for(best := min(choices, key=misfit))
    meanings = [
        (name, best[name.lower()]) for name in names if name in ("m", "b", "B") and name.lower() in best
    ]
    # Whoever writes Mb/s or MBps tells bits from bytes by the letter case.
    bits = any(re.match("[KMGT]b/", name) for name in names)
    meanings += [(name, "bits" if bits else "bytes") for name in names if re.match("[kmgtKMGT]b/", name)]
    scales = [1 / 8 if bits and name[1:3] == "b/" else 8 if name.endswith("Bps") else 1 for name in names]
    scaled = [Unit(unit.kind, unit.size * scale) for unit, scale in zip(known, scales, strict=True)]
    return scaled, tuple(meanings)


def _rounded(values: Floats) -> Floats:
    """To 15 digits, so that 1100 µs ties with 1.1 ms."""
    with np.errstate(divide="ignore"):
        scale = 10.0 ** np.clip(14 - np.floor(np.log10(np.abs(values))), 0, 22)
    return np.where(np.abs(values) < 1e-15, values, np.round(values * scale) / scale)
