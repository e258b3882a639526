"""The table that the page opens with."""

from importlib import resources

from probdom.app.data.sample_charts import heat_map
from probdom.app.data.view import draw
from probdom.tables.interpret.readings import Interpretation
from probdom.tables.rank.doubts import OtherResults
from probdom.tables.rank.ranking import Ranking
from probdom.tables.read.files import sheet_of_bytes
from probdom.tables.roles import Roles

TITLE = "A **synthetic** example."
ROLES = Roles(["configuration"], ["latency_ms"], ["throughput_rps"])


def content() -> bytes:
    """The example, without the comment that its title repeats."""
    return resources.files("probdom.tables").joinpath("example.csv").read_bytes().partition(b"\n")[2]


def warm() -> None:
    """Draw the example once, so that all it needs is loaded."""
    reading = Interpretation(sheet_of_bytes(content()), ROLES)
    ranking = Ranking(reading.dataset, "empirical", 0.7)
    draw(ranking, OtherResults(reading, "empirical"), ranking.threshold, (0, 1), 0, 0, 1)["report"].cautions()
    heat_map(ranking, 0)
