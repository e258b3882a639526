"""A study as one HTML file that opens offline. It holds every view of the page."""

import json
from html import escape

from probdom.app.shared.chart_json import chart_json
from probdom.app.shared.markup import Table, as_html, inline_html
from probdom.app.shared.offline import html_file
from probdom.app.shared.static import PLOT_SCRIPTS, asset
from probdom.app.study import tables
from probdom.app.study.views import VIEWS, Content, Picture, Selection, sweep_content, sweep_question
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults
from probdom.text import counted
from probdom.version import __version__

_STYLE = """
h2, h3 { margin: 2rem 0 0.5rem; }
.figures { display: grid; gap: 1rem;
           grid-template-columns: repeat(auto-fit, minmax(min(450px, 100%), 1fr)); }
figure { margin: 0; min-width: 0; }
.small { margin: 0.5rem 0; }
summary { font-size: 1.2rem; margin-top: 0.6rem; cursor: pointer; }
pre { white-space: pre-wrap; }
"""
# A browser can show only a few 3-D charts at once, so the charts of a closed section are removed.
_SCRIPT = """
window.probdomPlotly = Promise.resolve(Plotly);
const plots = [...document.querySelectorAll("[data-figure]")].map((element) => new Plot(element));
function draw() {
  for (const plot of plots) {
    if (plot.element.closest("details:not([open])")) plot.figure = null;
    else plot.figure ??= parseFigure(plot.element.dataset.figure);
    plot.refresh();
  }
}
document.addEventListener("toggle", draw, true);
draw();
explainTerms();
"""


def html_report(
    results: Study | SweepResults, baseline: str | None = None, indicator: str | None = None
) -> str:
    """The answers, charts, tables and settings. For a sweep, they are given for each of its values."""
    studies = [results] if isinstance(results, Study) else list(results.studies.values())
    test = results.plan.baseline(baseline), indicator or results.plan.indicator
    finished, planned = sum(len(study.outcomes) for study in studies), len(results.plan.runs()) * len(studies)
    parts = [
        f"<p>{finished:,} of {counted(planned, 'run')} finished. Point at a dotted word for its meaning.</p>"
    ]
    parts += _study(results, *test) if isinstance(results, Study) else _sweep(results, *test)
    return html_file("Study", parts, asset(*PLOT_SCRIPTS, "menu.js", "terms.js") + _SCRIPT, _STYLE)


def _sweep(swept: SweepResults, baseline: str, indicator: str) -> list[str]:
    parts = [_content(sweep_content(swept, problem, baseline)) for problem in swept.problems]
    parts = [f"<h2>{sweep_question(swept)}</h2>", *parts, _sheet(tables.summary_sheet(swept))]
    parts.append("<h2>Each value in full</h2>")
    for value, study in swept.studies.items():
        title = f"<summary>{swept.sweep.title} = {value:.10g}</summary>"
        parts += [f'<details name="value">{title}', *_study(study, baseline, indicator), "</details>"]
    return parts


def _study(study: Study, baseline: str, indicator: str) -> list[str]:
    parts = [f"<p><b>{escape(warning)}</b></p>" for warning in study.scoring.warnings()]
    if study.errors:
        parts += ["<h2>Failed runs</h2>", _table(Table.from_frame(tables.failure_table(study)))]
    for view in VIEWS.values():
        if study.outcomes and "problem" not in view.settings:
            selection = Selection(study, baseline, indicator, study.problems[0])
            parts += [f"<h2>{view.question}</h2>", _content(view.build(selection))]
    for problem in study.problems:
        parts.append(f"<h2>{escape(problem)}</h2>")
        for view in VIEWS.values():
            if "problem" in view.settings:
                content = view.build(Selection(study, baseline, indicator, problem))
                parts += [f"<h3>{view.question}</h3>", _content(content)] if content.pictures else []
    settings = {"probdom": __version__, "reference": study.plan.reference, **study.plan.describe()}
    listed = "\n".join(f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in settings.items())
    return [*parts, "<h2>Settings</h2>", f"<pre>{escape(listed)}</pre>"]


def _content(content: Content) -> str:
    return (
        f'<p class="part answer-part">{inline_html(content.answer)}</p>'
        f'<div class="figures">{"".join(map(_figure, content.pictures))}</div>'
        f'<p class="part small">{inline_html(" ".join(content.notes))}</p>'
        + "".join(map(_sheet, content.tables))
    )


def _figure(picture: Picture) -> str:
    # Single quotes around the attribute spare escaping the many double quotes of JSON.
    data = escape(chart_json(picture.chart), quote=False).replace("'", "&#39;")
    drawn = f"<div style='min-height: {picture.chart['layout']['height']}px' data-figure='{data}'></div>"
    return (
        f"<figure>{drawn}<figcaption class='part small'>{inline_html(picture.caption)}</figcaption></figure>"
    )


def _sheet(sheet: tables.Sheet) -> str:
    return f'<h3>{sheet.title}</h3>{_table(sheet.table)}<p class="part small">{inline_html(sheet.note)}</p>'


def _table(table: Table) -> str:
    return f'<div class="part table-part"><div>{as_html(table)}</div></div>'
