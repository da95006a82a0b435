"""Builds the structure, calling on doubtful elements where nothing else carries a member."""

from dataclasses import replace

import networkx as nx

from loadpath.geometry.solid import Solid
from loadpath.model.elements import Element, Phase, Trade
from loadpath.supports.graph import Structure, build_structure, linked
from loadpath.supports.islands import with_islands
from loadpath.supports.members import Member
from loadpath.supports.piles import with_piles
from loadpath.supports.roles import Roles
from loadpath.workers import Workers


def settle_structure(
    roles: Roles,
    ground_level: float | None,
    tolerance: float,
    workers: Workers,
    is_partial: bool = False,
) -> tuple[Roles, Structure]:
    """`is_partial` says that what has no path stands on something in other files."""
    roles = replace(roles, members=with_piles(roles.members, ground_level))
    roles, structure = _with_reserves(roles, ground_level, tolerance, workers)
    if is_partial:
        structure = linked(structure.contacts, ground_level, tolerance, is_partial)
    return roles, with_islands(structure, _finishes(roles), ground_level, is_partial)


def _finishes(roles: Roles) -> list[Solid]:
    return [each.solid for each in roles.skipped if each.solid and _may_fill(each)]


def _with_reserves(
    roles: Roles, ground_level: float | None, tolerance: float, workers: Workers
) -> tuple[Roles, Structure]:
    """A substantial wall that alone holds up a floor bears load, whatever its flag says."""

    def build(chosen: Roles) -> Structure:
        return build_structure(chosen.members, _finishes(chosen), ground_level, tolerance, workers)

    structure = build(roles)
    if not structure.root_causes or not roles.reserves:
        return roles, structure
    trial = build(_promoted(roles, set(roles.reserves)))
    needed: set[Member | str] = set()
    for root in set(structure.root_causes.values()):
        if root in trial.grounded:
            needed |= nx.descendants(
                trial.graph.subgraph({root, *trial.members} - structure.grounded), root
            )
    if needed.isdisjoint(roles.reserves):
        return roles, structure
    roles = _promoted(roles, needed)
    return roles, build(roles)


def _may_fill(element: Element) -> bool:
    """Whether it can pass a load on across a gap between two members."""
    return element.phase is Phase.FINAL and element.trade is Trade.BUILDING


def _promoted(roles: Roles, chosen: set[Member | str]) -> Roles:
    added = [member for member in roles.reserves if member in chosen]
    members = sorted([*roles.members, *added], key=lambda member: member.element.key)
    elements = {member.element for member in added}
    skipped = {element: why for element, why in roles.skipped.items() if element not in elements}
    return replace(roles, members=members, skipped=skipped)
