import json

import pytest

from probdom.ui import components, display
from probdom.ui.accuracy import measuring as accuracy


@pytest.fixture(autouse=True)
def replays(monkeypatch):
    """What the player is given. Also makes every download at once, and keeps Accuracy short."""
    given, download = [], display.download

    def made_at_once(label, file_name, content, **more):
        assert file_name == "report.html" or len(content()) > 0
        download(label, file_name, content, **more)

    monkeypatch.setattr(components, "player", lambda replay, *_: given.append(json.loads(replay)))
    monkeypatch.setattr(display, "download", made_at_once)
    monkeypatch.setattr(accuracy, "SHARES", (2**-12,))
    for n in accuracy.REPETITIONS:
        monkeypatch.setitem(accuracy.REPETITIONS, n, 3)
    for n in [n for n in accuracy.REPETITIONS if n not in (1, 10, 1000)]:
        monkeypatch.delitem(accuracy.REPETITIONS, n)
    return given
