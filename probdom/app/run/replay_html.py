"""A race as one HTML file that plays offline."""

from collections.abc import Mapping

from plotly.io.json import to_json_plotly

from probdom.app.run.remarks import LastBreeding
from probdom.app.run.replay import Display, make_replay
from probdom.app.run.scores import score
from probdom.app.run.solutions import front_details
from probdom.app.run.summary import summarize
from probdom.app.run.tables import score_table
from probdom.app.shared.chart_json import chart_json
from probdom.app.shared.markup import as_html
from probdom.app.shared.offline import html_file
from probdom.app.shared.static import PLOT_SCRIPTS, asset
from probdom.optimizers.record import Run

#: The scripts that come before player.js.
SCRIPTS = (
    *PLOT_SCRIPTS,
    "menu.js",
    *(
        f"player-{part}.js"
        for part in ("data", "painters", "front", "curves", "card", "table", "clock", "input")
    ),
)
_DEFAULT = Display()
# The file's own address takes the place of the page's.
_START = """
const choice = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
const keep = (_, chosen) => history.replaceState(null, "", `#${new URLSearchParams(chosen)}`);
window.probdomPlotly = Promise.resolve(Plotly);
explainTerms();
document.addEventListener("pointerdown", ({ target }) => Menu.closeAllBut(target));
showPlayer({ data: { ...DATA, choice }, parentElement: document.body, setTriggerValue: keep });
"""
_STYLE = "body { max-width: 1400px; }"


def replay_html(
    runs: Mapping[str, Run], display: Display = _DEFAULT, breeding: LastBreeding = lambda label: None
) -> str:
    """The file for runs on one problem, given by their labels. ``breeding`` is that of `summarize`."""
    problem = next(iter(runs.values())).problem
    histories = {label: run.history for label, run in runs.items()}
    scores = score(problem, histories, display.reference, display.kind)
    summary = summarize(problem, histories, scores, breeding)
    data = make_replay(problem, histories, display, scores).encode() | {
        "details": [
            [chart_json(front_details(problem, len(run.history) - 1, run.history[-1], run))]
            for run in runs.values()
        ],
        "remarks": as_html("\n\n".join(summary.remarks)),
        "alt": f"The fronts on {problem.name}.",
        "offline": True,
    }
    seeds = ", ".join(dict.fromkeys(str(run.seed) for run in runs.values()))
    # This JSON has every < escaped, so no name can end the script.
    script = f"{asset(*SCRIPTS, 'terms.js', 'player.js')}\nconst DATA = {to_json_plotly(data)};{_START}"
    table = as_html(score_table(problem, scores, display.reference))
    body = [
        f'<div class="part answer-part">{as_html(summary.answer)}</div>',
        asset("player.html"),
        f'<h2>Scores</h2><div class="part table-part"><div>{table}</div></div>',
        as_html(f"The seed was {seeds}. Another seed may give another result."),
    ]
    return html_file(problem.name, body, script, asset("player.css") + _STYLE)
