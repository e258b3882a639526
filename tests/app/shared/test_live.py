"""Live views without a browser: what a message may ask, and what the route answers."""

import gc
import json
import socket
import threading

import pytest
import uvicorn
from starlette.applications import Starlette
from streamlit import config, net_util
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from probdom.app.home import example
from probdom.app.shared.grants import Grant
from probdom.app.shared.live.source import Source
from probdom.app.shared.routes import MOST_CHARACTERS, routes
from tests.app.visiting import as_seen, frame, granted, visit
from tests.processes import wait_until

HANDLE = "Move the highway"


def home_view(draw=example.routes, private=False):
    grant = Grant()
    grant.target = Source(draw, [example.HIGHWAY], {"highway": 27.0}, private)
    return grant


@pytest.fixture(scope="module")
def address():
    """The routes alone, under a base path."""
    config.set_option("server.baseUrlPath", "base")
    server = uvicorn.Server(uvicorn.Config(Starlette(routes=routes()), log_level="error"))
    config.set_option("server.baseUrlPath", "")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        wait_until(lambda: server.started)
        yield f"ws://127.0.0.1:{listener.getsockname()[1]}/base/_probdom/live"
        server.should_exit = True
        thread.join()


def ask(tab, message):
    tab.send(message if isinstance(message, str | bytes) else json.dumps(message))
    return json.loads(tab.recv(30))


def test_a_frame_holds_the_parts_that_changed(address):
    view = home_view()
    with connect(address, proxy=None) as tab:
        # Φ((30 − 35) / 5) = 0.159
        reply = ask(tab, {"view": view.token, "settings": {"highway": "35"}})
        assert "16%" in reply["parts"]["answer"]
        reply = ask(tab, {"view": view.token, "settings": {}, "handle": HANDLE, "path": [[35.04, 0]]})
        assert reply["settings"] == {"highway": "35.05"}
        assert (reply["parts"]["answer"], bool(reply["parts"]["routes"])) == (None, True)
        beyond = ask(tab, {"view": view.token, "settings": {}, "handle": HANDLE, "path": [[1e9, 0]]})
        assert beyond["settings"] == {"highway": "38"}


def test_bad_messages_get_a_short_refusal_and_harm_no_one(address):
    view = home_view()
    good = {"view": view.token, "settings": {"highway": "30"}}
    bad_settings = [
        None,
        [],
        {"seed": "1"},
        *({"highway": value} for value in ("99", "nan", "x" * 9000, 30, [])),
    ]
    bad_paths = [None, [], [[1]], [["1", 2]], [[float("nan"), 0]], [[10**400, 0]]]
    bad = [
        *("", "{", "[]", "[" * 9000, b"\xff", {"view": "guess"}, {"view": []}),
        *(good | {"settings": settings} for settings in bad_settings),
        *(good | {"handle": HANDLE, "path": path} for path in bad_paths),
        *(good | {"handle": handle, "path": [[1, 1]]} for handle in ("other", [])),
    ]
    with connect(address, proxy=None) as tab, connect(address, proxy=None) as other:
        for message in bad:
            reply = ask(tab, message)
            assert list(reply) == ["error"]
            assert len(reply["error"]) <= 200
            assert "fault of probdom" not in reply["error"]
        assert ask(tab, " " * (MOST_CHARACTERS + 1)) == {"error": "the message is too long"}
        with pytest.raises(ConnectionClosed):
            tab.recv(30)
        assert "50%" in ask(other, good)["parts"]["answer"]


def test_another_site_cannot_connect(address, monkeypatch):
    # Streamlit would otherwise look up this machine's addresses, to compare the origin with them.
    for lookup in ("get_internal_ip", "get_external_ip"):
        monkeypatch.setattr(net_util, lookup, lambda: None)
    with (
        pytest.raises(InvalidStatus, match="403"),
        connect(address, origin="http://other.invalid", proxy=None),
    ):
        pass


def test_a_view_ends_with_its_session(address):
    message = {"view": home_view().token, "settings": {}}
    gc.collect()
    with connect(address, proxy=None) as tab:
        assert ask(tab, message) == {"error": "there is no such view"}


@pytest.mark.parametrize(("private", "computed"), [(False, 1), (True, 2)])
def test_visitors_share_frames_unless_the_view_is_private(private, computed):
    calls = []

    def draw(highway):
        calls.append(highway)
        return {"answer": str(highway)}

    for _ in range(2):
        home_view(draw, private).target.frame({"settings": {"highway": "21"}})
    assert calls.count(21) == computed


def test_a_page_grants_its_view_only_while_it_is_shown():
    app = visit("home")
    assert "16%" in as_seen(frame(app, {"highway": "35"})["parts"]["answer"])
    before = set(granted(app, object))
    assert not before & set(granted(app.switch_page("pages/compare.py").run(), object))
