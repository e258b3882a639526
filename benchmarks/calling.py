"""A visitor without a browser, who speaks Streamlit's protocol."""

import itertools
import json
import time
from contextlib import ExitStack
from typing import Any, NamedTuple

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

_PATIENCE_SECONDS = 300


class Visit(NamedTuple):
    """How long a page took to be complete, and the errors that it showed on the way."""

    seconds: float
    errors: list[str]
    #: The options of the page's first live slider.
    slider: dict[str, Any]


def call(address: str, page: str, open_tabs: ExitStack, query: str = "") -> Visit:
    """Open a page, and wait until it is complete. Its session lasts as long as ``open_tabs``."""
    started, errors, parts = time.perf_counter(), [], {}
    stream = address.replace("http", "ws", 1) + "/_stcore/stream"
    tab = open_tabs.enter_context(
        connect(stream, max_size=None, ping_interval=None, open_timeout=_PATIENCE_SECONDS)
    )
    tab.send(BackMsg(rerun_script={"page_name": page, "query_string": query}).SerializeToString())
    while True:
        message = ForwardMsg.FromString(tab.recv(_PATIENCE_SECONDS))
        element = message.delta.new_element
        if element.HasField("exception") or element.alert.format == Alert.ERROR:
            errors.append(element.exception.message or element.alert.body)
        if (component := element.bidi_component).component_name == "part":
            options = json.loads(json.loads(component.json)["options"])
            parts.setdefault(options["kind"], options)
        parts.setdefault(component.component_name, {})
        if (
            message.HasField("script_finished")
            and message.script_finished != message.FINISHED_EARLY_FOR_RERUN
        ):
            errors += [] if parts.keys() & {"chart", "player"} else ["no chart"]
            return Visit(time.perf_counter() - started, errors, parts.get("slider", {}))


def drag_for(seconds: float, address: str, slider: dict[str, Any]) -> tuple[float, int]:
    """Sweep a live slider as a browser would. Give the frames a second, and the number of refusals."""
    started, frames, refusals = time.perf_counter(), 0, 0
    with connect(address.replace("http", "ws", 1) + "/_probdom/live", max_size=None) as socket:
        for stop in itertools.cycle([*slider["stops"], *reversed(slider["stops"])]):
            socket.send(json.dumps({"view": slider["link"]["token"], "settings": {slider["name"]: stop}}))
            refusals += socket.recv(_PATIENCE_SECONDS).startswith('{"error"')
            frames += 1
            time.sleep(max(0.0, started + frames / 60 - time.perf_counter()))
            if time.perf_counter() - started > seconds:
                break
    return frames / (time.perf_counter() - started), refusals
