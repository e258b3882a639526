"""The optimizer's controls, which Run and Study share."""

import streamlit as st

from probdom.problems.benchmark import MOST_NOISE
from probdom.ui import controls

MOST_SAMPLES = 2000
MOST_POPULATION = 200
MOST_GENERATIONS = 5000


def noise() -> float:
    """The noise level of the built-in problems."""
    meaning = "Multiplies all the uncertainty, from 0 to 100. At 0 it is the textbook problem."
    return controls.number("Noise level", "noise", 1.0, 0.0, MOST_NOISE, meaning, step=1.0)


def optimizer(generations: int = 400) -> tuple[float, int, int, int]:
    """The threshold, the samples, the population and the generations."""
    threshold = controls.threshold()
    left, right = st.columns(2)
    with left:
        meaning = f"Evaluations of each solution; up to {MOST_SAMPLES:,}."
        n_samples = controls.number("Samples N", "samples", 100, 1, MOST_SAMPLES, meaning)
    with right:
        meaning = f"Solutions alive at a time; up to {MOST_POPULATION}."
        population = controls.number("Population", "population", 25, 2, MOST_POPULATION, meaning)
    meaning = f"Rounds of breeding and selection; up to {MOST_GENERATIONS:,}."
    generations = controls.number(
        "Generations", "generations", generations, 0, MOST_GENERATIONS, meaning, step=50
    )
    return threshold, n_samples, population, generations
