"""A reader's prediction. It is graded at the settings at which it was made."""

from functools import lru_cache
from typing import NamedTuple

from probdom.app.learn.topic import Topic


class Prediction(NamedTuple):
    """``choice`` counts the topic's options from 1. ``values`` are those of its ``graded`` settings."""

    topic: Topic
    choice: int
    values: tuple[float, ...]

    @property
    def chosen(self) -> str:
        """The option that the reader chose."""
        return self.topic.options[self.choice - 1]

    @property
    def correct(self) -> str:
        """The option that was right."""
        return _correct_option(self.topic, self.values)

    @property
    def outcome(self) -> str:
        """Whether the prediction was right, in Markdown."""
        return "**✓ Right.**" if self.chosen == self.correct else f"**✗ The answer: {self.correct}.**"


@lru_cache(maxsize=256)
def _correct_option(topic: Topic, values: tuple[float, ...]) -> str:
    settings = topic.defaults | dict(zip(topic.graded, values, strict=True))
    return topic.build(revealed=False, **settings).correct
