import sys
import types

from probdom.app.shared import precompute
from tests.processes import ROOT, python


def test_default_results_take_turns_and_survive_a_fault(monkeypatch, caplog):
    done = []

    def long():
        for step in range(3):
            done.append(step)
            yield

    modules = {"long": long, "broken": lambda: 1 / 0, "short": lambda: done.append("short"), "none": None}
    for name, warm in modules.items():
        monkeypatch.setitem(sys.modules, name, types.SimpleNamespace(warm=warm))
    found = [types.SimpleNamespace(name=name) for name in modules]
    monkeypatch.setattr(precompute.pkgutil, "walk_packages", lambda *_: found)
    list(precompute.steps())
    assert done == [0, "short", 1, 2]
    assert "ZeroDivisionError" in caplog.text


def test_the_home_page_needs_neither_pandas_nor_scipy():
    code = (
        "import sys; from streamlit.testing.v1 import AppTest\n"
        f"app = AppTest.from_file({str(ROOT / 'dashboard.py')!r}, default_timeout=120).run()\n"
        "assert any('73%' in part.proto.json for part in app.get('bidi_component'))\n"
        "assert not {'pandas', 'pyarrow', 'scipy.stats'} & set(sys.modules)"
    )
    with python("-c", code) as process:
        assert process.wait() == 0
