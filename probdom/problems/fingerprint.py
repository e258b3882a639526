"""A digest of a problem file that is the same in every version of Python."""

import ast
import hashlib
from functools import cached_property
from typing import Any, Self

_QUOTES = ("'", '"', '"""', "'''")


class Fingerprint(str):
    """A digest of a file's code. Comments and layout do not count, so a tidied file still resumes a study."""

    source: bytes

    @classmethod
    def of(cls, source: bytes) -> Self:
        """The fingerprint of a file's content."""
        fingerprint = cls(_digest(_outline(ast.parse(source))))
        fingerprint.source = source
        return fingerprint

    @cached_property
    def in_format_1(self) -> set[str]:
        """The digests that study format 1 may hold for this code. It hashed the output of ``ast.unparse``."""
        styles = ("avoid", "reuse", "escape", "prefer")
        trees = [_Respelled(style).visit(ast.parse(self.source)) for style in styles]
        return {_digest(ast.unparse(tree)) for tree in [ast.parse(self.source), *trees]}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _outline(tree: ast.AST) -> str:
    """The tree as text, level by level. Empty fields are left out, because new Pythons add some."""
    queue: list[Any] = [tree]
    words = []
    for item in queue:
        if isinstance(item, ast.AST):
            fields = (
                {"values": _parts(item)} if isinstance(item, ast.JoinedStr) else dict(ast.iter_fields(item))
            )
            names = sorted(
                name for name, value in fields.items() if value not in (None, []) and name != "kind"
            )
            words.append(f"{type(item).__name__}({','.join(names)})")
            queue += [fields[name] for name in names]
        elif isinstance(item, list):
            words.append(f"[{len(item)}]")
            queue += item
        else:
            words.append(hex(item) if type(item) is int else ascii(item))
    return " ".join(words)


def _parts(string: ast.JoinedStr) -> list[Any]:
    """An f-string's texts and fields. Where the parser cuts a text in pieces depends on its version."""
    parts: list[Any] = []
    for node in string.values:
        part = node.value if isinstance(node, ast.Constant) else node
        joins = isinstance(part, str) and parts and isinstance(parts[-1], str)
        parts.append(parts.pop() + part if joins else part)
    return [part for part in parts if part]


class _Respelled(ast.NodeTransformer):
    """Spells f-strings as another Python's ``ast.unparse`` does. Nothing else differs between them.

    The styles differ in whether an f-string may be enclosed in the quotes that one of its fields holds:
    "avoid" (Python 3.11) never does that, "reuse" (3.12.1) does, "escape" (3.13.0) does and also escapes
    the quotes in a format spec, and "prefer" (later releases) does so only if it must.
    """

    def __init__(self, style: str, in_field: bool = False) -> None:
        self._style, self._in_field = style, in_field

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        parts = [(self._spell(part), isinstance(part, str)) for part in _parts(node)]
        text = "".join(part for part, _ in parts)
        decisive = [part for part, is_text in parts if is_text or self._style in ("avoid", "prefer")]
        whole = self._in_field and self._style == "avoid"
        return ast.Name("f" + _quoted(text, [text] if whole else decisive))

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if self._in_field and self._style == "avoid" and isinstance(node.value, str):
            return ast.Name((node.kind or "") + _quoted(node.value, [node.value]))
        return node

    def _spell(self, part: Any, in_spec: bool = False) -> str:
        if isinstance(part, str):
            doubled = part.replace("{", "{{").replace("}", "}}")
            escape = "\\" if in_spec and self._style == "escape" else ""
            return "".join(escape + c if c in "'\"" else repr(c)[1:-1] for c in doubled)
        code = ast.unparse(_Respelled(self._style, in_field=True).visit(part.value))
        if isinstance(part.value, ast.Lambda | ast.IfExp):
            code = f"({code})"
        conversion = f"!{chr(part.conversion)}" if part.conversion != -1 else ""
        spec = part.format_spec and ":" + "".join(self._spell(p, True) for p in _parts(part.format_spec))
        return f"{{{' ' * code.startswith('{')}{code}{conversion}{spec or ''}}}"


def _quoted(text: str, decisive: list[str]) -> str:
    """``text`` in the first kind of quotes that no decisive part holds or ends in."""
    quotes = list(_QUOTES)
    for part in decisive:
        free = [quote for quote in quotes if quote not in part] or quotes
        quotes = [q for q in free if not part.endswith(q[0])] + [q for q in free if part.endswith(q[0])]
    return quotes[0] + text + quotes[0]
