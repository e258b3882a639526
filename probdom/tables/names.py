"""Comparing and quoting the names of columns and labels."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from probdom.text import listing


def named_like(pattern: str, name: Any) -> re.Match[str] | None:
    """Whether the `words` of a name fit a pattern."""
    return re.fullmatch(pattern, words(name))


def folded(name: Any) -> str:
    """A name without its letter case and its kinds of space."""
    # In an ASCII locale, a command's arguments arrive as undecoded bytes.
    text = str(name).encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def words(name: Any) -> str:
    """``runId``, ``RUN_ID`` and ``Run id.`` as ``run id``."""
    return " ".join(re.findall(r"[^\W_]+|[#%]", folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", str(name)))))


def quoted(names: Iterable[Any], most: int = 8) -> str:
    """``'a', 'b' and 'c'``."""
    return listing([repr(name) for name in names], most)
