import io
import sys

import pytest

from probdom.cli import main
from probdom.cli.console import spell_out_missing_characters


@pytest.fixture
def console(monkeypatch):
    """Gives both output streams an encoding, and returns a function that reads what they got."""

    def open_console(encoding):
        stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
        monkeypatch.setattr(sys, "stdout", stream)
        monkeypatch.setattr(sys, "stderr", stream)
        return lambda: stream.buffer.getvalue().decode(encoding)

    return open_console


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("utf-8", "γ ≥ 0.7, ε = ∞, 3 µs, αβ 快"),
        ("cp1252", r"gamma >= 0.7, epsilon = inf, 3 µs, \u03b1\u03b2 \u5feb"),
        ("ascii", r"gamma >= 0.7, epsilon = inf, 3 us, \u03b1\u03b2 \u5feb"),
    ],
)
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_only_missing_characters_are_spelled_out(encoding, shown, stream, console):
    read = console(encoding)
    spell_out_missing_characters()
    getattr(sys, stream).write("γ ≥ 0.7, ε = ∞, 3 µs, αβ 快")
    assert read() == shown


def test_the_commands_spell_out_greek_letters(console, tmp_path):
    (tmp_path / "times.csv").write_text("a,b\n1,2\n2,1\n3,5\n4,3\n")
    study = "--problems UZDT1 --operators reduced mean --seeds 1 --generations 0 --population 4 --jobs 1"
    read = console("cp1252")
    assert main(["compare", str(tmp_path / "times.csv")]) == 0
    assert main(["study", "--out", str(tmp_path / "out"), *study.split()]) == 0
    assert main(["search", "ω", "--budget", "1", "--out", str(tmp_path / "search")]) == 2
    assert all(word in read() for word in ("gamma", "epsilon", "'omega'"))
    assert "\\u" not in read()
