"""The reader's place in the lesson and the predictions so far, both kept in the address.

``guesses=means_2_90~cycle_3_0.5`` gives, for each topic, the option chosen and the settings at that moment.
"""

from collections.abc import Mapping

import streamlit as st

from probdom.app.learn.chapters import STEPS, TOPICS
from probdom.app.learn.prediction import Prediction
from probdom.app.learn.topic import Topic
from probdom.app.shared import controls
from probdom.checks import as_choice
from probdom.errors import InputError

RECAP = "recap"
PLACES = (*TOPICS, RECAP)

Predictions = dict[str, Prediction]


def place() -> str:
    """The key of the topic that the address names, by ``topic`` or by ``step`` and ``part``."""
    parts = STEPS[controls.read("step", 1, lambda text: controls.parse_number(text, "step", 1, len(STEPS)))]
    part = controls.read("part", 1, lambda text: controls.parse_number(text, "part", 1, len(parts)))
    return controls.read("topic", parts[part - 1], lambda text: as_choice(text, "topic", PLACES))


def go_to(key: str) -> None:
    """Open a topic. Each has controls of its own, so only the predictions are carried along."""
    controls.write(**dict.fromkeys(set(st.query_params) - {"guesses"}) | {"topic": key})


def predictions() -> Predictions:
    """The predictions so far, by topic."""
    made: list[Prediction] = controls.read("guesses", [], lambda text: [*map(_parse, text.split("~"))])
    return {prediction.topic.key: prediction for prediction in made}


def predict(made: Predictions, topic: Topic, choice: int | None, settings: Mapping[str, float]) -> None:
    """Add a prediction to ``made`` and the address, with the settings of now. ``None`` takes it back."""
    made.pop(topic.key, None)
    if choice is not None:
        made[topic.key] = Prediction(topic, choice, tuple(settings[key] for key in topic.defaults))
    entries = ("_".join(map(controls.as_text, (key, one.choice, *one.values))) for key, one in made.items())
    controls.write(guesses="~".join(entries) or None, guess=None)


def adopt_guess(made: Predictions, topic: Topic, settings: Mapping[str, float]) -> None:
    """Turn a bare ``guess=2`` into a prediction at the settings that came with it."""
    if choice := controls.read("guess", None, lambda text: _parse_choice(text, topic)):
        predict(made, topic, choice, settings)


def _parse_choice(text: str, topic: Topic) -> int:
    return controls.parse_number(text, "guess", 1, len(topic.options))


def _parse(entry: str) -> Prediction:
    key, *texts = entry.split("_")
    topic = TOPICS[as_choice(key, "topic of a guess", TOPICS)]
    if len(texts) != 1 + len(topic.defaults):
        raise InputError(f"a guess on {key} takes the option and then {', '.join(topic.defaults)}")
    ends = {slider.key: (slider.stops[0], slider.stops[-1]) for slider in topic.sliders}
    values = (
        controls.parse_number(text, name, *ends.get(name, (0, controls.MOST_SEED)))
        for name, text in zip(topic.defaults, texts[1:], strict=True)
    )
    return Prediction(topic, _parse_choice(texts[0], topic), tuple(values))
