import pytest

from probdom.ui import display
from probdom.ui.accuracy import measuring as accuracy


@pytest.fixture(autouse=True)
def quick_pages(monkeypatch):
    """Makes every download at once, and keeps Accuracy short."""
    download = display.download

    def made_at_once(label, file_name, content, **more):
        assert file_name.endswith(".html") or len(content()) > 0
        download(label, file_name, content, **more)

    monkeypatch.setattr(display, "download", made_at_once)
    monkeypatch.setattr(accuracy, "SHARES", (2**-12,))
    for n in accuracy.REPETITIONS:
        monkeypatch.setitem(accuracy.REPETITIONS, n, 3)
    for n in [n for n in accuracy.REPETITIONS if n not in (1, 10, 1000)]:
        monkeypatch.delitem(accuracy.REPETITIONS, n)
