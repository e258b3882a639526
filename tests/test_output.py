import errno
import os
from pathlib import Path

import pytest

from probdom.cli import main
from probdom.output import write_file

COMMANDS = {
    "search": "search UZDT1 --budget 200 --seed 1",
    "study": "study --problems UZDT1 --operators mean --seeds 1 --generations 1 --population 4 --jobs 1",
}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_a_failed_write_keeps_the_earlier_results(command, tmp_path, capsys):
    resource = pytest.importorskip("resource")
    arguments = [*COMMANDS[command].split(), "--out", str(tmp_path)]
    assert main(arguments) == 0
    before, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        status = main(arguments)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert status == 2
    assert f".csv: {os.strerror(errno.EFBIG)}" in capsys.readouterr().err
    assert contents(tmp_path) == before


@pytest.mark.parametrize("hard_links", [True, False])
def test_only_the_first_writer_gets_an_exclusive_file(hard_links, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EPERM, "no hard links here")

    if not hard_links:
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    path = tmp_path / "new" / "claim"
    write_file(path, "γ first", overwrite=False)
    write_file(path, "second", overwrite=False)
    assert contents(tmp_path) == {path: "γ first".encode()}
    write_file(path, b"third")
    assert contents(tmp_path) == {path: b"third"}
