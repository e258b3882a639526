"""Printing to a console whose encoding lacks some characters, such as a Windows code page."""

import codecs
import io
import re
import sys
import unicodedata

_HANDLER = "probdom-spell-out"
_SYMBOLS = {
    **{"−": "-", "–": "-", "×": "x", "·": "*", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "→": "->"},
    **{"∞": "inf", "√": "sqrt", "…": "...", "\N{MICRO SIGN}": "u"},
}


def spell_out_missing_characters() -> None:
    """Make standard output and standard error write ``gamma`` where they cannot write γ, and so on."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    missing = error.object[error.start : error.end]
    # Only a single letter is a symbol. A Greek word, such as a user's label, is escaped like any other.
    letter = len(missing) == 1 and re.fullmatch(r"GREEK SMALL LETTER (\w+)", unicodedata.name(missing, ""))
    if letter:
        return letter[1].lower(), error.end
    spelled = "".join(_SYMBOLS.get(character, character) for character in missing)
    return spelled.encode("ascii", "backslashreplace").decode(), error.end
