"""A topic as a live view: its chart and the texts that follow a drag."""

import re
from typing import Any

from probdom.app.learn.prediction import Prediction
from probdom.app.learn.topic import Scene, Topic
from probdom.app.shared.live.source import Parts


def draw_topic(topic: Topic, revealed: bool, prediction: Prediction | None, **settings: Any) -> Parts:
    """The parts of a topic. The page also gets the whole ``scene``, for what does not follow a drag."""
    scene = topic.build(revealed=revealed, **settings)
    parts = {"scene": scene, "answer": unbroken(scene.sentence), "lesson": scene.chart}
    if revealed:
        parts["explanation"] = unbroken(f"{_outcome(scene, prediction)} {scene.explanation}")
    return parts


def unbroken(text: str) -> str:
    """The text, with no line break inside "A > B" or "N = 100"."""
    return re.sub(r"(?<=\S) ([<>=≈]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", text)


def _outcome(scene: Scene, prediction: Prediction | None) -> str:
    if prediction is None:
        return f"**The answer: {scene.correct}.**"
    if prediction.correct == scene.correct:
        return prediction.outcome
    return f"{prediction.outcome} *At these new settings: {scene.correct}.*"
