"""What the dashboard adds to Streamlit's server, apart from its routes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import cli_util, config
from streamlit.web.server.server_util import get_url

from probdom.app.shared import precompute
from probdom.app.shared.static import PLOTLY_ADDRESS, page_style

_ALTER_THE_BODY = (b"accept-encoding", b"if-none-match", b"if-modified-since", b"range")


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """Start the background work, and open a browser. Streamlit opens none for an app with its own routes."""
    precompute.start(first_module="probdom.app.home.page")
    if not config.get_option("server.headless"):
        host = (
            "browser.serverAddress" if config.is_manually_set("browser.serverAddress") else "server.address"
        )
        cli_util.open_browser(get_url(config.get_option(host) or "localhost"))
    yield


def add_page_assets(app: ASGIApp) -> ASGIApp:
    """Middleware that writes our style and a hint to fetch Plotly into Streamlit's one HTML document.

    A page could bring its style itself, but it would first be shown without it, and then jump.
    """
    assets = f'<link rel="preload" as="script" href="{PLOTLY_ADDRESS}"><style>{page_style()}</style></body>'

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or "/_probdom/" in scope["path"] or not _may_be_a_page(scope):
            await app(scope, receive, send)
            return
        # The document must come whole and uncompressed, so that it can be edited.
        scope["headers"] = [(name, value) for name, value in scope["headers"] if name not in _ALTER_THE_BODY]
        messages: list[Message] = []

        async def keep(message: Message) -> None:
            messages.append(message)

        await app(scope, receive, keep)
        start, body = messages[0], b"".join(message.get("body", b"") for message in messages[1:])
        headers = MutableHeaders(scope=start)
        if headers.get("content-type", "").startswith("text/html"):
            body = body.replace(b"</body>", assets.encode(), 1)
            headers["Content-Length"] = str(len(body))
        await send(start)
        await send({"type": "http.response.body", "body": body})

    return serve


def _may_be_a_page(scope: Scope) -> bool:
    """Whether this is a request for something other than a file with an extension, such as a script."""
    return bool(scope["method"] == "GET" and "." not in scope["path"].rpartition("/")[2])
