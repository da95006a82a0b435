"""Traces the paths again, with each separate solid of an element on its own."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from loadpath.geometry.solid import Solid
from loadpath.supports.contacts import Contact, find_contacts
from loadpath.supports.graph import Island, Structure, by_member, linked
from loadpath.supports.members import Member
from loadpath.supports.partitions import without_partitions
from loadpath.supports.pieces import pieces_of
from loadpath.workers import ALONE


def with_islands(
    structure: Structure, finishes: Sequence[Solid], ground_level: float | None, is_partial: bool
) -> Structure:
    pieces = {member: pieces_of(member, structure.tolerance) for member in structure.members}
    whole = {piece: member for member, own in pieces.items() for piece in own}
    if len(whole) == len(pieces):
        return structure
    contacts = _contacts(structure, whole, finishes)
    split = linked(contacts, ground_level, structure.tolerance, is_partial)
    islands: dict[Member, list[Island]] = defaultdict(list)
    for piece, root in split.root_causes.items():
        if whole[piece] in structure.grounded:
            islands[whole[piece]].append(Island(piece, whole[root]))
    elsewhere = {whole[piece] for piece in split.elsewhere if piece is not whole[piece]}
    return replace(structure, islands=dict(islands), elsewhere=structure.elsewhere | elsewhere)


def _contacts(
    structure: Structure, whole: Mapping[Member, Member], finishes: Sequence[Solid]
) -> dict[Member, list[Contact]]:
    """Only those of the pieces are measured anew."""

    def is_new(one: Member, other: Member) -> bool:
        return whole[one] is not one or whole[other] is not other

    parts = list(whole)
    found = find_contacts(parts, finishes, structure.tolerance, ALONE, is_new)
    # A piece is not meant to stand on the piece that an opening parts it from.
    found = [c for c in found if whole[c.member] is not whole[c.other] or c.touching.any()]
    contacts = by_member(parts, without_partitions(found, parts))
    for member in filter(whole.__contains__, structure.members):
        contacts[member] += [each for each in structure.contacts[member] if each.other in whole]
    return contacts
