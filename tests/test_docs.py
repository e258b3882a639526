import itertools
import re
import runpy
import shlex
import shutil
from collections import Counter
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

from probdom.cli import build_parser, main
from tests.processes import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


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
    command = words[0] if words else "dashboard"
    if command == "compare":
        assert main(words) == 0
    elif command == "search":
        assert main([words[0], str(ROOT / words[1]), *words[2:], "--budget", "2000"]) == 0
    elif command == "study" and "--scheduler" not in words:
        assert main([*words, "--generations", "1", "--seeds", "1", "--jobs", "1"]) == 0
    else:
        # Servers and clusters have their own tests, on ports that are free.
        assert build_parser().parse_args(words).run


def anchors(text):
    """The anchors that GitHub gives to the headings of a Markdown text."""
    tokens, seen = MarkdownIt().parse(text), Counter()
    for opening, content in itertools.pairwise(tokens):
        if opening.type == "heading_open":
            words = "".join(child.content for child in content.children)
            slug = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
            yield f"{slug}-{seen[slug]}" if seen[slug] else slug
            seen[slug] += 1


def links(page):
    """Each link and picture of a page that stays in the repository, as its file and its anchor."""
    for token in MarkdownIt().parse(page.read_text("utf-8")):
        for child in token.children or ():
            address = urlsplit(child.attrs.get("href") or child.attrs.get("src") or "")
            if not address.scheme and (address.path or address.fragment):
                path = page.parent / unquote(address.path) if address.path else page
                yield path.resolve(), unquote(address.fragment)


def broken_links(page):
    return [
        f"{path.name}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path.read_text("utf-8")))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_anchors_lead_somewhere(page):
    assert broken_links(page) == []


def test_every_page_can_be_reached_from_the_readme():
    reached = [PAGES[0].resolve()]
    for page in reached:
        reached += {path for path, _ in links(page) if path.suffix == ".md"} - set(reached)
    assert {page.resolve() for page in PAGES} <= set(reached)


def test_a_broken_link_is_noticed(tmp_path):
    (tmp_path / "page.md").write_text(
        "# Why `γ`, again?\n# Twice\n# Twice\n```\n# Code\n[no link](absent.md)\n```\n"
        "[a](#why-γ-again) [b](page.md#twice-1) [c](#code) ![d](lost.png) [e][far]\n\n[far]: page.md#far",
        "utf-8",
    )
    assert broken_links(tmp_path / "page.md") == ["page.md#code", "lost.png#", "page.md#far"]


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("rank_measurements.py", "8 workers + cache"),
        ("beam_design.py", "N/mm"),
        ("call_center.py", "quick first"),
        ("outside_program.py", "of sales lost"),
        ("with_pymoo.py", "all feasible: True"),
    ],
)
@pytest.mark.slow
def test_examples_run(script, said, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "examples" / script), run_name="__main__")
    assert said in capsys.readouterr().out
