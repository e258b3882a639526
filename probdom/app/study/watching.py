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

_STAGES = {"waiting": "Waiting for its turn", "running": "Running", "measuring": "Computing the curves"}
LASTING = (
    "A study continues while you visit other pages or reload, and this address finds it again. "
    f"It stops {duration(UNWATCHED_SECONDS)} after you close the last tab that shows it."
)


def watch(spec: StudySpec) -> BackgroundJob | None:
    """Draw the bar, and return the study to show."""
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
            _show_finished(job)
        else:
            _show_progress(job)
    elif job and job.spec == spec and job.stage == "ended" and not _has_failures(job):
        _show_finished(job)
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
    stopped = job.stopped if job and job.spec == spec else ""

    def start() -> None:
        QUEUE.start(_visitor(), spec)

    st.button("Resume" if stopped else "Start", type="primary", help=LASTING, on_click=start)
    if job and stopped:
        st.markdown(
            f"{markdown(stopped.rstrip('.'))}. {job.n_done} of {counted(job.n_runs, 'run')} are done."
        )
    elif job and job.spec != spec:
        st.markdown(f"{work} The results below are **from your earlier settings**.")
    else:
        st.markdown(work)


def _show_finished(job: BackgroundJob) -> None:
    st.caption(f"{counted(job.n_runs, 'run')}. Change a setting to start another study.", width="content")


def _has_failures(job: BackgroundJob) -> bool:
    return any(study.errors for study in job.studies().values())


@st.cache_resource(max_entries=64, show_spinner=False, hash_funcs={StudySpec: hash})
def _expected_work(spec: StudySpec) -> str:
    spec.check_size()
    seconds = estimate_seconds(list(spec.plans().values()))
    return f"**{counted(spec.size().runs, 'run')}** will take about {duration(seconds)}."


@st.cache_resource(show_spinner=False)
def _opening_study() -> tuple[BackgroundJob, Work[RunKey]]:
    """The small study that the page opens on. All visitors share it. It is quicker without workers."""
    job = BackgroundJob(QUICK)
    return job, Work([key] for key in job.steps(LocalWorkers(1)))


@st.cache_resource(scope="session", on_release=QUEUE.leave, show_spinner=False)
def _visitor() -> object:
    """An object that identifies this tab, for as long as it is connected."""
    return object()
