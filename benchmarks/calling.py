"""A visitor without a browser, who speaks Streamlit's protocol."""

import time
from contextlib import ExitStack
from typing import NamedTuple

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

_PATIENCE_SECONDS = 300


class Visit(NamedTuple):
    """How long a page took to be complete, and the errors that it showed on the way."""

    seconds: float
    errors: list[str]


def call(address: str, page: str, open_tabs: ExitStack) -> Visit:
    """Open a page, and wait until it is complete. Its session lasts as long as ``open_tabs``."""
    started, errors, charts = time.perf_counter(), [], 0
    stream = address.replace("http", "ws", 1) + "/_stcore/stream"
    tab = open_tabs.enter_context(
        connect(stream, max_size=None, ping_interval=None, open_timeout=_PATIENCE_SECONDS)
    )
    tab.send(BackMsg(rerun_script={"page_name": page}).SerializeToString())
    while True:
        message = ForwardMsg.FromString(tab.recv(_PATIENCE_SECONDS))
        element = message.delta.new_element
        if element.HasField("exception") or element.alert.format == Alert.ERROR:
            errors.append(element.exception.message or element.alert.body)
        charts += element.bidi_component.component_name in ("chart", "player")
        if (
            message.HasField("script_finished")
            and message.script_finished != message.FINISHED_EARLY_FOR_RERUN
        ):
            return Visit(time.perf_counter() - started, errors + ["no chart"] * (not charts))
