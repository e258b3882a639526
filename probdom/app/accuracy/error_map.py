"""The view "Where does it go wrong?": one operator's error over two parameters of the pair."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from probdom.accuracy.error_map import Axis, Members, Trial, axes_of, sharpening_maps
from probdom.accuracy.estimates import draw_pair
from probdom.app.accuracy.findings import GLOSSARY, why_biased
from probdom.app.accuracy.map_chart import map_figure
from probdom.app.accuracy.measuring import QUANTILE, Setup
from probdom.app.shared import controls, display
from probdom.app.shared.frame import headline, link, notice
from probdom.app.shared.pair import VERDICTS
from probdom.app.shared.work import Work, advance, remembered
from probdom.errors import InputError
from probdom.operators.registry import get_operator
from probdom.plot.pair import operator_view
from probdom.text import markdown, probability

#: For each N, the tries in a cell and the cells along an axis. None is unlimited samples.
EFFORT: dict[int | None, tuple[int, int]] = {
    None: (1, 33),
    **dict.fromkeys([1, 3, 10, 30, 100], (500, 33)),
    **{300: (300, 33), 1000: (200, 33), 3000: (200, 17), 10_000: (100, 17)},
}
_UNLIMITED = "unlimited"
_NEGLIGIBLE = 1e-6


def show_map(setup: Setup, status: DeltaGenerator) -> Callable[[], object] | None:
    """Show the sharpest map there is, and give the next piece of work if there is one."""
    pair = setup.pair.a, setup.pair.b
    answer = st.container()
    trial, x, y = _choose(setup)
    # A click moves the pair along the axes, which must not start the map anew.
    key = trial, y.moved(x.moved(pair, x.low), y.low), x, y
    work = remembered("map", key, lambda: _map_work(*key))
    if not work.results:
        advance([work], seconds=0.3)
    if work.error:
        raise work.error
    busy = not work.done
    if work.results:
        cells = work.results[-1]
        size, finest = f"{cells.x.nunique()} × {cells.y.nunique()} pairs", EFFORT[trial.n][1]
        if busy:
            status.progress(min(cells.x.nunique() / finest, 1.0), f"Sharpening: {size}")
        else:
            status.caption(f"Complete: {size}.")
        with answer:
            headline(_answer(setup, trial, cells, x, y))
        _show_cells(setup, trial, cells, x, y)
    return partial(advance, [work]) if busy else None


def _choose(setup: Setup) -> tuple[Trial, Axis, Axis]:
    columns = st.container(key="above-map").columns(4)
    with columns[0]:
        titles = {label: look.title for label, look in setup.looks.items()}
        label = controls.choice("Operator", "operator", titles, GLOSSARY, "gaussian", quiet=True)
    with columns[1]:
        sizes = {str(n or _UNLIMITED): f"{n:,}" if n else "Unlimited" for n in EFFORT}
        meaning = "With unlimited samples, only the error that no N removes is left."
        samples = controls.choice("Samples N", "samples", sizes, meaning, quiet=True)
    if st.query_params.get("samples", samples) != samples:
        notice(
            f"The map has no such N, so it shows unlimited samples. Its largest N is {[*sizes.values()][-1]}."
        )
    axes = axes_of((setup.pair.a, setup.pair.b))
    # A family's last parameter shapes it and its first places it: by default A changes shape as B moves past.
    first_of_b = len(setup.pair.a.values)
    with columns[2]:
        x = _choose_axis("x", "Across", axes, axes[first_of_b - 1])
    with columns[3]:
        others = [axis for axis in axes if axis.key != x.key]
        y = _choose_axis("y", "Up", others, axes[first_of_b - (x.key == axes[first_of_b].key)])
    n = None if samples == _UNLIMITED else int(samples)
    rule = QUANTILE, setup.pair.threshold, setup.pair.maximize, setup.seed
    return Trial(get_operator(label), n, EFFORT[n][0], *rule), x, y


def _choose_axis(name: str, title: str, offered: list[Axis], default: Axis) -> Axis:
    """A range in the address counts only beside the parameter that it was written with."""
    key, axes = st.query_params.get(name, ""), {axis.key: axis for axis in offered}
    axis = axes.get(key, default)
    binding = controls.synced(name, axis.key, lambda new: controls.write(**{name: new, f"{name}range": None}))
    meaning = "A parameter of A or B. Another family in the sidebar offers others."
    st.selectbox(
        title, list(axes), list(axes).index(axis.key), lambda key: axes[key].title, help=meaning, **binding
    )
    return controls.read(f"{name}range", axis, partial(_with_range, axis)) if key == axis.key else axis


def _with_range(axis: Axis, text: str) -> Axis:
    parameter = axis.parameter
    ends = [controls.parse_number(end, axis.title, parameter.low, parameter.high) for end in text.split(",")]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"the range of {axis.title} must be two numbers, the smaller first")
    return axis._replace(low=ends[0], high=ends[1])


def _show_cells(setup: Setup, trial: Trial, cells: pd.DataFrame, x: Axis, y: Axis) -> None:
    pair, worst = (setup.pair.a, setup.pair.b), _worst(cells)

    def load(place: list[float]) -> None:
        a, b = y.moved(x.moved(pair, place[0]), place[1])
        # The ranges are pinned, or the map would move to center on the new pair.
        ranges = {"x": x.key, "y": y.key, "xrange": [x.low, x.high], "yrange": [y.low, y.high]}
        controls.write(a=[a.family, *a.values], b=[b.family, *b.values], at=None, **ranges)

    left, right = st.columns([3, 2], gap="medium")
    with left:
        starred = [] if worst is None or worst.error < _NEGLIGIBLE else [worst.x, worst.y]
        figure = map_figure(cells, x, y, (x.value_in(pair), y.value_in(pair)), starred, trial.threshold)
        alt = f"A heat map of the operator's error over {x.title} and {y.title}."
        data = cells.rename(columns={"x": x.key, "y": y.key})
        display.chart(figure, "map", alt, data, _legend(trial, cells), load)
    with right:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.button(
                "Worst case",
                icon=":material/warning:",
                help="Load the pair with the largest error.",
                on_click=load,
                args=([] if worst is None else [worst.x, worst.y],),
                disabled=worst is None,
            )
            _edit_ranges(x, y)
            link("Compare", "Open in Compare", ":material/arrow_forward:", _on_compare(trial))
        _show_pair(setup, trial)


def _on_compare(trial: Trial) -> dict[str, str]:
    """The address at which Compare shows this pair as this operator sees it."""
    operator = trial.operator
    own = {setting.name: getattr(operator, setting.name) for setting in operator.settings}
    own |= {"operator": operator.name, "samples": trial.n}
    chosen = {key: controls.as_text(value) for key, value in own.items() if value is not None}
    return {**st.session_state["addresses"]["Compare"], **chosen}


def _edit_ranges(x: Axis, y: Axis) -> None:
    def store(name: str, axis: Axis, end: int, value: float) -> None:
        ends = [axis.low, axis.high]
        ends[end] = value
        controls.write(**{name: axis.key, f"{name}range": ends})

    with st.popover("Ranges"):
        for name, axis in (("x", x), ("y", y)):
            for end, (column, word) in enumerate(zip(st.columns(2), ("from", "to"), strict=True)):
                value, limits = (axis.low, axis.high)[end], (axis.parameter.low, axis.parameter.high)
                binding = controls.synced(
                    f"{axis.key}-{word}", value, partial(store, name, axis, end), limits
                )
                with column:
                    controls.number_field(
                        f"{axis.title}, {word}", value, *limits, axis.parameter.help, binding
                    )
        st.button("Center on this pair", on_click=controls.write, kwargs={"xrange": None, "yrange": None})


def _show_pair(setup: Setup, trial: Trial) -> None:
    pair = setup.pair
    a, b = pair.a.distribution, pair.b.distribution
    cell = remembered("cell", (trial, pair), lambda: trial.cell((pair.a, pair.b)))
    caption = (
        f"**This pair** (●) has Pr(A > B) = **{probability(pair.exact, 3)}**: {VERDICTS[pair.verdict]}. "
    )
    if cell["note"]:
        caption += markdown(f"{cell['note']}.")
    else:
        if trial.operator.gives_probability:
            caption += (
                f"The operator {'typically ' if trial.n else ''}says **{probability(cell['estimate'], 3)}**. "
            )
        wrong = f"wrong in **{cell['wrong_verdicts']:.0%}** of tries"
        caption += (
            f"Its verdict is {wrong if trial.n else '**wrong**' if cell['wrong_verdicts'] else 'right'}."
        )
    figure = operator_view(a, b, trial.operator, draw_pair(a, b, trial.n, trial.seed) if trial.n else ())
    display.chart(figure, "seen", "This pair, and what the operator makes of it.", caption=caption)


def _answer(setup: Setup, trial: Trial, cells: pd.DataFrame, x: Axis, y: Axis) -> str:
    operator, worst = trial.operator, _worst(cells)
    amount = f"N = {trial.n:,}" if trial.n else "unlimited samples"
    text = f"With {amount}, **{setup.looks[operator.label].title}**"
    if worst is None:
        reason = (
            markdown(cells.note[cells.exact.notna()].iloc[0].partition(": ")[2])
            if cells.exact.count()
            else ""
        )
        return f"{text} has no value on this map{reason and ': '}{reason}. Choose a number of samples."
    if worst.error < _NEGLIGIBLE:
        hint = "a number of samples" if operator.converges and not trial.n else "another operator or pair"
        return f"{text} is **right everywhere** on this map. Choose {hint} to see errors."
    text += f" misses Pr(A > B) by up to **{worst.error:.2g}**, "
    text += f"in the starred cell at {x.title} = {worst.x:g} and {y.title} = {worst.y:g}"
    a, b = y.moved(x.moved((setup.pair.a, setup.pair.b), worst.x), worst.y)
    if operator.converges or abs(worst.estimate - worst.exact) < worst.error / 2:
        text += ". That is mostly chance, which more samples reduce. "
    else:
        text += f". There, it {why_biased(operator.label, a, b)}. "
    verdict = f"Its verdict at γ = {trial.threshold:g} is {'usually ' if trial.n else ''}"
    if not (share := cells.wrong.sum() / cells.error.count()):
        return f"{text}{verdict}right everywhere."
    return f"{text}{verdict}**wrong in the outlined {max(share, 0.01):.0%}** of the map."


def _legend(trial: Trial, cells: pd.DataFrame) -> str:
    text = "Each cell is one pair of distributions. Click it to load that pair, or type it in the sidebar."
    if trial.n:
        text += f" The error is the one that 99% of {trial.draws} tries stay within."
    if not trial.operator.gives_probability:
        text += " A verdict's error is how far the exact value lies outside what that verdict claims."
    if notes := [*cells.note[cells.note != ""]]:
        text += f" Some cells are blank. {markdown(notes[0])}."
    return text


def _worst(cells: pd.DataFrame) -> pd.Series | None:
    return cells.loc[cells.error.idxmax()] if cells.error.count() else None


@st.cache_resource(max_entries=24, show_spinner=False)
def _map_work(trial: Trial, pair: Members, x: Axis, y: Axis) -> Work[pd.DataFrame]:
    return Work(sharpening_maps(trial, pair, x, y, EFFORT[trial.n][1]))
