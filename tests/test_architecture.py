"""Rules for imports that import-linter's layers cannot state. Local and TYPE_CHECKING imports count."""

import ast
import graphlib
from importlib.util import resolve_name

import pytest

from tests.processes import ROOT


def import_graph(root):
    """For each module and page script under `root`, those that it imports."""
    files = [*root.glob("dashboard.py"), *root.glob("pages/*.py"), *root.glob("probdom/**/*.py")]
    paths = {".".join(p.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): p for p in files}
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        package = ".".join(path.parent.relative_to(root).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package)
                names = [f"{source}.{alias.name}" for alias in node.names]
                graph[module] |= {name if name in paths else source for name in names}
    return {module: imported & paths.keys() for module, imported in graph.items()}


def cycle_in(graph):
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return []


def page_of(module):
    """The page that a module belongs to, or None."""
    match module.split("."):
        case ["dashboard"]:
            return "home"
        case ["pages", page] | ["probdom", "app", page, *_] if page != "shared":
            return page
    return None


def imports_across_pages(graph):
    """Imports of a page's folder by another page or by the shared code. The commands may use any page."""
    return [
        (module, imported)
        for module, imports in graph.items()
        for imported in sorted(imports)
        if page_of(imported) not in (None, page_of(module)) and not module.startswith("probdom.cli")
    ]


@pytest.fixture(scope="module")
def graph():
    return import_graph(ROOT)


def test_no_import_cycle(graph):
    assert cycle_in(graph) == []


def test_no_page_imports_another_page(graph):
    assert imports_across_pages(graph) == []


def test_the_checks_see_a_fault(tmp_path):
    sources = {
        "pages/run.py": "from probdom.app.run import chart\nfrom probdom.app.study.table import rows",
        "probdom/app/run/chart.py": "def draw():\n    from ..shared import frame",
        "probdom/app/shared/frame.py": "if TYPE_CHECKING:\n    import probdom.app.run.chart",
        "probdom/app/study/table.py": "",
    }
    for name, source in sources.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(source)
    graph = import_graph(tmp_path)
    assert set(cycle_in(graph)) == {"probdom.app.run.chart", "probdom.app.shared.frame"}
    assert sorted(imports_across_pages(graph)) == [
        ("pages.run", "probdom.app.study.table"),
        ("probdom.app.shared.frame", "probdom.app.run.chart"),
    ]
