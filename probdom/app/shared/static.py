"""The files that run in the browser. Each page keeps its own in a folder called ``assets``."""

from functools import cache
from pathlib import Path
from urllib.parse import quote

import plotly

_APP = Path(__file__).parents[1]
ICON = _APP / "shared" / "assets" / "icon.svg"
#: The server offers the Plotly that is installed, so that no outside request is needed.
PLOTLY_FILE = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
#: The address is relative, because a proxy may add a prefix that the server never sees.
PLOTLY_ADDRESS = f"_probdom/plotly.min.js?v={plotly.__version__}"
#: These scripts define the class ``Plot``, which draws a chart on a page or in an offline file.
PLOT_SCRIPTS = ("symbols.js", "painter.js", "plot.js")


@cache
def asset(*names: str) -> str:
    """The text of these files, one after the other."""
    return "".join(next(_APP.glob(f"*/assets/{name}")).read_text("utf-8") for name in names)


@cache
def page_style() -> str:
    """The style sheets of all pages."""
    icon = f':root {{ --icon: url("data:image/svg+xml,{quote(asset(ICON.name))}") }}\n'
    return icon + asset(*(path.name for path in sorted(_APP.glob("*/assets/*.css"))))
