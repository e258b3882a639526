import json
import signal
import subprocess

import pandas as pd
import pytest

import probdom
from probdom.cli import main
from tests.cli.calling import refusal
from tests.processes import python, wait_until

FILE = """
import pathlib, time, probdom
here = pathlib.Path(__file__).parent

def rod(x, rng):
    while (here / "stall").exists() and (here / "out" / "journal.jsonl").stat().st_size > 8000:
        (here / "stalled").touch()
        time.sleep(0.05)
    if x[0] > 9:
        raise OSError("=no mesh")
    return [x[0], rng.normal(3, 0.5) - x[0]]

problem = probdom.Problem(rod, [0], [10], constraints=["load"], reliability=0.9, variable_names=["=size"])
"""


@pytest.fixture
def command(tmp_path):
    (tmp_path / "rod.py").write_text(FILE)
    return [
        "search",
        str(tmp_path / "rod.py"),
        "--budget",
        "200",
        "--out",
        str(tmp_path / "out"),
        "--seed",
        "1",
    ]


@pytest.mark.usefixtures("quick_search")
def test_writes_what_the_library_finds(tmp_path, capsys):
    assert main(["search", "uzdt1", "--budget", "300", "--seed", "4", "--out", str(tmp_path)]) == 0
    out, err = capsys.readouterr()
    expected = probdom.search("UZDT1", 300, seed=4).to_frame()
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "designs.csv"), expected, rtol=1e-12)
    assert f"{expected.f2[0]:.6g}" in out
    assert "100%" in err
    assert (tmp_path / "replay.html").read_text("utf-8").lower().startswith("<!doctype html>")
    assert {path.name for path in tmp_path.iterdir()} == {"designs.csv", "journal.jsonl", "replay.html"}


@pytest.mark.slow
def test_carries_on_after_ctrl_c(command, tmp_path, capsys):
    command += ["--on-error", "skip"]
    (tmp_path / "stall").touch()
    # A test runner in the background may hand down an ignored SIGINT.
    script = (
        "import signal, probdom.cli; signal.signal(2, signal.default_int_handler); exit(probdom.cli.main())"
    )
    with python("-c", script, *command, stderr=subprocess.PIPE, text=True) as process:
        wait_until((tmp_path / "stalled").exists)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1].endswith("the same command carries on.\n")
    assert process.returncode == 130
    (tmp_path / "stall").unlink()
    assert main(command) == main([*command, "--out", str(tmp_path / "whole")]) == 0
    for name in ("designs.csv", "failures.csv", "journal.jsonl"):
        assert (tmp_path / "out" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()
    assert list(pd.read_csv(tmp_path / "out" / "designs.csv")) == [
        "'=size",
        "f1",
        "load reliability",
        "feasible",
    ]
    assert "failed. See" in capsys.readouterr().out


@pytest.mark.usefixtures("quick_search")
def test_says_once_that_nothing_is_feasible(command, tmp_path, capsys, recwarn):
    (tmp_path / "rod.py").write_text(FILE.replace("[10]", "[2]"))
    assert main(command) == 0
    assert capsys.readouterr().err.count("Warning: No design is shown to be feasible") == 1
    assert not recwarn


@pytest.mark.usefixtures("quick_search")
def test_an_edited_file_is_refused_until_vouched_for(command, tmp_path, capsys):
    main([*command, "--on-error", "skip"])
    capsys.readouterr()
    (tmp_path / "rod.py").write_text(FILE.replace("no mesh", "bad mesh"))
    journal = tmp_path / "out" / "journal.jsonl"
    said = refusal(capsys, *command)
    assert 'set "source" to null' in said
    journal.write_text(journal.read_text().replace(f'"{said.split("source is ")[1].split()[0]}"', "null"))
    assert main(command) == 0
    assert "Warning: The function has changed" in capsys.readouterr().err


@pytest.mark.usefixtures("quick_search")
def test_a_statistic_and_a_batch_size_reach_the_search(tmp_path):
    flags = ["--budget", "60", "--out", str(tmp_path), "--statistic", "mean,0.9", "--batch-size", "12"]
    assert main(["search", "uzdt1", *flags]) == 0
    settings = json.loads((tmp_path / "journal.jsonl").read_text().splitlines()[1])
    assert (settings["statistic"], settings["batch_size"]) == (["mean", 0.9], 12)


@pytest.mark.usefixtures("quick_search")
def test_a_file_with_several_problems_needs_a_choice(command, tmp_path, capsys):
    (tmp_path / "rod.py").write_text(FILE + "other = probdom.Problem(lambda x, rng: x, [0], [1])")
    assert "defines problem and other; choose one" in refusal(capsys, *command)
    command[1] += ":other"
    assert main(command) == 0


@pytest.mark.parametrize(
    ("place", "word", "message"),
    [
        (1, "nowhere.py", "cannot read nowhere.py"),
        (1, "ZDT9", "unknown problem name"),
        (3, "many", "invalid int value"),
        (3, "30", "budget must be at least"),
        (5, __file__, "is a file, not a folder"),
        (7, "-1", "seed must be at least 0"),
    ],
    ids=range(6),
)
def test_bad_input_is_one_line_and_makes_no_folder(place, word, message, command, tmp_path, capsys):
    command[place] = word
    assert message in refusal(capsys, *command)
    assert not (tmp_path / "out").exists()


def test_a_failed_evaluation_and_a_foreign_file_are_refused(command, tmp_path, capsys):
    assert main(command) == 2
    assert (
        "raised OSError: =no mesh. The finished evaluations are kept"
        in capsys.readouterr().err.splitlines()[-1]
    )
    (tmp_path / "designs.csv").write_text("mine")
    assert "would overwrite" in refusal(capsys, *command, "--out", tmp_path)
    assert (tmp_path / "designs.csv").read_text() == "mine"
