"""The safety margin of a problem whose answer is known, as it follows the reliability."""

from typing import Any

import streamlit as st

from probdom.app.shared import display, live
from probdom.app.shared.frame import headline
from probdom.app.shared.problems import ProblemChoice
from probdom.plot.margins import margin_scene
from probdom.problems.chance import ChanceBenchmark
from probdom.problems.margins import margins


def margin_sentence(problem: ProblemChoice) -> str:
    """What the reliability costs, in Markdown."""
    return str(_parts(problem, problem.reliability)["headline"])


def show_margins(problem: ProblemChoice) -> None:
    """That sentence, and its picture."""
    parts = live.follow(_parts, problem=problem._replace(reliability=None), reliability=problem.reliability)
    with st.container(key="stage-answer"):
        headline(parts["headline"])
    alt = "The best designs and their distance from the constraints, for several reliabilities."
    caption = (
        "Drag **Reliability** in the settings: the chance with which each constraint must hold. The margin "
        "is the distance from the best designs to the nearest constraint, in the units of the variables."
    )
    display.chart(parts["margins"], "margins", alt, parts["table"], caption)


def _parts(problem: ProblemChoice, reliability: float | None) -> dict[str, Any]:
    built = problem._replace(reliability=reliability).build()
    assert isinstance(built, ChanceBenchmark)
    figure, sentence = margin_scene(built)
    return {"margins": figure, "headline": sentence, "table": lambda: margins(built).drop(columns="designs")}
