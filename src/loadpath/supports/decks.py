"""Slabs that touch at one level act as one deck."""

from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import joined, polygons
from loadpath.model.elements import Role
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member


@dataclass(frozen=True, eq=False)
class Deck:
    slabs: tuple[Member, ...]
    outline: BaseGeometry

    @cached_property
    def filled_outline(self) -> BaseGeometry:
        return joined(Polygon(polygon.exterior) for polygon in polygons(self.outline))

    def slabs_in(self, region: BaseGeometry) -> tuple[Member, ...]:
        """Those with a real share of the region, the largest first."""
        shares = {slab: slab.footprint.intersection(region).area for slab in self.slabs}
        least = min(0.01 * region.area, 0.05)
        inside = (slab for slab in self.slabs if shares[slab] > least)
        return tuple(sorted(inside, key=lambda slab: -round(shares[slab], 3)))

    def levels_in(self, region: BaseGeometry) -> tuple[float, float] | None:
        """The structural underside and top in a region, unless they slope or step there."""
        levels = [slab.core.levels_within(region) for slab in self.slabs_in(region)]
        heights = np.sort(np.concatenate(levels)) if levels else np.empty(0)
        if len(heights) < 2:
            return None
        on_a_face = np.minimum(heights - heights[0], heights[-1] - heights) < 0.004
        return (float(heights[0]), float(heights[-1])) if on_a_face.all() else None


def find_decks(structure: Structure) -> list[Deck]:
    slabs = structure.with_role(Role.SLAB)
    joins: nx.Graph[Member] = nx.Graph()
    joins.add_nodes_from(slabs)
    for slab in slabs:
        for contact in structure.contacts[slab]:
            other = contact.other
            if other.role is Role.SLAB and other.may_be_concrete == slab.may_be_concrete:
                thinner = min(slab.thickness, other.thickness)
                if (contact.shared_heights > 0.5 * thinner).mean() > 0.5:
                    joins.add_edge(slab, other)
    decks = []
    for group in nx.connected_components(joins):
        pieces = tuple(sorted(group, key=lambda slab: slab.element.key))
        gap = structure.tolerance if len(pieces) > 1 else 0.0
        decks.append(Deck(pieces, joined((slab.footprint for slab in pieces), gap)))
    return decks
