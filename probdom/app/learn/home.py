"""The home page's example."""

from probdom.app.learn.story import opening
from probdom.app.shared.live import Parts

HIGHWAY_MINUTES = 27.0


def routes(highway: float) -> Parts:
    """Two routes to work, and how often the highway is the faster one."""
    figure, faster = opening(highway)
    sentence = f"Two routes to work: the highway beats the back road on **{faster:.0%}** of days."
    return {"routes": figure, "headline": sentence}


def warm() -> None:
    """Plotly loads much of itself on first use."""
    routes(HIGHWAY_MINUTES)["routes"].to_json(validate=False)
