import pytest

from tests.ui.visiting import charts, numbers, sound, visit, words


@pytest.mark.parametrize("view", ["curves", "fronts", "attainment", "diagonals", "table", "statistics"])
def test_every_view_of_the_opening_study(view):
    app = visit("study", view=view)
    assert charts(app) or app.table
    assert "reduced against mean, by ε: better on UZDT1" in words(app.markdown)


def test_a_sweep_and_a_study_of_one_run():
    app = visit("study", problems="UZDT5", operators="mean", seeds=1, generations=0, sweep="samples")
    assert "**4 runs**" in words(app.markdown)
    sound(next(button for button in app.button if button.label == "Start").click().run())
    assert numbers(charts(app)[0][-1]["x"]).tolist() == [
        1,
        4,
        16,
        100,
    ]
    for view in ("curves", "fronts", "attainment", "diagonals", "table", "statistics"):
        app.query_params["view"] = view
        assert not sound(app.run()).error
