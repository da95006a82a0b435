"""The way in: from the support graph and the loads to bars, shells, joints and load cases."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np
from shapely.errors import GEOSException

from loadpath.analysis.assembly.problem import AssemblyError, Joint, Part
from loadpath.loads.actions import Actions
from loadpath.structure.bodies import pieces_of
from loadpath.structure.joining import Pieces, bridges, links_of
from loadpath.structure.levers import without_levers
from loadpath.structure.links import Kind, Link
from loadpath.structure.loading import Loads, loads_of
from loadpath.structure.meshing import fitted
from loadpath.structure.pieces import Piece, Unfit
from loadpath.structure.soil import ground_links
from loadpath.structure.stages import stages_of
from loadpath.structure.stiffness import Stiffness
from loadpath.structure.surplus import without_surplus
from loadpath.structure.tipping import steadied
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member


class Purpose(Enum):
    SPANS = "span moments"
    """A wall clamps no slab, and self weight acts storey by storey."""
    SWAY = "sway"
    """Concrete that is cast together is rigid, and all loads act on the finished building."""


@dataclass(frozen=True, eq=False)
class Basis:
    structure: Structure
    actions: Actions
    stiffness: Stiffness
    size: float = 0.5
    """Of the largest elements."""


@dataclass(frozen=True, eq=False)
class Model:
    basis: Basis
    purpose: Purpose
    pieces: Pieces
    unfit: Mapping[Member, str]
    """Why each of the other members cannot be idealised. Their loads are handed on."""
    doubts: Mapping[Member, tuple[Member, ...]]
    """For an idealised member: those that are not, and that it rests on or carries."""
    parts: Mapping[Piece, Part]
    joints: Mapping[Link, tuple[Joint, ...]]
    stages: Mapping[Member, int]
    loads: Loads

    def member_named(self, part: str | None) -> Member | None:
        return next((p.member for p, each in self.parts.items() if each.name == part), None)


def idealise(basis: Basis, purpose: Purpose, refused: Mapping[Member, str] | None = None) -> Model:
    """`refused` are left out from the start, for the reasons given."""
    structure, unfit = basis.structure, dict(refused or {})
    pieces = _pieces(basis, unfit)
    every = [piece for own in pieces.values() for piece in own]
    links = without_levers(without_surplus(links_of(structure, pieces)))
    links += ground_links(structure, pieces, basis.stiffness)
    doubts: dict[Member, list[Member]] = defaultdict(list)
    for link, lost in bridges(structure, pieces):
        links.append(link)
        for piece in link.pieces:
            doubts[piece.member].append(lost)
    links = steadied(every, [_against_sway(k) for k in links] if purpose is Purpose.SWAY else links)
    parts = _parts(every, links, basis.size)
    loads = loads_of(structure, basis.actions, pieces, parts)
    for source, targets in loads.handed.items():
        for target in targets:
            if isinstance(target, Member) and target in pieces:
                doubts[target].append(source)
    is_staged = purpose is Purpose.SPANS
    return Model(
        basis,
        purpose,
        pieces,
        unfit,
        {member: tuple(dict.fromkeys(each)) for member, each in doubts.items()},
        parts,
        {link: _joints(link, parts) for link in links},
        stages_of(structure, pieces, links) if is_staged else dict.fromkeys(pieces, 0),
        loads,
    )


def _pieces(basis: Basis, unfit: dict[Member, str]) -> Pieces:
    """Adds to `unfit`."""
    pieces = {}
    for member in basis.structure.members:
        try:
            if member not in unfit:
                pieces[member] = pieces_of(member, basis.structure, basis.stiffness)
        except Unfit as why:
            unfit[member] = str(why)
        except (AssemblyError, GEOSException, np.linalg.LinAlgError) as error:
            unfit[member] = f"its body cannot be read: {error}"
    return pieces


def _against_sway(link: Link) -> Link:
    is_drawn = link.second is not None and link.second.member.may_be_concrete
    is_cast = link.kind is Kind.HINGED and link.firm is Kind.CAST and is_drawn
    is_cast &= link.first.member.may_be_concrete
    return link.made_firm("concrete is cast together") if is_cast else link


def _parts(pieces: Sequence[Piece], links: Sequence[Link], size: float) -> dict[Piece, Part]:
    """Each with a name of its own, by which the solver can blame it."""
    own: dict[Piece, list[Link]] = defaultdict(list)
    for link in links:
        for piece in link.pieces:
            own[piece].append(link)
    return {
        piece: fitted(piece, own[piece], f"{piece.member.label} (part {number})", size)
        for number, piece in enumerate(pieces, 1)
    }


def _joints(link: Link, parts: Mapping[Piece, Part]) -> tuple[Joint, ...]:
    second = None if link.second is None else parts[link.second]
    return tuple(
        Joint(parts[link.first], second, place, stiffness, link.is_bearing and not number)
        for number, (place, stiffness) in enumerate(link.ties)
    )
