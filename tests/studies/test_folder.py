import json
import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from probdom import get_problem, run_study
from probdom.optimizers.base import Settings
from probdom.problems.files import load_problems
from probdom.studies import job
from probdom.studies.folder import StudyFolder
from probdom.studies.plan import make_plan

STORED = Path(__file__).parents[1] / "stored"
SMALL = {"seeds": 3, "generations": 6, "population": 8, "n_samples": 9, "n_jobs": 1}
RAMP = load_problems([STORED / "study-problem.py"])["ramp"]
# What each folder was made with; the last two under Python 3.12.
SAMPLES = {
    "study-format-1": (["UZDT1"], ["histogram(width=0.05)", "mean"], {"seeds": 2, "generations": 2}),
    "study-format-1-python-3.12": ([RAMP], ["mean"], {"seeds": 1, "generations": 2, "n_samples": 5}),
    "study-format-2": (
        [RAMP, get_problem("Deb2009", reliability=0.8)],
        ["reduced"],
        {"seeds": 1, "n_samples": 30, "budget": 1000, "equal_budget": True},
    ),
}


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def reopen(name, folder, **change):
    problems, operators, options = SAMPLES[name]
    arguments = {"problems": problems, "operators": operators, "population": 4, "n_jobs": 1, **options}
    return run_study(out=folder, **arguments | change)


@pytest.fixture
def made(monkeypatch):
    """One entry for each run that is made."""
    calls, run_once = [], job.run_once
    monkeypatch.setattr(job, "run_once", lambda *arguments: calls.append(arguments) or run_once(*arguments))
    return calls


@pytest.mark.parametrize("name", SAMPLES)
def test_a_stored_folder_opens_whole_and_carries_on(name, tmp_path, made):
    folder = shutil.copytree(STORED / name, tmp_path / name)
    before, curves = snapshot(folder), pd.read_csv(folder / "curves.csv")
    opened = reopen(name, folder)
    assert (made, snapshot(folder)) == ([], before)
    pd.testing.assert_frame_equal(opened.curves[curves.columns], curves)
    (folder / "runs" / "p0-o0-s1.npz").unlink()
    pd.testing.assert_frame_equal(reopen(name, folder).curves, opened.curves)
    assert len(made) == 1
    assert (folder / "study.json").read_bytes() == before[folder / "study.json"]


# As probdom 0.1.0 gave them under Python 3.11.7, 3.12.1 and 3.13.0.
@pytest.mark.parametrize("digest", ["7af812e588be10c1", "6cd2ff9c2fe5d7ac", "93060247a4689a6e"])
def test_format_1_knows_its_problem_file_whichever_python_wrote_it(digest, tmp_path, made):
    name = "study-format-1-python-3.12"
    folder = shutil.copytree(STORED / name, tmp_path / name)
    manifest = json.loads((folder / "study.json").read_text())
    manifest["settings"]["problems"][0]["source"] = digest
    (folder / "study.json").write_text(json.dumps(manifest))
    assert (len(reopen(name, folder).finals), made) == (1, [])
    (tmp_path / "changed.py").write_bytes((STORED / "study-problem.py").read_bytes().replace(b"0.1", b"0.2"))
    with pytest.raises(ValueError, match="source of problem ramp"):
        reopen(name, folder, problems=load_problems([tmp_path / "changed.py"]).values())


def test_a_folder_resumes_and_remakes_what_is_damaged(tmp_path, made):
    first = run_study(["UZDT1", "UDTLZ2"], ["reduced", "mean"], out=tmp_path, **SMALL)
    files = sorted((tmp_path / "runs").iterdir())
    assert len(files) == len(made) == 12
    files[0].unlink()
    files[5].write_bytes(files[5].read_bytes()[:100])
    np.savez(files[7], **{name: array for name, array in np.load(files[7]).items() if name != "evaluations"})
    again = run_study(["UZDT1", "UDTLZ2"], ["reduced", "mean"], out=tmp_path, budget=777, **SMALL)
    assert len(made) == 12 + 3
    pd.testing.assert_frame_equal(again.curves, first.curves, check_exact=True)


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("study-format-1", {"generations": 7}, "generations: 2 there, 7 here"),
        ("study-format-1", {"seeds": 3}, "seeds"),
        ("study-format-1", {"operators": ["reduced(points=2)"]}, "operators"),
        ("study-format-1", {"problems": ["UZDT2"]}, "the problems"),
        (
            "study-format-1",
            {"problems": [get_problem("UZDT1", noise=2)]},
            "noise of problem UZDT1: 1.0 there",
        ),
        ("study-format-1", {"equal_budget": True}, "budget: not set there, 25000 here"),
        ("study-format-2", {"budget": 2000}, "budget: 1000 there, 2000 here"),
        ("study-format-2", {"equal_budget": False}, "generations: not set there"),
        ("study-format-2", {"problems": [RAMP, get_problem("Deb2009", reliability=0.7)]}, "reliability of"),
    ],
)
def test_other_settings_are_refused_and_the_folder_left_alone(name, change, reason, tmp_path):
    folder = shutil.copytree(STORED / name, tmp_path / name)
    before = snapshot(folder)
    with pytest.raises(ValueError, match=reason):
        reopen(name, folder, **change)
    assert snapshot(folder) == before


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("study.json", '{"format": 99}', "format 99"),
        ("study.json", "[1", "not the manifest"),
        ("summary.csv", "mine", "would overwrite"),
    ],
)
def test_a_foreign_folder_is_left_alone(name, content, reason, tmp_path):
    (tmp_path / name).write_text(content)
    with pytest.raises(ValueError, match=reason):
        run_study(["UZDT1"], ["mean"], out=tmp_path, **SMALL)
    assert snapshot(tmp_path) == {tmp_path / name: content.encode()}


@pytest.mark.parametrize("moment", ["before the manifest is looked for", "while the manifest is written"])
def test_of_two_studies_that_start_together_only_one_gets_the_folder(moment, tmp_path, monkeypatch):
    plans = [make_plan(["UZDT1"], ["mean"], seeds, "union", Settings()) for seeds in (1, 2)]
    first, second = (StudyFolder(tmp_path, plan) for plan in plans)
    if moment.startswith("before"):
        first.create()
    else:
        monkeypatch.setattr(os, "fsync", lambda _: monkeypatch.undo() or first.create())
    with pytest.raises(ValueError, match="other settings: seeds"):
        second.create()
    assert [path.name for path in tmp_path.iterdir()] == ["study.json"]
    first.create()
