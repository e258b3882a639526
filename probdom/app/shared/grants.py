"""What a page lets its own tab ask of the server's routes: a live view's frames, or a download.

Each grant has a secret token that only that tab is told. The visitor's session holds the grant, and this
module holds it weakly, so a grant ends with the page that made it.
"""

import secrets
from collections.abc import Callable
from typing import Any, NamedTuple
from weakref import WeakValueDictionary


class Download(NamedTuple):
    """A file whose content is made only when someone asks for it."""

    file_name: str
    content: Callable[[], bytes | str]


class Grant:
    """A token, and the ``target`` that it gives access to."""

    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(16)
        self.target: Any = None
        _GRANTS[self.token] = self


_GRANTS: WeakValueDictionary[str, Grant] = WeakValueDictionary()


def find(token: object) -> Any:
    """The target of a token, or None if the token is unknown."""
    grant = _GRANTS.get(token) if isinstance(token, str) else None
    return grant and grant.target
