"""Cells that are numbers of something: times, sizes, rates, percent, money, and True or False."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.tables.read.numbers import FULL_WIDTH, NUMBER

CLOCK, TRUTH = "m:ss", "True/False"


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
_OTHERS = {
    "size": {prefix: _PREFIXES[prefix] for prefix in ("k", "ki", "mi", "gi", "ti")},
    "length": {"nm": 1e-9, "µm": 1e-6, "μm": 1e-6, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "km": 1e3},
    "mass": {"mg": 1e-3, "g": 1, "kg": 1e3, "oz": 28.349523125, "lb": 453.59237},
    "volume": {"ml": 1e-3, "l": 1},
    "percent": {"%": 1, "％": 1},
}
#: What some units mean beside others of a kind.
_BESIDE = {"length": {"m": 1, "mi": 1609.344}, "size": {"m": 1e6, "g": 1e9}}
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
        for suffix, size in ({"": 1, "k": 1e3, "m": 1e6} if name in ("$", "€", "£") else {"": 1}).items()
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
    if top not in _UNITS and bottom not in _UNITS:
        return None
    above, below = (_UNITS.get(part, Unit(part, 1)) for part in (top, bottom))
    return Unit(f"{above.kind}/{below.kind}", above.size / below.size)


def kind_of(name: str) -> str:
    """What a unit measures. One that is not known is a kind of its own."""
    return unit.kind if (unit := unit_of(name)) else name.lower()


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


def in_one_unit(
    values: Floats, units: pd.Series, cell: Callable[[int], str], remedy: str
) -> tuple[Floats, str, bool]:
    """The values in their commonest unit, that unit, and whether any had another.

    ``units`` has each value's unit, or "" for none. ``cell`` names the cell at a place.
    """
    places, names = pd.factorize(units)
    # Nothing and infinity are the same in any unit, and 1 is True.
    plain = np.asarray(names == "")[places]
    free = np.isnan(values) | (
        plain & ((values == 0) | np.isinf(values) | ((values == 1) & (TRUTH in names)))
    )
    if free.all():
        return values, "", False
    main = int(np.bincount(places[~free]).argmax())
    known = _in_company(names.tolist())
    if (other := np.array([unit.kind != known[main].kind for unit in known])[places] & ~free).any():
        own, usual = names[places[other.argmax()]], names[main]
        problem = (
            f"cannot be converted to {usual}{remedy}"
            if own
            else f"has no unit, but the others are in {usual}"
        )
        raise InputError(
            f"{cell(int(other.argmax()))} {problem if usual else 'is not a number like the others'}"
        )
    factors = np.array([unit.size / known[main].size for unit in known])[places]
    changed = (factors != 1) & ~free
    values = values.copy()
    values[changed] = _rounded(values[changed] * factors[changed])
    return values, names[main], bool(changed.any())


def _in_company(names: list[str]) -> list[Unit]:
    """The units of one column. Each may depend on the others, as in 900M and 1.2G, or 5 m and 30 cm."""
    lower = [name.lower() for name in names]
    kinds = {*map(kind_of, names), *["size"] * ({"m", "g"} <= set(lower))}
    kind = next((kind for kind in _BESIDE if kind in kinds), "")
    beside = {name: Unit(kind, size) for name, size in _BESIDE.get(kind, {}).items()}
    known = [beside.get(low) or unit_of(name) or Unit(low, 1) for name, low in zip(names, lower, strict=True)]
    # Whoever writes Mb/s or MBps tells bits from bytes by the letter case.
    bits = any(re.match("[KMGT]b/", name) for name in names)
    scales = [1 / 8 if bits and name[1:3] == "b/" else 8 if name.endswith("Bps") else 1 for name in names]
    return [Unit(unit.kind, unit.size * scale) for unit, scale in zip(known, scales, strict=True)]


def _rounded(values: Floats) -> Floats:
    """To 15 digits, so that 1100 µs ties with 1.1 ms."""
    with np.errstate(divide="ignore"):
        scale = 10.0 ** np.clip(14 - np.floor(np.log10(np.abs(values))), 0, 22)
    return np.where(np.abs(values) < 1e-15, values, np.round(values * scale) / scale)
