"""From a race on Run to its study, and from a run of a study to the very same run on Run."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from probdom.app.shared import controls, run_settings
from probdom.app.shared.frame import link
from probdom.app.shared.problems import ProblemChoice
from probdom.app.shared.tables import indicator_word, number
from probdom.optimizers.base import Settings
from probdom.plot.style import operator_titles
from probdom.problems.benchmark import Benchmark
from probdom.studies.plan import Plan, RunKey
from probdom.studies.study import Study

_FOLLOW = """<script>
(function follow(tries) {
  const link = document.querySelector(".st-key-clicked a");
  if (link) link.click();
  else if (tries) setTimeout(follow, 50, tries - 1);
})(200);
</script>"""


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


def run_address(plan: Plan, key: RunKey) -> dict[str, str]:
    """The address on Run that makes this run again."""
    problem = plan.problems[key.problem]
    entries = {"problem": key.problem, "seed": str(key.seed)}
    if isinstance(problem, Benchmark):
        n, m = (problem.n_var, problem.n_obj) if problem.scalable else (None, None)
        reliability = float(problem.reliability[0]) if problem.constraints else None
        entries |= run_settings.variant_address(ProblemChoice(key.problem, n, m, problem.noise, reliability))
    return entries | run_settings.address([key.operator], plan.settings)


def opener(plan: Plan) -> Callable[[Any], None]:
    """What a chart calls with the clicked run's place in the plan."""

    def open_run(place: Any) -> None:
        if place in range(len(runs := plan.runs())):
            st.session_state["clicked-run"] = run_address(plan, runs[int(place)])

    return open_run


def follow_click() -> None:
    """Go to the run that was clicked, if one was."""
    if address := st.session_state.pop("clicked-run", None):
        # st.switch_page would first give this page the new address, and Back would lead to that.
        with st.container(key="clicked"):
            link("Run", "Opening the run", settings=address)
            st.html(_FOLLOW, unsafe_allow_javascript=True)


def choose_run(study: Study, indicator: str) -> None:
    """The way to a run without a mouse."""
    titles, word = operator_titles(study.plan.operators), indicator_word(indicator)
    keys = {f"{key.problem},{key.operator},{key.seed}": key for key in study.outcomes}
    options = {
        text: f"{key.problem}, {titles[key.operator]}, seed {key.seed}: {word} {number(value)}"
        for (text, key), value in zip(keys.items(), study.finals[indicator], strict=True)
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = controls.choice("One run", "run", options, "Type to search.", quiet=True, width=380)
        link("Run", "Open it on Run", ":material/play_circle:", run_address(study.plan, keys[chosen]))
