"""In Present, Page Down and Page Up step through the lesson: a topic, its answer, and the next topic."""

from probdom.app.learn import address
from probdom.app.learn.chapters import TOPICS
from probdom.app.shared import controls
from probdom.app.shared.live.view import current


def step(place: str, revealed: bool, direction: int) -> None:
    """Take one step forward (1) or back (-1). The recap's second step shows its tasks."""
    topic, forward = TOPICS.get(place), direction > 0
    if topic and topic.staged and not revealed:
        slider = topic.sliders[0]
        if (stage := current(slider) + direction) in slider.stops:
            controls.write(**{slider.key: stage})
            return
    if forward and not revealed:
        moved = {**address.implied_settings(topic, revealed=False), **topic.reveal_at} if topic else {}
        controls.write(reveal=True, **moved)
    elif revealed and not forward:
        _hide_answer(place)
    elif 0 <= (index := address.PLACES.index(place) + direction) < len(address.PLACES):
        address.go_to(address.PLACES[index], reveal=not forward)


def _hide_answer(place: str) -> None:
    """Return to the picture that the question was asked about."""
    topic = TOPICS.get(place)
    if topic is None or not topic.reveal_at:
        controls.write(reveal=False)
    elif topic.staged:
        controls.write(reveal=False, **topic.reveal_at)
    else:
        controls.write(reveal=False, **dict.fromkeys(topic.reveal_at))
