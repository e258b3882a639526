"""The study that a visitor watches."""

import streamlit as st

from probdom.studies.background import BackgroundJob
from probdom.studies.design import Design
from probdom.studies.plan import RunKey
from probdom.ui.work import Work
from probdom.workers import Cores


def start(design: Design) -> None:
    """Start a study or carry on with it, until the tab is closed."""
    job = st.session_state.get("study")
    if job is None or job.design != design or job.stage == "ended":
        job = st.session_state["study"] = BackgroundJob(design)
    job.start()
    _until_closed(id(job), job)


@st.cache_resource(max_entries=1, show_spinner=False)
def opening_study(design: Design) -> tuple[BackgroundJob, Work[RunKey]]:
    """The small study that the page opens on: one for all visitors, and quicker without workers."""
    job = BackgroundJob(design)
    return job, Work([key] for key in job.steps(Cores(1)))


@st.cache_resource(scope="session", on_release=lambda job: job.stopped.set(), max_entries=1)
def _until_closed(key: int, _job: BackgroundJob) -> BackgroundJob:
    return _job
