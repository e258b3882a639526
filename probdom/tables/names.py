"""What a column's name says about its content."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from probdom.text import listing

_NUMBER = "(id|idx|index|no|nr|num|number|#)"
#: Each of these is matched against the `words` of a name.
COUNTER = (
    f"(run|rep|repeat|repetition|replicate|replication|trial|attempt|row|sample|fork)( ?{_NUMBER})?"
    f"|(experiment|test|job|iteration|serial) {_NUMBER}|(run|std) order"
    "|(.* )?(index|idx|nr|date)|no|#|unnamed 0|pid"
)
GROUP = (
    f"(?!(?:{COUNTER})$)"
    "(((random |rng |cv |data )?(seed|fold|split)|random state|patient|subject|participant|instance|problem"
    f"|task|data ?set|block|pair|case|item|question)( ?{_NUMBER})?|(.* )?(id|seed))"
)
NUMBERING = f"{COUNTER}|{GROUP}"
MOMENT = "(.* )?time ?stamp|ts|(created|started|finished|ended|updated|recorded) at"
ALTERNATIVE = "name|model|method|algo(rithm)?|solver|variant|config(uration)?|treatment|version"
DERIVED = "(.* )?(diff|difference|delta|change|improvement|speed ?up|ratio|total)( .*)?"
GAIN = (
    "(.* )?(throughput|acc|accuracy|score|f1|auc|precision|recall|reward|yield|profit|revenue|uptime"
    "|speed|speedup|passed|correct|success|solved|[fqrt]ps|per sec(ond)?)( .*)?"
)
LOSS = "(.* )?(loss|errors?|latency|time|cost)( .*)?"
#: Each label of such a column is another quantity.
QUANTITY = "indicator|metric|measure|variable|quantity|statistic|stat|unit"
EXIT_STATUS = "(exit|return) ?(code|status)"
STATUS = f"(.* )?(status|state|result|outcome)|{EXIT_STATUS}"
UNIT = "(?:(.*?) ?)??(?:units?|uom|einheit|unité|unidad)(?: of (.*))?"


def named_like(kind: str, name: Any) -> re.Match[str] | None:
    """Whether a name is of a kind, such as `COUNTER`."""
    return re.fullmatch(kind, words(name))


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
