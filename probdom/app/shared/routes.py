"""The routes that the dashboard adds to Streamlit's server: frames of live views, downloads, and Plotly."""

import asyncio
import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import BaseRoute, Route, WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect
from streamlit import config
from streamlit.url_util import make_url_path

from probdom.app.shared import grants, precompute
from probdom.app.shared.static import PLOTLY_FILE
from probdom.errors import InputError, explain

#: The longest real message is a stroke of the brush, with 200 points in about 9,000 characters.
MOST_CHARACTERS = 16_000
#: No screen shows more frames than this, so a connection that asks faster is made to wait.
_MOST_FRAMES_A_SECOND = 125
# Python computes one frame at a time anyway. The second thread keeps a slow frame from blocking all others.
_FRAME_THREADS = ThreadPoolExecutor(2, thread_name_prefix="frames")
_MEDIA_TYPES = {"csv": "text/csv", "html": "text/html"}
_POLICY_VIOLATION, _TOO_BIG = 1008, 1009


def routes() -> list[BaseRoute]:
    """The routes, under the server's base path."""
    base = config.get_option("server.baseUrlPath")
    return [
        WebSocketRoute(make_url_path(base, "_probdom/live"), _serve_frames),
        Route(make_url_path(base, "_probdom/download/{token}"), _serve_download),
        Route(make_url_path(base, "_probdom/plotly.min.js"), _serve_plotly),
    ]


async def _serve_frames(socket: WebSocket) -> None:
    """Answer each message with a frame. A part that is the same as in the last frame is sent as null."""
    if not _has_allowed_origin(socket):
        await socket.close(_POLICY_VIOLATION)
        return
    await socket.accept()
    last_parts: dict[str, str] = {}
    with suppress(WebSocketDisconnect):
        while (received := await socket.receive())["type"] == "websocket.receive":
            started, text = time.monotonic(), received.get("text") or ""
            if max(len(text), len(received.get("bytes") or b"")) > MOST_CHARACTERS:
                await socket.send_json({"error": "the message is too long"})
                await socket.close(_TOO_BIG)
                return
            reply = await asyncio.get_running_loop().run_in_executor(_FRAME_THREADS, _reply, text)
            if parts := reply.get("parts"):
                changed = {
                    name: None if last_parts.get(name) == part else part for name, part in parts.items()
                }
                reply, last_parts = reply | {"parts": changed}, parts
            await socket.send_json(reply)
            await asyncio.sleep(started + 1 / _MOST_FRAMES_A_SECOND - time.monotonic())


def _reply(text: str) -> dict[str, Any]:
    # An import at the top would make the server wait for NumPy before it starts to listen.
    from probdom.app.shared.live.source import Source

    try:
        message = json.loads(text)
    except (ValueError, RecursionError):
        return {"error": "the message is not JSON"}
    source = grants.find(message.get("view")) if isinstance(message, dict) else None
    if not isinstance(source, Source):
        return {"error": "there is no such view"}
    precompute.pause()
    try:
        return source.frame(message)
    except Exception as error:
        return {"error": explain(error)[:200]}


def _has_allowed_origin(socket: WebSocket) -> bool:
    """Whether Streamlit's own socket would accept this connection."""
    try:
        from streamlit.web.server.starlette.starlette_websocket import _is_origin_allowed
    except ImportError:
        # The function is private. Without it no one connects, and controls act on release.
        return False
    return _is_origin_allowed(socket.headers.get("origin"), socket.headers.get("host"))


def _serve_plotly(_: Request) -> Response:
    # The address names the version, so a browser may keep the file for good. Compressing the file would hold
    # up the whole server for a quarter of a second.
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Content-Encoding": "identity"}
    return FileResponse(PLOTLY_FILE, headers=headers, media_type="text/javascript")


def _serve_download(request: Request) -> Response:
    download = grants.find(request.path_params["token"])
    if not isinstance(download, grants.Download):
        return PlainTextResponse("This download has expired. Reload the page.", 404)
    try:
        content = download.content()
    except InputError as error:
        return PlainTextResponse(str(error), 422)
    headers = {
        "Content-Disposition": f'attachment; filename="{download.file_name}"',
        "Cache-Control": "no-store",
    }
    media_type = _MEDIA_TYPES.get(download.file_name.rpartition(".")[2], "text/plain")
    return Response(content, headers=headers, media_type=media_type)
