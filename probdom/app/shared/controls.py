"""Controls whose values live in the page's address.

The address is the only state: a control shows what it says and writes changes back. Streamlit's own
binding would put the options' labels there, and would drop a bad value without a word.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from probdom.app.shared.address import Number, as_text, parse_number
from probdom.app.shared.frame import notice
from probdom.checks import as_choice
from probdom.errors import InputError

T = TypeVar("T")

MOST_SEED = 2**31 - 1


def read(key: str, default: T, parse: Callable[[str], T]) -> T:
    """A setting from the address. A bad one gets a notice and the default."""
    text = st.query_params.get(key)
    if text is None:
        return default
    try:
        return parse(text[:2000])
    except InputError as error:
        reason = str(error) if len(str(error)) < 300 else f"{key} cannot be read"
        notice(f"Ignored in the address: {reason}.")
        return default


def write(**settings: Any) -> None:
    """Change settings in the address, in one step of the browser's history. ``None`` removes one."""
    merged = st.query_params.to_dict() | settings
    st.query_params.from_dict({key: as_text(value) for key, value in merged.items() if value is not None})


def synced(
    key: str, value: Any, store: Callable[[Any], None] | None = None, variant: Any = ""
) -> dict[str, Any]:
    """The arguments that make a widget show ``value`` and hand a new one to ``store``, or the address.

    Widgets that take turns at one ``key`` differ in their ``variant``.
    """
    state_key = f"{st.session_state['page']}-{key}{variant and f'-{variant}'}"
    # Setting an unchanged value would disturb someone who is typing while the page fills in.
    if state_key not in st.session_state or st.session_state[state_key] != value:
        st.session_state[state_key] = value
    keep = store or (lambda new: write(**{key: new}))
    return {"key": state_key, "on_change": lambda: keep(st.session_state[state_key])}


def slider(
    label: str, key: str, default: Number, low: Number, high: Number, step: Number, help: str, **more: Any
) -> Number:
    """A number on a slider that acts on release. For one that acts at once, see `live.view`."""
    value = read(key, default, lambda text: parse_number(text, key, low, high))
    st.slider(label, low, high, value, step, help=help, **synced(key, value, variant=high), **more)
    return value


def number(
    label: str, key: str, default: Number, low: Number, high: Number, help: str, **more: Any
) -> Number:
    """A number to type."""
    value = read(key, default, lambda text: parse_number(text, key, low, high))
    number_field(label, value, low, high, help, synced(key, value), **more)
    return value


def number_field(
    label: str,
    value: float | None,
    low: float,
    high: float,
    help: str,
    binding: dict[str, Any],
    optional: bool = False,
    **more: Any,
) -> None:
    """The widget of `number`, for a value that is kept some other way."""
    spec = "%d" if isinstance(low, int) else "%.8g"
    # A field can be emptied only if it starts empty.
    st.number_input(label, low, high, None if optional else value, format=spec, help=help, **binding, **more)


def numbers(
    label: str, key: str, default: Sequence[Number], low: Number, high: Number, most: int, help: str
) -> tuple[Number, ...]:
    """A few distinct numbers to type."""
    text = st.query_params.get(key, as_text(default).replace(",", ", "))[:200]
    st.text_input(label, text, max_chars=200, help=help, **synced(key, text))
    items = text.replace(",", " ").replace(";", " ").split()
    if not 1 <= len(items) <= most:
        raise InputError(f"{label.lower()}: give 1 to {most} numbers, not {len(items)}")
    return tuple(dict.fromkeys(parse_number(item, f"{label.lower()}: each", low, high) for item in items))


def stops(label: str, key: str, default: Number, options: Sequence[Number], help: str, **more: Any) -> Number:
    """A slider with a few stops. Any other number within its ends becomes one more."""
    value = read(key, default, lambda text: parse_number(text, key, options[0], options[-1]))
    st.select_slider(label, sorted(set(options) | {value}), value, help=help, **synced(key, value), **more)
    return value


def choice(
    label: str,
    key: str,
    options: Mapping[str, str],
    help: str,
    default: str | None = None,
    *,
    buttons: bool = False,
    quiet: bool = False,
    **more: Any,
) -> str:
    """One of the keys of ``options``, shown by its value: in a menu, or as ``buttons``.

    Be ``quiet`` about an address that names no option, if the options come and go with other controls.
    """
    keys = list(options)
    value = default or keys[0]
    if not quiet or st.query_params.get(key) in keys:
        value = read(key, value, lambda text: as_choice(text, key, keys))
    shared = {"format_func": lambda option: options[option], "help": help, **synced(key, value), **more}
    if buttons:
        shared.setdefault("wrap", True)
        st.segmented_control(label, keys, default=value, required=True, **shared)
    else:
        st.selectbox(label, keys, keys.index(value), **shared)
    return value


def choices(
    label: str, key: str, options: Sequence[str], default: Sequence[str], most: int, help: str
) -> list[str]:
    """Up to ``most`` of ``options``."""

    def parse(text: str) -> list[str]:
        picked = list(
            dict.fromkeys(as_choice(item, f"entry of {key}", options) for item in text.split(",") if item)
        )
        if len(picked) > most:
            raise InputError(f"{key} may name {most} at most")
        return picked

    value = read(key, list(default), parse)
    st.multiselect(label, options, value, max_selections=most, help=help, wrap=True, **synced(key, value))
    return value


def toggle(label: str, key: str, default: bool, help: str, **more: Any) -> bool:
    """On or off."""
    value = read(key, default, lambda text: as_choice(text, key, ("on", "off")) == "on")
    st.toggle(label, value, help=help, **synced(key, value), **more)
    return value


def seed() -> int:
    """The seed of the page's random numbers."""
    return number("Seed", "seed", 1, 0, MOST_SEED, "The same seed gives the same random numbers.")


def read_seed() -> int:
    """The seed, on a page that has no field for it."""
    return read("seed", 1, lambda text: parse_number(text, "seed", 0, MOST_SEED))


def draw_again(current_seed: int, **more: Any) -> None:
    """A button that moves on to the next seed."""
    st.button(
        "Draw again",
        icon=":material/casino:",
        help="Fresh samples, from the next seed.",
        on_click=write,
        kwargs={"seed": (current_seed + 1) % MOST_SEED},
        **more,
    )
