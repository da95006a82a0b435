"""Decides which members stand on the ground."""

import re
import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import Interval, grown, merged, polygons, without_slivers
from loadpath.model.elements import Role
from loadpath.model.materials import Family, plain
from loadpath.sentences import say
from loadpath.supports.cellars import STOREY_HIGH, Floors
from loadpath.supports.contacts import WIDEST_GAP, Contact
from loadpath.supports.members import Member
from loadpath.supports.piles import is_foundation, is_pile
from loadpath.supports.resting import Support

_SLAB_ON_GRADE_BAND = 0.6
_AT_GRADE = 0.3
_LONGEST_LEDGE = 2.0
"""So far may a slab jut out from a cellar as a cantilever, before it lies on the soil."""
_DEEPEST_CELLAR = 4.5
_BRIDGED = 3.0
"""In thicknesses: a slab on soil bridges a hollow that is no wider."""
_FOUNDATION_WALL = re.compile(r"foundation|fundament|fondazion|fondation|cimenta|frostriegel")


@dataclass(frozen=True)
class Footing:
    """Why a member stands on the ground."""

    reason: str
    is_assumed: bool = True
    part: BaseGeometry | None = None
    """What lies on soil, if the rest spans over a cellar or a pit."""
    may_span: bool = False
    """The model allows that nothing is under it."""


def on_the_ground(
    contacts: Mapping[Member, list[Contact]],
    supports: Mapping[Member, list[Support]],
    ground_level: float | None,
    tolerance: float,
) -> dict[Member, Footing]:
    found: dict[Member, Footing] = {}
    for members in _buildings(contacts):
        floors = Floors(members, contacts)
        site = _Site(members, contacts, supports, floors, ground_level, tolerance)
        found |= {member: footing for member in members if (footing := site.footing_of(member))}
        if not site.foundations:
            _add_stepped_walls(found, contacts, supports, floors)
    return found


def _buildings(members: Iterable[Member]) -> list[list[Member]]:
    """Each IfcBuilding has its own lowest level, unless it is a storey or a trade of another."""
    groups: dict[str | None, list[Member]] = defaultdict(list)
    for member in members:
        groups[member.element.building].append(member)
    if len(groups) < 2:
        return list(groups.values())
    loose = groups.pop(None, [])
    plans = [(shapely.union_all([m.footprint for m in g]).convex_hull, g) for g in groups.values()]
    sites: list[tuple[BaseGeometry, list[Member]]] = []
    for plan, group in sorted(plans, key=lambda each: -each[0].area):
        over = (g for site, g in sites if site.intersection(plan).area > 0.5 * plan.area)
        hosts = (g for g in over if len(merged(map(_heights, (g, group)), WIDEST_GAP)) == 1)
        if (host := next(hosts, None)) is None:
            sites.append((plan, group))
        else:
            host += group
    for member in loose:
        min(sites, key=lambda site: site[0].distance(member.footprint))[1].append(member)
    return [group for _, group in sites]


def _heights(members: Sequence[Member]) -> Interval:
    return min(m.solid.bottom for m in members), max(m.solid.top for m in members)


def _is_lintel(support: Support) -> bool:
    """A beam over a wall's doorway, which is no footing for the wall."""
    wall, beam = support.contact.member, support.contact.other
    is_above_the_foot = beam.solid.bottom > wall.solid.bottom + _AT_GRADE
    return wall.role is Role.WALL and beam.role is Role.BEAM and is_above_the_foot


class _Site:
    def __init__(
        self,
        members: Sequence[Member],
        contacts: Mapping[Member, list[Contact]],
        supports: Mapping[Member, list[Support]],
        floors: Floors,
        ground_level: float | None,
        tolerance: float,
    ) -> None:
        self._contacts, self._supports, self._floors = contacts, supports, floors
        self._ground_level, self._tolerance = ground_level, tolerance
        # A pit is dug below the level that the building is founded at, and does not set it.
        pits = floors.of_pits()
        dug = grown(shapely.union_all([pit.footprint for pit in pits]), 0.5)
        self._in_pits = {member for member in members if dug.contains(member.footprint)}
        founded = [member for member in members if member not in self._in_pits] or members
        self.foundations = [m for m in founded if is_foundation(m) and not floors.lie_under(m)]
        frame = [member for member in founded if member.role is not Role.STAIR] or founded
        lowest = min(frame, key=lambda member: member.solid.bottom)
        is_floor = lowest.role is Role.SLAB and lowest.height < STOREY_HIGH
        self._lowest_level = lowest.solid.top if is_floor else lowest.solid.bottom
        self._highest_level = max(member.solid.top for member in members)

    def footing_of(self, member: Member) -> Footing | None:
        if member.settings.on_ground is False:
            return None
        below = [each.contact.other for each in self._supports[member] if not _is_lintel(each)]
        if member.settings.on_ground:
            footing: Footing | None = Footing("the project file says so", is_assumed=False)
        elif any(is_pile(other, bool(self._supports[other])) for other in below):
            return None
        else:
            footing = self._as_a_whole(member, below)
        if member.role is not Role.SLAB or not (footing or self._may_be_at_grade(member)):
            return footing
        return self._beside_hollows(member, below, footing)

    def _as_a_whole(self, member: Member, below: Sequence[Member]) -> Footing | None:
        if self._floors.lie_under(member):
            return None
        if is_foundation(member):
            if member.role is Role.FOOTING and any(other.role is Role.FOOTING for other in below):
                return None
            if not self._is_on_stilts(member):
                return Footing("it is a foundation", is_assumed=False)
            is_aloft = self._grade is not None and member.solid.bottom > self._grade + STOREY_HIGH
            return None if is_aloft else Footing("it is a foundation", may_span=True)
        is_upright = member.role in (Role.WALL, Role.COLUMN)
        reason = self._upright(member, below) if is_upright else self._lying(member, below)
        if reason is None:
            return None
        why = reason if self.foundations else say("the model has no foundations and {}", reason)
        return Footing(why, may_span=self._may_have_a_crawl_space(member, below))

    def _is_on_stilts(self, member: Member) -> bool:
        """Whatever its type says, it lies on walls or columns of a storey's height."""
        stilts = [
            contact.region
            for contact in self._contacts[member]
            if contact.other.role in (Role.WALL, Role.COLUMN) and contact.touching.any()
            if contact.other.solid.bottom < member.solid.bottom - STOREY_HIGH
            if contact.other.solid.top < member.solid.top + _AT_GRADE
            if contact.other not in self._in_pits
        ]
        return bool(shapely.union_all(stilts).convex_hull.contains(member.footprint.centroid))

    def _may_have_a_crawl_space(self, member: Member, below: Sequence[Member]) -> bool:
        """The slab is raised over the foundations, on walls that reach round it."""
        if member.role is not Role.SLAB or not below:
            return False
        reach = shapely.union_all([each.footprint for each in below]).convex_hull
        is_raised = member.solid.bottom > self._grade_near(member) + _AT_GRADE
        return is_raised and bool(reach.contains(member.footprint.centroid))

    def _beside_hollows(
        self, slab: Member, below: Sequence[Member], footing: Footing | None
    ) -> Footing | None:
        """A slab lies on soil beside a cellar or a pit, and spans over it."""
        hollows = self._floors.hollows_near(slab, below)
        soil = without_slivers(slab.footprint.difference(hollows), _AT_GRADE)
        if hollows.is_empty or soil.is_empty:
            return footing
        if footing is None:
            wide = [p for p in polygons(soil) if not grown(p, -_LONGEST_LEDGE / 2).is_empty]
            soil = shapely.union_all(wide)
            is_built_on = self._is_built_on(slab, soil.difference(grown(hollows, 0.5)))
            if not wide or not (is_built_on or self._grade is not None):
                return None
            reason = say("it lies at ground level, beside a cellar")
            footing = Footing(reason, may_span=not is_built_on or self._grade is None)
        seats = shapely.union_all([m.footprint for m in below if m.role is not Role.SLAB])
        over = slab.footprint.intersection(hollows).difference(seats)
        spans = bool(below) and not without_slivers(over, _BRIDGED * slab.thickness).is_empty
        return replace(footing, part=soil) if spans else footing

    def _is_built_on(self, slab: Member, part: BaseGeometry) -> bool:
        return any(
            contact.other.role in (Role.WALL, Role.COLUMN)
            and contact.other.solid.top > slab.solid.top + STOREY_HIGH
            and contact.touching.any()
            and contact.region.intersects(part)
            for contact in self._contacts[slab]
        )

    @property
    def _grade(self) -> float | None:
        """The ground level as given, or else the datum, unless that lies far from the building."""
        if self._ground_level is not None:
            return self._ground_level
        return 0.0 if self._lowest_level - 10 < 0 < self._highest_level + STOREY_HIGH else None

    def _may_be_at_grade(self, slab: Member) -> bool:
        level = self._lowest_level + _DEEPEST_CELLAR if self._grade is None else self._grade
        is_joined = any(contact.touching.any() for contact in self._contacts[slab])
        return is_joined and slab.solid.bottom <= level + _AT_GRADE

    def _lying(self, member: Member, below: Sequence[Member]) -> str | None:
        bottom = member.solid.bottom
        deep = (each for each in below if each.solid.bottom < bottom - STOREY_HIGH)
        if any(not is_foundation(each) and each not in self._in_pits for each in deep):
            return None
        is_floor = member.role in (Role.SLAB, Role.STAIR)
        level = self._ground_level
        is_aloft = level is not None and bottom > level + STOREY_HIGH and not self.foundations
        if is_aloft or (member.material.family is Family.STEEL and not is_floor):
            return None
        if bottom <= self._grade_near(member) + (
            _SLAB_ON_GRADE_BAND if is_floor else self._tolerance
        ):
            return "it lies at the lowest level, with nothing beneath it"
        if is_floor and not below and self._is_at_grade(bottom):
            return "it lies at ground level, with nothing beneath it"
        return None

    def _upright(self, member: Member, below: Sequence[Member]) -> str | None:
        bottom = member.solid.bottom
        if below:
            return None
        names = plain(f"{member.element.name} {member.material.name}")
        if member.role is Role.WALL and _FOUNDATION_WALL.search(names):
            has_footings = any(each.role is Role.FOOTING for each in self.foundations)
            return None if has_footings else "it is named as a foundation wall"
        if self.foundations:
            nearest = min(self.foundations, key=lambda m: m.footprint.distance(member.footprint))
            is_deep = bottom <= nearest.solid.bottom + self._tolerance
            return "it reaches as deep as the nearest foundation" if is_deep else None
        if bottom <= self._lowest_level + self._tolerance:
            return "it stands at the lowest level"
        return (
            "it stands at ground level, beside the basement" if self._is_at_grade(bottom) else None
        )

    def _grade_near(self, member: Member) -> float:
        """The top of the foundations round it: of several at different levels, the lower ones'."""
        if not self.foundations:
            return self._lowest_level
        distances = [each.footprint.distance(member.footprint) for each in self.foundations]
        near = zip(self.foundations, distances, strict=True)
        return statistics.median_low(
            each.solid.top for each, far in near if far < min(distances) + 1.0
        )

    def _is_at_grade(self, z: float) -> bool:
        """Without a given ground level, a building with a basement has it at its datum."""
        level = self._ground_level or 0.0
        has_basement = self._lowest_level < level - STOREY_HIGH
        return has_basement and not self.foundations and abs(z - level) <= _AT_GRADE


def _add_stepped_walls(
    found: dict[Member, Footing],
    contacts: Mapping[Member, list[Contact]],
    supports: Mapping[Member, list[Support]],
    floors: Floors,
) -> None:
    """On a slope, the lowest walls step up from one another with nothing under them."""
    waiting = [member for member in found if member.role is Role.WALL]
    while waiting:
        lower = waiting.pop()
        for contact in contacts[lower]:
            wall = contact.other
            if wall.role is not Role.WALL or wall in found or wall.settings.on_ground is False:
                continue
            steps_up = 0.3 < wall.solid.bottom - lower.solid.bottom < STOREY_HIGH
            is_joined = (contact.shared_heights > 0.3).any() and wall.height > STOREY_HIGH
            stands_free = all(map(_is_lintel, supports[wall]))
            if steps_up and is_joined and stands_free and not floors.lie_under(wall):
                found[wall] = Footing(
                    say("the model has no foundations and it steps up from '{}'", lower.label)
                )
                waiting.append(wall)
