"""One topic of the lesson on the screen."""

import re
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from probdom.app.learn import address
from probdom.app.learn.chapters import CHAPTERS, GLOSSARY
from probdom.app.learn.contents import show_onward
from probdom.app.learn.drawing import before_prediction
from probdom.app.learn.prediction import Prediction
from probdom.app.learn.topic import Link, Scene, Slider, Topic
from probdom.app.shared import controls, display, live
from probdom.app.shared.chart_data import chart_data
from probdom.app.shared.display import live_chart
from probdom.app.shared.frame import PAGES, headline, link
from probdom.text import csv_bytes


def show_topic(topic: Topic, predictions: address.Predictions) -> None:
    """The sentence, the picture with its control, the question, and the details folded below."""
    st.markdown(unbroken(topic.story))
    answer = st.container(key="sentence")
    left, side = st.columns([9, 4], gap="medium")
    picture = left.container()
    with left.container(horizontal=True, gap="medium"):
        settings: dict[str, Any] = {slider.key: _slider(slider) for slider in topic.sliders}
    if topic.random:
        settings["seed"] = controls.read_seed()
    address.adopt_guess(predictions, topic, settings)
    made = predictions.get(topic.key)
    parts = live.follow(_parts, topic=topic, made=made, **settings)
    scene: Scene = parts["scene"]
    with answer:
        headline(parts["headline"])
    with picture:
        alt, move = re.sub("[*`]", "", scene.sentence), partial(_move, topic.sliders[0])
        clickable = any(trace.customdata is not None for trace in parts["lesson"].data)
        live_chart(parts["lesson"], "lesson", alt, move if clickable else None)
    with left.container(horizontal=True, vertical_alignment="center"):
        _show_buttons(topic, settings)
        for way in scene.links:
            show_link(way)
        display.download("CSV", "lesson.csv", lambda: csv_bytes(chart_data(parts["lesson"])), type="tertiary")
    with side.container(border=True, gap="xsmall"):
        _ask(topic, settings, predictions)
        if made:
            st.markdown(outcome(made))
            st.container(key="explanation").markdown(parts["explanation"])
    if made:
        with side:
            show_onward(topic.key)
    if assumed := next((chapter.assumes for chapter in CHAPTERS if chapter.topics[0] is topic), ""):
        side.caption(f"**Starting here?** {assumed}")
    with st.expander("The formula and the code"):
        st.latex(topic.formula)
        st.code(scene.code, "python", wrap_lines=True)
    with st.expander("Glossary"):
        st.markdown("\n".join(f"- **{term}.** {meaning}" for term, meaning in GLOSSARY.items()))


def show_link(way: Link) -> None:
    """A link to another page."""
    settings = {key: controls.as_text(value) for key, value in way.settings.items()}
    link(way.page, way.label, PAGES[way.page].icon, settings)


def unbroken(text: str) -> str:
    """The text, with no break of a line within "A > B" or "N = 100"."""
    return re.sub(r"(?<=\S) ([<>=≈]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", text)


def outcome(made: Prediction) -> str:
    """How a prediction went, in Markdown."""
    if made.said == made.answer:
        return ":green[:material/check: **Right.**]"
    return f":orange[**The answer: {made.answer}.**]"


def _parts(topic: Topic, made: Prediction | None, **settings: float) -> live.Parts:
    scene = topic.build(**settings)
    parts = {"scene": scene, "headline": unbroken(scene.sentence)}
    if made is None:
        return parts | {"lesson": before_prediction(scene.figure)}
    changed = f"*That was {made.circumstances(settings)}. Here the answer is: {scene.answer}.* "
    return parts | {
        "lesson": scene.figure,
        "explanation": unbroken(changed * (scene.answer != made.answer) + scene.explanation),
    }


def _slider(slider: Slider) -> float:
    stops: Any = slider.stops
    if slider.names or not np.allclose(np.diff(stops, 2), 0):
        return controls.stops(
            slider.label, slider.key, slider.default, stops, slider.help, format_func=slider.shown
        )
    step = round(stops[1] - stops[0], 10)
    return controls.slider(slider.label, slider.key, slider.default, stops[0], stops[-1], step, slider.help)


def _move(slider: Slider, value: float) -> None:
    controls.write(**{slider.key: value})


def _show_buttons(topic: Topic, settings: dict[str, Any]) -> None:
    key, most = topic.sliders[0].key, topic.sliders[0].stops[-1]
    for label, amount in topic.additions:
        added = {key: min(settings[key] + amount, most)}
        st.button(label, on_click=controls.write, kwargs=added, disabled=settings[key] >= most)
    if topic.random:
        controls.draw_again(settings["seed"], type="tertiary")


def _ask(topic: Topic, settings: dict[str, Any], predictions: address.Predictions) -> None:
    choice = predictions[topic.key].choice if topic.key in predictions else None
    st.pills(
        f"**Predict:** {unbroken(topic.question)}",
        range(1, len(topic.options) + 1),
        default=choice,
        format_func=lambda place: topic.options[place - 1],
        wrap=True,
        **controls.synced(
            f"guess-{topic.key}", choice, lambda new: address.predict(predictions, topic, new, settings)
        ),
    )
