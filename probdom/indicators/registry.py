"""Every quality indicator, with the words in which pages, reports and commands describe it."""

from typing import NamedTuple


class Indicator(NamedTuple):
    """A measure of how good a front is."""

    #: The field's name, for a table's heading or a menu.
    title: str
    #: What is measured, in a few plain words, for an axis.
    label: str
    #: The explanation for a newcomer, in whole sentences.
    meaning: str
    larger_is_better: bool = False
    #: Whether the front's sample means are scored against a reference front. Lucky samples flatter those.
    uses_sample_means: bool = True

    @property
    def word(self) -> str:
        """The title inside a sentence."""
        return self.title if self.title.isupper() else self.title[0].lower() + self.title[1:]

    @property
    def direction(self) -> str:
        """Which way the indicator improves, in words."""
        return f"{'larger' if self.larger_is_better else 'smaller'} is better"

    @property
    def axis_title(self) -> str:
        """The label with the direction."""
        return f"{self.label} ({self.direction})"


#: The keys are the names of columns in `Run.indicators` and in the tables of a `Study`.
INDICATORS = {
    "epsilon": Indicator(
        "ε",
        "ε, worst gap",
        "The epsilon indicator is how far a front must move to cover the reference front. "
        "Each objective is scaled so that the reference front spans 1.",
    ),
    "dci": Indicator(
        "DCI",
        "DCI, diversity",
        "The diversity comparison indicator is the share of the reference front that has a solution nearby.",
        larger_is_better=True,
    ),
    "hypervolume": Indicator(
        "Hypervolume",
        "Hypervolume",
        "Hypervolume is the size of the region that a front dominates.",
        larger_is_better=True,
    ),
    "igd_plus": Indicator(
        "IGD+",
        "IGD+, average gap",
        "The inverted generational distance is the average gap from the reference front to the nearest "
        "solution, judged by the solutions' sample means.",
    ),
    "noise_free_igd_plus": Indicator(
        "Noise-free IGD+",
        "Average gap to the true front",
        "Noise-free IGD+ is the average gap from the true front to the nearest solution, judged by the "
        "solutions' true values. Lucky samples cannot improve it.",
        uses_sample_means=False,
    ),
    "diagonal": Indicator(
        "Diagonal",
        "Diagonal, scatter of samples",
        "The diagonal of the box around a solution's samples shows how far they scatter. "
        "It is averaged over the front.",
        uses_sample_means=False,
    ),
}
