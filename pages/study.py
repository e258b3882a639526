"""Study: operators compared over many seeds and problems."""

import streamlit as st

from probdom.app.shared.frame import page
from probdom.app.study.results import show_results
from probdom.app.study.run_links import follow_click
from probdom.app.study.sidebar import choose_spec
from probdom.app.study.tables import failure_lines
from probdom.app.study.watching import LASTING, watch
from probdom.studies.study import Study
from probdom.text import counted, markdown


def show_failures(studies: list[Study]) -> None:
    if failed := sum(len(study.errors) for study in studies):
        lines = [line for study in studies for line in failure_lines(study)]
        listed = "".join(f"\n- {markdown(line)}" for line in lines[:5])
        st.error(f"{counted(failed, 'run')} failed. The report lists every failure.\n{listed}")


with page("Study"):
    with st.sidebar:
        chosen = choose_spec()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Who wins over many runs?", anchor=False, width="content")
        job = watch(chosen)
    if job is None:
        st.info(f"Results appear here as the runs finish. {LASTING}")
    else:
        studies = job.studies()
        # The container is there even without failures, so that a first failure does not redraw the charts.
        with st.container():
            show_failures(list(studies.values()))
        show_results(job.spec.sweep, studies)
        follow_click()
