import pytest

from tests.app.visiting import answer, page_text, sound, tables, visit, words
from tests.processes import ROOT
from tests.tables.making import UNBALANCED, csv


@pytest.fixture(scope="module")
def paste():
    """One visit serves all tests, because each pasted table starts with choices of its own."""
    app = visit("data")
    app.session_state["data-source"] = "Paste"
    assert "Bring a table" in words(app.run().info)

    def run(cells):
        sound(app.text_area(key="data-Paste").set_value(cells).run())
        assert not app.query_params
        return app

    return run


def field(app, label):
    widgets = [*app.multiselect, *app.selectbox, *app.radio, *app.button]
    return next(one for one in widgets if label in one.label.replace("\\", ""))


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ("id,x,y,z\nA,1,1,inf\nA,2,1,3\nB,9,1,3\nB,8,1,3\n", "Too few measurements"),
        ("alternative,rank,alternative \nA,1,2\nA,1,2\nB,2,3\nB,2,4\n", "cannot be told apart"),
        ("id,x\nA,1\nA,1\n", "only one alternative"),
        ("id,x\n" + "".join(f"n{i % 70},{i}.5\n" for i in range(140)), "Only the best 60"),
        ("a,b\n1,2\n3,x\n5,6\n", "Row 3, column 'b': 'x' is not a number"),
        ("a\tb\n1,234\t5\n", "fill in “Decimal mark”"),
    ],
    ids=range(6),
)
def test_unusual_tables(cells, said, paste):
    app = paste(cells)
    assert said in page_text(app) + words([*app.warning, *app.error])


def test_a_doubt_has_a_button_for_each_reading(paste):
    app = paste(UNBALANCED)
    assert "depends on how the table is read" in answer(app)
    assert "verdicts" not in tables(app)
    sound(field(app, "As it was read").click().run())
    assert "old is faster than new" in answer(app)
    sound(field(app, "Ignore").set_value([]).run())
    sound(field(app, "Within each 'kind'").click().run())
    assert (
        answer(app) == "new is better in each of the 2 groups. new is faster than old in 100% of comparisons."
    )
    assert "compared within each 'kind'" in page_text(app)
    sound(field(app, "Maximize").select("seconds").run())
    assert field(app, "Minimize").value == []
    assert tables(app)["verdicts"][1] == {"Alternative": "new", "Verdict": "loses to old"}


def test_ordered_categories_have_a_field(paste):
    app = paste(csv("design,answer", [("old", "Bad"), ("old", "Fair"), ("new", "Good"), ("new", "Fair")] * 9))
    assert "fill in “Ordered categories" in words(app.error)
    sound(field(app, "Ordered categories").set_value(["Bad", "Fair", "Good"]).run())
    sound(field(app, "If larger is better").click().run())
    assert "new has higher answer than old in 88% of comparisons" in answer(app)


def test_a_tools_results_fill_the_fields(paste):
    app = paste((ROOT / "tests/tables/read/results/scikit-learn.csv").read_text())
    assert [field(app, label).value for label in ("Maximize", "Compare within")] == [
        ["test_score"],
        ["split"],
    ]
    assert "The groups disagree" in words(app.warning)


def test_the_example_and_its_address():
    app = visit("data")
    assert answer(app).startswith("Keep 5 of the 12")
    assert "4 workers + cache is faster than 8 workers + cache in 99% of comparisons" in page_text(app)
    sound(app.selectbox[0].select("4 workers").run())
    assert app.query_params["a"] in ("4 workers", ["4 workers"])
    app = visit("data", minimize="latency_ms", maximize="", b="16 workers", within="nothing")
    assert answer(app).startswith("2 workers + cache is better than all others")
    assert app.selectbox[1].value == "16 workers"
    assert "Ignored in the address" in words(app.warning)
