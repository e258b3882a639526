"""Dropping what a visitor has brought, within two minutes after the tab has closed.

Streamlit lets a closed tab's session expire, but frees it only when some other session ends.
"""

import gc
from asyncio import Future, run_coroutine_threadsafe, sleep
from time import monotonic
from typing import cast

import streamlit as st
from streamlit import runtime
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.runtime.scriptrunner import get_script_run_ctx

# A tab may reconnect for this long. After 120 s Streamlit could no longer find the session to close it.
_GRACE_SECONDS = 100.0
_POLL_SECONDS = 5.0
# The event loop holds its tasks only weakly.
_watchers: set[object] = set()


class _Nobody(runtime.SessionClient):
    def write_forward_msg(self, msg: object) -> None:
        """There is no tab to tell."""


def forget_after_leaving() -> None:
    """Have this visitor's session closed once its tab has been gone for a while."""
    context = get_script_run_ctx()
    if context is None or not st.context.url or st.session_state.get("data-watched"):
        return
    st.session_state["data-watched"], server = True, runtime.get_instance()
    loop = cast("Future[None]", server.stopped).get_loop()
    watcher = run_coroutine_threadsafe(close_when_gone(server, context.session_id), loop)
    _watchers.add(watcher)
    watcher.add_done_callback(_watchers.discard)


async def close_when_gone(server: runtime.Runtime, session_id: str) -> None:
    """Wait until a session has had no tab for the time of grace, then close it and free its memory."""
    last_seen = monotonic()
    while monotonic() - last_seen < _GRACE_SECONDS:
        await sleep(_POLL_SECONDS)
        if server.is_active_session(session_id):
            last_seen = monotonic()
    server.close_session(session_id)
    # Streamlit's loop holds on to the last session that it has served, so it is given an empty one to serve.
    stand_in = server.connect_session(_Nobody(), {})
    server.handle_backmsg(stand_in, BackMsg(app_heartbeat=True))
    await sleep(_POLL_SECONDS)
    server.close_session(stand_in)
    # A session refers to itself, so only the garbage collector frees it. An idle server would never run that.
    gc.collect()
