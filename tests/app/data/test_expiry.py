import gc
import weakref

import pytest

from probdom.app.data import expiry


class Session:
    def __init__(self):
        self.itself = self


class Server:
    """A tab that drops out briefly, comes back, and then leaves."""

    def __init__(self):
        self.session, self.answers = Session(), [True, False, True, True]

    def is_active_session(self, _):
        return bool(self.answers) and self.answers.pop(0)

    def close_session(self, _):
        assert not self.answers
        del self.session


def test_a_session_is_freed_once_its_tab_has_stayed_away(monkeypatch):
    assert expiry._GRACE_SECONDS + 3 * expiry._POLL_SECONDS < 120
    now = [0.0]

    async def pass_time(seconds):
        now[0] += seconds

    monkeypatch.setattr(expiry, "sleep", pass_time)
    monkeypatch.setattr(expiry, "monotonic", lambda: now[0])
    server = Server()
    session = weakref.ref(server.session)
    gc.disable()
    try:
        with pytest.raises(StopIteration):
            expiry.close_when_gone(server, "id").send(None)
    finally:
        gc.enable()
    assert (session(), now[0]) == (None, 5 * expiry._POLL_SECONDS + expiry._GRACE_SECONDS)
