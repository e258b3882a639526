"""The chapters and their topics. A topic listed here is in the contents, the recap and the tests."""

from collections.abc import Iterator
from typing import NamedTuple

from probdom.app.learn.topic import Topic
from probdom.app.learn.topics import (
    area,
    bias,
    counting,
    cycle,
    dci,
    epsilon,
    front,
    generation,
    high_threshold,
    interval,
    lucky_samples,
    means,
    objectives,
    operators,
    quantiles,
    sample_size,
    single_sample,
    thinning,
)
from probdom.app.shared.glossary import operator_term, term


class Chapter(NamedTuple):
    """``assumes`` is all that a reader who starts at this chapter must know from earlier chapters."""

    title: str
    assumes: str
    topics: tuple[Topic, ...]


CHAPTERS = (
    Chapter(
        "One objective",
        "",
        (
            single_sample.TOPIC,
            means.TOPIC,
            area.TOPIC,
            counting.TOPIC,
            operators.TOPIC,
            quantiles.TOPIC,
            thinning.TOPIC,
            sample_size.TOPIC,
            bias.TOPIC,
            interval.TOPIC,
        ),
    ),
    Chapter(
        "Several objectives",
        "Measurements are noisy, so we ask how often A is worse than B. That probability is "
        f"{term('Pr(A > B)')}.",
        (objectives.TOPIC, front.TOPIC, cycle.TOPIC, epsilon.TOPIC, dci.TOPIC),
    ),
    Chapter(
        "Optimizing",
        f"An {term('operator')}, such as {operator_term('reduced')}, estimates from noisy samples how often "
        f"one solution beats another. A probability above the {term('threshold γ')} is a win. The "
        f"{term('front')} holds the solutions that no other solution {term('dominates')}.",
        (generation.TOPIC, lucky_samples.TOPIC, high_threshold.TOPIC),
    ),
)
TOPICS = {topic.key: topic for chapter in CHAPTERS for topic in chapter.topics}
NUMBERS = {
    topic.key: f"{i}.{j}"
    for i, chapter in enumerate(CHAPTERS, 1)
    for j, topic in enumerate(chapter.topics, 1)
}
#: What ``?step=`` and ``part=`` open. Such addresses are in people's notes, so this never changes.
STEPS = {
    1: ("luck",),
    2: ("means",),
    3: ("area",),
    4: ("counting",),
    5: ("thinning",),
    6: ("objectives", "cycle"),
    7: ("gain", "price"),
}


def warm() -> Iterator[None]:
    """Fill the topics' caches, so that each topic is ready when it is opened. It pauses after each."""
    for topic in TOPICS.values():
        topic.build(revealed=True, **topic.defaults)
        yield
