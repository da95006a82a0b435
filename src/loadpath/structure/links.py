"""A joint of the model: where it is, what it passes on, and why."""

from dataclasses import dataclass, replace
from enum import Enum, IntEnum
from math import inf

import shapely

from loadpath.analysis.assembly.problem import CAST, PINNED, Place, Six
from loadpath.structure.pieces import Piece
from loadpath.structure.seats import Seat, Spread

_ALONG_ONLY: Six = (inf, 0.0, 0.0, 0.0, 0.0, 0.0)
_JOINT_DEPTH = 0.3
"""Assumed: a bed is as stiff as this much of the softer of its two members."""


class Kind(Enum):
    CAST = "cast"
    HINGED = "hinged"
    BEARING = "bearing"
    """A hinge that takes no tension."""
    BEDDED = "bedded"
    """Bears over its whole patch and takes no tension, as soil does."""
    IDLE = "idle"
    """Passes nothing."""


class Need(IntEnum):
    """The order in which joints are made firm for what would tip."""

    GROUND = 0
    FOOT = 1
    SIDE = 2
    HEAD = 3


@dataclass(frozen=True, eq=False)
class Link:
    first: Piece
    """What is carried."""
    second: Piece | None
    """None is the ground."""
    seat: Seat
    kind: Kind
    reason: str
    firm: Kind | None = None
    """What it can also be relied on as, if something would tip otherwise."""
    need: Need = Need.HEAD
    is_edge: bool = False
    """Of the support graph."""
    springs: Six | None = None
    """Of soil, in the place of what its kind implies."""

    @property
    def pieces(self) -> tuple[Piece, ...]:
        return (self.first,) if self.second is None else (self.first, self.second)

    @property
    def is_bearing(self) -> bool:
        return self.kind in (Kind.BEARING, Kind.BEDDED)

    def made_firm(self, why: str) -> "Link":
        return replace(self, kind=self.firm or self.kind, reason=why, firm=None)

    @property
    def ties(self) -> list[tuple[Place, Six]]:
        """Only the first can open."""
        seat = self.seat
        if self.kind is Kind.IDLE:
            return []
        if self.springs is not None:
            return [(seat.patch, self.springs)]
        if self.kind is Kind.CAST:
            return [(seat.rigid, CAST)]
        if self.kind is Kind.BEDDED:
            bed = min(piece.part.modulus for piece in self.pieces) / _JOINT_DEPTH
            return [(seat.patch, (0.4 * bed, 0.4 * bed, bed, 0.0, 0.0, 0.0))]
        freed = PINNED if seat.spread is not Spread.POINT else seat.freed
        if seat.spread is Spread.LINE and any(piece.is_bar for piece in self.pieces):
            # What is not cast together slips, so it is held lengthwise at its middle only.
            middle = Place(seat.ends.mean(axis=0), seat.hinge.axes, shapely.Point(0, 0))
            return [(seat.hinge, (0.0, *freed[1:])), (middle, _ALONG_ONLY)]
        if self.kind is Kind.BEARING and freed[4]:
            # A beam's end cannot roll on a knife edge across its width.
            half = max(piece.strip.width for piece in self.pieces if piece.is_bar) / 2
            return [
                (replace(seat.hinge, shape=shapely.LineString([(-half, 0), (half, 0)])), PINNED)
            ]
        return [(seat.hinge, freed)]
