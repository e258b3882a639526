import io

import pandas as pd
import pytest

from tests.app.visiting import answer, downloads, page_text, parts, sound, tables, visit


def test_compare_opens_on_the_exact_answer_and_on_who_gets_it_wrong():
    # Φ(0.05 / √(0.1² + 0.15²)) = 0.6092 is a draw. By its mean, A wins.
    app = visit("compare", scenario=3, samples=10_000)
    assert all(fact in answer(app) for fact in ("0.609", "Larger wins", "a draw"))
    rows = {row["Operator"]: row for row in tables(app)["from-distributions"]}
    assert (rows["exact"]["Estimate"], rows["mean"]["Verdict"]) == ("0.6092", "A is better ✗")
    data = pd.read_csv(io.BytesIO(downloads(app)["operators.csv"].content())).set_index(
        ["source", "operator"]
    )
    assert data.estimate["distributions", "gaussian"] == pytest.approx(0.60924, abs=1e-5)

    app = visit("compare", scenario=5, better="smaller", steps=4)
    assert all(fact in page_text(app) for fact in ("Smaller wins", "B is better", "All 9", "1/K = 0.2500"))
    assert "gaussian: Not defined for A: it has no finite variance" in page_text(
        visit("compare", a="t,1,0,1")
    )


def test_editing_a_scenario_makes_ones_own_pair():
    app = visit("compare", scenario=3)
    sound(app.number_input(key="Compare-a-normal-mean").set_value(0.45).run())
    assert app.selectbox(key="Compare-scenario").value == "own"
    assert "0.500" in answer(app)
    assert app.session_state["addresses"]["Accuracy"] == {"scenario": "3", "a": "normal,0.45,0.1"}
    assert "0.600" in answer(sound(app.selectbox(key="Compare-scenario").set_value("2").run()))


def test_a_sketch_starts_from_the_curve_and_can_be_typed():
    app = visit("compare", scenario=3)
    sound(app.selectbox(key="Compare-a").set_value("drawn").run())
    assert float(tables(app)["from-samples"][0]["Estimate"]) == pytest.approx(0.6092, abs=0.003)
    assert "Draw A" in parts(app, "chart")["curves"]
    sound(app.text_area(key="Compare-a-bins").set_value("1" + " 0" * 23).run())
    assert "B is better" in answer(app)
    sound(app.text_area(key="Compare-a-bins").set_value("0 " * 24).run())
    assert "at least one bin" in app.error[0].value
