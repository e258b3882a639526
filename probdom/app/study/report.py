"""A study as one HTML file that opens offline."""

import json
from collections.abc import Iterable
from html import escape

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly

from probdom.app.shared.offline import html_file, sentence_html, table_html
from probdom.app.study import charts as pictures
from probdom.app.study import run_charts as runs
from probdom.app.study import tables
from probdom.app.study.findings import caveats, finding, sweep_finding
from probdom.indicators.registry import INDICATORS
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults
from probdom.version import __version__

_STYLE = """
h2 { margin-top: 2.5rem; }
.figures { display: grid; gap: 1rem;
           grid-template-columns: repeat(auto-fill, minmax(min(450px, 100%), 1fr)); }
figure { margin: 0; min-width: 0; }
figcaption { opacity: 0.75; }
summary { font-size: 1.2rem; margin-top: 0.6rem; cursor: pointer; }
pre { white-space: pre-wrap; }
"""
# A browser draws only so many 3-D charts at once, so those of a closed section are taken down.
_SCRIPT = """
const clear = "rgba(0,0,0,0)", axis = { gridcolor: "#8a8f9833" };
const template = { layout: {
  font: { color: getComputedStyle(document.body).color }, paper_bgcolor: clear, plot_bgcolor: clear,
  xaxis: axis, yaxis: axis, scene: { xaxis: axis, yaxis: axis, zaxis: axis },
} };
const config = { displaylogo: false, responsive: true };
function draw() {
  for (const chart of document.querySelectorAll("[data-figure]")) {
    if (chart.closest("details:not([open])")) Plotly.purge(chart);
    else if (!chart.data) {
      const figure = JSON.parse(chart.dataset.figure);
      Plotly.newPlot(chart, figure.data, { ...figure.layout, template }, config);
    }
  }
}
document.addEventListener("toggle", draw, true);
draw();
"""


def html_report(
    results: Study | SweepResults, baseline: str | None = None, indicator: str | None = None
) -> str:
    """The findings, the tables, every figure and the settings; of a sweep, for each of its values."""
    studies = [results] if isinstance(results, Study) else list(results.studies.values())
    plan = studies[0].plan
    test = plan.baseline(baseline), indicator or plan.indicator
    finished = f"{sum(len(study.outcomes) for study in studies)} of {len(plan.runs()) * len(studies)}"
    parts = [f"<p>{finished} runs finished.</p>"]
    parts += _study(results, *test) if isinstance(results, Study) else _sweep(results, *test)
    return html_file("Study", parts, _SCRIPT, _STYLE)


def _sweep(swept: SweepResults, baseline: str, indicator: str) -> list[str]:
    parts = ["<h2>Sweep</h2>"]
    for problem in swept.problems:
        parts += [
            _finding(sweep_finding(swept, problem, baseline)),
            _figures([pictures.sweep_figure(swept, problem)]),
        ]
    note = tables.summary_note(swept)
    parts += [
        f"<h2>All values</h2><p>{note}</p>",
        table_html(tables.swept_table(swept, tables.summary_table)),
    ]
    parts.append("<h2>Each value in full</h2>")
    for value, study in swept.studies.items():
        title = f"<summary>{swept.sweep.title} = {value:.10g}</summary>"
        parts += [f'<details name="value">{title}', *_study(study, baseline, indicator), "</details>"]
    return parts


def _study(study: Study, baseline: str, indicator: str) -> list[str]:
    parts = _results(study, baseline, indicator) if study.outcomes else []
    if study.errors:
        parts[1:1] = ["<h2>Failed runs</h2>", table_html(tables.failure_table(study))]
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
            table_html(tables.comparison_table(comparisons)),
        ]
    parts += [
        f"<h2>Final indicators</h2><p>{tables.summary_note(study)}</p>",
        table_html(tables.summary_table(study)),
        f"<p>{escape(' '.join(each.meaning for each in INDICATORS.values()))}</p>",
        _figures([(runs.DIAGONALS_CAPTION, runs.diagonals(study))]),
    ]
    for problem in filter(study.scoring.has_front, study.problems):
        shown = [*pictures.front_figures(study, problem), *pictures.curve_figures(study, problem)]
        if study.scoring.reference(problem).shape[1] == 2:
            shown.append((pictures.ATTAINMENT_CAPTION, pictures.attainment(study, problem)))
        parts += [f"<h2>{escape(problem)}</h2>", _figures(shown)]
    return parts


def _finding(sentences: list[str]) -> str:
    first, *rest = map(sentence_html, sentences)
    return f'<p class="finding">{first}</p><p>{" ".join(rest)}</p>'


def _figures(figures: Iterable[tuple[str, go.Figure]]) -> str:
    parts = []
    for caption, figure in figures:
        data = escape(to_json_plotly(figure), quote=False).replace("'", "&#39;")
        drawn = f"<div style='height: {figure.layout.height}px' data-figure='{data}'></div>"
        parts.append(f"<figure>{drawn}<figcaption>{escape(caption)}</figcaption></figure>")
    return f'<div class="{"figures" if len(parts) > 1 else ""}">{"".join(parts)}</div>'
