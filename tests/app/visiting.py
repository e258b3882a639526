"""Opening the pages without a browser."""

import base64
import json
import re

import numpy as np
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from probdom.app.shared import controls
from tests.processes import ROOT

# Each visit would search all installed packages for components, which takes longer than most pages.
BidiComponentManager.discover_and_register_components = lambda *_, **__: None


def visit(page, **address):
    app = AppTest.from_file(str(ROOT / "dashboard.py"), default_timeout=120)
    if page != "home":
        app.switch_page(f"pages/{page}.py")
    app.query_params.update({key: controls.as_text(value) for key, value in address.items()})
    return sound(app.run())


def sound(app):
    """No traceback, no NaN in the text, and something drawn in every chart."""
    assert not app.exception
    assert "fault of probdom" not in words(app.error)
    assert not re.search(
        r"\bnan\b",
        " ".join([*(e.value for e in [*app.markdown, *app.caption]), *(t.value.to_csv() for t in app.table)]),
    )
    for traces in charts(app):
        assert all(trace.get("name") or trace["type"] == "heatmap" for trace in traces)
        assert any(np.isfinite(numbers(trace["y"])).any() for trace in traces)
    return app


def charts(app):
    mounted = [json.loads(element.proto.json) for element in app.get("bidi_component")]
    return [json.loads(data["figure"])["data"] for data in mounted if "figure" in data]


def numbers(values):
    if isinstance(values, dict):
        return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])
    return np.array(values, dtype=float)


def words(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")
