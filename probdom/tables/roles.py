"""What each column is for."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple


class Roles(NamedTuple):
    """The columns' roles. What is left empty is chosen from the table."""

    #: An alternative is a combination of these columns' labels. Without any, each column is one.
    by: Sequence[Hashable] = ()
    minimize: Sequence[Hashable] = ()
    maximize: Sequence[Hashable] = ()
    #: Measurements are compared only where these columns agree. None leaves that to the table.
    within: Sequence[Hashable] | None = None
    #: A column and a value. A row is kept if it has one of the values given for each column.
    where: Sequence[tuple[Hashable, Any]] = ()
    #: These columns have no role, so no other reading of the table gives them one.
    ignore: Sequence[Hashable] = ()
    #: Ordered categories from lowest to highest, for the objectives that hold words.
    order: Sequence[str] = ()

    @property
    def named(self) -> list[Hashable]:
        """The columns that are named as measurements."""
        return [*self.minimize, *self.maximize]

    @property
    def labeling(self) -> list[Hashable]:
        """The columns that are named as labels."""
        return [*self.by, *(self.within or ()), *(name for name, _ in self.where)]


class Layout(NamedTuple):
    """The roles that a table is known to have, and the tool that wrote it, if any."""

    roles: Roles
    tool: str = ""
    #: Whether several functions were measured at the same arguments.
    shares_arguments: bool = False
