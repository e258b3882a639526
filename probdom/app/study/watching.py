"""The study that a visitor watches, and the bar that starts and stops it."""

from collections.abc import Iterator

import streamlit as st

from probdom.app.shared.frame import come_back, complain
from probdom.app.shared.links import came_for_this_study
from probdom.app.shared.work import Work, advance
from probdom.app.study.sidebar import QUICK
from probdom.errors import InputError
from probdom.studies.background import QUEUE, UNWATCHED_SECONDS, BackgroundJob
from probdom.studies.estimate import estimate_seconds
from probdom.studies.plan import RunKey
from probdom.studies.spec import StudySpec
from probdom.text import counted, duration, markdown
from probdom.workers import LocalWorkers

_STAGES = {"waiting": "Waiting for its turn", "running": "Running", "measuring": "Measuring the curves"}
LASTING = (
    "A study goes on while you visit other pages or reload, and this address finds it again. "
    f"It stops {duration(UNWATCHED_SECONDS)} after the last tab that shows it is closed."
)


def watch(spec: StudySpec) -> BackgroundJob | None:
    """Draw the bar, and give the study to show."""
    job = QUEUE.watch(_visitor(), spec)
    if came_for_this_study() and not (job and (job.active or job.spec == spec)):
        spec.check_size()
        job = QUEUE.start(_visitor(), spec)
    if job and job.active:
        _show_progress(job)
        st.button(
            "Stop", icon=":material/stop:", help=f"Keeps the finished runs. {LASTING}", on_click=job.stop
        )
        come_back(after=1.0)
    elif job is None and spec == QUICK:
        job, work = _opening_study()
        if advance([work], seconds=1.0):
            _show_start(spec, None)
        else:
            _show_progress(job)
    else:
        _show_start(spec, job)
    return job


def warm() -> Iterator[None]:
    """Make the opening study before anyone asks for it, in small steps."""
    job, work = _opening_study()
    while not work.done:
        work.step(1)
        yield
    job.studies()[0].compare()
    _expected_work(QUICK)


def _show_progress(job: BackgroundJob) -> None:
    st.progress(
        job.n_done / job.n_runs, f"{_STAGES.get(job.stage, 'Done')}: {job.n_done} of {job.n_runs} runs"
    )


def _show_start(spec: StudySpec, job: BackgroundJob | None) -> None:
    try:
        work = _expected_work(spec)
    except InputError as error:
        complain(error)
        return
    unfinished = job is not None and job.spec == spec and job.stage != "ended"

    def start() -> None:
        QUEUE.start(_visitor(), spec)

    label, shown = "Carry on" if unfinished else "Start", job.spec == spec if job else spec == QUICK
    st.button(
        label, type="secondary" if shown and not unfinished else "primary", help=LASTING, on_click=start
    )
    if job is None:
        st.markdown(work + (" Below is what this quick study finds." if spec == QUICK else ""))
    else:
        why = f" {markdown(job.stopped.rstrip('.'))}." if unfinished else ""
        other = "" if job.spec == spec else ", **from the earlier settings**"
        st.markdown(f"{work}{why} Shown: {job.n_done} of {counted(job.n_runs, 'run')}{other}.")


@st.cache_resource(max_entries=64, show_spinner=False, hash_funcs={StudySpec: hash})
def _expected_work(spec: StudySpec) -> str:
    spec.check_size()
    seconds = estimate_seconds(list(spec.plans().values()))
    return f"**{counted(spec.size().runs, 'run')}**, about {duration(seconds)}."


@st.cache_resource(show_spinner=False)
def _opening_study() -> tuple[BackgroundJob, Work[RunKey]]:
    """The small study that the page opens on: one for all visitors, and quicker without workers."""
    job = BackgroundJob(QUICK)
    return job, Work([key] for key in job.steps(LocalWorkers(1)))


@st.cache_resource(scope="session", on_release=QUEUE.leave, show_spinner=False)
def _visitor() -> object:
    """Stands for this tab, for as long as it is connected."""
    return object()
