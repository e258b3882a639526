import pytest

from tests.ui.visiting import sound, visit, words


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
    app = visit("data")
    assert "synthetic" in words(app.markdown)
    app.session_state["data-source"] = "Paste"
    sound(app.run().text_area(key="data-Paste").set_value(cells).run())
    assert said in words([*app.markdown, *app.warning, *app.error, *app.caption])
    assert not app.query_params
