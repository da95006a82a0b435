"""Brings the weight and the loads of all that bears no load onto the members."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import shapely

from loadpath.geometry.plan import Array, grown
from loadpath.geometry.thickness import thickness_of
from loadpath.loads.bodies import Body, bodies_of
from loadpath.loads.given import along_and_at
from loadpath.loads.parcels import CASES, CELL, FINISHES, SNOW, Parcels
from loadpath.loads.seats import FIXING, Carrier, Seater, Seating
from loadpath.loads.sharing import delivered, fineness_for, nearest_shares
from loadpath.loads.surfaces import (
    Intensities,
    Surface,
    Surfaces,
    has_area_loads,
    imposed_for,
    is_of_a_stair,
)
from loadpath.loads.weights import Scales
from loadpath.model.bars import Mask
from loadpath.model.elements import Element, Phase, Role, Trade
from loadpath.sentences import say
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.roles import Roles

_THICKEST_BUILD_UP = 0.3
"""A thicker body on a floor is fill, for which the finishes given for that floor do not stand."""
_STRIP = 0.3
_FINISHES = CASES.index(FINISHES)
_IMPOSED = slice(CASES.index(SNOW) + 1, len(CASES))
_MODELLED = len(CASES)
"""One more column follows the modelled weight on its way."""


@dataclass(frozen=True)
class LeftOut:
    element: Element
    weight: float
    reason: str


@dataclass(frozen=True)
class Stray:
    """A load that may act on members, and is not in their analysis."""

    element: Element
    force: float
    members: tuple[Member, ...]
    lever: float | None = None
    """If its weight is carried, and only the moment of this arm is not."""


@dataclass(frozen=True)
class Span:
    """The part of a floor that has no slab under it."""

    area: float
    bearers: tuple[Element, ...]
    """The skipped elements that it lies on."""


@dataclass
class FitOut:
    landed: dict[Member, Parcels] = field(default_factory=dict)
    modelled: dict[Member, float] = field(default_factory=lambda: defaultdict(float))
    """The weight of the bodies that each member carries, whatever finishes are given for it."""
    ends: dict[Element, dict[Member, float]] = field(default_factory=dict)
    """For each body, the share of it that each member carries."""
    floors: list[Element] = field(default_factory=list)
    """The bodies that bring an imposed load."""
    outweighing: dict[Element, tuple[float, float]] = field(default_factory=dict)
    """Build-ups that weigh more than the finishes given: both, per area."""
    spans: dict[Element, Span] = field(default_factory=dict)
    left_out: list[LeftOut] = field(default_factory=list)
    strays: list[Stray] = field(default_factory=list)


def land_fit_out(
    structure: Structure,
    roles: Roles,
    scales: Scales,
    surfaces: Surfaces,
    intensities: Intensities,
    ground_level: float | None,
) -> FitOut:
    found = FitOut()
    bodies = list(_bodies(structure, roles, scales, found))
    seater = Seater(bodies, structure, roles.settings, ground_level)
    seater.seat_all()
    loader = _Loader(scales, surfaces, intensities, found)
    # A floor's own slab comes before what lies on it, and a ceiling after both.
    order = sorted(bodies, key=lambda body: (not body.element.listed, body.solid.bottom))
    loads = {body: loader.load_of(body, seater.seatings.get(body)) for body in order}
    for body in (each for each in bodies if each not in seater.seatings):
        members = tuple(seater.members_round(body))
        reason = "nothing carries it" if members else "it stands beside the building"
        found.left_out.append(LeftOut(body.element, body.weight, reason))
        found.strays.append(
            Stray(body.element, float(loads[body].total[:_MODELLED].sum()), members)
        )
    _hand_down(seater.seatings, loads, found)
    return found


def _bodies(structure: Structure, roles: Roles, scales: Scales, found: FitOut) -> Iterator[Body]:
    floors = set(roles.floors)
    sheets = {sheet: member for member in structure.members for sheet in member.element.sheeting}
    for element in (*roles.skipped, *roles.unreadable):
        solid, weight = element.solid, scales.whole(element).force
        if element.phase is Phase.DEMOLISHED:
            if solid:
                found.left_out.append(LeftOut(element, weight, "it is to be demolished"))
        elif solid is None:
            if element.problems or weight:
                cause = next(iter(element.problems), "it has no solid body")
                found.left_out.append(LeftOut(element, weight, cause))
        elif slab := sheets.get(solid):  # its slab's self weight includes it
            found.ends[element] = {slab: 1.0}
            found.modelled[slab] += weight
        else:
            yield from bodies_of(element, solid, weight, element in floors)


@dataclass(frozen=True)
class _Loader:
    scales: Scales
    surfaces: Surfaces
    intensities: Intensities
    found: FitOut

    def load_of(self, body: Body, seating: Seating | None) -> Parcels:
        element, given = body.element, self.scales.settings[body.element]
        joists = [seat.region for seat in seating.seats] if seating and body.is_floor else []
        is_spanning = sum(each.area for each in joists) < body.plan.area / 2
        points, shares = body.sampled(fineness_for(body.plan, joists) if is_spanning else 1)
        forces = np.zeros((len(points), _MODELLED + 1))
        forces[:, _FINISHES] = forces[:, _MODELLED] = shares * body.weight
        line, point = along_and_at(given, body.solid)
        forces[:, :_MODELLED] += (line + body.share * point) / len(points)
        if element.declared_role is Role.WALL and given.finishes_kN_m2:
            face = body.solid.volume / (thickness_of(body.solid, is_wall=True) or np.inf)
            forces[:, _FINISHES] += shares * face * given.finishes_kN_m2
        if body.is_floor or has_area_loads(given):
            is_alone = self._add_area_loads(body, points, forces)
            if seating and (span := _span_of(body, seating, points, is_alone)):
                self.found.spans[element] = span
        return Parcels(points, forces)

    def _add_area_loads(self, body: Body, points: Array, forces: Array) -> Mask:
        element, area = body.element, body.plan.area
        given, role = self.scales.settings[element], element.declared_role
        is_thin = body.is_lying and body.solid.volume <= _THICKEST_BUILD_UP * area
        imposed = imposed_for(given, is_of_a_stair(element, role), self.intensities)
        surface = Surface(
            body.solid,
            given,
            imposed * (element.trade is Trade.BUILDING or given.imposed_kN_m2 is not None),
            0.0 if role is Role.WALL else given.finishes_kN_m2 or 0.0,
            body.weight / area if role is Role.SLAB and is_thin else 0.0,
            body.is_floor,
        )
        loads, replaced, is_alone, outweighs = self.surfaces.add(surface, points)
        forces[:, :_MODELLED] += loads * area / len(points)
        if surface.build_up:
            kept = 1 - replaced / surface.build_up
            forces[:, _FINISHES] -= forces[:, _MODELLED] * (1 - kept)
        if outweighs:
            self.found.outweighing[element] = outweighs
        if loads[:, _IMPOSED].any():
            self.found.floors.append(element)
        return is_alone


def _span_of(body: Body, seating: Seating, points: Array, is_alone: Mask) -> Span | None:
    """None if it lies on soil, or if what has nothing under it is a mere strip."""
    if seating.on_soil or not is_alone.any() or body.element.declared_role is not Role.SLAB:
        return None
    bedded = [seat.region for seat in seating.seats if not grown(seat.region, -_STRIP).is_empty]
    covered = shapely.MultiPoint(points[~is_alone]).buffer(CELL, quad_segs=1)
    free = body.plan.difference(shapely.union_all([*bedded, covered]))
    if grown(free, -_STRIP).is_empty:
        return None
    bearers = (seat.carrier for seat in seating.seats if isinstance(seat.carrier, Body))
    return Span(free.area, tuple(each.element for each in bearers if not each.is_floor))


def _hand_down(seatings: dict[Body, Seating], loads: dict[Body, Parcels], found: FitOut) -> None:
    arrived: dict[Carrier, list[Parcels]] = defaultdict(list)
    shares: dict[Body, dict[Carrier, float]] = {}
    for body, seating in reversed(seatings.items()):
        load = Parcels.of([loads[body], *arrived.pop(body, ())])
        whole, shares[body] = float(load.total[_MODELLED]), {}
        for carrier, part in _shared(load, seating):
            if isinstance(carrier, Body):
                part = part.merged(carrier.solid.centre[:2], np.array([1.0, 0.0]))
            arrived[carrier].append(part)
            share = part.total[_MODELLED] / whole if whole else 1 / len(seating.seats)
            shares[body][carrier] = shares[body].get(carrier, 0.0) + float(share)
    for member, parts in arrived.items():
        assert isinstance(member, Member)
        load = Parcels.of(parts)
        found.landed[member] = Parcels(load.points, load.forces[:, :_MODELLED])
        found.modelled[member] += float(load.total[_MODELLED])
    ends: dict[Body, dict[Member, float]] = {}
    for body, seating in seatings.items():
        ends[body] = defaultdict(float)
        for carrier, fraction in shares[body].items():
            onward = ends[carrier] if isinstance(carrier, Body) else {carrier: 1.0}
            for member, further in onward.items():
                ends[body][member] += fraction * further
        _account_for(body, seating, ends[body], float(loads[body].total[:_MODELLED].sum()), found)


def _shared(load: Parcels, seating: Seating) -> Iterator[tuple[Carrier, Parcels]]:
    if not seating.seats:
        return
    seats = np.array([seat.region for seat in seating.seats])
    shares = np.ones((len(load.points), 1))
    if len(seats) > 1 or seating.on_soil:
        shares, distances = nearest_shares(load.points, seats)
        shares[seating.on_soil & (distances > 0)] = 0.0
    for seat, part in zip(seating.seats, delivered(load, seats, shares), strict=True):
        if part.forces.any():
            yield seat.carrier, part


def _account_for(
    body: Body, seating: Seating, ends: dict[Member, float], force: float, found: FitOut
) -> None:
    known = found.ends.setdefault(body.element, {})
    known |= {member: known.get(member, 0.0) + body.share * part for member, part in ends.items()}
    if (on_soil := body.weight * (1 - sum(ends.values()))) > 1e-6:
        reason = (
            say("it stands on the ground") if not ends else say("a part of it is on the ground")
        )
        is_temporary = body.element.phase is Phase.TEMPORARY
        found.left_out.append(
            LeftOut(body.element, on_soil, "it is temporary" if is_temporary else reason)
        )
    if seating.or_else:
        found.strays.append(Stray(body.element, force, seating.or_else))
    if seating.lever > FIXING and ends:
        found.strays.append(Stray(body.element, force, tuple(ends), seating.lever))
