import json
import sys
import types

import pytest
from streamlit.testing.v1 import AppTest

from probdom.app.shared import live, precompute
from probdom.errors import InputError
from tests.processes import ROOT, python


def draw(x, n):
    if x == 0.2:
        raise InputError("not here")
    return {"headline": f"{x!r} and {n}", "other": object()}


def app_with_sliders():
    import streamlit as st

    from probdom.app.shared import controls, live
    from tests.app.shared.test_live import draw

    st.session_state.update(sliders={}, page="test", unshown=False)
    x = controls.slider("x", "x", 0.0, -2.0, 0.75, 0.1, "")
    live.follow(draw, x=x, n=controls.stops("n", "n", 1, (1, 10, 100), ""))


def sent(request=None, **address):
    app = AppTest.from_function(app_with_sliders, default_timeout=120)
    app.query_params.update(address)
    app.session_state["follow-draw-request"] = request
    return json.loads(app.run().get("bidi_component")[0].proto.json)


def test_a_frame_is_drawn_at_the_number_that_the_address_will_hold(monkeypatch):
    monkeypatch.setattr(live, "_LATER_SECONDS", 100)
    frames = sent({"key": "x", "indices": [23, 28, 22], "first": False}, n="10")["answer"][1]
    texts = {index: frame and frame["texts"] for index, frame in frames.items()}
    assert texts == {"23": {"headline": ["0.3 and 10"]}, "28": {"headline": ["0.75 and 10"]}, "22": None}


def test_frames_hold_until_another_control_or_the_stops_change():
    def marks(**address):
        return {key: mark for key, _, _, mark in sent(**address)["sliders"]}

    first, moved, extra_stop = marks(x="-1"), marks(x="-2"), marks(x="-1", n="5")
    assert first["x"] == moved["x"] != extra_stop["x"]
    assert len({first["n"], moved["n"], extra_stop["n"]}) == 3


def test_an_idle_server_makes_the_latest_frames_before_its_other_work(monkeypatch):
    monkeypatch.setattr(precompute, "_offers", {})
    monkeypatch.setattr(live, "_LATER_SECONDS", 100)
    sent(n="100")
    sent(n="10")
    live._frame.cache_clear()
    made = []
    defaults = (made.append(live._frame.cache_info().currsize) for _ in range(1))
    while precompute._advance(defaults):
        pass
    # 29 stops of x, of which one fails, and the two other stops of n.
    assert made == [28 + 2]
    sent({"key": "x", "indices": list(range(29)), "first": False}, n="10")
    assert live._frame.cache_info().currsize == 30


def test_a_function_with_hidden_inputs_is_refused():
    secret = 1
    with pytest.raises(TypeError, match="as arguments"):
        live.follow(lambda: {"headline": secret})


def test_warming_takes_turns_and_outlasts_a_failure(monkeypatch, caplog):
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
        "assert '**73%**' in ''.join(text.value for text in app.markdown)\n"
        "assert not {'pandas', 'pyarrow', 'scipy.stats'} & set(sys.modules)"
    )
    with python("-c", code) as process:
        assert process.wait() == 0
