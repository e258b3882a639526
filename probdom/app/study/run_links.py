"""From a run of a study to the very same run on Run."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from probdom.app.shared import controls, run_settings
from probdom.app.shared.frame import link
from probdom.app.shared.problems import ProblemChoice
from probdom.app.shared.tables import number
from probdom.indicators.registry import INDICATORS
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
    """The function that a chart calls with the index of the clicked run in `Plan.runs`."""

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
    """A menu that leads to any run without a mouse."""
    titles, word = operator_titles(study.plan.operators), INDICATORS[indicator].word
    keys = {f"{key.problem},{key.operator},{key.seed}": key for key in study.outcomes}
    options = {
        text: f"{key.problem}, {titles[key.operator]}, seed {key.seed}: {word} {number(value)}"
        for (text, key), value in zip(keys.items(), study.finals[indicator], strict=True)
    }
    chosen = controls.choice("Run to replay", "run", options, "", quiet=True, width=330)
    link("Run", "Replay", ":material/play_circle:", run_address(study.plan, keys[chosen]))
