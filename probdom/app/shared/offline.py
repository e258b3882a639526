"""The shell of an HTML file that opens offline, such as a study's report or a run's replay."""

from collections.abc import Iterable
from html import escape

from plotly.offline import get_plotlyjs

from probdom.app.shared.static import asset
from probdom.version import __version__

# The variables have Streamlit's names, so that a page's own styles also work offline.
_STYLE = """
:root { color-scheme: light dark; --st-primary-color: #0b7c87; --st-button-radius: 0.5rem;
        --st-text-color: #1d2a30; --st-background-color: #fff; --rule: #8a8f9840; }
@media (prefers-color-scheme: dark) { :root { --st-text-color: #e4ebed; --st-background-color: #10171a; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--st-text-color); max-width: 1150px;
       background: var(--st-background-color); margin: 1rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; margin: 0; }
body > p { margin: 0.5rem 0; }
.answer-part { margin: 0.5rem 0; }
"""


def html_file(title: str, body: Iterable[str], script: str, style: str = "") -> str:
    """A whole page with Plotly and the styles of the dashboard's parts inside it.

    ``title`` is plain text, and ``script`` runs as a module.
    """
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        '<link rel="icon" href="data:,">'
        f"<title>{escape(title)} · probdom</title><style>{asset('parts.css')}{_STYLE}{style}</style>"
    )
    parts = [
        f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>',
        f"<h1>{escape(title)}</h1>",
        *body,
        f"<p><small>Made with probdom {__version__}.</small></p>",
        f'<script>{get_plotlyjs()}</script><script type="module">{script}</script>',
        "</body></html>\n",
    ]
    return "\n".join(parts)
