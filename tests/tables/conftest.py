import json

import pytest

from probdom.cli import main


@pytest.fixture
def compare(tmp_path, capsys):
    """Run the command on some content, and give its status, its output and its notes."""

    def run(content, *flags):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(["compare", str(tmp_path / "table"), *flags])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in flags and not status else out, err

    return run


@pytest.fixture
def ranked(compare):
    """Each alternative's rank and size, the first pair's probability, and the notes."""

    def run(content, flags=""):
        status, result, notes = compare(content, *flags.split(), "--json", "--verbose")
        assert status == 0, notes
        ranks = {item["name"]: (item["rank"], item["n"]) for item in result["alternatives"]}
        return ranks, result["pairs"][0]["prob_greater"], notes

    return run


@pytest.fixture
def refused(compare):
    """The one line with which the command refuses."""

    def run(content, flags=""):
        status, out, message = compare(content, *flags.split())
        assert (status, out, message.count("\n")) == (2, "", 1), out + message
        return message

    return run
