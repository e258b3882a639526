"""A program waits only for the modules that it uses."""

import ast
import pickle
import subprocess

import pytest

import probdom
from tests.processes import ROOT, python

HEAVY = {"joblib", "moocore", "pandas", "plotly", "scipy.sparse", "scipy.special", "scipy.stats", "streamlit"}


def modules_after(script):
    with python(
        "-c", f"import sys\n{script}\nprint(*sys.modules)", stdout=subprocess.PIPE, text=True
    ) as process:
        output = process.communicate(timeout=120)[0]
    assert process.returncode == 0
    return set(output.splitlines()[-1].split())


def test_comparing_samples_needs_nothing_heavy():
    assert not HEAVY & modules_after("import probdom; probdom.prob_greater([1, 3], [2])")


@pytest.mark.parametrize("flag", ["--help", "--no-browser"])
def test_help_and_the_launcher_load_no_library(flag):
    script = f"""
import contextlib, runpy
from probdom.cli import main
runpy.run_module = lambda *arguments, **options: None
with contextlib.suppress(SystemExit):
    assert main([{flag!r}]) == 0
"""
    assert not {*HEAVY, "numpy"} & modules_after(script)


def test_names_and_modules_are_there_before_their_first_use():
    script = """
import probdom
assert set(probdom.__all__) <= set(dir(probdom))
assert probdom.operators.Reduced and probdom.checks.as_array and probdom.__version__
assert not any(hasattr(probdom, name) for name in ("absent", "absent.too", "", "__main__"))
"""
    assert "probdom.checks" in modules_after(script)


def test_type_checkers_see_the_names_that_programs_get():
    tree = ast.parse((ROOT / "probdom" / "__init__.py").read_text("utf-8"))
    typed = next(node for node in tree.body if isinstance(node, ast.If)).body
    seen = {}
    exec(ast.unparse(typed), {}, seen)
    assert seen == {name: getattr(probdom, name) for name in probdom.__all__}


def test_public_names_can_be_pickled():
    values = [getattr(probdom, name) for name in probdom.__all__ if name != "operators"]
    assert pickle.loads(pickle.dumps(values)) == values
