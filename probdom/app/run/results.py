"""The scores, the replay and the summary of a race, computed once for all visitors."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from probdom.app.run.demos import DEMOS, OPENING
from probdom.app.run.race import Progress, Runs, progress_of, snapshot_at
from probdom.app.run.replay import Display, make_replay
from probdom.app.run.replay_html import replay_html
from probdom.app.run.scores import Scores, score
from probdom.app.run.solutions import front_details
from probdom.app.run.stepped_run import Snapshot, SteppedRun
from probdom.app.run.summary import Summary, summarize
from probdom.app.shared.chart_json import chart_json
from probdom.errors import InputError, explain
from probdom.optimizers.convergence import Histories
from probdom.optimizers.nsga2.breeding import Breeding
from probdom.optimizers.nsga2.loop import Nsga2With
from probdom.optimizers.record import Generation
from probdom.optimizers.registry import get_contender


class EncodedReplay(NamedTuple):
    """The ``frames`` of a replay, and all of the replay as ``texts`` for the player."""

    frames: dict[str, Any]
    texts: dict[str, str]


class Results:
    """A race that has ended or was stopped, as it is displayed. The caches' key is its ``progress``."""

    def __init__(self, progress: Progress, runs: Runs, display: Display) -> None:
        self.progress, self.runs, self.display = progress, runs, display
        self.race, self.problem = progress.race, progress.race.problem.build()
        self.histories = progress.histories(runs)
        self.scores = _scores(progress, display.reference, display.kind, self.histories)

    def replay(self) -> EncodedReplay:
        """What the player draws."""
        return _replay(self.progress, self.display, self)

    def summary(self) -> Summary:
        """The result in words. A remark that needs a repetition of a run is added once that is done."""
        with_breeding = partial(summarize, self.problem, self.histories, self.scores)
        try:
            return _summary(self.progress, self.display.reference, partial(with_breeding, self._breeding))
        except _NotReadyError:
            return with_breeding(lambda label: None)

    def final_snapshot(self, label: str) -> Snapshot | None:
        """The end of a contender's run, if the run still holds it."""
        return self.progress.final_snapshot(label, self.runs[label])

    def details(self, label: str, step: int, snapshot: Snapshot | None) -> str:
        """One front's details as JSON. They include the samples if its ``snapshot`` is given."""
        return _details(self.progress, label, step, bool(snapshot), self.histories[label][step], snapshot)

    def html(self) -> str:
        """The offline replay. A download is made apart from the page, so it may wait for a repetition."""
        finals = {label: self.final_snapshot(label) or self._repeat(label) for label in self.histories}
        runs = {label: final.run for label, final in finals.items()}
        return replay_html(runs, self.display, lambda label: finals[label].breeding)

    def _breeding(self, label: str) -> Breeding | None:
        contender = get_contender(label)
        has_draws = isinstance(contender, Nsga2With) and contender.operator.gives_probability
        if not (has_draws and self.progress.complete) or self.runs[label].error:
            return None
        if final := self.final_snapshot(label) or snapshot_at(
            self.race, label, len(self.histories[label]) - 1
        ):
            return final.breeding
        raise _NotReadyError

    def _repeat(self, label: str) -> Snapshot:
        again, length = SteppedRun(self.race.start(label), checked=False), len(self.histories[label])
        while again.is_short_of(length):
            again.step_toward(length, patience=1)
        if again.error:
            raise InputError(f"the run of {label} does not repeat: {explain(again.error)}")
        return again.snapshots[length]


def warm() -> Iterator[None]:
    """Compute the race that the page opens on, and then the demos."""
    for race, display in [(OPENING, Display()), *((demo.race, demo.display) for demo in DEMOS)]:
        runs = {label: race.shared_run(label) for label in race.contenders}
        for label, run in runs.items():
            while run.is_short_of(race.length(label)):
                run.step_toward(race.length(label), patience=1)
                yield
        results = Results(progress_of(race, runs), runs, display)
        finals = {label: results.final_snapshot(label) for label in runs}
        # Without its snapshots a summary would repeat the runs, which needs a visitor's session.
        if all(finals.values()):
            for label, final in finals.items():
                results.details(label, len(results.histories[label]) - 1, final)
            results.summary()
            results.replay()
        yield


class _NotReadyError(Exception):
    """Keeps a summary out of the cache while it waits for a repetition."""


@st.cache_resource(max_entries=32, show_spinner=False)
def _scores(progress: Progress, reference: str, kind: str, _histories: Histories) -> Scores:
    return score(progress.race.problem.build(), _histories, reference, kind)


@st.cache_resource(max_entries=12, show_spinner=False)
def _replay(progress: Progress, display: Display, _results: Results) -> EncodedReplay:
    replay = make_replay(_results.problem, _results.histories, display, _results.scores)
    # The page itself needs no coordinates, and as Python lists they would fill the cache.
    contenders = [entry | {"columns": None} for entry in replay.frames["contenders"]]
    return EncodedReplay(replay.frames | {"contenders": contenders}, replay.encode())


@st.cache_resource(max_entries=32, show_spinner=False)
def _summary(progress: Progress, reference: str, _summarize: partial[Summary]) -> Summary:
    return _summarize()


@st.cache_resource(max_entries=64, show_spinner=False)
def _details(
    progress: Progress, label: str, step: int, sampled: bool, _front: Generation, _snapshot: Snapshot | None
) -> str:
    run = _snapshot.run if _snapshot else None
    return chart_json(front_details(progress.race.problem.build(), step, _front, run))
