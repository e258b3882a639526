"""A race with its explanations: for the page Run, and as one HTML file that plays offline."""

from collections.abc import Mapping

import pandas as pd
from plotly.io.json import to_json_plotly

from probdom.app.run.findings import Inside, finding
from probdom.app.run.replay import Display, replay
from probdom.app.run.scores import Scores, score
from probdom.app.run.solutions import sheet
from probdom.app.shared.definitions import race_terms
from probdom.app.shared.offline import html_file, sentence_html, table_html
from probdom.app.shared.static import PLOT_SCRIPTS, asset
from probdom.app.shared.tables import formatted
from probdom.indicators.registry import INDICATORS
from probdom.optimizers.record import Run
from probdom.problems.problem import Problem

#: The scripts that come before player.js.
SCRIPTS = (*PLOT_SCRIPTS, "player-front.js", "player-card.js", "player-table.js")
_DEFAULT = Display()
_START = """
const choice = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
const keep = (_, chosen) => history.replaceState(null, "", `#${new URLSearchParams(chosen)}`);
window.probdomPlotly = Promise.resolve(Plotly);
showPlayer({ data: { ...DATA, choice }, parentElement: document.body, setTriggerValue: keep });
"""


def score_table(problem: Problem, scores: Scores, display: Display) -> pd.DataFrame:
    """The final scores as text, the deciding one first."""
    names = {name: indicator.title for name, indicator in INDICATORS.items()} | {"best": "Best value"}
    # A front measured against itself is perfect by these, which says nothing.
    itself = len(scores.final) == 1 and not (problem.knows_front and display.reference == "true")
    hidden = {"epsilon", "dci", "igd_plus"} if itself else set()
    measures = ["best"] if "best" in scores.final else [scores.measures[0], *INDICATORS]
    columns = {
        "operator": ("Contender", ""),
        **{
            key: (names[key], "#.4g" if key in ("best", "hypervolume") else "#.3g")
            for key in measures
            if key in scores.final and key not in hidden
        },
        **({"feasible": ("Safe designs", "d")} if problem.constraint_names else {}),
        "evaluations": ("Evaluations", ","),
        "seconds": ("Seconds", ".2f"),
    }
    return formatted(scores.final, columns)


def replay_html(
    runs: Mapping[str, Run],
    display: Display = _DEFAULT,
    inside: Inside = lambda label: None,
) -> str:
    """Runs on one problem, by their labels. ``inside`` is that of `finding`."""
    problem = next(iter(runs.values())).problem
    histories = {label: run.history for label, run in runs.items()}
    scores = score(problem, histories, display.reference, display.kind)
    found = finding(problem, histories, scores, inside)
    data = {
        "replay": to_json_plotly(replay(problem, histories, display, scores)),
        "sheets": [
            [to_json_plotly(sheet(problem, len(run.history) - 1, run.history[-1], run))]
            for run in runs.values()
        ],
        "alt": f"The fronts on {problem.name}.",
        "terms": race_terms(problem, runs, scores.measures, display.reference),
        "offline": True,
    }
    seeds = ", ".join(dict.fromkeys(str(run.seed) for run in runs.values()))
    told = f"{found.cost} This is one seed ({seeds})."
    markup = asset("player.html")
    # The JSON has every < escaped, so no name can end the script.
    script = f"{asset(*SCRIPTS, 'player.js')}\nconst DATA = {to_json_plotly(data)};{_START}"
    body = [
        f'<p class="finding">{sentence_html(found.result)}</p><p>{sentence_html(told)}</p>',
        *(f"<p>{sentence_html(surprise)}</p>" for surprise in found.surprises),
        markup,
        f"<p><b>Scores</b></p>{table_html(score_table(problem, scores, display))}",
    ]
    return html_file(problem.name, body, script)
