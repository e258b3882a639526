"""What the dashboard adds to Streamlit's server, apart from its routes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import cli_util, config
from streamlit.web.server.server_util import get_url

from probdom.app.shared import precompute
from probdom.app.shared.static import PLOTLY_ADDRESS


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


def preload_plotly(app: ASGIApp) -> ASGIApp:
    """Middleware that has the browser fetch Plotly while it loads Streamlit, and not afterwards."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_link(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("content-type", "").startswith("text/html"):
                    headers.append("Link", f"<{PLOTLY_ADDRESS}>; rel=preload; as=script")
            await send(message)

        await app(scope, receive, send_with_link)

    return serve
