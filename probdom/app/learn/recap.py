"""The end of the lesson: the ideas, the reader's predictions, and three tasks."""

from collections.abc import Mapping

import streamlit as st

from probdom.app.learn.chapters import CHAPTERS, NUMBERS, TOPICS
from probdom.app.learn.prediction import Prediction
from probdom.app.learn.screen import outcome, show_link
from probdom.app.learn.tasks import TASKS
from probdom.app.shared.frame import headline
from probdom.text import counted


def show_recap(made: Mapping[str, Prediction]) -> None:
    """Each idea in a line, beside the prediction on it. The tasks' answers are computed when opened."""
    right, left_out = sum(one.said == one.answer for one in made.values()), len(TOPICS) - len(made)
    score = f"You were right in **{right} of {counted(len(made), 'prediction')}**."
    rest = f" {counted(left_out, 'topic')} had none." if left_out else ""
    headline(score + rest if made else "You have made no prediction yet. Each topic asks for one.")
    for number, chapter in enumerate(CHAPTERS, 1):
        st.header(f"{number}\\. {chapter.title}", anchor=False)
        with st.container(gap="xsmall"):
            for topic in chapter.topics:
                idea, result = st.columns([3, 2], gap="small")
                idea.markdown(f"**{NUMBERS[topic.key]}** {topic.idea}")
                if one := made.get(topic.key):
                    result.markdown(f"You said “{one.said}”. {outcome(one)}", help=topic.question)
    st.header("Three tasks", anchor=False)
    for column, task in zip(st.columns(len(TASKS), border=True), TASKS, strict=True):
        with column:
            st.markdown(task.question)
            show_link(task.link)
            answer = st.expander("The answer", key=f"task-{task.link.page}", on_change="rerun")
            if answer.open:
                answer.markdown(task.solve())
