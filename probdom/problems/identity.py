"""Knowing a problem again, so that stored results are not mistaken for those of another problem.

A difference in the *description*, such as other bounds, is proof of another problem. A difference in the
function's *digests* is only a reason to warn: a new temporary folder or a tidied line changes them too.
"""

import contextlib
import copyreg
import functools
import hashlib
import inspect
import site
import sys
import sysconfig
import types
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from probdom.problems.benchmark import Benchmark
from probdom.problems.problem import Problem
from probdom.text import listing

#: A digest for each named part of a function. ``None`` marks a part that changes while the function runs.
Digests: TypeAlias = dict[str, str | None]

_UNREADABLE = "unreadable"
_PYTHON = "{}.{}".format(*sys.version_info)
#: Parts get a digest of their own down to this depth, and up to this many in one object. Anything deeper
#: or wider shares one digest, which keeps the stored list short.
_NAMED_DEPTH, _NAMED_WIDTH = 4, 40
#: Reading stops after this many objects, which takes about a second.
_MOST_OBJECTS = 100_000
_PLAIN = (type(None), bool, int, float, complex, str, bytes)
_LIBRARY_FOLDERS = (sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages())


def describe_problem(problem: Problem, keys: Sequence[str] | None = None) -> dict[str, Any]:
    """Everything about a problem except its function, or only some ``keys``, as plain values."""
    description = {
        "name": problem.name,
        "lower": problem.lower.tolist(),
        "upper": problem.upper.tolist(),
        "maximize": np.asarray(problem.maximize).tolist(),
        "variables": list(problem.variable_names),
        "kinds": problem.space.describe() if problem.variables else [],
        "objectives": list(problem.objective_names or ()),
        "n_var": problem.n_var,
        "n_obj": problem.n_obj,
        "constraints": list(problem.constraint_names),
        "reliability": problem.reliability.tolist(),
        "noise": problem.noise if isinstance(problem, Benchmark) else None,
        "source": problem.fingerprint,
    }
    return {key: description[key] for key in keys or description}


def function_digests(problem: Problem) -> Digests:
    """Digests of the function's code and of the values that it depends on; none for a built-in problem.

    The values are a partial's arguments, an object's attributes, defaults, closure variables, and the
    globals that the code names. The user's other functions are followed; a library's count by their names.
    """
    if isinstance(problem, Benchmark):
        return {}
    reader = _Reader(problem)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Some objects warn that they will not be picklable in future.
        digests = reader.read(problem.function, "function", 0)
    return {"python": _PYTHON, **digests}


def without_state(before: Digests, after: Digests) -> Digests:
    """The digests, with those blanked that an evaluation has changed, as of a counter or a cache."""
    return {part: digest if after.get(part) == digest else None for part, digest in before.items()}


def doubt_about_function(problem: Problem, stored: Digests | str | None) -> str | None:
    """Why the function may not be the one that made the stored results; ``None`` if it is that one.

    Older files hold a digest of the function's text, or nothing, in place of the digests.
    """
    if not (digests := function_digests(problem)):
        return None
    if not isinstance(stored, dict):
        return None if problem.fingerprint else _doubt_about_text(problem.function, stored)
    if stored.get("python") != _PYTHON:
        reason = f"it was stored by Python {stored.get('python')}, and this is {_PYTHON}"
        return None if problem.fingerprint else f"The function cannot be identified, because {reason}"
    if changed := [part for part, digest in digests.items() if stored.get(part) not in (None, digest)]:
        return f"The function has changed, in {listing(_short_names(changed), 4)}"
    if unreadable := [part for part, digest in digests.items() if digest == _UNREADABLE]:
        parts = listing(_short_names(unreadable), 4)
        return f"The function cannot be identified, because {parts} cannot be read"
    return None


def _doubt_about_text(function: Any, stored: str | None) -> str | None:
    with contextlib.suppress(OSError, TypeError):
        if stored and stored != _digest("".join(inspect.getsource(function).split())):
            return "The function's text has changed"
        # The text is the whole function only if that holds no values of its own.
        is_plain = stored and inspect.isfunction(function)
        if is_plain and not (function.__closure__ or function.__defaults__ or function.__kwdefaults__):
            return None
    return "The function cannot be identified, because an earlier release stored too little about it"


def _short_names(parts: list[str]) -> list[str]:
    return ["its code" if part == "function" else part.removeprefix("function.") for part in parts]


def _digest(content: str | bytes) -> str:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:16]


class _Reader:
    """Walks through the objects that a function depends on."""

    def __init__(self, problem: Problem) -> None:
        # The objects on the way from the function to the current one. Meeting one again is a cycle.
        self._ancestors: set[int] = set()
        self._problem, self._objects_left = problem, _MOST_OBJECTS

    def read(self, value: Any, name: str, depth: int) -> Digests:
        """The digest of the value under ``name``, and those of its parts under longer names."""
        self._objects_left -= 1
        if id(value) in self._ancestors or (value is self._problem and not name.endswith("self")):
            return {}
        if self._objects_left < 0:
            return {name: _UNREADABLE}
        self._ancestors.add(id(value))
        try:
            content, parts = _split(value)
            digests: Digests = {name: _digest(content)}
            for key, part in parts.items():
                digests |= self.read(part, f"{name}.{key}", depth + 1)
        except Exception:  # A user's object can fail in any way, and locks and open files refuse to be read.
            return {name: _UNREADABLE}
        finally:
            self._ancestors.remove(id(value))
        named = depth < _NAMED_DEPTH and len(parts) <= _NAMED_WIDTH and all(type(k) is str for k in parts)
        if named:
            return digests
        merged = list(digests.values())
        return {name: _UNREADABLE if _UNREADABLE in merged else _digest(str(merged))}


def _split(value: Any) -> tuple[str | bytes, dict[Any, Any]]:
    """An object's own content, and the objects that it holds, by name or by position."""
    kind = type(value)
    if kind in _PLAIN:
        return repr(value), {}
    if isinstance(value, list | tuple):
        flat = all(type(item) in _PLAIN for item in value)
        return (repr(list(value)), {}) if flat else ("sequence", dict(enumerate(value)))
    if isinstance(value, set | frozenset):
        return "set", {0: sorted(value, key=repr)}
    if isinstance(value, dict):
        if all(type(key) is str for key in value):
            return repr(keys := sorted(value)), {key: value[key] for key in keys}
        return "dict", dict(enumerate(value.items()))
    if isinstance(value, np.ndarray):
        if value.dtype.hasobject:
            return str(value.shape), {0: value.tolist()}
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}", {}
    if isinstance(value, np.random.Generator | np.random.RandomState) or kind.__name__ == "Random":
        return "generator", {}  # Its state decides the noise, but not the noise's distribution.
    if isinstance(value, functools.partial):
        return repr(sorted(value.keywords)), {"func": value.func, "args": value.args} | value.keywords
    if isinstance(value, types.MethodType):
        return "method", {"func": value.__func__, "self": value.__self__}
    if isinstance(value, types.FunctionType):
        return _split_function(value)
    if isinstance(value, type):
        return (_full_name(value), {}) if _in_library(value.__module__) else _split_class(value)
    if isinstance(value, types.ModuleType):
        return value.__name__, {}
    if isinstance(value, property | functools.cached_property):
        return "property", {0: value.fget if isinstance(value, property) else value.func}
    if (callable(value) and hasattr(value, "__wrapped__")) or isinstance(value, classmethod):
        return _full_name(kind), {"func": value.__wrapped__}
    return _split_object(value)


def _split_function(function: types.FunctionType) -> tuple[str, dict[str, Any]]:
    code, parts = function.__code__, {}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with contextlib.suppress(ValueError):  # The cell is empty.
            parts[name] = cell.cell_contents
    if _in_library(function.__globals__.get("__name__")):
        # The closure of a library's decorator holds the user's function.
        return _full_name(function), parts
    arguments = reversed(code.co_varnames[: code.co_argcount])
    parts |= dict(zip(arguments, reversed(function.__defaults__ or ()), strict=False))
    parts |= function.__kwdefaults__ or {}
    codes = list(_nested_code(code))
    names = sorted({name for nested in codes for name in nested.co_names})
    for name in names:
        if name in function.__globals__:
            parts[name] = value = function.__globals__[name]
            if isinstance(value, types.ModuleType) and not _in_library(value.__name__):
                parts |= {f"{name}.{key}": vars(value)[key] for key in names if key in vars(value)}
    return repr([_instructions(nested) for nested in codes]), parts


def _nested_code(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _nested_code(constant)


def _instructions(code: types.CodeType) -> tuple[Any, ...]:
    """What the code does, without its comments, its layout and its place in the file."""
    constants = [
        sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant
        for constant in code.co_consts
        if not isinstance(constant, types.CodeType)
    ]
    return code.co_code, code.co_names, constants


def _split_class(kind: type) -> tuple[str, dict[str, Any]]:
    members: dict[str, Any] = {}
    for base in reversed(kind.__mro__):
        if not _in_library(base.__module__):
            members |= vars(base)
    # Python and libraries add members of their own to a class, such as slots and registries.
    own = {
        name: member
        for name, member in members.items()
        if name == "__call__" or not (name.startswith("_") and (name.endswith("_") or name == "_abc_impl"))
        if not inspect.isdatadescriptor(member) or isinstance(member, property)
    }
    return kind.__name__, own


def _split_object(value: Any) -> tuple[str, dict[Any, Any]]:
    """Any other object is what pickle would store of it."""
    reducer = copyreg.dispatch_table.get(type(value))
    reduced: Any = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(reduced, str):
        return reduced, {}
    arguments = reduced[1]
    state, items, pairs = (*reduced[2:], None, None, None)[:3]
    attributes = state if isinstance(state, dict) else {"state": state}
    rest = [
        [part for part in arguments if part is not type(value)],
        list(items or ()),
        list(pairs or ()),
    ]
    return type(value).__name__, {"class": type(value), "contents": rest} | attributes


def _full_name(value: Any) -> str:
    # Only the package counts, because libraries move their classes between private modules.
    return f"{str(value.__module__).partition('.')[0]}.{value.__qualname__}"


def _in_library(module_name: str | None) -> bool:
    """Whether a module is part of Python, of probdom or of an installed package."""
    package = str(module_name).partition(".")[0]
    if package == "probdom" or package in sys.builtin_module_names:
        return True
    path = getattr(sys.modules.get(str(module_name)), "__file__", None) or ""
    # In a notebook or under `python -m`, the user's own code is in __main__, wherever its file lies.
    return package != "__main__" and path.startswith(_LIBRARY_FOLDERS)
