"""Opening the pages without a browser."""

import base64
import html
import json
import re

import numpy as np
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from probdom.app.shared.address import as_text
from probdom.app.shared.grants import Download
from probdom.app.shared.live.source import Source
from tests.processes import ROOT

# Each visit would search all installed packages for components, which takes longer than most pages.
BidiComponentManager.discover_and_register_components = lambda *_, **__: None


def visit(page, **address):
    app = AppTest.from_file(str(ROOT / "dashboard.py"), default_timeout=120)
    if page != "home":
        app.switch_page(f"pages/{page}.py")
    app.query_params.update({key: as_text(value) for key, value in address.items()})
    return sound(app.run())


def sound(app):
    """No traceback, no NaN in the text, something drawn in every chart, and something in every CSV file."""
    assert not app.exception
    assert "fault of probdom" not in words(app.error)
    assert not re.search(r"\bnan\b", page_text(app))
    for traces in charts(app):
        assert all(trace.get("name") or trace["type"] == "heatmap" for trace in traces)
        assert any(np.isfinite(numbers(trace["y"])).any() for trace in traces)
    for name, download in downloads(app).items():
        assert name.endswith(".html") or len(download.content()) > 0
    return app


def parts(app, *kinds):
    """The content of our own parts of these kinds, by name."""
    mounted = [json.loads(element.proto.json) for element in app.get("bidi_component")]
    found = [(json.loads(data["options"]), data["content"]) for data in mounted if "options" in data]
    return {options["name"]: content for options, content in found if options["kind"] in kinds}


def as_seen(markup):
    """The words that a reader sees in HTML."""
    text = re.sub("<[^>]*>", "", re.sub("</(p|li|td|th)>", " ", markup))
    return " ".join(html.unescape(text).replace("\u2060", "").split())


def answer(app, name="answer"):
    return as_seen(parts(app, "answer")[name])


def page_text(app):
    """All sentences and tables of the page."""
    native = [*app.markdown, *app.caption]
    return " ".join([words(native), *map(as_seen, parts(app, "answer", "text", "table").values())])


def tables(app):
    """Each table by name, as a list of rows from heading to cell."""
    found = {}
    for name, markup in parts(app, "table").items():
        rows = [re.findall("<t[hd].*?</t[hd]>", row) for row in re.findall("<tr>(.*?)</tr>", markup)]
        header, *body = [list(map(as_seen, row)) for row in rows]
        found[name] = [dict(zip(header, row, strict=True)) for row in body]
    return found


def charts(app):
    """The traces of each chart."""
    return [json.loads(content)["data"] for content in parts(app, "chart").values()]


def granted(app, kind):
    targets = {name: grant.target for name, grant in app.session_state["grants"].items()}
    return {name: target for name, target in targets.items() if isinstance(target, kind)}


def downloads(app):
    """The files that the page's menus offer, by file name."""
    return granted(app, Download)


def frame(app, settings=None, **drag):
    """What the page's first live view answers during a drag: of sliders, or with `handle=` and `path=`."""
    return next(iter(granted(app, Source).values())).frame({"settings": settings or {}, **drag})


def numbers(values):
    if isinstance(values, dict):
        return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])
    return np.array(values, dtype=float)


def words(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")
