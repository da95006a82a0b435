"""Finds the floors and rafts."""

from collections.abc import Sequence
from itertools import combinations, product

import networkx as nx

from loadpath.forces.floors.floor import Floor
from loadpath.forces.floors.idealise import is_cast_with
from loadpath.forces.floors.shared import Shared
from loadpath.forces.floors.survey import Parts
from loadpath.geometry.plan import Strip
from loadpath.model.elements import Role
from loadpath.project.schema import Project
from loadpath.supports.contacts import Contact
from loadpath.supports.decks import Deck
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.piles import is_foundation

SUBGRADE_BOUNDS = (10_000.0, 100_000.0)
"""A soft and a stiff soil, in kN/m3, where the project file gives none."""
_LONGEST_STUB = 2.5
_AT_GRADE = 0.7
_LARGEST_CAP = 25.0
_SHORTEST_JOINT = 0.8


def find_floors(
    structure: Structure, decks: Sequence[Deck], project: Project, taken: frozenset[Member]
) -> Sequence[Floor]:
    given = project.site.subgrade_modulus_kN_m3
    floors, claimed, shared = [], set(taken), Shared()
    every_cap = {slab for slab in structure.with_role(Role.SLAB) if _is_cap(slab, structure, taken)}
    for slabs in _groups(structure, decks, taken | every_cap):
        on_soil = _lies_on_soil(slabs[0], structure)
        subgrades = (SUBGRADE_BOUNDS if given is None else (given,)) if on_soil else ()
        near = dict.fromkeys(c.other for slab in slabs for c in _over(slab, structure))
        caps = tuple(m for m in near if m in every_cap and m not in claimed)
        piercing = tuple(c for c in _piercing(slabs, structure) if on_soil and c not in claimed)
        claimed.update(caps, piercing)
        at_grade = abs(slabs[0].core.top - (project.site.ground_level_m or 0.0)) < _AT_GRADE
        parts = Parts(slabs, caps, piercing)
        floors.append(Floor(parts, structure, subgrades, at_grade, shared=shared))
    return floors


def _groups(
    structure: Structure, decks: Sequence[Deck], taken: frozenset[Member]
) -> list[tuple[Member, ...]]:
    """Slabs are continuous if they touch, or have only a concrete beam or wall between them."""
    joins: nx.Graph[Member] = nx.Graph()
    joins.add_nodes_from(s for deck in decks for s in deck.slabs if _is_free(s, structure, taken))
    kinds = {s: _lies_on_soil(s, structure) for s in joins if s.settings.joints != "hinged"}
    for deck in decks:
        for kind in (True, False):
            nx.add_path(joins, [slab for slab in deck.slabs if kinds.get(slab) is kind])
    for line in filter(is_cast_with, structure.with_role(Role.BEAM, Role.WALL)):
        carried = (support.contact.member for support in structure.carried_by(line))
        pairs = combinations([slab for slab in carried if kinds.get(slab) is False], 2)
        joins.add_edges_from(pair for pair in pairs if _face_each_other(*pair, line, structure))
    groups = (sorted(g, key=lambda slab: slab.element.key) for g in nx.connected_components(joins))
    return [tuple(group) for group in groups]


def _face_each_other(one: Member, other: Member, line: Member, structure: Structure) -> bool:
    top, thinner = min(one.core.top, other.core.top), min(one.thickness, other.thickness)
    shared = top - max(one.core.bottom, other.core.bottom)
    is_level = max(one.height - one.thickness, other.height - other.thickness) < 0.3
    if not is_level or shared < 0.7 * thinner or line.core.top < top - structure.tolerance:
        return False
    for run in line.runs:
        reach = run.width / 2 + structure.tolerance + 0.01
        faces = [
            Strip(run.point(0, side * reach), run.direction, run.length, 0) for side in (-1, 1)
        ]
        for left, right in (faces, faces[::-1]):
            pairs = product(left.crossings(one.footprint), right.crossings(other.footprint))
            if any(min(a[1], b[1]) - max(a[0], b[0]) > _SHORTEST_JOINT for a, b in pairs):
                return True
    return False


def _is_free(slab: Member, structure: Structure, taken: frozenset[Member]) -> bool:
    return slab.may_be_concrete and slab not in taken and slab in structure.grounded


def _over(slab: Member, structure: Structure) -> list[Contact]:
    """Its contacts with the slabs that it overlaps in plan."""
    contacts = (c for c in structure.contacts[slab] if c.other.role is Role.SLAB)
    return [c for c in contacts if c.beside is None and c.touching.any()]


def _is_cap(slab: Member, structure: Structure, taken: frozenset[Member]) -> bool:
    """A small slab on a column, which thickens a larger one from below."""
    area = slab.footprint.area
    covered = sum(
        contact.region.area
        for contact in _over(slab, structure)
        if _is_free(contact.other, structure, taken)
        and contact.other.footprint.area > 2 * area
        and contact.other.core.bottom > slab.core.bottom + 0.01
    )
    if covered < 0.8 * area or not _is_free(slab, structure, taken):
        return False
    roles = {support.contact.other.role for support in structure.supports_of(slab)}
    return roles == {Role.COLUMN} and area < _LARGEST_CAP and slab not in structure.on_ground


def _lies_on_soil(slab: Member, structure: Structure) -> bool:
    """A slab on several short columns is taken to span between them."""
    under = (support.contact.other for support in structure.supports_of(slab))
    stubs = [m for m in under if m.role is Role.COLUMN and m.solid.top < slab.solid.top + 0.1]
    return slab in structure.on_ground and len(stubs) < 3


def _piercing(slabs: Sequence[Member], structure: Structure) -> list[Member]:
    """A stub under a foundation slab, with no footing of its own, cannot carry a column."""
    found = {
        column: None
        for slab in filter(is_foundation, slabs)
        for column in (support.contact.other for support in structure.supports_of(slab))
        if column.role is Role.COLUMN
        and not structure.supports_of(column)
        and column.solid.top > slab.solid.top + 0.1
        and column.solid.bottom > slab.solid.bottom - _LONGEST_STUB
    }
    return list(found)
