"""The reader's place in the lesson and the predictions so far, both kept in the address.

``guesses=means_2_90~cycle_3_0.5`` gives, for each topic, the option chosen and the settings at that moment.
``reveal=on`` or ``off`` shows or hides the answer, whether there is a prediction or not.
"""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from probdom.app.learn.chapters import STEPS, TOPICS
from probdom.app.learn.prediction import Prediction
from probdom.app.learn.topic import Topic
from probdom.app.shared import controls
from probdom.app.shared.address import as_text, parse_number
from probdom.app.shared.live.view import current
from probdom.checks import as_choice
from probdom.errors import InputError

RECAP = "recap"
PLACES = (*TOPICS, RECAP)

Predictions = dict[str, Prediction]


def read_place() -> str:
    """The key of the topic that the address names, by ``topic`` or by ``step`` and ``part``."""
    parts = STEPS[controls.read("step", 1, lambda text: parse_number(text, "step", 1, len(STEPS)))]
    part = controls.read("part", 1, lambda text: parse_number(text, "part", 1, len(parts)))
    return controls.read("topic", parts[part - 1], lambda text: as_choice(text, "topic", PLACES))


def go_to(place: str, **settings: Any) -> None:
    """Open a topic. Each has its own controls, so only the predictions and Present are carried along."""
    dropped = dict.fromkeys(set(st.query_params) - {"guesses", "present"})
    controls.write(**dropped | {"topic": place} | settings)


def read_revealed(default: bool) -> bool:
    """Whether the answer is shown."""
    return controls.read("reveal", default, lambda text: as_choice(text, "reveal", ("on", "off")) == "on")


def implied_settings(topic: Topic, revealed: bool) -> dict[str, Any]:
    """Where a topic opens if the address names none of its settings. Otherwise the defaults apply."""
    if any(key in st.query_params for key in topic.defaults):
        return {}
    return {**topic.opening, **(topic.reveal_at if revealed else {})}


def read_predictions() -> Predictions:
    """The predictions so far, by topic."""
    found: list[Prediction] = controls.read("guesses", [], lambda text: [*map(_parse, text.split("~"))])
    return {prediction.topic.key: prediction for prediction in found}


def predict(predictions: Predictions, topic: Topic, choice: int | None, settings: Mapping[str, Any]) -> None:
    """Record a prediction, and move the picture to its answer. ``None`` takes the prediction back."""
    entries = _record(predictions, topic, choice, settings)
    moved = {} if choice is None else {**implied_settings(topic, revealed=False), **topic.reveal_at}
    controls.write(guesses=entries, reveal=None, **moved)


def adopt_guess(predictions: Predictions, topic: Topic) -> None:
    """Turn a bare ``guess=2`` into a prediction at the settings that came with it."""
    if choice := controls.read("guess", None, lambda text: _parse_choice(text, topic)):
        settings = {slider.key: current(slider) for slider in topic.sliders} | {"seed": controls.read_seed()}
        settings |= implied_settings(topic, revealed=False)
        controls.write(guesses=_record(predictions, topic, choice, settings), guess=None)


def _record(
    predictions: Predictions, topic: Topic, choice: int | None, settings: Mapping[str, Any]
) -> str | None:
    """Change ``predictions``, and return them as the address holds them."""
    predictions.pop(topic.key, None)
    if choice is not None:
        predictions[topic.key] = Prediction(topic, choice, tuple(settings[key] for key in topic.graded))
    entries = ("_".join(map(as_text, (key, one.choice, *one.values))) for key, one in predictions.items())
    return "~".join(entries) or None


def _parse_choice(text: str, topic: Topic) -> int:
    return parse_number(text, "guess", 1, len(topic.options))


def _parse(entry: str) -> Prediction:
    key, *texts = entry.split("_")
    topic = TOPICS[as_choice(key, "topic of a guess", TOPICS)]
    if len(texts) != 1 + len(topic.graded):
        raise InputError(f"a guess on {key} takes the option and then {', '.join(topic.graded)}")
    values = [slider.parse(text) for slider, text in zip(topic.sliders, texts[1:], strict=False)]
    if topic.random:
        values.append(parse_number(texts[-1], "seed", 0, controls.MOST_SEED))
    return Prediction(topic, _parse_choice(texts[0], topic), tuple(values))
