"""From a race on Run to its study."""

from collections.abc import Sequence

import streamlit as st

from probdom.app.shared import run_settings
from probdom.app.shared.frame import link
from probdom.app.shared.problems import ProblemChoice
from probdom.optimizers.base import Settings


def offer_study(
    problem: ProblemChoice, contenders: Sequence[str], settings: Settings, seed: int, reference: str
) -> None:
    """The link that repeats a race over more seeds, judged as Run judges it."""
    indicator = "noise_free_igd_plus" if problem.build().knows_front else "hypervolume"
    address = {"problems": problem.name, "seed": str(seed), "reference": reference, "indicator": indicator}
    address |= run_settings.variant_address(problem) | run_settings.address(contenders, settings)
    st.session_state["offered study"] = address
    link("Study", "Repeat it on Study", ":material/science:", address)


def came_for_this_study() -> bool:
    """Whether the visitor has just followed the link of `offer_study`, and so need not press Start."""
    return bool(st.session_state.pop("offered study", None) == st.query_params.to_dict())
