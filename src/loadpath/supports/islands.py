"""Traces the paths again, with each separate solid of an element on its own."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from loadpath.geometry.plan import long_strip, remainder
from loadpath.geometry.solid import Solid
from loadpath.model.elements import Role
from loadpath.sentences import say
from loadpath.supports.contacts import Contact, find_contacts
from loadpath.supports.graph import Island, Structure, by_member, linked
from loadpath.supports.members import Member
from loadpath.supports.partitions import without_partitions
from loadpath.supports.pieces import pieces_of
from loadpath.supports.questions import Question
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
    questions = dict(structure.questions)
    for member, own in pieces.items():
        if member not in islands and _misleads(member, own, structure):
            message = say("an element for each separate solid of '{}'", member.label)
            questions[member] = [*questions.get(member, ()), Question("solids", message, member)]
    return replace(
        structure,
        islands=dict(islands),
        elsewhere=structure.elsewhere | elsewhere,
        questions=questions,
    )


def _misleads(member: Member, pieces: Sequence[Member], structure: Structure) -> bool:
    """The analysis would take two floors for one, or a beam for whole across open air."""
    if len(pieces) < 2:
        return False
    if member.role is Role.SLAB:
        return sum(each.footprint.area for each in pieces) > 1.1 * member.footprint.area
    if member.role is not Role.BEAM:
        return False
    strip, level = long_strip(member.footprint), member.solid.centre[2]
    others = (contact.other for contact in structure.contacts[member] if contact.touching.any())
    passing = [
        each.footprint.convex_hull for each in others if each.solid.bottom < level < each.solid.top
    ]
    filled = [strip.extent_of(each.footprint) for each in pieces]
    filled += [stretch for plan in passing for stretch in strip.crossings(plan)]
    return bool(remainder((0.0, strip.length), filled, structure.tolerance))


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
