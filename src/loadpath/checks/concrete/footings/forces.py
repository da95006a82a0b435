"""A footing under its loads: what all of its checks start from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from loadpath.checks.concrete.actions import actions, out_of_range, state_loads
from loadpath.checks.concrete.footings.cantilevers import Cantilevers, cantilevers_among
from loadpath.checks.concrete.walls.earth import SURCHARGE
from loadpath.checks.context import Context
from loadpath.checks.sheet import PROJECT_FILE, Missing, Sheet
from loadpath.forces.carrier import OutOfRange
from loadpath.forces.footings import soil
from loadpath.forces.footings.loading import LoadedLeg, load_legs
from loadpath.forces.footings.seats import Seat, seats_on
from loadpath.forces.footings.sections import Section, sections_of
from loadpath.forces.footings.turning import with_turns
from loadpath.geometry.plan import Array, grid_points
from loadpath.loads.combinations import Action, Situation, worst_factors
from loadpath.loads.parcels import Parcels, by_case
from loadpath.model.elements import Role
from loadpath.sentences import say
from loadpath.supports.members import Member

_SHORTEST_PILE = 1.0


@dataclass(frozen=True, eq=False)
class Footing:
    """It has no legs if it cannot be analysed. Its sheet then says why."""

    member: Member
    sheet: Sheet
    actions: tuple[Action, ...] = ()
    legs: Sequence[soil.Bedded] = ()
    cantilevers: Cantilevers = field(default_factory=Cantilevers)

    @cached_property
    def sections(self) -> list[list[Section]]:
        return [sections_of(leg) for leg in self.legs]

    @property
    def seats(self) -> list[Seat]:
        return [box.seat for each in self.legs for box in each.leg.boxes]

    def part(self, index: int) -> str | None:
        return say("strip {}", index + 1) if len(self.legs) > 1 else None


def is_footing(member: Member, context: Context) -> bool:
    """Not one that belongs to a buried box."""
    is_own = member.role is Role.FOOTING and member.may_be_concrete
    return is_own and context.flow.carrier_of(member) is None


def footing_of(member: Member, context: Context, sheet: Sheet) -> Footing:
    def analyse() -> Footing:
        own = sheet.blank()
        try:
            return _analyse(member, context, own)
        except OutOfRange as reason:
            own.need(out_of_range(reason))
            return Footing(member, own)

    return context.for_any_bars((footing_of, member, sheet.pack_key), analyse)


def _analyse(member: Member, context: Context, sheet: Sheet) -> Footing:
    if member in context.structure.piles:
        raise OutOfRange(say("it is a pile"))
    if _stands_on_piles(member, context):
        raise OutOfRange(say("it stands on piles"))
    if member not in context.structure.grounded:
        raise OutOfRange(say("it has no path to the ground"))
    state_loads(member, context, sheet)
    fit_out = context.actions.fit_out.get(member, Parcels.of([]))
    seats, rest = seats_on(member, fit_out, context.structure, context.flow)
    if seats:
        sheet.assume(say("columns and walls whose heads are held bring no moment"))
        sheet.assume(say("where bodies overlap, their weight counts twice"))
    held = _cantilevers(member, seats, context, sheet)
    rest = Parcels.of([rest, _on_the_heel(member, held, context)])
    fill = partial(_fill, member, held, context, sheet)
    rows, legs = load_legs(member, context.flow.burden(member), seats, rest, fill)
    legs, causes = with_turns(legs, rows.cases, held.turns)
    combined = actions(sheet, rows.cases) + tuple(
        each if isinstance(each, Action) else actions(sheet, [each])[0] for each in causes
    )
    factors = worst_factors(combined, np.sum([*map(_burden, legs)], axis=0), Situation.ULTIMATE)
    is_rigid = soil.is_rigid(legs, _subgrade(context, sheet.blank()))
    sheet.method = "rigid footing" if is_rigid else "strip on soil"
    if is_rigid:
        return Footing(member, sheet, combined, [soil.rigid(legs[0], factors)], held)
    subgrade = _subgrade(context, sheet if any(each.patches for each in legs) else sheet.blank())
    return Footing(member, sheet, combined, soil.flexible(legs, subgrade, factors), held)


def _on_the_heel(member: Member, held: Cantilevers, context: Context) -> Parcels:
    surcharge = context.project.site.surcharge_kN_m2
    if not (surcharge and held.fronts):
        return Parcels.of([])
    points = grid_points(member.footprint, 0.05, 4000)
    each = by_case(SURCHARGE, surcharge * member.footprint.area / len(points))
    return Parcels(points, np.tile(each, (len(points), 1))).where(held.ahead(points) < 0)


def _burden(loaded: LoadedLeg) -> Array:
    """By row: positive for all that presses or turns it."""
    return np.asarray(loaded.down.sum(axis=(1, 2)) + np.abs(loaded.couples).sum(axis=(1, 2)))


def _cantilevers(
    member: Member, seats: Sequence[Seat], context: Context, sheet: Sheet
) -> Cantilevers:
    """With those on its pedestals. A wall's turns count where it stands on this footing."""
    standing = list(dict.fromkeys(seat.member for seat in seats))
    for step in [each for each in standing if each.role is Role.FOOTING]:
        if step.solid.bottom > member.solid.bottom + 0.01:
            standing += [seat.member for seat in footing_of(step, context, sheet).seats]
    found = cantilevers_among(standing, context, sheet)
    found.turns = [turn.within(member.footprint) for turn in found.turns]
    found.turns = [turn for turn in found.turns if turn.is_felt]
    return found


def _stands_on_piles(member: Member, context: Context) -> bool:
    if context.structure.piles_under(member):
        return True
    touching = (c.other for c in context.structure.contacts[member] if c.touching.any())
    return member.element.predefined_type == "PILE_CAP" or any(
        other.role is Role.COLUMN
        and other.solid.bottom < member.solid.bottom - _SHORTEST_PILE
        and member.footprint.contains(other.footprint.centroid)
        for other in touching
    )


def _subgrade(context: Context, sheet: Sheet) -> float:
    given = context.project.site.subgrade_modulus_kN_m3
    sheet.cite("subgrade_modulus_kN_m3", given, PROJECT_FILE)
    return given or sheet.parameter("footing_subgrade_kN_m3")


def floors_over(member: Member, context: Context, reach: float = 0.0) -> list[Member]:
    """The slabs over or near it that lie no higher than the ground, such as a cellar's floor."""
    level = context.project.site.ground_level_m
    slabs = context.once(floors_over, lambda: context.structure.with_role(Role.SLAB))
    return [
        slab
        for slab in slabs
        if level is not None
        and member.solid.bottom < slab.solid.top
        and slab.solid.bottom < level
        and slab.footprint.dwithin(member.footprint, reach)
    ]


def _fill(
    member: Member, held: Cantilevers, context: Context, sheet: Sheet, points: Array, tops: Array
) -> Array:
    """The soil reaches up to the ground level, or to the floor over it. A toe has none."""
    site = context.project.site
    if site.ground_level_m is None:
        sheet.assume(say("no ground level is given, and no soil lies on the footing"))
        return np.zeros(len(points))
    sheet.cite("ground_level_m", site.ground_level_m, PROJECT_FILE)
    levels = np.full(len(points), site.ground_level_m)
    for slab in floors_over(member, context):
        levels = np.fmin(levels, slab.solid.heights_at(points)[0])
    heights = (levels - tops).clip(0) * (held.ahead(points) < 1)
    if heights.max() < 1e-3:
        return np.zeros(len(points))
    sheet.cite("soil_weight_kN_m3", site.soil_weight_kN_m3, PROJECT_FILE)
    weight = site.soil_weight_kN_m3 or sheet.parameter("footing_soil_weight_kN_m3")
    return np.asarray(weight * heights)


def overturning() -> Missing:
    return out_of_range(OutOfRange(say("the resultant lies outside the base")))
