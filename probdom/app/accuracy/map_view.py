"""The layout of the view "Where does it go wrong?": one operator over two parameters of the pair."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from probdom.accuracy.error_map import Axis, ErrorMap, MapExperiment, Members, axes_of, sharpening_maps
from probdom.accuracy.estimates import draw_pair
from probdom.app.accuracy.map_frame import ShownMap, map_view
from probdom.app.accuracy.results import QUANTILE, Setup
from probdom.app.accuracy.settings import UNLIMITED
from probdom.app.shared import controls, display
from probdom.app.shared.address import as_text, parse_number
from probdom.app.shared.frame import link, notice
from probdom.app.shared.live.settings import THRESHOLD
from probdom.app.shared.live.view import LiveView
from probdom.app.shared.pair import member_text
from probdom.app.shared.present import presenting
from probdom.app.shared.work import Work, advance, remembered
from probdom.errors import InputError
from probdom.operators.registry import get_operator
from probdom.plot.pair import operator_view

#: For each N, the trials in a cell and the cells along an axis. None stands for unlimited samples. Larger
#: sizes get fewer of both, so that a map takes about ten seconds.
EFFORT: dict[int | None, tuple[int, int]] = {
    None: (1, 33),
    **dict.fromkeys([1, 3, 10, 30, 100], (500, 33)),
    **{300: (300, 33), 1000: (200, 33), 3000: (200, 17), 10_000: (100, 17)},
}
#: A new map is sharpened for this long before it is first drawn.
_FIRST_SECONDS = 0.3
#: The heights in rem of the controls under the map, and of the sentence and the buttons under the pair.
_CONTROLS, _CAPTION = 5.4, 6.6


def show_map(setup: Setup, status: DeltaGenerator) -> Callable[[], object] | None:
    """Show the sharpest map that is ready, and give the next piece of work if there is one."""
    pair = setup.a, setup.b
    top = st.container(gap="xsmall")
    with st.container(key="map-controls", horizontal=True, vertical_alignment="center"):
        experiment = _choose_experiment(setup)
        x, y = _choose_axes(setup)
        colors = {"error": "Error", "verdicts": "Wrong verdicts"}
        by_error = controls.choice("Color", "color", colors, "What the map's colors show.") == "error"
        threshold = st.container()
    # A click moves the pair along the axes, which must not start the map anew.
    key = experiment, y.moved(x.moved(pair, x.low), y.low), x, y
    work = remembered("map", key, lambda: _map_work(*key))
    if not work.results:
        advance([work], seconds=_FIRST_SECONDS)
    if work.error:
        raise work.error
    busy = not work.done
    if work.results:
        cells = work.results[-1]
        size = f"{len(cells.x)} × {len(cells.y)} pairs"
        if busy:
            status.progress(min(len(cells.x) / EFFORT[experiment.n][1], 1.0), f"Sharpening: {size}")
        else:
            status.caption(f"Complete: {size}")
        cell = remembered("cell", (experiment, pair), lambda: experiment.cell(pair))
        shown = ShownMap(
            setup, x, y, cells, ErrorMap(experiment, [x.value_in(pair)], [y.value_in(pair)], [cell])
        )
        view = LiveView(map_view, [THRESHOLD], private=True, shown=shown, by_error=by_error)
        with top:
            _show_pictures(shown, view)
        with threshold:
            view.slider("gamma")
        if not presenting():
            st.header("How to read the map", anchor=False)
            view.text("details")
    return partial(advance, [work]) if busy else None


def _choose_experiment(setup: Setup) -> MapExperiment:
    titles = {label: look.title for label, look in setup.looks.items()}
    label = controls.choice("Operator", "operator", titles, "The operator to map.", "gaussian", quiet=True)
    sizes = {str(n or UNLIMITED): f"{n:,}" if n else "Unlimited" for n in EFFORT}
    meaning = "With unlimited samples, the map shows the error that more samples cannot remove."
    samples = controls.choice("Samples N", "samples", sizes, meaning, _nearest_size(), quiet=True)
    n = None if samples == UNLIMITED else int(samples)
    return MapExperiment(get_operator(label), n, EFFORT[n][0], QUANTILE, setup.maximize, setup.seed)


def _nearest_size() -> str:
    """The map's size that is nearest to the address, because the curves' cursor can leave any N there."""
    text, sizes = st.query_params.get("samples", UNLIMITED), [n for n in EFFORT if n]
    if text == UNLIMITED:
        return UNLIMITED
    try:
        wanted = parse_number(text, "samples", 1, sizes[-1])
    except InputError:
        notice(f"The map has no such N, so it shows unlimited samples. Its largest N is {sizes[-1]:,}.")
        return UNLIMITED
    return str(min(sizes, key=lambda n: abs(math.log(n / wanted))))


def _choose_axes(setup: Setup) -> tuple[Axis, Axis]:
    """By default, A changes its shape from left to right, and B moves past it from bottom to top."""
    axes, first_of_b = axes_of((setup.a, setup.b)), len(setup.a.values)
    # A family's first parameter places it, and its last shapes it. But a drawn family's last bin changes
    # little, so its upper end is moved.
    x = _choose_axis("x", "X axis", axes, axes[1 if setup.a.family == "drawn" else first_of_b - 1])
    others = [axis for axis in axes if axis.key != x.key]
    return x, _choose_axis("y", "Y axis", others, axes[first_of_b - (x.key == axes[first_of_b].key)])


def _choose_axis(name: str, title: str, offered: list[Axis], default: Axis) -> Axis:
    """A range in the address applies only if the address also names its parameter."""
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
    ends = [parse_number(end, axis.title, parameter.low, parameter.high) for end in text.split(",")]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"the range of {axis.title} must be two numbers, the smaller first")
    return axis._replace(low=ends[0], high=ends[1])


def _show_pictures(shown: ShownMap, view: LiveView) -> None:
    setup, x, y, cells, _ = shown
    experiment, gamma, worst = cells.experiment, view.values["gamma"], view.parts["worst"]

    def load(place: Sequence[float]) -> None:
        a, b = map(member_text, shown.pair_at((place[0], place[1])))
        # The ranges are pinned, or the map would move to center on the new pair.
        controls.write(a=a, b=b, at=None, x=x.key, y=y.key, xrange=[x.low, x.high], yrange=[y.low, y.high])

    view.answer()
    left, right = st.columns([3, 2], gap="small")
    with left:
        view.chart(
            "map",
            f"A map of the operator's mistakes over {x.title} and {y.title}.",
            data=lambda: cells.table(gamma).rename(columns={"x": x.key, "y": y.key}),
            on_click=load,
            fill=1,
            below=_CONTROLS,
        )
    with right, st.container(gap="xsmall"):
        a, b = setup.a.distribution, setup.b.distribution
        drawn = draw_pair(a, b, experiment.n, experiment.seed) if experiment.n else ()
        alt = "This pair, and what the operator makes of it."
        picture = operator_view(a, b, experiment.operator, drawn)
        display.chart(picture, "seen", alt, fill=1, below=_CONTROLS + _CAPTION + 1.2 * presenting())
        view.text("this-pair")
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            meaning = "Load the pair with the largest error."
            st.button("Worst case", help=meaning, on_click=load, args=(worst,), disabled=worst is None)
            _edit_ranges(x, y)
            link("Compare", "Open in Compare", ":material/arrow_forward:", _on_compare(experiment))


def _on_compare(experiment: MapExperiment) -> dict[str, str]:
    """The address at which Compare shows this pair as this operator sees it."""
    operator = experiment.operator
    own = {setting.name: getattr(operator, setting.name) for setting in operator.settings}
    own |= {"operator": operator.name, "samples": experiment.n}
    chosen = {key: as_text(value) for key, value in own.items() if value is not None}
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


# A map holds every trial, so that γ can be dragged. That is up to 6 MB.
@st.cache_resource(max_entries=12, show_spinner=False)
def _map_work(experiment: MapExperiment, pair: Members, x: Axis, y: Axis) -> Work[ErrorMap]:
    return Work(sharpening_maps(experiment, pair, x, y, EFFORT[experiment.n][1]))
