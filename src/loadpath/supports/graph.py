"""The support graph: an edge leads from each member to what carries it, down to the ground."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import networkx as nx
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.extents import Extents
from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.model.elements import Role
from loadpath.sentences import say
from loadpath.supports.contacts import Contact, find_contacts
from loadpath.supports.ground import Footing, on_the_ground
from loadpath.supports.members import Member
from loadpath.supports.partitions import doubtful_props, without_partitions
from loadpath.supports.piles import is_pile
from loadpath.supports.questions import Question
from loadpath.supports.resting import (
    TALLEST_FASCIA,
    Support,
    attachment,
    is_hanger,
    is_held,
    resting,
    soffits,
)
from loadpath.workers import ALONE, Workers

GROUND = "ground"
_LONGEST_END = 0.6
Graph: TypeAlias = "nx.DiGraph[Member | str]"


@dataclass(frozen=True, eq=False)
class Island:
    """A part of a member that has no path, although the member as a whole has one."""

    piece: Member
    cause: Member
    """The member with the lowest loose part under it."""


@dataclass(frozen=True, eq=False)
class Structure:
    members: tuple[Member, ...]
    graph: Graph
    """Edges between members hold a `support`."""
    contacts: dict[Member, list[Contact]]
    """Each seen from the member it is filed under."""
    on_ground: dict[Member, Footing]
    tolerance: float
    partly_on_ground: dict[Member, Footing] = field(default_factory=dict)
    """Slabs that lie on soil beside a cellar or a pit, and span over it."""
    piles: frozenset[Member] = frozenset()
    elsewhere: frozenset[Member] = frozenset()
    """Those that stand, wholly or in part, on something in files that were not given."""
    islands: dict[Member, list[Island]] = field(default_factory=dict)
    questions: dict[Member, list[Question]] = field(default_factory=dict)

    def piles_under(self, member: Member) -> list[Member]:
        """Also those that stop short of it, as by a blinding that is not modelled."""
        return [
            each
            for each in (contact.other for contact in self.contacts[member])
            if each in self.piles
            and each.solid.bottom < member.solid.bottom
            and member.footprint.intersection(each.footprint).area > each.footprint.area / 2
        ]

    def soil_under(self, member: Member) -> BaseGeometry | None:
        """Of a slab that lies on soil only in part."""
        footing = self.partly_on_ground.get(member)
        return footing.part if footing else None

    def supports_of(self, member: Member) -> list[Support]:
        return [data["support"] for data in self.graph.succ[member].values() if data]

    def carried_by(self, member: Member) -> list[Support]:
        return [data["support"] for data in self.graph.pred[member].values()]

    def with_role(self, *roles: Role) -> list[Member]:
        return [member for member in self.members if member.role in roles]

    def touching(self, low: Array, high: Array) -> list[Member]:
        """Those whose bounding box reaches into this one."""
        return [self.members[index] for index in self._extents.touching(low, high)]

    @cached_property
    def _extents(self) -> Extents:
        return Extents.of([member.solid for member in self.members])

    @cached_property
    def grounded(self) -> frozenset[Member | str]:
        return frozenset(nx.ancestors(self.graph, GROUND))

    @cached_property
    def root_causes(self) -> dict[Member, Member]:
        """For each member with no path, the lowest member of the cut-off part it rests on."""
        loose = [member for member in self.members if member not in self.grounded]
        groups = nx.condensation(self.graph.subgraph(loose))
        roots: dict[int, Member] = {}
        for group in reversed(list(nx.topological_sort(groups))):
            under = [roots[below] for below in groups.succ[group]] or groups.nodes[group]["members"]
            roots[group] = min(under, key=lambda member: (member.solid.bottom, member.element.key))
        return {member: roots[groups.graph["mapping"][member]] for member in loose}


def gap_under(contacts: Sequence[Contact]) -> Contact | None:
    """The nearest member that lies under this one's foot without reaching it."""
    under = [
        contact
        for contact in contacts
        if contact.beside is None
        and not contact.touching.any()
        and contact.other.role is not Role.STAIR
        and not contact.other.is_decking
        and ((contact.gaps > 0) & (contact.low < contact.member.solid.bottom + 0.02)).any()
    ]
    return min(under, key=lambda contact: float(contact.gaps.min()), default=None)


def floats_over(member: Member, structure: Structure) -> Contact | None:
    """The floor that a wall or column misses, although some corner of it finds a path."""
    under = gap_under(structure.contacts[member])
    if under is None or member in structure.on_ground or member.height <= TALLEST_FASCIA:
        return None
    seats = [s.contact.region for s in structure.supports_of(member) if not s.is_attachment]
    seated = shapely.union_all(seats).intersection(member.footprint).area
    area = member.footprint.area
    return under if under.region.area > 0.5 * area and seated < 0.25 * area else None


def overhang_of(member: Member, structure: Structure) -> float:
    """How far a slab's or beam's centre lies beyond its supports, if it is held at one side."""
    if structure.graph.has_edge(member, GROUND):
        return 0.0
    seats = shapely.union_all([support.contact.region for support in structure.supports_of(member)])
    beyond = float(seats.convex_hull.distance(member.footprint.centroid))
    return beyond if beyond > _LONGEST_END else 0.0


def build_structure(
    members: Sequence[Member],
    finishes: Sequence[Solid],
    ground_level: float | None,
    tolerance: float,
    workers: Workers = ALONE,
) -> Structure:
    found = without_partitions(find_contacts(members, finishes, tolerance, workers), members)
    return linked(by_member(members, found), ground_level, tolerance)


def by_member(members: Sequence[Member], found: Sequence[Contact]) -> dict[Member, list[Contact]]:
    contacts: dict[Member, list[Contact]] = {member: [] for member in members}
    for contact in found:
        contacts[contact.member].append(contact)
        contacts[contact.other].append(contact.reversed)
    return contacts


def linked(
    contacts: dict[Member, list[Contact]],
    ground_level: float | None,
    tolerance: float,
    is_partial: bool = False,
) -> Structure:
    members = tuple(contacts)
    supports = {m: list(filter(None, map(resting, contacts[m]))) for m in members}
    footings = on_the_ground(contacts, supports, ground_level, tolerance)
    graph: Graph = nx.DiGraph()
    graph.add_nodes_from([GROUND, *members])
    graph.add_edges_from((member, GROUND) for member in footings)
    for member in members:
        _add(graph, supports[member])
    _attach_loose_members(graph, members, contacts)
    structure = Structure(
        members,
        graph,
        contacts,
        {member: each for member, each in footings.items() if each.part is None},
        tolerance,
        {member: each for member, each in footings.items() if each.part is not None},
        frozenset(member for member in members if is_pile(member, bool(supports[member]))),
    )
    if is_partial:
        structure = _on_other_files(structure)
    _drop_false_supports(graph)
    return replace(structure, questions=_questions(structure))


def _on_other_files(structure: Structure) -> Structure:
    """Grounds what has no path, and marks what seems to lack some of its supports."""
    roots = set(structure.root_causes.values())

    def lacks_a_support(member: Member) -> bool:
        if member in structure.on_ground:
            # The lowest floor of a floor maker's file is no raft.
            is_floor = member.role is Role.SLAB and structure.on_ground[member].is_assumed
            return is_floor and not structure.carried_by(member)
        if member.role in (Role.WALL, Role.COLUMN):
            return floats_over(member, structure) is not None
        is_lying = member.role in (Role.SLAB, Role.BEAM) and member.settings.joints != "fixed"
        return is_lying and overhang_of(member, structure) > 0

    elsewhere = frozenset(m for m in structure.members if m in roots or lacks_a_support(m))
    structure.graph.add_edges_from((m, GROUND) for m in structure.members if m in roots)
    on_ground = {m: each for m, each in structure.on_ground.items() if m not in elsewhere}
    return replace(structure, on_ground=on_ground, elsewhere=elsewhere)


def _questions(structure: Structure) -> dict[Member, list[Question]]:
    found: dict[Member, list[Question]] = defaultdict(list)
    spanning = {m: structure.supports_of(m) for m in structure.members}
    for member, question in doubtful_props(spanning):
        if member not in structure.on_ground:
            found[member].append(question)
    for slab, footing in (structure.on_ground | structure.partly_on_ground).items():
        if slab.role is Role.SLAB and slab.settings.on_ground is None:
            is_piled = not structure.piles.isdisjoint(
                [*nx.descendants(structure.graph, slab), *structure.piles_under(slab)]
            )
            if footing.may_span or is_piled:
                message = say("whether '{}' lies on soil or spans", slab.label)
                lines = ("on_ground = true  # or false",)
                found[slab].append(Question("on_ground", message, slab, lines))
    return dict(found)


def _add(graph: Graph, supports: Sequence[Support]) -> None:
    for support in supports:
        graph.add_edge(support.contact.member, support.contact.other, support=support)


def _attach_loose_members(
    graph: Graph, members: Sequence[Member], contacts: dict[Member, list[Contact]]
) -> None:
    """Lowest first, since what stands on a newly held member needs no hold of its own."""
    grounded = nx.ancestors(graph, GROUND)
    loose = sorted((m for m in members if m not in grounded), key=lambda m: m.solid.bottom)
    progress = True
    while progress:
        progress = False
        for member in loose:
            if member in grounded:
                continue
            holds = [attachment(c) for c in contacts[member] if c.other in grounded]
            attachments = [hold for hold in holds if hold]
            if is_hanger(member) and not attachments and gap_under(contacts[member]) is None:
                attachments = soffits(c for c in contacts[member] if c.other in grounded)
            if _should_stand(member, contacts[member]):
                # It was meant to stand on what is under it, unless it is set into a slab.
                attachments = [
                    a
                    for a in attachments
                    if a.contact.beside is None and a.contact.other.role is Role.SLAB
                ]
            firm = [each for each in attachments if not _only_leans_on(each, graph)]
            if is_held(member, attachments):
                _add(graph, firm if is_held(member, firm) else attachments)
                grounded |= {member, *nx.ancestors(graph, member)}
                progress = True


def _only_leans_on(hold: Support, graph: Graph) -> bool:
    """A beam whose end rests on a wall cannot hold that wall up there too."""
    wall, beam = hold.contact.member, hold.contact.other
    is_an_end = beam.role is Role.BEAM and np.ptp(hold.points, axis=0).max() < _LONGEST_END
    return bool(wall.role is Role.WALL and is_an_end and graph.has_edge(beam, wall))


def _should_stand(member: Member, contacts: Sequence[Contact]) -> bool:
    if member.role not in (Role.WALL, Role.COLUMN) or is_hanger(member):
        return False
    if member.role is Role.WALL and member.height <= TALLEST_FASCIA:
        return False
    hangs = any(is_hanger(contact.other) and contact.touching.any() for contact in contacts)
    return not hangs and gap_under(contacts) is not None


def _drop_false_supports(graph: Graph) -> None:
    """A member is not carried by one that hangs from it, nor by one that has no path itself."""
    dominators = nx.immediate_dominators(graph.reverse(copy=False), GROUND)

    def depends_on(member: Member | str, other: Member | str) -> bool:
        while member != GROUND and member is not other:
            member = dominators[member]
        return member is other

    graph.remove_edges_from(
        [
            (member, other)
            for member, other in graph.edges
            if member in dominators
            and other != GROUND
            and (other not in dominators or depends_on(other, member))
        ]
    )
