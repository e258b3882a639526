"""One topic of the lesson on the screen."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from probdom.app.learn import address, clicker
from probdom.app.learn.chapters import CHAPTERS
from probdom.app.learn.contents import show_onward
from probdom.app.learn.parts import draw_topic, unbroken
from probdom.app.learn.topic import Link, Scene, Topic
from probdom.app.shared import controls, display, present
from probdom.app.shared.address import as_text
from probdom.app.shared.frame import PAGES, link
from probdom.app.shared.live.settings import Slider
from probdom.app.shared.live.view import LiveView
from probdom.app.shared.markup import plain

#: The height in rem that the controls and the question take under the chart, normally and in Present.
_UNDER_THE_CHART = {False: 9.3, True: 10.6}


def show_topic(topic: Topic, predictions: address.Predictions) -> None:
    """The story, the answer and the chart. Under the chart stand its controls and the question."""
    address.adopt_guess(predictions, topic)
    prediction = predictions.get(topic.key)
    revealed = address.read_revealed(default=prediction is not None)
    implied = address.implied_settings(topic, revealed)
    sliders = [replace(slider, default=implied.get(slider.key, slider.default)) for slider in topic.sliders]
    seed = {"seed": implied.get("seed", controls.read_seed())} if topic.random else {}
    state: dict[str, Any] = {"topic": topic, "revealed": revealed, "prediction": prediction, **seed}
    view = LiveView(draw_topic, [*sliders, *topic.extras], implied=implied, **state)
    scene: Scene = view.parts["scene"]
    settings = view.values | seed

    display.text(unbroken(topic.story), "story")
    view.answer()
    view.chart(
        "lesson",
        plain(scene.sentence),
        on_click=lambda value: controls.write(**implied | {sliders[0].key: value}),
        fill=1,
        below=_UNDER_THE_CHART[present.presenting()],
    )
    left, right = st.container(key="under-the-chart").columns([1, 2], gap="medium")
    with left.container(gap="xxsmall"):
        for slider in (*sliders, *topic.extras):
            if isinstance(slider, Slider):
                view.slider(slider.key)
        _show_buttons(topic, settings, implied)
    with right.container(key="prediction", gap="xsmall"):
        _ask(topic, settings, predictions)
        if revealed:
            view.text("explanation")
    present.on_clicker(partial(clicker.step, topic.key, revealed))
    if not present.presenting():
        _show_more(topic, scene, revealed)


def show_link(target: Link) -> None:
    """A link to another page."""
    settings = {key: as_text(value) for key, value in target.settings.items()}
    link(target.page, target.label, PAGES[target.page].icon, settings)


def _show_buttons(topic: Topic, settings: Mapping[str, Any], implied: dict[str, Any]) -> None:
    buttons = st.container(key="lesson-buttons", horizontal=True)
    key, most = topic.sliders[0].key, topic.sliders[0].stops[-1]
    for label, amount in topic.additions:
        added = implied | {key: min(settings[key] + amount, most)}
        buttons.button(label, on_click=controls.write, kwargs=added, disabled=settings[key] >= most)
    if topic.random:
        redrawn = implied | {"seed": (settings["seed"] + 1) % controls.MOST_SEED}
        buttons.button(
            "Draw again", icon=":material/casino:", type="tertiary", on_click=controls.write, kwargs=redrawn
        )


def _ask(topic: Topic, settings: Mapping[str, Any], predictions: address.Predictions) -> None:
    choice = predictions[topic.key].choice if topic.key in predictions else None
    display.text(f"**Predict:** {unbroken(topic.question)}", "question")
    st.pills(
        plain(topic.question),
        range(1, len(topic.options) + 1),
        default=choice,
        format_func=lambda place: topic.options[place - 1],
        label_visibility="collapsed",
        wrap=True,
        **controls.synced(
            f"guess-{topic.key}", choice, lambda new: address.predict(predictions, topic, new, settings)
        ),
    )


def _show_more(topic: Topic, scene: Scene, revealed: bool) -> None:
    """All that stands below the first screen."""
    paragraphs = [topic.background, scene.details * revealed]
    if assumed := next((chapter.assumes for chapter in CHAPTERS if chapter.topics[0] is topic), ""):
        paragraphs.insert(0, f"**Starting here?** {assumed}")
    left, right = st.container(key="more").columns([2, 1], gap="large")
    with left:
        display.text(unbroken("\n\n".join(paragraphs)), "background")
    with right.container(gap="xsmall"):
        for target in scene.links:
            show_link(target)
        show_onward(topic.key)
    # The content waits until it is opened, because its renderers take half a second to load.
    if (folded := st.expander("The formula and the code", key="formula", on_change="rerun")).open:
        folded.latex(topic.formula)
        folded.code(scene.code, "python", wrap_lines=True)
