import pytest

from tests.app.visiting import sound, visit, words
from tests.processes import ROOT
from tests.tables.making import UNBALANCED


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ("a\tb\n1\t5\n2\t6\n\t7\n", "a is the only one of 2"),
        ("id,x,y,z\nA,1,1,inf\nA,2,1,3\nB,5,1,3\nB,6,1,3\n", "Too few measurements"),
        ("alternative,rank,alternative \nA,1,2\nA,1,2\nB,2,3\nB,2,4\n", "A is the only one"),
        ("id,x\nA,1\nA,1\n", "only one alternative"),
        ("id,x\n" + "".join(f"n{i % 80},{i}.5\n" for i in range(8000)), "Only the best 60"),
        ("a,b\n1,2\n3,x\n5,6\n", "Row 3, column 'b': 'x' is not a number"),
    ],
    ids=range(6),
)
def test_pasted_data_stays_out_of_the_address(cells, said):
    app = pasted(cells)
    assert said in words([*app.markdown, *app.warning, *app.error, *app.caption])
    assert not app.query_params


def pasted(cells):
    app = visit("data")
    assert "synthetic" in words(app.markdown)
    app.session_state["data-source"] = "Paste"
    return sound(app.run().text_area(key="data-Paste").set_value(cells).run())


def field(app, label):
    return next(
        one for one in [*app.multiselect, *app.selectbox, *app.radio, *app.button] if one.label == label
    )


def test_one_click_ends_a_pooling_that_reverses_the_verdict():
    app = pasted(UNBALANCED)
    assert "Pooling over 'kind' reverses the verdict" in words(app.warning)
    assert "With all rows pooled: **old wins:**" in words(app.markdown)
    sound(field(app, "Compare within each kind").click().run())
    assert "**new wins:** against old within each 'kind'" in words(app.markdown)
    assert "in 2 of 2 groups" in words(app.caption)
    sound(field(app, "Compare within each").set_value([]).run())
    sound(field(app, "Keep only hard").click().run())
    assert app.table[0].value.n.tolist() == ["13", "2"]
    sound(field(app, "Maximize").select("seconds").run())
    assert field(app, "Minimize").value == []
    assert "**old wins:**" in words(app.markdown)
    assert not app.query_params


def test_a_tools_results_and_a_refusal():
    app = pasted((ROOT / "tests/tables/read/results/scikit-learn.csv").read_text())
    assert [field(app, label).value for label in ("Maximize", "Compare within each")] == [
        ["test_score"],
        ["split"],
    ]
    assert "The groups disagree" in words(app.warning)
    sound(app.text_area(key="data-Paste").set_value("id,mean,sd\na,1.5,0.1\nb,2.5,0.3\n").run())
    assert "These are summaries" in words(app.error)


def test_the_examples_choices_are_in_the_address():
    app = visit("data", minimize="latency_ms", maximize="", b="16 workers")
    assert "**2 workers + cache wins:**" in words(app.markdown)
    assert field(app, "B").value == "16 workers"
    sound(field(app, "A").select("4 workers").run())
    assert app.query_params["a"] in ("4 workers", ["4 workers"])
    assert "Ignored in the address" in words(visit("data", by="nothing").warning)
