import re
import shlex
import shutil
import subprocess

import pytest

from probdom.cli import build_parser, main
from tests.processes import ROOT, python

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    (tmp_path / "probdom" / "tables").mkdir(parents=True)
    shutil.copy(ROOT / "probdom" / "tables" / "example.csv", tmp_path / "probdom" / "tables")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
@pytest.mark.slow
def test_python_snippets_run(page, checkout):
    exec("\n".join(blocks(page, "python")), {"__name__": "snippet"})


@pytest.mark.parametrize(
    "line",
    [
        line
        for page in PAGES
        for block in blocks(page, "sh")
        for line in block.splitlines()
        if line.startswith("probdom")
    ],
)
@pytest.mark.slow
def test_commands_run(line, checkout):
    words = shlex.split(line)[1:]
    if words[0] == "compare":
        assert main(words) == 0
    elif words[0] == "search":
        assert main([words[0], str(ROOT / words[1]), *words[2:], "--budget", "2000"]) == 0
    elif words[0] == "study" and "--scheduler" not in words:
        assert main([*words, "--generations", "1", "--seeds", "1", "--jobs", "1"]) == 0
    else:
        # Servers and clusters have their own tests, on ports that are free.
        assert build_parser().parse_args(words).run


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((.*?)\)", page.read_text("utf-8"))
    ):
        target = page.parent / path
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("rank_measurements.py", "8 workers + cache"),
        ("beam_design.py", "N/mm"),
        ("outside_program.py", "of sales lost"),
        ("with_pymoo.py", "all feasible: True"),
    ],
)
@pytest.mark.slow
def test_examples_run(script, said, tmp_path):
    with python(
        ROOT / "examples" / script, cwd=tmp_path, stdout=subprocess.PIPE, encoding="utf-8"
    ) as process:
        assert said in process.communicate(timeout=120)[0]
    assert process.returncode == 0
