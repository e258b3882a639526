"""A study as one HTML file that opens offline."""

import json
from collections.abc import Iterable
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from probdom.figures import study as pictures
from probdom.report.tables import comparison_table, findings, summary_table
from probdom.studies.study import Study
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
pre { white-space: pre-wrap; }
"""


def html_report(
    study: Study,
    baseline: str | None = None,
    indicator: str = "epsilon",
    more: Iterable[tuple[str, go.Figure]] = (),
) -> str:
    """The settings, the tables and every figure. ``more`` adds captioned figures, such as a sweep's."""
    plan = study.plan
    settings = {"probdom": __version__, "reference": plan.reference, **plan.describe()}
    parts = [
        "<h1>probdom study</h1>",
        f"<p>{len(study.outcomes)} of {len(plan.runs())} runs finished. Made with probdom {__version__}.</p>",
    ]
    if figures := list(more):
        parts += [
            "<h2>Sweep</h2>",
            _figures(figures),
            "<p>The rest is for one value of the sweep: see Settings.</p>",
        ]
    if study.errors:
        parts += ["<h2>Failed runs</h2>", _table(study.failures)]
    if study.outcomes:
        parts += _results(study, study.compare(baseline, indicator=indicator))
    listed = "\n".join(f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in settings.items())
    parts += ["<h2>Settings</h2>", f"<pre>{escape(listed)}</pre>"]
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        '<link rel="icon" href="data:,">'
        f"<title>probdom study</title><style>{_STYLE}</style><script>{get_plotlyjs()}</script>"
    )
    body = "\n".join(parts)
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def _results(study: Study, comparisons: pd.DataFrame) -> list[str]:
    parts = []
    if len(comparisons):
        parts += [
            "<h2>Against the baseline</h2>",
            *(f"<p>{escape(sentence)}</p>" for sentence in findings(comparisons)),
            "<p>A finding needs p below 0.05 in a Mann–Whitney test, after Holm's "
            "correction for all rows.</p>",
            _table(comparison_table(comparisons)),
        ]
    parts += [
        "<h2>Final indicators</h2><p>The median, with the interquartile range in brackets.</p>",
        _table(summary_table(study)),
        _figures([("The mean diagonal distance of the final fronts.", pictures.diagonals(study))]),
    ]
    for problem in study.problems:
        shown = [*pictures.front_figures(study, problem), *pictures.curve_figures(study, problem)]
        if study.reference(problem).shape[1] == 2:
            shown.append((pictures.ATTAINMENT_CAPTION, pictures.attainment(study, problem)))
        parts += [f"<h2>{escape(problem)}</h2>", _figures(shown)]
    return parts


def _table(table: pd.DataFrame) -> str:
    return f'<div class="table">{table.to_html(index=False, border=0, justify="left")}</div>'


def _figures(figures: Iterable[tuple[str, go.Figure]]) -> str:
    parts = []
    for caption, figure in figures:
        drawn = figure.update_layout(template="plotly_white").to_html(
            full_html=False,
            include_plotlyjs=False,
            config={"displaylogo": False},
            default_height=figure.layout.height,
        )
        parts.append(f"<figure>{drawn}<figcaption>{escape(caption)}</figcaption></figure>")
    return f'<div class="{"figures" if len(parts) > 1 else ""}">{"".join(parts)}</div>'
