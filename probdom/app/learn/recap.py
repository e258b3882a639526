"""The end of the lesson: the ideas, the reader's predictions, and three tasks."""

from functools import partial

import streamlit as st

from probdom.app.learn import address, clicker
from probdom.app.learn.chapters import CHAPTERS, NUMBERS, TOPICS
from probdom.app.learn.parts import unbroken
from probdom.app.learn.screen import show_link
from probdom.app.learn.tasks import TASKS
from probdom.app.shared import display, present
from probdom.app.shared.glossary import explained
from probdom.app.shared.markup import plain
from probdom.text import counted


def show_recap(predictions: address.Predictions) -> None:
    """The score, the ideas and the tasks. Present shows the ideas first, and the tasks at the next step."""
    at_tasks = address.read_revealed(default=False)
    present.on_clicker(partial(clicker.step, address.RECAP, at_tasks))
    if not present.presenting():
        display.answer(_score(predictions))
        _show_ideas(predictions)
        _show_tasks()
    elif at_tasks:
        _show_tasks()
    else:
        _show_ideas({})


def _score(predictions: address.Predictions) -> str:
    if not predictions:
        return "You have not made a prediction yet. Each topic asks for one."
    right = sum(prediction.chosen == prediction.correct for prediction in predictions.values())
    score = f"You were right in ***{right}*** of {counted(len(predictions), 'prediction')}."
    skipped = len(TOPICS) - len(predictions)
    return f"{score} You skipped {counted(skipped, 'topic')}." if skipped else score


def _show_ideas(predictions: address.Predictions) -> None:
    left, right = st.container(key="ideas").columns(2, gap="large")
    for number, chapter in enumerate(CHAPTERS, 1):
        lines = []
        for topic in chapter.topics:
            lines.append(f"**{NUMBERS[topic.key]}** {topic.idea}")
            if prediction := predictions.get(topic.key):
                said = explained("You said", plain(topic.question))
                lines.append(f"- {said} “{prediction.chosen}”. {prediction.outcome}")
        with left if number == 1 else right:
            st.header(f"{number}\\. {chapter.title}", anchor=False)
            display.text(unbroken("\n\n".join(lines)), f"ideas-{number}")


def _show_tasks() -> None:
    st.header("Three tasks", anchor=False)
    for column, task in zip(st.columns(len(TASKS), border=True), TASKS, strict=True):
        name = f"task-{task.link.page}"
        with column:
            display.text(task.question, name)
            show_link(task.link)
            answer = st.expander("The answer", key=name, on_change="rerun")
            if answer.open:
                with answer:
                    display.text(task.solve(), f"{name}-answer")
