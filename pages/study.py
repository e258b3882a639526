"""Study: operators compared over many seeds and problems."""

import streamlit as st

from probdom.errors import InputError
from probdom.studies.background import BackgroundJob
from probdom.studies.design import Design
from probdom.studies.estimate import estimate_seconds
from probdom.text import counted, duration, markdown
from probdom.ui.frame import come_back, complain, page
from probdom.ui.study.sidebar import QUICK, choose_design
from probdom.ui.study.views import show_results
from probdom.ui.study.watching import opening_study, start
from probdom.ui.work import advance

STAGES = {
    "waiting": "Waiting for another study to end",
    "running": "Running",
    "measuring": "Measuring the curves",
}


@st.cache_resource(max_entries=64, show_spinner=False, hash_funcs={Design: hash})
def expected_work(design: Design) -> str:
    design.check_size()
    job = BackgroundJob(design)
    return f"**{counted(job.n_runs, 'run')}**, about {duration(estimate_seconds(list(job.plans.values())))}."


def show_start(design: Design, job: BackgroundJob | None) -> None:
    try:
        runs = expected_work(design)
    except InputError as error:
        complain(error)
        return
    unfinished = job is not None and job.design == design and job.stage != "ended"
    st.button("Carry on" if unfinished else "Start", type="primary", on_click=start, args=(design,))
    if job is None:
        st.markdown(runs + (" Below is what this quick study finds." if design == QUICK else ""))
    else:
        other = "" if job.design == design else ", from the earlier settings"
        st.markdown(f"{runs} Shown: {job.n_done} of {counted(job.n_runs, 'run')}{other}.")


def show_progress(job: BackgroundJob) -> None:
    stage = STAGES.get(job.stage, "Done")
    st.progress(job.n_done / job.n_runs, f"{stage}: {job.n_done} of {job.n_runs} runs")


def show_failures(job: BackgroundJob) -> None:
    failures = [f"{key}: {f.error}" for study in job.studies().values() for key, f in study.errors.items()]
    if failures:
        listed = "".join(f"\n- {markdown(failure)}" for failure in failures[:5])
        st.error(
            f"{counted(len(failures), 'run')} failed; the others are kept. The report lists all.\n{listed}"
        )
    if job.error:
        st.error(markdown(f"The study ended early: {job.error}"))


with page("Study", "Does it hold over many runs?"):
    bar = st.container(horizontal=True, vertical_alignment="center")
    shown: BackgroundJob | None = st.session_state.get("study")
    with st.sidebar:
        chosen = choose_design()
    with bar:
        if shown is not None and shown.active:
            show_progress(shown)
            st.button(
                "Stop", icon=":material/stop:", help="Keeps the finished runs.", on_click=shown.stopped.set
            )
            come_back(after=1.0)
        elif shown is None and chosen == QUICK:
            shown, work = opening_study(QUICK)
            if advance([work], seconds=1.0):
                show_start(chosen, None)
            else:
                show_progress(shown)
        else:
            show_start(chosen, shown)
    if shown is None:
        st.info("Results appear here as the runs finish. You can visit other pages meanwhile.")
    else:
        show_failures(shown)
        show_results(shown.design.sweep, shown.studies())
