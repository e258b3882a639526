"""`help()` explains every public function, class and method. Their examples run as doctests."""

import inspect
import re
from operator import attrgetter

import pytest
from numpydoc.docscrape import NumpyDocString

import probdom
import probdom.plot
import probdom.pymoo
from tests.processes import ROOT
from tests.test_interface import SIGNATURE_OF

MODULES = (probdom, probdom.operators, probdom.plot, probdom.pymoo)


def is_public_method(kind, name, method):
    """Whether we offer this method to users. An override of another library's method is documented there."""
    owners = [base for base in kind.__mro__ if name in vars(base)]
    is_ours = all(base.__module__.startswith("probdom.") for base in owners)
    is_internal = name.startswith("_") or (method.__doc__ or "").startswith("Internal:")
    return is_ours and callable(method) and not is_internal


def public_objects():
    """Each public function, class and method by name. An inherited method is listed once."""
    found = {}
    for module in MODULES:
        prefix = f"{module.__name__}.".removeprefix("probdom.")
        found |= {prefix + name: getattr(module, name) for name in module.__all__}
    for name, kind in list(found.items()):
        for member, method in inspect.getmembers(kind, inspect.isroutine) if inspect.isclass(kind) else ():
            if is_public_method(kind, member, method) and method not in found.values():
                found[f"{name}.{member}"] = method
    return {name: value for name, value in found.items() if callable(value)}


PUBLIC = public_objects()


def gaps(thing):
    """What the docstring of a function, class or method lacks."""
    doc, signature = NumpyDocString(inspect.getdoc(thing) or ""), inspect.signature(thing)
    # The fields of a record are documented as its attributes.
    entries = doc["Parameters"] or (doc["Attributes"] if inspect.isclass(thing) else [])
    described = {word for entry in entries if entry.desc for word in re.findall(r"\w+", entry.name)}
    wanted = {name for name in signature.parameters if name != "self" and not name.startswith("_")}
    found = [f"parameter {name}" for name in sorted(wanted - described)]
    if doc["Parameters"]:
        found += [f"unknown parameter {name}" for name in sorted(described - wanted)]
    gives_a_value = not inspect.isclass(thing) and signature.return_annotation not in (None, "None")
    if gives_a_value and not (doc["Returns"] or doc["Yields"]):
        found.append("Returns")
    if not any(line.lstrip().startswith(">>>") for line in doc["Examples"]):
        found.append("Examples")
    return found


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_is_complete(name):
    assert gaps(PUBLIC[name]) == []


@pytest.mark.parametrize("name", PUBLIC)
def test_the_signature_is_readable(name):
    """Without `from __future__ import annotations`, an alias such as ArrayLike is spelled out in full."""
    signature = inspect.signature(PUBLIC[name])
    assert not re.search(r"numpy\.|probdom\.|typing\.|collections\.|ForwardRef", str(signature))


def test_every_pinned_name_is_checked():
    assert [name for name in SIGNATURE_OF if attrgetter(name)(probdom) not in PUBLIC.values()] == []


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"`(?:[\w.]+\.)?(\w+)`", (ROOT / "docs" / "library.md").read_text("utf-8"))
    names = {name for module in MODULES for name in module.__all__ if callable(getattr(module, name))}
    assert names <= set(listed)


def test_a_gap_is_noticed():
    def scale(values, factor, offset) -> float:
        """Scale values.

        Parameters
        ----------
        values, old : array_like
            The values.
        factor : float
        """

    assert gaps(scale) == [
        "parameter factor",
        "parameter offset",
        "unknown parameter old",
        "Returns",
        "Examples",
    ]
