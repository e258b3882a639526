"""The chapters and their topics. A topic listed here is in the contents, the recap and the tests."""

from collections.abc import Iterator
from typing import NamedTuple

from probdom.app.learn.topic import Topic
from probdom.app.learn.topics import (
    area,
    counting,
    cycle,
    dci,
    enough,
    epsilon,
    front,
    generation,
    high_threshold,
    means,
    more_samples,
    objectives,
    quantiles,
    single_sample,
    summaries,
    thinning,
)


class Chapter(NamedTuple):
    """About ten minutes. ``assumes`` is all that a reader who starts here must know from earlier ones."""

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
            summaries.TOPIC,
            quantiles.TOPIC,
            thinning.TOPIC,
            enough.TOPIC,
        ),
    ),
    Chapter(
        "Several objectives",
        "Measurements are noisy, so we ask how often one side beats the other: a probability.",
        (objectives.TOPIC, front.TOPIC, cycle.TOPIC, epsilon.TOPIC, dci.TOPIC),
    ),
    Chapter(
        "Optimizing",
        "An *operator*, such as `reduced`, judges from N noisy samples how often one solution beats another; "
        "above the *threshold γ* that is a win. A *front* is the solutions that no other one dominates.",
        (generation.TOPIC, more_samples.TOPIC, high_threshold.TOPIC),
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

GLOSSARY = {
    "Pr(A > B)": "The chance that a random value of A exceeds a random value of B. A tie counts one half. "
    "It is also the probability of superiority, or the common-language effect size.",
    "Mann–Whitney U": "The number of pairs that A wins. Divided by the number of pairs, it is the "
    "`empirical` estimate of Pr(A > B).",
    "AUC": "The area under a ROC curve: Pr(A > B) for the scores of positive and negative cases.",
    "N": "The number of samples of each value.",
    "Operator": "A way to summarize samples and to compare two summaries.",
    "Threshold γ": "How sure we want to be before we call one value better.",
    "CDF": "Cumulative distribution function: the share of values at or below each point.",
    "Quantile CDF": "A staircase of K equal steps that stands in for a CDF.",
    "Floor": "The error of an operator that no number of samples removes.",
    "Dominates": "Is better on at least one objective, and worse on none.",
    "Front": "The solutions that no other one dominates. The true front is the best possible one.",
    "Rank": "The front has rank 0, the front of the rest rank 1, and so on.",
    "ε": "The least shift that lets a front cover the true one. Smaller is better.",
    "IGD+": "How far a front falls short of the true one, on average. Smaller is better.",
    "DCI": "How much of the true front has a solution nearby, from 0 to 1. Larger is better.",
    "Hypervolume": "The size of the region that a front dominates. Larger is better.",
    "NSGA-II": "The non-dominated sorting genetic algorithm: it breeds solutions and keeps the best ranks.",
    "Generation": "One round of breeding and selection.",
    "`search`": "Another optimizer. It is given a budget of evaluations, and decides itself what to "
    "sample again.",
    "Reliability": "How often a solution must meet a constraint, a condition such as a limit on stress.",
    "Seed": "The number that fixes all random draws, so that they can be repeated.",
}


def warm() -> Iterator[None]:
    """Fill the topics' caches, so that each is ready when it is opened. It pauses after each."""
    for topic in TOPICS.values():
        topic.build(**topic.defaults)
        yield
