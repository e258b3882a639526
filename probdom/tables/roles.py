"""What each column is for."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple


class Roles(NamedTuple):
    """The design of an experiment, as columns. What is left empty is chosen from the table."""

    #: An alternative is a combination of these columns' labels. Without any, each column is one.
    by: Sequence[Hashable] = ()
    minimize: Sequence[Hashable] = ()
    maximize: Sequence[Hashable] = ()
    #: Measurements are compared only where these columns agree. None leaves that to the table.
    within: Sequence[Hashable] | None = None
    #: A column and a value. A row is kept if it has one of the values given for each column.
    where: Sequence[tuple[Hashable, Any]] = ()

    @property
    def named(self) -> list[Hashable]:
        """The columns that are named as measurements."""
        return [*self.minimize, *self.maximize]

    @property
    def labeling(self) -> list[Hashable]:
        """The columns that are named as labels."""
        return [*self.by, *(self.within or ()), *(name for name, _ in self.where)]


class Layout(NamedTuple):
    """The design that a table is known to have, and a sentence on how that is known."""

    design: Roles
    reason: str
    #: Another choice of alternatives that is worth knowing of.
    hint: str = ""
