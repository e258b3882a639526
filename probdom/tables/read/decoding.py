"""From the bytes of a text file to its text."""

import codecs
import re

import charset_normalizer

from probdom.errors import InputError
from probdom.tables.notes import Note, TableError
from probdom.tables.read.scripts import NOT_LATIN, bits

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# In the order in which to believe them, when the text reads equally well in several.
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp874",
]
_DOUBT_BITS = 12
_NO_LATIN_WORD = re.compile(rb"[\x80-\xff]{4}|(?<![^\d\s])[\x80-\xff]{2,}(?![^\d\s])")
_FOREIGN_WORD = re.compile(rb"(?<![^\s,;\"])[^\s,;\"\x80-\xff]*+[\x80-\xff][^\s,;\"]*+")


def decode(data: bytes, encoding: str | None) -> tuple[str, list[Note]]:
    """The text, with ``\\n`` for every line end; and what was guessed, if anything."""
    chosen, guesses = encoding or _marked_encoding(data), list[Note]()
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(
            f"unknown encoding {encoding!r}; choose one such as utf-8, cp1252 or cp1250"
        ) from None
    except UnicodeDecodeError as error:
        # Text in a code page is hardly ever valid UTF-8 by chance, so this is UTF-8 with a fault.
        if not chosen and _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"row {line} has a byte that is not UTF-8, though the rest is. Type that row again"
            ) from None
        if chosen:
            raise TableError(
                f"the file is not valid {chosen}, or it is cut short",
                "To try another encoding",
                encoding=None,
            ) from None
        text, guesses = _decode_code_page(data)
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if control := re.search(r"[\x00-\x08]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"the file is neither text nor XLSX: row {line} has the control character {control[0]!r}. "
            "Unpack the file if it is compressed, or export it as CSV"
        )
    return text.replace("\r\n", "\n").replace("\r", "\n"), guesses


def _is_mostly_utf8(data: bytes) -> bool:
    text = data[: 2**20].decode("utf-8", "replace")
    foreign = len(text) - len(text.encode("ascii", "ignore"))
    return foreign > 4 * text.count("\ufffd")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte beside each digit.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) / 8 > 2 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_code_page(data: bytes) -> tuple[str, list[Note]]:
    # Digits say nothing of a language, so only the words with other letters are shown to the detector.
    start = max(re.search(rb"[\x80-\xff]", data).start() - 100, 0)  # type: ignore[union-attr]
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(data[start : start + 2**20])))[:200]
    sample = b" ".join(words)
    oddness = {page: _oddness(sample, page) for page in _CODE_PAGES}
    pages = sorted(_CODE_PAGES, key=oddness.__getitem__)
    close = [page for page in pages if page not in NOT_LATIN and oddness[page] < 0.5]
    if pages[0] not in close or _NO_LATIN_WORD.search(sample):
        # A few words read well in many scripts, so it takes the frequencies of their characters to tell.
        costs = {page: bits(sample, page) for page in NOT_LATIN}
        likely = [page for page in sorted(costs, key=costs.__getitem__) if costs[page] < 8 * len(sample)]
        close = [page for page in likely if costs[page] < costs[likely[0]] + _DOUBT_BITS] + close
        pages = likely + pages
    for encoding in pages:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        return text, [_guess(words, encoding, close)]
    raise TableError("the file's encoding is unknown", "If you cannot save it as UTF-8", encoding=None)


def _guess(words: list[bytes], chosen: str, others: list[str]) -> Note:
    """A note with the first words as they read in each code page that could be meant."""
    readings: dict[str, str] = {}
    for page in [chosen, *others]:
        readings.setdefault(b" ".join(words[:2]).decode(page, "replace")[:30], page)
    example, *rest = readings
    listed = ", ".join(f"{readings[text]} gives {text!r}" for text in rest[:3])
    text = f"The file is not Unicode. Read as {chosen}, it has {example!r}{f'; {listed}' if rest else ''}."
    return Note(text, "If that is wrong", {"encoding": None})


def _oddness(sample: bytes, encoding: str) -> float:
    """How unlike real words the sample reads in an encoding."""
    match = charset_normalizer.from_bytes(
        sample, cp_isolation=[encoding], threshold=10, enable_fallback=False
    ).best()
    if match is None:
        return float("inf")
    text = str(match)
    # Any bytes are letters in some code page, but words do not switch alphabets or hold signs.
    mixed = len(re.findall(r"[A-Za-z][^\x00-\u024f\u2000-\u20cf]|[^\x00-\u024f\u2000-\u20cf][A-Za-z]", text))
    signs = len(re.findall(r"[^\W\d][\xa1-\xbf\xd7\xf7]+[^\W\d]|[\xa3\xa5\xaf][^\W\d]", text))
    accents = len(re.findall(r"[\xc0-\u024f]{3}", text))
    return (
        (mixed + signs + accents) / len(sample.split()) + match.chaos / 2 + 0.02 * _CODE_PAGES.index(encoding)
    )
