"""One topic of the lesson on the screen."""

from typing import Any

import streamlit as st

from probdom.lesson import GLOSSARY
from probdom.lesson.topic import ANSWER, Scene, Slider, Topic
from probdom.ui import controls, display
from probdom.ui.frame import headline, link


@st.fragment
def show_topic(topic: Topic) -> None:
    """The picture with its control, the sentence, the question, and the details folded below."""
    st.markdown(topic.story)
    picture, side = st.columns([7, 4], gap="medium")
    with side:
        with st.container(horizontal=True, gap="medium"):
            values: dict[str, Any] = {slider.key: _slider(slider) for slider in topic.sliders}
        buttons = st.container(horizontal=True) if topic.additions else None
        if topic.random:
            values["seed"] = controls.read_seed()
        scene = topic.build(**values)
        headline(scene.sentence)
        if not _ask(topic, scene):
            scene.figure.data = [trace for trace in scene.figure.data if trace.meta != ANSWER]
    if buttons:
        first = topic.sliders[0]
        for label, amount in topic.additions:
            added = {first.key: min(values[first.key] + amount, first.high)}
            buttons.button(
                label, on_click=controls.write, kwargs=added, disabled=values[first.key] >= first.high
            )
    with picture, display.chart(scene.figure, "lesson", scene.sentence.replace("*", "")):
        if scene.run_settings:
            settings = {key: controls.as_text(value) for key, value in scene.run_settings.items()}
            link("Run", "Open this on Run", ":material/play_circle:", settings)
        if topic.random:
            controls.draw_again(values["seed"], type="tertiary")
    with st.expander("The formula and the code"):
        st.latex(topic.formula)
        st.code(scene.code, "python", wrap_lines=True)
    with st.expander("Glossary"):
        st.markdown("\n".join(f"- **{term}.** {meaning}" for term, meaning in GLOSSARY.items()))


def _slider(slider: Slider) -> float:
    if slider.stops:
        stops = {f"{stop:g}": stop for stop in slider.stops}
        labels = {text: text for text in stops}
        return stops[
            controls.choice(slider.label, slider.key, labels, slider.help, f"{slider.default:g}", scale=True)
        ]
    ends = slider.low, slider.high, slider.step
    return controls.slider(slider.label, slider.key, slider.default, *ends, slider.help)


def _ask(topic: Topic, scene: Scene) -> bool:
    """Ask for a prediction, and say whether one has been made."""
    places = range(1, len(scene.options) + 1)
    guess = controls.read("guess", None, lambda text: controls.parse_number(text, "guess", 1, len(places)))
    with st.container(border=True, gap="xsmall"):
        st.pills(
            f"**Predict:** {scene.question}",
            places,
            default=guess,
            format_func=lambda place: scene.options[place - 1],
            wrap=True,
            **controls.synced(f"guess-{topic.key}", guess, lambda new: controls.write(guess=new)),
        )
        if guess is not None:
            right = scene.options[guess - 1] == scene.answer
            verdict = (
                ":green[:material/check: **Right.**]"
                if right
                else f":orange[**The answer: {scene.answer}.**]"
            )
            st.markdown(f"{verdict} {scene.explanation}")
    return guess is not None
