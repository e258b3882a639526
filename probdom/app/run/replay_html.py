"""A race with its explanations: for the page Run, and as one HTML file that plays offline."""

import re
from collections.abc import Mapping
from html import escape
from importlib.resources import files

import pandas as pd
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from probdom.app.run.findings import Inside, finding
from probdom.app.run.replay import Display, replay
from probdom.app.run.scores import Scores, score
from probdom.app.run.solutions import sheet
from probdom.app.shared.glossary import race_terms
from probdom.app.shared.tables import formatted
from probdom.optimizers.record import Run
from probdom.plot.style import INDICATOR_NAMES
from probdom.problems.problem import Problem
from probdom.version import __version__

#: The scripts that come before player.js.
SCRIPTS = ("plot.js", "player-front.js", "player-card.js", "player-table.js")
_DEFAULT = Display()
_STYLE = """
:root { color-scheme: light dark; --st-primary-color: #0b7c87; --st-button-radius: 0.5rem;
        --st-text-color: #1d2a30; --st-background-color: #fff; }
@media (prefers-color-scheme: dark) { :root { --st-text-color: #e4ebed; --st-background-color: #10171a; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--st-text-color); max-width: 1150px;
       background: var(--st-background-color); margin: 1rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; margin: 0; }
body > p { margin: 0.5rem 0; }
.finding { font-size: 1.15rem; font-weight: 600; }
code { padding: 0.05em 0.3em; border-radius: 0.25rem; background: #8a8f9826; font: inherit; }
.js-plotly-plot { overflow-x: clip; contain: inline-size; }
"""
_START = """
const choice = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
const keep = (_, chosen) => history.replaceState(null, "", `#${new URLSearchParams(chosen)}`);
window.probdomPlotly = Promise.resolve(Plotly);
showPlayer({ data: { ...DATA, choice }, parentElement: document.body, setTriggerValue: keep });
"""


def score_table(problem: Problem, scores: Scores, display: Display) -> pd.DataFrame:
    """The final scores as text, the deciding one first."""
    names = INDICATOR_NAMES | {
        "best": "Best value",
        "noise_free_igd_plus": "Distance",
        "igd_plus": "IGD+ of means",
    }
    # A front measured against itself is perfect by these, which says nothing.
    itself = len(scores.final) == 1 and not (problem.knows_front and display.reference == "true")
    hidden = {"epsilon", "dci", "igd_plus"} if itself else set()
    measures = ["best"] if "best" in scores.final else [scores.measures[0], *INDICATOR_NAMES]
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
    table = score_table(problem, scores, display).to_html(index=False, border=0, justify="right")
    assets = {
        name: (files("probdom.app") / ("shared" if name == "plot.js" else "run") / "assets" / name).read_text(
            "utf-8"
        )
        for name in (*SCRIPTS, "player.js", "player.html")
    }
    markup = assets.pop("player.html")
    # The JSON has every < escaped, so no name can end the script.
    script = f"{''.join(assets.values())}\nconst DATA = {to_json_plotly(data)};{_START}"
    body = [
        f"<h1>{escape(problem.name)}</h1>",
        f'<p class="finding">{sentence_html(found.result)}</p><p>{sentence_html(told)}</p>',
        *(f"<p>{sentence_html(surprise)}</p>" for surprise in found.surprises),
        markup,
        f'<p><b>Scores</b></p><div class="player-rows">{table}</div>',
        f"<p><small>Made with probdom {__version__}.</small></p>",
        f'<script>{get_plotlyjs()}</script><script type="module">{script}</script>',
    ]
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        '<link rel="icon" href="data:,">'
        f"<title>{escape(problem.name)} · probdom</title><style>{_STYLE}</style>"
    )
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{"".join(body)}\n</body></html>\n'


def sentence_html(sentence: str) -> str:
    """A finding's sentence, whose Markdown is only code and escapes."""
    coded = re.sub(r"(?<!\\)`([^`]*)`", r"<code>\1</code>", escape(sentence, quote=False))
    return re.sub(r"\\(.)", r"\1", coded)
