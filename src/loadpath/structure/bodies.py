"""Chooses bars or shells for a member, and holds them against its body."""

import numpy as np

from loadpath.analysis.assembly.problem import Bar
from loadpath.geometry.thickness import sizes_of
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.structure.bars import bars_of
from loadpath.structure.pieces import Piece, Unfit
from loadpath.structure.plates import plates_of
from loadpath.structure.stiffness import Stiffness
from loadpath.structure.walls import walls_of
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.sheeting import sheeting_of

_SLIVER = 0.015
_LEAST_SHARE, _MOST_SHARE = 0.75, 1.25
"""Of the body's volume, that its pieces must have."""


def pieces_of(member: Member, structure: Structure, stiffness: Stiffness) -> list[Piece]:
    """Raises Unfit."""
    elastic = stiffness.of(member)
    is_steel = member.material.family is Family.STEEL
    if member not in structure.grounded:
        raise Unfit("it has no path to the ground")
    if sizes_of(member.core)[int(is_steel)] < _SLIVER / (1 + 2 * is_steel):
        raise Unfit("it is a sliver")
    if member in structure.elsewhere and member.role not in (Role.WALL, Role.COLUMN):
        raise Unfit("some of its supports are in files that were not given")
    if member.is_decking or sheeting_of(member):
        raise Unfit("it is decking, or a slab on a profiled sheet")
    if elastic is None:
        raise Unfit("the stiffness of its material is not known")
    torsion = stiffness.concrete_torsion.value if member.may_be_concrete else 1.0
    if member.role is Role.COLUMN or member in structure.piles:
        pieces = bars_of(member, elastic, 1.0)
    elif member.role in (Role.BEAM, Role.BRACE):
        pieces = bars_of(member, elastic, torsion)
    elif member.role is Role.WALL or _is_a_footing_wall(member):
        pieces = walls_of(member, elastic)
    else:
        pieces = plates_of(member, elastic, torsion)
    _hold_against_the_body(member, pieces)
    return pieces


def _is_a_footing_wall(member: Member) -> bool:
    return member.role is Role.FOOTING and all(
        2 * run.width < min(member.height, run.length) for run in member.runs
    )


def _hold_against_the_body(member: Member, pieces: list[Piece]) -> None:
    if not pieces:
        raise Unfit("no part of it is wide enough for a shell")
    is_by_table = member.material.family is Family.STEEL and len(pieces) == 1 and pieces[0].is_bar
    share = sum(map(_volume, pieces)) / max(member.core.volume, 1e-12)
    least = _LEAST_SHARE / 2 if member.role is Role.STAIR else _LEAST_SHARE  # steps add nothing
    most = np.inf if member.role is Role.SLAB and member.has_voids else _MOST_SHARE
    if not is_by_table and not least <= share <= most:
        raise Unfit(f"bars and flat shells would have {share:.0%} of its volume")


def _volume(piece: Piece) -> float:
    if isinstance(piece.part, Bar):
        return piece.part.section.area * float(np.linalg.norm(piece.part.span))
    facet = piece.part.facet
    more = sum(each.shape.area * (each.thickness - facet.thickness) for each in facet.regions)
    return float(facet.outline.area * facet.thickness + more)
