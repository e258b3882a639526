"""Choices that name a table's columns and labels."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from probdom.app.shared import controls
from probdom.checks import as_choice

T = TypeVar("T")


class Choices:
    """Those of the example live in the address. Those of a visitor's own table stay in the session."""

    def __init__(self, table: int, is_example: bool) -> None:
        self._table, self.is_example = table, is_example
        self._kept: dict[str, list[str]] | None = None
        if not is_example:
            self._kept = st.session_state.setdefault(f"data-choices-{table}", {})

    def get(self, key: str, options: Mapping[str, T]) -> list[T] | None:
        """The options that are chosen, or None if no choice was made or it no longer fits."""
        if self._kept is not None:
            names = self._kept.get(key)
            fitting = [options[name] for name in names or () if name in options]
            return fitting if fitting or names == [] else None
        return controls.read(
            key, None, lambda text: [options[as_choice(n, key, list(options))] for n in text.split(",") if n]
        )

    def set(self, **chosen: Sequence[str] | None) -> None:
        """Choose options by their names. None takes a choice back."""
        if self._kept is None:
            controls.write(**chosen)
            return
        for key, names in chosen.items():
            self._kept.pop(key, None)
            self._kept |= {} if names is None else {key: list(names)}

    def several(
        self, label: str, key: str, options: Mapping[str, T], chosen: Sequence[T], help: str, **others: Any
    ) -> None:
        """A field for any number of options. A change also sets the ``others``, less what is chosen here."""

        def store(new: list[str]) -> None:
            rest = {name: own and [text for text in own if text not in new] for name, own in others.items()}
            self.set(**rest, **{key: new})

        names = [name for one in chosen for name, option in options.items() if option == one]
        binding = controls.synced(key, names, store, self._table)
        st.multiselect(label, options, help=help, wrap=len(names) < 20, placeholder="None", **binding)

    def one(self, label: str, key: str, names: Sequence[str], default: int, help: str) -> int:
        """A menu. It gives the place of the chosen name."""
        options = by_name(names, range(len(names)))
        place = (self.get(key, options) or [default])[0]
        binding = controls.synced(
            key, list(options)[place], lambda new: self.set(**{key: [new]}), self._table
        )
        st.selectbox(label, options, help=help, **binding)
        return place


def by_name(names: Sequence[Any], options: Sequence[T]) -> dict[str, T]:
    """Options under their names as text, numbered where two would read the same."""
    named: dict[str, T] = {}
    for place, (name, option) in enumerate(zip(names, options, strict=True), start=1):
        named[f"{name} ({place})" if str(name) in named else str(name)] = option
    return named
