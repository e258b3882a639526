"""A reader's prediction, which belongs to the settings that it was made at."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from probdom.app.learn.topic import Topic
from probdom.text import listing


class Prediction(NamedTuple):
    """``choice`` counts the topic's options from 1; ``values`` are the arguments of its ``build``."""

    topic: Topic
    choice: int
    values: tuple[float, ...]

    @property
    def settings(self) -> dict[str, float]:
        """The ``values`` under their names."""
        return dict(zip(self.topic.defaults, self.values, strict=True))

    @property
    def said(self) -> str:
        """The option that was chosen."""
        return self.topic.options[self.choice - 1]

    @property
    def answer(self) -> str:
        """The option that was right."""
        return _answer(self)

    def circumstances(self, settings: Mapping[str, float]) -> str:
        """Those of its settings that differ from others, in words."""
        then = self.settings
        moved = [slider for slider in self.topic.sliders if then[slider.key] != settings[slider.key]]
        words = [f"with “{slider.label}” at {slider.shown(then[slider.key])}" for slider in moved]
        return listing(words + ["on another draw"] * (then.get("seed") != settings.get("seed")))


@lru_cache(maxsize=256)
def _answer(prediction: Prediction) -> str:
    return prediction.topic.build(**prediction.settings).answer
