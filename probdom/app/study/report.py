"""A study as one HTML file that opens offline."""

import json
from collections.abc import Iterable
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from probdom.app.run.replay_html import sentence_html
from probdom.app.shared import tables
from probdom.app.study import charts as pictures
from probdom.app.study import run_charts as runs
from probdom.app.study.findings import caveats, finding, sweep_finding
from probdom.studies.study import Study
from probdom.studies.sweep import Swept
from probdom.version import __version__

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2a30; background: #fff; max-width: 1150px;
       margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.7rem; border-bottom: 1px solid #dde3e5; text-align: left; }
.figures { display: grid; gap: 1rem;
           grid-template-columns: repeat(auto-fill, minmax(min(450px, 100%), 1fr)); }
figure { margin: 0; min-width: 0; }
figcaption { color: #55636a; }
summary { font-size: 1.2rem; margin-top: 0.6rem; cursor: pointer; }
.finding { font-size: 1.15rem; }
pre { white-space: pre-wrap; }
"""
# A browser draws only so many 3-D charts at once, so those of a closed section are taken down.
_SCRIPT = """
function draw() {
  for (const chart of document.querySelectorAll("[data-figure]")) {
    if (chart.closest("details:not([open])")) Plotly.purge(chart);
    else if (!chart.data) Plotly.newPlot(chart, JSON.parse(chart.dataset.figure));
  }
}
document.addEventListener("toggle", draw, true);
draw();
"""


def html_report(results: Study | Swept, baseline: str | None = None, indicator: str | None = None) -> str:
    """The findings, the tables, every figure and the settings; of a sweep, for each of its values."""
    studies = [results] if isinstance(results, Study) else list(results.studies.values())
    plan = studies[0].plan
    test = plan.baseline(baseline), indicator or plan.indicator
    finished = f"{sum(len(study.outcomes) for study in studies)} of {len(plan.runs()) * len(studies)}"
    parts = ["<h1>probdom study</h1>", f"<p>{finished} runs finished. Made with probdom {__version__}.</p>"]
    parts += _study(results, *test) if isinstance(results, Study) else _sweep(results, *test)
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        '<link rel="icon" href="data:,">'
        f"<title>probdom study</title><style>{_STYLE}</style><script>{get_plotlyjs()}</script>"
    )
    body = "\n".join([*parts, f"<script>{_SCRIPT}</script>"])
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def _sweep(swept: Swept, baseline: str, indicator: str) -> list[str]:
    parts = ["<h2>Sweep</h2>"]
    for problem in swept.problems:
        parts += [
            _finding(sweep_finding(swept, problem, baseline)),
            _figures([pictures.sweep_figure(swept, problem)]),
        ]
    note = tables.summary_note(swept)
    parts += [f"<h2>All values</h2><p>{note}</p>", _table(tables.swept_table(swept, tables.summary_table))]
    parts.append("<h2>Each value in full</h2>")
    for value, study in swept.studies.items():
        title = f"<summary>{swept.sweep.title} = {value:.10g}</summary>"
        parts += [f'<details name="value">{title}', *_study(study, baseline, indicator), "</details>"]
    return parts


def _study(study: Study, baseline: str, indicator: str) -> list[str]:
    parts = _results(study, baseline, indicator) if study.outcomes else []
    if study.errors:
        parts[1:1] = ["<h2>Failed runs</h2>", _table(study.failures.astype(object).fillna("–"))]
    settings = {"probdom": __version__, "reference": study.plan.reference, **study.plan.describe()}
    listed = "\n".join(f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in settings.items())
    return [*parts, "<h2>Settings</h2>", f"<pre>{escape(listed)}</pre>"]


def _results(study: Study, baseline: str, indicator: str) -> list[str]:
    parts = [_finding(finding(study, baseline, indicator) + caveats(study, baseline, indicator))]
    if len(comparisons := study.compare(baseline, indicator=indicator)):
        parts += [
            "<h2>Against the baseline</h2>",
            *(f"<p>{escape(sentence)}</p>" for sentence in tables.findings(comparisons)),
            f"<p>{tables.comparison_note(comparisons)}</p>",
            _table(tables.comparison_table(comparisons)),
        ]
    parts += [
        f"<h2>Final indicators</h2><p>{tables.summary_note(study)}</p>",
        _table(tables.summary_table(study)),
        f"<p>{escape(' '.join(tables.MEANINGS.values()))}</p>",
        _figures([(runs.DIAGONALS_CAPTION, runs.diagonals(study))]),
    ]
    for problem in filter(study.reached_a_front, study.problems):
        shown = [*pictures.front_figures(study, problem), *pictures.curve_figures(study, problem)]
        if study.reference(problem).shape[1] == 2:
            shown.append((pictures.ATTAINMENT_CAPTION, pictures.attainment(study, problem)))
        parts += [f"<h2>{escape(problem)}</h2>", _figures(shown)]
    return parts


def _finding(sentences: list[str]) -> str:
    first, *rest = map(sentence_html, sentences)
    return f'<p class="finding"><b>{first}</b> {" ".join(rest)}</p>'


def _table(table: pd.DataFrame) -> str:
    return f'<div class="table">{table.to_html(index=False, border=0, justify="left")}</div>'


def _figures(figures: Iterable[tuple[str, go.Figure]]) -> str:
    parts = []
    for caption, figure in figures:
        spec = figure.update_layout(template="plotly_white").to_plotly_json()
        config = {"displaylogo": False, "responsive": True}
        data = escape(to_json_plotly(spec | {"config": config}), quote=False).replace("'", "&#39;")
        drawn = f"<div style='height: {figure.layout.height}px' data-figure='{data}'></div>"
        parts.append(f"<figure>{drawn}<figcaption>{escape(caption)}</figcaption></figure>")
    return f'<div class="{"figures" if len(parts) > 1 else ""}">{"".join(parts)}</div>'
