"""Putting a live view on a page."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from probdom.app.shared import controls, display
from probdom.app.shared.components import Link, grant, mount_part
from probdom.app.shared.glossary import explained
from probdom.app.shared.live.settings import Setting, Slider
from probdom.app.shared.live.source import Parts, Source
from probdom.app.shared.markup import inline_html
from probdom.errors import InputError
from probdom.text import markdown


def current(setting: Setting) -> Any:
    """A setting's value in the address."""
    return controls.read(setting.key, setting.default, setting.parse)


class LiveView:
    """Calls ``draw`` with its ``settings`` from the address and with the ``fixed`` arguments.

    The methods put the resulting parts and the sliders anywhere on the page. Visitors share the frames, so
    ``draw`` must depend on its arguments alone, and these must be hashable. The frames of a ``private`` view,
    such as one of an upload, are never kept. ``implied`` are settings that the page has chosen because the
    address names none. They enter the address with the first release.
    """

    def __init__(
        self,
        draw: Callable[..., Parts],
        settings: Sequence[Setting],
        /,
        private: bool = False,
        implied: Mapping[str, Any] | None = None,
        **fixed: Any,
    ) -> None:
        self._implied = dict(implied or {})
        self.values = {setting.key: current(setting) for setting in settings}
        self._source = Source(draw, settings, fixed | self.values, private)
        self.parts = self._source.parts
        name = f"{draw.__module__}.{draw.__name__}"
        self._releases_key = f"releases-{name}"
        self._link = Link(
            grant(name, self._source),
            self._source.texts(self.values),
            st.session_state.get(self._releases_key, 0),
            self._release,
        )

    def answer(self, name: str = "answer") -> None:
        """Show a part as the page's answer."""
        display.answer(self.parts[name], name, link=self._link)

    def text(self, name: str, small: bool = False) -> None:
        """Show a part as text."""
        display.text(self.parts[name], name, small, link=self._link)

    def chart(self, name: str, alt: str, **options: Any) -> None:
        """Show a part as a chart with its handles. The options are those of `display.chart`."""
        display.chart(self.parts[name], name, alt, link=self._link, **options)

    def table(self, name: str, alt: str, data: display.Data) -> None:
        """Show a part as a table, with ``data`` to download."""
        display.table(self.parts[name], name, alt, data, link=self._link)

    def slider(self, key: str) -> None:
        """Show the slider of a setting."""
        slider = self._source.settings[key]
        assert isinstance(slider, Slider)
        stops = sorted({*slider.stops, self.values[key]})
        label = markdown(slider.label)
        mount_part(
            "slider",
            key,
            inline_html(explained(label, slider.help) if slider.help else label),
            self._link,
            label=slider.label,
            stops=[slider.text(stop) for stop in stops],
            shown=[slider.shown(stop) for stop in stops],
        )

    def _release(self, message: Any) -> None:
        """Write a drag's result to the address. The browser repeats a release until it sees its number."""
        number = message.get("number") if isinstance(message, dict) else None
        if not isinstance(number, int) or number <= st.session_state.get(self._releases_key, 0):
            return
        st.session_state[self._releases_key] = number
        try:
            after = self._source.texts(self._source.resolve(message))
        except InputError:
            # The page is drawn as it was, which puts the control back.
            return
        before = self._link.settings
        if changed := {key: text for key, text in after.items() if text != before[key]}:
            controls.write(**self._implied | changed)
