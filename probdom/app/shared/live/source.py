"""Computing a live view's frame for a message from the browser.

A message is ``{"view": token, "settings": {key: text}}``. While a handle is dragged, it also holds
``"handle": label`` and ``"path": [[x, y], ...]``, and its settings are those at the start of the drag.
"""

import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from cachetools import LRUCache

from probdom.app.shared.chart_json import chart_json
from probdom.app.shared.live.handles import Brush, Handle, Point
from probdom.app.shared.live.settings import Setting
from probdom.app.shared.markup import Table, as_html
from probdom.errors import InputError

#: Charts, Markdown texts and `markup.Table`s by name. The browser is not sent a part of any other type.
Parts: TypeAlias = Mapping[str, Any]

#: This holds about a thousand frames of the lesson, so a class that drags the same slider shares them.
_CACHED_CHARACTERS = 24_000_000
_LARGEST_COORDINATE = 1e300
_frames: LRUCache[Hashable, dict[str, str]] = LRUCache(
    _CACHED_CHARACTERS, getsizeof=lambda parts: sum(map(len, parts.values())) + 1000
)
_frames_lock = threading.Lock()


class Source:
    """A view's function with the arguments that one visitor's page has given it."""

    def __init__(
        self,
        draw: Callable[..., Parts],
        settings: Sequence[Setting],
        arguments: Mapping[str, Any],
        private: bool,
    ) -> None:
        self.settings = {setting.key: setting for setting in settings}
        self.arguments, self.parts = arguments, draw(**arguments)
        self._draw, self._private = draw, private
        self._start_of_drag = arguments, _handles_of(self.parts)
        # Most sentences are the same as in the frame before. They may name a visitor's data, so this cache
        # ends with the view.
        self._sentence_html = lru_cache(maxsize=16)(as_html)

    def texts(self, arguments: Mapping[str, Any]) -> dict[str, str | None]:
        """The settings among ``arguments``, as the address would hold them."""
        return {
            key: None if arguments[key] is None else setting.text(arguments[key])
            for key, setting in self.settings.items()
        }

    def frame(self, message: Mapping[str, Any]) -> dict[str, Any]:
        """The settings that a message leads to, and the view's parts there."""
        arguments = self.resolve(message)
        return {"settings": self.texts(arguments), "parts": self._encoded_parts(arguments)}

    def resolve(self, message: Mapping[str, Any]) -> dict[str, Any]:
        """The function's arguments for a message. Anything malformed or out of bounds raises `InputError`."""
        arguments = {**self.arguments, **self._parse(message.get("settings"))}
        if "handle" not in message:
            return arguments
        label, path = message["handle"], _as_path(message.get("path"))
        start, handles = self._start_of_drag
        if start != arguments:
            handles = _handles_of(self._draw(**arguments))
            self._start_of_drag = arguments, handles
        if not isinstance(label, str) or label not in handles:
            raise InputError("there is no such handle")
        moved = {**arguments, **handles[label].follow(path)}
        # The settings go through their texts, so that the frame is exactly what its address will show.
        return moved | self._parse(self.texts(moved))

    def _parse(self, texts: Any) -> dict[str, Any]:
        if not isinstance(texts, dict) or not texts.keys() <= self.settings.keys():
            raise InputError(f"the settings of this view are {', '.join(self.settings)}")
        values, unchanged = {}, self.texts(self.arguments)
        for key, text in texts.items():
            if text == unchanged[key]:
                values[key] = self.arguments[key]
            elif text is None:
                values[key] = self.settings[key].default
            elif isinstance(text, str):
                values[key] = self.settings[key].parse(text)
            else:
                raise InputError(f"{key} must be given as text")
        return values

    def _encoded_parts(self, arguments: Mapping[str, Any]) -> dict[str, str]:
        if self._private:
            return self._encode(self._draw(**arguments))
        key = self._draw, tuple(arguments.items())
        with _frames_lock:
            parts = _frames.get(key)
        if parts is None:
            parts = self._encode(self._draw(**arguments))
            if _frames.getsizeof(parts) <= _frames.maxsize:
                with _frames_lock:
                    _frames[key] = parts
        return parts

    def _encode(self, parts: Parts) -> dict[str, str]:
        encoded = {}
        for name, part in parts.items():
            if isinstance(part, str):
                encoded[name] = self._sentence_html(part)
            elif isinstance(part, Table):
                encoded[name] = as_html(part)
            elif isinstance(part, dict) and "layout" in part:
                encoded[name] = chart_json(part)
        return encoded


def _handles_of(parts: Parts) -> dict[str, Handle | Brush]:
    charts = [part for part in parts.values() if isinstance(part, dict)]
    return {handle.label: handle for chart in charts for handle in chart.get("handles", ())}


def _as_path(path: Any) -> list[Point]:
    def is_point(point: Any) -> bool:
        return (
            isinstance(point, list)
            and len(point) == 2
            and all(type(value) in (int, float) and abs(value) < _LARGEST_COORDINATE for value in point)
        )

    if not (isinstance(path, list) and path and all(map(is_point, path))):
        raise InputError("the path must be a list of points [x, y]")
    return [(float(x), float(y)) for x, y in path]
