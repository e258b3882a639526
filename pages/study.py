"""Study: operators compared over many seeds and problems."""

import streamlit as st

from probdom.errors import InputError
from probdom.studies.estimate import estimate_seconds
from probdom.text import counted, duration, markdown
from probdom.ui.frame import come_back, complain, page
from probdom.ui.study.job import Design, Job, opening_study
from probdom.ui.study.sidebar import QUICK, choose_design
from probdom.ui.study.views import show_results
from probdom.ui.work import advance

STAGES = {
    "waiting": "Waiting for another study to end",
    "running": "Running",
    "measuring": "Measuring the curves",
}


@st.cache_data(max_entries=64, show_spinner=False)
def expected_time(design: Design) -> str:
    return duration(estimate_seconds(list(design.plans().values())))


def start(design: Design) -> None:
    job = st.session_state.get("study")
    if job is None or job.design != design or job.state == "ended":
        job = st.session_state["study"] = Job(design)
    job.start()


def show_start(design: Design, job: Job | None) -> None:
    try:
        design.check_size()
        runs = f"**{counted(design.n_runs, 'run')}**, about {expected_time(design)}."
    except InputError as error:
        complain(error)
        return
    unfinished = job is not None and job.design == design and job.state != "ended"
    st.button("Carry on" if unfinished else "Start", type="primary", on_click=start, args=(design,))
    if job is None:
        st.markdown(runs + (" Below is what this quick study finds." if design == QUICK else ""))
    else:
        other = "" if job.design == design else ", from the earlier settings"
        st.markdown(f"{runs} Shown: {job.n_done} of {counted(job.design.n_runs, 'run')}{other}.")


def show_progress(job: Job) -> None:
    stage = STAGES.get(job.state, "Done")
    st.progress(job.n_done / job.design.n_runs, f"{stage}: {job.n_done} of {job.design.n_runs} runs")


def show_failures(job: Job) -> None:
    failures = [f"{key}: {error}" for study in job.studies().values() for key, error in study.errors.items()]
    if failures:
        listed = "".join(f"\n- {markdown(failure)}" for failure in failures[:5])
        st.error(
            f"{counted(len(failures), 'run')} failed; the others are kept. The report lists all.\n{listed}"
        )
    if job.error:
        st.error(markdown(f"The study ended early: {job.error}"))


with page("Study", "Does it hold over many runs?"):
    bar = st.container(horizontal=True, vertical_alignment="center")
    shown: Job | None = st.session_state.get("study")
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
        show_results(shown.design, shown.studies())
