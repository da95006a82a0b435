"""Members that are analysed as one, and what they hand to their supports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from loadpath.errors import OutOfRange as OutOfRange
from loadpath.geometry.plan import Array
from loadpath.loads.parcels import Parcels
from loadpath.supports.members import Member


@dataclass(frozen=True, eq=False)
class Clamping:
    """Moments that a carrier puts into a member that holds it against turning."""

    target: Member
    points: Array
    """Shape (n, 3)."""
    cases: NDArray[np.intp]
    """For each row, its place in CASES. A variable case may have a row for each loaded span."""
    moments: Array
    """Shape (rows, n, 2): like a downward force at that offset in plan from the point, times it."""


@dataclass(frozen=True, eq=False)
class Burden:
    """The loads on one member, unfactored and downwards."""

    own: Parcels
    """Its weight and what the project file puts on it."""
    brought: Parcels
    """By other members, and by elements that bear no load."""
    clampings: tuple[Clamping, ...]

    @property
    def all(self) -> Parcels:
        return Parcels.of([self.own, self.brought])


class Analysis(Protocol):
    @property
    def reactions(self) -> Mapping[Member | str, Parcels]:
        """By support, or GROUND, with every span loaded. They add up to the load in each case."""

    @property
    def clampings(self) -> Sequence[Clamping]: ...


@runtime_checkable
class Bulky(Protocol):
    """An analysis that is too large to keep whole for every floor of a tower."""

    @property
    def bulky(self) -> Sequence[object]:
        """Its parts whose cached properties may be dropped between uses."""


class Carrier(Protocol):
    @property
    def members(self) -> Sequence[Member]: ...

    def analyse(self, burdens: Mapping[Member, Burden]) -> Analysis:
        """Raises OutOfRange. The loads then go on by tributary areas."""
