"""What probdom says about a table. The command, the page and the library each word its suggestions."""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from probdom.errors import InputError

#: Values for the fields of `Roles` and for the keywords of `read_table`. The user must fill in a None.
Options = Mapping[str, Any]
#: Turns options into an instruction, such as "use --by engine".
Wording = Callable[[Options], str]
FILE_OPTIONS = ("header", "decimal", "encoding", "sheet", "text")


class Note(NamedTuple):
    """Whole sentences, and perhaps the options to use if ``condition`` holds."""

    text: str
    #: The start of a sentence, such as "If that is wrong" or "To keep one".
    condition: str = ""
    options: Options = MappingProxyType({})
    #: A short form. Only a routine note has one, and such notes can share a line.
    gist: str = ""

    def worded(self, wording: Wording) -> str:
        """The note with its suggestion."""
        return f"{self.text} {self.condition}, {wording(self.options)}." if self.options else self.text


class TableError(InputError):
    """A refusal that an option can lift. Its own message speaks in Python's keywords."""

    def __init__(self, text: str, condition: str = "", **options: Any) -> None:
        self.note = Note(f"{text}.", condition, options)
        super().__init__(self.worded(in_python))

    def worded(self, wording: Wording) -> str:
        """The message with its suggestion."""
        return self.note.worded(wording).removesuffix(".")


def routine(text: str) -> Note:
    """A routine note that is short already."""
    return Note(text, gist=text)


def keywords_of(options: Options) -> dict[str, Any]:
    """Options as the keyword arguments of `rank_table`."""
    keywords = {}
    for name, value in options.items():
        if name == "where" and value:
            keywords[name] = {column: _one([v for c, v in value if c == column]) for column, _ in value}
        elif value != []:
            keywords[name] = _one(value) if isinstance(value, list) else value
    return keywords


def in_python(options: Options) -> str:
    """The library's wording."""
    if "order" in options:
        return "make the column an ordered pandas Categorical"
    keywords = keywords_of(options).items()
    shown = ", ".join(f"{name}={'...' if value is None else repr(value)}" for name, value in keywords)
    return f"pass {shown}" + " to read_table" * any(name in FILE_OPTIONS for name in options)


def _one(values: Sequence[Any]) -> Any:
    return values[0] if len(values) == 1 else list(values)
