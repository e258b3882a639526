"""Things on a chart that a visitor can drag. A chart lists them under the key ``"handles"``."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from probdom.app.shared.live.settings import Slider

Point: TypeAlias = tuple[float, float]
#: New arguments for the view's function. An argument that is no setting lasts only as long as the drag.
Changes: TypeAlias = Mapping[str, Any]


@dataclass(frozen=True)
class Handle:
    """A knob at (``x``, ``y``) in the chart's units. ``move`` gives the changes for a new position.

    ``move`` belongs to the frame in which the drag began. It accepts any position, and stops at a limit.
    """

    #: The accessible name. It is unique within the view.
    label: str
    x: float
    y: float
    move: Callable[[float, float], Changes]
    color: str
    direction: Literal["x", "y", "xy"] = "x"
    #: What a screen reader says for the position, and a short word beside the knob.
    spoken: str = ""
    caption: str = ""
    #: How far an arrow key moves the knob along x and y. Zero is a hundredth of the axis.
    step: Point = (0, 0)
    #: The panel's pair of axes, such as ``("x2", "y2")``.
    axes: tuple[str, str] = ("x", "y")
    #: Whether the whole line across the panel can be grabbed, and not only the knob.
    line: bool = False

    @classmethod
    def for_slider(cls, slider: Slider, x: float, y: float, color: str, **more: Any) -> "Handle":
        """A handle whose x, or whose y with ``direction="y"``, is the value of a slider."""
        along = int(more.get("direction") == "y")
        value = (x, y)[along]
        above = [stop - value for stop in slider.stops if stop > value]
        step = above[0] if above else slider.stops[-1] - slider.stops[-2]
        more = {"label": f"Move: {slider.label}", "spoken": slider.shown(value), "step": (step, step)} | more

        def move(*position: float) -> Changes:
            return {slider.key: slider.nearest(position[along])}

        return cls(x=x, y=y, move=move, color=color, **more)

    def follow(self, path: Sequence[Point]) -> Changes:
        """The changes after the pointer has taken this path."""
        return self.move(*path[-1])

    def describe(self) -> dict[str, Any]:
        """What the browser needs to show the handle."""
        return {name: value for name, value in vars(self).items() if name != "move"}


@dataclass(frozen=True)
class Brush:
    """A whole panel that can be drawn on. ``follow`` gives the changes for a stroke."""

    label: str
    follow: Callable[[Sequence[Point]], Changes]
    axes: tuple[str, str] = ("x", "y")

    def describe(self) -> dict[str, Any]:
        """What the browser needs to show the brush."""
        return {"label": self.label, "axes": self.axes, "brush": True}
